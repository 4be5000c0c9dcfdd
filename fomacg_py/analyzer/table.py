"""Show an Apertium stream as a table for people: a row for each reading, a gap after each sentence."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterable

from fomacg_py.streams.apertium import parse_word, unescape
from fomacg_py.streams.apertium_splitter import Piece, Splitter
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import marked_tags

_SENTENCE_END = re.compile(r"[.!?…。！？؟।]+")
_LONGEST_BLOCK = 200  # rows that wait for the end of their sentence
_LONGEST_TEXT = 4096  # characters that wait for the end of the text between two cohorts
_LEAST_WIDTH = 12  # so that most sentences line up with each other

Row = tuple[str, str, str]


class Table:
    def __init__(self, null_flush: bool = False) -> None:
        self._null_flush = null_flush
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._splitter = Splitter()
        self._text = ""
        self._rows: list[Row] = []
        self._started = False

    def feed(self, chunk: bytes) -> bytes:
        return self._show(self._splitter.feed(self._decoder.decode(chunk))).encode()

    def finish(self) -> bytes:
        shown = self._show(self._splitter.finish())
        self._end_text()
        return (shown + self._block()).encode()

    def _show(self, pieces: Iterable[Piece]) -> str:
        """Take in these pieces, and give the blocks that they complete."""
        shown = []
        for kind, piece in pieces:
            if kind == "text":
                self._text += piece
            if kind != "text" or len(self._text) > _LONGEST_TEXT:
                self._end_text()
            if kind == "cohort":
                self._add_cohort(piece[1:-1])
            if kind == "nul" and self._null_flush:
                shown.append(self._block() + piece)
            elif len(self._rows) >= _LONGEST_BLOCK or (kind == "cohort" and self._ends_sentence()):
                shown.append(self._block())
        return "".join(shown)

    def _ends_sentence(self) -> bool:
        return bool(_SENTENCE_END.fullmatch(self._rows[-1][0]))

    def _end_text(self) -> None:
        """Signs that the analyzer has no entry for are text between cohorts."""
        self._rows += [(word, "", "") for word in unescape(self._text).split()]
        self._text = ""

    def _add_cohort(self, spelling: str) -> None:
        word = parse_word(spelling, left_to_right=True)
        cells = [_columns(reading, "") for reading in word.readings]
        cells += [_columns(reading, "¬") for reading in word.removed_readings]
        form = word.wordform
        for lemma, tags in cells or [("", " ".join(word.static_tags))]:
            self._rows.append((form, lemma, tags))
            form = ""

    def _block(self) -> str:
        rows = [[_printable(cell) for cell in row] for row in self._rows]
        if not rows:
            return ""
        first, second = (max(_LEAST_WIDTH, *(_width(row[column]) for row in rows)) + 2 for column in (0, 1))
        lines = [(_pad(form, first) + _pad(lemma, second) + tags).rstrip() for form, lemma, tags in rows]
        gap, self._started, self._rows = "\n" * self._started, True, []
        return gap + "\n".join(lines) + "\n"


def _columns(reading: Reading, sign: str) -> tuple[str, str]:
    parts = (reading, *reading.subreadings)
    tags = " + ".join(filter(None, [" ".join(marked_tags(part)) for part in parts]))
    if reading.baseform.startswith("*") and not tags:
        return "", "unknown"
    return sign + "+".join(part.baseform for part in parts), tags


def _printable(text: str) -> str:
    """Keep a text's control characters away from the terminal."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _pad(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    visible = [c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf")]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)
