"""What lets threads run parts of a stream ahead of their turn, and proves which of the results are right.

A scout starts anywhere, with a guess at the order of the tests that change places. It cuts its run into legs
at the starts of windows. A leg is right if no test has tied it to a window that the scout lacked or got
wrong, and if the guess agrees with the true order as far as the leg has looked at it.
"""

from libc.stdint cimport int64_t, uint16_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from fomacg_py.runner._codes cimport RULE_REORDERS
from fomacg_py.runner._engine cimport Engine, Leg, Legs, Window
from fomacg_py.runner._memory cimport Buffer, clear_bit, has_bit, make_room, push_int, reserve, set_bit
from fomacg_py.runner._program cimport Rule
from fomacg_py.runner._runner cimport Runner

cdef enum:
    MOST_TESTS = 1 << 15

cdef struct Trail:  # of one place among a rule's tests, in one leg
    uint16_t test  # which one stood there at the start
    unsigned char was_run  # whether the rule came as far as this place
    unsigned char wanted  # whether the prefilter would have let the test of this number run first


cdef class _Part:
    """An engine that is driven from here."""

    cdef Runner runner
    cdef Engine* e
    cdef bint fits

    cdef int _join(self, Runner runner) except -1:
        cdef Engine* e = &runner.engine
        cdef int row
        if runner.image is None or e.relay.before_window:
            raise ValueError("a runner joins one relay, once it is set up")
        self.runner, self.e, self.fits = runner, e, True
        for row in range(0 if e.options.plain_subreadings else e.program.rule_count):
            if e.program.rules[row].traits & RULE_REORDERS and e.program.rules[row].tests.count:
                push_int(&e.relay.rules, row)
                e.relay.width += e.program.rules[row].tests.count
                self.fits &= e.program.rules[row].tests.count <= MOST_TESTS
        return 0

    def order(self):
        """Which test stands at each place, for all the rules that reorder them."""
        cdef Engine* e = self.e
        cdef bytearray order = bytearray(2 * e.relay.width)
        cdef uint16_t* place = <uint16_t*><char*>order
        cdef const Rule* rule
        cdef int i, j
        for i in range(e.relay.rules.count):
            rule = &e.program.rules[e.relay.rules.items[i]]
            for j in range(rule.tests.count):
                place[j] = <uint16_t>(e.test_order[rule.tests.start + j] - rule.tests.start)
            place += rule.tests.count
        return bytes(order)

    def place(self, int64_t offset, int64_t line, bytes order not None):
        """Start afresh, as if `offset` bytes had been read and had left the tests in this order."""
        cdef Engine* e = self.e
        cdef const uint16_t* place = <const uint16_t*><const char*>order
        cdef const Rule* rule
        cdef int i, j
        if len(order) != 2 * e.relay.width:
            raise ValueError("the order is that of another grammar")
        self.runner._reset()
        e.reader.offset, e.reader.line_number, e.output.size, e.reordered = offset, line, 0, True
        for i in range(e.relay.rules.count):
            rule = &e.program.rules[e.relay.rules.items[i]]
            for j in range(rule.tests.count):
                e.test_order[rule.tests.start + j] = rule.tests.start + place[j] % rule.tests.count
            if rule.slots.count:
                clear_bit(e.front, rule.slots.start)
                set_bit(e.front, rule.slots.start + place[0] % rule.tests.count)
            place += rule.tests.count


cdef class Anchor(_Part):
    """The engine that is always right. Where a block was scouted, each window calls `reach(start, line)`."""

    def __init__(self, Runner runner not None):
        self._join(runner)
        self.e.relay.before_window = _offer

    def begin_block(self, bint scouted):
        self.e.relay.scouted = scouted

    def restart(self):
        self.runner._reset()

    def is_alone(self):
        return self.e.relay.alone or not self.fits

    def give_way(self):
        """Within `reach`: all the output that is due before that window."""
        cdef Window* window = self.e.first
        while window != self.e.waiting:
            if not window.written:
                self.e.write(self.e, window)
                window.written = True
            window = window.next
        return self.runner._output()


cdef int _offer(Engine* e, Window* window) except -1 nogil:
    if e.relay.scouted and window.start >= 0 and not window.tied and not e.relay.alone:
        with gil:
            (<object>e.owner).reach(window.start, window.line)
    return 0


cdef class Scout(_Part):
    def __init__(self, Runner runner not None):
        self._join(runner)
        self.e.relay.before_window, self.e.relay.write, self.e.write = _begin_leg, self.e.write, _write

    def spoil(self):
        """The anchor must run the present leg itself."""
        if self.e.relay.legs.count:
            self.e.relay.legs.items[self.e.relay.legs.count - 1].spoilt = True

    def take_run(self):
        cdef Run run = Run.__new__(Run)
        cdef Engine* e = self.e
        self.runner._reset()
        run.legs, run.trails, run.scout = e.relay.legs, e.relay.trails, self
        memset(&e.relay.legs, 0, sizeof(Legs))
        memset(&e.relay.trails, 0, sizeof(Buffer))
        while run.legs.count and run.legs.items[run.legs.count - 1].output < 0:
            run.legs.count -= 1
        return run


