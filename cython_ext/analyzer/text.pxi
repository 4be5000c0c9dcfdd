# The buffer that output is written to.


@cython.final
cdef class Text:
    """Growing UTF-8."""

    cdef uint8_t* at
    cdef size_t size, capacity

    def __cinit__(self):
        self.grow(256)

    def __dealloc__(self):
        free(self.at)

    cdef int grow(self, size_t more) except -1:
        cdef size_t capacity = max(self.size + more, self.capacity * 2)
        self.at = <uint8_t*>resized(self.at, capacity)
        self.capacity = capacity
        return 0

    cdef inline int byte(self, uint8_t value) except -1:
        if self.size == self.capacity:
            self.grow(1)
        self.at[self.size] = value
        self.size += 1
        return 0

    cdef inline int write(self, const void* data, size_t size) except -1:
        if self.size + size > self.capacity:
            self.grow(size)
        memcpy(self.at + self.size, data, size)
        self.size += size
        return 0

    cdef inline int put(self, uint32_t code) except -1:
        if code < 0x80:
            return self.byte(code)
        if code < 0x800:
            self.byte(0xC0 | code >> 6)
        else:
            if code < 0x10000:
                self.byte(0xE0 | code >> 12)
            else:
                self.byte(0xF0 | code >> 18)
                self.byte(0x80 | code >> 12 & 0x3F)
            self.byte(0x80 | code >> 6 & 0x3F)
        return self.byte(0x80 | code & 0x3F)

    cdef inline int put_escaped(self, uint32_t code) except -1:
        if code < 0x80 and character(code).kind & RESERVED:
            self.byte(c"\\")
        return self.put(code)

    cdef bytes take(self):
        cdef bytes taken = (<char*>self.at)[:self.size]
        self.size = 0
        return taken
