"""A cursor over grammar source. It always rests on a token, past any spaces and comments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from fomacg_py.grammar.outline import Kind, Phrase
from fomacg_py.grammar.report import Place, Report, TracedSource, suggest

BREAKS = "\n\f\v\u2028\u2029"
SPACES = BREAKS + " \t\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u205f\u3000"
GAP = f"[{SPACES}]*(?:#[^{BREAKS}]*[{SPACES}]*)*"
QUOTED = rf'"[^"\\{BREAKS}]*(?:\\[^{BREAKS}][^"\\{BREAKS}]*)*"'


def token(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """A pattern whose first group is a token, and which takes the gap after it too."""
    return re.compile(f"({pattern}){GAP}", flags)


def run(stops: str = "") -> str:
    """A pattern for text up to a space, a semicolon or one of `stops` that has no backslash before it."""
    plain = rf"[^{SPACES};\\{stops}]*"
    return rf"{plain}(?:\\[\s\S]?{plain})*"


def keywords(*words: str) -> re.Pattern[str]:
    """Inside a statement CG-3 takes a keyword in any case, and needs no space after it."""
    return token("|".join(words), re.IGNORECASE | re.ASCII)


WORD = token(run())
TAG = token(f'(?:{QUOTED}|(?!")){run()}')
INNER_TAG = token(f'(?:{QUOTED}|(?!")){run(")")}')
_GAP = re.compile(GAP)
_NEXT = re.compile(rf"[^{SPACES};()]+|.", re.DOTALL)


class Unreadable(Exception):
    """An error after which the rest of the statement cannot be read."""

    def __init__(self, offset: int, message: str) -> None:
        self.offset = offset
        self.message = message


class Scanner:
    def __init__(self) -> None:
        self.report = Report()
        self.source = TracedSource("", "")
        self.text = ""
        self.at = 0
        self.end = 0  # of the last token
        self.parts: list[Phrase] | None = None  # of the statement being read, if there is to be an outline

    def note(self, kind: Kind, start: int, meaning: object = None, end: int = 0) -> None:
        if self.parts is not None:
            self.parts.append(Phrase(kind, self.source, start, end or self.end, meaning))

    def place(self, offset: int) -> Place:
        return Place(self.source, offset)

    def error(self, offset: int, message: str) -> None:
        self.report.error(self.place(offset), message)

    def warn(self, offset: int, message: str) -> None:
        self.report.warn(self.place(offset), message)

    def move(self, offset: int) -> None:
        """Go to the first token at or after `offset`."""
        gap = _GAP.match(self.text, offset)
        assert gap
        self.end, self.at = offset, gap.end()

    def peek(self) -> str:
        return self.text[self.at : self.at + 1]

    def take(self, pattern: re.Pattern[str]) -> str:
        """Pass over a token and return it, or return nothing."""
        match = pattern.match(self.text, self.at)
        if match is None:
            return ""
        self.end, self.at = match.end(1), match.end()
        return match[1]

    def skip(self, sign: str) -> bool:
        if not self.text.startswith(sign, self.at):
            return False
        self.move(self.at + len(sign))
        return True

    def expect(self, sign: str, others: Iterable[str] = ()) -> None:
        if not self.skip(sign):
            raise self.unexpected(sign, others)

    def unexpected(self, wanted: str, others: Iterable[str] = ()) -> Unreadable:
        """The fault of finding something else than `wanted`, perhaps a misspelling of one of `others`."""
        found = _NEXT.match(self.text, self.at)
        if found is None:
            return Unreadable(len(self.text.rstrip(SPACES)), f"expected {wanted} before the end of the file")
        return Unreadable(self.at, f"expected {wanted} but found {found[0]}{suggest(found[0], others)}")

    def spelling(self, pattern: re.Pattern[str] = TAG) -> str:
        """Pass over a tag and return it as written."""
        spelling = self.take(pattern)
        if spelling:
            return spelling
        if self.peek() == '"':
            raise Unreadable(self.at, 'this " is not closed on its line')
        raise self.unexpected("a tag")

    def items(self, wanted: str) -> Iterator[int]:
        """Yield the offset of each item of a statement, which has at least one. The caller reads them."""
        if self.peek() in ";":
            raise self.unexpected(wanted)
        while self.peek() not in ";":
            yield self.at
