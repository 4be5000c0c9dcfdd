"""Find the slots that are built on the same stem, so that one that few words have can borrow from others.

Thirty Finnish verbs in the first person may show no `nt` that turns into `nn`, while the second person does.
A bridge to a slot is another slot in which words with the same last letters end their stems alike.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from os.path import commonprefix

from fomacg_py.paradigms._analogy import LEMMA, Lexeme
from fomacg_py.paradigms.pooling.pool import Pool, Slot

CONTEXT = 3  # letters at an edge of the lemma
TRIED_SLOTS = 48
BRIDGES = 4
VOTERS = 40

Bridge = tuple[Slot, list[Lexeme]]  # a slot, and words with their forms in it and in the one that it leads to


def stem_end(lemma: str, form: str) -> str:
    """What the form loses of the lemma's end, and the letter in its place: `ta>n` in kanta, kannalla."""
    start = form.find(lemma[:CONTEXT])
    if start < 0:
        return "?"
    kept = len(commonprefix([lemma, form[start:]]))
    return f"{lemma[kept:]}>{form[start + kept :][:1]}" if kept < len(lemma) else ""


class Bridges:
    """`infer` gives a lemma's form in a slot, without bridges."""

    def __init__(self, pool: Pool, infer: Callable[[str, Slot], str]) -> None:
        self._pool = pool
        self._infer = infer
        self._stem_ends: dict[Slot, dict[str, Counter[str]]] = {}
        self._bridges: dict[Slot, list[Bridge]] = {}

    def to(self, slot: Slot) -> list[Bridge]:
        if slot not in self._bridges:
            others = [one for one in self._pool.nearest_slots(slot)[:TRIED_SLOTS] if self._adds(one, slot)]
            others.sort(key=lambda other: -self._kinship(slot, other))
            self._bridges[slot] = [(other, self._voters(other, slot)) for other in others[:BRIDGES]]
        return self._bridges[slot]

    def _adds(self, other: Slot, slot: Slot) -> bool:
        """Whether most words of the other slot lack this one. Only then do they know anything new."""
        words = [self._pool.tables[number] for number in self._pool.owners[other]]
        return slot in self._pool.owners and 2 * sum(slot in forms for forms in words) < len(words)

    def _by_last_letters(self, slot: Slot) -> dict[str, Counter[str]]:
        if slot not in self._stem_ends:
            counts: dict[str, Counter[str]] = defaultdict(Counter)
            for number in self._pool.owners[slot]:
                forms = self._pool.tables[number]
                counts[forms[LEMMA][-CONTEXT:]][stem_end(forms[LEMMA], forms[slot])] += 1
            self._stem_ends[slot] = dict(counts)
        return self._stem_ends[slot]

    def _kinship(self, slot: Slot, other: Slot) -> float:
        """How far lemmas with the same last letters end their stems alike in the two slots, from 0 to 1."""
        agreed, compared = 0.5, 2.0  # little evidence counts against a bridge
        by_letters = self._by_last_letters(other)
        for letters, ours in self._by_last_letters(slot).items():
            if theirs := by_letters.get(letters):
                own, others = ours.total(), theirs.total()
                overlap = sum(min(count / own, theirs[end] / others) for end, count in ours.items())
                agreed += min(own, others) * overlap
                compared += min(own, others)
        return agreed / compared

    def _voters(self, source: Slot, target: Slot) -> list[Lexeme]:
        """Words that have `target`, each with a form on the same stem in `source`, inferred if need be."""
        voters = []
        for number in self._pool.owners[target][:VOTERS]:
            forms = self._pool.tables[number]
            lemma = forms[LEMMA]
            start = forms.get(source) or self._infer(lemma, source)
            if start and stem_end(lemma, start) == stem_end(lemma, forms[target]):
                voters.append(self._pool.lexeme({LEMMA: lemma, source: start, target: forms[target]}))
        return voters
