"""A list of composite tags, held as CG-3 holds it: in two tries, ordered by the tags' ranks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sized
from operator import attrgetter

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.hashing import SEED, mix
from fomacg_py.grammar.limits import MAX_COMPOSITE
from fomacg_py.grammar.model import Tag, TagFlag
from fomacg_py.grammar.tags import is_special

Member = tuple[Tag, ...]

rank = attrgetter("rank")


def ranks(member: Member) -> list[int]:
    return [tag.rank for tag in member]


def _check_length(member: Sized) -> None:
    if len(member) > MAX_COMPOSITE:
        raise GrammarError(f"a composite has more than {MAX_COMPOSITE} tags")


class Trie:
    __slots__ = ("branches", "ends")

    def __init__(self) -> None:
        self.ends: set[Tag] = set()
        self.branches: dict[Tag, Trie] = {}

    def heads(self) -> list[Tag]:
        return sorted(self.ends.union(self.branches), key=rank)

    def insert(self, member: Member) -> None:
        """Add a member, unless a prefix of it is there. It replaces those that it is a prefix of."""
        _check_length(member)
        trie = self
        for tag in member[:-1]:
            if tag in trie.ends:
                return
            if tag not in trie.branches:
                trie.branches[tag] = Trie()
            trie = trie.branches[tag]
        if member[-1] not in trie.ends:
            trie.ends.add(member[-1])
            trie.branches.pop(member[-1], None)

    def walk(self, prefix: Member, members: list[Member]) -> int:
        """Append the members in order, and return the trie's hash, which is blind to inner ends."""
        state = SEED
        for tag in self.heads():
            state = mix(state, tag.rank)
            if tag in self.ends:
                members.append((*prefix, tag))
            if tag in self.branches:
                state = mix(state, self.branches[tag].walk((*prefix, tag), members))
        return state

    def tags(self) -> list[Tag]:
        """Every node, each before its branch."""
        found = []
        for tag in self.heads():
            found.append(tag)
            if tag in self.branches:
                found += self.branches[tag].tags()
        return found

    def is_chain(self) -> bool:
        heads = self.heads()
        return len(heads) == 1 and (bool(self.ends) or self.branches[heads[0]].is_chain())

    def read_out(self, *, carry: bool) -> set[Member]:
        """The members as CG-3 reads them back for +=, f and the operators that it resolves at once.

        It keeps one running list of tags, and after each member drops only the tag of highest rank.
        So tags of a composite leak into later members: under the same head, or with `carry` into all.
        """
        found: set[Member] = set()
        running: list[Tag] = []
        pending = [(self, tag) for tag in reversed(self.heads())]
        while pending:
            trie, tag = pending.pop()
            if trie is self and not carry:
                running = []
            running.append(tag)
            if tag in trie.ends:
                _check_length(running)
                running.sort(key=rank)
                found.add(tuple(running))
                running.pop()
            else:
                branch = trie.branches[tag]
                pending += [(branch, head) for head in reversed(branch.heads())]
        return found


class TagList:
    __slots__ = ("failfast", "matches_all", "plain", "special")

    def __init__(self) -> None:
        self.plain = Trie()
        self.special = Trie()
        self.failfast: set[Tag] = set()
        self.matches_all = False

    def trie_for(self, member: Member) -> Trie:
        return self.special if any(map(is_special, member)) else self.plain

    def add(self, member: Member) -> None:
        if len(member) > 1:
            self.trie_for(member).insert(member)
        elif is_special(tag := member[0]):
            self.special.ends.add(tag)
            self.matches_all |= TagFlag.ANY in tag.flags
            if TagFlag.FAILFAST in tag.flags:
                self.failfast.add(tag)
        else:
            self.plain.ends.add(tag)

    def add_all(self, members: Iterable[Member], *, ordered: bool = False) -> None:
        """Add distinct members. Unless `ordered`, the list's commonest tags lead in each composite."""
        members = list(members)
        if any(len(member) > 1 for member in members):
            members.sort(key=ranks)
            if not ordered:
                counts = Counter(tag for member in members for tag in member)
                members = [tuple(sorted(member, key=counts.__getitem__, reverse=True)) for member in members]
        for member in members:
            self.add(member)

    def sole_member(self) -> Member | None:
        """The tags of a list that has one member."""
        tries = [trie for trie in (self.plain, self.special) if trie.ends or trie.branches]
        return tuple(tries[0].tags()) if len(tries) == 1 and tries[0].is_chain() else None
