# How often each outcome was seen in each context.
# A context is a 64-bit hash of its kind and its letters. A collision would only blur one count.

ctypedef uint64_t Key

cdef enum Kind:
    SUFFIX = 1  # the last letters of a lemma -> its paradigm
    PREFIX  # its first letters -> its paradigm
    VOWELS  # its last vowels -> its paradigm
    HARMONY  # its last vowel that is not neutral -> its paradigm
    LETTERS  # some letters of a lemma -> the next letter
    VALUE  # a variable of a paradigm -> its value
    LENGTH  # ... -> its length
    FIRST  # ... -> its first letter
    LAST  # ... -> its last letter
    OPENING  # nothing -> the first of several variables, in any paradigm
    STEM  # the last letters of a stem -> the letter before them

cdef enum:
    EDGE = 0x110000  # stands before and after a word
    OUTCOME = 0x110001  # outcomes are numbered from here, clear of the letters

ctypedef struct Cell:
    Key key
    float count
    float kinds  # the number of different outcomes


cdef inline Key extend(Key key, Key symbol) noexcept:
    key = (key ^ symbol) * 0x9E3779B97F4A7C15ULL
    return (key ^ key >> 29) | 1ULL << 63


cdef inline Key start(Kind kind, Key number) noexcept:
    return extend(extend(0, kind), number)


cdef class Counts:
    cdef Cell* cells
    cdef size_t mask, used

    def __cinit__(self):
        self.resize(1024)

    def __dealloc__(self):
        PyMem_Free(self.cells)

    cdef inline Cell* find(self, Key key) noexcept:
        """The cell of a key, or the empty one where it would go. The table is never full."""
        cdef size_t at = key & self.mask
        while self.cells[at].key and self.cells[at].key != key:
            at = (at + 1) & self.mask
        return &self.cells[at]

    cdef inline double seen(self, Key context, Key outcome) noexcept:
        return self.find(extend(context, OUTCOME + outcome)).count

    cdef int observe(self, Key context, Key outcome) except -1:
        if 2 * self.used > self.mask:
            self.resize(4 * (self.mask + 1))
        cdef bint new = self.add(extend(context, OUTCOME + outcome)).count == 1
        self.add(context).kinds += new
        return 0

    cdef Cell* add(self, Key key) noexcept:
        cdef Cell* cell = self.find(key)
        self.used += not cell.key
        cell.key = key
        cell.count += 1
        return cell

    cdef int resize(self, size_t size) except -1:
        cdef Cell* old = self.cells
        cdef size_t at, old_size = self.mask + 1 if old else 0
        cdef Cell* cells = <Cell*>PyMem_Calloc(size, sizeof(Cell))
        if not cells:
            raise MemoryError
        self.cells, self.mask = cells, size - 1
        for at in range(old_size):
            if old[at].key:
                self.find(old[at].key)[0] = old[at]
        PyMem_Free(old)
        return 0
