# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Make a grammar's sets, so that those which CG-3 counts as one are one object.

Two sets are one if they have the same hash and the same shape. That holds for all equal sets, and by accident
for some different ones. The first that was made stands for both.
"""

from __future__ import annotations

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.cg3_order.hashing import (
    EXPRESSION_SALT,
    LIST_SALT,
    OPERATOR_CODES,
    SEED,
    UNIFY_SALTS,
    mix,
)
from fomacg_py.grammar.cg3_order.lists import (
    ListBuilder,
    admit,
    as_one_member,
    copied,
    count_heads,
    hash_group,
    settle,
)
from fomacg_py.grammar.limits import MAX_SET_DEPTH
from fomacg_py.grammar.model import Operator, TagFlag, TagSet, Unify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.grammar.cg3_order.lists import Ranks
    from fomacg_py.grammar.cg3_order.tags import TagTable

_OPERATORS = {operator.value: operator for operator in Operator}
_POSITIVE = "(positive)"  # the label of a list's part that is not fail-fast, which no author can write
_UNWRITABLE = TagFlag.FAILFAST | TagFlag.LINE


class Facts:
    """What is known of a set beside the model."""

    def __init__(self, hashed: int, label: str) -> None:
        self.hash = hashed
        self.label = label  # the name that CG-3 knows the set by: its first, or none if written in place
        self.plain: list[Ranks] = []  # a list's two groups
        self.special: list[Ranks] = []
        self.failfast: frozenset[int] = frozenset()
        self.depth = 1
        self.unifies = False  # it is a $$ or && set, or is made of one
        self.writable: bool | None = None  # worked out on demand

    def sole_member(self) -> Ranks:
        if bool(self.plain) == bool(self.special):
            return ()
        return as_one_member(self.plain or self.special)


class SetTable:
    def __init__(self, tags: TagTable) -> None:
        self.tags = tags
        self.facts: dict[TagSet, Facts] = {}
        # Where new sets are written. The caller keeps this up to date, and takes the warnings away.
        self.file = ""
        self.line = 0
        self.warnings: list[str] = []
        self._by_key: dict[tuple[object, ...], TagSet] = {}
        self._without_numbers: dict[TagSet, TagSet] = {}

    def facts_of(self, tag_set: TagSet) -> Facts:
        return self.facts[tag_set]

    def _share(self, new: TagSet, facts: Facts, key: tuple[object, ...]) -> TagSet:
        known = self._by_key.get(key)
        if known is None:
            if facts.depth > MAX_SET_DEPTH:
                raise GrammarError(f"sets are nested more than {MAX_SET_DEPTH} deep")
            new.file = self.file
            new.line = self.line
            self._by_key[key] = new
            self.facts[new] = facts
            return new
        if (known.members, known.operands) != (new.members, new.operands) and _gist(known) != _gist(new):
            self.warnings.append(
                f"this set has the same hash as {known.name or 'a different set'} on line {known.line}, "
                "so CG-3 uses that one in its place, and so does fomacg"
            )
        return known

    def from_member(self, member: Ranks, label: str) -> TagSet:
        builder = ListBuilder(self.tags)
        builder.add(member)
        return self.from_list(builder, label)

    def from_list(self, builder: ListBuilder, label: str) -> TagSet:
        plain = settle(builder.plain)
        special = settle(builder.special)
        heads = count_heads(plain), count_heads(special)
        if 0 < len(builder.failfast) < heads[0] + heads[1]:
            return self._subtract_failfast(builder, label)
        state = mix(SEED, LIST_SALT)
        for group in (plain, special):
            if group:
                state = mix(state, hash_group(group, 0, len(group), 0))
        facts = Facts(state, label)
        facts.plain = plain
        facts.special = special
        facts.failfast = frozenset(builder.failfast)
        new = TagSet("", self.tags.members(plain + special))
        new.matches_all = builder.matches_all
        return self._share(new, facts, (state, heads))

    def _subtract_failfast(self, builder: ListBuilder, label: str) -> TagSet:
        """`a b ^c` is `(a) OR (b)` minus `(c)`. A ^tag takes the composites that it starts away with it."""
        positive = ListBuilder(self.tags)
        positive.plain.update(builder.plain)
        for member, displaces in builder.special.items():
            if member[0] not in builder.failfast or member[:1] not in builder.special:
                positive.special[member] = displaces
        negative = ListBuilder(self.tags)
        for rank in sorted(builder.failfast):
            negative.add((self.tags.with_failfast(rank, False),))
        operands = self.from_list(positive, _POSITIVE), self.from_list(negative, "")
        return self._join(TagSet(operands=operands, matches_all=builder.matches_all), ["-"], SEED, label)

    def combine(self, operands: list[TagSet], signs: list[str], label: str) -> TagSet:
        """The set `a sign b sign c`. An OR of lists with one member each is the list of those members."""
        if signs.count("OR") == len(signs):
            members = [self.facts_of(operand).sole_member() for operand in operands]
            if all(members):
                builder = ListBuilder(self.tags)
                for member in members:
                    builder.add(member)
                return self.from_list(builder, label)
        return self._join(TagSet("", (), tuple(operands)), signs, SEED, label)

    def unified(self, operand: TagSet, sign: str, number: int, label: str) -> TagSet:
        """`$$operand` or `&&operand`. Each `number` but 0 makes a set of its own."""
        state = mix(SEED, UNIFY_SALTS[sign])
        if number:
            state = mix(state, number)
        return self._join(TagSet(label, operands=(operand,), unify=Unify(sign)), [], state, label)

    def _join(self, new: TagSet, signs: list[str], state: int, label: str) -> TagSet:
        """Finish a set that has operands. Its hash takes in theirs, and then its operators."""
        new.operators = tuple([_OPERATORS[sign] for sign in signs])
        facts = Facts(mix(state, EXPRESSION_SALT), label)
        facts.unifies = not signs
        for operand in new.operands:
            part = self.facts_of(operand)
            facts.hash = mix(facts.hash, part.hash)
            facts.depth = max(facts.depth, part.depth + 1)
            facts.unifies |= part.unifies
        for sign in signs:
            facts.hash = mix(facts.hash, OPERATOR_CODES[sign])
        return self._share(new, facts, (facts.hash, len(new.operands), facts.unifies))

    def _copied(self, group: list[Ranks], across_heads: bool) -> set[Ranks]:
        copies = copied(group, across_heads)
        if not copies <= {tuple(sorted(member)) for member in group}:
            self.warnings.append("CG-3 mixes up the tags of this list's composites here, and so does fomacg")
        return copies

    def resolve(self, left: TagSet, sign: str, right: TagSet) -> TagSet:
        """`\\`, `∩` and `∆` make a LIST. They compare the members of all the lists that each side is made of,
        whatever operators join those lists."""
        ours, theirs = self._all_members(left), self._all_members(right)
        builder = ListBuilder(self.tags)
        builder.add_list(
            ours - theirs if sign == "\\" else ours & theirs if sign == "∩" else ours ^ theirs, False
        )
        return self.from_list(builder, "")

    def _all_members(self, root: TagSet) -> set[Ranks]:
        members: set[Ranks] = set()
        pending, seen = [root], {root}
        while pending:
            tag_set = pending.pop()
            facts = self.facts_of(tag_set)
            members |= self._copied(facts.plain, True) | self._copied(facts.special, True)
            pending += set(tag_set.operands) - seen
            seen.update(tag_set.operands)
        return members

    def extend(self, old: TagSet, builder: ListBuilder, label: str) -> TagSet:
        """What `LIST old += ...` defines: the new members, and then copies of the old, each in its old group.

        A list that was made a subtraction gets its ^tags back first. Any other SET becomes `old OR new`.
        """
        lists = [self.facts_of(part) for part in old.operands or (old,)]
        kept = lists[0]
        if old.operands and kept.label != _POSITIVE:
            return self.combine([old, self.from_list(builder, "")], ["OR"], label)
        for group, members in ((builder.plain, kept.plain), (builder.special, kept.special)):
            for member in sorted(self._copied(members, False)):
                admit(group, member)
        if not old.operands:
            builder.failfast |= kept.failfast
        for negative in lists[1:2]:
            for member in negative.plain + negative.special:
                for rank in member:
                    builder.add((self.tags.with_failfast(rank, True),))
        return self.from_list(builder, label)

    def without_numbers(self, tag_set: TagSet) -> TagSet:
        """The set with its numeric tags left out, for the careful branch of the position f."""
        if tag_set not in self._without_numbers:
            operands = [self.without_numbers(operand) for operand in tag_set.operands]
            signs = [operator.value for operator in tag_set.operators]
            if not operands:
                result = self._list_without_numbers(tag_set)
            elif tuple(operands) == tag_set.operands:
                result = tag_set
            elif tag_set.unify is not Unify.NONE:
                result = self.unified(operands[0], tag_set.unify.value, 0, "")
            elif tag_set.matches_all:
                result = self._join(TagSet(operands=tuple(operands), matches_all=True), signs, SEED, "")
            else:
                result = self.combine(operands, signs, "")
            self._without_numbers[tag_set] = result
        return self._without_numbers[tag_set]

    def _list_without_numbers(self, tag_set: TagSet) -> TagSet:
        """Copies of the members lose their numeric tags. If nothing is left, the list is `(*)`."""
        numeric = {tag.rank for member in tag_set.members for tag in member if tag.comparison}
        if not numeric:
            return tag_set
        facts = self.facts_of(tag_set)
        copies = self._copied(facts.plain, False) | self._copied(facts.special, False)
        members = {tuple([rank for rank in copy if rank not in numeric]) for copy in copies} - {()}
        builder = ListBuilder(self.tags)
        builder.matches_all = tag_set.matches_all
        for member in sorted(members) or [(self.tags.add_star().rank,)]:
            if len(member) == 1 and member[0] in self.tags.failfast:
                builder.failfast.add(member[0])
            else:
                admit(builder.group_for(member), member)
        return self.from_list(builder, "")

    def is_writable(self, tag_set: TagSet) -> bool:
        """A rule can add or remove a set that unifies, or an OR of lists with no ^ or /.../l tag."""
        facts = self.facts_of(tag_set)
        if facts.writable is None:
            special = [self.tags.by_rank[rank] for member in facts.special for rank in member]
            facts.writable = facts.unifies or (
                set(tag_set.operators) <= {Operator.OR}
                and all([self.is_writable(operand) for operand in tag_set.operands])
                and not any([tag.flags & _UNWRITABLE for tag in special])
            )
        return facts.writable


def _gist(tag_set: TagSet) -> object:
    """What a set matches, whatever its order."""
    return {frozenset(member) for member in tag_set.members}, tag_set.operands
