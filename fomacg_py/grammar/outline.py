# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Where each part of a grammar is written, and how its author spelt it.

The model shares equal sets and tests, so one `TagSet` may be written in a hundred places and under several
names. The outline goes the other way: it lists the phrases of the source, each with what it means.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from enum import Enum, auto

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from fomacg_py.base.errors import Fault

__all__ = ["Kind", "Outline", "Phrase", "Source"]


class Source:
    """The text of one file, with its line ends made `\\n`."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._line_starts: list[int] = []

    def replace_text(self, text: str) -> None:
        self.text = text
        self._line_starts = []

    def line_starts(self) -> list[int]:
        if not self._line_starts:
            self._line_starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        return self._line_starts

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column as an editor counts them, from 1 and in characters."""
        starts = self.line_starts()
        line = bisect_right(starts, offset)
        return line, offset - starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        starts = self.line_starts()
        return starts[min(max(line, 1), len(starts)) - 1] + column - 1


class Kind(Enum):
    """What a phrase is. Each comment gives the phrase's `meaning`."""

    # Statements
    RULE = auto()  # its Rule. The rules inside a WITH are parts of the outermost one.
    LIST = auto()  # the TagSet that LIST, OLIST or DELIMITERS defines
    SET = auto()  # the TagSet
    TEMPLATE = auto()  # the Test
    SECTION = auto()  # the number of the section
    INCLUDE = auto()  # the Source
    OTHER = auto()  # none: a setting, an anchor, or a statement that could not be read

    # Parts of statements
    TEST = auto()  # the Test from here to the end of its chain of LINKs, without parentheses
    EXPRESSION = auto()  # the TagSet of a whole target, barrier or other operand, such as `Det OR Pos`
    COMPOSITE = auto()  # the tuple of Tags in one pair of parentheses
    TAG = auto()  # the Tag
    SET_DEFINITION = auto()  # the name after LIST or SET, also before +=: the TagSet
    SET_USE = auto()  # a set's name, without any $$ or &&, also inside a tag: the TagSet, if it is defined
    TEMPLATE_DEFINITION = auto()  # none
    TEMPLATE_USE = auto()  # the name after T: none


class Phrase:
    """A stretch of source: `source.text[start:end]`."""

    def __init__(self, kind: Kind, source: Source, start: int, end: int, meaning: Any = None) -> None:
        self.kind = kind
        self.source = source
        self.start = start
        self.end = end
        self.meaning = meaning  # None where an error kept it from being worked out
        self.name = ""  # of a statement: the set, template, rule or section that it names
        self.parts: list[Phrase] | tuple[()] = ()  # of a statement: by their starts, the outer ones first

    def __repr__(self) -> str:
        return f"<{self.kind.name} {self.file}:{self.line}:{self.column} {self.text[:40]!r}>"

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def line(self) -> int:
        return self.source.locate(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.locate(self.start)[1]

    @property
    def end_line(self) -> int:
        return self.source.locate(self.end)[0]

    @property
    def end_column(self) -> int:
        return self.source.locate(self.end)[1]


class Outline:
    def __init__(self) -> None:
        self.statements: list[Phrase] = []  # as they are read: those of an included file follow its INCLUDE
        self.faults: list[Fault] = []  # the errors, which only a draft can have

    def find(self, *kinds: Kind) -> Iterator[Phrase]:
        """Every phrase of these kinds, in every file."""
        for statement in self.statements:
            if statement.kind in kinds:
                yield statement
            for part in statement.parts:
                if part.kind in kinds:
                    yield part

    def named(self, name: str, *kinds: Kind) -> list[Phrase]:
        """The phrases of these kinds that spell `name`, whether its accents are composed or not."""
        from unicodedata import normalize

        name = normalize("NFC", name)
        return [phrase for phrase in self.find(*kinds) if normalize("NFC", phrase.text) == name]

    def at(self, file: str, line: int, column: int) -> list[Phrase]:
        """The phrases that hold this place or end at it, from the statement inwards."""
        found: list[Phrase] = []
        for statement in self.statements:
            if statement.file == file:
                offset = statement.source.offset(line, column)
                if statement.start <= offset <= statement.end:
                    found = [
                        statement,
                        *(each for each in statement.parts if each.start <= offset <= each.end),
                    ]
        return found
