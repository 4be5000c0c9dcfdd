"""Finds readings, and cohorts of them, that are in some sets and not in others, or proves that none exist.

Tags are taken to be independent, apart from what `Assumptions` says. That admits more readings than any
text has, so a proof that there is none is safe.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from fomacg_py.compiler.circuit import ANY
from fomacg_py.grammar.model import TagFlag
from fomacg_py.machines.bdd import Diagrams
from fomacg_py.machines.formulas import Probe
from fomacg_py.machines.sets import SetCircuit

Atoms = frozenset[int]
Literal = tuple[int, bool]  # a node, and whether the reading is in it


class Assumptions(NamedTuple):
    """What is true of any ordinary stream, and stays so unless a rule adds such tags."""

    one_word: bool = False  # a cohort has one wordform, and a reading one baseform
    begin: bool = False  # only the cohort before the first word has >>>
    end: bool = False  # only the last cohort has <<<
    no_static: bool = False  # no cohort has static tags; this one is only ever a supposition


class Readings:
    def __init__(self, circuit: SetCircuit, work: Diagrams, assumed: Assumptions) -> None:
        self._circuit, self._work = circuit, work
        self._one_word, self._static = assumed.one_word, not assumed.no_static
        self.reading = cache(self._reading)
        self._wordforms = cache(self._find_wordforms)

    def cohort(self, bits: Mapping[Probe, bool], banned: Iterable[int] = ()) -> list[Atoms] | None:
        """Enough readings to show that a cohort can have these bits, with no reading in `banned`.

        An earlier probe is about the same cohort with the readings that it has since lost.
        """
        vetoes = {(node, False) for node in banned}
        static = vetoes | {(p.node, False) for p, value in bits.items() if p.plane == "any" and not value}
        always, now = set(vetoes), set(vetoes)
        for probe, value in bits.items():
            if probe.plane != "first" and value == (probe.plane == "all"):
                now.add((probe.node, value))
                if probe.earlier:
                    always.add((probe.node, value))
        firsts = [(p.earlier, (p.node, value)) for p, value in bits.items() if p.plane == "first"]
        wanted = [[now | {literal for earlier, literal in firsts if not earlier}]]
        if before := {literal for earlier, literal in firsts if earlier}:
            wanted.append([always | before])
        for probe, value in bits.items():
            if probe.plane != "first" and value != (probe.plane == "all"):
                places = [always if probe.earlier else now] + [static] * (
                    self._static and probe.plane == "any"
                )
                wanted.append([place | {(probe.node, value)} for place in places])
        if self._one_word:
            forms = [self._wordforms(probe.node) for probe, value in bits.items() if value]
            known = [each for each in forms if each is not None]
            if known and not frozenset.intersection(*known):
                return None
        found = []
        for choices in wanted:
            reading = next(filter(None, (self.reading(frozenset(each)) for each in choices)), None)
            if reading is None:
                return None
            found.append(reading)
        return found

    def _find_wordforms(self, node: int) -> Atoms | None:
        """The wordforms of which a reading in the set has one. None if it may have any."""
        atoms, inner, needs, _ = self._circuit.gate(node)
        if needs:
            known = [each for each in map(self._wordforms, needs) if each is not None]
            return frozenset.intersection(*known) if known else None
        if any(self._kind(atom) != TagFlag.WORDFORM for atom in atoms):
            return None
        for forms in map(self._wordforms, inner):
            if forms is None:
                return None
            atoms |= forms
        return atoms

    def _kind(self, atom: int) -> TagFlag | None:
        tag = self._circuit.tag_of(atom)
        return tag.flags if tag and tag.flags in (TagFlag.WORDFORM, TagFlag.BASEFORM) else None

    def _reading(self, literals: frozenset[Literal]) -> Atoms | None:
        return self._search(sorted(literals), {ANY}, [], {}, [])

    def _search(
        self,
        pending: list[Literal],
        present: set[int],
        absent: list[Atoms],
        assigned: dict[int, bool],
        choices: list[Literal],
    ) -> Atoms | None:
        """Take what follows without choice. Then branch on a gate that fails if all other tags are absent."""
        self._work.spend()
        circuit = self._circuit
        while pending:
            node, value = pending.pop()
            if node in assigned:
                if assigned[node] != value:
                    return None
                continue
            assigned[node] = value
            atoms, inner, needs, vetoes = circuit.gate(node)
            if value and node in atoms:
                present.add(node)
            elif value != bool(needs):
                choices.append((node, value))
            elif needs:
                pending += [(each, True) for each in needs] + [(each, False) for each in vetoes]
            else:
                absent.append(atoms)
                pending += [(each, False) for each in inner]
        if not all(map(present.isdisjoint, absent)):
            return None
        if self._one_word:
            kinds = list(filter(None, map(self._kind, present)))
            if len(set(kinds)) < len(kinds):
                return None
        known: dict[int, bool] = {}
        failing = [node for node, value in choices if circuit.holds(node, present, known) != value]
        if not failing:
            return frozenset(present)
        # A gate that has had its choice waits for the gate that it chose, which is failing too.
        open_gates = [self._options(node, absent) for node in failing]
        open_gates = [each for each in open_gates if not any(assigned.get(n) == v for n, v in each)]
        for option in min(open_gates, key=len):
            found = self._search([option], set(present), absent[:], dict(assigned), choices[:])
            if found is not None:
                return found
        return None

    def _options(self, node: int, absent: list[Atoms]) -> list[Literal]:
        atoms, inner, needs, vetoes = self._circuit.gate(node)
        options = [(each, True) for each in (*sorted(atoms.difference(*absent)), *inner, *vetoes)]
        return options + [(each, False) for each in needs]
