# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""What a test needs of the cohorts at fixed offsets from the target. The prefilter is made of these.

A condition is necessary, never sufficient. And a test that breaks one fails before it can rule out a fragile
set, so that leaving the test out changes nothing at all.
"""

from __future__ import annotations

from fomacg_py.compiler import positions as p
from fomacg_py.compiler.circuit import ANY, EVERY, FIRST, SEEN, SUBREADING, Circuit, probe_of
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.reach import Reaches
from fomacg_py.grammar.model import ALL_SUBREADINGS, Test
from fomacg_py.image.layout import MOST_REACH

Condition = tuple[int, int, bool]  # an offset, a probe, and whether its bit has to be set

Sought = tuple[int, int]  # a probe that some cohort must have, and on which side of the target, or 0 for any

_UNPLACED = (
    p.ABSOLUTE | p.SPANS | p.PARENS | p.SELF | p.NONE | p.ALL | p.JUMP | p.BAG | p.BY_READING | p.ROUTED
)
_A_COHORT = probe_of(SEEN, ANY)


class Conditions:
    def __init__(self, circuit: Circuit, fragile: Fragile, reaches: Reaches) -> None:
        self._circuit = circuit
        self._fragile = fragile
        self._reaches = reaches
        self._known: dict[Test, tuple[list[Condition], bool]] = {}

    def of(self, test: Test) -> tuple[list[Condition], bool]:
        """The conditions, and whether the test is nothing more than these."""
        known = self._known.get(test)
        if known is None:
            found: list[Condition] = []
            complete = self._follow(test, found)
            near = [condition for condition in found if abs(condition[0]) <= MOST_REACH]
            known = self._known[test] = (near, complete and len(near) == len(found))
        return known

    def sought(self, test: Test) -> list[Sought]:
        """What the test needs somewhere in the window, from its first scan on."""
        found: list[Sought] = []
        if self._reaches.of(test).tells:
            return found
        side = test.offset
        scanned = False
        step: Test | None = test
        while step is not None:
            position = int(step.position)
            if step.target is None or position & (_UNPLACED | p.NOT | p.NEGATE):
                break
            if step.offset * side < 0 or (position & p.SCANS and not step.offset):
                side = 0
            scanned = scanned or bool(position & p.SCANS)
            if scanned:
                found.append((self._need(step, position & ~p.CAREFUL, False), (side > 0) - (side < 0)))
            step = step.link
        return [sought for sought in found if sought[0] != _A_COHORT]

    def _follow(self, test: Test, found: list[Condition]) -> bool:
        """Go along the links for as long as each step's cohort is at a known offset."""
        visited = [0]
        complete = True
        step: Test | None = test
        while step is not None:
            position = int(step.position)
            if step.target is None or position & _UNPLACED or (position & p.SCANS and not step.offset):
                return False
            offset = visited[-1] + step.offset
            tells = self._fragile.rules_out(step)
            exact = self._circuit.exact(step.target)
            barrier_tells = step.barrier in self._fragile.numbers
            if position & (p.NEGATE | p.NOT):
                # At its origin a test finds no cohort, and so its negation holds.
                returns = step.offset != 0 and offset in visited
                veto = None if exact is None else self._veto(step, position, exact)
                if veto is not None and not returns and not barrier_tells:
                    found.append((offset, veto, False))
                if position & (p.NEGATE | p.SCANS):
                    return False
            elif position & p.SCANS or barrier_tells:
                found.append((offset, _A_COHORT, True))
                return False
            else:
                found.append((offset, self._need(step, position, tells), True))
            if tells:
                return False
            complete = complete and exact is not None and not step.subreading
            visited.append(offset)
            step = step.link
        return complete

    def _need(self, step: Test, position: int, tells: bool) -> int:
        assert step.target is not None
        node = self._circuit.upper(step.target)
        if step.subreading or tells:
            node = self._circuit.either([node, SUBREADING])
        careful = position & p.CAREFUL and step.subreading in (0, ALL_SUBREADINGS)
        if careful and step.link is not None and self._reaches.has_effects(step.link, False):
            careful = False
        return self._circuit.probe(EVERY if careful else SEEN, node)

    def _veto(self, step: Test, position: int, node: int) -> int | None:
        circuit = self._circuit
        if position & p.NOT and position & p.NEGATE:
            return None
        if position & p.DEEP_SCAN or (position & p.NEGATE and step.link is not None):
            return None
        if step.subreading:
            if step.subreading != ALL_SUBREADINGS or position & (p.CAREFUL | p.NEGATE):
                return None
            return circuit.probe(SEEN, circuit.both([node], [SUBREADING]))
        if step.target in self._fragile.numbers and (position & p.NEGATE or step.barrier is not None):
            return None
        if position & p.CAREFUL:
            return circuit.probe(FIRST if position & p.NOT else EVERY, node)
        return circuit.probe(SEEN, node)
