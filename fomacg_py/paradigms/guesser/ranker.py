"""Rank the tables that a lemma could have."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import exp, log
from operator import mul
from typing import NamedTuple

from fomacg_py.paradigms.guesser import svm
from fomacg_py.paradigms.guesser.evidence import START, Evidence, probability, vowels
from fomacg_py.paradigms.model import Cell, Paradigm, Weights, Word
from fomacg_py.paradigms.segments import Pattern, Values, fill, fits, shared_suffix

SHORTLIST = 12

# Where training starts from, and what it falls back on when the tables are few.
LEMMA_WEIGHTS = {
    "svm": 1.5,
    "suffix": 0.4,
    "prefix": 0.1,
    "vowels": 0.2,
    "size": 0.0,
    "shared": 0.1,
    "capital": 0.2,
    "values": 0.3,
    "lengths": 0.5,
    "edges": 0.3,
    "first value": 0.1,
    "variables": 0.0,
}
TABLE_WEIGHTS = {
    "head": 0.5,
    "head slots": 0.5,
    "neighbours": 0.5,
    "neighbour slots": 0.5,
    "consensus": 0.0,
    "new trigrams": -0.5,
    "new five-grams": -0.2,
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
        evidence = self.evidence
        chain = evidence.suffixes.chain(lemma.lower())
        candidates = []
        for number, ways in self.fitting(lemma, category):
            prior = evidence.priors[number]
            shared = probability(chain, number, prior)[1]
            count = (chain[0][shared - 1][0][number] if shared else 0) + prior
            score = 2 * (shared + count / (count + 2))
            for place, values in enumerate(
                sorted(ways, key=lambda way: -sum(evidence.likeness(number, way)))
            ):
                candidates.append(Candidate(score - 2 * place, evidence.paradigms[number], values))
        return sorted(candidates, key=_worst_last)

    def by_svm(self, lemma: str, weights: Weights, category: str = "") -> list[Candidate]:
        evidence = self.evidence
        names = svm.features(lemma, weights.settings)
        candidates = []
        for number, ways in self.fitting(lemma, category):
            paradigm = evidence.paradigms[number]
            values = max(ways, key=lambda way: sum(evidence.likeness(number, way)))
            candidates.append(
                Candidate(4 * svm.score(weights.svm.get(paradigm.name), names), paradigm, values)
            )
        return sorted(candidates, key=_worst_last)

    def by_ranker(self, lemma: str, weights: Weights, category: str = "") -> list[Candidate]:
        """A shortlist by the lemma alone, reordered by what its whole tables look like."""
        shortlist = sorted(self._by_lemma(lemma, weights, category), key=_worst_last)[:SHORTLIST]
        trained = [weights.ranker.get(name, default) for name, default in DEFAULT_WEIGHTS.items()]
        candidates = []
        for candidate, more in zip(shortlist, self._table_features(lemma, shortlist), strict=True):
            features = (*candidate.features, *more)
            candidates.append(candidate._replace(score=sum(map(mul, trained, features)), features=features))
        return sorted(candidates, key=_worst_last)

    def _by_lemma(self, lemma: str, weights: Weights, category: str) -> Iterator[Candidate]:
        evidence, word = self.evidence, lemma.lower()
        names = svm.features(lemma, weights.settings)
        suffixes = evidence.suffixes.chain(word)
        prefixes = evidence.prefixes.chain(word[::-1])
        harmony = evidence.vowels.chain(vowels(word))
        for number, ways in self.fitting(lemma, category):
            paradigm, prior = evidence.paradigms[number], evidence.priors[number]
            chance, shared = probability(suffixes, number, prior)
            common = (
                svm.score(weights.svm.get(paradigm.name), names),
                log(chance),
                log(probability(prefixes, number, prior)[0] / prior),
                log(probability(harmony, number, prior)[0] / prior),
                log(prior),
                shared,
                evidence.capital_odds[number][lemma[0].isupper()],
            )
            for values in ways:
                features = (*common, *evidence.likeness(number, values), len(values))
                yield Candidate(sum(map(mul, LEMMA_WEIGHTS.values(), features)), paradigm, values, features)

    def _table_features(self, lemma: str, shortlist: list[Candidate]) -> Iterator[tuple[float, ...]]:
        word = lemma.lower()
        tables = [{(form.lower(), tags) for form, tags in candidate.table()} for candidate in shortlist]
        head = self.evidence.head(word)
        heads = self._analogies(word, [head] if head else [])
        neighbours = self._analogies(word, self._neighbours(word))
        votes: dict[Cell, float] = defaultdict(float)
        shares = softmax([candidate.score for candidate in shortlist])
        for table, share in zip(tables, shares, strict=True):
            for cell in table:
                votes[cell] += share
        trigrams, fivegrams = self._grams
        for candidate, table in zip(shortlist, tables, strict=True):
            text = _joints(candidate.paradigm, candidate.values)
            yield (
                *_agreement(table, heads),
                *_agreement(table, neighbours),
                sum(map(votes.__getitem__, table)) / max(len(table), 1),
                log(1 + len(_grams(text, 3) - trigrams - _grams(word + START, 3))),
                log(1 + len(_grams(text, 5) - fivegrams - _grams(word + START, 5))),
            )

    def _neighbours(self, word: str) -> list[str]:
        """A few of the known lemmas that share the longest suffix with this one."""
        at = bisect_left(self._reversed, word[::-1])
        near = [other[::-1] for other in self._reversed[max(at - 3, 0) : at + 3]]
        longest = max((shared_suffix(word, other) for other in near), default=0)
        return [other for other in near if shared_suffix(word, other) == longest]

    def _analogies(self, word: str, others: list[str]) -> list[tuple[int, set[Cell]]]:
        """The table of each other lemma with its start swapped for this one's, and the suffix they share."""
        analogies = []
        for other in others:
            shared = shared_suffix(word, other)
            theirs, ours = other[: len(other) - shared], word[: len(word) - shared]
            for number, known in self.evidence.known[other]:
                table = ((form.lower(), tags) for form, tags in self.evidence.paradigms[number].table(known))
                cells = {
                    (ours + form[len(theirs) :], tags) for form, tags in table if form.startswith(theirs)
                }
                analogies.append((shared, cells))
        return analogies

    @cached_property
    def _reversed(self) -> list[str]:
        return sorted(lemma[::-1] for lemma in self.evidence.known)

    @cached_property
    def _grams(self) -> tuple[set[str], set[str]]:
        """The runs of three and of five letters around the affixes of the known forms."""
        fivegrams: set[str] = set()
        for paradigm in self.evidence.paradigms:
            for values in {_trimmed(paradigm, word.values) for word in paradigm.words}:
                fivegrams |= _grams(_joints(paradigm, values), 5)
        return {gram[at : at + 3] for gram in fivegrams for at in range(3)}, fivegrams


