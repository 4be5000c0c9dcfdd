"""The states that test one cohort: the step's set, the link from there, and the barriers.

A step is a test without its link. Everything is built backwards: each part is given the states that follow
it, and gives back its own first state.
"""

from __future__ import annotations

from collections.abc import Callable

from fomacg_py.base.records import NamedTuple
from fomacg_py.compiler import positions as p
from fomacg_py.compiler.graphs import Graph, Move, Question
from fomacg_py.image.questions import Ask

GOES_ON = p.SCANS | p.DEEP | p.KIN  # without one of these, a step ends at the first cohort that it tests


class Read(NamedTuple):
    """How a set of a step is read."""

    guarded: bool
    fragile: bool
    screened: bool = False  # one bit tells of most cohorts that the guard would find nothing


class Step(NamedTuple):
    position: int
    direction: int
    target: Read | None  # None for a template or alternatives
    barrier: Read | None
    careful_barrier: Read | None
    alternatives: int
    linked: bool


class Shape(NamedTuple):
    steps: tuple[Step, ...]  # each but the last goes straight on to the next
    is_link: bool
    in_template: bool
    measured: bool  # the rule or a template needs to know where the test went
    hands_over: bool = False  # the last step goes straight on to its link too, and does not call it


# Gives the state that follows a visit. Its arguments are whether the step held there, whether a scan must
# stop there, and whether the cohort was the origin, which a test may not reach.
Outcome = Callable[[bool, bool, bool], int]


class Visitor:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.graph = Graph()

    def ask(self, ask: Ask, at: int, yes: int, no: int, role: str = "") -> int:
        return self.graph.state(Question(ask, at, role), no, yes)

    def look(self, ask: Ask, at: int, yes: int, no: int, role: str = "") -> int:
        """A question without effects, which is left out where the answer changes nothing."""
        return yes if yes == no else self.ask(ask, at, yes, no, role)

    def do(self, ask: Ask, at: int, then: int, when: object = True, role: str = "") -> int:
        return self.ask(ask, at, then, then, role) if when else then

    def move(self, at: int, by: str, direction: int, onto: int, outside: int, origin: int) -> int:
        return self.graph.state(Move(at, by, direction), onto, outside, origin)

    def visit(self, at: int, outcome: Outcome, meets_origin: bool = False) -> int:
        """Test the cohort under the cursor."""
        step = self.shape.steps[at]
        position = step.position
        assert step.target is not None

        def judged(held: bool, matched: bool) -> int:
            """`matched` is whether a reading was in the set, whatever came of that."""
            found = matched and bool(position & p.SCAN)
            free = outcome(held, found or (matched and held), False)
            no_barrier = position & (p.SELF | p.NO_BARRIER) == p.SELF | p.NO_BARRIER
            passes = no_barrier and position & GOES_ON and not found
            state = self.barriers(at, outcome(held, not passes, False), free)
            if meets_origin:
                state = self.look(Ask.AT_ORIGIN, at, outcome(held, bool(position & p.SCANS), True), state)
            return state

        def by_guard(held: bool) -> int:
            return self.look(Ask.MATCHED, at, judged(held, True), judged(held, False))

        def by_any(held: bool) -> int:
            return self._any(at, judged(held, True), judged(held, False))

        if step.target.guarded:
            body = self.ask(Ask.GUARD, at, by_guard(True), by_guard(False), "target")
            if step.target.screened:
                body = self.ask(Ask.BIT, at, body, judged(False, False), "any")
        elif position & (p.NOT | p.CAREFUL | p.SCAN) == p.NOT | p.CAREFUL | p.SCAN:
            link = self._link(at, by_any(True), by_any(False))
            body = self.ask(Ask.BIT, at, judged(False, True), link, "first")
        else:
            matched = not position & p.NOT
            link = self._link(at, judged(True, matched), judged(False, matched))
            body = self.target(at, link, judged(False, True), judged(False, False))
        return self.enter(at, body)

    def _link(self, at: int, held: int, failed: int) -> int:
        if self.shape.steps[at].linked:
            return self.ask(Ask.CALL, at, held, self.do(Ask.FORGET, at, failed, self.shape.measured), "link")
        if self.shape.in_template:
            return self.ask(Ask.PENDING, at, held, failed)
        return held

    def enter(self, at: int, body: int) -> int:
        """Set the registers that follow the cursor."""
        position = self.shape.steps[at].position
        body = self.do(Ask.SET_DEEP, at, body, self.shape.measured)
        body = self.do(Ask.SET_WITH, at, body, position & p.WITH)
        return self.do(Ask.SET_MARK, at, body, position & p.SET_MARK)

    def target(self, at: int, link: int, spoiled: int, missed: int) -> int:
        """Go to `link` where the set holds, to `spoiled` where it matches but fails, else to `missed`."""
        position = self.shape.steps[at].position
        if position & p.NOT:
            if position & p.CAREFUL:
                return self.look(Ask.BIT, at, spoiled, link, "first")
            return self._any(at, spoiled, link)
        if position & p.CAREFUL:
            rest = self._any(at, spoiled, missed) if position & p.SCAN else missed
            return self.look(Ask.BIT, at, link, rest, "all")
        return self._any(at, link, missed)

    def _any(self, at: int, yes: int, no: int) -> int:
        target = self.shape.steps[at].target
        no = self.do(Ask.RULE_OUT, at, no, target and target.fragile, "target")
        return self.look(Ask.BIT, at, yes, no, "any")

    def barriers(self, at: int, blocked: int, free: int) -> int:
        """Both barriers are tested, even where the first has blocked the way."""
        step = self.shape.steps[at]
        after_hit = self._barrier(at, step.careful_barrier, "careful_barrier", blocked, blocked)
        after_miss = self._barrier(at, step.careful_barrier, "careful_barrier", blocked, free)
        return self._barrier(at, step.barrier, "barrier", after_hit, after_miss)

    def _barrier(self, at: int, read: Read | None, role: str, hit: int, clear: int) -> int:
        if read is None:
            return clear
        bit = Ask.BARE_BIT if role == "barrier" else Ask.BIT
        hit = self.do(Ask.NOTE_BARRIER, at, hit, self.shape.measured)
        if read.guarded:
            guard = self.ask(Ask.GUARD, at, hit, clear, role)
            return self.ask(bit, at, guard, clear, role) if read.screened else guard
        if self.shape.steps[at].position & p.NOT:
            # NOT negates a barrier, and then a template's pending link has a say in it too.
            if self.shape.in_template:
                hit = self.ask(Ask.PENDING, at, hit, clear)
            hit, clear = clear, hit
        clear = self.do(Ask.RULE_OUT, at, clear, read.fragile, role)
        return self.look(bit, at, hit, clear, role)
