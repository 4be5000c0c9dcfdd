"""Niceline: a line for each cohort, `wordform TAB [baseform] tag tag TAB [baseform] tag`.

A line that starts with `<` is markup, and is kept as text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from fomacg_py.streams import tabular
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import Context, Item, Token, Word, as_lines, marked_tags
from fomacg_py.streams.visl import TAG

_BASEFORM = re.compile(r'(?:^| )(?:\[(.*?)\]|"(?!<.*>")(.*?)")(?= |$)')


def _reading(field: str, wordform: str, number: int, context: Context) -> Reading:
    found = _BASEFORM.search(field)
    if found is None:
        context.warn_once(number, "a reading has no [baseform], so it gets its wordform")
        return Reading(wordform, TAG.findall(field))
    return Reading(found[1] or found[2] or "", TAG.findall(field[: found.start()] + field[found.end() :]))


def _items(lines: Iterator[tuple[int, str]], context: Context) -> Iterator[Item]:
    for number, line in lines:
        content = tabular.squeezed(line)
        if content.startswith("<"):
            yield line
        elif content:
            wordform, *fields = content.split("\t")
            readings = tuple([_reading(field, wordform, number, context) for field in fields])
            yield Token(Word(wordform, (), readings, ()), line=number)


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    return tabular.read_requests(texts, context, _items)


def _spell(token: Token, context: Context) -> str:
    fields = [token.word.wordform]
    for reading in token.word.readings:
        if reading.subreadings:
            tabular.lose(context, token, "Niceline", "subreadings")
        fields.append(" ".join((f"[{reading.baseform}]", *marked_tags(reading))))
    line = as_lines(token.wordbound) + "\t".join([tabular.one_field(text, token, context) for text in fields])
    return ("" if token.removed else line) + "\n" + as_lines(token.text)


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    return tabular.write_window(items, context, "Niceline", _spell, opening="\n")