def _trimmed(paradigm: Paradigm, values: Values) -> Values:
    return (values[0][-3:].lower(), *values[1:])


def _joints(paradigm: Paradigm, values: Values) -> str:
    """The table's distinct forms from just before their first change, each cut short after it."""
    values = _trimmed(paradigm, values)
    patterns = {("", *pattern[1:-1], pattern[-1][:3]) for pattern, _ in paradigm.slots}
    return "".join([fill(pattern, values) + START * 4 for pattern in patterns])


def _grams(text: str, size: int) -> set[str]:
    return {text[at : at + size] for at in range(len(text) - size + 1) if text[at] != START}


def _agreement(table: set[Cell], analogies: list[tuple[int, set[Cell]]]) -> tuple[float, float]:
    """How often the table agrees with the analogies wholly, and slot by slot. Long suffixes count more."""
    whole = slots = 0.0
    for shared, cells in analogies:
        if cells:
            share, weight = len(table & cells) / len(cells), min(max(shared - 2, 0), 5) / 2 / len(analogies)
            whole += weight * (share == 1)
            slots += weight * share
    return whole, slots


def _worst_last(candidate: Candidate) -> float:
    return -candidate.score


def softmax(scores: Sequence[float]) -> list[float]:
    best = max(scores, default=0.0)
    odds = [exp(score - best) for score in scores]
    total = sum(odds)
    return [odd / total for odd in odds]


def right_slots(table: Sequence[Cell], gold: Sequence[Cell]) -> tuple[int, int]:
    """How many slots of `gold` the table fills with exactly the right forms, and how many there are."""
    slots = {tags for _, tags in gold}
    return len(slots - {tags for _, tags in set(table) ^ set(gold)}), len(slots)


def attestation(table: Sequence[Cell], counts: Mapping[str, float]) -> float:
    return sum(log(counts.get(form, 0) + 1) for form in sorted({form.lower() for form, _ in table}))
