"""Which slots a word lacks.

A word should have the slots of the other words of its part of speech, with three exceptions. A slot may be
too rare, as the first person is in English. It may belong to another kind of word, as feminine slots do for
a masculine noun: then far fewer tables have both than chance would give. Or its class may be closed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from fomacg_py.paradigms.model import Paradigm
from fomacg_py.paradigms.tags import Tags, derivation_target, inherent_gender, is_closed_class, part_of_speech

RAREST = 1 / 50  # of the count of the commonest slot
LEAST_EXPECTED = 4  # tables with both of two slots, before their absence means anything
LEAST_OBSERVED = 0.25  # of those expected


def slots_of(paradigm: Paradigm) -> tuple[Tags, ...]:
    return tuple(dict.fromkeys(tags for _, tags in paradigm.slots if not derivation_target(tags)))


def _is_pooled(slots: Sequence[Tags]) -> bool:
    """Slots that are only numbered say nothing of what they hold."""
    return bool(slots) and not is_closed_class(slots[0]) and not "".join(slots[0]).isdigit()


class _Category:
    """The slots of one part of speech, and how they go together."""

    def __init__(self, tables: Counter[tuple[Tags, ...]]) -> None:
        self.tables: dict[Tags, int] = defaultdict(int)  # a bit for each word that has the slot
        self.companions: Counter[Tags] = Counter()  # the other cells of those words
        words = 0
        for slots, count in sorted(tables.items(), key=lambda item: -len(item[0])):
            bits = ((1 << count) - 1) << words
            words += count
            for slot in slots:
                self.tables[slot] |= bits
                self.companions[slot] += count * (len(slots) - 1)
        self.counts = {slot: bits.bit_count() for slot, bits in self.tables.items()}
        self.cells = sum(self.counts.values())
        least = RAREST * max(self.counts.values())
        self.common = [slot for slot, count in self.counts.items() if count >= least]
        self._partners: dict[Tags, set[Tags]] = {}

    def partners(self, slot: Tags) -> set[Tags]:
        """The common slots that a table with this one may have."""
        if slot not in self._partners:
            self._partners[slot] = {other for other in self.common if self._go_together(slot, other)}
        return self._partners[slot]

    def _go_together(self, slot: Tags, other: Tags) -> bool:
        observed = (self.tables.get(slot, 0) & self.tables[other]).bit_count()
        if not observed and inherent_gender(slot) != inherent_gender(other):
            return False
        own = self.counts.get(slot, 0)
        share = self.counts[other] / max(self.cells - own, 1)
        expected = min(own, self.counts[other], self.companions[slot] * share)
        return expected < LEAST_EXPECTED or observed >= LEAST_OBSERVED * expected


class Gaps:
    def __init__(self, paradigms: Sequence[Paradigm]) -> None:
        self._words: Counter[tuple[Tags, ...]] = Counter()
        for paradigm in paradigms:
            # A word without variables, such as `be`, is no model for others.
            if len(paradigm.lemma) > 1 and paradigm.words and _is_pooled(slots := slots_of(paradigm)):
                self._words[slots] += len(paradigm.words)
        self._families = _families(slots for slots in self._words if not any(map(part_of_speech, slots)))
        tables: dict[str | Tags, Counter[tuple[Tags, ...]]] = defaultdict(Counter)
        for slots, count in self._words.items():
            tables[self._category(slots)][slots] = count
        self._categories = {name: _Category(own) for name, own in tables.items()}

    def _category(self, slots: Sequence[Tags]) -> str | Tags:
        named = next(filter(None, map(part_of_speech, slots)), "")
        return named or next(filter(None, map(self._families.get, slots)), ())

    def missing(self, slots: Sequence[Tags]) -> list[Tags]:
        """What a word with these slots lacks, in the order of the fullest table."""
        category = self._categories.get(self._category(slots)) if _is_pooled(slots) else None
        if category is None:
            return []
        lacking = set(category.common).difference(slots)
        for slot in slots if lacking else ():
            lacking &= category.partners(slot)
        return [slot for slot in category.common if slot in lacking]

    def in_order(self, slots: Sequence[Tags]) -> list[Tags]:
        """The slots as the fullest tables list them. Rare ones come last."""
        category = self._categories.get(self._category(slots))
        places = {slot: place for place, slot in enumerate(category.common if category else ())}
        return sorted(slots, key=lambda slot: places.get(slot, len(places)))

    def count(self) -> tuple[int, int]:
        """How many slots the words have, and how many they lack."""
        have = sum(count * len(slots) for slots, count in self._words.items())
        lack = sum(count * len(self.missing(slots)) for slots, count in self._words.items())
        return have, lack

    @cached_property
    def are_scattered(self) -> bool:
        """Whether most forms are missing. A paradigm then tells what was seen, not how a word inflects."""
        have, lack = self.count()
        return lack > have


def _families(tables: Iterable[Sequence[Tags]]) -> dict[Tags, Tags]:
    """Without parts of speech, slots belong together if tables link them. One slot names each family."""
    members: dict[Tags, set[Tags]] = {}
    for slots in tables:
        family = set(slots).union(*(members.get(slot, ()) for slot in slots))
        members.update(dict.fromkeys(family, family))
    return {slot: min(family) for slot, family in members.items()}