cdef int _write(Engine* e, Window* window) except -1 nogil:
    if window.leg >= 0 and not e.relay.alone:
        e.relay.legs.items[window.leg].output = e.output.size
    return e.relay.write(e, window)


cdef int _begin_leg(Engine* e, Window* window) except -1 nogil:
    cdef Legs* legs = &e.relay.legs
    cdef int i, j, width = e.relay.width
    cdef const Rule* rule
    if window.start < 0 or e.relay.alone:
        return 0
    if legs.count and window.start - legs.items[legs.count - 1].start < width // 4:
        return 0  # so that the trails stay in proportion to the input
    reserve(&e.relay.trails, width * sizeof(Trail))
    cdef Trail* new = <Trail*>(e.relay.trails.data + e.relay.trails.size)
    cdef Trail* old = new - width if legs.count else new
    for i in range(e.program.facts.slot_words if width else 0):
        e.ever_wanted[i] |= e.wanted[i]
        e.wanted[i] = 0
    for i in range(e.relay.rules.count):
        rule = &e.program.rules[e.relay.rules.items[i]]
        for j in range(rule.tests.count):
            old[j].was_run = j < e.test_depth[rule.tests.start]
            old[j].wanted = rule.slots.count and has_bit(e.ever_wanted, rule.slots.start + j)
            new[j].test = <uint16_t>(e.test_order[rule.tests.start + j] - rule.tests.start)
        e.test_depth[rule.tests.start] = 0
        old, new = old + rule.tests.count, new + rule.tests.count
    memset(e.ever_wanted, 0, 8 * e.program.facts.slot_words)
    e.relay.trails.size += width * sizeof(Trail)
    make_room(legs, legs.count + 1, sizeof(Leg))
    legs.items[legs.count] = Leg(window.start, window.line, -1, window.tied, False)
    window.leg, legs.count = legs.count, legs.count + 1
    return 0


cdef class Run:
    """The legs of one scouting. The last only marks where the one before it ends."""

    cdef Legs legs
    cdef Buffer trails
    cdef Scout scout

    def __dealloc__(self):
        free(self.legs.items)
        free(self.trails.data)

    def follow(self, int64_t start, bytes order not None):
        """Go on from the byte `start`, where the true order is `order`, for as long as the legs are right.

        Gives None; or the span of their output, the byte after them, their lines and the order they leave.
        """
        cdef Engine* e = self.scout.e
        cdef Leg* legs = self.legs.items
        cdef int first = self._find(start), last, leg, width = e.relay.width
        if first < 0 or legs[first].tied or len(order) != 2 * width:
            return None
        cdef bytearray orders = bytearray(order)
        cdef uint16_t* true = <uint16_t*><char*>orders
        last = first
        while last + 1 < self.legs.count and not legs[last].spoilt and self._advance(last, true):
            last += 1
        # The anchor may have to look back at windows where the scout did not.
        last -= e.options.windows if e.looks_back else 0
        while last > first and legs[last].tied:
            last -= 1
        if last <= first:
            return None
        memcpy(true, <const char*>order, 2 * width)
        for leg in range(first, last):
            self._advance(leg, true)
        lines = legs[last].line - legs[first].line
        return legs[first].output, legs[last].output, legs[last].start, lines, bytes(orders)

    cdef int _find(self, int64_t start) noexcept:
        cdef int low = 0, high = self.legs.count, middle
        while low < high:
            middle = (low + high) // 2
            if self.legs.items[middle].start < start:
                low = middle + 1
            else:
                high = middle
        return low if low < self.legs.count and self.legs.items[low].start == start else -1

    cdef bint _advance(self, int leg, uint16_t* true) noexcept:
        """Carry the true order over a leg, or say that the leg is wrong under it."""
        cdef Engine* e = self.scout.e
        cdef Trail* trail = <Trail*>self.trails.data + <size_t>leg * e.relay.width
        cdef int i, j, count
        for i in range(e.relay.rules.count):
            count = e.program.rules[e.relay.rules.items[i]].tests.count
            if true[0] != trail[0].test and trail[true[0] % count].wanted:
                return False
            for j in range(count):
                if not trail[j].was_run:
                    break
                if true[j] != trail[j].test:
                    return False
                true[j] = trail[e.relay.width + j].test
            trail, true = trail + count, true + count
        return True
