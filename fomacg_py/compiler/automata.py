"""Gives each test its automaton: that of its shape, with its own sets and distances filled in."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from fomacg_py.base.errors import GrammarError
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import Bits, Circuit, Plane, Probe
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.shapes import Ask, Read, Shape, Step
from fomacg_py.compiler.tables import Tables
from fomacg_py.grammar.model import Position, TagSet, Test
from fomacg_py.image import layout

_BY_READING = t.position_flags("LOOK_DELETED LOOK_DELAYED LOOK_IGNORED ACTIVE INACTIVE")
_ATTACH, _OVERRIDE, _UNKNOWN, _LEFT_PAREN = map(
    t.position_flags, ("ATTACH", "OVERRIDE", "UNKNOWN", "LEFT_PAREN")
)
_SIDES = t.position_flags("LEFT RIGHT")
_REGISTERS = t.position_flags("SET_MARK ATTACH WITH")
_SPANS_LEFT, _SPANS_RIGHT = map(t.position_flags, ("SPAN_LEFT SPAN_BOTH", "SPAN_RIGHT SPAN_BOTH"))
_ONE_WAY = {
    t.position_flags("SPAN_LEFT"): layout.MOVE_SPANS_LEFT,
    t.position_flags("SPAN_RIGHT"): layout.MOVE_SPANS_RIGHT,
}
_NOT_IN_SHAPE = _BY_READING | _ATTACH | _OVERRIDE | _SPANS_LEFT | _SPANS_RIGHT
_CHANGES = {
    Plane.SEEN: layout.YES_MAY_CHANGE,
    Plane.ALL: layout.NO_MAY_CHANGE,
    Plane.FIRST: layout.YES_MAY_CHANGE | layout.NO_MAY_CHANGE,
}
_ROLES = {role: code for code, role in enumerate(layout.ROLES)}
_LONGEST_SHAPE = 12  # a longer chain goes on in a second automaton


class Use(NamedTuple):
    """How a test is used, as far as that changes its automaton."""

    captures: bool
    measured: bool
    in_template: bool = False
    is_link: bool = False


def _links_after(test: Test) -> int:
    count = 0
    while test.link is not None:
        count, test = count + 1, test.link
    return count


class Automata:
    def __init__(self, tables: Tables, traits: t.Traits, circuit: Circuit, sets: Sets, fragile: Fragile):
        self._tables, self._traits, self._circuit = tables, traits, circuit
        self._sets, self._fragile = sets, fragile
        self._machines: dict[tuple[Test, Use], int] = {}
        self._overrides: dict[tuple[object, ...], Test] = {}
        self._queue: list[tuple[Test, Use]] = []
        self._probes: list[tuple[list[int], Probe]] = []

    def machine(self, test: Test, use: Use, place: str) -> int:
        """The number of the test's automaton. `place` is its rule's file and line."""
        number = self._reserve(test, use)
        starts = self._tables.rows["machines"]
        while len(starts) < len(self._queue):
            starts.append((self._build(*self._queue[len(starts)], place),))
        return number

    def write(self, bits: Bits) -> None:
        for row, probe in self._probes:
            row[1] = bits.address(probe)

    def is_guarded(self, test: Test, captures: bool) -> bool:
        """Whether the cohort's bits are too little for the step's own set, so that it visits the readings."""
        position = int(test.position)
        if test.subreading or position & _ATTACH or self._visits(test.target, position, captures):
            return True
        # CG-3 runs the link of a careful test after the first reading, even if the second fails.
        return (
            bool(position & shapes.CAREFUL)
            and test.link is not None
            and self.has_effects(test.link, captures)
        )

    def has_effects(self, test: Test, captures: bool) -> bool:
        wanted = t.UNIFIES | (t.CAPTURES if captures else 0)
        return any(
            int(step.position) & _REGISTERS
            or self._traits.of_step(step) & wanted
            or self._fragile.rules_out(step)
            for step in t.steps([test])
        )

    def _visits(self, tag_set: TagSet | None, position: int, captures: bool) -> bool:
        wanted = t.DYNAMIC | (t.CAPTURES if captures else 0)
        return bool(position & _BY_READING or self._traits.of_set(tag_set) & wanted)

    def _reserve(self, test: Test, use: Use) -> int:
        number = self._machines.setdefault((test, use), len(self._queue))
        if number == len(self._queue):
            self._queue.append((test, use))
        return number

    def _step(self, test: Test, use: Use, place: str) -> Step:
        position = int(test.position)
        if position & _SIDES:
            raise GrammarError(
                f"{place}: the positions l and r belong to dependencies, which are not supported"
            )
        if position & _UNKNOWN:
            raise GrammarError(f"{place}: a template with the position ? needs a position where it is used")
        if test.target is None:
            count = len(test.alternatives) or 1
            return Step(position & ~_NOT_IN_SHAPE, 0, None, None, None, count, test.link is not None)
        fragile = self._fragile
        barrier = careful = None
        if test.barrier is not None:
            barrier = Read(
                self._visits(test.barrier, position, use.captures), test.barrier in fragile.numbers
            )
        if test.careful_barrier is not None:
            careful = Read(self._visits(test.careful_barrier, position, use.captures), False)
        target = Read(self.is_guarded(test, use.captures), test.target in fragile.numbers)
        direction = (test.offset > 0) - (test.offset < 0)
        return Step(position & ~_NOT_IN_SHAPE, direction, target, barrier, careful, 0, test.link is not None)

    def _build(self, test: Test, use: Use, place: str) -> int:
        chain, steps = [test], [self._step(test, use, place)]
        while (
            (link := chain[-1].link) is not None
            and not use.measured
            and len(chain) < _LONGEST_SHAPE
            and shapes.goes_straight_on(steps[-1])
        ):
            chain.append(link)
            steps.append(self._step(link, use, place))
        start, rows = shapes.shape_rows(Shape(tuple(steps), use.is_link, use.in_template, use.measured))
        states = self._tables.rows["states"]
        base = len(states)
        for row in rows:
            move, flags = self._move(chain[row.move.step], row.move) if row.move else (0, 0)
            origin = row.origin
            if origin == shapes.BLIND:
                origin = layout.REJECT
            else:
                flags |= layout.MOVE_MEETS_ORIGIN
            arcs = [arc + base if arc >= 0 else arc for arc in (row.no, row.yes, row.outside, origin)]
            ask, at, role = row.question
            links = min(_links_after(chain[row.move.step if row.move else at]), 255)
            flags |= (_ROLES.get(role, 0) | links << 3) << layout.ROLE_SHIFT
            state = [ask, 0, move, flags, *arcs]
            if ask <= Ask.BARE_BIT:
                probe = self._probe(chain[at], role)
                self._probes.append((state, probe))
                state[3] |= _CHANGES[probe[0]]
            else:
                state[1] = self._operand(ask, chain[at], role, use)
                if ask is Ask.SEEK:
                    position = int(chain[at].position)
                    state[3] |= sum(flag for span, flag in _ONE_WAY.items() if position & span) << 8
                if ask in (Ask.SEEK, Ask.BAG):
                    state[3] |= self._spans(int(chain[at].position)) << 16
            states.append(state)
        return start + base if start >= 0 else start

    @staticmethod
    def _spans(position: int) -> int:
        left = layout.MOVE_SPANS_LEFT if position & _SPANS_LEFT else 0
        return left | (layout.MOVE_SPANS_RIGHT if position & _SPANS_RIGHT else 0)

    def _move(self, test: Test, move: shapes.Move) -> tuple[int, int]:
        spans = self._spans(int(test.position))
        if move.by == "offset":
            return max(-(1 << 24), min(test.offset, 1 << 24)), spans
        return move.direction, spans | layout.MOVE_SCANS if move.by == "scan" else 0

    def _probe(self, test: Test, role: str) -> Probe:
        if role == "careful_barrier":
            tag_set, plane = (
                test.careful_barrier,
                Plane.FIRST if int(test.position) & shapes.NOT else Plane.ALL,
            )
        elif role == "barrier":
            tag_set, plane = test.barrier, Plane.SEEN
        else:
            tag_set, plane = test.target, {"any": Plane.SEEN, "all": Plane.ALL, "first": Plane.FIRST}[role]
        assert tag_set is not None
        return self._circuit.probe(plane, self._circuit.upper(tag_set))

    def _link(self, test: Test, use: Use) -> int:
        return layout.NO_LINK if test.link is None else self._reserve(test.link, use._replace(is_link=True))

    def _operand(self, ask: Ask, test: Test, role: str, use: Use) -> int:
        if ask is Ask.GUARD:
            return self._guard(test, role, use)
        if ask is Ask.CALL:
            return self._link(test, use)
        if ask is Ask.TEMPLATE:
            inner = use._replace(in_template=True, is_link=False)
            body = self._overridden(test, test.template or test.alternatives[int(role)])
            link = self._link(test, inner if use.measured else use)
            return self._tables.add(
                "calls", self._reserve(body, inner), link, test.offset, int(test.position)
            )
        if ask is Ask.RULE_OUT:
            return self._fragile.number(getattr(test, role))
        if ask is Ask.BAG:
            return self._sets.matched(test.target, captures=use.captures)
        if ask is Ask.PAREN:
            return 0 if int(test.position) & _LEFT_PAREN else 1
        return test.jump if ask is Ask.JUMP else test.offset if ask is Ask.SEEK else 0

    def _guard(self, test: Test, role: str, use: Use) -> int:
        tag_set, position = getattr(test, role), int(test.position)
        link, subreading = layout.PENDING_LINK, 0
        if role == "target":
            subreading = test.subreading
            if test.link is not None:
                link = self._link(test, use)
        else:
            position &= ~(shapes.CAREFUL | shapes.SCANS | _ATTACH)
            position |= shapes.CAREFUL if role == "careful_barrier" else 0
        row = self._sets.matched(tag_set, captures=use.captures)
        fragile = self._fragile.number(tag_set)
        return self._tables.add("guards", row, position, subreading, link, fragile, role != "target")

    def _overridden(self, user: Test, body: Test) -> Test:
        """The template's first step, with the position and barriers that its user gives it."""
        position = int(user.position)
        if not position & _OVERRIDE:
            return body
        position &= ~(shapes.NEGATE | shapes.NOT | shapes.JUMP)
        if user.offset and not position & (shapes.SCANS | shapes.ABSOLUTE):
            position |= shapes.DEEP_SCAN
        barrier, careful = user.barrier or body.barrier, user.careful_barrier or body.careful_barrier
        key = (body, position, user.offset, barrier, careful)
        if key not in self._overrides:
            self._overrides[key] = replace(
                body,
                position=Position(position),
                offset=user.offset,
                barrier=barrier,
                careful_barrier=careful,
            )
        return self._overrides[key]
