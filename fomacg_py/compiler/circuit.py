# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Sets as a Boolean circuit, which the runner evaluates once for each new class of readings.

An atom is true when the reading has a certain tag. Any other node is a union, which is the OR of its inputs,
or a gate, which is the AND of one or two needs and of the negations of its vetoes. Inputs come before the
nodes that use them. A node that something reads gets a bit. wiring.py writes the circuit into the image.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fomacg_py.compiler.traits import DYNAMIC, NOT_PLAIN, Traits, tag_flags
from fomacg_py.grammar.model import Operator, Tag, TagSet, Unify

ANY, BASEFORM, TEXTUAL, SUBREADING, MAPPED, NEVER = range(6)

# A plane is whose membership a bit tells. A node that is read in one plane has a bit in the later ones too.
FIRST = 0  # the cohort's first reading
EVERY = 1  # all its readings
SEEN = 2  # any of them
READING = 3  # one reading: not part of a cohort's profile
UNREAD = 4

Node = tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]  # inputs, needs and vetoes
ATOM: Node = ((), (), ())

_NEVER_MATCHES = tag_flags("FAILFAST ANY")  # inside a composite tag; (*) is a flag of the set
_WILDCARD = tag_flags("WILDCARD")
_WORDFORM = tag_flags("WORDFORM")
_BASEFORM = tag_flags("BASEFORM")
_RARE = tag_flags("WORDFORM BASEFORM LINE")
# Looking up an enum's member is slow.
_OR, _PLUS, _MINUS = Operator.OR, Operator.PLUS, Operator.MINUS
_UNIFY_SETS = Unify.SETS


def probe_of(plane: int, node: int) -> int:
    """A probe is one bit of a profile, before the bits are placed: a node and a plane in one number."""
    return 4 * node + plane


class Circuit:
    def __init__(self, traits: Traits) -> None:
        self.atoms: dict[Tag, int] = {}
        self.lexical: set[int] = set()  # the nodes that need a certain word, and so are seldom true
        self.planes: dict[int, int] = {}  # of each node that is read, the first plane that it is read in
        self._traits = traits
        self._nodes: list[Node] = [ATOM] * (NEVER + 1)  # a gate's inputs are its needs
        self._known: dict[Node, int] = {}
        self._bounds: dict[TagSet, int] = {}

    def nodes(self) -> list[Node]:
        return self._nodes

    def probe(self, plane: int, node: int) -> int:
        """Say that the node is read in that plane."""
        if plane < self.planes.get(node, UNREAD):
            self.planes[node] = plane
        return probe_of(plane, node)

    def exact(self, tag_set: TagSet) -> int | None:
        return None if self._traits.of_set(tag_set) & DYNAMIC else self.upper(tag_set)

    def upper(self, tag_set: TagSet) -> int:
        """A node that is true of every reading that the set can match."""
        node = self._bounds.get(tag_set)
        if node is not None:
            return node
        if tag_set.matches_all:
            node = ANY
        elif not tag_set.operands:
            node = self.either([self.member(tags) for tags in tag_set.members])
        elif tag_set.unify is _UNIFY_SETS:
            node = self.either([self.upper(choice) for choice in tag_set.operands[0].operands])
        else:
            node = self._combine(tag_set)
        self._bounds[tag_set] = node
        return node

    def member(self, tags: Sequence[Tag]) -> int:
        if len(tags) == 1:
            return self.tag(tags[0])
        return self.both([self.tag(tag) for tag in tags])

    def tag(self, tag: Tag) -> int:
        node = self.atoms.get(tag)
        if node is not None:
            return node
        flags = int(tag.flags)
        if flags & NOT_PLAIN:
            if flags & _NEVER_MATCHES:
                return NEVER
            if self._traits.of_tag(tag) & DYNAMIC:
                return ANY
            if flags & _WILDCARD:
                return BASEFORM if flags & _BASEFORM else ANY if flags & _WORDFORM else TEXTUAL
        node = self.atoms[tag] = len(self._nodes)
        self._nodes.append(ATOM)
        if flags & _RARE:
            self.lexical.add(node)
        return node

    def either(self, inputs: Iterable[int]) -> int:
        nodes = set(inputs)
        nodes.discard(NEVER)
        if ANY in nodes:
            return ANY
        if len(nodes) < 2:
            return nodes.pop() if nodes else NEVER
        return self._node((tuple(sorted(nodes)), (), ()), nodes <= self.lexical)

    def both(self, needs: Iterable[int], vetoes: Iterable[int] = ()) -> int:
        wanted = set(needs)
        banned = set(vetoes)
        wanted.discard(ANY)
        banned.discard(NEVER)
        if not wanted:
            wanted.add(ANY)
        if NEVER in wanted or ANY in banned or not wanted.isdisjoint(banned):
            return NEVER
        if len(wanted) == 1 and not banned:
            return wanted.pop()
        if len(wanted) > 2:
            wanted = self._two_needs(wanted)
        inputs = tuple(sorted(wanted))
        return self._node((inputs, inputs, tuple(sorted(banned))), not wanted.isdisjoint(self.lexical))

    def _two_needs(self, needs: set[int]) -> set[int]:
        """A gate has no more, so the others are chained. The rarest come first, to end the chain soon."""
        by_rarity = sorted(sorted(needs), key=self.lexical.__contains__)
        chained = by_rarity.pop()
        while len(by_rarity) > 1:
            chained = self.both([chained, by_rarity.pop()])
        return {chained, by_rarity[0]}

    def _node(self, key: Node, lexical: bool) -> int:
        node = self._known.setdefault(key, len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append(key)
            if lexical:
                self.lexical.add(node)
        return node

    def _combine(self, tag_set: TagSet) -> int:
        """OR binds loosest. What ^ excludes is excluded from the later alternatives too."""
        alternatives: list[int] = []
        fatal: list[int] = []
        vetoes: list[int] = []
        needs = [self.upper(tag_set.operands[0])]
        for index, operator in enumerate(tag_set.operators, 1):
            operand = tag_set.operands[index]
            if operator is _OR:
                alternatives.append(self._term(needs, vetoes + fatal))
                needs = [self.upper(operand)]
                vetoes = []
            elif operator is _PLUS:
                needs.append(self.upper(operand))
            elif (node := self.exact(operand)) is not None:
                (vetoes if operator is _MINUS else fatal).append(node)
        alternatives.append(self._term(needs, vetoes + fatal))
        return self.either(alternatives)

    def _term(self, needs: list[int], vetoes: list[int]) -> int:
        return needs[0] if len(needs) == 1 and not vetoes else self.both(needs, vetoes)
