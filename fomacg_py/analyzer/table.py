"""Show an Apertium stream as a table for people: a row for each reading, a gap after each sentence."""

from __future__ import annotations

import re
import unicodedata

from fomacg_py.analyzer.generation import unescape

_TOKEN = re.compile(rb"\^((?:\\.|[^\\$])*)\$|\[(?:\\.|[^\\\]])*\]|((?:\\.|[^\\^\[])+)", re.DOTALL)
_READING = re.compile(r"(?:\\.|[^\\/])+", re.DOTALL)
_TAG_OR_ESCAPE = re.compile(r"<((?:\\.|[^\\>])*)>|\\.", re.DOTALL)
_SENTENCE_END = re.compile(r"[.!?…。！？؟।]+")
_LONGEST_BLOCK = 200  # rows that wait for the end of their sentence
_LEAST_WIDTH = 12  # so that most sentences line up with each other

Row = tuple[str, str, str]


class Table:
    def __init__(self, null_flush: bool = False) -> None:
        self._null_flush = null_flush
        self._pending = b""
        self._rows: list[Row] = []
        self._started = False

    def feed(self, chunk: bytes) -> bytes:
        *requests, rest = chunk.split(b"\0") if self._null_flush else [chunk]
        return b"".join([self._read(request) + self.finish() + b"\0" for request in requests]) + self._read(
            rest
        )

    def _read(self, chunk: bytes) -> bytes:
        data, at, blocks = self._pending + chunk, 0, []
        while (token := _TOKEN.match(data, at)) and not (token[2] and _may_go_on(token)):
            at = token.end()
            if token[1]:
                self._add_cohort(token[1].decode(errors="replace"))
            elif token[2]:
                self._add_text(token[2])
            ends = token[1] and self._rows and _SENTENCE_END.fullmatch(self._rows[-1][0])
            if ends or len(self._rows) >= _LONGEST_BLOCK:
                blocks.append(self._block())
        self._pending = data[at:]
        return "".join(blocks).encode()

    def finish(self) -> bytes:
        self._add_text(self._pending)
        self._pending = b""
        return self._block().encode()

    def _add_text(self, text: bytes) -> None:
        """Signs that the analyzer has no entry for are text between cohorts."""
        words = unescape(text.decode(errors="replace")).replace("\0", " ").split()
        self._rows += [(word, "", "") for word in words]

    def _add_cohort(self, body: str) -> None:
        form, *readings = _READING.findall(body) or [body]
        form = unescape(form)
        for reading in readings or [""]:
            self._rows.append((form, *_columns(reading)))
            form = ""

    def _block(self) -> str:
        rows = [[_printable(cell) for cell in row] for row in self._rows]
        if not rows:
            return ""
        first, second = (max(_LEAST_WIDTH, *(_width(row[column]) for row in rows)) + 2 for column in (0, 1))
        lines = [(_pad(form, first) + _pad(lemma, second) + tags).rstrip() for form, lemma, tags in rows]
        gap, self._started, self._rows = "\n" * self._started, True, []
        return gap + "\n".join(lines) + "\n"


def _may_go_on(token: re.Match[bytes]) -> bool:
    """Text at the end of a chunk may stop within a character or an escape."""
    last = token.string[token.end() : token.end() + 1] in (b"", b"\\")
    return last and not token[0][-1:].isspace() and len(token[0]) < 4096


def _columns(reading: str) -> tuple[str, str]:
    if reading.startswith("*") and "<" not in reading:
        return "", "unknown"
    tags: list[str] = []

    def take(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        tags.append(unescape(match[1]) + (" +" if reading.startswith("+", match.end()) else ""))
        return ""

    return unescape(_TAG_OR_ESCAPE.sub(take, reading)), " ".join(tags)


def _printable(text: str) -> str:
    """Keep a text's control characters away from the terminal."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _pad(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    visible = [c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf")]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)
