"""How tags spell a cohort's dependency and relations: `#1->2`, `ID:1` and `R:name:2`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

MOST_NUMBER = 9_999_999_999  # the ten digits of the patterns
_DEPENDENCY = re.compile(r"#0*([1-9][0-9]{0,9})(?:->|→)([0-9]{1,10})")
_ID = re.compile(r"ID:0*([1-9][0-9]{0,9})")
_RELATION = re.compile(r"R:([^:]+):([0-9]{1,10})")
_OPENINGS = ("#", "ID:", "R:")


class Edges(NamedTuple):
    """The fields of a `Cohort` that have these names."""

    number: int | None = None
    parent: int | None = None
    id: int | None = None
    relations: tuple[tuple[str, int], ...] = ()

    def tags(self) -> tuple[str, ...]:
        """A cohort that is not attached is written as its own parent."""
        tags = []
        if self.number is not None:
            tags.append(f"#{self.number}->{self.number if self.parent is None else self.parent}")
        if self.id is not None:
            tags.append(f"ID:{self.id}")
        return (*tags, *[f"R:{name}:{target}" for name, target in self.relations])

    def over(self, other: Edges) -> Edges:
        """What is set here, and the rest from `other`."""
        dependency = other if self.number is None else self
        identity = other.id if self.id is None else self.id
        relations = self.relations if self._settles_relations() else other.relations
        return Edges(dependency.number, dependency.parent, identity, relations)

    def overrules(self, tag: str) -> bool:
        """Whether the tag tells of something that is set here."""
        if _DEPENDENCY.fullmatch(tag):
            return self.number is not None
        if _ID.fullmatch(tag):
            return self.id is not None
        return self._settles_relations() and _RELATION.fullmatch(tag) is not None

    def _settles_relations(self) -> bool:
        return self.id is not None or bool(self.relations)


NO_EDGES = Edges()


def with_arrow(tag: str) -> str:
    """`#1->2` as `#1→2`, for the Apertium stream, where a > would end the tag."""
    return tag.replace("->", "→") if _DEPENDENCY.fullmatch(tag) else tag


def edges_in(tags: Iterable[str]) -> Edges:
    """Where the tags disagree, the last one counts."""
    marked = [tag for tag in tags if tag.startswith(_OPENINGS)]
    if not marked:
        return NO_EDGES
    number = parent = identity = None
    relations: dict[tuple[str, int], None] = {}
    for tag in marked:
        if found := _DEPENDENCY.fullmatch(tag):
            number = int(found[1])
            parent = None if int(found[2]) == number else int(found[2])
        elif found := _ID.fullmatch(tag):
            identity = int(found[1])
        elif found := _RELATION.fullmatch(tag):
            relations[found[1], int(found[2])] = None
    return Edges(number, parent, identity, tuple(relations))
