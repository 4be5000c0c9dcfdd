"""From analyses to forms, as `lt-proc -g` does."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from fomacg_py.analyzer._lookup import Lattice
from fomacg_py.analyzer.stored import Contents
from fomacg_py.analyzer.symbols import FIRST_TAG, escape
from fomacg_py.base.errors import LimitError, StreamError

MAX_PENDING = 1 << 20  # characters of one cohort, superblank or line

_SYMBOL = re.compile(r"<((?:\\.|[^\\<>])*)>|\\?(.)", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_READING = re.compile(r"(?:\\.|[^\\/])+", re.DOTALL)
_UNTAGGED = re.compile(r"(?:\\.|[^\\<])*", re.DOTALL)
# A grammar writes take<v># out as take# out<v>.
_MOVED_QUEUE = re.compile(r"^((?:\\.|[^\\<#])+)(#(?:\\.|[^\\<])+)(<.*)", re.DOTALL)
# A line that is one analysis, a cohort, or blanks and superblanks up to the end of a line.
_LINE = re.compile(r"([ \t]*)((?:\\.|[^\\^\[<\n])*<(?:\\.|[^\\^\[\n])*)(?=\n)")
_TOKEN = re.compile(r"\^((?:\\.|[^\\$^])*)\$|\[(?:\\.|[^\\\]])*\]|\n|(?:\\.|[^\\^\[\n])+", re.DOTALL)
_OPEN_LINE = re.compile(r"(?:\\.?|[^\\^\[\n])*\Z")
_OPEN_COHORT = re.compile(r"\^(?:\\.|[^\\$^])*\^", re.DOTALL)


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


class Forms:
    """Looks analyses up. It belongs to one thread."""

    def __init__(self, contents: Contents, dictionary_case: bool) -> None:
        self._lattice = Lattice(contents.transducer, True)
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
                if forms := self._lattice.apply(symbols, first, second):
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
        self._pending = ""
        self.line, self.column = 1, 1

    def take(self) -> bytes:
        text, self._output = "".join(self._output), []
        return text.encode()

    def push(self, text: str) -> None:
        self._pending += text
        self._scan(at_end=False)
        if len(self._pending) > MAX_PENDING:
            raise LimitError(f"a cohort, superblank or line is past the limit of {MAX_PENDING:,} characters")

    def cut(self) -> None:
        self._scan(at_end=True)

    def flush(self) -> None:
        self._scan(at_end=True)
        if self._pending:
            place = {"^": "inside a cohort", "[": "inside a superblank"}.get(self._pending[0])
            raise StreamError(f"the input ends {place or 'after a backslash'}")

    def _scan(self, at_end: bool) -> None:
        text, at = self._pending, 0
        ended = text + "\n" if at_end else text
        while at < len(text):
            if self.column == 1 and not at_end and _OPEN_LINE.match(text, at):
                break
            if self.column == 1 and (match := _LINE.match(ended, at)):
                analysis = match[2].rstrip()
                self._output += match[1], self._cohort(analysis), match[2][len(analysis) :]
            elif match := _TOKEN.match(text, at):
                cohort = match[1]
                generate = self._generate if len(match[0]) < 200 else self._cohort
                self._output.append(match[0] if cohort is None else generate(cohort))
            elif _OPEN_COHORT.match(text, at):
                raise StreamError("this cohort has no $ before the next ^")
            else:
                break
            at = match.end()
            if lines := match[0].count("\n"):
                self.line, self.column = self.line + lines, len(match[0]) - match[0].rindex("\n")
            else:
                self.column += len(match[0])
        self._pending = text[at:]

    def _cohort(self, body: str) -> str:
        parts = _READING.findall(body)
        if not parts:
            return ""
        # After analysis a cohort starts with its form, which has no tags.
        analysis = parts[1] if len(parts) > 1 and _untagged(parts[0]) == parts[0] else parts[0]
        if analysis[0] in "*%":
            return escape(unescape(analysis))
        if analysis[0] == "@":
            return escape(unescape(_untagged(analysis)))
        mark = "=" if analysis[0] == "=" and analysis[1:2] != "<" else ""
        analysis = analysis.removeprefix(mark)
        forms = self._forms(analysis)
        return mark + ("/".join(forms) if forms else "#" + escape(unescape(_untagged(analysis))))


def _untagged(analysis: str) -> str:
    match = _UNTAGGED.match(analysis)
    assert match is not None
    return match[0]
