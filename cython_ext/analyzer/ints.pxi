# The growing array that everything here is kept in, and the hash for its tables.

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, memcpy, memmove, memset

from fomacg_py.base.errors import LimitError


cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil


cdef void* resized(void* block, size_t size) except NULL:
    cdef void* grown = realloc(block, size)
    if grown == NULL:
        raise MemoryError
    return grown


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
        self.at = <uint32_t*>resized(self.at, capacity * sizeof(uint32_t))
        self.capacity = capacity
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

    cdef void drop_front(self, size_t count) noexcept:
        self.size -= count
        memmove(self.at, self.at + count, self.size * sizeof(uint32_t))


cdef inline uint32_t mix(uint32_t seed, uint32_t item) noexcept nogil:
    """Add an item to a hash, by multiplying with the golden ratio. The high half is the well mixed one."""
    return (<uint64_t>seed << 23 ^ item) * 0x9E3779B97F4A7C15ULL >> 32


cdef inline uint32_t hash_ints(const uint32_t* items, size_t count) noexcept nogil:
    cdef uint32_t value = count
    cdef size_t i
    for i in range(count):
        value = mix(value, items[i])
    return value
