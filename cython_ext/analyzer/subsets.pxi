# The transducer's surface side, determinised as far as the text has needed. A character then costs one
# hash probe, also in a new word where it ends as others do, or matches nothing but a pattern.

cdef enum:
    MAX_MOVES = 1 << 18
    MAX_REMEMBERED_STATES = 1 << 21

# Subset 0 is the start, and no move leads to it.
ctypedef struct Subset:
    uint32_t sections  # in which a word ends here
    uint32_t states  # its members are states[states:states + live]
    uint32_t live

ctypedef struct Move:
    uint32_t source
    uint32_t symbol
    uint32_t target  # 0 in a free slot


@cython.final
cdef class Subsets:
    cdef Lattice lattice
    cdef Ints store, states
    cdef Ints by_members  # open addressing: a subset, or 0
    cdef Ints moves  # open addressing: a Move
    cdef size_t count, move_count, move_mask

    def __cinit__(self, Lattice lattice not None):
        self.lattice = lattice
        self.store, self.states = Ints(), Ints()
        self.forget()

    cdef inline Subset* at(self, size_t subset) noexcept:
        """Valid until the next call of `move`."""
        return <Subset*>self.store.at + subset

    cdef int forget(self) except -1:
        self.count = self.move_count = self.store.size = self.states.size = 0
        self.by_members = Ints(256)
        self.moves, self.move_mask = Ints(3 * 256), 255
        self.lattice.restart(BOTH_CASES)
        return self.add(self.read_level())

    cdef inline int trim(self) except -1:
        """Start afresh if the memory is full. Call it between words."""
        if self.move_count > MAX_MOVES or self.states.size > MAX_REMEMBERED_STATES:
            self.forget()
        return 0

    cdef inline long move(self, uint32_t source, uint32_t symbol) except -1:
        cdef Move* slot = self.move_slot(source, symbol)
        return slot.target if slot.target else self.learn(slot, source, symbol)

    cdef inline Move* move_slot(self, uint32_t source, uint32_t symbol) noexcept:
        cdef size_t i = ((<uint64_t>source << 21 | symbol) * 0x9E3779B97F4A7C15ULL >> 36) & self.move_mask
        cdef Move* moves = <Move*>self.moves.at
        while moves[i].target and (moves[i].source != source or moves[i].symbol != symbol):
            i = (i + 1) & self.move_mask
        return moves + i

    cdef long learn(self, Move* slot, uint32_t source, uint32_t symbol) except -1:
        cdef Ints old = self.moves
        cdef Move move
        if self.move_count % 64 == 0:
            PyErr_CheckSignals()
        self.lattice.resume(self.states.at + self.at(source).states, self.at(source).live)
        self.lattice.step(symbol)
        cdef uint32_t target = self.intern()
        slot[0] = Move(source, symbol, target)
        self.move_count += 1
        if 2 * self.move_count > self.move_mask:
            self.moves = Ints(4 * old.size)
            self.move_mask = self.moves.size // 3 - 1
            for move in (<Move*>old.at)[:old.size // 3]:
                if move.target:
                    self.move_slot(move.source, move.symbol)[0] = move
        return target

    cdef long read_level(self) except -1:
        """Append the states of the lattice's last level to `states`, and return their count."""
        cdef size_t node, live = self.lattice.nodes - self.lattice.level
        if self.states.size + live > MAX_REMEMBERED_STATES + MAX_EDGES:
            raise LimitError(f"a word's lookup takes more than the limit of {<long>MAX_EDGES:,} arcs")
        cdef uint32_t* members = self.states.extend(live)
        for node in range(live):
            members[node] = self.lattice.node(self.lattice.level + node).state
        return live

    cdef int add(self, size_t live) except -1:
        cdef Subset* subset = <Subset*>self.store.extend(sizeof(Subset) // 4)
        subset[0] = Subset(self.lattice.flags & SECTIONS, self.states.size - live, live)
        self.count += 1
        return 0

    cdef inline uint32_t* subset_slot(self, size_t start, size_t live) noexcept:
        # Members are not sorted: the same ones in another order only make a second subset.
        cdef const uint32_t* members = self.states.at + start
        cdef size_t mask = self.by_members.size - 1, i = hash_ints(members, live) & mask
        cdef Subset* known
        while self.by_members.at[i]:
            known = self.at(self.by_members.at[i])
            if known.live == live and not memcmp(self.states.at + known.states, members, 4 * live):
                break
            i = (i + 1) & mask
        return self.by_members.at + i

    cdef long intern(self) except -1:
        """The subset for the last level of the lattice."""
        cdef size_t subset, live = self.read_level()
        cdef uint32_t* slot = self.subset_slot(self.states.size - live, live)
        if slot[0]:
            self.states.size -= live
            return slot[0]
        self.add(live)
        slot[0] = self.count - 1
        if 2 * self.count > self.by_members.size:
            self.by_members = Ints(4 * self.by_members.size)
            for subset in range(1, self.count):
                self.subset_slot(self.at(subset).states, self.at(subset).live)[0] = subset
        return self.count - 1
