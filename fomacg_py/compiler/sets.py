# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""The tags of an image, and the sets that guards match and rules list.

Most tags are only atoms of the circuit, and most sets only a bit. A set is *spelled*, with its members and
operands, only where the runner has to go through them.
"""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import READING, Circuit
from fomacg_py.compiler.tables import NOTHING, Span, Tables
from fomacg_py.compiler.unions import lone_unions
from fomacg_py.compiler.wiring import Wiring
from fomacg_py.grammar.model import Operator, Tag, TagSet, Unify
from fomacg_py.image import layout
from fomacg_py.patterns import compile_patterns

_REGEX = t.tag_flags("REGEX")
_ICASE = t.tag_flags("ICASE")
_LINE = t.tag_flags("LINE")
_WILDCARD = t.tag_flags("WILDCARD")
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
        self._tables = tables
        self._traits = traits
        self._circuit = circuit
        self._tags: dict[Tag, int] = {}
        self._sets: dict[TagSet, int] = {}
        self._matched: dict[TagSet, int] = {}  # each with its node
        self._spelled: set[TagSet] = set()
        self._visited: set[tuple[TagSet, bool, bool]] = set()
        self._member_nodes: dict[tuple[Tag, ...], int] = {}
        self._as_lists: set[TagSet] = set()

    def tag(self, tag: Tag) -> int:
        """The row of a tag that is listed, or matched on its own."""
        row = self._tags.get(tag)
        if row is not None:
            return row
        for part in (tag.key, tag.value):
            if part is not None:
                self.tag(part)
        row = self._tags[tag] = len(self._tags)
        if tag.named_set is not None:
            self.matched(tag.named_set, captures=True, unifying=True)
        for _, tag_set in tag.slots:
            self.listed(tag_set)
        return row

    def tag_list(self, tags: Iterable[Tag]) -> Span:
        return self._tables.extend("tag_lists", [self.tag(tag) for tag in tags])

    def listed(self, tag_set: TagSet | None) -> int:
        """The row of a set whose tags a rule adds, removes or names."""
        if tag_set is None:
            return -1
        self._spell(tag_set)
        for operand in tag_set.operands:
            self.listed(operand)
        return self._row(tag_set)

    def matched(self, tag_set: TagSet | None, captures: bool = False, unifying: bool = False) -> int:
        """The row of a set that is matched against single readings."""
        if tag_set is None:
            return -1
        if tag_set not in self._matched:
            node = self._matched[tag_set] = self._circuit.upper(tag_set)
            self._circuit.probe(READING, node)
        traits = self._traits.of_set(tag_set)
        if unifying or traits & t.DYNAMIC or (captures and traits & t.CAPTURES):
            self._visit(tag_set, captures, unifying)
        return self._row(tag_set)

    def _visit(self, tag_set: TagSet, captures: bool, unifying: bool) -> None:
        """The set's bit is too little, so the runner needs its parts."""
        if (tag_set, captures, unifying) in self._visited:
            return
        self._visited.add((tag_set, captures, unifying))
        self._spell(tag_set)
        for member in tag_set.members:
            if not any([self._needs_visit(tag) for tag in member]):
                node = self._member_nodes[member] = self._circuit.member(member)
                self._circuit.probe(READING, node)
        for operand in tag_set.operands:
            self.matched(operand, captures, unifying or tag_set.unify is Unify.TAGS)
            if tag_set.unify is Unify.SETS:
                self._spell(operand)
                for choice in operand.operands:
                    self.matched(choice, captures, unifying)

    def _needs_visit(self, tag: Tag) -> bool:
        return bool(self._traits.of_tag(tag) & (t.DYNAMIC | t.CAPTURES) or int(tag.flags) & _WILDCARD)

    def _row(self, tag_set: TagSet) -> int:
        return self._sets.setdefault(tag_set, len(self._sets))

    def _spell(self, tag_set: TagSet) -> None:
        if tag_set in self._spelled:
            return
        self._spelled.add(tag_set)
        for operand in tag_set.operands:
            self._row(operand)
        for member in tag_set.members:
            for tag in member:
                self.tag(tag)

    def write(self, wiring: Wiring) -> dict[str, bytes]:
        """Write the sets and tags. Gives the two programs of regular expressions."""
        stored_traits = [sum(s for trait, s in _SET_TRAITS.items() if found & trait) for found in range(256)]
        self._as_lists = self._unions_as_lists()
        for tag_set in self._sets:
            self._write_set(tag_set, stored_traits, wiring)
        row_of = wiring.row_of
        atoms = {tag: row_of[node] for tag, node in self._circuit.atoms.items() if node in row_of}
        programs = self._write_atoms(atoms)
        for tag in self._tags:
            self._write_tag(tag, atoms.get(tag, -1))
        return programs

    def _unions_as_lists(self) -> set[TagSet]:
        named = [tag.named_set for tag in self._tags if tag.named_set is not None]
        return {
            union
            for union in lone_unions(self._spelled, named)
            if all([member in self._member_nodes for part in union.operands for member in part.members])
        }

    def _write_atoms(self, atoms: dict[Tag, int]) -> dict[str, bytes]:
        """Write what the runner needs to find a string's atoms, by the kind of tag."""
        tables = self._tables
        plain = {tag.text: -1 for tag in self._tags if not int(tag.flags) & t.NOT_PLAIN}
        patterns: list[tuple[str, bool]] = []
        line_patterns: list[tuple[str, bool]] = []
        for tag, atom in atoms.items():
            flags = int(tag.flags)
            if not flags & t.NOT_PLAIN:
                plain[tag.text] = atom
            elif not flags & _REGEX:
                self.tag(tag)
            elif flags & _LINE:
                line_patterns.append((tag.pattern, bool(flags & _ICASE)))
                tables.add("line_atoms", [atom])
            else:
                patterns.append((tag.pattern, bool(flags & _ICASE)))
                is_bare = tag.text[:1] + tag.text[-1:] not in ('""', "<>")
                tables.add("pattern_atoms", [atom, is_bare])
        cells = tables.cells["plain_tags"]
        for text, atom in plain.items():
            cells += tables.string(text)
            cells.append(atom)
        return {"patterns": compile_patterns(patterns), "line_patterns": compile_patterns(line_patterns)}

    def _write_tag(self, tag: Tag, atom: int) -> None:
        tables = self._tables
        slots = [cell for name, tag_set in tag.slots for cell in (*tables.string(name), self._sets[tag_set])]
        row = [
            *tables.string(tag.text),
            int(tag.flags),
            atom,
            *tables.string(tag.pattern),
            -1 if tag.key is None else self._tags[tag.key],
            -1 if tag.value is None else self._tags[tag.value],
            tag.context,
            -1 if tag.named_set is None else self._sets[tag.named_set],
            *(tables.extend("string_slots", slots) if slots else NOTHING),
        ]
        tables.add("tags", row)

    def _write_set(self, tag_set: TagSet, stored_traits: list[int], wiring: Wiring) -> None:
        found = self._traits.of_set(tag_set)
        traits = stored_traits[found]
        if found & t.UNIFIES:
            traits |= _UNIFY[tag_set.unify]
        if tag_set.matches_all:
            traits |= layout.SET_ALL
        upper = node_row = -1
        if tag_set in self._matched:
            upper = wiring.bit_of[self._matched[tag_set]]
            node_row = wiring.row_of[self._matched[tag_set]]
        parts = self._write_parts(tag_set, wiring) if tag_set in self._spelled else NOTHING + NOTHING
        self._tables.add("sets", (traits, -1 if found & t.DYNAMIC else upper, upper, node_row) + parts)

    def _write_parts(self, tag_set: TagSet, wiring: Wiring) -> tuple[int, ...]:
        tables = self._tables
        if tag_set in self._as_lists:
            members = [cell for part in tag_set.operands for cell in self._member_cells(part, wiring)]
            return tables.extend("members", members) + NOTHING
        operands: list[int] = []
        for operand, operator in zip(tag_set.operands, (Operator.OR, *tag_set.operators), strict=False):
            operands += (self._sets[operand], _OPERATORS[operator])
        members = self._member_cells(tag_set, wiring)
        return tables.extend("members", members) + tables.extend("operands", operands)

    def _member_cells(self, tag_set: TagSet, wiring: Wiring) -> list[int]:
        cells: list[int] = []
        previous: tuple[Tag, ...] = ()
        for member in tag_set.members:
            shared = 0  # CG-3 keeps members in a trie, and so lists the tags that they start with only once
            while shared < min(len(previous), len(member)) and previous[shared] is member[shared]:
                shared += 1
            bit = wiring.bit_of[self._member_nodes[member]] if member in self._member_nodes else -1
            cells += (*self.tag_list(member), bit, shared)
            previous = member
        return cells
