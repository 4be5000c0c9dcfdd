# A stored analyzer's arrays, and the check that makes them safe to walk. docs/formats.md has the layout.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

from fomacg_py.base.errors import FormatError

# A row of the two tables of weights: an output symbol or a final state, and its weight.
ctypedef packed struct Weighted:
    uint32_t subject
    double weight


@cython.final
@cython.no_gc  # the collector must not clear a memoryview while this still holds its buffer
cdef class Transducer:
    """The arrays are used in place. They are checked here, and trusted afterwards.

    `as_lt_proc` says that it came from lttoolbox, and so must give lt-proc's bytes, oddities included.
    """

    cdef Py_buffer view
    cdef bint held
    cdef bint as_lt_proc
    cdef bint loose_tags  # a tag may end its cohort early, since lt-proc escapes nothing in one
    cdef size_t states, arcs, weighted_symbol_count, weighted_final_count
    cdef const uint32_t* first  # state s has the arcs from first[s] up to first[s + 1]
    cdef const uint32_t* surface
    cdef const uint32_t* analysis
    cdef const uint32_t* targets
    cdef const uint8_t* flags
    cdef const Weighted* weighted_symbols
    cdef const Weighted* weighted_finals  # by rising state
    cdef Text tag_text
    cdef Ints tag_starts  # tag k is tag_text[tag_starts[k]:tag_starts[k + 1]]
    cdef Ints alphabet  # a bit for each code point

    def __cinit__(self, data, size_t offset, tuple counts, list tags, str alphabet, bint as_lt_proc):
        cdef bytes tag
        cdef uint32_t letter
        PyObject_GetBuffer(data, &self.view, PyBUF_SIMPLE)
        self.held = True
        self.as_lt_proc = as_lt_proc
        self.states, self.arcs, self.weighted_symbol_count, self.weighted_final_count = counts
        self.find_arrays(offset)
        self.tag_text = Text()
        self.tag_starts = Ints(1)
        for tag in tags:
            self.tag_text.write(<const char*>tag, len(tag))
            self.tag_starts.push(self.tag_text.size)
            self.loose_tags |= as_lt_proc and (b"$" in tag or b"\\" in tag)
        self.alphabet = Ints(FIRST_TAG // 32)
        for letter in map(ord, alphabet):
            self.alphabet.at[letter // 32] |= 1U << letter % 32
        self.check_states()
        self.check_symbols(min(FIRST_TAG + len(tags), FIRST_WEIGHTED))

    def __dealloc__(self):
        if self.held:
            PyBuffer_Release(&self.view)

    cdef int find_arrays(self, size_t offset) except -1:
        cdef size_t weights = self.weighted_symbol_count + self.weighted_final_count
        cdef size_t needed = 4 * (self.states + 1) + 12 * self.arcs + self.states + sizeof(Weighted) * weights
        if not self.states or self.arcs >= 1 << 29 or offset + needed > <size_t>self.view.len:
            raise FormatError("its arrays do not fit in it")
        if (<size_t>self.view.buf + offset) % 4:
            raise ValueError("the arrays must be aligned")
        self.first = <const uint32_t*>(<const uint8_t*>self.view.buf + offset)
        self.surface = self.first + self.states + 1
        self.analysis = self.surface + self.arcs
        self.targets = self.analysis + self.arcs
        self.flags = <const uint8_t*>(self.targets + self.arcs)
        self.weighted_symbols = <const Weighted*>(self.flags + self.states)
        self.weighted_finals = self.weighted_symbols + self.weighted_symbol_count
        return 0

    cdef int check_states(self) except -1:
        cdef size_t state, arc
        if self.first[0] != 0 or self.first[self.states] != self.arcs:
            raise FormatError("its states do not cover its arcs")
        for state in range(self.states):
            if not self.first[state] <= self.first[state + 1] <= self.arcs:
                raise FormatError(f"the arcs of state {state} are out of range")
            for arc in range(<size_t>self.first[state] + 1, self.first[state + 1]):
                if self.surface[arc - 1] > self.surface[arc]:
                    raise FormatError(f"the arcs of state {state} are not sorted")
        return 0

    cdef int check_symbols(self, size_t symbols) except -1:
        cdef size_t arc
        cdef uint32_t surface, analysis
        for arc in range(self.arcs):
            if self.targets[arc] >= self.states:
                raise FormatError(f"arc {arc} leads to no state")
            if self.analysis[arc] >= FIRST_WEIGHTED + self.weighted_symbol_count:
                raise FormatError(f"arc {arc} has a weight that is not listed")
            surface = self.surface[arc]
            analysis = self.plain_analysis(arc)
            if max(surface, analysis) >= symbols or is_surrogate(surface) or is_surrogate(analysis):
                raise FormatError(f"arc {arc} has a symbol that is neither a character nor a tag")
        return 0

    def has_tags_in_forms(self):
        """Whether the side that is stored as the surface has tags, as in a compiled generator."""
        cdef size_t arc
        for arc in range(self.arcs):
            if self.surface[arc] >= FIRST_TAG:
                return True
        return False

    cdef inline bint in_alphabet(self, uint32_t code) noexcept:
        return self.alphabet.at[code // 32] >> code % 32 & 1

    cdef inline long kind_of(self, uint32_t code) except -1:
        """The bits of an item for this character."""
        cdef uint32_t kind = character(code).kind
        if not kind & LETTER and self.in_alphabet(code):
            kind |= LETTER
        return kind

    cdef inline uint32_t plain_analysis(self, size_t arc) noexcept:
        """The arc's analysis symbol, without its weight."""
        cdef uint32_t symbol = self.analysis[arc]
        return symbol if symbol < FIRST_WEIGHTED else self.weighted_symbols[symbol - FIRST_WEIGHTED].subject

    cdef inline double weight(self, size_t arc) noexcept:
        cdef uint32_t symbol = self.analysis[arc]
        return 0 if symbol < FIRST_WEIGHTED else self.weighted_symbols[symbol - FIRST_WEIGHTED].weight

    cdef double final_weight(self, uint32_t state) noexcept:
        cdef size_t low = 0, high = self.weighted_final_count, middle
        while low < high:
            middle = (low + high) // 2
            if self.weighted_finals[middle].subject == state:
                return self.weighted_finals[middle].weight
            if self.weighted_finals[middle].subject < state:
                low = middle + 1
            else:
                high = middle
        return 0

    cdef inline size_t find(self, uint32_t state, uint32_t symbol) noexcept:
        """The first arc of `state` whose surface symbol is not below `symbol`."""
        cdef size_t low = self.first[state], half
        cdef size_t count = self.first[state + 1] - low
        if not count:
            return low
        while count > 1:  # this form of the search has no branch for the processor to guess
            half = count // 2
            low += half if self.surface[low + half] < symbol else 0
            count -= half
        return low + (self.surface[low] < symbol)

    cdef inline int write(self, Text text, uint32_t symbol) except -1:
        if symbol < FIRST_TAG:
            return text.put_escaped(symbol)
        cdef uint32_t* start = self.tag_starts.at + (symbol - FIRST_TAG)
        return text.write(self.tag_text.at + start[0], start[1] - start[0])
