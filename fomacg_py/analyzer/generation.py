"""From analyses to forms, as `lt-proc -g` does."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from fomacg_py.analyzer._lookup import Lookup
from fomacg_py.analyzer.options import Options
from fomacg_py.analyzer.stored import Contents
from fomacg_py.analyzer.symbols import FIRST_TAG, escape
from fomacg_py.base.errors import LimitError, StreamError
from fomacg_py.streams.apertium import unescape, written_fields
from fomacg_py.streams.apertium_splitter import MARK, Piece, Splitter

MAX_LINE = 1 << 20  # characters
_LONGEST_REMEMBERED = 200  # characters of a cohort

_FAILED = ("*", "%", "@")  # the marks of words that analysis or transfer has failed on

# These take one reading apart into the transducer's symbols.
_SYMBOL = re.compile(r"<((?:\\.|[^\\<>])*)>|\\?(.)", re.DOTALL)
_UNTAGGED = re.compile(r"(?:\\.|[^\\<])*", re.DOTALL)
# A grammar writes take<v># out as take# out<v>.
_MOVED_QUEUE = re.compile(r"^((?:\\.|[^\\<#])+)(#(?:\\.|[^\\<])+)(<.*)", re.DOTALL)


class Forms:
    """Looks analyses up. It belongs to one thread."""

    def __init__(self, contents: Contents, dictionary_case: bool) -> None:
        self._lookup = Lookup(contents.generation_manner(Options()))
        self._tags = {tag: FIRST_TAG + number for number, tag in enumerate(contents.tags)}
        self._dictionary_case = dictionary_case

    def __call__(self, analysis: str) -> list[str]:
        """The forms, escaped as in a stream."""
        first, second = (not self._dictionary_case and analysis[at : at + 1].isupper() for at in (0, 1))
        spellings = [analysis, unicodedata.normalize("NFC", analysis)]
        if "#" in analysis:
            spellings += [_MOVED_QUEUE.sub(r"\1\3\2", spelling) for spelling in spellings]
        for spelling in dict.fromkeys(spellings):
            symbols = [
                ord(character) if character else self._tags.get(unescape(tag), 0)
                for tag, character in _SYMBOL.findall(spelling)
            ]
            try:
                if forms := self._lookup.generate(symbols, first, second):
                    return forms
            except LimitError as error:
                raise LimitError(f"the analysis {analysis[:60]!r}: {error}") from None
        return []


class Generator:
    """One stream of cohorts, or of lines that each hold an analysis. It has the interface of Scanner."""

    def __init__(self, contents: Contents, dictionary_case: bool) -> None:
        self._forms = Forms(contents, dictionary_case)
        self._generate = lru_cache(maxsize=1 << 14)(self._cohort)
        self._output: list[str] = []
        self.reset()

    def reset(self) -> None:
        self._splitter = Splitter(dollar_is_text=True)
        self._held: str | None = ""  # the line so far, while it may be an analysis on its own
        self.line, self.column = 1, 1

    def end_request(self) -> None:
        self._output.append("\0")
        self.reset()

    def take(self) -> bytes:
        text, self._output = "".join(self._output), []
        return text.encode()

    def push(self, text: str) -> None:
        self._read(self._splitter.feed(text))
        if self._held and len(self._held) > MAX_LINE:
            raise LimitError(f"a line is past the limit of {MAX_LINE:,} characters")

    def cut(self) -> None:
        self._end_line()

    def flush(self) -> None:
        for _ in self._read_to_fault(self._splitter.finish()):
            raise StreamError("the input ends after a backslash")
        self._end_line()

    def _read(self, pieces: Iterable[Piece]) -> None:
        for kind, piece in self._read_to_fault(pieces):
            if kind in ("text", "nul"):
                self._read_text(piece)
            else:
                self._release()
                self._output.append(self._whole_cohort(piece) if kind == "cohort" else piece)
            if lines := piece.count("\n"):
                self.line += lines
                self.column = len(piece) - piece.rindex("\n")
            else:
                self.column += len(piece)

    def _read_to_fault(self, pieces: Iterable[Piece]) -> Iterable[Piece]:
        try:
            yield from pieces
        except (StreamError, LimitError):
            self._release()
            raise

    def _read_text(self, text: str) -> None:
        *ended, rest = text.split("\n")
        for part in ended:
            self._add_to_line(part)
            self._end_line()
            self._output.append("\n")
        self._add_to_line(rest)

    def _add_to_line(self, text: str) -> None:
        if self._held is None:
            self._output.append(text)
        else:
            self._held += text

    def _release(self) -> None:
        """The line is part of a stream, so its text passes through."""
        self._output.append(self._held or "")
        self._held = None

    def _end_line(self) -> None:
        line, self._held = self._held or "", ""
        analysis = line.lstrip(" \t").rstrip()
        has_tags = _untagged(analysis) != analysis and "<" in analysis
        self._output.append(line.replace(analysis, self._cohort(analysis), 1) if has_tags else line)

    def _whole_cohort(self, cohort: str) -> str:
        if cohort.count("^") > 1 and MARK.findall(cohort).count("^") > 1:
            raise StreamError("this cohort has no $ before the next ^")
        generate = self._generate if len(cohort) < _LONGEST_REMEMBERED else self._cohort
        return generate(cohort[1:-1])

    def _cohort(self, body: str) -> str:
        fields = list(filter(None, written_fields(body)))
        if not fields:
            return ""
        # After analysis a cohort starts with its form, which has no tags.
        analysis = fields[1] if len(fields) > 1 and _untagged(fields[0]) == fields[0] else fields[0]
        if analysis[0] in _FAILED:
            return _as_failed(analysis)
        mark = "=" if analysis[0] == "=" and analysis[1:2] != "<" else ""
        analysis = analysis.removeprefix(mark)
        if forms := self._forms(analysis):
            return mark + "/".join(forms)
        if unescape(analysis).startswith(_FAILED):
            return mark + _as_failed(analysis)
        return mark + "#" + escape(unescape(_untagged(analysis)))


def _as_failed(analysis: str) -> str:
    """A word that an earlier step has marked keeps that mark, and gets no other."""
    loses_tags = unescape(analysis).startswith("@")
    return escape(unescape(_untagged(analysis) if loses_tags else analysis))


def _untagged(analysis: str) -> str:
    match = _UNTAGGED.match(analysis)
    assert match is not None
    return match[0]
