"""Build transducers: collect paths in an `Nfa`, and get the minimal deterministic `Machine` for them.

A transducer is treated as an automaton over pairs of a surface symbol and an analysis symbol.
"""

include "ints.pxi"
include "codes.pxi"

# The labels up to BOTH are epsilon arcs, open in those directions. The others are pairs.
cdef enum:
    ANALYSIS = 1
    GENERATION = 2
    BOTH = 3
    FIRST_PAIR = 4

cdef size_t MAX_STATES = 30_000_000
cdef size_t MAX_ARCS = 60_000_000


@cython.final
cdef class Pairs:
    """Numbers the pairs, for all the machines of one build."""

    cdef Ints surface, analysis
    cdef dict numbers

    def __cinit__(self):
        self.surface, self.analysis, self.numbers = Ints(FIRST_PAIR), Ints(FIRST_PAIR), {}

    cdef long add(self, uint32_t surface, uint32_t analysis) except -1:
        self.surface.push(surface)
        self.analysis.push(analysis)
        return self.surface.size - 1

    cdef long label(self, uint32_t surface, uint32_t analysis) except -1:
        if not surface and not analysis:
            return BOTH
        key = <uint64_t>analysis * FIRST_WEIGHTED + surface  # a surface symbol has no weight
        number = self.numbers.get(key)
        if number is None:
            number = self.numbers[key] = self.add(surface, analysis)
        return number

    def surface_symbols(self):
        return {self.surface.at[label] for label in range(self.surface.size)} - {0}


