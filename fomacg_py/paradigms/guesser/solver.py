"""Fit many binary linear SVMs with scikit-learn.

A call costs milliseconds in checks, and a small problem far less to solve. Problems with no intercept
and no shared column are independent, so small ones are laid along a diagonal and solved in one call.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.svm import LinearSVC

Array = np.ndarray[Any, Any]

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
