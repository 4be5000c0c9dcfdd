"""Fit log-linear rankers with SciPy, and many binary linear SVMs with scikit-learn.

A call for an SVM costs milliseconds in checks, and a small problem far less to solve. Problems with no
intercept and no shared column are independent, so small ones are laid along a diagonal and solved at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_matrix
from sklearn.svm import LinearSVC

Array = np.ndarray[Any, Any]
Choice = tuple[Array, list[bool]]  # the features of each candidate, and whether it is right

PRIOR_STRENGTH = 6.0
MOST_ROUNDS = 60
BATCH = 100_000  # nonzero cells; a larger batch falls out of the processor's cache


class Problem(NamedTuple):
    name: str
    examples: Any  # a sparse matrix of ones
    own: Array  # which rows are positive; some must be, and some not
    used: Array  # which columns may get a weight


def separate(problems: Iterable[Problem], cost: float) -> Iterator[tuple[str, Array]]:
    """The name of each problem, and a weight for each of its columns."""
    batch, size = [], 0
    for problem in problems:
        batch.append(problem)
        if (size := size + problem.examples.nnz) >= BATCH:
            yield from _solve(batch, cost)
            batch, size = [], 0
    if batch:
        yield from _solve(batch, cost)


def _solve(batch: list[Problem], cost: float) -> Iterator[tuple[str, Array]]:
    offsets = np.cumsum([0, *(problem.used.sum() for problem in batch)])
    indices, sizes = [], []
    for (_, examples, _, used), offset in zip(batch, offsets, strict=False):
        kept = used[examples.indices]
        indices.append((np.cumsum(used) - 1 + offset)[examples.indices[kept]])
        sizes.append(np.diff(np.concatenate(([0], np.cumsum(kept)))[examples.indptr]))
    columns = np.concatenate(indices, dtype=np.int32)
    starts = np.cumsum(np.concatenate([[0], *sizes]), dtype=np.int32)
    matrix = csr_matrix((np.ones(len(columns)), columns, starts), shape=(len(starts) - 1, offsets[-1]))
    machine = LinearSVC(C=cost, dual=True, fit_intercept=False, tol=0.05, random_state=0)
    found = machine.fit(matrix, np.concatenate([problem.own for problem in batch])).coef_[0]
    for problem, part in zip(batch, np.split(found, offsets[1:-1]), strict=True):
        weights = np.zeros(len(problem.used))
        weights[problem.used] = part
        yield problem.name, weights


def fit_choices(choices: list[Choice], defaults: dict[str, float]) -> dict[str, float]:
    """The log-linear model, near the defaults, that gives the right candidates the most probability."""
    choices = [(features, right) for features, right in choices if any(right)]
    if not choices:
        return dict(defaults)
    prior = np.array(list(defaults.values()))
    features = np.concatenate([rows for rows, _ in choices])
    is_right = np.concatenate([right for _, right in choices])
    sizes = np.array([len(right) for _, right in choices])
    starts = np.cumsum(sizes) - sizes

    def softmax(scores: Array) -> tuple[float, Array]:
        """The sum over the choices of the log of their total odds, and each candidate's share."""
        best = np.maximum.reduceat(scores, starts)
        odds = np.exp(scores - np.repeat(best, sizes))
        totals = np.add.reduceat(odds, starts)
        return float(np.sum(best + np.log(totals))), odds / np.repeat(totals, sizes)

    def loss(weights: Array) -> tuple[float, Array]:
        scores = (features @ weights.astype(features.dtype)).astype(float)
        of_all, shares = softmax(scores)
        of_right, right_shares = softmax(np.where(is_right, scores, -np.inf))
        value = of_all - of_right + PRIOR_STRENGTH / 2 * np.sum((weights - prior) ** 2)
        slope = (shares - right_shares).astype(features.dtype) @ features
        return float(value), slope + PRIOR_STRENGTH * (weights - prior)

    found = minimize(
        loss, prior, jac=True, method="L-BFGS-B", options={"gtol": 0.1, "maxiter": MOST_ROUNDS}
    ).x
    return dict(zip(defaults, found.round(3).tolist(), strict=True))