@cython.final
cdef class Machine:
    """A deterministic automaton. It starts at state 0, and state s has the arcs first[s]:first[s + 1]."""

    cdef Pairs pairs
    cdef Ints first, flags, labels, targets

    def __cinit__(self, Pairs pairs not None):
        self.pairs = pairs
        self.first, self.flags, self.labels, self.targets = Ints(1), Ints(), Ints(), Ints()

    cdef int end_state(self, uint32_t flags) except -1:
        self.first.push(self.labels.size)
        return self.flags.push(flags)

    @property
    def states(self):
        return self.flags.size

    @property
    def is_empty(self):
        return not self.flags.size or not self.flags.at[0]

    def finality(self, size_t state):
        if state >= self.flags.size:
            raise IndexError(state)
        return self.flags.at[state] & (SECTIONS | GENERATES)

    def arcs(self, size_t state):
        """The (surface, analysis, target) of each arc that leaves `state`."""
        cdef size_t arc, label
        if state >= self.flags.size:
            raise IndexError(state)
        found = []
        for arc in range(self.first.at[state], self.first.at[state + 1]):
            label = self.labels.at[arc]
            found.append((self.pairs.surface.at[label], self.pairs.analysis.at[label], self.targets.at[arc]))
        return found

    cdef Ints depth_first(self):
        """The states that can be reached, each soon after one that leads to it."""
        cdef Ints order = Ints(), agenda = Ints(1), visited = Ints(self.flags.size)
        cdef size_t state, arc
        while agenda.size:
            agenda.size -= 1
            state = agenda.at[agenda.size]
            if visited.at[state]:
                continue
            visited.at[state] = True
            order.push(state)
            for arc in reversed(range(self.first.at[state], self.first.at[state + 1])):
                agenda.push(self.targets.at[arc])
        return order

    def columns(self, dict final_weights not None):
        """The arrays of the stored file, and `final_weights` by the states' new numbers.

        States are numbered depth first, so that the end of a word lies together in memory. A state's arcs
        are sorted by their surface symbol, and otherwise keep their order.
        """
        cdef Ints order = self.depth_first(), number = Ints(self.flags.size)
        cdef Ints keys = Ints(), first = Ints(1), surface = Ints(), analysis = Ints(), targets = Ints()
        cdef size_t state, arc, i
        for i in range(order.size):
            number.at[order.at[i]] = i
        for state in order.at[:order.size]:
            keys.size = 0
            for arc in range(self.first.at[state], self.first.at[state + 1]):
                push_key(keys, self.pairs.surface.at[self.labels.at[arc]], arc)
            sort_keys(<uint64_t*>keys.at, keys.size // 2)
            for i in range(keys.size // 2):
                arc = <uint32_t>(<uint64_t*>keys.at)[i]
                surface.push(self.pairs.surface.at[self.labels.at[arc]])
                analysis.push(self.pairs.analysis.at[self.labels.at[arc]])
                targets.push(number.at[self.targets.at[arc]])
            first.push(targets.size)
        flags = bytes([self.flags.at[order.at[i]] for i in range(order.size)])
        weights = [
            (i, final_weights[order.at[i]]) for i in range(order.size) if order.at[i] in final_weights
        ]
        return (first.to_bytes(), surface.to_bytes(), analysis.to_bytes(), targets.to_bytes(), flags), weights


@cython.final
cdef class Nfa:
    """An automaton under construction. It starts at state 0."""

    cdef Pairs pairs
    cdef Ints flags, sources, labels, targets

    def __cinit__(self, Pairs pairs not None):
        self.pairs = pairs
        self.flags, self.sources, self.labels, self.targets = Ints(1), Ints(), Ints(), Ints()

    cdef int add_arc(self, size_t source, uint32_t label, size_t target) except -1:
        if source >= self.flags.size or target >= self.flags.size:
            raise IndexError("no such state")
        if self.labels.size >= MAX_ARCS:
            raise LimitError(f"the automaton grows past the limit of {MAX_ARCS:,} arcs")
        self.sources.push(source)
        self.labels.push(label)
        return self.targets.push(target)

    cpdef long state(self, uint32_t finality=0) except -1:
        if self.flags.size >= MAX_STATES:
            raise LimitError(f"the automaton grows past the limit of {MAX_STATES:,} states")
        self.flags.push(finality & (SECTIONS | GENERATES))
        return self.flags.size - 1

    def link(self, size_t source, size_t target, uint32_t directions=BOTH):
        """Add an epsilon arc that is open in `directions`."""
        self.add_arc(source, directions & BOTH, target)

    def branch(self):
        """A new start state, whose paths are determinised apart from the others."""
        cdef size_t start = self.state()
        self.add_arc(0, self.pairs.add(0, 0), start)
        return start

    def path(self, size_t source, tuple surface not None, tuple analysis not None, target=None):
        """Add arcs that pair the symbols from the left. Return the end: `target`, or a new state."""
        cdef Py_ssize_t i, length = max(len(surface), len(analysis), 1)
        cdef size_t following
        cdef uint32_t label
        for i in range(length):
            label = self.pairs.label(
                surface[i] if i < len(surface) else 0, analysis[i] if i < len(analysis) else 0
            )
            following = self.state() if target is None or i + 1 < length else <size_t>target
            self.add_arc(source, label, following)
            source = following
        return source

    def copy(self, Machine machine not None, target=None):
        """Add a copy of `machine` and return its start. With `target`, its final states lead there."""
        cdef size_t start = self.flags.size, state, arc
        cdef uint32_t flags, directions
        if machine.pairs is not self.pairs:
            raise ValueError("the machine belongs to another build")
        for state in range(machine.flags.size):
            self.state(machine.flags.at[state] if target is None else 0)
        for state in range(machine.flags.size):
            for arc in range(machine.first.at[state], machine.first.at[state + 1]):
                self.add_arc(start + state, machine.labels.at[arc], start + machine.targets.at[arc])
            flags = machine.flags.at[state]
            directions = (ANALYSIS if flags & SECTIONS else 0) | (GENERATION if flags & GENERATES else 0)
            if directions and target is not None:
                self.add_arc(start + state, directions, target)
        return start

    def minimal(self, size_t limit=MAX_STATES):
        """The minimal machine. `limit` bounds the states of the deterministic one before it."""
        return minimise(determinise(self, min(limit, MAX_STATES)))


include "determinise.pxi"
include "minimise.pxi"
include "lttoolbox.pxi"
