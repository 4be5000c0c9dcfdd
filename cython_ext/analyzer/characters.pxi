# What the lookup needs to know of a character, asked of Python once for each. The GIL guards the tables.

from libc.string cimport memcpy

cdef enum:
    SOFT_HYPHEN = 0xAD  # dropped from text, as in lt-proc

cdef enum:
    SYMBOL = 0xFFFFFF
    KNOWN = 1 << 24
    LETTER = 1 << 25
    UPPER = 1 << 26
    SPACE = 1 << 27
    RESERVED = 1 << 28  # escaped in a stream
    MARK = 1 << 29  # may join the character before it
    SUPERBLANK = 1 << 30  # set by the scanner, on the space that stands for one

ctypedef struct Character:
    uint32_t kind
    uint32_t lower
    uint32_t upper

ctypedef struct Composition:
    uint32_t base
    uint32_t mark
    uint32_t composed

# Only the pages of the scripts in use are ever touched.
cdef Character CHARACTERS[FIRST_TAG]
cdef Composition COMPOSITIONS[4096]


cdef int describe(uint32_t code) except -1:
    cdef str text = chr(code)
    cdef uint32_t kind = KNOWN
    lower, upper = text.lower(), text.upper()
    if text.isalpha() or text.isdecimal():
        kind |= LETTER
    if text.isupper() and text.isalpha():
        kind |= UPPER
    if text.isspace():
        kind |= SPACE
    if text in "[]{}^$/\\@<>":
        kind |= RESERVED
    if code >= 0x300 and is_mark(code):
        kind |= MARK
    CHARACTERS[code].lower = ord(lower[0])
    CHARACTERS[code].upper = ord(upper) if len(upper) == 1 else code
    CHARACTERS[code].kind = kind
    return 0


cdef inline Character* character(uint32_t code) except NULL:
    """`code` must be under FIRST_TAG."""
    if not CHARACTERS[code].kind:
        describe(code)
    return &CHARACTERS[code]


def is_mark(code):
    """Whether a character can be the second of two that compose: a combining mark or a Hangul jamo."""
    from unicodedata import category
    return category(chr(code))[0] == "M" or 0x1161 <= code <= 0x11C2


cpdef long compose(uint32_t base, uint32_t mark) except -1:
    """The one character that stands for these two, or 0."""
    cdef Composition* entry = &COMPOSITIONS[(base * 61 + mark) % 4096]
    cdef uint32_t both
    if entry.base != base or entry.mark != mark:
        from unicodedata import normalize
        text = normalize("NFC", chr(base) + chr(mark))
        both = ord(text) if len(text) == 1 else 0
        entry.base, entry.mark, entry.composed = base, mark, both
    return entry.composed


def composed(str text not None):
    """The code points of `text` as the lookup reads them."""
    cdef uint32_t code, both
    codes = []
    for code in map(ord, text):
        both = compose(codes[len(codes) - 1], code) if codes and character(code).kind & MARK else 0
        if both:
            codes[len(codes) - 1] = both
        elif code != SOFT_HYPHEN:
            codes.append(code)
    return codes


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
        cdef uint8_t* grown = <uint8_t*>realloc(self.at, capacity)
        if grown == NULL:
            raise MemoryError
        self.at, self.capacity = grown, capacity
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
