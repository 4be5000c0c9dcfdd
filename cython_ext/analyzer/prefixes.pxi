# A bounded memory of the strings that words have started with. It is the transducer's surface side,
# determinised as far as the text has needed: a word seen before costs one hash probe for each letter.

cdef enum:
    MAX_PREFIXES = 1 << 18
    MAX_REMEMBERED_STATES = 1 << 21
    MAX_REMEMBERED_BYTES = 1 << 23

# Prefix 0 is the empty string.
ctypedef struct Prefix:
    uint32_t parent
    uint32_t last  # character
    uint32_t sections  # in which it is a word
    uint32_t states  # it reaches states[states:states + live]
    uint32_t live
    uint32_t cohort  # once written, its cohort is cohorts[cohort:cohort + cohort_size]
    uint32_t cohort_size


@cython.final
cdef class Prefixes:
    cdef Lattice lattice
    cdef Ints store, states
    cdef Ints table  # open addressing: a prefix, or 0
    cdef Text cohorts
    cdef size_t count

    def __cinit__(self, Lattice lattice not None):
        self.lattice = lattice
        self.store, self.states, self.cohorts = Ints(), Ints(), Text()
        self.forget()

    cdef inline Prefix* at(self, size_t prefix) noexcept:
        """Valid until the next call of `extend`."""
        return <Prefix*>self.store.at + prefix

    cdef int forget(self) except -1:
        self.count = self.store.size = self.states.size = self.cohorts.size = 0
        self.table = Ints(256)
        self.lattice.restart(BOTH_CASES)
        return self.add(0, 0)

    cdef inline int trim(self) except -1:
        """Start afresh if the memory is full. Call it between words."""
        if (
            self.count > MAX_PREFIXES
            or self.states.size > MAX_REMEMBERED_STATES
            or self.cohorts.size > MAX_REMEMBERED_BYTES
        ):
            self.forget()
        return 0

    cdef inline uint32_t* slot(self, uint32_t parent, uint32_t last) noexcept:
        cdef size_t mask = self.table.size - 1
        cdef size_t i = ((<uint64_t>parent << 21 | last) * 0x9E3779B97F4A7C15ULL >> 36) & mask
        cdef uint32_t* table = self.table.at
        while table[i] and (self.at(table[i]).parent != parent or self.at(table[i]).last != last):
            i = (i + 1) & mask
        return table + i

    cdef int add(self, uint32_t parent, uint32_t last) except -1:
        """Store the last level of the lattice as a new prefix."""
        cdef Lattice lattice = self.lattice
        cdef size_t live = lattice.nodes - lattice.level, node
        cdef Prefix prefix = Prefix(parent, last, lattice.flags & SECTIONS, self.states.size, live, 0, 0)
        if self.states.size + live > MAX_REMEMBERED_STATES + MAX_EDGES:
            raise LimitError(f"a word's lookup takes more than the limit of {<long>MAX_EDGES:,} arcs")
        for node in range(lattice.level, lattice.nodes):
            self.states.push(lattice.node(node).state)
        (<Prefix*>self.store.extend(sizeof(Prefix) // 4))[0] = prefix
        self.count += 1
        return 0

    cdef inline long extend(self, uint32_t parent, uint32_t last) except -1:
        """The prefix that is `parent` and one more character."""
        cdef uint32_t* slot = self.slot(parent, last)
        return slot[0] if slot[0] else self.learn(slot, parent, last)

    cdef long learn(self, uint32_t* slot, uint32_t parent, uint32_t last) except -1:
        cdef size_t prefix
        if self.count % 64 == 0:
            PyErr_CheckSignals()
        self.lattice.resume(self.states.at + self.at(parent).states, self.at(parent).live)
        self.lattice.step(last)
        self.add(parent, last)
        slot[0] = self.count - 1
        if 2 * self.count > self.table.size:
            self.table = Ints(4 * self.table.size)
            for prefix in range(1, self.count):
                self.slot(self.at(prefix).parent, self.at(prefix).last)[0] = prefix
        return self.count - 1
