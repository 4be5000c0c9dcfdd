"""The Apertium stream: `^wordform<static>/baseform<tag>+baseform<tag>$`, with blanks between."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterable, Iterator

from fomacg_py.base.errors import FomacgError, LimitError, StreamError
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import (
    COMMAND,
    FLUSH,
    MOST_COHORT,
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
_MARK = re.compile(r"\\[^\0]|[\\\[\]^$\0]")
_COHORT = re.compile(r"\^([^\\$\0]*(?:\\[^\0][^\\$\0]*)*)(\$?)")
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


def _unescape(text: str) -> str:
    return _ESCAPED.sub(r"\1", text) if "\\" in text else text


def _depth_after(mark: str, depth: int) -> int:
    """A superblank can hold brackets one deep, as a wordbound blank does."""
    return min(depth + 1, 2) if mark == "[" else max(depth - 1, 0) if mark == "]" else depth


def as_blank(text: str) -> str:
    """Text stays as it is, unless it would break the stream."""
    depth = 0
    for mark in _MARK.findall(text):
        if mark == "\\" or (mark == NUL and depth) or (mark in "^$" and not depth):
            return _escape(_IN_TEXT, text)
        depth = _depth_after(mark, depth)
    return _escape(_IN_TEXT, text) if depth else text


def as_text(blank: str) -> str:
    """Undo `as_blank`."""
    text = _unescape(blank)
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
            tags.append(_unescape(part[1]))
            prefixes += not baseform
        else:
            baseform.append(_unescape(part[0]))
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
    wordform = _unescape(form + "".join(part[0] for part in static if not part[2]))
    kept: list[Reading] = []
    removed: list[Reading] = []
    for field in fields:
        gone = _is_removed(field, form)
        levels = _levels(field[gone:])
        (removed if gone else kept).append(joined(levels if left_to_right else levels[::-1]))
    return Word(wordform, tuple(_unescape(p[1]) for p in static if p[2]), tuple(kept), tuple(removed))


def _tags(tags: tuple[str, ...]) -> str:
    if _IN_TAG.search("".join(tags)):
        tags = tuple(_escape(_IN_TAG, tag) for tag in tags)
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
    whole = _COHORT.fullmatch(f"^{spelling}$")
    return bool(whole and whole[2]) and parse_word(spelling, left_to_right) == word


class _Reader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._parse = remembered(self._word)
        self._open: Token | None = None  # waits for its text
        self._text, self._superblank = Text(), Text()
        self._closed = ""  # a superblank that has just ended, and may be bound to the next cohort
        self._depth = 0
        self._line = self._superblank_line = 1

    def _word(self, spelling: str) -> tuple[Word, str]:
        word = parse_word(spelling, self._context.left_to_right)
        return word, "" if spell_word(word, self._context.left_to_right) == spelling else spelling

    def items(self, texts: Iterable[str]) -> Iterator[Item]:
        rest = ""
        try:
            for text in texts:
                try:
                    rest = rest + text
                    rest = rest[(yield from self._scan(rest)) :]
                except FomacgError as cause:
                    raise self._context.fault(self._line, cause) from None
            if rest.startswith("^"):
                raise self._context.fault(self._line, "the stream is cut off inside a cohort: a ^ has no $")
            if self._depth:
                raise self._context.fault(self._superblank_line, "the stream is cut off: a [ has no ]")
            self._add(rest)
        except FomacgError:
            yield from self._release()
            raise
        yield from self._release()

    def _add(self, text: str) -> None:
        if text:
            self._line += text.count("\n")
            if self._closed:
                self._text.add(self._closed)
                self._closed = ""
            (self._superblank if self._depth else self._text).add(text)

    def _release(self) -> list[Item]:
        token, text = self._open, self._text.take() + self._closed
        self._open, self._closed = None, ""
        return [Token(token[0], text, *token[2:])] if token else [text] if text else []

    def _scan(self, text: str) -> Generator[Item, None, int]:
        """Gives how much of `text` it could use."""
        at = 0
        while found := _MARK.search(text, at):
            mark, start = found[0], found.start()
            self._add(text[at:start])
            at = found.end()
            if mark == "^" and not self._depth:
                cohort = next(_COHORT.finditer(text, start))
                at = cohort.end()
                if at - start > MOST_COHORT:
                    raise LimitError(f"a cohort has more than {MOST_COHORT:,} characters")
                if not cohort[2]:
                    if NUL in text[at : at + 2]:
                        raise StreamError("the stream is cut off inside a cohort: a ^ has no $")
                    return start
                wordbound = self._closed if self._closed and WORDBOUND.fullmatch(self._closed) else ""
                self._closed = "" if wordbound else self._closed
                yield from self._release()
                word, spelling = self._parse(cohort[1])
                self._open = Token(word, "", wordbound, False, spelling, self._line)
                self._line += cohort[1].count("\n")
            elif mark == "\\" and at == len(text):
                return start
            else:
                yield from self._mark(mark)
        self._add(text[at:])
        return len(text)

    def _mark(self, mark: str) -> Iterator[Item]:
        if mark == "$" and not self._depth:
            raise StreamError("a $ has no ^ before it; write \\$ in text")
        if mark == NUL:
            if self._depth:
                self._line = self._superblank_line
                raise StreamError("the stream is cut off: a [ has no ]")
            yield from self._release()
            yield Command(FLUSH)
        elif mark == "]" and self._depth == 1:
            self._depth, blank = 0, self._superblank.take() + mark
            command = _unescape(blank[1:-1])
            if COMMAND.fullmatch(command) and _command(command) == blank:
                yield from self._release()
                yield Command(command)
            else:
                self._closed = blank
        else:
            self._superblank_line = self._superblank_line if self._depth else self._line
            self._depth = _depth_after(mark, self._depth)
            self._add(mark)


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
