"""Tells which of some sets a reading is in, and so the bits of a cohort."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from fomacg_py.compiler import circuit as c
from fomacg_py.grammar.model import ALL_SUBREADINGS, TagFlag
from fomacg_py.grammar.show import show_tag
from fomacg_py.machines.formulas import Inexpressible, Probe
from fomacg_py.machines.sets import SetCircuit
from fomacg_py.machines.windows import Reading, readings_of
from fomacg_py.patterns import PatternSet
from fomacg_py.streams.cohorts import Cohort

_CACHED = 1 << 12


def level_of(reading: Reading, subreading: int) -> Reading | None:
    """The part of a reading that `/n` or `SUB:n` names."""
    if not subreading:
        return reading
    levels = reading.levels()
    if subreading == ALL_SUBREADINGS:
        pooled = list(reading.tags)
        for level in levels[1:]:
            pooled += [f'"{level.baseform}"', *level.tags]
        return Reading(reading.baseform, pooled, mapped=any(level.mapped for level in levels))
    if subreading < 0:
        return levels[max(len(levels) + subreading, 0)] if reading.subreadings else None
    return levels[subreading] if subreading < len(levels) else None


def _is_textual(text: str) -> bool:
    """Whether a tag is in quotes or in angle brackets. A pattern of that form tries only such tags."""
    return text[:1] + text[-1:] in ('""', "<>")


class Matcher:
    """Matches readings against the sets whose nodes it is given."""

    def __init__(self, circuit: SetCircuit, nodes: Iterable[int]) -> None:
        self._circuit, self._nodes = circuit, set(nodes)
        self._plain: dict[str, list[int]] = {}
        self._folded: dict[str, list[int]] = {}
        self._by_pattern: list[tuple[int, bool]] = []  # the atom, and whether it can match an unquoted tag
        patterns = []
        for atom, tag in circuit.tags_under(self._nodes).items():
            if TagFlag.NUMERIC in tag.flags:
                raise Inexpressible(f"the tag {show_tag(tag)} compares numbers")
            if TagFlag.REGEX in tag.flags:
                patterns.append((tag.pattern, TagFlag.ICASE in tag.flags))
                self._by_pattern.append((atom, not _is_textual(tag.text)))
            elif TagFlag.ICASE in tag.flags:
                self._folded.setdefault(tag.text.casefold(), []).append(atom)
            else:
                self._plain.setdefault(tag.text, []).append(atom)
        self._patterns = PatternSet(patterns) if patterns else None
        self.sets_of = lru_cache(_CACHED)(self._sets_of)

    def _atoms(self, text: str) -> list[int]:
        """The atoms that one tag of a reading makes true."""
        atoms = list(self._plain.get(text, []))
        folded = self._folded.get(text.casefold(), [])
        found = [self._by_pattern[n] for n in self._patterns.matching(text)] if self._patterns else []
        # Once anything has matched an unquoted tag, CG-3 lets every pattern try it.
        if _is_textual(text) or folded or any(matches_unquoted for _, matches_unquoted in found):
            atoms += folded
            atoms += [atom for atom, _ in found]
            if not text[:1] == text[-1:] == '"':
                atoms.append(c.TEXTUAL)
        return atoms

    def _sets_of(self, wordform: str | None, reading: Reading) -> frozenset[int]:
        """`wordform` is None for static tags and for the cohort of >>>."""
        tags = list(reading.tags)
        if wordform is not None:
            tags.append(f'"<{wordform}>"')
            if reading.baseform is not None:
                tags.append(f'"{reading.baseform}"')
        atoms = {c.ANY, *(atom for tag in tags for atom in self._atoms(tag))}
        if wordform is not None or reading.baseform is not None:
            atoms.add(c.BASEFORM)
        if reading.mapped:
            atoms.add(c.MAPPED)
        known: dict[int, bool] = {}
        return frozenset(node for node in self._nodes if self._circuit.holds(node, atoms, known))

    def bit(self, wordform: str | None, cohort: Cohort, probe: Probe) -> bool:
        levels = [level_of(reading, probe.subreading) for reading in readings_of(cohort)]
        found = [probe.node in self.sets_of(wordform, level) for level in levels if level]
        if probe.plane == "all":
            return bool(found) and all(found)
        if probe.plane == "first":
            return any(found[:1])
        if probe.plane == "any" and cohort.static_tags:
            found.append(probe.node in self.sets_of(None, Reading(None, cohort.static_tags)))
        return any(found)
