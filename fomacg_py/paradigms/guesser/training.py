"""Train the classifier and the ranker. This needs the extra named `guess`."""

from __future__ import annotations

import re
import warnings
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped, unused-ignore]

from fomacg_py.paradigms.evidence import Evidence, open_paradigms
from fomacg_py.paradigms.guesser import entries, prefixes, ranker, svm, traits
from fomacg_py.paradigms.guesser.ranker import Ranker, right_slots
from fomacg_py.paradigms.model import Model, Paradigm, Word
from fomacg_py.paradigms.notation import Weights
from fomacg_py.paradigms.pooling.gaps import Gaps
from fomacg_py.paradigms.pooling.training import train_votes
from fomacg_py.paradigms.segments import Pattern, Values, fill
from fomacg_py.paradigms.solver import Array, Choice, Problem, fit_choices, separate

Settings = dict[str, float]
Held = list[tuple[Paradigm, Word]]

START_SETTINGS: Settings = {"C": 0.25, "length": 6, "prefixes": 0}
CHOICES: dict[str, tuple[float, ...]] = {"prefixes": (1,), "length": (3, 4, 9), "C": (0.06, 1.0)}
FOLDS = 5
ENOUGH_HELD_OUT = 1400
ENOUGH_FOR_TUNING = 700
MOST_FOR_TUNING = 2500
FORMS_PER_WORD = 3
SMALLEST_WEIGHT = 0.01


def train_weights(model: Model, step: Callable[[], object]) -> Weights:
    paradigms = open_paradigms(model.paradigms)
    with (
        threadpool_limits(1),
        warnings.catch_warnings(),
        config_context(assume_finite=True, skip_parameter_validation=True),
    ):
        warnings.simplefilter("ignore", ConvergenceWarning)
        step()
        votes = train_votes(model)
        if Gaps(model.paradigms).are_scattered:
            # Paradigms of scattered forms differ by chance, so there is nothing for a classifier to learn.
            return Weights(dict(START_SETTINGS), {}, {}, {}, {}, {}, votes)
        settings = _tune(paradigms, step)
        tables, forms = _fit_rankers(paradigms, settings, step)
        return _fit_machines(paradigms, settings)._replace(ranker=tables, guesser=forms, votes=votes)


@lru_cache(maxsize=1024)
def _matcher(pattern: Pattern) -> Callable[[str], object]:
    # The lookahead takes the first place of each infix and keeps it, so there is no backtracking.
    infixes = "".join(f"(?=(.+?{re.escape(part)}))\\{at}(?:)" for at, part in enumerate(pattern[1:-1], 1))
    return re.compile(f"{re.escape(pattern[0])}{infixes}.+{re.escape(pattern[-1])}").fullmatch


def _hash(word: Word) -> int:
    return zlib.crc32(word.lemma.encode())


def _folds(paradigms: Sequence[Paradigm], enough: int) -> Iterator[tuple[list[Paradigm], Held]]:
    """Training paradigms and held-out words, fold after fold until enough words have been held out."""
    for fold in range(FOLDS):
        held = [(one, word) for one in paradigms for word in one.words if _hash(word) % FOLDS == fold]
        kept = [
            replace(one, words=tuple(w for w in one.words if _hash(w) % FOLDS != fold)) for one in paradigms
        ]
        yield [paradigm for paradigm in kept if paradigm.words], held
        enough -= len(held)
        if enough <= 0:
            return


