# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""The members of a list, in CG-3's order.

A member is a tuple of its tags' ranks. A list has two groups: the members whose tags are all plain, and
those with a special tag, such as a pattern. Each group is sorted as words are in a dictionary, and the plain
one comes first. One member *starts* another if the other has the same tags in the same order, and then more.
"""

from __future__ import annotations

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.cg3_order.hashing import SEED, mix
from fomacg_py.grammar.limits import MAX_COMPOSITE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fomacg_py.grammar.cg3_order.tags import TagTable

    Ranks = tuple[int, ...]
    Group = dict[Ranks, bool]  # for each member, whether it displaces those that it starts


class ListBuilder:
    """Collects members. The order in which they come matters only where one starts another."""

    def __init__(self, tags: TagTable) -> None:
        self.tags = tags
        self.plain: Group = {}
        self.special: Group = {}
        self.failfast: set[int] = set()  # the ^tags that are members by themselves
        self.matches_all = False  # * is a member by itself

    def group_for(self, member: Ranks) -> Group:
        return self.plain if self.tags.special.isdisjoint(member) else self.special

    def add(self, member: Ranks) -> None:
        """A single tag leaves the composites that it starts in place, if they came before it."""
        group = self.group_for(member)
        if len(member) > 1:
            admit(group, member)
            return
        group.setdefault(member, False)
        if group is self.special:
            self.matches_all |= member[0] in self.tags.stars
            if member[0] in self.tags.failfast:
                self.failfast.add(member[0])

    def add_list(self, members: Iterable[Ranks], ordered: bool) -> None:
        """Add the distinct members of a LIST, or with `ordered` of an OLIST. They come in dictionary order.

        In a LIST, a composite's tags are first put in order: those that more members have come first,
        and then the lower ranks. The caller has already sorted them by rank.
        """
        queue = sorted(members)
        counts: dict[int, int] = {}
        for member in queue:
            if len(member) > 1 and not ordered:
                counts = counts or _count_tags(queue)
                member = tuple(sorted(member, key=counts.__getitem__, reverse=True))
            self.add(member)


def _count_tags(members: list[Ranks]) -> dict[int, int]:
    counts: dict[int, int] = {}
    for member in members:
        for rank in member:
            counts[rank] = counts.get(rank, 0) + 1
    return counts


def admit(group: Group, member: Ranks) -> None:
    """A member is dropped if an earlier one starts it. Otherwise it displaces those that it starts."""
    _check_length(len(member))
    for length in range(1, len(member)):
        if member[:length] in group:
            return
    group.setdefault(member, True)


def _check_length(length: int) -> None:
    if length > MAX_COMPOSITE:
        raise GrammarError(f"a composite has more than {MAX_COMPOSITE} tags")


def settle(group: Group) -> list[Ranks]:
    """The members that were not displaced, in order."""
    members: list[Ranks] = []
    displacer: Ranks = ()
    for member in sorted(group):
        if not displacer or not starts(displacer, member):
            members.append(member)
            displacer = member if group[member] else ()
    return members


def shared_length(first: Ranks, second: Ranks) -> int:
    """How many tags two members share at their start."""
    length = 0
    while length < len(first) and length < len(second) and first[length] == second[length]:
        length += 1
    return length


def starts(first: Ranks, second: Ranks) -> bool:
    return shared_length(first, second) == len(first)


def count_heads(members: list[Ranks]) -> int:
    """How many different tags the members of a group begin with."""
    return len({member[0] for member in members})


def hash_group(members: list[Ranks], start: int, stop: int, depth: int) -> int:
    """The hash of a run of members that share their first `depth` tags.

    It takes in each tag that comes next, and then the hash of the members that go on past that tag.
    It does not say whether a member ends there, so `(a b)` and `a (a b)` have one hash.
    """
    state = SEED
    while start < stop:
        rank = members[start][depth]
        state = mix(state, rank)
        if len(members[start]) == depth + 1:
            start += 1
        end = start
        while end < stop and members[end][depth] == rank:
            end += 1
        if end > start:
            state = mix(state, hash_group(members, start, end, depth + 1))
        start = end
    return state


def as_one_member(members: list[Ranks]) -> Ranks:
    """A group passes for one member if its first starts all the others. That has what each one adds."""
    if not starts(members[0], members[-1]):
        return ()
    tags = members[0]
    for at in range(1, len(members)):
        tags += members[at][shared_length(members[at - 1], members[at]) :]
    return tags


def copied(members: list[Ranks], across_heads: bool) -> set[Ranks]:
    """What a group's members become when CG-3 copies them into another list.

    A member that another starts is lost. The copy of any other is made of the tags in which it departs from
    the member before it, and of that member's copy without its highest rank. So tags leak from one composite
    into the next. They stop at a member that begins with another tag, unless `across_heads`.
    """
    copies: set[Ranks] = set()
    previous: Ranks = ()
    copy: Ranks = ()
    for member in members:
        shared = shared_length(previous, member)
        if previous and shared == len(previous):
            continue
        leaked = copy[:-1] if shared or across_heads else ()
        copy = tuple(sorted(leaked + member[shared:]))
        _check_length(len(copy))
        copies.add(copy)
        previous = member
    return copies
