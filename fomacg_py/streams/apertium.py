"""The Apertium stream: `^wordform<static>/baseform<tag>+baseform<tag>$`, with blanks between."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from fomacg_py.base.errors import FomacgError
from fomacg_py.streams.apertium_splitter import COHORT, MARK, Piece, Splitter, depth_after
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.edges import with_arrow
from fomacg_py.streams.items import (
    COMMAND,
    FLUSH,
    NUL,
    WORDBOUND,
    Command,
    Context,
    Item,
    Text,
    Token,
    Word,
    joined,
    marked_tags,
    remembered,
)

_REMOVED = "¬"  # starts a removed reading in a trace
_FIELD = re.compile(r"/([^\\/]*(?:\\.[^\\/]*)*)", re.S)
_WORDFORM = re.compile(r"[^\\<]*(?:\\.[^\\<]*)*", re.S)
_PART = re.compile(r"<([^\\>]*(?:\\.[^\\>]*)*)(>?)|(\+)|(?:[^\\<+]|\\.)+", re.S)
_ESCAPED = re.compile(r"\\(.)", re.S)
_IN_WORDFORM = re.compile(r"[\\^$/\[\]{}<>]")
_IN_BASEFORM = re.compile(r"[\\^$/\[\]{}<>+]")
_IN_TAG = re.compile(r"[\\^$/<>]")
_IN_TEXT = re.compile(r"[\\^$\[\]]")


def _escape(reserved: re.Pattern[str], text: str) -> str:
    return reserved.sub(r"\\\g<0>", text) if reserved.search(text) else text


def unescape(text: str) -> str:
    return _ESCAPED.sub(r"\1", text) if "\\" in text else text


def as_blank(text: str) -> str:
    """Text stays as it is, unless it would break the stream."""
    depth = 0
    for mark in MARK.findall(text):
        if mark == "\\" or (mark == NUL and depth) or (mark in "^$" and not depth):
            return _escape(_IN_TEXT, text)
        depth = depth_after(mark, depth)
    return _escape(_IN_TEXT, text) if depth else text


def as_text(blank: str) -> str:
    """Undo `as_blank`."""
    text = unescape(blank)
    return text if text is not blank and as_blank(text) == blank else blank


def _levels(field: str) -> list[Reading]:
    levels = []
    baseform: list[str] = []
    tags: list[str] = []
    prefixes = 0  # as in the engine, tags before the baseform go last
    for part in (*_PART.finditer(field), None):
        if part is None or part[3]:
            levels.append(Reading("".join(baseform), (*tags[prefixes:], *tags[:prefixes])))
            baseform, tags, prefixes = [], [], 0
        elif part[2]:
            tags.append(unescape(part[1]))
            prefixes += not baseform
        else:
            baseform.append(unescape(part[0]))
    return levels


def _is_removed(field: str, wordform: str) -> bool:
    """A word that itself starts with the sign is not removed for that."""
    return field.startswith(_REMOVED) and field.partition("<")[0] != wordform


def parse_word(spelling: str, left_to_right: bool) -> Word:
    """Parse what stands between `^` and `$`."""
    head, *fields = _FIELD.findall("/" + spelling)
    form = next(_WORDFORM.finditer(head))[0]
    static = list(_PART.finditer(head, len(form)))
    # `^look<vblex># like$` has no readings, and what is not a tag belongs to the wordform.
    wordform = unescape(form + "".join(part[0] for part in static if not part[2]))
    kept: list[Reading] = []
    removed: list[Reading] = []
    for field in fields:
        gone = _is_removed(field, form)
        levels = _levels(field[gone:])
        (removed if gone else kept).append(joined(levels if left_to_right else levels[::-1]))
    return Word(wordform, tuple(unescape(p[1]) for p in static if p[2]), tuple(kept), tuple(removed))


def written_fields(spelling: str) -> list[str]:
    """What stands between `^` and `$`, cut at its slashes. Escapes stay."""
    return _FIELD.findall("/" + spelling)


def written_readings(spelling: str) -> list[str]:
    """The readings of what stands between `^` and `$`, as they are spelled there, but without escapes."""
    return [unescape(field) for field in written_fields(spelling)[1:]]


def _tags(tags: tuple[str, ...]) -> str:
    if _IN_TAG.search("".join(tags)):
        tags = tuple(_escape(_IN_TAG, with_arrow(tag)) for tag in tags)
    return f"<{'><'.join(tags)}>" if tags else ""


def _field(reading: Reading, left_to_right: bool) -> str:
    levels = (reading, *reading.subreadings)[:: 1 if left_to_right else -1]
    return "+".join([_escape(_IN_BASEFORM, level.baseform) + _tags(marked_tags(level)) for level in levels])


def spell_word(word: Word, left_to_right: bool) -> str:
    form = _escape(_IN_WORDFORM, word.wordform)
    fields = [form + _tags(word.static_tags)]
    for reading in word.readings:
        field = _field(reading, left_to_right)
        fields.append("\\" + field if _is_removed(field, form) else field)
    for reading in word.removed_readings:
        field = _field(reading, left_to_right)
        clear = _is_removed(_REMOVED + field, form) or field[:1] in "\\<+"
        fields.append(_REMOVED + field if clear else f"{_REMOVED}\\{field}")
    return "/".join(fields)


def spells(spelling: str, word: Word, left_to_right: bool) -> bool:
    whole = COHORT.fullmatch(f"^{spelling}$")
    return bool(whole and whole[2]) and parse_word(spelling, left_to_right) == word


class _Reader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._parse = remembered(self._word)
        self._splitter = Splitter()
        self._open: Token | None = None  # waits for its text
        self._text = Text()
        self._closed = ""  # a superblank that has just ended, and may be bound to the next cohort

    def _word(self, spelling: str) -> tuple[Word, str]:
        word = parse_word(spelling, self._context.left_to_right)
        return word, "" if spell_word(word, self._context.left_to_right) == spelling else spelling

    def items(self, texts: Iterable[str]) -> Iterator[Item]:
        try:
            for text in texts:
                yield from self._read(self._splitter.feed(text))
            yield from self._read(self._splitter.finish())
        except FomacgError:
            yield from self._release()
            raise
        yield from self._release()

    def _read(self, pieces: Iterable[Piece]) -> Iterator[Item]:
        try:
            for kind, piece in pieces:
                if kind == "cohort":
                    wordbound = ""
                    if self._closed and WORDBOUND.fullmatch(self._closed):
                        wordbound, self._closed = self._closed, ""
                    yield from self._release()
                    word, spelling = self._parse(piece[1:-1])
                    self._open = Token(word, "", wordbound, False, spelling, self._splitter.line)
                elif kind != "text" and (command := _command_in(piece)):
                    yield from self._release()
                    yield command
                else:
                    self._text.add(self._closed)
                    self._closed = piece if kind == "superblank" else ""
                    if kind == "text":
                        self._text.add(piece)
        except FomacgError as cause:
            raise self._context.fault(self._splitter.line, cause) from None

    def _release(self) -> list[Item]:
        token = self._open
        text = self._text.take() + self._closed
        self._open = None
        self._closed = ""
        if token:
            return [Token(token[0], text, *token[2:])]
        return [text] if text else []


def _command_in(piece: str) -> Command | None:
    if piece == NUL:
        return Command(FLUSH)
    command = unescape(piece[1:-1])
    return Command(command) if COMMAND.fullmatch(command) and _command(command) == piece else None


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    return _Reader(context).items(texts)


def _command(text: str) -> str:
    return NUL if text in (NUL, FLUSH) else "[" + re.sub(r"[\\\[\]]", r"\\\g<0>", text) + "]"


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    for item in items:
        if isinstance(item, str):
            yield as_blank(item)
        elif isinstance(item, Command):
            yield _command(item.text)
        elif item.removed:
            context.warn_once(
                item.line, "the Apertium stream cannot hold removed cohorts, so they are left out"
            )
            yield as_blank(item.text)
        else:
            spelling = item.spelling or spell_word(item.word, context.left_to_right)
            yield f"{item.wordbound and as_blank(item.wordbound)}^{spelling}${as_blank(item.text)}"
