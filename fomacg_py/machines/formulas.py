"""Turns the runner's two-way automata into formulas that can be read one cohort at a time.

Whether a state accepts from a cohort is a Boolean function of that cohort's bits, and of whether certain
states accept from its neighbours. The latter are *moves*: variables that are false where the neighbour is
missing, and that have a definition of the same kind. Reading a cohort puts definitions in the place of moves.
For a test that turns round, a table tells what the moves back into the part already read come to
(Shepherdson's construction).

For example, `(*1 Det)` is the move m to the right whose definition is "this cohort has Det, or m". After a
cohort without Det the formula is m again, after one with Det it is true, and at the window's end it is false.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.shapes import Ask
from fomacg_py.grammar.model import Position, TagSet, Test
from fomacg_py.grammar.show import show_set
from fomacg_py.image.layout import ACCEPT, REJECT
from fomacg_py.machines.bdd import FALSE, TRUE, Diagrams
from fomacg_py.machines.plans import Plan, asked, plan_of
from fomacg_py.machines.sets import SetCircuit
from fomacg_py.machines.structure import edges_followed

LEFT, RIGHT = -1, 1
BITS = range(1 << 40)  # variables come in this order: bits, moves to the right, moves to the left
MOVES = {RIGHT: range(1 << 40, 2 << 40), LEFT: range(2 << 40, 3 << 40)}

_REFUSED = {
    t.position_flags(names): cause
    for names, cause in {
        "SPAN_LEFT SPAN_RIGHT SPAN_BOTH": "a test looks into other windows",
        "NO_PASS_ORIGIN": "a test may not pass the origin (O)",
        "JUMP ATTACH": "a test keeps a cohort in a register (x, j or A)",
        "LOOK_DELETED LOOK_DELAYED LOOK_IGNORED": "a test looks at removed readings",
        "ACTIVE INACTIVE": "a test tells the target reading from the others (T or t)",
        "LEFT_PAREN RIGHT_PAREN": "a test goes to the edge of an enclosure",
        "BAG": "a test reads the bag of tags",
        "OVERRIDE UNKNOWN": "a template is given a position where it is used",
    }.items()
}
_NO_EFFECT = {Ask.NOTHING, Ask.SET_MARK, Ask.SET_WITH, Ask.CLEAR_ORIGIN}


class Inexpressible(Exception):
    """A rule needs more than the bits of a window's cohorts. The message is the cause."""


class Probe(NamedTuple):
    """A bit of a cohort: whether any, all or the first of its readings are in a set."""

    plane: str  # "bare" is "any" without the static reading
    node: int
    subreading: int = 0
    earlier: bool = False  # as the cohort was when an earlier rule saw it


class _Call(NamedTuple):
    """The circumstances in which a test is run."""

    earlier: bool
    in_template: bool = False
    pending: tuple[Test, _Call] | None = None  # the link that follows the enclosing template


def scans_both_ways(test: Test) -> bool:
    """Whether it is `0*` or `0**`."""
    position = int(test.position)
    return test.target is not None and not test.offset and bool(position & shapes.SCANS)


def require_static(traits: t.Traits, tag_set: TagSet | None) -> None:
    """Refuse a set that a reading's tags alone do not decide."""
    found = traits.of_set(tag_set)
    if tag_set is not None and found & (t.DYNAMIC | t.GENERATES):
        cause = "unifies" if found & t.UNIFIES else "depends on more than which tags a reading has"
        raise Inexpressible(f"the set {tag_set.name or show_set(tag_set)[:60]} {cause}")


def require_expressible(traits: t.Traits, test: Test) -> None:
    """Refuse a test that the bits of one window do not decide."""
    for step in t.steps([test]):
        if edges := edges_followed(step):
            raise Inexpressible(f"a test follows {edges}")
        for flags, cause in _REFUSED.items():
            if int(step.position) & flags:
                raise Inexpressible(cause)
        for tag_set in (step.target, step.barrier, step.careful_barrier):
            require_static(traits, tag_set)
        if step.template is not None and step in t.steps([step.template]):
            raise Inexpressible("a template calls itself, which is not finite-state")


