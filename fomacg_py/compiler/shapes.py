"""The automaton of a test's shape: the test without its sets and distances.

`*1 A BARRIER B` has one shape whatever A and B are. The automaton reads a cohort's symbol one bit at a
time, and only the bits that it needs. Its alphabet is the answers to questions (is any reading in A?)
and the outcomes of moves (a cohort, the window's edge, the origin). A word of its language is one run of
the test, with the verdict last. pyfoma makes it deterministic and minimal.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum, auto
from functools import cache, partial
from typing import Any, NamedTuple

from pyfoma import FST
from pyfoma.atomic import State

from fomacg_py.compiler.traits import position_flags
from fomacg_py.image.layout import ACCEPT, REJECT

CAREFUL, NEGATE, NOT, SCAN, DEEP_SCAN, SELF, NO_BARRIER, ALL, NONE = map(
    position_flags, ("CAREFUL", "NEGATE", "NOT", "SCAN", "DEEP_SCAN", "SELF", "NO_BARRIER", "ALL", "NONE")
)
ABSOLUTE, JUMP, BAG, SET_MARK, WITH, PASS_ORIGIN, NO_PASS_ORIGIN = map(
    position_flags, ("ABSOLUTE", "JUMP", "BAG", "SET_MARK", "WITH", "PASS_ORIGIN", "NO_PASS_ORIGIN")
)
PARENS = position_flags("LEFT_PAREN RIGHT_PAREN")
SCANS = SCAN | DEEP_SCAN


class Ask(IntEnum):
    """What a state asks of the cohort under the cursor, or does to a register. Stored in images."""

    BIT = 0
    BARE_BIT = auto()  # as BIT, but blind to the static reading
    NOTHING = auto()
    GUARD = auto()
    MATCHED = auto()  # whether the last guard's set matched, whatever its link did
    CALL = auto()
    TEMPLATE = auto()
    PENDING = auto()  # the link that follows the enclosing template
    AT_ORIGIN = auto()
    SET_ORIGIN = auto()
    CLEAR_ORIGIN = auto()
    FORK = auto()  # put the second cursor here
    SWAP = auto()
    JUMP = auto()
    SEEK = auto()
    PAREN = auto()
    BAG = auto()
    SET_MARK = auto()
    SET_WITH = auto()
    SET_DEEP = auto()
    MEASURE = auto()  # widen the stretch that the enclosing template has covered
    FORGET = auto()
    RULE_OUT = auto()  # note that the cohort has failed a fragile set


class Read(NamedTuple):
    """How a set of a step is read."""

    guarded: bool
    fragile: bool


class Step(NamedTuple):
    position: int
    direction: int
    target: Read | None  # None for a template or alternatives
    barrier: Read | None
    careful_barrier: Read | None
    alternatives: int
    linked: bool


class Shape(NamedTuple):
    steps: tuple[Step, ...]  # each but the last goes straight on to the next; the last calls its link
    is_link: bool
    in_template: bool
    measured: bool  # the rule or a template needs to know where the test went


class Question(NamedTuple):
    ask: Ask
    step: int = 0
    role: str = ""


class Move(NamedTuple):
    step: int
    by: str  # "offset", "start" (the first cohort of a 0* scan) or "scan"
    direction: int


class Row(NamedTuple):
    """A state as the runner wants it: a move, if any, then a question."""

    move: Move | None
    question: Question
    no: int
    yes: int
    outside: int
    origin: int


def goes_straight_on(step: Step) -> bool:
    """Whether the step's link decides it, so that the link's states can follow its own."""
    position = step.position
    if step.target is None or step.target.guarded or position & (SELF | ALL | NONE | BAG | PARENS):
        return False
    if any(read and (read.guarded or read.fragile) for read in (step.barrier, step.careful_barrier)):
        return False
    return not position & SCANS or (position & (SCANS | NOT) == SCAN and step.direction != 0)


@cache
def shape_rows(shape: Shape) -> tuple[int, tuple[Row, ...]]:
    """The start state and the states of the shape's minimal automaton."""
    builder = _Builder(shape)
    machine = builder.machine.epsilon_remove() if builder.has_loops else builder.machine
    return _flatten(machine.determinize_unweighted().minimize(), builder.symbols)


Outcome = Callable[[bool, bool, bool], Any]  # (held, stopped, lost) -> state


