"""Decides whether any window meets a formula at one of its words: the emptiness of the tests' product.

The search starts at the target, reads to the right until the window may end, and then to the left. It builds
only the states that it meets, and there are finitely many, so it ends with a window or with a proof.

A state is what remains to be shown, once the cohorts so far are chosen. To choose a cohort is to give a value
to each bit that the state depends on, so that some readings have them all (see readings.py).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fomacg_py.checks.readings import Assumptions, Atoms, Readings
from fomacg_py.grammar.model import Tag
from fomacg_py.machines.bdd import FALSE, TRUE
from fomacg_py.machines.formulas import BITS, LEFT, MOVES, RIGHT, Formulas, Probe

Table = tuple[tuple[int, int], ...]
Window = dict[int, list[Atoms]]  # by distance from the target


class _State(NamedTuple):
    claim: int
    ahead: Table  # what the moves back come to, from the cohort beyond the end that is being read
    behind: Table  # the same at the other end
    direction: int


class _Step(NamedTuple):
    """A step of the search, which adds a cohort to one end of the window."""

    state: _State
    readings: list[Atoms] | None  # None where the step only turns round
    direction: int


class Prover:
    def __init__(self, formulas: Formulas, assumed: Assumptions, edges: dict[str, Tag]) -> None:
        self._formulas = formulas
        self._bdd = formulas.bdd
        self.readings = Readings(formulas.circuit, formulas.bdd, assumed)
        # The tag that no cohort has if it has a neighbour on that side.
        self._edges = {
            side: [formulas.circuit.tag(edges[text])] if holds and text in edges else []
            for side, text, holds in ((LEFT, ">>>", assumed.begin), (RIGHT, "<<<", assumed.end))
        }

    def window(self, claim: int) -> Window | None:
        """A window with a word where the claim holds, or None. Raises TooLarge when the work runs out."""
        formulas = self._formulas
        claim = self._bdd.both(claim, formulas.has_neighbour(LEFT))  # >>> is never a target
        reached = sorted(formulas.reached(self._bdd.support(claim)))
        right, left = (
            tuple((move, formulas.definition(move)) for move in reached if move in MOVES[-side])
            for side in (RIGHT, LEFT)
        )
        seen: set[_State] = set()
        # Depth first. Beside each step of `path`, `stack` has the steps that are left to try in its place.
        stack = [self._cohorts(_State(claim, right, left, RIGHT))]
        path: list[_Step] = []
        while stack:
            del path[len(stack) - 1 :]
            step = next((each for each in stack[-1] if each.state not in seen), None)
            if step is None:
                stack.pop()
                continue
            seen.add(step.state)
            path.append(step)
            if step.state.direction == LEFT and self._bdd.when_all_false(step.state.claim):
                return _lay_out(path)
            stack.append(self._onward(step.state))
        return None

    def _onward(self, state: _State) -> Iterator[_Step]:
        """End the window on the right, or else read another cohort."""
        if state.direction == RIGHT and (turned := self._turn(state)).claim != FALSE:
            yield _Step(turned, None, LEFT)
        formulas = self._formulas
        carried, local = formulas.reader(state.direction, dict(state.ahead))
        ahead = tuple((move, local(formulas.definition(move))) for move, _ in state.ahead)
        behind = tuple((move, carried(value)) for move, value in state.behind)
        yield from self._cohorts(_State(carried(state.claim), ahead, behind, state.direction))

    def _turn(self, state: _State) -> _State:
        """The window ends on the right."""
        ended = self._bdd.substitution(MOVES[RIGHT], lambda _: FALSE)
        table = tuple((move, ended(value)) for move, value in state.behind)
        return self._pruned(_State(ended(state.claim), table, (), LEFT))

    def _pruned(self, state: _State) -> _State:
        """Without the entries that can no longer come up."""
        claim, ahead, behind, direction = state
        if not ahead and not behind:
            return state
        formulas = self._formulas
        if behind:
            support = self._bdd.support(claim)
            later = formulas.needed(LEFT, map(self._bdd.node, formulas.reached(support)))
            behind = tuple(entry for entry in behind if entry[0] in later)
        needed = formulas.needed(direction, [claim, *(value for _, value in behind)])
        return _State(claim, tuple(entry for entry in ahead if entry[0] in needed), behind, direction)

    def _cohorts(self, state: _State) -> Iterator[_Step]:
        """The state after each kind of cohort that there can be."""
        direction = state.direction
        for after, bits, readings in self._assign(state, {}, self._edges[-direction], []):
            edge = self._edges[direction]
            if not edge or self.readings.cohort(bits, self._edges[-direction] + edge) is not None:
                yield _Step(after, readings, direction)
            # Otherwise the cohort must have the edge's tag, so the window ends with it.
            elif direction == RIGHT:
                if (turned := self._turn(after)).claim != FALSE:
                    yield _Step(turned, readings, direction)
            elif self._bdd.when_all_false(after.claim):
                yield _Step(_State(TRUE, (), (), LEFT), readings, direction)

    def _assign(
        self, state: _State, bits: dict[Probe, bool], banned: list[int], readings: list[Atoms]
    ) -> Iterator[tuple[_State, dict[Probe, bool], list[Atoms]]]:
        """Each way to settle the state's other bits: the state then, the bits, and readings for them."""
        bdd = self._bdd
        bdd.spend(5)
        state = self._pruned(state)
        claim, ahead, behind, direction = state
        bit = min([bdd.nodes[claim][0], *(bdd.nodes[value][0] for _, value in ahead + behind)])
        if bit not in BITS:
            if claim != FALSE:
                yield state, bits, readings
            return
        # A smaller number is often a simpler claim, and TRUE is the smallest that is left.
        for rest, value in sorted((bdd.given(claim, bit, value), value) for value in (False, True)):
            more = {**bits, self._formulas.probes[bit]: value}
            if rest != FALSE and (found := self.readings.cohort(more, banned)) is not None:
                near, far = (
                    tuple((m, bdd.given(f, bit, value)) for m, f in table) for table in (ahead, behind)
                )
                yield from self._assign(_State(rest, near, far, direction), more, banned, found)


def _lay_out(path: list[_Step]) -> Window:
    window: Window = {}
    places = {RIGHT: -1, LEFT: 0}
    for _, readings, direction in path:
        if readings is not None:
            places[direction] += direction
            window[places[direction]] = readings
    return window
