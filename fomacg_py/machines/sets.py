"""The compiler's circuit of sets, opened up so that Python can evaluate it and reason about it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from fomacg_py.compiler import circuit
from fomacg_py.compiler.traits import Traits
from fomacg_py.grammar.model import Tag


class Gate(NamedTuple):
    """An OR of `atoms` and `inner`, or else an AND of `needs` and `vetoes`. An atom is an OR of itself."""

    atoms: frozenset[int]
    inner: tuple[int, ...]
    needs: tuple[int, ...]
    vetoes: tuple[int, ...]


class SetCircuit(circuit.Circuit):
    def __init__(self, mapping_prefix: str) -> None:
        self.traits = Traits(mapping_prefix)
        super().__init__(self.traits)
        self._gates = {circuit.NEVER: Gate(frozenset(), (), (), ())}
        self._leaves: dict[int, frozenset[int]] = {}
        self._tags: dict[int, Tag] = {}

    def gate(self, node: int) -> Gate:
        if node not in self._gates:
            inputs, needs, vetoes = self._nodes[node]
            inputs = () if needs else inputs or (node,)
            inner = tuple(each for each in inputs if self._nodes[each][0])
            self._gates[node] = Gate(frozenset(inputs).difference(inner), inner, needs, vetoes)
        return self._gates[node]

    def holds(self, node: int, atoms: set[int] | frozenset[int], known: dict[int, bool]) -> bool:
        """Whether a reading with just these atoms is in the set. `known` keeps answers for that reading."""
        if node not in known:
            own, inner, needs, vetoes = self.gate(node)
            if needs:
                known[node] = all(self.holds(each, atoms, known) for each in needs) and not any(
                    self.holds(each, atoms, known) for each in vetoes
                )
            else:
                known[node] = not own.isdisjoint(atoms) or any(self.holds(n, atoms, known) for n in inner)
        return known[node]

    def leaves(self, node: int) -> frozenset[int]:
        """The atoms that a node depends on."""
        if node not in self._leaves:
            own, inner, needs, vetoes = self.gate(node)
            self._leaves[node] = own.union(*map(self.leaves, inner + needs + vetoes))
        return self._leaves[node]

    def tags_under(self, nodes: Iterable[int]) -> dict[int, Tag]:
        """The atoms that the nodes depend on, with their tags. Those that stand for no tag are left out."""
        atoms = frozenset[int]().union(*map(self.leaves, nodes))
        return {atom: tag for atom in atoms if (tag := self.tag_of(atom))}

    def tag_of(self, atom: int) -> Tag | None:
        if len(self._tags) != len(self.atoms):
            self._tags = {node: tag for tag, node in self.atoms.items()}
        return self._tags.get(atom)
