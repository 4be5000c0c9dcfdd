"""Segments, and the patterns that are made of them.

A pattern holds the fixed parts around its variables: x1+a+x2 is ("", "a", "").
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence

Pattern = tuple[str, ...]
Values = tuple[str, ...]

# Accents belong to their letter, whether or not Unicode has one character for the two. The vowel
# signs of Arabic, Hebrew and the Indic scripts are left out: they are segments like any other vowel.
_ACCENTS = "\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f"
_ACCENT = re.compile(f"[{_ACCENTS}]")
_SEGMENT = re.compile(f".[{_ACCENTS}]*", re.DOTALL)


def normalize(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def has_accent(text: str) -> bool:
    """Whether some segment of `text` is longer than one character."""
    return _ACCENT.search(text) is not None


def split_segments(text: str) -> list[str]:
    return _SEGMENT.findall(text)


def fill(pattern: Pattern, values: Values) -> str:
    if len(values) == 1:
        return pattern[0] + values[0] + pattern[1]
    return "".join(map(str.__add__, pattern, values)) + pattern[-1]


def fits(pattern: Pattern, word: str, most: int = 24) -> list[Values]:
    """The ways that `word` fills the variables, with the longest first variable first."""
    first, last = pattern[0], pattern[-1]
    if len(pattern) == 1:
        return [()] if word == first else []
    if len(word) <= len(first) + len(last) or not word.startswith(first) or not word.endswith(last):
        return []
    middle = word[len(first) : len(word) - len(last)]
    if _ACCENT.match(middle) and first:
        return []
    if len(pattern) == 2:
        return [(middle,)]
    return [values for _, values in zip(range(most), _splits(middle, pattern[1:-1]), strict=False)]


def _splits(text: str, infixes: Sequence[str]) -> Iterator[Values]:
    """Cut `text` at each infix in turn, from the right, leaving no piece empty."""
    if not infixes:
        yield (text,)
        return
    earliest = 0  # where the last infix can start at the earliest, so that no branch is a dead end
    for infix in infixes[:-1]:
        earliest = text.find(infix, earliest + 1)
        if earliest < 0:
            return
        earliest += len(infix)
    infix, end = infixes[-1], len(text) - 1
    while (at := text.rfind(infix, earliest + 1, end)) >= 0:
        if not _ACCENT.match(text, at + len(infix)):
            for values in _splits(text[:at], infixes[:-1]):
                yield (*values, text[at + len(infix) :])
        end = at + len(infix) - 1


def shared_suffix(one: str, other: str) -> int:
    length, most = 0, min(len(one), len(other))
    while length < most and one[-1 - length] == other[-1 - length]:
        length += 1
    return length
