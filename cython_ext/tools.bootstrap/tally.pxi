# A table of counts, keyed by 64-bit hashes. The keys themselves are not kept: two that collide share a
# count, which among a few million keys happens less than once in a million tables.

ctypedef uint64_t Key

cdef struct Slot:
    Key key  # 0 in an empty slot
    float count


cdef inline Key mix(Key key, Key part) noexcept:
    key = (key ^ part) * <Key>0x9E3779B97F4A7C15ULL
    return (key ^ (key >> 29)) + 1


cdef inline Key mix_text(Key key, str text, Py_ssize_t start, Py_ssize_t end) noexcept:
    """Unchecked: `start` and `end` are within the text."""
    cdef Py_ssize_t at
    for at in range(start, end):
        key = mix(key, PyUnicode_READ_CHAR(text, at))
    return key


cdef inline Key key_of(str text) noexcept:
    return mix_text(TEXT, text, 0, len(text))


cdef size_t table_size(size_t expected) noexcept:
    cdef size_t size = 1024
    while size < 2 * expected:
        size *= 2
    return size


@cython.final
cdef class Tally:
    cdef Slot *slots
    cdef size_t size  # a power of two, and at least twice `used`, so that every probe ends
    cdef size_t used

    def __cinit__(self, size_t expected):
        self.resize(table_size(expected))

    def __dealloc__(self):
        free(self.slots)

    cdef int resize(self, size_t size) except -1:
        cdef Slot *old = self.slots
        cdef size_t at, old_size = self.size
        cdef Slot *slots = <Slot *>calloc(size, sizeof(Slot))
        if slots == NULL:
            raise MemoryError
        self.slots = slots
        self.size = size
        for at in range(old_size):
            if old[at].key:
                self.find(old[at].key)[0] = old[at]
        free(old)
        return 0

    cdef inline Slot *find(self, Key key) noexcept:
        cdef size_t at = key & (self.size - 1)
        while self.slots[at].key != key and self.slots[at].key != 0:
            at = (at + 1) & (self.size - 1)
        return &self.slots[at]

    cdef inline float get(self, Key key) noexcept:
        return self.find(key).count

    cdef bint add(self, Key key, float count) except -1:
        """Says whether the key is new."""
        if 2 * self.used >= self.size:
            self.resize(2 * self.size)
        cdef Slot *slot = self.find(key)
        cdef bint new = slot.key == 0
        slot.key = key
        slot.count += count
        self.used += new
        return new
