# Counts of what the words with each affix were: their tags, their edit, and so on. These are the outcomes.
#
# A word asks its dozen affixes about hundreds of outcomes. So each affix has a small hash table of its own,
# which for most is one cache line. With all counts in one table, ranking took twice as long.

cdef enum:
    FIRST_CELLS = 8  # of an affix

cdef struct Cell:
    uint32_t check  # the outcome's key, shortened; 0 in an empty cell
    float count

cdef struct Affix:
    Key key  # 0 in an empty slot
    float total  # how many words have it
    uint32_t start  # of its cells
    uint32_t size  # a power of two, and at least twice `used`, so that every probe ends
    uint32_t used
    uint32_t first_offer


cdef inline uint32_t check_of(Key outcome) noexcept:
    return <uint32_t>(outcome >> 32) or 1


cdef inline Cell *cell_in(Cell *cells, uint32_t size, uint32_t check) noexcept:
    cdef uint32_t at = check & (size - 1)
    while cells[at].check != check and cells[at].check != 0:
        at = (at + 1) & (size - 1)
    return &cells[at]


@cython.final
cdef class Affixes:
    """A pointer to an affix holds until the next `count_word`."""

    cdef Affix *slots
    cdef size_t size, used  # as in a Tally
    cdef Cell *cells
    cdef size_t cell_room, cell_count

    def __cinit__(self, size_t expected):
        self.resize(table_size(expected))

    def __dealloc__(self):
        free(self.slots)
        free(self.cells)

    cdef int resize(self, size_t size) except -1:
        cdef Affix *old = self.slots
        cdef size_t at, old_size = self.size
        cdef Affix *slots = <Affix *>calloc(size, sizeof(Affix))
        if slots == NULL:
            raise MemoryError
        self.slots = slots
        self.size = size
        for at in range(old_size):
            if old[at].key:
                self.find(old[at].key)[0] = old[at]
        free(old)
        return 0

    cdef inline Affix *find(self, Key key) noexcept:
        """An unseen affix has a total of 0, and no cells."""
        cdef size_t at = key & (self.size - 1)
        while self.slots[at].key != key and self.slots[at].key != 0:
            at = (at + 1) & (self.size - 1)
        return &self.slots[at]

    cdef inline float get(self, Affix *affix, Key outcome) noexcept:
        return cell_in(self.cells + affix.start, affix.size, check_of(outcome)).count

    cdef Affix *count_word(self, Key key) except NULL:
        if 2 * self.used >= self.size:
            self.resize(2 * self.size)
        cdef Affix *affix = self.find(key)
        if affix.key == 0:
            affix.key = key
            self.used += 1
            self.move(affix, FIRST_CELLS)
        affix.total += 1
        return affix

    cdef bint count_outcome(self, Affix *affix, Key outcome) except -1:
        """Says whether it is new for the affix."""
        if 2 * affix.used >= affix.size:
            self.move(affix, 2 * affix.size)
        cdef Cell *cell = cell_in(self.cells + affix.start, affix.size, check_of(outcome))
        cdef bint new = cell.check == 0
        cell.check = check_of(outcome)
        cell.count += 1
        affix.used += new
        return new

    cdef int move(self, Affix *affix, uint32_t size) except -1:
        """Give the affix more cells, after all the others."""
        cdef Cell *cells
        cdef Cell cell
        cdef size_t at, needed = self.cell_count + size
        if needed > self.cell_room:
            cells = <Cell *>realloc(self.cells, 2 * needed * sizeof(Cell)) if needed <= UINT32_MAX else NULL
            if cells == NULL:
                raise MemoryError
            self.cells = cells
            self.cell_room = 2 * needed
        cells = self.cells + self.cell_count
        memset(cells, 0, size * sizeof(Cell))
        for at in range(affix.size):
            cell = self.cells[affix.start + at]
            if cell.check:
                cell_in(cells, size, cell.check)[0] = cell
        affix.start = self.cell_count
        affix.size = size
        self.cell_count = needed
        return 0
