# Minimisation by partition refinement on states and arcs in turn (Valmari and Lehtinen's method for
# partial transition functions), in O(arcs * log(states)).


@cython.final
cdef class Partition:
    """Block b holds elements[first[b]:past[b]], with its marked elements at the front."""

    cdef Ints elements, place, block, first, past, marked, touched

    def __cinit__(self, Ints keys, size_t groups):
        cdef Ints bounds
        cdef size_t key, i
        bounds, self.elements = group_by(keys, groups)
        self.place, self.block = Ints(keys.size), Ints(keys.size)
        self.first, self.past, self.marked, self.touched = Ints(), Ints(), Ints(), Ints()
        for key in range(groups):
            if bounds.at[key] < bounds.at[key + 1]:
                self.add_block(bounds.at[key], bounds.at[key + 1])
        for i in range(keys.size):
            self.place.at[self.elements.at[i]] = i

    cdef int add_block(self, uint32_t first, uint32_t past) except -1:
        cdef size_t i
        for i in range(first, past):
            self.block.at[self.elements.at[i]] = self.first.size
        self.first.push(first)
        self.past.push(past)
        return self.marked.push(0)

    cdef inline int mark(self, uint32_t element) except -1:
        """Between two splits, an element may be marked only once."""
        cdef uint32_t block = self.block.at[element], place = self.place.at[element]
        cdef uint32_t front = self.first.at[block] + self.marked.at[block]
        cdef uint32_t other = self.elements.at[front]
        self.elements.at[place], self.place.at[other] = other, place
        self.elements.at[front], self.place.at[element] = element, front
        if not self.marked.at[block]:
            self.touched.push(block)
        self.marked.at[block] += 1
        return 0

    cdef int split(self) except -1:
        """Part the marked elements from the others. The smaller half becomes a new block."""
        cdef uint32_t block, first, middle, past
        for block in self.touched.at[:self.touched.size]:
            first, past = self.first.at[block], self.past.at[block]
            middle = first + self.marked.at[block]
            self.marked.at[block] = 0
            if middle == past:
                continue
            if middle - first <= past - middle:
                self.first.at[block] = middle
                self.add_block(first, middle)
            else:
                self.past.at[block] = middle
                self.add_block(middle, past)
        self.touched.size = 0
        return 0


cdef Ints sources_of(Machine dfa):
    cdef Ints sources = Ints(dfa.targets.size)
    cdef size_t state, arc
    for state in range(dfa.flags.size):
        for arc in range(dfa.first.at[state], dfa.first.at[state + 1]):
            sources.at[arc] = state
    return sources


cdef int trim(Machine dfa) except -1:
    """Mark where each state leads, and delete the arcs that lead to no final state."""
    cdef Ints sources = sources_of(dfa), agenda = Ints(), first, incoming
    cdef uint32_t* flags = dfa.flags.at
    cdef size_t state, source, arc, i, kept = 0, start = 0
    cdef uint32_t leads
    first, incoming = group_by(dfa.targets, dfa.flags.size)
    for state in range(dfa.flags.size):
        if flags[state]:
            flags[state] |= LEADS_TO_ANALYSIS if flags[state] & SECTIONS else 0
            flags[state] |= LEADS_TO_FORM if flags[state] & GENERATES else 0
            agenda.push(state)
    while agenda.size:
        agenda.size -= 1
        state = agenda.at[agenda.size]
        leads = flags[state] & (LEADS_TO_ANALYSIS | LEADS_TO_FORM)
        for i in range(first.at[state], first.at[state + 1]):
            source = sources.at[incoming.at[i]]
            if leads & ~flags[source]:
                flags[source] |= leads
                agenda.push(source)
    for state in range(dfa.flags.size):
        for arc in range(start, dfa.first.at[state + 1]):
            if flags[dfa.targets.at[arc]]:
                dfa.labels.at[kept], dfa.targets.at[kept] = dfa.labels.at[arc], dfa.targets.at[arc]
                kept += 1
        start = dfa.first.at[state + 1]
        dfa.first.at[state + 1] = kept
    dfa.labels.size = dfa.targets.size = kept
    return 0


cdef Partition equivalent_states(Machine dfa):
    cdef Partition states = Partition(dfa.flags, 2 * LEADS_TO_FORM)
    cdef Partition arcs = Partition(dfa.labels, dfa.pairs.surface.size)
    cdef Ints sources = sources_of(dfa), first, incoming
    # One first block need not split the arcs: what the others leave is its share.
    cdef size_t block = 1, bundle = 0, i, k, state
    first, incoming = group_by(dfa.targets, dfa.flags.size)
    while bundle < arcs.first.size:
        if bundle % 1024 == 0:
            PyErr_CheckSignals()
        for i in range(arcs.first.at[bundle], arcs.past.at[bundle]):
            states.mark(sources.at[arcs.elements.at[i]])
        states.split()
        bundle += 1
        while block < states.first.size:
            for i in range(states.first.at[block], states.past.at[block]):
                state = states.elements.at[i]
                for k in range(first.at[state], first.at[state + 1]):
                    arcs.mark(incoming.at[k])
            arcs.split()
            block += 1
    return states


cdef Machine minimise(Machine dfa):
    trim(dfa)
    cdef Partition states = equivalent_states(dfa)
    cdef Machine least = Machine.__new__(Machine, dfa.pairs)
    cdef Ints number = Ints(states.first.size), chosen = Ints(1)  # a block's new number plus one
    cdef size_t done = 0, state, arc, block
    number.at[states.block.at[0]] = 1
    while done < chosen.size:
        state = chosen.at[done]
        for arc in range(dfa.first.at[state], dfa.first.at[state + 1]):
            block = states.block.at[dfa.targets.at[arc]]
            if not number.at[block]:
                chosen.push(dfa.targets.at[arc])
                number.at[block] = chosen.size
            least.labels.push(dfa.labels.at[arc])
            least.targets.push(number.at[block] - 1)
        least.end_state(dfa.flags.at[state])
        done += 1
    return least
