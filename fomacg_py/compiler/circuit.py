"""Sets as a Boolean circuit, which the runner evaluates once for each new class of readings.

An atom is true when the reading has a certain tag. Any other node is an OR of its inputs, or an AND
of needs and vetoes. Inputs come before the nodes that use them. A node that something reads gets a bit.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from fomacg_py.compiler.tables import Tables
from fomacg_py.compiler.traits import DYNAMIC, Traits, tag_flags
from fomacg_py.grammar.model import Operator, Tag, TagSet, Unify

ANY, BASEFORM, TEXTUAL, SUBREADING, MAPPED, NEVER = range(6)
_NEVER_MATCHES = tag_flags("FAILFAST ANY")  # inside a composite tag; (*) is a flag of the set
_WILDCARD, _WORDFORM, _BASEFORM = map(tag_flags, ("WILDCARD", "WORDFORM", "BASEFORM"))


class Plane(IntEnum):
    """Whose membership a bit tells. A node that is read in one plane has a bit in the later ones too."""

    FIRST = 0  # the cohort's first reading
    ALL = 1
    SEEN = 2  # any reading
    READING = 3  # one reading: not part of a cohort's symbol
    SINGLE = 4  # not a set: the cohort has one reading


Probe = tuple[Plane, int]
_SINGLE = Plane.SINGLE  # looking up an enum's member is slow


@dataclass(frozen=True)
class Bits:
    """Where each node's bit is. A cohort's symbol is the planes SEEN, ALL and FIRST, then one more word."""

    of_node: dict[int, int]
    class_words: int
    seen_words: int
    all_words: int
    first_words: int

    @property
    def state_words(self) -> int:
        return self.seen_words + self.all_words + self.first_words + 1

    def address(self, probe: Probe) -> int:
        plane, node = probe
        if plane is _SINGLE:
            return 64 * (self.state_words - 1)
        before = (self.seen_words + self.all_words, self.seen_words, 0, 0)[plane]
        return 64 * before + self.of_node[node]


class Circuit:
    def __init__(self, traits: Traits) -> None:
        self.atoms: dict[Tag, int] = {}
        self._traits = traits
        # (triggers, needs, vetoes): a node is looked at when one of its triggers turns true.
        self._nodes: list[tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]] = [((), (), ())] * 6
        self._known: dict[tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]], int] = {}
        self._bounds: dict[TagSet, int] = {}
        self._read: dict[int, Plane] = {}
        self._lexical: set[int] = set()

    def probe(self, plane: Plane, node: int) -> Probe:
        if plane < self._read.get(node, _SINGLE):
            self._read[node] = plane
        return plane, node

    def is_lexical(self, node: int) -> bool:
        """Whether the node needs a certain word, and so is seldom true."""
        return node in self._lexical

    def exact(self, tag_set: TagSet) -> int | None:
        return None if self._traits.of_set(tag_set) & DYNAMIC else self.upper(tag_set)

    def upper(self, tag_set: TagSet) -> int:
        """A node that is true of every reading that the set can match."""
        node = self._bounds.get(tag_set)
        if node is None:
            if tag_set.matches_all:
                node = ANY
            elif tag_set.unify is Unify.SETS:
                node = self.either(map(self.upper, tag_set.operands[0].operands))
            elif tag_set.operands:
                node = self._combine(tag_set)
            else:
                node = self.either(map(self.member, tag_set.members))
            self._bounds[tag_set] = node
        return node

    def member(self, tags: Sequence[Tag]) -> int:
        return self.tag(tags[0]) if len(tags) == 1 else self.both(map(self.tag, tags))

    def tag(self, tag: Tag) -> int:
        node = self.atoms.get(tag)
        if node is not None:
            return node
        flags = int(tag.flags)
        if flags & _NEVER_MATCHES:
            return NEVER
        if self._traits.of_tag(tag) & DYNAMIC:
            return ANY
        if flags & _WILDCARD:
            return BASEFORM if flags & _BASEFORM else ANY if flags & _WORDFORM else TEXTUAL
        node = self.atoms[tag] = len(self._nodes)
        self._nodes.append(((), (), ()))
        if flags & (_WORDFORM | _BASEFORM):
            self._lexical.add(node)
        return node

    def either(self, inputs: Iterable[int]) -> int:
        nodes = set(inputs) - {NEVER}
        if ANY in nodes:
            return ANY
        if len(nodes) < 2:
            return nodes.pop() if nodes else NEVER
        return self._node(tuple(sorted(nodes)), (), (), nodes <= self._lexical)

    def both(self, needs: Iterable[int], vetoes: Iterable[int] = ()) -> int:
        wanted, banned = set(needs) - {ANY} or {ANY}, set(vetoes) - {NEVER}
        if NEVER in wanted or ANY in banned or wanted & banned:
            return NEVER
        if len(wanted) == 1 and not banned:
            return wanted.pop()
        rare = wanted & self._lexical
        return self._node((max(rare or wanted),), tuple(sorted(wanted)), tuple(sorted(banned)), bool(rare))

    def _node(
        self, triggers: tuple[int, ...], needs: tuple[int, ...], vetoes: tuple[int, ...], lexical: bool
    ) -> int:
        key = (triggers, needs, vetoes)
        node = self._known.get(key)
        if node is None:
            node = self._known[key] = len(self._nodes)
            self._nodes.append(key)
            if lexical:
                self._lexical.add(node)
        return node

    def _combine(self, tag_set: TagSet) -> int:
        """OR binds loosest. What ^ excludes is excluded from the later alternatives too."""
        alternatives: list[int] = []
        fatal: list[int] = []
        vetoes: list[int] = []
        needs = [self.upper(tag_set.operands[0])]
        for operator, operand in zip(tag_set.operators, tag_set.operands[1:], strict=True):
            if operator is Operator.OR:
                alternatives.append(self.both(needs, vetoes + fatal))
                needs, vetoes = [self.upper(operand)], []
            elif operator is Operator.PLUS:
                needs.append(self.upper(operand))
            elif (node := self.exact(operand)) is not None:
                (vetoes if operator is Operator.MINUS else fatal).append(node)
        return self.either([*alternatives, self.both(needs, vetoes + fatal)])

    def write(self, tables: Tables) -> tuple[Bits, dict[int, int]]:
        """Write the nodes that matter. Also gives each one's row, which equivalent atoms share."""
        nodes = self._nodes
        live = set(self._read) | set(range(NEVER + 1))
        pinned = set(live)
        parents: dict[int, list[int]] = {}
        for node in range(len(nodes) - 1, NEVER, -1):
            if node in live:
                triggers, needs, vetoes = nodes[node]
                live.update(triggers, needs, vetoes)
                pinned.update(needs, vetoes)
                for trigger in triggers:
                    parents.setdefault(trigger, []).append(node)
        row_of: dict[int, int] = {}
        kept: list[int] = []
        twins: dict[tuple[int, ...], int] = {}
        for node in sorted(live):
            row = len(kept)
            if node not in pinned and not nodes[node][0]:
                # Words that are in the same lists give their readings one class.
                row = twins.setdefault(tuple(parents[node]), row)
            if row == len(kept):
                kept.append(node)
            row_of[node] = row
        order = sorted(self._read, key=lambda node: (self._read[node], node in self._lexical, node))
        bit_of = {node: bit for bit, node in enumerate(order)}
        for node in kept:
            _, needs, vetoes = nodes[node]
            spans = (needs, vetoes, parents.get(node, ()))
            runs = [tables.run("links", [row_of[other] for other in span]) for span in spans]
            tables.add("nodes", bit_of.get(node, -1), *runs[0], *runs[1], *runs[2])

        def words(plane: Plane) -> int:
            return (sum(read <= plane for read in self._read.values()) + 63) // 64

        planes = (Plane.READING, Plane.SEEN, Plane.ALL, Plane.FIRST)
        return Bits(bit_of, *map(words, planes)), row_of
