"""Pairs the equal tokens of two texts. difflib alone takes quadratic time, so it only fills small gaps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

_RUNS = (8, 3, 1)  # how many equal tokens end a gap; the shorter runs are sought inside large gaps
_SMALL_GAP = 100_000  # the product of its two lengths
_FARTHEST_MOVE = 50


def align(left: Sequence[str], right: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of positions, rising on both sides."""
    return list(_align(tuple(left), tuple(right), 0, 0, 0))


def _align(a: tuple[str, ...], b: tuple[str, ...], x: int, y: int, depth: int) -> Iterator[tuple[int, int]]:
    i = j = 0
    while i < len(a) and j < len(b):
        if a[i] == b[j]:
            yield x + i, y + j
            i, j = i + 1, j + 1
            continue
        end_i, end_j = _next_run(a, b, i, j, _RUNS[depth])
        gap_a, gap_b = a[i:end_i], b[j:end_j]
        if len(gap_a) * len(gap_b) <= _SMALL_GAP:
            for u, v, size in SequenceMatcher(None, gap_a, gap_b, autojunk=False).get_matching_blocks():
                yield from ((x + i + u + k, y + j + v + k) for k in range(size))
        elif depth + 1 < len(_RUNS):
            yield from _align(gap_a, gap_b, x + i, y + j, depth + 1)
        i, j = end_i, end_j


def _next_run(a: tuple[str, ...], b: tuple[str, ...], i: int, j: int, run: int) -> tuple[int, int]:
    """The nearest place where both texts have the same `run` tokens, or their ends."""
    in_a: dict[tuple[str, ...], int] = {}
    in_b: dict[tuple[str, ...], int] = {}
    for step in range(max(len(a) - i, len(b) - j) - run + 1):
        if i + step + run <= len(a):
            tokens = a[i + step : i + step + run]
            if tokens in in_b:
                return i + step, in_b[tokens]
            in_a.setdefault(tokens, i + step)
        if j + step + run <= len(b):
            tokens = b[j + step : j + step + run]
            if tokens in in_a:
                return in_a[tokens], j + step
            in_b.setdefault(tokens, j + step)
    return len(a), len(b)


def moved_pairs(
    left: Sequence[str], right: Sequence[str], pairs: Sequence[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Of the tokens that `pairs` leaves out, those that the other text has nearby, but out of order."""
    paired = dict(pairs)
    taken = set(paired.values())
    found = []
    across = 0  # the position on the right that faces i
    for i, token in enumerate(left):
        if i in paired:
            across = paired[i] + 1
            continue
        nearby = range(max(across - _FARTHEST_MOVE, 0), min(across + _FARTHEST_MOVE, len(right)))
        # The first, since a nearer one may be the next sentence's.
        free = next((j for j in nearby if right[j] == token and j not in taken), None)
        if free is not None:
            found.append((i, free))
            taken.add(free)
    return found
