"""Cuts an Apertium stream into cohorts, superblanks, NULs and other text, each exactly as it is written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal, TypeAlias

from fomacg_py.base.errors import LimitError, StreamError
from fomacg_py.streams.items import MOST_COHORT, NUL, Text

Piece: TypeAlias = tuple[Literal["cohort", "superblank", "nul", "text"], str]

MARK = re.compile(r"\\[^\0]|[\\\[\]^$\0]")
COHORT = re.compile(r"\^([^\\$\0]*(?:\\[^\0][^\\$\0]*)*)(\$?)")
_TEXT = re.compile(r"[^\\\[^$\0]*(?:\\(?:[^\0]|(?=\0))[^\\\[^$\0]*)*")
_OPEN_COHORT = "the stream is cut off inside a cohort: a ^ has no $"
_OPEN_SUPERBLANK = "the stream is cut off: a [ has no ]"


def depth_after(mark: str, depth: int) -> int:
    """A superblank can hold brackets one deep, as a wordbound blank does."""
    if mark == "[":
        return min(depth + 1, 2)
    return max(depth - 1, 0) if mark == "]" else depth


class Splitter:
    """Takes the stream in chunks of any size. Its pieces, joined, are the stream again.

    Text may come in several pieces, but an escape is never cut in two. `line` is where the piece that was
    last given starts, or where a fault is. The messages of faults leave the place to the caller.
    """

    def __init__(self, dollar_is_text: bool = False) -> None:
        self._dollar_is_text = dollar_is_text  # outside a cohort, where it is otherwise a fault
        self.line = 1
        self._rest = ""  # an open cohort, or a backslash
        self._superblank = Text()
        self._depth = 0

    def feed(self, chunk: str) -> Iterator[Piece]:
        for piece in self._split(self._rest + chunk):
            yield piece
            self.line += piece[1].count("\n")

    def finish(self) -> Iterator[Piece]:
        rest, self._rest = self._rest, ""
        if self._depth:
            raise StreamError(_OPEN_SUPERBLANK)
        if rest.startswith("^"):
            raise StreamError(_OPEN_COHORT)
        if rest:
            yield "text", rest

    def _split(self, text: str) -> Iterator[Piece]:
        at = 0
        while at < len(text):
            first = text[at]
            if self._depth or first == "[":
                end = self._take_superblank(text, at)
                if not self._depth:
                    yield "superblank", self._superblank.take()
            elif first == "^":
                end = _cohort_end(text, at)
                if end > at:
                    yield "cohort", text[at:end]
            elif first == NUL:
                end = at + 1
                yield "nul", NUL
            elif first == "$":
                if not self._dollar_is_text:
                    raise StreamError("a $ has no ^ before it; write \\$ in text")
                end = at + 1
                yield "text", first
            else:
                end = next(_TEXT.finditer(text, at)).end()
                if end > at:
                    yield "text", text[at:end]
            if end == at:
                break  # the next chunk decides
            at = end
        self._rest = text[at:]

    def _take_superblank(self, text: str, start: int) -> int:
        end = len(text)
        for mark in MARK.finditer(text, start):
            if mark[0] == NUL:
                raise StreamError(_OPEN_SUPERBLANK)
            if mark[0] == "\\" and mark.end() == len(text):
                end = mark.start()
            self._depth = depth_after(mark[0], self._depth)
            if not self._depth:
                end = mark.end()
                break
        self._superblank.add(text[start:end])
        return end


def _cohort_end(text: str, start: int) -> int:
    """Gives `start` while the cohort is still open."""
    cohort = next(COHORT.finditer(text, start))
    end = cohort.end()
    if end - start > MOST_COHORT:
        raise LimitError(f"a cohort has more than {MOST_COHORT:,} characters")
    if cohort[2]:
        return end
    if NUL in text[end : end + 2]:
        raise StreamError(_OPEN_COHORT)
    return start