class Formulas:
    """The formulas of some tests, which share their bits and their moves."""

    def __init__(self, circuit: SetCircuit) -> None:
        self.circuit = circuit
        self.bdd = Diagrams()
        self.probes: list[Probe] = []  # by variable
        self.sets: dict[int, TagSet] = {}  # by node, for names
        self._variables: dict[Hashable, int] = {}
        self._definers: dict[int, Callable[[], int]] = {}
        self._definitions: dict[int, int] = {}
        self._values: dict[Hashable, int] = {}
        self._reached: dict[int, frozenset[int]] = {}

    def bit(self, probe: Probe) -> int:
        """That the cohort answers yes to the probe."""
        if probe not in self._variables:
            self._variables[probe] = len(self.probes)
            self.probes.append(probe)
        return self.bdd.node(self._variables[probe])

    def move(self, direction: int, key: Hashable, define: Callable[[], int]) -> int:
        """That there is a neighbour on that side, and that what `define` gives holds there."""
        if (direction, key) not in self._variables:
            self.bdd.spend()
            variable = self._variables[direction, key] = MOVES[direction].start + len(self._definers)
            self._definers[variable] = define
        return self.bdd.node(self._variables[direction, key])

    def has_neighbour(self, distance: int) -> int:
        return self._shift(distance, "a cohort", lambda: TRUE)

    def definition(self, move: int) -> int:
        if move not in self._definitions:
            self._definitions[move] = self._definers[move]()
        return self._definitions[move]

    def reached(self, variables: Iterable[int]) -> frozenset[int]:
        """The variables, and all that the definitions of the moves among them lead to."""
        return frozenset[int]().union(*map(self._reached_from, variables))

    def needed(self, direction: int, functions: Iterable[int]) -> tuple[int, ...]:
        """The entries that a table needs, for reading on in a direction: the moves back that may come up."""
        onward, back = MOVES[direction], MOVES[-direction]
        moves = {v for function in functions for v in self.bdd.support(function) if v in onward}
        return tuple(sorted(v for v in self.reached(moves) if v in back))

    def reader(
        self, direction: int, table: Mapping[int, int]
    ) -> tuple[Callable[[int], int], Callable[[int], int]]:
        """Read one more cohort. Gives two ways to put a formula in terms of its bits and the moves beyond it.

        The first is for a formula about the cohort before, the second for one about the new cohort.
        """
        carried = self.bdd.substitution(MOVES[direction], lambda move: local(self.definition(move)))
        local: Callable[[int], int] = self.bdd.substitution(MOVES[-direction], lambda m: carried(table[m]))
        return carried, local

    def of_test(self, test: Test, *, earlier: bool = False) -> int:
        """Dynamic sets count as their upper bounds, so see `require_expressible` first."""
        function = self._run(test, _Call(earlier))
        self.reached(self.bdd.support(function))  # so that a refusal comes now
        return function

    def _reached_from(self, start: int) -> frozenset[int]:
        if start not in self._reached:
            found, pending = {start}, [start]
            while pending:
                variable = pending.pop()
                if variable not in BITS:
                    fresh = self.bdd.support(self.definition(variable)) - found
                    self.bdd.spend(len(fresh))
                    found |= fresh
                    pending += fresh
            self._reached[start] = frozenset(found)
        return self._reached[start]

    def _shift(self, distance: int, key: Hashable, define: Callable[[], int]) -> int:
        """That there is a cohort at this distance, and that what `define` gives holds there."""
        if not distance:
            return define()
        side = RIGHT if distance > 0 else LEFT
        return self.move(side, (distance, key), lambda: self._shift(distance - side, key, define))

    def _go(self, distance: int, key: Hashable, onto: Callable[[], int], outside: int) -> int:
        """What `onto` gives at this distance, or `outside` if the window ends first."""
        bdd = self.bdd
        if outside == TRUE:
            return bdd.negate(self._shift(distance, ("not", key), lambda: bdd.negate(onto())))
        there = self._shift(distance, key, onto)
        return there if outside == FALSE else bdd.choose(self.has_neighbour(distance), there, outside)

    def _run(self, test: Test, call: _Call) -> int:
        """That the test holds, starting from this cohort."""
        if (test, call) not in self._values:
            self.bdd.spend()
            if scans_both_ways(test):
                self._values[test, call] = self._both_ways(test, call)
            else:
                plan = plan_of(test, in_template=call.in_template, apart=scans_both_ways)
                self._values[test, call] = self._state(plan, call, plan.start, None)
        return self._values[test, call]

    def _both_ways(self, test: Test, call: _Call) -> int:
        """0* is two scans, unless its verdict depends on which of them ends first."""
        bdd = self.bdd
        flags = test.position & ~Position.NEGATE
        scans = Position.SCAN | Position.DEEP_SCAN
        racing = Position.ALL | Position.NONE | Position.NO_BARRIER | Position.ABSOLUTE
        if Position.NOT in flags:
            racing |= Position.CAREFUL | Position.DEEP_SCAN | Position.SELF
        more = test.link or test.barrier or test.careful_barrier or call.pending
        if flags & racing or (Position.NOT in flags and more):
            raise Inexpressible("this form of 0* compares distances on both sides, which is not finite-state")

        def part(offset: int, position: Position) -> int:
            step = replace(test, offset=offset, position=position & ~Position.SELF)
            if not position & scans:
                step = replace(step, barrier=None, careful_barrier=None)
            return self._run(step, call)

        left, right = part(-1, flags), part(1, flags)
        if Position.NOT in flags:
            # At either edge of the window, CG-3 gives up after the first turn.
            inside = bdd.choose(self.has_neighbour(1), bdd.both(left, right), part(-1, flags & ~scans))
            held = bdd.choose(self.has_neighbour(-1), inside, TRUE)
        else:
            held = bdd.either(left, right)
            if Position.SELF in flags:
                held = bdd.either(held, part(0, flags & ~scans))
        return bdd.negate(held) if Position.NEGATE in test.position else held

    def _state(self, plan: Plan, call: _Call, state: int, other: int | None) -> int:
        """Whether a state accepts. `other` is the distance to the second cursor, while that is known."""
        if state in (ACCEPT, REJECT):
            return TRUE if state == ACCEPT else FALSE
        key = (plan.steps[0], call, state, other)
        if key not in self._values:
            row = plan.rows[state]
            if row.move is None:
                self._values[key] = self._answer(plan, call, row, other)
            else:
                scans = row.move.by != "offset"
                distance = row.move.direction if scans else plan.steps[row.move.step].offset
                moved = None if scans or other is None else other - distance
                outside = self._state(plan, call, row.outside, other)
                self._values[key] = self._go(
                    distance, key, lambda: self._answer(plan, call, row, moved), outside
                )
        return self._values[key]

    def _answer(self, plan: Plan, call: _Call, row: shapes.Row, other: int | None) -> int:
        """Whether a state accepts, once it has made its move: ask its question, and go on by the answer."""
        ask, at, role = row.question
        step = plan.steps[at]
        key = (plan.steps[0], call, row, other)

        def then(state: int, other: int | None = other) -> int:
            return self._state(plan, call, state, other)

        if ask in _NO_EFFECT:
            return then(row.yes)
        if ask is Ask.AT_ORIGIN:
            return then(row.no)
        if ask is Ask.FORK:
            return then(row.yes, 0)
        if ask is Ask.SWAP and other is not None:
            back = -other
            return self._shift(other, key, lambda: then(row.yes, back))
        if ask is Ask.SEEK and other is None:
            return self._seek(step.offset, key, lambda: then(row.yes), then(row.no))
        if ask in (Ask.BIT, Ask.BARE_BIT):
            plane, tag_set, subreading = asked(step, role)
            node = self.circuit.upper(tag_set)
            if node not in self.sets or not self.sets[node].name:
                self.sets[node] = tag_set
            answer = self.bit(Probe(plane, node, subreading, call.earlier))
        elif ask is Ask.CALL and step.link:
            answer = self._run(step.link, call)
        elif ask is Ask.PENDING:
            answer = self._run(*call.pending) if call.pending else TRUE
        elif ask is Ask.TEMPLATE:
            inner = _Call(call.earlier, True, (step.link, call) if step.link else call.pending)
            answer = self._run(step.template or step.alternatives[int(role)], inner)
        else:
            raise Inexpressible("a test needs two cursors")
        return self.bdd.choose(answer, then(row.yes), then(row.no))

    def _seek(self, place: int, key: Hashable, onto: Callable[[], int], outside: int) -> int:
        """@: walk to an edge, and count from there. `outside` is a constant."""
        side = LEFT if place >= 0 else RIGHT
        distance = place if place >= 0 else place + 1  # @-1 is the last cohort itself

        def walk() -> int:
            counted = self._go(distance, key, onto, outside)
            return self.bdd.choose(self.has_neighbour(side), self.move(side, ("seek", key), walk), counted)

        return walk()
