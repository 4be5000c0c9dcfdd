# UTF-8 helpers.

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, memcpy


cdef inline uint32_t next_code_point(const char* text, size_t size, size_t* at) noexcept nogil:
    """Read one character and step past it. Never reads past `size`, even if the text is not UTF-8."""
    cdef uint32_t code = <unsigned char>text[at[0]]
    cdef int more = (code >= 0xC0) + (code >= 0xE0) + (code >= 0xF0)
    at[0] += 1
    if more:
        code &= 0x3F >> more
    while more and at[0] < size:
        code = code << 6 | (text[at[0]] & 0x3F)
        at[0] += 1
        more -= 1
    return code


cdef inline size_t valid_prefix(const char* text, size_t size) noexcept nogil:
    """How many bytes at the start are whole UTF-8 characters."""
    cdef size_t at = 0, length, i
    cdef uint64_t word
    cdef unsigned char lead, second
    while at < size:
        if at + 8 <= size:
            memcpy(&word, text + at, 8)
            if not word & 0x8080808080808080ULL:
                at += 8
                continue
        while at < size and not text[at] & 0x80:
            at += 1
        if at == size:
            break
        lead = text[at]
        length = 2 + (lead >= 0xE0) + (lead >= 0xF0)
        if lead < 0xC2 or lead > 0xF4 or at + length > size:
            break
        second = text[at + 1]
        if (lead == 0xE0 and second < 0xA0) or (lead == 0xED and second > 0x9F):
            break
        if (lead == 0xF0 and second < 0x90) or (lead == 0xF4 and second > 0x8F):
            break
        for i in range(1, length):
            if text[at + i] & 0xC0 != 0x80:
                return at
        at += length
    return at


cdef inline bint is_cut_character(const char* text, size_t size) noexcept nogil:
    """Whether more bytes could make one character of these."""
    cdef unsigned char lead = text[0]
    cdef size_t i
    for i in range(1, size if size < 4 else 4):
        if text[i] & 0xC0 != 0x80:
            return False
    return 0xC2 <= lead <= 0xF4 and size < <size_t>(2 + (lead >= 0xE0) + (lead >= 0xF0))


cdef inline Py_ssize_t find(const char* text, size_t size, const char* part, size_t length) noexcept nogil:
    cdef size_t at
    for at in range(size - length + 1 if 0 < length <= size else 0):
        if text[at] == part[0] and memcmp(text + at, part, length) == 0:
            return at
    return -1


cdef inline bint starts_with(const char* text, size_t size, const char* part, size_t length) noexcept nogil:
    return size >= length and memcmp(text, part, length) == 0