def _examples(paradigms: Sequence[Paradigm], settings: Settings) -> tuple[list[str], Array, Any, Array]:
    """The lemmas, the numbers of their paradigms, a sparse matrix of their features, and its column names."""
    lemmas = [word.lemma for paradigm in paradigms for word in paradigm.words]
    labels = np.array(
        [number for number, paradigm in enumerate(paradigms) for _ in paradigm.words], dtype=int
    )
    columns: dict[str, int] = {}
    rows = [
        [columns.setdefault(name, len(columns)) for name in svm.features(one, settings)] for one in lemmas
    ]
    indices = np.array([column for row in rows for column in row], dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    matrix = csr_matrix((np.ones(len(indices)), indices, starts), shape=(len(rows), len(columns)))
    return lemmas, labels, matrix, np.array(list(columns), dtype=object)


def _named(names: Array, weights: Array, smallest: float) -> dict[str, float]:
    kept = np.abs(weights) >= smallest
    return dict(sorted(zip(names[kept], weights[kept].round(2).tolist(), strict=True)))


def _fit_machines(paradigms: Sequence[Paradigm], settings: Settings) -> Weights:
    classes = _fit_svm(prefixes.prefix_classes(paradigms), prefixes.SETTINGS)
    return Weights(settings, {}, {}, _fit_svm(paradigms, settings), classes, _fit_traits(paradigms, settings))


def _fit_traits(paradigms: Sequence[Paradigm], settings: Settings) -> dict[str, dict[str, float]]:
    _, labels, matrix, names = _examples(paradigms, settings)
    used = matrix.getnnz(axis=0) > 1
    problems = (
        Problem(trait, matrix, np.isin(labels, owners), used)
        for trait, owners in traits.telling_traits(paradigms).items()
    )
    return {trait: _named(names, found, 2 * SMALLEST_WEIGHT) for trait, found in separate(problems, traits.C)}


def _fit_svm(paradigms: Sequence[Paradigm], settings: Settings) -> dict[str, dict[str, float]]:
    """One SVM for each paradigm, against the other lemmas that fit it."""
    lemmas, labels, matrix, names = _examples(paradigms, settings)
    by_lemma: dict[Pattern, list[int]] = defaultdict(list)
    for number, paradigm in enumerate(paradigms):
        if paradigm.words:
            by_lemma[paradigm.lemma].append(number)

    def problems() -> Iterator[Problem]:
        for pattern, numbers in by_lemma.items():
            fitting = np.flatnonzero(list(map(bool, map(_matcher(pattern), lemmas))))
            rivals = matrix[fitting]
            common = rivals.getnnz(axis=0) >= 10
            for number in numbers:
                own = labels[fitting] == number
                if own.all() or not own.any():
                    continue
                # A rare feature of other paradigms counts for them; leaving it out keeps the model small.
                used = common.copy()
                used[rivals.indices[np.repeat(own, np.diff(rivals.indptr))]] = True
                yield Problem(paradigms[number].name, rivals, own, used)

    unrivalled = {paradigm.name: {svm.BIAS: 1.0} for paradigm in paradigms if paradigm.words}
    solved = separate(problems(), settings["C"])
    return unrivalled | {name: _named(names, found, SMALLEST_WEIGHT) for name, found in solved}


def _tune(paradigms: Sequence[Paradigm], step: Callable[[], object]) -> Settings:
    """Try each setting in turn, and keep a change that gets clearly more held-out paradigms right."""
    share = MOST_FOR_TUNING / max(sum(len(paradigm.words) for paradigm in paradigms), 1)
    sample = [
        replace(one, words=tuple(w for w in one.words if _hash(w) / 2**32 < share)) for one in paradigms
    ]
    folds = []
    for kept, held in _folds(sample, ENOUGH_FOR_TUNING):
        kept = [paradigm for paradigm in kept if len(paradigm.words) > 1]
        rivals = [[one.name for one in kept if _matcher(one.lemma)(word.lemma)] for _, word in held]
        folds.append((kept, held, rivals))

    def right(settings: Settings) -> set[Word]:
        step()
        words = set()
        for kept, held, rivals in folds:
            weights = _fit_svm(kept, settings)
            for (paradigm, word), names in zip(held, rivals, strict=True):
                features = svm.features(word.lemma, settings)
                scores = {name: svm.score(weights[name], features) for name in names}
                if max(scores, key=scores.__getitem__, default=None) == paradigm.name:
                    words.add(word)
        return words

    best, before = START_SETTINGS, right(START_SETTINGS)
    for name, values in CHOICES.items():
        for value in values:
            after = right(settings := best | {name: value})
            if len(after) - len(before) > len(after ^ before) ** 0.5:  # more than chance would give
                best, before = settings, after
    return dict(best)


def _judge(own: Paradigm, word: Word) -> Callable[[Paradigm, Values], bool]:
    """A test of whether a paradigm and its values give the word's lemma and its whole table."""
    gold = set(own.table(word._replace(listed=())))

    @cache
    def is_right(paradigm: Paradigm, values: Values) -> bool:
        if fill(paradigm.lemma, values) != word.lemma:
            return False
        table = paradigm.table(Word("", values))
        if not gold.issubset(table):  # the usual case, and far quicker to tell
            return False
        right, slots = right_slots(table, gold)
        return right == slots

    return is_right


def _choices(
    kept: Sequence[Paradigm], held: Held, settings: Settings
) -> Iterator[tuple[Choice, list[Choice]]]:
    """For each held-out word, the candidates for its lemma, and those for some of its forms."""
    evidence = Evidence(kept)
    tables, rules, weights = Ranker(evidence), entries.Rules(evidence), _fit_machines(kept, settings)
    for own, word in held:
        is_right = _judge(own, word)
        forms = sorted(
            {form for form, _ in own.table(word._replace(listed=()))},
            key=lambda one: zlib.crc32(one.encode()),
        )
        guesses = []
        for form in forms[:FORMS_PER_WORD]:
            found = rules.analogies.search(form, entries.BEAM)
            right = [is_right(rules.rules[rule][0], values) for _, rule, values in found]
            guesses.append((np.array([features for features, _, _ in found]), right))
        ranked = tables.by_ranker(word.lemma, weights)
        right = [is_right(one.paradigm, one.values) for one in ranked]
        yield (np.array([one.features for one in ranked]), right), guesses


def _fit_rankers(
    paradigms: Sequence[Paradigm], settings: Settings, step: Callable[[], object]
) -> tuple[Settings, Settings]:
    """The weights that rank tables for a lemma, and those that rank entries for a form."""
    lemmas: list[Choice] = []
    forms: list[Choice] = []
    for kept, held in _folds(paradigms, ENOUGH_HELD_OUT):
        step()
        for tables, guesses in _choices(kept, held[:: max(len(held) // ENOUGH_HELD_OUT, 1)], settings):
            lemmas.append(tables)
            forms += guesses
    step()
    return fit_choices(lemmas, ranker.DEFAULT_WEIGHTS), fit_choices(forms, entries.DEFAULT_WEIGHTS)
