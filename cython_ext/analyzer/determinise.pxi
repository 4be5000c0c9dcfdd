# The subset construction, over pairs of symbols.
#
# A member of a subset is `state << 2 | directions`: the directions in which some path reaches the state.

from libc.stdlib cimport qsort


cdef int compare_keys(const void* a, const void* b) noexcept nogil:
    cdef uint64_t x = (<const uint64_t*>a)[0], y = (<const uint64_t*>b)[0]
    return (x > y) - (x < y)


cdef void sort_keys(uint64_t* keys, size_t count) noexcept nogil:
    cdef size_t i, j
    cdef uint64_t key
    if count > 24:
        qsort(keys, count, sizeof(uint64_t), compare_keys)
        return
    for i in range(1, count):
        key, j = keys[i], i
        while j and keys[j - 1] > key:
            keys[j] = keys[j - 1]
            j -= 1
        keys[j] = key


cdef inline int push_key(Ints keys, uint64_t high, uint32_t low) except -1:
    (<uint64_t*>keys.extend(2))[0] = high << 32 | low
    return 0


cdef tuple group_by(Ints keys, size_t groups):
    """Counting sort: (first, order), where order[first[k]:first[k + 1]] are the indices of key k."""
    cdef Ints first = Ints(groups + 2), order = Ints(keys.size)
    cdef size_t i
    for i in range(keys.size):
        first.at[keys.at[i] + 2] += 1
    for i in range(groups):
        first.at[i + 2] += first.at[i + 1]
    for i in range(keys.size):
        order.at[first.at[keys.at[i] + 1]] = i
        first.at[keys.at[i] + 1] += 1
    first.size -= 1
    return first, order


@cython.final
cdef class Subsets:
    cdef Nfa nfa
    cdef Ints first, order  # the arcs of the NFA by source
    cdef Ints members, starts  # subset k is members[starts[k]:starts[k + 1]]
    cdef Ints table  # open addressing: a subset's number plus one
    cdef Ints directions, reached, agenda, keys  # scratch for one closure
    cdef size_t limit

    def __cinit__(self, Nfa nfa, size_t limit):
        self.nfa, self.limit = nfa, limit
        self.first, self.order = group_by(nfa.sources, nfa.flags.size)
        self.members, self.starts, self.table = Ints(), Ints(1), Ints(64)
        self.directions = Ints(nfa.flags.size)
        self.reached, self.agenda, self.keys = Ints(), Ints(), Ints()

    cdef inline int reach(self, uint32_t state, uint32_t directions) except -1:
        cdef uint32_t known = self.directions.at[state]
        if directions & ~known:
            if not known:
                self.reached.push(state)
            self.directions.at[state] = known | directions
            self.agenda.push(state)
        return 0

    cdef long close(self) except -1:
        """The number of the subset that is the epsilon closure of the reached states."""
        cdef uint32_t state, arc, label
        cdef size_t i
        cdef bint matters
        while self.agenda.size:
            self.agenda.size -= 1
            state = self.agenda.at[self.agenda.size]
            for i in range(self.first.at[state], self.first.at[state + 1]):
                arc = self.order.at[i]
                label = self.nfa.labels.at[arc]
                if label <= BOTH:
                    self.reach(self.nfa.targets.at[arc], self.directions.at[state] & label)
        self.keys.size = 0
        for state in self.reached.at[:self.reached.size]:
            # Leaving out the states that only pass on lets more subsets be equal.
            matters = self.nfa.flags.at[state] != 0
            i = self.first.at[state]
            while not matters and i < self.first.at[state + 1]:
                matters = self.nfa.labels.at[self.order.at[i]] > BOTH
                i += 1
            if matters:
                push_key(self.keys, 0, state << 2 | self.directions.at[state])
            self.directions.at[state] = 0
        self.reached.size = 0
        sort_keys(<uint64_t*>self.keys.at, self.keys.size // 2)
        for i in range(self.keys.size // 2):
            self.members.push(<uint32_t>(<uint64_t*>self.keys.at)[i])
        return self.intern()

    cdef uint32_t* slot(self, const uint32_t* members, size_t count) noexcept:
        cdef size_t mask = self.table.size - 1, i = hash_ints(members, count) & mask
        cdef uint32_t* start
        while self.table.at[i]:
            start = self.starts.at + self.table.at[i] - 1
            if start[1] - start[0] == count and not memcmp(self.members.at + start[0], members, count * 4):
                break
            i = (i + 1) & mask
        return self.table.at + i

    cdef long intern(self) except -1:
        """Keep the members after the last subset as a new one, or drop them if it is known."""
        cdef size_t count = self.starts.size - 1, start = self.starts.at[count], k
        cdef uint32_t* slot = self.slot(self.members.at + start, self.members.size - start)
        if slot[0]:
            self.members.size = start
            return slot[0] - 1
        if count >= self.limit or self.members.size > 16 * self.limit:
            raise LimitError(f"the automaton grows past the limit of {self.limit:,} states")
        self.starts.push(self.members.size)
        slot[0] = count + 1
        if 2 * count > self.table.size:
            self.table = Ints(self.table.size * 4)
            for k in range(count + 1):
                start = self.starts.at[k]
                self.slot(self.members.at + start, self.starts.at[k + 1] - start)[0] = k + 1
        return count


cdef Machine determinise(Nfa nfa, size_t limit):
    cdef Subsets subsets = Subsets(nfa, limit)
    cdef Machine dfa = Machine.__new__(Machine, nfa.pairs)
    cdef Ints moves = Ints()
    cdef uint64_t* keys
    cdef size_t subset = 0, i, k, count
    cdef uint32_t member, state, arc, label, flags
    subsets.reach(0, BOTH)
    subsets.close()
    while subset < subsets.starts.size - 1:
        if subset % 1024 == 0:
            PyErr_CheckSignals()
        moves.size = flags = 0
        for k in range(subsets.starts.at[subset], subsets.starts.at[subset + 1]):
            member = subsets.members.at[k]
            state = member >> 2
            if member & ANALYSIS:
                flags |= nfa.flags.at[state] & SECTIONS
            if member & GENERATION:
                flags |= nfa.flags.at[state] & GENERATES
            for i in range(subsets.first.at[state], subsets.first.at[state + 1]):
                arc = subsets.order.at[i]
                if nfa.labels.at[arc] > BOTH:
                    push_key(moves, nfa.labels.at[arc], nfa.targets.at[arc] << 2 | member & BOTH)
        keys, count = <uint64_t*>moves.at, moves.size // 2
        sort_keys(keys, count)
        for i in range(count):
            label, member = keys[i] >> 32, <uint32_t>keys[i]
            subsets.reach(member >> 2, member & BOTH)
            if i + 1 == count or keys[i + 1] >> 32 != label:
                dfa.labels.push(label)
                dfa.targets.push(subsets.close())
        if dfa.labels.size > MAX_ARCS:
            raise LimitError(f"the automaton grows past the limit of {MAX_ARCS:,} arcs")
        dfa.end_state(flags)
        subset += 1
    return dfa
