"""Guess lexicon entries from an inflected form (Lindén, "Entry generation by analogy")."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from heapq import merge
from math import exp, log
from operator import mul
from typing import NamedTuple

from fomacg_py.paradigms.guesser.evidence import START, Chain, Evidence, probability, vowels
from fomacg_py.paradigms.guesser.ranker import softmax
from fomacg_py.paradigms.model import NEVER, Model, Paradigm, Word
from fomacg_py.paradigms.segments import Pattern, Values, fill, fits, normalize
from fomacg_py.paradigms.tags import Tags, derivation_target

BEAM = 20
CONTEXT = 3
LONGEST_FORM = 200
KNOWN = 100.0  # puts the model's own words before any guess
UNCAPITALIZED = -3.0

WEIGHTS = {
    "analogy": 0.3,
    "slots": 0.5,
    "letters": 0.7,
    "form letters": 0.0,
    "length": 0.0,
    "suffix": 0.6,
    "shared": 0.0,
    "prefix": 0.3,
    "vowels": 0.3,
    "size": 0.0,
    "capital": 0.5,
    "head": 0.5,
    "head paradigm": 0.5,
    "variables": 0.0,
    "values": 0.3,
    "lengths": 0.5,
    "edges": 0.3,
    "first value": 0.1,
}


class Guess(NamedTuple):
    """A reading of a form. The score is its entry's share of the probability, from 0 to 1."""

    lemma: str
    tags: Tags
    paradigm: str
    score: float


class Entry(NamedTuple):
    """A word with its paradigm, and the slots in which it has the form that was asked about."""

    score: float
    paradigm: Paradigm
    word: Word
    slots: tuple[Tags, ...]


class _Rule(NamedTuple):
    """One pattern of one paradigm, read as a change from the form to the lemma."""

    paradigm: int
    pattern: Pattern
    slots: tuple[Tags, ...]
    share: float  # the log of its share of the paradigm's slots
    contexts: Counter[str]  # the letters before its ending in the known forms


class _Lemma(NamedTuple):
    letters: float
    suffixes: Chain
    prefixes: Chain
    vowels: Chain
    head: float
    head_paradigms: frozenset[int]


