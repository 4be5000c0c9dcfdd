"""JSON Lines: an object for each cohort, text or command, with the keys of CG-3's cg-conv and six more.

This is version 2, which adds "ds", "dp", "id" and "rel" to what version 1 wrote.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from fomacg_py.base.errors import FomacgError, LimitError, StreamError
from fomacg_py.streams.apertium import spells
from fomacg_py.streams.cohorts import Reading, tagged_edges
from fomacg_py.streams.edges import MOST_NUMBER, NO_EDGES, Edges, edges_in
from fomacg_py.streams.items import (
    COMMAND,
    FLUSH,
    MOST_TEXT,
    NUL,
    Command,
    Context,
    Item,
    Token,
    Word,
    joined,
    lines_of,
    marked_tags,
)
from fomacg_py.streams.structure import with_edge_tags

_T = TypeVar("_T")
_KINDS = {str: "a string", list: "a list", dict: "an object", bool: "true or false", int: "a whole number"}
_SURROGATE = re.compile("[\ud800-\udfff]")
_quoted = json.encoder.encode_basestring


def _take(fields: dict[str, Any], key: str, kind: type[_T]) -> _T:
    value = fields.pop(key, None)
    if value is None:
        return kind()
    if type(value) is not kind:
        raise StreamError(f'"{key}" must be {_KINDS[kind]}')
    if isinstance(value, str):
        _check(value, key)
    return value


def _check(text: str, key: str) -> None:
    if not text.isascii() and _SURROGATE.search(text):
        raise StreamError(f'"{key}" holds a lone surrogate, which is not Unicode text')
    if NUL in text and key not in ("t", "z"):
        raise StreamError(f'"{key}" holds a NUL')


def _tags(fields: dict[str, Any], key: str) -> tuple[str, ...]:
    tags = _take(fields, key, list)
    try:
        _check("".join(tags), key)
    except TypeError:
        raise StreamError(f'"{key}" must be a list of strings') from None
    return tuple(tags)


def _whole(value: object, key: str, least: int) -> int | None:
    if value is None or (type(value) is int and least <= value <= MOST_NUMBER):
        return value
    raise StreamError(f'"{key}" must be a whole number from {least} to {MOST_NUMBER:,}')


def _edges(fields: dict[str, Any]) -> Edges:
    number = _whole(fields.pop("ds", None), "ds", 0) or None
    parent = _whole(fields.pop("dp", None), "dp", 0)
    if number is None and parent is not None:
        raise StreamError('"dp", the parent, needs "ds", the cohort\'s own number')
    relations = []
    for pair in _take(fields, "rel", list):
        if not isinstance(pair, list) or [type(part) for part in pair] != [str, int]:
            raise StreamError('each of "rel" must be a name and an id, such as ["subj", 2]')
        name, target = pair
        _check(name, "rel")
        if not edges_in([f"R:{name}:{target}"]).relations:
            raise StreamError(f'"rel": {name[:60]!r} and {target} cannot be written as R:name:id')
        relations.append((name, target))
    identity = _whole(fields.pop("id", None), "id", 1)
    return Edges(number, None if parent == number else parent, identity, tuple(relations))


class _Parser:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._line = 0

    def item(self, number: int, line: str) -> Item:
        self._line = number
        try:
            fields = json.loads(line)
        except json.JSONDecodeError as error:
            raise StreamError(
                f"not JSON at column {error.pos + 1}: {error.msg.removesuffix(' at')}"
            ) from None
        except (RecursionError, ValueError):
            raise LimitError("the line is nested too deeply, or has too long a number") from None
        item: Item
        if not isinstance(fields, dict) or fields.keys().isdisjoint(("w", "t", "cmd")):
            raise StreamError('a line must be an object with "w" (a cohort), "t" (text) or "cmd" (a command)')
        if "w" in fields:
            item = self._token(fields)
        elif "t" in fields:
            item = _take(fields, "t", str)
        else:
            item = Command(_take(fields, "cmd", str))
            if not COMMAND.fullmatch(item.text):
                raise StreamError(f"{item.text[:60]!r} is not a stream command")
            if _take(fields, "nul", bool) and item.text == FLUSH:
                item = Command(NUL)
        self._leave(fields)
        return item

    def _leave(self, fields: dict[str, Any]) -> None:
        for key in fields:
            self._context.warn_once(self._line, f"the key {key[:60]!r} is not known here, and is left out")

    def _token(self, fields: dict[str, Any]) -> Token:
        edges = _edges(fields)
        word = Word(
            _take(fields, "w", str),
            _tags(fields, "sts"),
            tuple([self._reading(reading) for reading in _take(fields, "rs", list)]),
            tuple([self._reading(reading) for reading in _take(fields, "drs", list)]),
        )
        if edges != NO_EDGES:  # a token holds these as tags
            word = with_edge_tags(word, edges)
        spelling = _take(fields, "src", str)
        if spelling and not spells(spelling, word, self._context.left_to_right):
            spelling = ""  # the cohort has been edited
        text, wordbound = _take(fields, "z", str), _take(fields, "wb", str)
        return Token(word, text, wordbound, _take(fields, "del", bool), spelling, self._line)

    def _reading(self, fields: object) -> Reading:
        levels: list[Reading] = []
        while fields is not None or not levels:
            if not isinstance(fields, dict) or "l" not in fields:
                raise StreamError('a reading must be an object with "l", its baseform')
            levels.append(Reading(_take(fields, "l", str), _tags(fields, "ts")))
            below = fields.pop("s", None)
            self._leave(fields)
            fields = below
        return joined(levels)


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    parser = _Parser(context)
    for number, line in lines_of(texts, context, MOST_TEXT):
        if content := line.rstrip(" \t\r\n\0"):
            try:
                item = parser.item(number, content)
            except FomacgError as cause:
                raise context.fault(number, cause) from None
            yield item
        if line[-1] == NUL:
            yield Command(FLUSH)


def _list(key: str, values: Iterable[str]) -> str:
    content = ",".join(values)
    return content and f',"{key}":[{content}]'


def _string(key: str, value: str) -> str:
    return value and f',"{key}":{_quoted(value)}'


def _reading(reading: Reading) -> str:
    levels = [
        '{"l":' + _quoted(level.baseform) + _list("ts", map(_quoted, marked_tags(level)))
        for level in (reading, *reading.subreadings)
    ]
    return ',"s":'.join(levels) + "}" * len(levels)


def _structure(word: Word) -> str:
    edges = tagged_edges(word)
    if edges == NO_EDGES:
        return ""
    numbers = {"ds": edges.number, "dp": edges.parent, "id": edges.id}
    written = [f',"{key}":{value}' for key, value in numbers.items() if value is not None]
    return "".join(written) + _list("rel", [f"[{_quoted(name)},{to}]" for name, to in edges.relations])


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    for item in items:
        if isinstance(item, str):
            yield f'{{"t":{_quoted(item)}}}\n'
        elif isinstance(item, Command):
            yield (
                f'{{"cmd":"{FLUSH}","nul":true}}\n'
                if item.text == NUL
                else f'{{"cmd":{_quoted(item.text)}}}\n'
            )
        else:
            word = item.word
            fields = (
                '{"w":' + _quoted(word.wordform),
                _list("sts", map(_quoted, word.static_tags)),
                _string("z", item.text),
                _structure(word),
                _list("rs", map(_reading, word.readings)),
                _list("drs", map(_reading, word.removed_readings)),
                _string("wb", item.wordbound),
                _string("src", item.spelling),
                ',"del":true}\n' if item.removed else "}\n",
            )
            yield "".join(fields)
