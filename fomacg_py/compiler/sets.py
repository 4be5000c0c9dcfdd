"""The tags of an image, and the sets that guards and actions read as lists of tags."""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import Bits, Circuit, Plane
from fomacg_py.compiler.tables import Span, Tables, signed
from fomacg_py.grammar.model import Operator, Tag, TagSet, Unify
from fomacg_py.image import layout
from fomacg_py.patterns import compile_patterns

_REGEX, _ICASE, _WILDCARD = map(t.tag_flags, ("REGEX", "ICASE", "WILDCARD"))
_OPERATORS = {operator: code for code, operator in enumerate(Operator)}
_SET_TRAITS = {
    t.CAPTURES: layout.SET_CAPTURES,
    t.UNIFIES: layout.SET_UNIFIES,
    t.SPECIAL: layout.SET_SPECIAL,
    t.MAPPING: layout.SET_MAPPING,
}
_UNIFY = {Unify.NONE: 0, Unify.TAGS: layout.SET_UNIFY_TAGS, Unify.SETS: layout.SET_UNIFY_SETS}


class Sets:
    def __init__(self, tables: Tables, traits: t.Traits, circuit: Circuit) -> None:
        self._tables, self._traits, self._circuit = tables, traits, circuit
        self._tags: dict[Tag, int] = {}
        self._plain: dict[str, int] = {}
        self._sets: dict[TagSet, int] = {}
        self._matched: set[TagSet] = set()
        self._spelled: set[TagSet] = set()
        self._bound: set[TagSet] = set()
        self._searched: set[Tag] = set()
        self._member_nodes: dict[tuple[Tag, ...], int] = {}
        self.mentioning_rules: dict[int, list[int]] = {}
        self.mentioning_sets: dict[int, list[int]] = {}

    def tag(self, tag: Tag) -> int:
        row = self._tags.get(tag)
        if row is None:
            plain = not int(tag.flags) & t.NOT_PLAIN
            if plain and tag.text in self._plain:
                return self._plain[tag.text]
            for part in (tag.key, tag.value):
                if part is not None:
                    self.searched_tag(part)
            row = self._tags[tag] = len(self._tags)
            if plain:
                self._plain[tag.text] = row
            if tag.named_set is not None:
                self.matched(tag.named_set, captures=True, unifying=True)
            for _, tag_set in tag.slots:
                self.listed(tag_set)
        return row

    def searched_tag(self, tag: Tag) -> int:
        """A tag that is matched on its own, and not only as an atom."""
        self._searched.add(tag)
        return self.tag(tag)

    def tag_list(self, tags: Iterable[Tag]) -> Span:
        return self._tables.run("tag_lists", [self.searched_tag(tag) for tag in tags])

    def listed(self, tag_set: TagSet | None) -> int:
        """A set whose tags a rule adds, removes or names."""
        if tag_set is None:
            return -1
        if tag_set not in self._spelled:
            self._spell(tag_set)
        for operand in tag_set.operands:
            self.listed(operand)
        return self._row(tag_set)

    def matched(self, tag_set: TagSet | None, *, captures: bool = False, unifying: bool = False) -> int:
        """A set that is matched against single readings. Most need nothing but their bit."""
        if tag_set is None:
            return -1
        self._matched.add(tag_set)
        self._circuit.probe(Plane.READING, self._circuit.upper(tag_set))
        traits = self._traits.of_set(tag_set)
        if (unifying or traits & t.DYNAMIC or (captures and traits & t.CAPTURES)) and (
            tag_set not in self._bound
        ):
            if unifying:
                self._bound.add(tag_set)
            self._spell(tag_set)
            for member in tag_set.members:
                if not any(self._needs_visit(tag) for tag in member):
                    node = self._member_nodes[member] = self._circuit.member(member)
                    self._circuit.probe(Plane.READING, node)
            for operand in tag_set.operands:
                self.matched(operand, captures=captures, unifying=unifying or tag_set.unify is Unify.TAGS)
                if tag_set.unify is Unify.SETS:
                    self._spell(operand)
                    for choice in operand.operands:
                        self.matched(choice, captures=captures, unifying=unifying)
        return self._row(tag_set)

    def _needs_visit(self, tag: Tag) -> bool:
        return bool(self._traits.of_tag(tag) & (t.DYNAMIC | t.CAPTURES) or int(tag.flags) & _WILDCARD)

    def _row(self, tag_set: TagSet) -> int:
        return self._sets.setdefault(tag_set, len(self._sets))

    def _spell(self, tag_set: TagSet) -> None:
        if tag_set not in self._spelled:
            self._spelled.add(tag_set)
            for operand in tag_set.operands:
                self._row(operand)
            for member in tag_set.members:
                for tag in member:
                    self.searched_tag(tag)

    def write(self, bits: Bits, node_rows: dict[int, int]) -> dict[str, bytes]:
        """Write the sets and tags, and return the two programs of regular expressions."""
        for tag_set in self._sets:
            self._write_set(tag_set, bits)
        atoms = {self.tag(tag): node_rows[n] for tag, n in self._circuit.atoms.items() if n in node_rows}
        patterns: list[tuple[str, bool]] = []
        searches: list[tuple[str, bool]] = []
        tables = self._tables
        for tag, row in self._tags.items():
            flags, search = int(tag.flags), -1
            if flags & _REGEX:
                if row in atoms:
                    patterns.append((tag.pattern, bool(flags & _ICASE)))
                    tables.add("pattern_atoms", atoms[row], tag.text[:1] + tag.text[-1:] not in ('""', "<>"))
                if tag in self._searched:
                    search = len(searches)
                    searches.append((tag.pattern, bool(flags & _ICASE)))
            slots = [(*tables.string(name), self._sets[tag_set]) for name, tag_set in tag.slots]
            tables.add(
                "tags",
                *tables.string(tag.text),
                flags,
                signed(tag.rank),
                atoms.get(row, -1),
                search,
                -1 if tag.key is None else self.tag(tag.key),
                -1 if tag.value is None else self.tag(tag.value),
                tag.context,
                -1 if tag.named_set is None else self._sets[tag.named_set],
                *tables.extend("string_slots", slots),
                *tables.run("mentions", self.mentioning_rules.get(row, ())),
                *tables.run("numbers", self.mentioning_sets.get(row, ())),
            )
        return {"patterns": compile_patterns(patterns), "searches": compile_patterns(searches)}

    def _write_set(self, tag_set: TagSet, bits: Bits) -> None:
        found = self._traits.of_set(tag_set)
        traits = sum(stored for trait, stored in _SET_TRAITS.items() if found & trait)
        traits |= _UNIFY[tag_set.unify] | (layout.SET_ALL if tag_set.matches_all else 0)
        upper = bits.of_node[self._circuit.upper(tag_set)] if tag_set in self._matched else -1
        members, operands = [], []
        if tag_set in self._spelled:
            previous: tuple[Tag, ...] = ()
            for member in tag_set.members:
                shared = 0
                while shared < min(len(previous), len(member)) and previous[shared] is member[shared]:
                    shared += 1
                bit = bits.of_node[self._member_nodes[member]] if member in self._member_nodes else -1
                members.append((*self.tag_list(member), bit, shared))
                previous = member
            codes = [_OPERATORS[operator] for operator in (Operator.OR, *tag_set.operators)]
            operands = [(self._sets[o], code) for o, code in zip(tag_set.operands, codes, strict=False)]
        spans = (*self._tables.extend("members", members), *self._tables.extend("operands", operands))
        self._tables.add("sets", traits, -1 if found & t.DYNAMIC else upper, upper, *spans)