class Guesser:
    """Guesses from a model's own words, so it needs no training. Threads may share it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._evidence = evidence = Evidence(model.paradigms)
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        for number, paradigm in enumerate(evidence.paradigms):
            for rule in _rules(number, paradigm):
                self._rules[rule.pattern[-1]].append(rule)
        self._longest_ending = max(map(len, self._rules), default=0)
        self._never: set[tuple[str, str]] = set()
        self._index_words()
        self._ranked_rules = lru_cache(maxsize=1 << 13)(self._rank_rules)
        self._lemma = lru_cache(maxsize=1 << 12)(self._study_lemma)

    def __reduce__(self) -> tuple[type[Guesser], tuple[Model]]:
        return Guesser, (self._model,)

    def guess(self, form: str, n: int = 6) -> list[Guess]:
        """The readings of the best `n` entries, best first.

        An entry is a lemma and a paradigm. It gives one Guess for each slot in which it has the form.
        """
        return [
            Guess(entry.word.lemma, tags, entry.paradigm.name, entry.score)
            for entry in self._entries(form, n)
            for tags in entry.slots
        ]

    def _entries(self, form: str, n: int) -> list[Entry]:
        form = normalize(form)
        if not form or len(form) > LONGEST_FORM or START in form:
            return []
        spellings = {form: 0.0}
        if form[0].isupper() and self._evidence.capitals < 0.95:
            spellings[form.lower()] = UNCAPITALIZED - log(self._evidence.capitals)
        best: dict[tuple[str, str], Entry] = {}
        weights = tuple(WEIGHTS.values())
        for spelling, bonus in spellings.items():
            for paradigm, word in self._known(spelling):
                if slots := tuple(tags for other, tags in paradigm.table(word) if other == spelling):
                    best.setdefault((word.lemma, paradigm.name), Entry(KNOWN, paradigm, word, slots))
            for rule, lemma, values, features in self._candidates(spelling, max(BEAM, 2 * n)):
                paradigm = self._evidence.paradigms[rule.paradigm]
                score, key = sum(map(mul, weights, features)) + bonus, (lemma, paradigm.name)
                if (key not in best or score > best[key].score) and (lemma, spelling) not in self._never:
                    best[key] = Entry(score, paradigm, Word(lemma, values), rule.slots)
        entries = sorted(best.values(), key=lambda entry: -entry.score)
        shares = softmax([entry.score for entry in entries])
        return [Entry(share, *entry[1:]) for share, entry in zip(shares[: max(n, 0)], entries, strict=False)]

    def _index_words(self) -> None:
        """Index the known words by their stems, so that one is found however unlikely its paradigm."""
        self._stems: dict[str, list[tuple[Paradigm, Word]]] = defaultdict(list)
        shapes = {
            paradigm: {(*pattern[:-1], "") for pattern, _ in paradigm.slots}
            for paradigm in self._model.paradigms
        }
        for paradigm, word in self._model.lexemes():
            stems = {fill(shape, word.values) for shape in shapes[paradigm]} if word.values else set()
            if word.listed or not word.values:
                table = paradigm.table(word)
                stems.update(form for form, _ in table)
                lost = {form for form, _ in paradigm.table(word._replace(listed=()))}
                lost.update(row.form for row in word.listed if row.mark == NEVER)
                self._never.update((word.lemma, form) for form in lost - {form for form, _ in table})
            for stem in stems:
                self._stems[stem].append((paradigm, word))

    def _known(self, form: str) -> Iterator[tuple[Paradigm, Word]]:
        for cut in range(1, len(form) + 1):
            for paradigm, word in self._stems.get(form[:cut], ()):
                if word.listed or not word.values or form[cut:] in paradigm.endings:
                    yield paradigm, word

    def _rank_rules(self, ending: str, context: str) -> list[tuple[float, int, _Rule]]:
        """The rules with this ending, by how much likelier they make its letters than chance does."""
        evidence = self._evidence
        gram = evidence.letters.gram
        surprise = -sum(max(gram(letter), -5.0) for letter in ending)
        steps = [(context[at:], exp(-gram(context[at]))) for at in reversed(range(len(context)))]
        ranked = []
        for rule in self._rules[ending]:
            contexts = rule.contexts
            odds, total = evidence.priors[rule.paradigm], contexts[""]
            for letters, rarity in steps:
                count = contexts.get(letters, 0)
                odds *= (count * rarity + 2) / (total + 2)
                if not count:
                    break
                total = count
            ranked.append((-surprise - rule.share - log(odds), len(ranked) * 256 + len(ending), rule))
        return sorted(ranked)

    def _study_lemma(self, lemma: str) -> _Lemma:
        evidence = self._evidence
        head = evidence.head(lemma)
        return _Lemma(
            evidence.letters.word(lemma),
            evidence.suffixes.chain(lemma),
            evidence.prefixes.chain(lemma[3::-1]),
            evidence.vowels.chain(vowels(lemma)),
            min(len(head) - 2, 4) if head else 0,
            frozenset(number for number, _ in evidence.known[head]) if head else frozenset(),
        )

    def _candidates(self, form: str, beam: int) -> Iterator[tuple[_Rule, str, Values, tuple[float, ...]]]:
        """The entries that the best analogies give, each with the features that WEIGHTS names."""
        evidence = self._evidence
        rankings = [
            self._ranked_rules(form[cut:], form[max(cut - CONTEXT, 0) : cut].lower())
            for cut in range(max(len(form) - self._longest_ending, 1), len(form) + 1)
            if form[cut:] in self._rules
        ]
        capital = form[0].isupper()
        for cost, _, rule in merge(*rankings):
            ways = fits(rule.pattern, form, 6)
            if not ways:
                continue
            number = rule.paradigm
            prior, pattern = evidence.priors[number], evidence.paradigms[number].lemma
            for values in ways:
                lemma = fill(pattern, values)
                study = self._lemma(lemma.lower())
                chance, shared = probability(study.suffixes, number, prior)
                features = (
                    -cost,
                    rule.share,
                    study.letters,
                    0,
                    len(lemma),
                    log(chance),
                    shared,
                    log(probability(study.prefixes, number, prior)[0] / prior),
                    log(probability(study.vowels, number, prior)[0] / prior),
                    log(prior),
                    evidence.capital_odds[number][capital],
                    study.head,
                    study.head * (number in study.head_paradigms),
                    len(values),
                    *evidence.likeness(number, values),
                )
                yield rule, lemma, values, features
            beam -= 1
            if not beam:
                return


def _rules(number: int, paradigm: Paradigm) -> Iterator[_Rule]:
    slots: dict[Pattern, list[Tags]] = defaultdict(list)
    for pattern, tags in paradigm.slots:
        if not derivation_target(tags):
            slots[pattern].append(tags)
    contexts: dict[Pattern, Counter[str]] = {}
    for pattern, tag_sets in slots.items():
        stem = (*pattern[:-1], "")
        if stem not in contexts:
            ends = [fill(stem, word.values)[-CONTEXT:].lower() for word in paradigm.words]
            contexts[stem] = Counter(end[at:] for end in ends for at in range(len(end) + 1))
        yield _Rule(
            number, pattern, tuple(tag_sets), log(len(tag_sets) / len(paradigm.slots)), contexts[stem]
        )