class _Builder:
    """Builds the automaton backwards: each part is given the states that follow it."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.machine, self.has_loops = FST(), False
        self.symbols: dict[str, Question | Move] = {}
        self._names: dict[tuple[type[Any], Question | Move], str] = {}
        end = self._state({})
        end.finalweight = 0.0
        self.machine.finalstates = {end}
        self.machine.initialstate = self._chain(0, self._state({"accept": end}), self._state({"reject": end}))

    def _state(self, arcs: dict[str, Any]) -> Any:
        state = State()
        self.machine.states.add(state)
        for label, target in arcs.items():
            self.machine.alphabet.add(label)
            state.add_transition(target, (label,))
        return state

    def _close(self, loop: Any, body: Any) -> None:
        loop.add_transition(body, ("",))
        self.has_loops = True

    def _branch(self, symbol: Question | Move, **arcs: Any) -> Any:
        name = self._names.setdefault((type(symbol), symbol), str(len(self._names)))
        self.symbols[name] = symbol
        return self._state({f"{name}.{answer}": target for answer, target in arcs.items()})

    def _ask(self, ask: Ask, at: int, role: str, yes: Any, no: Any) -> Any:
        return self._branch(Question(ask, at, role), yes=yes, no=no)

    def _look(self, ask: Ask, at: int, role: str, yes: Any, no: Any) -> Any:
        """A question without effects, which is left out where the answer changes nothing."""
        return yes if yes is no else self._ask(ask, at, role, yes, no)

    def _do(self, ask: Ask, at: int, then: Any, role: str = "", when: object = True) -> Any:
        return self._branch(Question(ask, at, role), yes=then) if when else then

    def _move(self, move: Move, onto: Any, outside: Any, origin: Any) -> Any:
        if origin is onto:
            return self._branch(move, onto=onto, outside=outside)
        return self._branch(move, onto=onto, outside=outside, origin=origin)

    def _chain(self, at: int, yes: Any, no: Any) -> Any:
        step = self.shape.steps[at]
        position = step.position
        if position & NEGATE:
            yes, no = no, yes
        lost = yes if position & NOT and not step.linked else no  # the step found no cohort
        if step.target is None:
            start = lost
            for index in reversed(range(step.alternatives)):
                start = self._ask(Ask.TEMPLATE, at, str(index), yes, start)
        else:
            start = self._walk(at, yes, no, lost)
        if position & JUMP:
            start = self._ask(Ask.JUMP, at, "", start, lost)
        return self._do(
            Ask.SET_ORIGIN, at, start, when=position & NO_PASS_ORIGIN and (at or self.shape.is_link)
        )

    def _walk(self, at: int, yes: Any, no: Any, lost: Any) -> Any:
        """Go to the step's first cohort, and test it or scan from it."""
        step = self.shape.steps[at]
        position = step.position
        folded = False  # whether the move tells that it met the origin
        if position & BAG:
            held = self._ask(Ask.CALL, at, "link", yes, no) if step.linked else yes
            body = self._ask(Ask.BAG, at, "", *((no, held) if position & NOT else (held, no)))
            body = self._do(Ask.SWAP, at, body)
        elif position & PARENS:
            body = self._cohort(at, lambda held, *_: yes if held else no)
            body = self._ask(Ask.PAREN, at, "", body, no)
        elif position & SCANS and not step.direction:
            body = self._scan_both_ways(at, yes, no, lost)
        elif at + 1 < len(self.shape.steps):
            body, folded = self._until_link(at, self._chain(at + 1, yes, no), no, lost), True
        else:
            body, folded = self._scan(at, yes, no, lost), not position & SELF
        body = self._do(Ask.MEASURE, at, body, when=self.shape.measured and self.shape.in_template)
        body = self._do(Ask.SET_DEEP, at, body, when=self.shape.measured)
        origin = (yes if position & NONE else lost) if folded and step.direction else body
        if position & ABSOLUTE:
            body = self._ask(Ask.SEEK, at, "", self._look(Ask.AT_ORIGIN, at, "", origin, body), lost)
        elif step.direction:
            body = self._move(Move(at, "offset", 0), body, lost, origin)
        body = self._do(Ask.FORK, at, body, when=position & BAG or (position & SELF and step.direction))
        return self._do(Ask.CLEAR_ORIGIN, at, body, when=position & PASS_ORIGIN)

    def _until_link(self, at: int, link: Any, no: Any, lost: Any) -> Any:
        step = self.shape.steps[at]
        loop = self._state({})
        onward = no
        if step.position & SCAN:
            onward = self._barriers(at, no, self._move(Move(at, "scan", step.direction), loop, no, lost))
        self._close(loop, self._enter(at, self._target(at, lambda *_: link, no, onward)))
        return loop

    def _scan(self, at: int, yes: Any, no: Any, lost: Any) -> Any:
        step = self.shape.steps[at]
        position = step.position
        loop = self._state({})
        failed = yes if position & NONE else no

        @cache
        def after(held: bool, stopped: bool, gone: bool) -> Any:
            if position & NONE and held:
                return lost
            if gone or (position & ALL and not held):
                return lost if held or not position & NONE else yes
            verdict = yes if held else failed
            if stopped or not position & SCANS:
                return verdict
            return self._move(Move(at, "scan", step.direction), loop, verdict, after(False, True, True))

        start = self._cohort(at, after)
        self._close(loop, start)
        if not position & SELF:
            return loop
        rest = self._do(
            Ask.SWAP, at, self._cohort(at, after, origin=step.direction != 0), when=step.direction
        )

        def after_self(held: bool, stopped: bool, gone: bool) -> Any:
            if not stopped and not (held and not position & SCANS):
                return rest
            return (lost if gone else yes) if held else lost if gone and not position & NONE else failed

        start = self._cohort(at, after_self, origin=step.direction != 0)
        return self._do(Ask.SWAP, at, start, when=step.direction)

    def _scan_both_ways(self, at: int, yes: Any, no: Any, lost: Any) -> Any:
        """0*: two cursors take turns, the left one first. The last cohort tested gives the verdict."""
        position = self.shape.steps[at].position
        turns: dict[tuple[int, bool, bool, Any], Any] = {}

        def onward(side: int, alive: bool, other: bool, first: bool, verdict: Any) -> Any:
            if other:
                return self._do(Ask.SWAP, at, turn(-side, alive, first and side < 0, verdict))
            return turn(side, False, False, verdict) if alive else verdict

        def after(side: int, other: bool, first: bool, held: bool, stopped: bool, gone: bool) -> Any:
            verdict = lost if gone else yes if held else no
            if stopped and (held or position & NOT):
                return verdict
            return onward(side, not stopped, other, first, verdict)

        def turn(side: int, other: bool, first: bool, verdict: Any) -> Any:
            key = (side, other, first, verdict)
            if key not in turns:
                turns[key] = self._state({})
                then = partial(after, side, other, first)
                outside = then(False, True, True) if first else onward(side, False, other, first, verdict)
                onto = self._cohort(at, then, origin=True)
                move = Move(at, "start" if first else "scan", side)
                self._close(turns[key], self._move(move, onto, outside, onto))
            return turns[key]

        start = self._do(Ask.FORK, at, turn(-1, True, True, yes))
        if position & SELF:
            rest = start
            start = self._cohort(
                at, lambda held, stopped, gone: (lost if gone else yes) if held and stopped else rest, True
            )
        return start

    def _cohort(self, at: int, outcome: Outcome, origin: bool = False) -> Any:
        """Test one cohort: its set, the link from it, and the barriers."""
        step = self.shape.steps[at]
        position = step.position
        outcome = cache(outcome)

        @cache
        def judged(held: bool, matched: bool) -> Any:
            found = matched and bool(position & SCAN)
            free = outcome(held, found or (matched and held), False)
            ignored = position & (SELF | NO_BARRIER) == SELF | NO_BARRIER and position & SCANS and not found
            state = self._barriers(at, outcome(held, not ignored, False), free)
            if origin:
                state = self._look(Ask.AT_ORIGIN, at, "", outcome(held, bool(position & SCANS), True), state)
            return state

        def link(matched: Callable[[bool], Any]) -> Any:
            if step.linked:
                failed = self._do(Ask.FORGET, at, matched(False), when=self.shape.measured)
                return self._ask(Ask.CALL, at, "link", matched(True), failed)
            if self.shape.in_template:
                return self._ask(Ask.PENDING, at, "", matched(True), matched(False))
            return matched(True)

        def by_guard(held: bool) -> Any:
            return self._look(Ask.MATCHED, at, "", judged(held, True), judged(held, False))

        def by_any(held: bool) -> Any:
            return self._any(at, judged(held, True), judged(held, False))

        assert step.target is not None
        if step.target.guarded:
            body = self._ask(Ask.GUARD, at, "target", by_guard(True), by_guard(False))
        elif position & (NOT | CAREFUL | SCAN) == NOT | CAREFUL | SCAN:
            body = self._ask(Ask.BIT, at, "first", judged(False, True), link(by_any))
        else:
            matched = not position & NOT
            body = self._target(
                at,
                lambda: link(lambda held: judged(held, matched)),
                judged(False, True),
                judged(False, False),
            )
        return self._enter(at, body)

    def _enter(self, at: int, body: Any) -> Any:
        position = self.shape.steps[at].position
        body = self._do(Ask.SET_DEEP, at, body, when=self.shape.measured)
        body = self._do(Ask.SET_WITH, at, body, when=position & WITH)
        return self._do(Ask.SET_MARK, at, body, when=position & SET_MARK)

    def _target(self, at: int, link: Callable[[], Any], spoiled: Any, missed: Any) -> Any:
        """Go to `link` where the set holds, to `spoiled` where it matches but fails, else to `missed`."""
        position = self.shape.steps[at].position
        if position & NOT:
            if position & CAREFUL:
                return self._look(Ask.BIT, at, "first", spoiled, link())
            return self._any(at, spoiled, link())
        if position & CAREFUL:
            rest = self._any(at, spoiled, missed) if position & SCAN else missed
            return self._look(Ask.BIT, at, "all", link(), rest)
        return self._any(at, link(), missed)

    def _any(self, at: int, yes: Any, no: Any) -> Any:
        target = self.shape.steps[at].target
        no = self._do(Ask.RULE_OUT, at, no, "target", when=target and target.fragile)
        return self._look(Ask.BIT, at, "any", yes, no)

    def _barriers(self, at: int, blocked: Any, free: Any) -> Any:
        """NOT negates a barrier, and then a template's pending link has a say in it too."""
        step = self.shape.steps[at]

        def barrier(read: Read | None, role: str, hit: Any, clear: Any) -> Any:
            if read is None:
                return clear
            if read.guarded:
                return self._ask(Ask.GUARD, at, role, hit, clear)
            if step.position & NOT:
                if self.shape.in_template:
                    hit = self._ask(Ask.PENDING, at, "", hit, clear)
                hit, clear = clear, hit
            clear = self._do(Ask.RULE_OUT, at, clear, role, when=read.fragile)
            return self._look(Ask.BARE_BIT if role == "barrier" else Ask.BIT, at, role, hit, clear)

        careful = partial(barrier, step.careful_barrier, "careful_barrier", blocked)
        return barrier(step.barrier, "barrier", careful(blocked), careful(free))


