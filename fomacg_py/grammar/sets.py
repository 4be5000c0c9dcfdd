"""Build a grammar's sets as CG-3 does: folded, split at fail-fast tags, and shared by their hash."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.hashing import SEED, mix
from fomacg_py.grammar.limits import MAX_SET_DEPTH
from fomacg_py.grammar.model import Operator, TagFlag, TagSet, Unify
from fomacg_py.grammar.tags import TagTable, parse_tag
from fomacg_py.grammar.tries import Member, TagList, Trie, rank, ranks

OPERATOR_CODES = {Operator.OR: 3, Operator.PLUS: 4, Operator.MINUS: 5, Operator.FAILFAST: 8}
_LIST_SALT, _EXPRESSION_SALT = 3499, 2683
_UNIFY_SALTS = {Unify.TAGS: 5153, Unify.SETS: 5171}
_POSITIVE = "_G_POSITIVE"
_UNWRITABLE = TagFlag.FAILFAST | TagFlag.LINE
_NO_TAGS = TagList()


@dataclass(slots=True)
class _Facts:
    hash: int
    label: str  # the name that CG-3 knows the set by: its first, or none if that was written in place
    tags: TagList
    sole_member: Member | None = None
    depth: int = 1
    unifies: bool = False
    writable: bool | None = None


class SetTable:
    def __init__(self, tags: TagTable, place: Callable[[], tuple[str, int]], warn: Callable[[str], None]):
        self._tags = tags
        self._place = place
        self._warn = warn
        self._by_hash: dict[tuple[object, ...], TagSet] = {}
        self._facts: dict[TagSet, _Facts] = {}
        self._without_numbers: dict[TagSet, TagSet] = {}

    def __iter__(self) -> Iterator[TagSet]:
        return iter(self._facts)

    def label(self, tag_set: TagSet) -> str:
        return self._facts[tag_set].label

    def forget_label(self, tag_set: TagSet) -> None:
        self._facts[tag_set].label = ""

    def _share(self, new: TagSet, facts: _Facts, *shape: object) -> TagSet:
        key = (facts.hash, *shape)
        known = self._by_hash.setdefault(key, new)
        if known is new:
            if facts.depth > MAX_SET_DEPTH:
                del self._by_hash[key]
                raise GrammarError(f"sets are nested more than {MAX_SET_DEPTH} deep")
            new.file, new.line = self._place()
            self._facts[new] = facts
        elif (known.members, known.operands) != (new.members, new.operands) and _gist(known) != _gist(new):
            self._warn(
                f"this set has the same hash as {known.name or 'a different set'} on line {known.line}, "
                "so CG-3 uses that one in its place, and so does fomacg"
            )
        return known

    def from_list(self, tags: TagList, label: str = "") -> TagSet:
        sizes = [len(trie.ends.union(trie.branches)) for trie in (tags.plain, tags.special)]
        if 0 < len(tags.failfast) < sum(sizes):
            return self._split(tags, label)
        members: list[Member] = []
        hashes = [trie.walk((), members) for trie in (tags.plain, tags.special) if trie.ends or trie.branches]
        facts = _Facts(mix(SEED, _LIST_SALT, *hashes), label, tags, tags.sole_member())
        return self._share(TagSet(members=tuple(members), matches_all=tags.matches_all), facts, *sizes)

    def from_member(self, member: Member, label: str = "") -> TagSet:
        tags = TagList()
        tags.add(member)
        return self.from_list(tags, label)

    def _split(self, tags: TagList, label: str) -> TagSet:
        positive, negative = TagList(), TagList()
        positive.plain, positive.special = tags.plain, tags.special
        for tag in sorted(tags.failfast, key=rank):
            if tag in positive.special.ends:
                positive.special.ends.remove(tag)
                positive.special.branches.pop(tag, None)
            negative.add((self._tags.with_failfast(tag, False),))
        operands = self.from_list(positive, _POSITIVE), self.from_list(negative)
        new = TagSet(operands=operands, operators=(Operator.MINUS,), matches_all=tags.matches_all)
        return self._join(new, SEED, label)

    def combine(self, operands: Sequence[TagSet], operators: Sequence[Operator], label: str = "") -> TagSet:
        """The set `a op b op c`. An OR of lists that have one member each becomes a list."""
        if operators.count(Operator.OR) == len(operators):
            members = [member for operand in operands if (member := self._facts[operand].sole_member)]
            if len(members) == len(operands):
                tags = TagList()
                for member in members:
                    tags.add(member)
                return self.from_list(tags, label)
        return self._join(TagSet(operands=tuple(operands), operators=tuple(operators)), SEED, label)

    def unified(self, operand: TagSet, unify: Unify, number: int = 0, label: str = "") -> TagSet:
        """`$$operand` or `&&operand`. Each `number` is bound separately."""
        state = mix(SEED, _UNIFY_SALTS[unify])
        new = TagSet(label, operands=(operand,), unify=unify)
        return self._join(new, mix(state, number) if number else state, label)

    def _join(self, new: TagSet, state: int, label: str) -> TagSet:
        parts = [self._facts[operand] for operand in new.operands]
        codes = [OPERATOR_CODES[operator] for operator in new.operators]
        facts = _Facts(mix(state, _EXPRESSION_SALT, *[part.hash for part in parts], *codes), label, _NO_TAGS)
        facts.depth = 1 + max(part.depth for part in parts)
        facts.unifies = new.unify is not Unify.NONE or any(part.unifies for part in parts)
        return self._share(new, facts, len(parts), new.unify.value, facts.unifies)

    def resolve(self, left: TagSet, sign: str, right: TagSet) -> TagSet:
        """Difference, intersection or symmetric difference of the members, whatever operators join them."""
        ours, theirs = self._all_members(left), self._all_members(right)
        tags = TagList()
        tags.add_all(ours - theirs if sign == "\\" else ours & theirs if sign == "∩" else ours ^ theirs)
        return self.from_list(tags)

    def _all_members(self, root: TagSet) -> set[Member]:
        members: set[Member] = set()
        pending, seen = [root], {root}
        while pending:
            tag_set = pending.pop()
            tags = self._facts[tag_set].tags
            members |= self._read_out(tags.plain, True) | self._read_out(tags.special, True)
            pending += set(tag_set.operands) - seen
            seen.update(tag_set.operands)
        return members

    def _read_out(self, trie: Trie, carry: bool = False) -> set[Member]:
        found = trie.read_out(carry=carry)
        if trie.branches:
            true: list[Member] = []
            trie.walk((), true)
            if not found <= {tuple(sorted(member, key=rank)) for member in true}:
                self._warn("CG-3 mixes up the tags of this list's composites here, and so does fomacg")
        return found

    def extend(self, old: TagSet, tags: TagList, label: str) -> TagSet:
        """The set that `LIST old += tags` defines."""
        split = bool(old.operands) and self.label(old.operands[0]) == _POSITIVE
        if old.operands and not split:
            return self.combine((old, self.from_list(tags)), (Operator.OR,), label)
        kept = self._facts[old.operands[0] if split else old].tags
        for source, trie in ((kept.plain, tags.plain), (kept.special, tags.special)):
            for member in sorted(self._read_out(source), key=ranks):
                trie.insert(member)
        if split:
            negative = self._facts[old.operands[1]].tags
            for tag in negative.plain.tags() + negative.special.tags():
                tags.add((self._tags.with_failfast(tag, True),))
        else:
            tags.failfast |= kept.failfast
        return self.from_list(tags, label)

    def without_numbers(self, tag_set: TagSet) -> TagSet:
        """The set with its numeric tags left out, for the careful branch of the position f."""
        if tag_set not in self._without_numbers:
            result = tag_set
            operands = tuple(map(self.without_numbers, tag_set.operands))
            if not operands:
                result = self._list_without_numbers(tag_set)
            elif operands != tag_set.operands and tag_set.unify is not Unify.NONE:
                result = self.unified(operands[0], tag_set.unify)
            elif operands != tag_set.operands and tag_set.matches_all:
                result = self._join(replace(tag_set, name="", operands=operands), SEED, "")
            elif operands != tag_set.operands:
                result = self.combine(operands, tag_set.operators)
            self._without_numbers[tag_set] = result
        return self._without_numbers[tag_set]

    def _list_without_numbers(self, tag_set: TagSet) -> TagSet:
        if not any(tag.comparison for member in tag_set.members for tag in member):
            return tag_set
        old, tags = self._facts[tag_set].tags, TagList()
        members = self._read_out(old.plain) | self._read_out(old.special)
        kept = {tuple(tag for tag in member if not tag.comparison) for member in members} - {()}
        for member in sorted(kept, key=ranks) or [(self._tags.add(parse_tag("*")),)]:
            if len(member) == 1 and TagFlag.FAILFAST in member[0].flags:
                tags.failfast.add(member[0])
            else:
                tags.trie_for(member).insert(member)
        tags.matches_all = old.matches_all
        return self.from_list(tags)

    def is_writable(self, tag_set: TagSet) -> bool:
        """Whether the set can stand for the tags that a rule adds or removes."""
        facts = self._facts[tag_set]
        if facts.writable is None:
            facts.writable = facts.unifies or (
                all(operator is Operator.OR for operator in tag_set.operators)
                and all(map(self.is_writable, tag_set.operands))
                and not any(tag.flags & _UNWRITABLE for tag in facts.tags.special.tags())
            )
        return facts.writable


def _gist(tag_set: TagSet) -> object:
    """What a set matches, whatever its order."""
    return {frozenset(member) for member in tag_set.members}, tag_set.operands
