"""The known forms, arranged to vote on missing ones. cython_ext/paradigms/votes.pxi counts the votes."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from fomacg_py.paradigms._analogy import LEMMA, Changes, Lexeme
from fomacg_py.paradigms.model import Cell
from fomacg_py.paradigms.tags import Tags, part_of_speech, unordered

Slot = str  # its tags, joined
Forms = dict[Slot, str]  # with the lemma under LEMMA

NEAR_BY_END = 150  # in a slot that many words have, those that vote: so many on each side of the lemma
NEAR_BY_START = 50
_PARTICLE = "\x01"
_SHORTEST_VERB = 3


def join_particle(lemma: str, form: str) -> str:
    """Put a separated particle back where the lemma has it, behind a mark: `gab auf` of `aufgeben`."""
    rest, _, particle = form.rpartition(" ")
    verb = lemma.removeprefix(particle)
    separated = _SHORTEST_VERB <= len(verb) < len(lemma) and rest.startswith(verb[0]) and " " not in lemma
    return particle + _PARTICLE + rest if separated else form


def part_particle(form: str) -> str:
    """Undo `join_particle`."""
    particle, _, rest = form.partition(_PARTICLE)
    return f"{rest.replace(_PARTICLE, '')} {particle}".strip() if _PARTICLE in form else form


def trigrams(form: str) -> set[str]:
    text = f"\n{form.lower()}\n"
    return {text[at : at + 3] for at in range(len(form))}


class Pool:
    """Tables by their numbers. What is worked out from them is kept, and never changes."""

    def __init__(self, tables: Iterable[tuple[str, Sequence[Cell]]]) -> None:
        tables = list(tables)
        slots = dict.fromkeys(tags for _, cells in tables for _, tags in cells)
        self._names = {unordered(tags): ";".join(tags) for tags in slots}
        self._names |= {tags: ";".join(tags) for tags in slots}
        self.tags = {self._names[tags]: frozenset(tags) for tags in slots}
        self.categories = {self._names[tags]: part_of_speech(tags) for tags in slots}
        self.tables = [self.forms(lemma, cells) for lemma, cells in tables]
        self.owners: dict[Slot, list[int]] = {slot: [] for slot in self.tags}
        self.by_lemma: dict[str, list[int]] = defaultdict(list)
        for number, forms in enumerate(self.tables):
            self.by_lemma[forms[LEMMA]].append(number)
            for slot in filter(None, forms):
                self.owners[slot].append(number)
        self._changes = Changes()
        self._lexemes: dict[int, Lexeme] = {}
        self._voters: dict[Slot, list[Lexeme]] = {}
        self._sorted: dict[tuple[Slot, int], list[tuple[str, int]]] = {}
        self._nearest: dict[Slot, list[Slot]] = {}

    def slot(self, tags: Tags) -> Slot:
        """The name of the slot with these tags, in whatever order."""
        return self._names.get(tags) or self._names.get(unordered(tags)) or ";".join(unordered(tags))

    def forms(self, lemma: str, cells: Iterable[Cell]) -> Forms:
        """The first form in each slot."""
        forms = {LEMMA: lemma}
        for form, tags in cells:
            forms.setdefault(self.slot(tags), join_particle(lemma, form) if " " in form else form)
        return forms

    def lexeme(self, forms: Mapping[Slot, str]) -> Lexeme:
        return Lexeme(dict(forms), self._changes)

    def known(self, number: int) -> Lexeme:
        if number not in self._lexemes:
            self._lexemes.setdefault(number, self.lexeme(self.tables[number]))
        return self._lexemes[number]

    def voters(self, slot: Slot, lemma: str) -> list[Lexeme]:
        """The words that have the slot: all, or those whose lemmas end or start most like this one."""
        owners = self.owners.get(slot, [])
        if len(owners) > 2 * (NEAR_BY_END + NEAR_BY_START):
            near = self._near(slot, lemma, -1, NEAR_BY_END) + self._near(slot, lemma, 1, NEAR_BY_START)
            return list(map(self.known, dict.fromkeys(near)))
        if slot not in self._voters:
            self._voters[slot] = list(map(self.known, owners))
        return self._voters[slot]

    def _near(self, slot: Slot, lemma: str, direction: int, reach: int) -> list[int]:
        if (slot, direction) not in self._sorted:
            keys = ((self.tables[number][LEMMA].lower()[::direction], number) for number in self.owners[slot])
            self._sorted[slot, direction] = sorted(keys)
        words = self._sorted[slot, direction]
        at = bisect_left(words, (lemma.lower()[::direction], 0))
        return [number for _, number in words[max(at - reach, 0) : at + reach]]

    def distance(self, slot: Slot, other: Slot) -> int:
        """The number of tags that only one of two slots has."""
        return len(self.tags_of(slot) ^ self.tags_of(other))

    def tags_of(self, slot: Slot) -> frozenset[str]:
        return self.tags.get(slot) or frozenset(slot.split(";"))

    def category(self, slot: Slot) -> str:
        """The part of speech, wherever it stands among the tags of a slot that no table has."""
        if slot in self.categories:
            return self.categories[slot]
        known = set(self.categories.values())
        named = [part_of_speech((tag,)) for tag in slot.split(";")]
        return next((name for name in named if name and name in known), max(named))

    def nearest_slots(self, slot: Slot) -> list[Slot]:
        """The other known slots of the same part of speech, those with the most tags in common first."""
        if slot not in self._nearest:
            category = self.category(slot)
            others = [other for other, own in self.categories.items() if own == category and other != slot]
            self._nearest[slot] = sorted(others, key=lambda other: self.distance(slot, other))
        return self._nearest[slot]

    @cached_property
    def by_tags(self) -> dict[frozenset[str], Slot]:
        return {tags: slot for slot, tags in self.tags.items()}

    @cached_property
    def trigrams(self) -> set[str]:
        return trigrams("\n".join({form for forms in self.tables for form in forms.values()}))
