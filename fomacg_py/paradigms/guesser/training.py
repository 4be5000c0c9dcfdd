"""Train the classifier and the ranker. Only this module needs the extra named `guess`."""

from __future__ import annotations

import warnings
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_matrix
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

from fomacg_py.paradigms.guesser import svm
from fomacg_py.paradigms.guesser.evidence import Evidence
from fomacg_py.paradigms.guesser.ranker import DEFAULT_WEIGHTS, SHORTLIST, Ranker, right_slots
from fomacg_py.paradigms.model import Paradigm, Weights, Word
from fomacg_py.paradigms.segments import Pattern, fits

Settings = dict[str, float]
Held = list[tuple[Paradigm, Word]]

START_SETTINGS: Settings = {"C": 0.2, "length": 5, "prefixes": 1}
CHOICES: dict[str, tuple[float, ...]] = {"prefixes": (0,), "length": (3, 7, 9), "C": (0.05, 0.8)}
FOLDS = 5
ENOUGH_HELD_OUT = 1000
MOST_FOR_TUNING = 2500
SMALLEST_WEIGHT = 0.01
PRIOR_STRENGTH = 4.0


def train_weights(paradigms: Sequence[Paradigm], step: Callable[[], object]) -> Weights:
    paradigms = Evidence(paradigms).paradigms
    with threadpool_limits(1), warnings.catch_warnings(), config_context(assume_finite=True):
        warnings.simplefilter("ignore", ConvergenceWarning)
        settings = _tune(paradigms, step)
        ranker = _fit_ranker(paradigms, settings, step)
        return Weights(settings, ranker, _fit_svm(paradigms, settings))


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


def _fit_svm(paradigms: Sequence[Paradigm], settings: Settings) -> dict[str, dict[str, float]]:
    """One SVM for each paradigm, against the other lemmas that fit it."""
    lemmas = [word.lemma for paradigm in paradigms for word in paradigm.words]
    labels = np.array([number for number, paradigm in enumerate(paradigms) for _ in paradigm.words])
    columns: dict[str, int] = {}
    rows = [
        [columns.setdefault(name, len(columns)) for name in svm.features(one, settings)] for one in lemmas
    ]
    if not rows:
        return {}
    names = np.array(list(columns), dtype=object)
    indices = np.array([column for row in rows for column in row], dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    matrix = csr_matrix((np.ones(len(indices)), indices, starts))
    by_lemma: dict[Pattern, list[int]] = defaultdict(list)
    for number, paradigm in enumerate(paradigms):
        if paradigm.words:
            by_lemma[paradigm.lemma].append(number)
    weights = {}
    for pattern, numbers in by_lemma.items():
        ending = pattern[-1]
        fitting = [
            at for at, lemma in enumerate(lemmas) if lemma.endswith(ending) and fits(pattern, lemma, 1)
        ]
        rivals = matrix[fitting]
        frequency = rivals.getnnz(axis=0)
        for number in numbers:
            own = labels[fitting] == number
            if own.all():
                weights[paradigms[number].name] = {svm.BIAS: 1.0}
                continue
            # A rare feature of other paradigms counts for them; leaving it out here keeps the model small.
            used = np.flatnonzero((rivals[own].getnnz(axis=0) > 0) | (frequency >= 10))
            machine = LinearSVC(C=settings["C"], dual=True, fit_intercept=False, tol=0.05, random_state=0)
            found = machine.fit(rivals[:, used], own).coef_[0]
            kept = np.abs(found) >= SMALLEST_WEIGHT
            pairs = zip(names[used[kept]], found[kept].round(2).tolist(), strict=True)
            weights[paradigms[number].name] = dict(sorted(pairs))
    return weights


def _tune(paradigms: Sequence[Paradigm], step: Callable[[], object]) -> Settings:
    """Try each setting in turn, and keep a change that gets more held-out paradigms right."""
    share = MOST_FOR_TUNING / max(sum(len(paradigm.words) for paradigm in paradigms), 1)
    sample = [
        replace(one, words=tuple(w for w in one.words if _hash(w) / 2**32 < share)) for one in paradigms
    ]
    folds = []
    for kept, held in _folds(sample, 100):
        kept = [paradigm for paradigm in kept if len(paradigm.words) > 1]
        rivals = [[one.name for one in kept if fits(one.lemma, word.lemma, 1)] for _, word in held]
        folds.append((kept, held, rivals))

    def right(settings: Settings) -> int:
        step()
        count = 0
        for kept, held, rivals in folds:
            weights = _fit_svm(kept, settings)
            for (paradigm, word), names in zip(held, rivals, strict=True):
                features = svm.features(word.lemma, settings)
                scores = {name: svm.score(weights[name], features) for name in names}
                count += max(scores, key=scores.__getitem__, default=None) == paradigm.name
        return count

    best, most = START_SETTINGS, right(START_SETTINGS)
    for name, values in CHOICES.items():
        for value in values:
            if (count := right(settings := best | {name: value})) > most:
                best, most = settings, count
    return dict(best)


def _fit_ranker(paradigms: Sequence[Paradigm], settings: Settings, step: Callable[[], object]) -> Settings:
    """A log-linear model that gives the right tables of held-out words the most probability."""
    lists, marks = [], []
    for kept, held in _folds(paradigms, ENOUGH_HELD_OUT):
        step()
        ranker, weights = Ranker(Evidence(kept)), Weights(settings, {}, _fit_svm(kept, settings))
        for paradigm, word in held[:: max(len(held) // (2 * ENOUGH_HELD_OUT), 1)]:
            gold = paradigm.table(word._replace(listed=()))
            candidates = ranker.by_ranker(word.lemma, weights)
            right = [len(set(right_slots(candidate.table(), gold))) == 1 for candidate in candidates]
            if any(right):
                padding = SHORTLIST - len(candidates)
                lists.append([one.features for one in candidates] + [[0.0] * len(DEFAULT_WEIGHTS)] * padding)
                marks.append([*map(int, right), *[-1] * padding])
    prior = np.array(list(DEFAULT_WEIGHTS.values()))
    if not lists:
        return dict(DEFAULT_WEIGHTS)
    features, labels = np.array(lists), np.array(marks)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights
        value, slope = PRIOR_STRENGTH / 2 * np.sum((weights - prior) ** 2), PRIOR_STRENGTH * (weights - prior)
        for sign, mask in ((1, labels >= 0), (-1, labels > 0)):
            masked = np.where(mask, scores, -np.inf)
            totals = np.logaddexp.reduce(masked, axis=1, keepdims=True)
            value += sign * totals.sum()
            slope += sign * np.einsum("ij,ijk->k", np.exp(masked - totals), features)
        return float(value), slope

    found = minimize(loss, prior, jac=True, method="L-BFGS-B").x
    return dict(zip(DEFAULT_WEIGHTS, found.round(3).tolist(), strict=True))
