cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc

from fomacg_py.base.errors import LimitError


# Symbols: 0 is epsilon, then the code points, then the tags. See fomacg_py/analyzer/symbols.py.
cdef enum:
    FIRST_TAG = 0x110000

# What a state is. A final state has one of the first five bits.
cdef enum:
    STANDARD = 1
    INCONDITIONAL = 2
    POSTBLANK = 4
    PREBLANK = 8
    SECTIONS = 15
    GENERATES = 16
    LEADS_TO_ANALYSIS = 32
    LEADS_TO_FORM = 64


@cython.final
cdef class Ints:
    """A growing array, which starts as `size` zeros."""

    cdef uint32_t* at
    cdef size_t size, capacity

    def __cinit__(self, size_t size=0):
        self.size = size
        self.capacity = max(size, <size_t>16)
        self.at = <uint32_t*>calloc(self.capacity, sizeof(uint32_t))
        if self.at == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.at)

    cdef int grow(self, size_t needed) except -1:
        cdef size_t capacity = max(needed, self.capacity * 2)
        cdef uint32_t* grown = <uint32_t*>realloc(self.at, capacity * sizeof(uint32_t))
        if grown == NULL:
            raise MemoryError
        self.at, self.capacity = grown, capacity
        return 0

    cdef inline int push(self, uint32_t value) except -1:
        if self.size == self.capacity:
            self.grow(self.size + 1)
        self.at[self.size] = value
        self.size += 1
        return 0

    cdef inline uint32_t* extend(self, size_t count) except NULL:
        """Add `count` items that the caller must fill, and return the first."""
        if self.size + count > self.capacity:
            self.grow(self.size + count)
        self.size += count
        return self.at + self.size - count

    cdef bytes to_bytes(self):
        return (<char*>self.at)[:self.size * sizeof(uint32_t)]


cdef inline uint32_t hash_ints(const uint32_t* items, size_t count) noexcept nogil:
    cdef uint64_t value = count
    cdef size_t i
    for i in range(count):
        value = (value ^ items[i]) * 0x9E3779B97F4A7C15ULL
        value ^= value >> 29
    return <uint32_t>(value >> 32)
