"""Find the paradigms that spell all the given forms of a word. Their other forms settle a doubtful vote."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from fomacg_py.paradigms._analogy import LEMMA
from fomacg_py.paradigms.evidence import open_paradigms
from fomacg_py.paradigms.model import Paradigm
from fomacg_py.paradigms.pooling.pool import Forms, Pool, Slot, part_particle
from fomacg_py.paradigms.segments import Pattern, Values, fill, fits

Patterns = dict[Slot, list[Pattern]]


class Matches:
    def __init__(self, paradigms: Iterable[Paradigm], pool: Pool) -> None:
        self._by_lemma: dict[Pattern, list[Patterns]] = defaultdict(list)
        for paradigm in open_paradigms(list(paradigms)):
            patterns: Patterns = {}
            for pattern, tags in paradigm.slots:
                patterns.setdefault(pool.slot(tags), []).append(pattern)
            self._by_lemma[paradigm.lemma].append(patterns)

    def of(self, forms: Forms) -> list[tuple[Patterns, Values]]:
        """Nothing, unless some given form differs from the lemma."""
        lemma = forms[LEMMA]
        given = {slot: part_particle(form) for slot, form in forms.items() if slot != LEMMA}
        if set(given.values()) <= {lemma}:
            return []
        return [
            (patterns, values)
            for shape, paradigms in self._by_lemma.items()
            for values in fits(shape, lemma)
            for patterns in paradigms
            if all(form in spelled(patterns, values, slot) for slot, form in given.items())
        ]


def spelled(patterns: Patterns, values: Values, slot: Slot) -> list[str]:
    return [fill(pattern, values) for pattern in patterns.get(slot, ())]
