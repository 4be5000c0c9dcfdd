# The bulk of a compiled lttoolbox dictionary: its numbers, and the states and arcs of its sections.
# fomacg_py/analyzer/lttoolbox.py describes the format, and reads the rest. Nothing in the file is trusted.

from libc.math cimport INFINITY, ldexp

from fomacg_py.base.errors import FormatError

cdef enum:
    SPLIT = 1 << 26  # a half of a weight that reaches this is written as two numbers


@cython.final
cdef class BinaryReader:
    """It collects the sections in `machine`. Their arcs keep the file's order, which orders the readings."""

    cdef const uint8_t[::1] data
    cdef size_t size
    cdef readonly size_t at
    cdef readonly Machine machine
    cdef readonly dict final_weights  # by state
    cdef Pairs pairs
    cdef size_t listed_pairs
    cdef object weigh

    def __cinit__(self, data, weigh):
        """`weigh` gives the symbol that stands for an output symbol with a weight."""
        self.data = data
        self.size = self.data.shape[0]
        self.weigh = weigh
        self.pairs = Pairs()
        self.machine = Machine(self.pairs)
        self.final_weights = {}

    cdef inline long byte(self) except -1:
        if self.at == self.size:
            raise FormatError(f"it is cut off after {self.size:,} bytes")
        self.at += 1
        return self.data[self.at - 1]

    def take(self, size_t count):
        return bytes([self.byte() for _ in range(count)])

    cpdef long number(self) except -1:
        """The top two bits of the first byte count the bytes that follow, and the high byte comes first."""
        cdef uint32_t first = self.byte(), _more
        cdef uint32_t value = first % 64
        for _more in range(first // 64):
            value = 256 * value + self.byte()
        return value

    cpdef long count(self) except -1:
        """A number of things, each of which takes at least a byte."""
        cdef size_t value = self.number()
        if value > self.size - self.at:
            raise FormatError(f"it is cut off, or the count before byte {self.at:,} is wrong")
        return value

    cdef int32_t half(self) except? -1:
        cdef uint32_t value = self.number()
        if value >= SPLIT:
            value = value % SPLIT * SPLIT | self.number()
        return <int32_t>value

    cdef double weight(self) except? -1:
        """A mantissa of 30 binary places, and an exponent. Two pairs that no number has mean infinity."""
        cdef int32_t mantissa = self.half()
        cdef int32_t exponent = self.half()
        if mantissa == -1 and exponent in (-1, -2):
            return INFINITY if exponent == -1 else -INFINITY
        return ldexp(ldexp(mantissa, -30), exponent)

    def add_pair(self, uint32_t surface, uint32_t analysis):
        """The pairs are numbered in the order in which they are added."""
        self.pairs.add(surface, analysis)
        self.listed_pairs += 1

    def reserve_start(self, size_t sections):
        """Make state 0, with an arc that reads nothing for each section. `lead_to` gives their ends."""
        for _ in range(sections):
            self.machine.labels.push(BOTH)
            self.machine.targets.push(0)
        self.machine.end_state(LEADS_TO_ANALYSIS | LEADS_TO_FORM)

    def lead_to(self, list starts):
        cdef size_t arc
        if len(starts) != self.machine.first.at[1]:
            raise ValueError("there must be one start for each section")
        for arc, start in enumerate(starts):
            self.machine.targets.at[arc] = start

    def read_section(self, uint32_t section, bint weighted):
        """Add the states of one section, and return its start."""
        cdef size_t base = self.machine.flags.size, start = self.number(), state = 0
        finals = {}
        for _ in range(self.count()):
            state += self.number()
            finals.setdefault(state, self.weight() if weighted else 0)
        cdef size_t states = self.count()
        if max(start, state) >= states:
            raise FormatError(f"the section before byte {self.at:,} starts or ends at a state that it lacks")
        for state in range(states):
            self.read_arcs(base, state, states, weighted)
            self.machine.end_state(LEADS_TO_ANALYSIS | LEADS_TO_FORM)
        for state, weight in finals.items():
            self.machine.flags.at[base + state] |= section | GENERATES
            if weight:
                self.final_weights[base + state] = weight
        return base + start

    cdef int read_arcs(self, size_t base, size_t state, size_t states, bint weighted) except -1:
        """An arc is its pair, counted on from the pair before, and its end, counted on from `state`."""
        cdef size_t pair = 0, _arc
        cdef uint32_t label
        cdef double weight
        for _arc in range(<size_t>self.count()):
            pair += self.number()
            if pair >= self.listed_pairs:
                raise FormatError(f"the arc before byte {self.at:,} has a pair of symbols that is not listed")
            self.machine.targets.push(base + (state + self.number()) % states)
            label = FIRST_PAIR + pair
            weight = self.weight() if weighted else 0
            if weight:
                analysis = self.weigh(self.pairs.analysis.at[label], weight)
                label = self.pairs.add(self.pairs.surface.at[label], analysis)
            self.machine.labels.push(label)
        if self.machine.labels.size > MAX_ARCS:
            raise LimitError(f"it has more than the limit of {MAX_ARCS:,} arcs")
        return 0
