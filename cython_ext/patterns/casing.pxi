# Case mappings and properties.

cdef extern from "casing.h" nogil:
    enum:
        CASE_FOLD
        CASE_UPPER
        CASE_LOWER
        CASE_END
    size_t map_text(int mapping, const char* source, size_t size, char* target)
    unsigned int map_simple(int mapping, unsigned int c)
    int map_full(int mapping, unsigned int c, unsigned int* out)
    bint has_uppercase(unsigned int c)
    bint has_alphabetic(unsigned int c)

ctypedef size_t (*Mapping)(const char*, size_t, char*) noexcept nogil


cdef size_t fold_utf8(const char* text, size_t size, char* out) noexcept nogil:
    return map_text(CASE_FOLD, text, size, out)


cdef size_t upper_utf8(const char* text, size_t size, char* out) noexcept nogil:
    return map_text(CASE_UPPER, text, size, out)


cdef size_t lower_utf8(const char* text, size_t size, char* out) noexcept nogil:
    return map_text(CASE_LOWER, text, size, out)


cdef bint is_upper(unsigned int c) noexcept nogil:
    return has_uppercase(c)


cdef bint is_alphabetic(unsigned int c) noexcept nogil:
    return has_alphabetic(c)


cdef unsigned int to_upper(unsigned int c) noexcept nogil:
    return map_simple(CASE_UPPER, c)


cdef str mapped(Mapping mapping, str text):
    cdef bytes data = text.encode("utf-8", "surrogatepass")
    cdef bytearray room = bytearray(3 * len(data) + 4)
    cdef char* out = room
    return out[:mapping(data, len(data), out)].decode("utf-8", "surrogatepass")


def fold(str text not None):
    """The full case folding of `text`, as the runner computes it."""
    return mapped(fold_utf8, text)


def upper(str text not None):
    """`text` in upper case, as the runner computes it."""
    return mapped(upper_utf8, text)


def lower(str text not None):
    """`text` in lower case, as the runner computes it."""
    return mapped(lower_utf8, text)


def describe(unsigned int c):
    """Whether a code point is upper case, whether it is alphabetic, and its simple upper case."""
    return is_upper(c), is_alphabetic(c), to_upper(c)


def foldings():
    """Each code point that folding changes, with what it folds to."""
    cdef int c
    cdef unsigned int out[3]
    return {c: fold(chr(c)) for c in range(CASE_END) if map_full(CASE_FOLD, c, out) > 1 or <int>out[0] != c}
