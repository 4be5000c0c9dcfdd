"""Places in a source grammar, and the errors and warnings that point at them."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from fomacg_py.base.errors import Fault, GrammarError
from fomacg_py.grammar.limits import MAX_ERRORS
from fomacg_py.grammar.outline import Source

_EXCERPT_REACH = 100  # characters shown on each side of the caret


class TracedSource(Source):
    def __init__(self, name: str, text: str) -> None:
        super().__init__(name, text)
        # CG-3 counts Unicode's line separators too, and a page break between statements twice.
        self._breaks = [match.end() for match in re.finditer("[\n\u2028\u2029\f\v]", text)]
        self._breaks += [end for end in self._breaks if text[end - 1] in "\f\v"]
        self._breaks.sort()

    def traced_line(self, offset: int) -> int:
        """The line as CG-3 counts it."""
        return bisect_right(self._breaks, offset) + 1


class Place(NamedTuple):
    source: TracedSource
    offset: int

    def fault(self, message: str) -> Fault:
        line, column = self.source.locate(self.offset)
        word = re.compile(r"[^\s;()]+|.").match(self.source.text, self.offset)
        return Fault(self.source.name, line, column, _clip(message), column + (len(word[0]) if word else 0))

    def excerpt(self) -> str:
        """The line, and a caret under this place."""
        text, offset = self.source.text, self.offset
        before = printable(text[max(0, offset - _EXCERPT_REACH) : offset].rpartition("\n")[2])
        after = printable(text[offset : offset + _EXCERPT_REACH].partition("\n")[0])
        return f"  {before}{after}".rstrip() + f"\n  {''.join(map(_blank, before))}^"


def printable(text: str) -> str:
    """Keep control characters away from the terminal."""
    return re.sub("[\0-\x08\n-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", "\ufffd", text)


def _blank(character: str) -> str:
    if character == "\t":
        return "\t"
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return ""
    return "  " if unicodedata.east_asian_width(character) in "WF" else " "


def _clip(message: str) -> str:
    return printable(re.sub(r"(\S{80})\S{4,}", r"\1...", message))


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest of the known words, if one is near."""
    from difflib import get_close_matches

    folded = word[:100].casefold()
    spellings = {name.casefold(): name for name in known if name != word}
    swaps = [folded[:i] + folded[i + 1] + folded[i] + folded[i + 2 :] for i in range(len(folded) - 1)]
    near = [guess for guess in (folded, *swaps) if guess in spellings]
    near = near or get_close_matches(folded, spellings, 1, 0.65)
    return f"; did you mean {spellings[near[0]]}?" if near else ""


class Report:
    def __init__(self) -> None:
        self.errors: dict[Place, str] = {}
        self.warnings: dict[Fault, None] = {}

    def error(self, place: Place, message: str) -> None:
        """Note an error. A second one at the same place is a consequence of the first."""
        if not self.is_full():
            self.errors.setdefault(place, message)

    def warn(self, place: Place, message: str) -> None:
        self.warnings[place.fault(message)] = None

    def is_full(self) -> bool:
        return len(self.errors) >= MAX_ERRORS

    def _places(self, files: list[str]) -> list[Place]:
        return sorted(self.errors, key=lambda place: (files.index(place.source.name), place.offset))

    def faults(self, files: list[str]) -> list[Fault]:
        return [place.fault(self.errors[place]) for place in self._places(files)]

    def raise_errors(self, files: list[str]) -> None:
        if not self.errors:
            return
        faults = self.faults(files)
        parts = [
            f"{fault}\n{place.excerpt()}" for fault, place in zip(faults, self._places(files), strict=True)
        ]
        if self.is_full():
            parts.append(f"stopped after {MAX_ERRORS} errors")
        raise GrammarError("\n".join(parts), faults=faults)
