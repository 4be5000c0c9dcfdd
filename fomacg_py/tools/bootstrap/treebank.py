"""What is learnt from a treebank's words, and how they would be analysed if they were new text."""

from __future__ import annotations

import random
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from fomacg_py.base.errors import InputError
from fomacg_py.streams.conllu_rows import NOTHING, Sentence
from fomacg_py.streams.conllu_tags import tags_of
from fomacg_py.tools.bootstrap._cohort_lines import marked, shielded
from fomacg_py.tools.bootstrap._ranking import EVIDENCE, KINDS, Lessons
from fomacg_py.tools.bootstrap.lexicon import Count, Lexicon
from fomacg_py.tools.bootstrap.rules import Window, Word

FOLDS = 10
_ROUNDS = 8  # over the lessons, in fitting the weights
_MOST_STEPS = 400_000
_RATE = 0.2
# Enough to rank well where a treebank is too small to teach more.
_FIRST_WEIGHTS = {
    "seen": 3.0,
    "count": 1.0,
    "pattern_by_suffix": 0.5,
    "tags_by_shape": 0.3,
    "lexeme_known": 1.0,
}


class Use(NamedTuple):
    """A word of the treebank. It has no tags if it has no UPOS."""

    form: str
    opening: bool
    lemma: str
    tags: str


def has_lemmas(sentences: Sequence[Sentence]) -> bool:
    lemmas = [word.lemma for sentence in sentences for word in sentence.words]
    return 2 * lemmas.count(NOTHING) < len(lemmas)


def uses_in(sentences: Sequence[Sentence], name: str) -> list[list[Use]]:
    """In a treebank without lemmas, each form is its own."""
    lemmas = has_lemmas(sentences)
    uses = [
        [
            Use(
                normalize("NFC", word.form),
                word.id == "1",
                normalize("NFC", word.lemma if lemmas else word.form),
                "" if word.upos == NOTHING else " ".join(tags_of(word.upos, word.feats)),
            )
            for word in sentence.words
        ]
        for sentence in sentences
    ]
    if not any(use.tags and use.form != NOTHING for sentence in uses for use in sentence):
        raise InputError(f"{name}:1: no word has both a FORM and a UPOS, so there is nothing to learn from")
    return uses


def counts_of(uses: Counter[Use]) -> list[Count]:
    """Commonest first."""
    totals: Counter[tuple[str, str, str]] = Counter()
    for use, count in uses.items():
        totals[use.form, use.lemma, use.tags] += count
    return [
        (form, lemma, tags, count, uses[Use(form, True, lemma, tags)])
        for (form, lemma, tags), count in totals.most_common()
        if tags
    ]


class Folds:
    """The treebank in ten runs of sentences, each to be analysed with the words of the other nine.

    Runs keep a document together, so that its names are as unknown as those of a new text.
    """

    def __init__(self, sentences: list[list[Use]]) -> None:
        bounds = [len(sentences) * fold // FOLDS for fold in range(FOLDS + 1)]
        self._runs = [sentences[start:end] for start, end in zip(bounds, bounds[1:], strict=False)]
        self._uses = [Counter(use for sentence in run for use in sentence) for run in self._runs]
        self.uses = Counter(use for sentence in sentences for use in sentence)
        self.weights = array("f", [_FIRST_WEIGHTS.get(name, 0) for _ in KINDS for name in EVIDENCE])

    def _lexicon(self, fold: int) -> Lexicon:
        return Lexicon(counts_of(self.uses - self._uses[fold]), self.weights)

    def fit(self, advance: Callable[[float], object]) -> None:
        """Fit the weights that order a form's readings."""
        lessons = Lessons()
        for fold, uses in enumerate(self._uses):
            ranker = self._lexicon(fold).ranker
            for use, count in uses.items():
                ranker.teach(lessons, *use, count)
            advance(1 / FOLDS)
        order = list(range(len(lessons))) * _ROUNDS
        random.Random(1).shuffle(order)
        lessons.fit(self.weights, order[:_MOST_STEPS], _RATE)

    def windows(self, advance: Callable[[float], object]) -> list[Window]:
        windows = []
        for fold, run in enumerate(self._runs):
            windows += analysed(run, self._lexicon(fold))
            advance(1 / FOLDS)
        return windows


def analysed(sentences: list[list[Use]], lexicon: Lexicon) -> list[Window]:
    known: dict[tuple[Use, bool], tuple[Word, int]] = {}

    def cohort(use: Use, last: bool) -> tuple[Word, int]:
        if (use, last) not in known:
            ranked = lexicon.readings(use.form, use.opening)
            lines = [line.strip().rpartition('" ') for line in marked(use.form, ranked, last)]
            readings = tuple([(f'{opened}"', *tags.split(" ")) for opened, _, tags in lines])
            right = sum((each[1:3] == use[2:]) << at for at, each in enumerate(ranked))
            known[use, last] = Word(shielded(use.form), readings, tuple([each[0] for each in ranked])), right
        return known[use, last]

    return [[cohort(use, at == len(uses)) for at, use in enumerate(uses, 1)] for uses in sentences]
