# An analyzer as the lookup walks it.
#
# A walk spends most of its time waiting for memory. So the file's columns are copied into one array of
# *nodes*, where a state is one number, for its flags and its count of arcs, and then its arcs. The file has
# its states depth first, so the next state is often in the same cache line. States and arcs are known by
# their place in that array, and the start is 0.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from posix.stdlib cimport posix_memalign


cdef extern from *:
    """
    #include <sys/mman.h>
    #ifdef MADV_HUGEPAGE
    #define ask_for_huge_pages(start, size) madvise(start, size, MADV_HUGEPAGE)
    #else
    #define ask_for_huge_pages(start, size)
    #endif
    """
    void ask_for_huge_pages(void* start, size_t size) noexcept

cdef enum:
    ONE_ARC = 256  # in the head of a node, the bits from here up count its arcs
    ARC_INTS = 3
    LINE_ARCS = 5  # in a cache line
    HUGE_PAGE = 2 << 20  # bytes

ctypedef struct Arc:
    uint32_t surface
    uint32_t target
    uint32_t analysis


cdef uint32_t* allocate_nodes(size_t count) except NULL:
    """Huge pages are quicker to get and to address than the hundreds of small ones that they replace."""
    cdef size_t size = 4 * count
    cdef void* nodes = NULL
    if size < HUGE_PAGE // 4:
        nodes = calloc(count, 4)
    else:
        size = (size + HUGE_PAGE - 1) // HUGE_PAGE * HUGE_PAGE
        if posix_memalign(&nodes, HUGE_PAGE, size) == 0:
            ask_for_huge_pages(nodes, size)
    if nodes == NULL:
        raise MemoryError
    return <uint32_t*>nodes


cdef inline uint32_t node_of(const Columns* stored, size_t state) noexcept:
    return state + ARC_INTS * stored.first[state]


