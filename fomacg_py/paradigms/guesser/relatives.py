"""Judge a whole generated table by the known words that resemble its lemma, and by their forms."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict

from fomacg_py.paradigms.evidence import Evidence
from fomacg_py.paradigms.model import Cell, Paradigm
from fomacg_py.paradigms.segments import Values, fill, shared_suffix

Analogy = tuple[int, set[Cell]]  # the length of the shared suffix, and the table that it suggests

_END = "\n"
_MOST_RELATIVES = 6
_SHORTEST_HEAD = 3
_LONG_MODIFIER = 4


class Relatives:
    def __init__(self, evidence: Evidence) -> None:
        self._known = known = evidence.by_lemma()
        self._reversed = sorted(lemma[::-1] for lemma in known)
        # A modifier, such as ver- or des-, turns several known lemmas into others.
        starts = Counter(
            lemma[:at]
            for lemma in known
            for at in range(2, len(lemma) - _SHORTEST_HEAD)
            if lemma[at:] in known
        )
        self._modifiers = {"", *(start for start, count in starts.items() if count > 2)}
        self._families: dict[str, list[str]] = defaultdict(list)
        for lemma in known:
            for at in range(len(lemma) - _SHORTEST_HEAD + 1):
                if lemma[:at] in self._modifiers:
                    self._families[lemma[at:]].append(lemma)
        self._fivegrams: set[str] = set()
        for paradigm in evidence.paradigms:
            for values in {_trimmed(word.values) for word in paradigm.words}:
                self._fivegrams |= _grams(_joints(paradigm, values), 5)
        self._trigrams = {gram[at : at + 3] for gram in self._fivegrams for at in range(3)}

    def analogies(self, word: str) -> list[list[Analogy]]:
        """The tables suggested by a lower-case lemma's compound head, its family, and its neighbours."""
        heads = [word[at:] for at in range(1, len(word) - _SHORTEST_HEAD + 1) if word[at:] in self._known]
        neighbours = self._neighbours(word)
        groups = heads[:1], self._family(word, neighbours), neighbours
        return [[analogy for other in group for analogy in self._swap(word, other)] for group in groups]

    def _neighbours(self, word: str) -> list[str]:
        """A few of the known lemmas that share the longest suffix with this one."""
        at, reach = bisect_left(self._reversed, word[::-1]), _MOST_RELATIVES // 2
        near = [other[::-1] for other in self._reversed[max(at - reach, 0) : at + reach]]
        longest = max((shared_suffix(word, other) for other in near), default=0)
        return [other for other in near if shared_suffix(word, other) == longest]

    def _family(self, word: str, neighbours: list[str]) -> list[str]:
        """Known lemmas with the same head behind another modifier: versinken for sinken, but not trinken."""
        for at in range(len(word) - _SHORTEST_HEAD + 1):
            head = word[at:]
            if word[:at] in self._modifiers and head in self._families:
                return self._families[head][:_MOST_RELATIVES]
            if at >= _LONG_MODIFIER and head in self._known:
                return [head]
            if not at and (compounds := [one for one in neighbours if one[_LONG_MODIFIER:].endswith(word)]):
                return compounds
        return []

    def _swap(self, word: str, other: str) -> list[Analogy]:
        """The tables of `other`, with its start swapped for that of `word`."""
        shared = shared_suffix(word, other)
        theirs, ours = other[: len(other) - shared], word[: len(word) - shared]
        analogies = []
        for paradigm, known in self._known[other]:
            # Slots with a prefix of their own tell nothing about a word that starts otherwise.
            prefixed = {tags for pattern, tags in paradigm.slots if pattern[0] != paradigm.lemma[0]}
            table = ((form.lower(), tags) for form, tags in paradigm.table(known) if tags not in prefixed)
            cells = {(ours + form[len(theirs) :], tags) for form, tags in table if form.startswith(theirs)}
            analogies.append((shared, cells))
        return analogies

    def novelty(self, word: str, paradigm: Paradigm, values: Values) -> tuple[int, int]:
        """How many runs of three and of five letters the table has that no known form has."""
        text, own = _joints(paradigm, _trimmed(values)), word + _END * 4
        return (
            len(_grams(text, 3) - self._trigrams - _grams(own, 3)),
            len(_grams(text, 5) - self._fivegrams - _grams(own, 5)),
        )


def agreement(table: set[Cell], analogies: list[Analogy]) -> float:
    """How nearly the table agrees with the analogies. Long shared suffixes count more."""
    total = sum(
        min(max(shared - 2, 0), 5) / 2 * (len(table & cells) / len(cells)) ** 4
        for shared, cells in analogies
        if cells
    )
    return total / max(len(analogies), 1)


def _trimmed(values: Values) -> Values:
    return (values[0][-3:].lower(), *values[1:])


def _joints(paradigm: Paradigm, values: Values) -> str:
    """The table's distinct forms around their changes."""
    patterns = {("", *pattern[1:-1], pattern[-1][:3]) for pattern, _ in paradigm.slots}
    return "".join([fill(pattern, values) + _END * 4 for pattern in patterns])


def _grams(text: str, size: int) -> set[str]:
    return {text[at : at + size] for at in range(len(text) - size + 1) if text[at] != _END}
