"""The paradigms that a new word may join, and the counts over their words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from fomacg_py.paradigms._evidence import VARIABLE_LIMIT, LemmaCounts
from fomacg_py.paradigms.model import Paradigm, Word
from fomacg_py.paradigms.tags import is_closed_class

# What LemmaCounts.features measures, in order. See cython_ext/paradigms/evidence.pxi.
LEMMA_FEATURES = (
    "suffix",
    "shared suffix",
    "prefix",
    "vowels",
    "harmony",
    "size",
    "capital",
    "head paradigm",
    "variables",
    "values",
    "lengths",
    "edges",
    "first value",
)
_LIKENESS = slice(LEMMA_FEATURES.index("values"), LEMMA_FEATURES.index("edges") + 1)


def open_paradigms(paradigms: Sequence[Paradigm]) -> list[Paradigm]:
    """Those with variables, less the closed classes if there are others."""
    usable = [one for one in paradigms if one.slots and 0 < len(one.lemma) - 1 <= VARIABLE_LIMIT]
    return [one for one in usable if not is_closed_class(one.slots[0][1])] or usable


class Evidence:
    def __init__(self, paradigms: Sequence[Paradigm]) -> None:
        self.paradigms = open_paradigms(paradigms)
        self.counts = LemmaCounts(self.paradigms)

    def likeness(self, paradigm: int, values: tuple[str, ...]) -> float:
        """How like the paradigm's own these values are."""
        return sum((self.counts.features(paradigm, values) or [])[_LIKENESS])

    def by_lemma(self) -> dict[str, list[tuple[Paradigm, Word]]]:
        """The words under their lemmas in lower case."""
        known = defaultdict(list)
        for paradigm in self.paradigms:
            for word in paradigm.words:
                known[word.lemma.lower()].append((paradigm, word))
        return dict(known)
