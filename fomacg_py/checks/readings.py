"""Finds readings, and cohorts of them, that are in some sets and not in others, or proves that none exist.

Tags are taken to be independent, apart from what `Assumptions` says. That admits more readings than any
text has, so a proof that there is none is safe.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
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


def _is_about_every_reading(probe: Probe, value: bool) -> bool:
    """All are in the set, or none is. The other answers are about some one reading."""
    return value if probe.plane == "all" else not value and probe.plane != "first"


class Readings:
    def __init__(self, circuit: SetCircuit, work: Diagrams, assumed: Assumptions) -> None:
        self._circuit = circuit
        self._work = work
        self._one_word = assumed.one_word
        self._static = not assumed.no_static
        self.reading = cache(self._reading)
        self._cohorts: dict[Hashable, list[Atoms] | None] = {}
        self._wordforms = cache(self._find_wordforms)

    def cohort(self, bits: Mapping[Probe, bool], banned: Sequence[int]) -> list[Atoms] | None:
        """Enough readings to show that a cohort can have these bits, with no reading in `banned`.

        An earlier probe is about the same cohort with the readings that it has since lost.
        """
        key = (frozenset(bits.items()), *banned)
        if key not in self._cohorts:
            self._cohorts[key] = self._find_cohort(bits, banned)
        return self._cohorts[key]

    def _find_cohort(self, bits: Mapping[Probe, bool], banned: Sequence[int]) -> list[Atoms] | None:
        if self._one_word and self._wordforms_clash(bits):
            return None
        # First, what is true of every reading: of those that are left, of all that there ever were,
        # and of the static tags.
        now = {(node, False) for node in banned}
        always = set(now)
        static = set(now)
        for probe, value in bits.items():
            if _is_about_every_reading(probe, value):
                now.add((probe.node, value))
                if probe.earlier:
                    always.add((probe.node, value))
                if probe.plane == "any":
                    static.add((probe.node, value))

        # Then each other bit wants one reading, which has a choice of what else to be true of it.
        firsts = [(probe, value) for probe, value in bits.items() if probe.plane == "first"]
        wanted = [[now | {(probe.node, value) for probe, value in firsts if not probe.earlier}]]
        if once_first := {(probe.node, value) for probe, value in firsts if probe.earlier}:
            wanted.append([always | once_first])
        for probe, value in bits.items():
            if probe.plane != "first" and not _is_about_every_reading(probe, value):
                places = [always if probe.earlier else now]
                if self._static and probe.plane == "any":
                    places.append(static)
                wanted.append([place | {(probe.node, value)} for place in places])
        found = []
        for choices in wanted:
            reading = next(filter(None, (self.reading(frozenset(each)) for each in choices)), None)
            if reading is None:
                return None
            found.append(reading)
        return found

    def _wordforms_clash(self, bits: Mapping[Probe, bool]) -> bool:
        """Whether no one wordform suits all the sets that the cohort must be in."""
        forms = [self._wordforms(probe.node) for probe, value in bits.items() if value]
        known = [each for each in forms if each is not None]
        return bool(known) and not frozenset.intersection(*known)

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
        """The tags of a reading of which all the literals are true, if there is one."""
        return self._search(sorted(literals), {ANY}, [], {}, [])

    def _search(
        self,
        pending: list[Literal],
        present: set[int],
        absent: list[Atoms],
        assigned: dict[int, bool],
        choices: list[Literal],
    ) -> Atoms | None:
        """Take what follows without choice. Then branch on a gate that fails if all other tags are absent.

        The reading has the atoms in `present`, and none of those in `absent`. `choices` are the gates that
        any one input can settle: an OR that must be true, or an AND that must be false.
        """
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
        """The inputs that could each settle a gate."""
        atoms, inner, needs, vetoes = self._circuit.gate(node)
        options = [(each, True) for each in (*sorted(atoms.difference(*absent)), *inner, *vetoes)]
        return options + [(each, False) for each in needs]
