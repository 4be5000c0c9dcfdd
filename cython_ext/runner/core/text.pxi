# UTF-8, and searching in bytes.

cdef extern from *:
    const uint64_t HIGH_BITS "0x8080808080808080ULL"  # a word of ASCII has none of these


cdef inline bint is_ascii(char byte) noexcept nogil:
    return not byte & 0x80


cdef inline bint is_all_ascii(const char* text, size_t size) noexcept nogil:
    cdef uint64_t seen = word_at(text + size - 8) if size >= 8 else 0
    cdef size_t at
    if size < 8:
        for at in range(size):
            seen |= <unsigned char>text[at]
    for at in range(size // 8):
        seen |= word_at(text + 8 * at)
    return not seen & HIGH_BITS


cdef inline bint is_digit(char byte) noexcept nogil:
    return c'0' <= byte <= c'9'


cdef inline bint _is_continuation(char byte) noexcept nogil:
    return byte & 0xC0 == 0x80


cdef inline size_t _character_size(unsigned char lead) noexcept nogil:
    return 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0)


cdef inline uint32_t next_code_point(const char* text, size_t size, size_t* at) noexcept nogil:
    """Read one character and step past it. Never reads past `size`, even if the text is not UTF-8."""
    cdef uint32_t code = <unsigned char>text[at[0]]
    cdef int more = <int>_character_size(code) - 1
    at[0] += 1
    if more:
        code &= 0x3F >> more
    while more and at[0] < size:
        code = code << 6 | (text[at[0]] & 0x3F)
        at[0] += 1
        more -= 1
    return code


cdef inline size_t first_character_size(const char* text, size_t size) noexcept nogil:
    return min(size, _character_size(text[0])) if size else 0


cdef inline bint _is_character(const char* text, size_t size) noexcept nogil:
    """Whether these two to four bytes are one character, in its shortest form and no surrogate."""
    cdef unsigned char lead = text[0]
    cdef unsigned char second = text[1]
    cdef size_t i
    if (lead == 0xE0 and second < 0xA0) or (lead == 0xED and second > 0x9F):
        return False
    if (lead == 0xF0 and second < 0x90) or (lead == 0xF4 and second > 0x8F):
        return False
    for i in range(1, size):
        if not _is_continuation(text[i]):
            return False
    return True


cdef inline bint _is_lead(unsigned char byte) noexcept nogil:
    return 0xC2 <= byte <= 0xF4


cdef size_t valid_prefix(const char* text, size_t size) noexcept nogil:
    """How many bytes at the start are whole UTF-8 characters."""
    cdef size_t at = 0
    cdef size_t length
    while at < size:
        if at + 8 <= size and not word_at(text + at) & HIGH_BITS:
            at += 8
            continue
        while at < size and is_ascii(text[at]):
            at += 1
        if at == size or not _is_lead(text[at]):
            break
        length = _character_size(text[at])
        if at + length > size or not _is_character(text + at, length):
            break
        at += length
    return at


cdef bint is_cut_character(const char* text, size_t size) noexcept nogil:
    """Whether more bytes could make one character of these."""
    cdef size_t i
    if not _is_lead(text[0]) or size >= _character_size(text[0]):
        return False
    for i in range(1, size):
        if not _is_continuation(text[i]):
            return False
    return True


cdef inline bint starts_with(const char* text, size_t size, const char* part) noexcept nogil:
    return size >= strlen(part) and memcmp(text, part, strlen(part)) == 0


cdef Py_ssize_t find(const char* text, size_t size, const char* part) noexcept nogil:
    cdef size_t at
    for at in range(size):
        if text[at] == part[0] and starts_with(text + at, size - at, part):
            return at
    return -1


cdef int count_bytes(const char* text, size_t size, char byte) noexcept nogil:
    cdef int count = 0
    cdef size_t at
    for at in range(size):
        count += text[at] == byte
    return count


cdef int put_cased(
    Buffer* buffer, const char* text, size_t size, bint upper, bint first_only
) except -1 nogil:
    """Put the text in upper or lower case.

    Where only its first character changes, that stays one character.
    """
    cdef size_t changed = first_character_size(text, size) if first_only else size
    reserve(buffer, 3 * changed + 4)
    cdef char* out = buffer.data + buffer.size
    cdef size_t made = upper_utf8(text, changed, out) if upper else lower_utf8(text, changed, out)
    buffer.size += first_character_size(out, made) if first_only else made
    return put(buffer, text + changed, size - changed)
