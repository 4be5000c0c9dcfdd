"""What every reader gives and every writer takes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import NamedTuple, TypeAlias, TypeVar

from fomacg_py.base.errors import FomacgError, LimitError, StreamError
from fomacg_py.streams.cohorts import Cohort, Reading, given_edges
from fomacg_py.streams.cohorts import Word as Word
from fomacg_py.streams.structure import with_edge_tags, with_structure

# The engine's limits.
MOST_COHORT = 1 << 22
MOST_TEXT = 1 << 28
MOST_SUBREADINGS = 1000

FLUSH = "<STREAMCMD:FLUSH>"
EXIT = "<STREAMCMD:EXIT>"
NUL = "\0"
COMMAND = re.compile(r"<STREAMCMD:(?:FLUSH|EXIT|IGNORE|RESUME|(?:SET|REM)VAR:[^\n\r\0]+)>")
WORDBOUND = re.compile(r"\[\[(?!/\]\])(?:\\.|[^\]\\\0])*\]\]")

_T = TypeVar("_T")


class Token(NamedTuple):
    """A cohort in its place. `spelling` is its form in the Apertium stream, where that is not the usual."""

    word: Word
    text: str = ""
    wordbound: str = ""
    removed: bool = False
    spelling: str = ""
    line: int = 0


class Command(NamedTuple):
    """A stream command, or a NUL in the VISL stream."""

    text: str


Item: TypeAlias = Token | Command | str  # a string is text that follows no cohort


@dataclass
class Context:
    """The settings of one conversion, and where its messages go."""

    name: str
    warn: Callable[[str], None]
    left_to_right: bool = False
    exact_blanks: bool = False
    weight_tag: str = "W"  # FST: a weight becomes a tag such as <W:0.500000>
    weight_factor: float = 1.0
    compound_marks: str = "#"  # FST: each of these starts another level of a reading
    add_tags: bool = False  # plain text: a word gets a reading that tells its letter case
    _told: set[str] = field(default_factory=set)

    def fault(self, line: int, cause: object) -> FomacgError:
        kind = LimitError if isinstance(cause, LimitError) else StreamError
        return kind(f"{self.name}:{line}: {cause}")

    def warn_once(self, line: int, cause: str) -> None:
        if cause not in self._told and len(self._told) < 100:
            self._told.add(cause)
            self.warn(f"{self.name}:{line}: warning: {cause}")


class Text:
    """Gathers the text between two cohorts."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._size = 0

    def add(self, text: str) -> None:
        if text:
            self.parts.append(text)
            self._size += len(text)
            if self._size > MOST_TEXT:
                raise LimitError(f"there are more than {MOST_TEXT:,} characters between two cohorts")

    def take(self) -> str:
        text = "".join(self.parts)
        self.parts.clear()
        self._size = 0
        return text


def remembered(work: Callable[[str], _T]) -> Callable[[str], _T]:
    """A cache that is bounded in bytes as well as in entries."""
    cached = lru_cache(1 << 13)(work)
    return wraps(work)(lambda text: cached(text) if len(text) < 400 else work(text))


def joined(levels: list[Reading]) -> Reading:
    """The first as the main reading, and the rest as its subreadings."""
    if len(levels) > MOST_SUBREADINGS:
        raise LimitError(f"a reading has more than {MOST_SUBREADINGS:,} subreadings")
    return Reading(levels[0].baseform, levels[0].tags, levels[1:]) if len(levels) > 1 else levels[0]


def marked_tags(level: Reading) -> tuple[str, ...]:
    """In a stream, the trace is more tags."""
    return (*level.tags, *map(str, level.trace)) if level.trace else level.tags


def as_lines(text: str) -> str:
    """Text between cohorts, for a format that is made of lines. A blank of spaces alone is dropped."""
    if not text.strip(" \t"):
        return ""
    return text if text[-1] in "\n\0" else text + "\n"


def token_of(cohort: Cohort, line: int) -> Token:
    """A token holds its dependency and its relations as tags."""
    word = Word(cohort.wordform, cohort.static_tags, cohort.readings, cohort.removed_readings)
    return Token(
        with_edge_tags(word, given_edges(cohort)), cohort.text, cohort.wordbound, cohort.removed, "", line
    )


def cohort_of(token: Token) -> Cohort:
    word = token.word
    cohort = Cohort(
        word.wordform,
        word.readings,
        static_tags=word.static_tags,
        text=token.text,
        wordbound=token.wordbound,
        removed_readings=word.removed_readings,
        removed=token.removed,
    )
    return with_structure(cohort)


def lines_of(texts: Iterable[str], context: Context, most: int) -> Iterator[tuple[int, str]]:
    """Each line with its number and its end: a line feed, a NUL, or nothing at the end of the stream."""
    number, size = 1, 0
    begun: list[str] = []
    for text in texts:
        if number == 1 and "\n" not in text and "\r" in text[:-1]:
            context.warn_once(1, "a carriage return alone ends no line; save the stream with line feeds")
        if NUL in text:
            *ended, rest = re.split(r"(?<=[\n\0])", text)
        else:  # several times as fast
            *ended, rest = text.split("\n")
            ended = [line + "\n" for line in ended]
        if ended:
            ended[0], begun, size = "".join(begun) + ended[0], [], 0
        if NUL in text or "\r" in text or (ended and "\r" in ended[0]):
            for line in ended:
                yield number, line[:-2] + "\n" if line.endswith("\r\n") else line
                number += line[-1] == "\n"
        else:
            yield from enumerate(ended, number)
            number += len(ended)
        begun.append(rest)
        size += len(rest)
        if size > most:
            raise context.fault(number, LimitError(f"a line has more than {most:,} characters"))
    if size:
        yield number, "".join(begun)
