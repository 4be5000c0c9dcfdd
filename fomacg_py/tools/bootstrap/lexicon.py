# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Gives each word its cohort: the readings that the treebank has or that are guessed, likeliest first."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable
from typing import TypeAlias
from unicodedata import normalize

from fomacg_py.tools.bootstrap._ranking import Ranker

# A form, its lemma, its tags with spaces between, its count, and how many of those opened a sentence.
Count: TypeAlias = tuple[str, str, str, int, int]
# A reading's share of its form's uses, its lemma, its tags, and whether it is a guess.
Ranked: TypeAlias = tuple[float, str, str, bool]

_LEAST_GUESS = 0.03  # times the share of the first reading
_LONGEST_WORD = 200
_ANALYSIS = re.compile(r"((?:\\.|[^\\<])*)<(.*)>")
_ESCAPED = re.compile(r"\\(.)")


def _parsed(analysis: str) -> tuple[str, str]:
    """The lemma and the tags of `lemma<tag><tag>`."""
    if "\\" not in analysis:
        lemma, _, tags = analysis.partition("<")
        return lemma, tags[:-1].replace("><", " ")
    found = _ANALYSIS.fullmatch(analysis)
    lemma, tags = found.groups() if found else (analysis, "")
    return _ESCAPED.sub(r"\1", lemma), _ESCAPED.sub(r"\1", tags.replace("><", " "))


class Lexicon:
    """`look_up` gives the analyzer's readings of a form. Without it, those are the counted ones."""

    def __init__(
        self, counts: list[Count], weights: array[float], look_up: Callable[[str], list[str]] | None = None
    ) -> None:
        self.ranker = Ranker(counts)
        self._weights = weights
        self._look_up = look_up

    def readings(self, form: str, opening: bool) -> list[Ranked]:
        """`opening` says that the word opens its sentence, where a capital is no sign of a name."""
        form = normalize("NFC", form)
        listed = None
        if self._look_up is not None:
            listed = list(map(_parsed, self._look_up(form))) if len(form) <= _LONGEST_WORD else []
        return self.ranker.rank(form, opening, self._weights, _LEAST_GUESS, listed) or [
            (1.0, form, "X", True)
        ]