def _flatten(machine: Any, symbols: dict[str, Question | Move]) -> tuple[int, tuple[Row, ...]]:
    """Number the states, and join each move with the question that follows it."""
    numbers: dict[Any, int] = {}
    order: list[Any] = []

    def number(state: Any) -> int:
        if ("accept",) in state.transitions:
            return ACCEPT
        if ("reject",) in state.transitions:
            return REJECT
        if state not in numbers:
            numbers[state] = len(order)
            order.append(state)
        return numbers[state]

    def arcs(state: Any) -> tuple[Question | Move | None, dict[str, Any]]:
        found = {label[0]: arc.targetstate for label, arc in state.all_transitions()}
        symbol = symbols.get(next(iter(found)).partition(".")[0])
        return symbol, {label.partition(".")[2]: target for label, target in found.items()}

    start, rows = number(machine.initialstate), []
    for state in order:
        symbol, targets = arcs(state)
        move, outside, origin = None, REJECT, None
        if isinstance(symbol, Move):
            move, outside = symbol, number(targets["outside"])
            origin = number(targets["origin"]) if "origin" in targets else None
            onto = targets["onto"]
            symbol, targets = arcs(onto)
            if not isinstance(symbol, Question):
                symbol, targets = Question(Ask.NOTHING), {"yes": onto}
        assert symbol is not None
        no, yes = number(targets.get("no", targets["yes"])), number(targets["yes"])
        rows.append(Row(move, symbol, no, yes, outside, BLIND if origin is None else origin))
    return start, tuple(rows)


BLIND = -3  # Row.origin of a move that does not look for the origin
