# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Gives each step of each test its row: the automaton of its shape, and the bits and distances to fill in."""

from __future__ import annotations

from fomacg_py.base.errors import GrammarError
from fomacg_py.base.records import replace
from fomacg_py.compiler import positions as p
from fomacg_py.compiler.circuit import EVERY, FIRST, NEVER, SEEN, SUBREADING, Circuit
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.reach import Reaches
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.shapes import Read, Shape, Step, goes_straight_on
from fomacg_py.compiler.states import write_states
from fomacg_py.compiler.tables import NOTHING, Tables, halves
from fomacg_py.compiler.wiring import Wiring
from fomacg_py.grammar.model import Position, Rule, TagSet, Test

# A use is how a test is used, as far as that changes its rows.
CAPTURES = 1  # the rule uses what its patterns capture
MEASURED = 2  # the rule or a template needs to know where the test went
_IN_TEMPLATE = 4
_IS_LINK = 8
_USES = 16

# How a set is read. These are the fields of `Read`, as one small number that is quick to look up.
_ABSENT = -1
_GUARDED = 1
_FRAGILE = 2
_SCREENED = 4

_NOT_IN_SHAPE = p.BY_READING | p.ATTACH | p.OVERRIDE | p.SPANS
_UNSCREENED = p.NOT | p.LOOKS_AT_REMOVED
_FARTHEST = 1 << 24
_NO_SETS = (-1, -1, -1)