@cython.final
cdef class Transducer:
    """Its arrays are checked here, and trusted afterwards.

    `as_lt_proc` says that it came from lttoolbox, and so must give lt-proc's bytes, oddities included.
    """

    cdef bint as_lt_proc
    cdef bint loose_tags  # a tag may end its cohort early, since lt-proc escapes nothing in one
    cdef readonly bint has_tags_in_forms  # on the side that is stored as the surface, as in a generator
    cdef uint32_t* nodes
    cdef Ints weights  # holds the two tables below
    cdef Weighted* weighted_symbols
    cdef Weighted* weighted_finals  # by rising state
    cdef size_t weighted_final_count
    cdef Text tag_text
    cdef Ints tag_starts  # tag k is tag_text[tag_starts[k]:tag_starts[k + 1]]
    cdef Ints alphabet  # a bit for each code point

    def __cinit__(self, data, tuple counts, list tags, str alphabet, bint as_lt_proc):
        """`data` starts with the columns."""
        cdef Py_buffer view
        cdef Columns stored
        cdef bytes tag
        cdef uint32_t letter
        self.as_lt_proc = as_lt_proc
        stored.states, stored.arcs, stored.weighted_symbol_count, stored.weighted_final_count = counts
        PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
        try:
            find_columns(&stored, <const uint8_t*>view.buf, view.len)
            check_states(&stored)
            self.copy_nodes(&stored, min(FIRST_TAG + len(tags), FIRST_WEIGHTED))
            self.copy_weights(&stored)
        finally:
            PyBuffer_Release(&view)
        self.tag_text = Text()
        self.tag_starts = Ints(1)
        for tag in tags:
            self.tag_text.write(<const char*>tag, len(tag))
            self.tag_starts.push(self.tag_text.size)
            self.loose_tags |= as_lt_proc and (b"$" in tag or b"\\" in tag)
        self.alphabet = Ints(FIRST_TAG // 32)
        for letter in map(ord, alphabet):
            self.alphabet.at[letter // 32] |= 1U << letter % 32

    def __dealloc__(self):
        free(self.nodes)

    cdef int copy_nodes(self, const Columns* stored, size_t symbols) except -1:
        cdef size_t state, arc
        cdef uint32_t surface, highest = 0
        self.nodes = allocate_nodes(node_of(stored, stored.states))
        cdef uint32_t* place = self.nodes
        for state in range(stored.states):
            place[0] = (stored.first[state + 1] - stored.first[state]) * ONE_ARC | stored.flags[state]
            place += 1
            surface = 0
            for arc in range(stored.first[state], stored.first[state + 1]):
                check_arc(stored, arc, symbols)
                if stored.surface[arc] < surface:
                    raise FormatError(f"the arcs of state {state} are not sorted")
                surface = stored.surface[arc]
                (<Arc*>place)[0] = Arc(surface, node_of(stored, stored.targets[arc]), stored.analysis[arc])
                place += ARC_INTS
            highest = max(highest, surface)
        self.has_tags_in_forms = highest >= FIRST_TAG
        return 0

    cdef int copy_weights(self, const Columns* stored) except -1:
        cdef size_t size = sizeof(Weighted) * (stored.weighted_symbol_count + stored.weighted_final_count)
        cdef size_t row
        self.weights = Ints(size // 4)
        memcpy(self.weights.at, stored.weighted_symbols, size)
        self.weighted_symbols = <Weighted*>self.weights.at
        self.weighted_finals = self.weighted_symbols + stored.weighted_symbol_count
        self.weighted_final_count = stored.weighted_final_count
        for row in range(self.weighted_final_count):
            self.weighted_finals[row].subject = node_of(stored, self.weighted_finals[row].subject)
        return 0

    cdef inline bint in_alphabet(self, uint32_t code) noexcept:
        return self.alphabet.at[code // 32] >> code % 32 & 1

    cdef inline long kind_of(self, uint32_t code) except -1:
        """The bits of an item for this character."""
        cdef uint32_t kind = character(code).kind
        if not kind & LETTER and self.in_alphabet(code):
            kind |= LETTER
        return kind

    cdef inline uint32_t flags(self, uint32_t state) noexcept:
        return self.nodes[state] % ONE_ARC

    cdef inline size_t arc_count(self, uint32_t state) noexcept:
        """The first of them is at `state + 1`."""
        return self.nodes[state] // ONE_ARC

    cdef inline bint has_empty_arc(self, uint32_t state) noexcept:
        return self.arc_count(state) and not self.arc(state + 1).surface

    cdef inline const Arc* arc(self, size_t place) noexcept:
        return <const Arc*>(self.nodes + place)

    cdef inline uint32_t plain_analysis(self, size_t arc) noexcept:
        """The arc's analysis symbol, without its weight."""
        cdef uint32_t symbol = self.arc(arc).analysis
        return symbol if symbol < FIRST_WEIGHTED else self.weighted_symbols[symbol - FIRST_WEIGHTED].subject

    cdef inline double weight(self, size_t arc) noexcept:
        cdef uint32_t symbol = self.arc(arc).analysis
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
        cdef size_t low = state + 1, count = self.arc_count(state), middle
        if not count:
            return low
        if count > LINE_ARCS:  # ask for all that the first two steps can need, rather than wait for each
            prefetch(self.arc(low) + count // 4)
            prefetch(self.arc(low) + count * 3 // 4)
        while count > 1:  # this form of the search has no branch for the processor to guess
            middle = low + ARC_INTS * (count // 2)
            low = middle if self.arc(middle).surface < symbol else low
            count -= count // 2
        return low + ARC_INTS * (self.arc(low).surface < symbol)

    cdef inline int write(self, Text text, uint32_t symbol) except -1:
        if symbol < FIRST_TAG:
            return text.put_escaped(symbol)
        cdef uint32_t* start = self.tag_starts.at + (symbol - FIRST_TAG)
        return text.write(self.tag_text.at + start[0], start[1] - start[0])
