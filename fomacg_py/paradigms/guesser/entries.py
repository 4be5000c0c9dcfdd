"""Find the lexicon entries that could give a form (Lindén, "Entry generation by analogy")."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import exp, log
from typing import NamedTuple

from fomacg_py.paradigms._evidence import LONGEST_WORD, Analogies
from fomacg_py.paradigms.evidence import LEMMA_FEATURES, Evidence
from fomacg_py.paradigms.model import Model, Paradigm, Word
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.segments import Pattern, fill, fits, has_accent, normalize
from fomacg_py.paradigms.tags import Tags, derivation_target

BEAM = 20  # on held-out tables, a wider one helps only paradigms of many variables, and little
KNOWN_MARGIN = 4.0  # puts the model's own words before any guess
SENTENCE_CAPITAL = -4.0  # the log probability that a word has a capital which its lemma lacks

# For a model without a classifier. Training starts from these.
DEFAULT_WEIGHTS = dict.fromkeys(LEMMA_FEATURES, 0.0) | {
    "suffix": 0.3,
    "shared suffix": 0.15,
    "prefix": 0.35,
    "vowels": 0.35,
    "harmony": 0.05,
    "size": 0.1,
    "capital": 1.0,
    "head paradigm": -0.15,
    "variables": -0.4,
    "values": 0.1,
    "lengths": 0.8,
    "edges": 0.15,
    "first value": 0.55,
    "head": 0.45,
    "spelling": 0.4,
    "lemma length": -0.15,
    "analogy": 0.3,
    "slot share": -0.25,
}


class Entry(NamedTuple):
    """A word with its paradigm, and the slots in which it has the form that was asked about."""

    score: float
    paradigm: Paradigm
    word: Word
    slots: tuple[Tags, ...]


class Rules:
    """Each distinct pattern of each open paradigm, with the slots that have it."""

    def __init__(self, evidence: Evidence) -> None:
        self.rules: list[tuple[Paradigm, Pattern, tuple[Tags, ...]]] = []
        shares = []
        for number, paradigm in enumerate(evidence.paradigms):
            slots: dict[Pattern, list[Tags]] = defaultdict(list)
            for pattern, tags in paradigm.slots:
                if not derivation_target(tags):
                    slots[pattern].append(tags)
            self.rules += [(paradigm, pattern, tuple(tags)) for pattern, tags in slots.items()]
            shares += [(number, pattern, len(tags) / len(paradigm.slots)) for pattern, tags in slots.items()]
        self.analogies = Analogies(evidence.counts, evidence.paradigms, shares)


class KnownWords:
    """The model's own words by their stems, so that each is found however unlikely its paradigm."""

    def __init__(self, model: Model) -> None:
        self._by_stem: dict[str, list[tuple[Paradigm, Word]]] = defaultdict(list)
        self.never: set[tuple[str, str]] = set()  # (lemma, form) that is starred or blocked
        for paradigm, word in model.lexemes():
            if word.listed or not word.values:
                stems = {form for form, _ in paradigm.table(word)}
                lost = {form for form, _ in paradigm.table(word._replace(listed=()))}
                lost.update(row.form for row in word.listed if row.mark == NEVER)
                self.never.update((word.lemma, form) for form in lost - stems)
            else:
                stems = {fill(shape, word.values) for shape in paradigm.stems}
            for stem in stems:
                self._by_stem[stem].append((paradigm, word))

    def entries(self, form: str, score: float) -> Iterator[Entry]:
        for cut in range(len(form), 0, -1):
            for paradigm, word in self._by_stem.get(form[:cut], ()):
                possible = cut == len(form) or form[cut:] in paradigm.endings
                if possible and (slots := [tags for other, tags in paradigm.table(word) if other == form]):
                    yield Entry(score, paradigm, word, tuple(slots))


class EntryFinder:
    def __init__(self, model: Model) -> None:
        evidence = Evidence(model.paradigms)
        self._rules = Rules(evidence)
        self._known = KnownWords(model)
        self.capitals = evidence.counts.capitals  # the share of the lemmas that have one
        trained = model.weights.guesser if model.weights else {}
        self._weights = [trained.get(name, default) for name, default in DEFAULT_WEIGHTS.items()]

    def entries(self, form: str, n: int) -> list[Entry]:
        """The best `n` entries, each with its share of the probability."""
        form = normalize(form)
        if not form or len(form) > LONGEST_WORD or n < 1:
            return []
        spellings = self._spellings(form)
        width = min(max(BEAM, 2 * n), len(self._rules.rules))
        candidates = [
            (score + bonus, rule, values, spelling)
            for spelling, bonus in spellings.items()
            for score, rule, values in self._rules.analogies.search(spelling, width, self._weights)
        ]
        if has_accent(form):  # no variable may part a letter from its accent
            candidates = [one for one in candidates if one[2] in fits(self._rules.rules[one[1]][1], one[3])]
        candidates.sort(reverse=True)
        best = candidates[0][0] if candidates else 0.0
        found: dict[tuple[str, Paradigm], Entry] = {}
        for spelling in spellings:
            for entry in self._known.entries(spelling, exp(KNOWN_MARGIN)):
                found.setdefault((entry.word.lemma, entry.paradigm), entry)
        total = len(found) * exp(KNOWN_MARGIN) + sum([exp(one[0] - best) for one in candidates])
        found = {key: entry._replace(score=entry.score / total) for key, entry in found.items()}
        for score, rule, values, spelling in candidates:
            if len(found) >= n:
                break
            paradigm, _, slots = self._rules.rules[rule]
            lemma = fill(paradigm.lemma, values)
            if (lemma, paradigm) not in found and (lemma, spelling) not in self._known.never:
                found[lemma, paradigm] = Entry(
                    exp(score - best) / total, paradigm, Word(lemma, values), slots
                )
        return list(found.values())[:n]

    def _spellings(self, form: str) -> dict[str, float]:
        """The form, and the form without capitals that a sentence or a heading may have given it."""
        spellings = {form: 0.0}
        if form[0].isupper():
            spellings[form.lower()] = SENTENCE_CAPITAL - log(self.capitals) + log(1 - self.capitals)
            if len(form) > 1 and form.isupper():
                spellings |= {form: SENTENCE_CAPITAL, form.capitalize(): 0.0}
        return spellings