class Automata:
    def __init__(self, tables: Tables, circuit: Circuit, sets: Sets, fragile: Fragile, reaches: Reaches):
        self._tables = tables
        self._circuit = circuit
        self._sets = sets
        self._fragile = fragile.numbers
        self._reaches = reaches
        self._never = circuit.probe(SEEN, NEVER)
        self._numbers: list[dict[Test, int]] = [{} for _ in range(_USES)]
        self._queue: list[tuple[Test, int]] = []
        self._rows: list[tuple[int, ...]] = []  # with probes in the place of bits
        self._starts: dict[tuple[int, ...], int] = {}
        self._details: dict[tuple[int, ...], int] = {}
        self._overrides: dict[tuple[object, ...], Test] = {}

    def step(self, test: Test, use: int, rule: Rule) -> int:
        """The row of the test's first step."""
        number = self._reserve(test, use)
        while len(self._rows) < len(self._queue):
            test, use = self._queue[len(self._rows)]
            if int(test.position) & p.UNKNOWN:
                cause = "a template with the position ? needs a position where it is used"
                raise GrammarError.at(rule.file, rule.line, cause)
            self._rows.append(self._call(test, use) if test.target is None else self._look(test, use))
        return number

    def write(self, wiring: Wiring) -> None:
        cells = self._tables.cells["steps"]
        at = wiring.address_of
        for start, offset, link, detail, any_bit, careful, barrier, careful_barrier in self._rows:
            cells += (start, offset, link, detail, at[any_bit], at[careful], at[barrier], at[careful_barrier])

    def _reserve(self, test: Test, use: int) -> int:
        if use & _IS_LINK and not int(test.position) & p.NO_PASS_ORIGIN:  # only there does it matter
            use -= _IS_LINK
        numbers = self._numbers[use]
        number = numbers.get(test)
        if number is None:
            number = numbers[test] = len(self._queue)
            self._queue.append((test, use))
        return number

    def _link(self, test: Test, use: int) -> int:
        return -1 if test.link is None else self._reserve(test.link, use | _IS_LINK)

    def _call(self, test: Test, use: int) -> tuple[int, ...]:
        """A step that calls a template, or each of its alternatives."""
        inner = use & ~_IS_LINK | _IN_TEMPLATE
        bodies = test.alternatives if test.template is None else (test.template,)
        rows = [self._reserve(self._overridden(test, body), inner) for body in bodies]
        position = int(test.position)
        link = self._link(test, inner if use & MEASURED else use)
        start = self._start((position, 0, _ABSENT, _ABSENT, _ABSENT, len(bodies), link >= 0, use))
        span = self._tables.extend("bodies", rows)
        detail = self._detail((position, 0, test.jump, -1, *_NO_SETS, -1, -1, *span))
        return start, _clamped(test.offset), link, detail, self._never, self._never, self._never, self._never

    def _look(self, test: Test, use: int) -> tuple[int, ...]:
        """A step that looks for a set."""
        assert test.target is not None
        circuit = self._circuit
        position = int(test.position)
        captures = bool(use & CAPTURES)
        careful_plane = FIRST if position & p.NOT else EVERY
        target = self._read(test.target, self._reaches.is_guarded(test, position, captures), position)
        any_bit = self._seen(test.target, target, test.subreading)
        careful = barrier_bit = careful_barrier_bit = self._never
        if position & p.CAREFUL and not target & _GUARDED:
            careful = circuit.probe(careful_plane, circuit.upper(test.target))
        barrier = careful_barrier = _ABSENT
        if test.barrier is not None:
            guarded = self._reaches.visits(test.barrier, position, captures)
            barrier = self._read(test.barrier, guarded, position)
            barrier_bit = self._seen(test.barrier, barrier, 0)
        if test.careful_barrier is not None:
            guarded = self._reaches.visits(test.careful_barrier, position, captures)
            careful_barrier = _GUARDED if guarded else 0
            careful_barrier_bit = circuit.probe(careful_plane, circuit.upper(test.careful_barrier))
        link = self._link(test, use)
        offset = _clamped(test.offset)
        direction = 1 if offset > 0 else -1 if offset < 0 else 0
        start = self._start((position, direction, target, barrier, careful_barrier, 0, link >= 0, use))
        detail = self._details_of(test, position, target, barrier, careful_barrier, captures)
        return start, offset, link, detail, any_bit, careful, barrier_bit, careful_barrier_bit

    def _read(self, tag_set: TagSet, guarded: bool, position: int) -> int:
        read = _FRAGILE if tag_set in self._fragile else 0
        if guarded:
            read |= _GUARDED if position & _UNSCREENED else _GUARDED | _SCREENED
        return read

    def _seen(self, tag_set: TagSet, read: int, subreading: int) -> int:
        """The bit for "some reading is in the set". Before a guard it is "some reading may be"."""
        node = self._circuit.upper(tag_set)
        if read & _GUARDED and (subreading or read & _FRAGILE):
            node = self._circuit.either([node, SUBREADING])
        return self._circuit.probe(SEEN, node)

    def _details_of(
        self, test: Test, position: int, target: int, barrier: int, careful_barrier: int, captures: bool
    ) -> int:
        """`target` and the barriers say how each set is read."""
        is_bag = bool(position & p.BAG)
        key = (
            position,
            test.subreading,
            test.jump,
            -1 if test.relation is None else self._sets.tag(test.relation),
            self._matched(test.target, target, is_bag, captures),
            self._matched(test.barrier, barrier, is_bag, captures),
            self._matched(test.careful_barrier, careful_barrier, is_bag, captures),
            self._fragile.get(test.target, -1),
            self._fragile.get(test.barrier, -1),
        )
        return self._detail(key + NOTHING)

    def _matched(self, tag_set: TagSet | None, read: int, is_bag: bool, captures: bool) -> int:
        """The row of a set for which the step's bits are too little."""
        return self._sets.matched(tag_set, captures) if read & _GUARDED or is_bag else -1

    def _detail(self, key: tuple[int, ...]) -> int:
        row = self._details.get(key)
        if row is None:
            row = self._details[key] = self._tables.add("details", halves(key[0]) + key[1:])
        return row

    def _start(self, key: tuple[int, ...]) -> int:
        start = self._starts.get(key)
        if start is not None:
            return start
        position, direction, target, barrier, careful_barrier, alternatives, linked, use = key
        if position & _NOT_IN_SHAPE or use & CAPTURES:
            start = self._start((position & ~_NOT_IN_SHAPE, *key[1:-1], use & ~CAPTURES))
        else:
            reads = (_unpacked(target), _unpacked(barrier), _unpacked(careful_barrier))
            step = Step(position, direction, *reads, alternatives, bool(linked))
            measured = bool(use & MEASURED)
            hands_over = step.linked and not measured and goes_straight_on(step)
            shape = Shape((step,), bool(use & _IS_LINK), bool(use & _IN_TEMPLATE), measured, hands_over)
            start = write_states(self._tables, shape)
        self._starts[key] = start
        return start

    def _overridden(self, user: Test, body: Test) -> Test:
        """The template's first step, with the position and barriers that its user gives it."""
        position = int(user.position)
        if not position & p.OVERRIDE:
            return body
        position &= ~(p.NEGATE | p.NOT | p.JUMP)
        if user.offset and not position & (p.SCANS | p.ABSOLUTE):
            position |= p.DEEP_SCAN
        barrier = user.barrier or body.barrier
        careful = user.careful_barrier or body.careful_barrier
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


def _clamped(offset: int) -> int:
    return offset if -_FARTHEST <= offset <= _FARTHEST else _FARTHEST if offset > 0 else -_FARTHEST


def _unpacked(read: int) -> Read | None:
    if read == _ABSENT:
        return None
    return Read(bool(read & _GUARDED), bool(read & _FRAGILE), bool(read & _SCREENED))
