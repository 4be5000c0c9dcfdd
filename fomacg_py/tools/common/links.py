"""Follows the numbers in a text's dependencies and relations to the cohorts that they mean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fomacg_py.streams.cohorts import Cohort, given_edges, tagged_edges

_PER_WINDOW = 1000  # once an edge has joined two windows, the second window's root is written 2000


class Links:
    """By the positions of cohorts. The far end is None where the text lacks that cohort."""

    ROOT = -1

    def __init__(self, cohorts: Sequence[Cohort]) -> None:
        edges = {
            at: given_edges(cohort).over(tagged_edges(cohort))
            for at, cohort in enumerate(cohorts)
            if not cohort.removed
        }
        self.parents: dict[int, int | None] = {}
        for positions in _scopes({at: each.number for at, each in edges.items()}):
            for at in positions.values():
                if (parent := edges[at].parent) is not None:
                    self.parents[at] = positions.get(parent, None if parent % _PER_WINDOW else self.ROOT)

        ids = {at: each.id for at, each in edges.items()}
        scope_of = {at: positions for positions in _scopes(ids) for at in positions.values()}
        self.relations: dict[int, list[tuple[str, int | None]]] = {}
        for at, each in edges.items():
            if each.relations:
                positions = scope_of.get(at, {})
                self.relations[at] = [(name, positions.get(target)) for name, target in each.relations]


def _scopes(numbers: dict[int, int | None]) -> Iterator[dict[int, int]]:
    """The position of each number, for each stretch in which no number comes twice, such as a sentence."""
    positions: dict[int, int] = {}
    for at, number in numbers.items():
        if number in positions:
            yield positions
            positions = {}
        if number is not None:
            positions[number] = at
    yield positions
