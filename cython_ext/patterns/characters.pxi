# UTF-8, case mappings and character properties. The tables and their look-ups are C, in characters/.

cdef extern from "<characters/utf8.h>" nogil:
    enum:
        UTF8_MOST
    bint is_trail(uint8_t byte)
    uint32_t utf8_next(const uint8_t* text, size_t* at, size_t end)
    uint32_t utf8_previous(const uint8_t* text, size_t* at, size_t floor)
    uint8_t* utf8_put(uint8_t* out, uint32_t c)
    size_t utf8_length(const uint8_t* text, size_t size)
    size_t edges_upto(const uint32_t* edges, size_t count, uint32_t c)

cdef extern from "<characters/casing.h>" nogil:
    enum:
        CASE_FOLD
        CASE_UPPER
        CASE_LOWER
        VARIANT_COUNT
    const uint32_t* VARIANT_POINTS
    const uint16_t* NEXT_VARIANT
    size_t map_text(int mapping, const char* source, size_t size, char* target)
    uint32_t map_simple(int mapping, uint32_t c)
    int map_full(int mapping, uint32_t c, uint32_t* out)
    bint has_uppercase(uint32_t c)
    bint has_alphabetic(uint32_t c)

cdef extern from "<characters/properties.h>" nogil:
    enum:
        PROPERTY_NAME_ROOM
        PROPERTY_COUNT
        CATEGORY_RUN_COUNT

    ctypedef struct BuiltInProperty:
        const char* name
        uint32_t categories
        uint32_t first_edge
        uint32_t edge_count

    const BuiltInProperty* PROPERTIES
    const uint32_t* PROPERTY_EDGES
    uint32_t run_start(size_t run)
    uint32_t run_category(size_t run)


cdef inline size_t mapping_room(size_t size) noexcept nogil:
    """The most bytes that a case mapping makes of `size`."""
    return 3 * size + UTF8_MOST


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


cdef bytes encoded(str text):
    return text.encode("utf-8", "surrogatepass")


cdef str decoded(const uint8_t* text, size_t size):
    """For names and messages."""
    return text[:size].decode("utf-8", "replace") if size else ""


cdef bytes mapped_bytes(int mapping, const uint8_t* text, size_t size):
    cdef bytearray room = bytearray(mapping_room(size))
    cdef char* out = room
    return out[:map_text(mapping, <const char*>text, size, out)]


cdef str mapped(int mapping, str text):
    cdef bytes data = encoded(text)
    return mapped_bytes(mapping, data, len(data)).decode("utf-8", "surrogatepass")


def fold(str text not None):
    """The full case folding of `text`, as the runner computes it."""
    return mapped(CASE_FOLD, text)


def upper(str text not None):
    """`text` in upper case, as the runner computes it."""
    return mapped(CASE_UPPER, text)


def lower(str text not None):
    """`text` in lower case, as the runner computes it."""
    return mapped(CASE_LOWER, text)


def describe(unsigned int c):
    """Whether a code point is upper case, whether it is alphabetic, and its simple upper case."""
    return is_upper(c), is_alphabetic(c), to_upper(c)
