"""Rank the tables that a lemma could have."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from math import log
from operator import mul
from typing import NamedTuple

from fomacg_py.paradigms.evidence import LEMMA_FEATURES, Evidence
from fomacg_py.paradigms.guesser import prefixes, svm, traits
from fomacg_py.paradigms.guesser.relatives import Relatives, agreement
from fomacg_py.paradigms.model import Cell, Paradigm, Word
from fomacg_py.paradigms.notation import Weights
from fomacg_py.paradigms.segments import Pattern, Values, fits

SHORTLIST = 12
JOINED = 5  # how many of the shortlist are also tried with the likeliest prefixes
MOST_CANDIDATES = SHORTLIST + JOINED

# Where training starts from, and what it stays near when the tables are few.
LEMMA_WEIGHTS = dict.fromkeys(LEMMA_FEATURES, 0.0) | {
    "suffix": 0.35,
    "shared suffix": 0.1,
    "vowels": 0.2,
    "harmony": 0.2,
    "size": 0.05,
    "capital": 0.4,
    "variables": 0.3,
    "lengths": 0.7,
    "edges": 0.15,
    "first value": 0.5,
    "svm": 1.1,
    "slots": 1.5,
}
TABLE_WEIGHTS = {
    "prefix class": 1.8,
    "joined": -0.7,
    "head": 0.3,
    "family": 0.9,
    "neighbours": 0.5,
    "new trigrams": -1.2,
    "new five-grams": -0.2,
    "traits": 0.3,
}
DEFAULT_WEIGHTS = LEMMA_WEIGHTS | TABLE_WEIGHTS


class Candidate(NamedTuple):
    score: float
    paradigm: Paradigm
    values: Values
    features: Sequence[float] = ()

    def table(self) -> list[Cell]:
        return self.paradigm.table(Word("", self.values))


class Ranker:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.by_lemma: dict[Pattern, list[int]] = defaultdict(list)
        for number, paradigm in enumerate(evidence.paradigms):
            self.by_lemma[paradigm.lemma].append(number)

    def fitting(self, lemma: str, category: str = "") -> Iterator[tuple[int, list[Values]]]:
        """The paradigms that fit the lemma, each with the ways to fill its variables."""
        for pattern, numbers in self.by_lemma.items():
            if ways := fits(pattern, lemma):
                for number in numbers:
                    if not category or self.evidence.paradigms[number].part_of_speech == category:
                        yield number, ways

    def by_suffix(self, lemma: str, category: str = "") -> list[Candidate]:
        """The longest shared suffix first, then the most words with that suffix, then the most words."""
        candidates = []
        for number, ways in self.fitting(lemma, category):
            paradigm = self.evidence.paradigms[number]
            shared, count = self.evidence.counts.longest_suffix(number, ways[0])
            count += 1 - 1 / (1 + len(paradigm.words))
            candidates += self._each_way(2 * (shared + count / (count + 2)), number, ways)
        return sorted(candidates, key=_worst_last)

    def by_svm(self, lemma: str, weights: Weights, category: str = "") -> list[Candidate]:
        names = svm.features(lemma, weights.settings)
        candidates = []
        for number, ways in self.fitting(lemma, category):
            score = svm.score(weights.svm.get(self.evidence.paradigms[number].name), names)
            candidates += self._each_way(4 * score, number, ways)
        return sorted(candidates, key=_worst_last)

    def _each_way(self, score: float, number: int, ways: list[Values]) -> list[Candidate]:
        """The likeliest way to fill the variables gets the paradigm's score, and the others less."""
        ways = sorted(ways, key=lambda values: -self.evidence.likeness(number, values))
        paradigm = self.evidence.paradigms[number]
        return [Candidate(score - 2 * place, paradigm, values) for place, values in enumerate(ways)]

    def by_ranker(self, lemma: str, weights: Weights, category: str = "") -> list[Candidate]:
        """A shortlist by the lemma alone, reordered by what its whole tables look like."""
        shortlist = sorted(self._by_lemma(lemma, weights, category), key=_worst_last)[:SHORTLIST]
        word = lemma.lower()
        names = svm.features(lemma, prefixes.SETTINGS)
        classes = {name: svm.score(trained, names) for name, trained in weights.prefixes.items()}
        names = svm.features(lemma, weights.settings)
        by_traits = traits.likelihood({name: svm.score(one, names) for name, one in weights.traits.items()})
        analogies = self._relatives.analogies(word)
        trained = [weights.ranker.get(name, default) for name, default in DEFAULT_WEIGHTS.items()]
        candidates = []
        for place, (_, paradigm, values, own) in enumerate(shortlist + self._joined(shortlist, classes)):
            table = {(form.lower(), tags) for form, tags in paradigm.table(Word(lemma, values))}
            features = (
                *own,
                classes.get(prefixes.prefix_class(paradigm), svm.UNTRAINED),
                place >= len(shortlist),
                *(agreement(table, group) for group in analogies),
                *(log(1 + count) for count in self._relatives.novelty(word, paradigm, values)),
                by_traits(self._traits[paradigm.name]),
            )
            candidates.append(Candidate(sum(map(mul, trained, features)), paradigm, values, features))
        return sorted(candidates, key=_worst_last)

    def _joined(self, shortlist: list[Candidate], classes: Mapping[str, float]) -> list[Candidate]:
        """The best candidates again, with the prefixes of the one whose prefix class is likeliest."""
        if not classes or not shortlist:
            return []
        names = [prefixes.prefix_class(candidate.paradigm) for candidate in shortlist]
        best = max(names, key=lambda name: classes.get(name, svm.UNTRAINED))
        donor = shortlist[names.index(best)].paradigm
        return [
            candidate._replace(paradigm=paradigm)
            for candidate, name in zip(shortlist[:JOINED], names, strict=False)
            if name != best and (paradigm := prefixes.with_prefixes(candidate.paradigm, donor))
        ]

    def _by_lemma(self, lemma: str, weights: Weights, category: str) -> Iterator[Candidate]:
        names = svm.features(lemma, weights.settings)
        for number, ways in self.fitting(lemma, category):
            paradigm = self.evidence.paradigms[number]
            more = svm.score(weights.svm.get(paradigm.name), names), log(len(paradigm.slots))
            for values in ways:
                if features := self.evidence.counts.features(number, values):
                    features += more
                    yield Candidate(
                        sum(map(mul, LEMMA_WEIGHTS.values(), features)), paradigm, values, features
                    )

    @cached_property
    def _relatives(self) -> Relatives:
        return Relatives(self.evidence)

    @cached_property
    def _traits(self) -> dict[str, set[str]]:
        return {paradigm.name: traits.traits(paradigm) for paradigm in self.evidence.paradigms}


def _worst_last(candidate: Candidate) -> float:
    return -candidate.score


def right_slots(table: Sequence[Cell], gold: Collection[Cell]) -> tuple[int, int]:
    """How many slots of `gold` the table fills with exactly the right forms, and how many there are."""
    slots = {tags for _, tags in gold}
    return len(slots - {tags for _, tags in set(table) ^ set(gold)}), len(slots)
