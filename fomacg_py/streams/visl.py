"""The VISL stream: a line for each wordform, and an indented line for each reading."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from fomacg_py.base.errors import FomacgError, LimitError
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import (
    COMMAND,
    MOST_COHORT,
    MOST_SUBREADINGS,
    NUL,
    WORDBOUND,
    Command,
    Context,
    Item,
    Text,
    Token,
    Word,
    as_lines,
    joined,
    lines_of,
    marked_tags,
    remembered,
)

SPACES = " \t\n\r\xa0\u1680\u2000-\u2006\u2008-\u200a\u205f\u3000"  # those that the engine splits at
_SPACE = re.compile(f"[{SPACES}]")
_END = f"(?![^{SPACES}])"
COHORT_LINE = re.compile(f'(; )?"<(.*?)>"{_END}')
_READING_LINE = re.compile(f'(;?)([{SPACES}]+)"(.*?)"{_END}')
TAG = re.compile(f'"[^"\n]*"{_END}|[^{SPACES}]+')
_IGNORE, _RESUME = "<STREAMCMD:IGNORE>", "<STREAMCMD:RESUME>"
_BLANK_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", NUL: "\\0"}
_BLANK_MEANINGS = {escape: character for character, escape in _BLANK_ESCAPES.items()}


def _parse_level(line: str) -> tuple[bool, int, Reading] | None:
    """Whether the reading is removed, its indentation, and the reading."""
    found = _READING_LINE.match(line)
    if found is None:
        return None
    return bool(found[1]), len(found[2]), Reading(found[3], tuple(TAG.findall(line, found.end())))


def _is_command(line: str) -> bool:
    return line.startswith("<STREAMCMD:") and COMMAND.fullmatch(line.rstrip()) is not None


class Reader:
    """One reader can be given a stream in parts, each of which ends with a whole cohort.

    Without `reads_removed`, the lines that start with `;` are text.
    """

    def __init__(self, context: Context, reads_removed: bool = True) -> None:
        self._context = context
        self._reads_removed = reads_removed
        self._parse = remembered(_parse_level)
        self._head: re.Match[str] | None = None  # the line of the open cohort
        self._line = self._size = 0
        self._readings: list[tuple[bool, list[Reading]]] = []
        self._indents: list[int] = []
        self._text = Text()
        self._wordbound = self._next_wordbound = ""
        self._ignoring = False

    def items(self, texts: Iterable[str]) -> Iterator[Item]:
        try:
            for number, line in lines_of(texts, self._context, MOST_COHORT):
                try:
                    yield from self._read(number, line.removesuffix(NUL))
                except LimitError as cause:
                    raise self._context.fault(number, cause) from None
                if line[-1] == NUL:
                    yield from self._release()
                    yield Command(NUL)
        except FomacgError:
            yield from self._release()
            raise
        yield from self._release()

    def _read(self, number: int, line: str) -> list[Item]:
        if not self._ignoring and (self._reads_removed or not line.startswith(";")):
            if self._head and (level := self._parse(line)):
                self._size += len(line)
                self._add_level(number, *level)
                return []
            if head := COHORT_LINE.match(line):
                wordbound, self._next_wordbound = self._next_wordbound, ""
                ended = self._release()
                self._head, self._line, self._wordbound = head, number, wordbound
                return ended
            if line.startswith('"<'):
                self._context.warn_once(number, "a wordform is not closed, so its line is taken as text")
            elif self._head and line.startswith('\t"'):
                self._context.warn_once(number, "a baseform is not closed, so its line is taken as text")
        if _is_command(line):
            command = line.rstrip()
            self._ignoring = command == _IGNORE or (self._ignoring and command != _RESUME)
            return [*self._release(), Command(command)]
        self._text.add(self._next_wordbound)
        self._next_wordbound = line if WORDBOUND.fullmatch(line.rstrip()) else ""
        if self._context.exact_blanks and line.startswith(":"):
            line = re.sub(r"\\[\\nr0]", lambda found: _BLANK_MEANINGS[found[0]], line[1:].removesuffix("\n"))
        self._text.add("" if self._next_wordbound else line)
        return []

    def _add_level(self, number: int, removed: bool, indent: int, level: Reading) -> None:
        if self._size > MOST_COHORT:
            raise LimitError(f"a cohort has more than {MOST_COHORT:,} characters")
        indents = self._indents
        while indents and (indent <= indents[-1] or removed != self._readings[-1][0]):
            indents.pop()
        if not indents:
            self._readings.append((removed, [level]))
        elif len(indents) >= MOST_SUBREADINGS:
            raise LimitError(f"a reading has more than {MOST_SUBREADINGS:,} subreadings")
        elif len(levels := self._readings[-1][1]) == len(indents):
            levels.append(level)
        else:
            self._context.warn_once(number, "a reading can have one subreading, so it is repeated for each")
            self._readings.append((removed, [*levels[: len(indents)], level]))
        indents.append(indent)

    def _release(self) -> list[Item]:
        head, text = self._head, self._text.take() + self._next_wordbound
        readings, self._readings, self._indents = self._readings, [], []
        self._head, self._next_wordbound, self._size = None, "", 0
        if head is None:
            return [text] if text else []
        gone = bool(head[1])  # a trace strikes out all the readings of a removed cohort
        word = Word(
            head[2],
            tuple(TAG.findall(head.string, head.end())),
            tuple([joined(levels) for removed, levels in readings if not removed]),
            tuple([joined(levels) for removed, levels in readings if removed]),
        )
        return [Token(word, text, self._wordbound.rstrip(), gone, "", self._line)]


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    return Reader(context).items(texts)


class _Writer:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._line = 1
        self._in_cohort = self._ignoring = False

    def item(self, item: Item) -> str:
        if isinstance(item, str):
            return self._text(item)
        if isinstance(item, Command):
            self._in_cohort = False
            self._ignoring = item.text == _IGNORE or (self._ignoring and item.text != _RESUME)
            return NUL if item.text == NUL else item.text + "\n"
        word, struck, self._line = item.word, ";" * item.removed, item.line
        lines = [
            self._lines(item.wordbound) if item.wordbound else "",
            "; " * item.removed + self._words('"<', word.wordform, '>"', word.static_tags),
        ]
        for mark, readings in ((struck, word.readings), (";", word.removed_readings)):
            for reading in readings:
                for depth, level in enumerate((reading, *reading.subreadings), 1):
                    lines.append(
                        mark + "\t" * depth + self._words('"', level.baseform, '"', marked_tags(level))
                    )
        self._in_cohort = True
        return "".join(lines) + self._text(item.text)

    def _words(self, opening: str, form: str, closing: str, tags: tuple[str, ...]) -> str:
        if "\n" in form or closing in form:
            held = re.sub(f"(?<={closing})[{SPACES}]", "_", re.sub("\r?\n", " ", form))
            if held != form:
                self._lose("a line break in a form, or a space after a quote in it")
                form = held
        spelled = "".join(tags)
        odd = "" in tags or '"' in spelled or _SPACE.search(spelled)
        if odd and tuple(TAG.findall(" ".join(tags))) != tags:
            self._lose("a tag that is empty or has a space")
            tags = tuple(_SPACE.sub("_", tag) for tag in tags if tag)
        return " ".join((opening + form + closing, *tags)) + "\n"

    def _lose(self, what: str) -> None:
        self._context.warn_once(self._line, f"the VISL stream cannot hold {what}, so it is altered")

    def _text(self, text: str) -> str:
        if text and self._context.exact_blanks:
            return ":" + re.sub(r"[\\\n\r\0]", lambda found: _BLANK_ESCAPES[found[0]], text) + "\n"
        return self._lines(text)

    def _lines(self, text: str) -> str:
        """No line of text may be taken for a cohort, a reading or a command."""
        lines = re.split(r"(?<=[\n\0])", as_lines(text))
        return "".join([":" + line if self._misleads(line) else line for line in lines])

    def _misleads(self, line: str) -> bool:
        if self._ignoring or '"' not in line:
            return _is_command(line)
        return bool(
            COHORT_LINE.match(line) or (self._in_cohort and _READING_LINE.match(line))
        ) or _is_command(line)


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    return map(_Writer(context).item, items)
