from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

from fomacg_py.base.errors import FormatError


@cython.final
cdef class Transducer:
    """The arrays of a stored analyzer, used in place. They are checked here, and trusted afterwards."""

    cdef Py_buffer view
    cdef bint held
    cdef size_t states, arcs
    cdef const uint32_t* first
    cdef const uint32_t* surface
    cdef const uint32_t* analysis
    cdef const uint32_t* targets
    cdef const uint8_t* flags
    cdef Text tag_text
    cdef Ints tag_starts  # tag k is tag_text[tag_starts[k]:tag_starts[k + 1]]
    cdef Ints alphabet  # a bit for each code point

    def __cinit__(self, data, size_t offset, uint32_t states, uint32_t arcs, list tags, str alphabet):
        cdef bytes tag
        cdef Py_UCS4 letter
        PyObject_GetBuffer(data, &self.view, PyBUF_SIMPLE)
        self.held = True
        self.states, self.arcs = states, arcs
        cdef uint64_t needed = 5 * <uint64_t>states + 4 + 12 * <uint64_t>arcs
        if not states or offset > <size_t>self.view.len or needed > self.view.len - offset:
            raise FormatError("its arrays do not fit in it")
        if (<size_t>self.view.buf + offset) % 4:
            raise ValueError("the arrays must be aligned")
        self.first = <const uint32_t*>(<const uint8_t*>self.view.buf + offset)
        self.surface = self.first + self.states + 1
        self.analysis = self.surface + arcs
        self.targets = self.analysis + arcs
        self.flags = <const uint8_t*>(self.targets + arcs)
        self.tag_text, self.tag_starts = Text(), Ints(1)
        for tag in tags:
            self.tag_text.write(<const char*>tag, len(tag))
            self.tag_starts.push(self.tag_text.size)
        self.alphabet = Ints(FIRST_TAG // 32)
        for letter in alphabet:
            self.alphabet.at[<uint32_t>letter >> 5] |= 1U << (<uint32_t>letter & 31)
        self.check(FIRST_TAG + len(tags))

    def __dealloc__(self):
        if self.held:
            PyBuffer_Release(&self.view)

    cdef int check(self, size_t symbols) except -1:
        cdef size_t state, arc
        cdef uint32_t surface, analysis
        if self.first[0] != 0 or self.first[self.states] != self.arcs:
            raise FormatError("its states do not cover its arcs")
        for state in range(self.states):
            if not self.first[state] <= self.first[state + 1] <= self.arcs:
                raise FormatError(f"the arcs of state {state} are out of range")
            for arc in range(<size_t>self.first[state] + 1, self.first[state + 1]):
                if self.surface[arc - 1] > self.surface[arc]:
                    raise FormatError(f"the arcs of state {state} are not sorted")
        for arc in range(self.arcs):
            surface, analysis = self.surface[arc], self.analysis[arc]
            if self.targets[arc] >= self.states:
                raise FormatError(f"arc {arc} leads to no state")
            if max(surface, analysis) >= symbols or surface >> 11 == 0x1B or analysis >> 11 == 0x1B:
                raise FormatError(f"arc {arc} has a symbol that is neither a character nor a tag")
        return 0

    cdef inline bint in_alphabet(self, uint32_t code) noexcept:
        return self.alphabet.at[code >> 5] >> (code & 31) & 1

    cdef inline size_t find(self, uint32_t state, uint32_t symbol) noexcept:
        """The first arc of `state` whose surface symbol is not below `symbol`."""
        cdef size_t low = self.first[state], count = self.first[state + 1] - low, half
        if not count:
            return low
        while count > 1:
            half = count // 2
            low += half if self.surface[low + half] < symbol else 0
            count -= half
        return low + (self.surface[low] < symbol)

    cdef inline int write(self, Text text, uint32_t symbol) except -1:
        if symbol < FIRST_TAG:
            return text.put_escaped(symbol)
        cdef uint32_t* start = self.tag_starts.at + (symbol - FIRST_TAG)
        return text.write(self.tag_text.at + start[0], start[1] - start[0])
