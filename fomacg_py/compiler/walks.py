"""The states that take a step from cohort to cohort: to an offset, in a scan, or along edges.

Each part is built for three ends. `yes` and `no` are the step's verdicts. `lost` is where it goes when it
has found no cohort to judge, which under NOT counts as a yes.
"""

from __future__ import annotations

from collections.abc import Callable

from fomacg_py.compiler import positions as p
from fomacg_py.compiler.visits import GOES_ON, Outcome, Visitor
from fomacg_py.compiler.visits import Read as Read
from fomacg_py.compiler.visits import Shape as Shape
from fomacg_py.compiler.visits import Step as Step
from fomacg_py.image.layout import ACCEPT, FOLLOW, FOLLOW_NEGATED, REJECT
from fomacg_py.image.questions import Ask

_LEFT, _RIGHT = -1, 1


class Walker(Visitor):
    def start(self) -> int:
        return self._chain(0, ACCEPT, REJECT)

    def _chain(self, at: int, yes: int, no: int) -> int:
        """A step, with those after it."""
        step = self.shape.steps[at]
        position = step.position
        if position & p.NEGATE:
            yes, no = no, yes
        lost = yes if position & p.NOT and not step.linked else no
        if step.target is None:
            start = lost
            for index in reversed(range(step.alternatives)):
                start = self.ask(Ask.TEMPLATE, at, yes, start, str(index))
        else:
            start = self._walk(at, yes, no, lost)
        if position & p.JUMP:
            start = self.ask(Ask.JUMP, at, start, lost)
        is_link = at > 0 or self.shape.is_link
        return self.do(Ask.SET_ORIGIN, at, start, is_link and position & p.NO_PASS_ORIGIN)

    def _walk(self, at: int, yes: int, no: int, lost: int) -> int:
        """Go to the step's first cohort, and test it or go on from it."""
        step = self.shape.steps[at]
        position = step.position
        move_tells_origin = False
        if position & (p.PARENT | p.KIN):
            body = self._along_route(at, yes, no, lost)
        elif position & p.FAMILY or position & (p.RELATION | p.PARENS) == p.RELATION:
            body = self._among_kin(at, yes, no)
        elif position & p.BAG:
            body = self._bag(at, yes, no)
        elif position & p.PARENS:
            body = self.visit(at, lambda held, _stopped, _gone: yes if held else no)
            body = self.ask(Ask.PAREN, at, body, no)
        elif position & p.SCANS and not step.direction:
            body = self._scan_both_ways(at, yes, no, lost)
        elif position & p.ORDERING:
            body = self._along_route(at, yes, no, lost)
        elif at + 1 < len(self.shape.steps):
            body = self._until_link(at, self._chain(at + 1, yes, no), no, lost)
            move_tells_origin = True
        elif self.shape.hands_over:
            body = self._until_link(at, FOLLOW if yes == ACCEPT else FOLLOW_NEGATED, no, lost)
            move_tells_origin = True
        else:
            body = self._scan(at, yes, no, lost)
            move_tells_origin = not position & p.SELF
        body = self.do(Ask.MEASURE, at, body, self.shape.measured and self.shape.in_template)
        body = self.do(Ask.SET_DEEP, at, body, self.shape.measured)
        at_origin = body
        if move_tells_origin and step.direction:
            at_origin = yes if position & p.NONE else lost
        if position & p.ABSOLUTE:
            body = self.ask(Ask.SEEK, at, self.look(Ask.AT_ORIGIN, at, at_origin, body), lost)
        elif step.direction:
            body = self.move(at, "offset", 0, body, lost, at_origin)
        body = self.do(Ask.FORK, at, body, position & p.BAG or (position & p.SELF and step.direction))
        return self.do(Ask.CLEAR_ORIGIN, at, body, position & p.PASS_ORIGIN)

    def _bag(self, at: int, yes: int, no: int) -> int:
        step = self.shape.steps[at]
        held = self.ask(Ask.CALL, at, yes, no, "link") if step.linked else yes
        found, missing = (no, held) if step.position & p.NOT else (held, no)
        return self.do(Ask.SWAP, at, self.ask(Ask.BAG, at, found, missing))

    def _until_link(self, at: int, link: int, no: int, lost: int) -> int:
        """A step that ends at the first cohort that matches, so that its link has the last word."""
        step = self.shape.steps[at]
        loop = self.graph.open_loop()
        onward = no
        if step.position & p.SCAN:
            onward = self.barriers(at, no, self.move(at, "scan", step.direction, loop, no, lost))
        self.graph.close_loop(loop, self.enter(at, self.target(at, link, no, onward)))
        return loop

    def _in_turn(self, at: int, yes: int, no: int, lost: int, advance: Callable[[int], int]) -> Outcome:
        """What follows a visit where cohorts are tested in turn. The last one gives the verdict.

        `advance` goes to the next cohort, and is given the verdict for the case that there is none.
        """
        position = self.shape.steps[at].position

        def outcome(held: bool, stopped: bool, gone: bool) -> int:
            if position & p.NONE and held:
                return lost
            if gone or (position & p.ALL and not held):
                return yes if position & p.NONE else lost
            verdict = yes if held or position & p.NONE else no
            return advance(verdict) if position & GOES_ON and not stopped else verdict

        return outcome

    def _self_first(self, at: int, yes: int, no: int, lost: int, rest: Callable[[int], int]) -> int:
        """S: test the cohort that the step starts from, before the `rest`."""
        step = self.shape.steps[at]
        position = step.position

        def outcome(held: bool, stopped: bool, gone: bool) -> int:
            verdict = yes if held or position & p.NONE else no
            if not stopped and (position & GOES_ON or not held):
                return rest(verdict)
            return lost if gone and (held or not position & p.NONE) else verdict

        return self.visit(at, outcome, meets_origin=bool(step.direction or position & p.SCANS))

    def _scan(self, at: int, yes: int, no: int, lost: int) -> int:
        """One cohort, or a scan in one direction."""
        step = self.shape.steps[at]
        loop = self.graph.open_loop()
        at_origin = yes if step.position & p.NONE else lost

        def advance(verdict: int) -> int:
            return self.move(at, "scan", step.direction, loop, verdict, at_origin)

        outcome = self._in_turn(at, yes, no, lost, advance)
        self.graph.close_loop(loop, self.visit(at, outcome))
        if not step.position & p.SELF:
            return loop
        # The second cursor has stayed behind, at the cohort that S means.
        rest = self.do(Ask.SWAP, at, self.visit(at, outcome, step.direction != 0), step.direction)
        return self.do(Ask.SWAP, at, self._self_first(at, yes, no, lost, lambda _: rest), step.direction)

    def _scan_both_ways(self, at: int, yes: int, no: int, lost: int) -> int:
        """0*: two cursors take turns, the left one first. The last cohort tested gives the verdict."""
        position = self.shape.steps[at].position
        turns: dict[tuple[int, bool, bool, int], int] = {}

        def onward(side: int, alive: bool, other_alive: bool, first: bool, verdict: int) -> int:
            if other_alive:
                return self.do(Ask.SWAP, at, turn(-side, alive, first and side == _LEFT, verdict))
            return turn(side, False, False, verdict) if alive else verdict

        def turn(side: int, other_alive: bool, first: bool, verdict_so_far: int) -> int:
            def outcome(held: bool, stopped: bool, gone: bool) -> int:
                verdict = lost if gone else yes if held else no
                if stopped and (held or position & p.NOT):
                    return verdict
                return onward(side, not stopped, other_alive, first, verdict)

            key = (side, other_alive, first, verdict_so_far)
            if key not in turns:
                turns[key] = self.graph.open_loop()
                if first:
                    outside = outcome(False, True, True)
                else:
                    outside = onward(side, False, other_alive, first, verdict_so_far)
                onto = self.visit(at, outcome, meets_origin=True)
                move = self.move(at, "start" if first else "scan", side, onto, outside, onto)
                self.graph.close_loop(turns[key], move)
            return turns[key]

        start = self.do(Ask.FORK, at, turn(_LEFT, True, True, yes))
        if not position & p.SELF:
            return start

        def after_self(held: bool, stopped: bool, gone: bool) -> int:
            if held and stopped:
                return lost if gone else yes
            return start

        return self.visit(at, after_self, meets_origin=True)

    def _along_route(self, at: int, yes: int, no: int, lost: int) -> int:
        """p, pp and cc, and a plain position with l or r: a scan whose cohorts the runner lists."""
        step = self.shape.steps[at]
        position = step.position
        loop = self.graph.open_loop()
        nowhere = yes if position & p.NONE else lost

        def advance(verdict: int) -> int:
            ended = self.look(Ask.STRAYED, at, nowhere, verdict) if position & p.SIDES else verdict
            return self.ask(Ask.NEXT_ON_ROUTE, at, loop, ended)

        def set_out(verdict: int) -> int:
            return self.do(Ask.EXTEND_ROUTE, at, advance(verdict))

        meets_origin = bool(step.direction or position & p.SCANS)
        self.graph.close_loop(loop, self.visit(at, self._in_turn(at, yes, no, lost, advance), meets_origin))
        is_parent = position & (p.PARENT | p.KIN) == p.PARENT
        if position & p.SELF and (is_parent or not position & p.ORDERING):
            return self._self_first(at, yes, no, lost, set_out)
        return set_out(nowhere)

    def _among_kin(self, at: int, yes: int, no: int) -> int:
        """c, s and r:, which ask for any one of several cohorts, or under ALL for each. A barrier only keeps
        a deep scan from going on below the cohort that has it."""
        position = self.shape.steps[at].position
        by_relation = not position & p.FAMILY
        deep = bool(position & p.DEEP) and not by_relation
        found, none = (no, yes) if position & p.NONE else (yes, no)
        none = self.do(Ask.UNCAPTURE, at, none, by_relation)
        loop = self.graph.open_loop()
        go_on = self.ask(Ask.NEXT_ON_ROUTE, at, loop, none)
        extend = self.do(Ask.EXTEND_ROUTE, at, go_on)

        def after_self(held: bool, stopped: bool, _gone: bool) -> int:
            return found if held else go_on if stopped else extend

        start = extend
        if position & p.SELF and not (by_relation or position & p.ORDERING):
            start = self.visit(at, after_self)
        if deep:
            start = self.ask(Ask.DESCEND, at, start, go_on)

        def outcome(held: bool, stopped: bool, _gone: bool) -> int:
            if position & p.ALL:
                return self.ask(Ask.NEXT_ON_ROUTE, at, loop, found) if held else none
            if held:
                return found
            return start if deep and not stopped else go_on

        body = self.visit(at, outcome)
        if not by_relation:
            body = self.look(Ask.IN_REACH, at, body, outcome(False, False, False))
        self.graph.close_loop(loop, body)
        return start
