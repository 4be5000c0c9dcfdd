# Case mappings and properties with ICU's meaning in the root locale.

# Full mappings. `out` has room for 3 * size + 4 bytes; the result is the number written.
# Bytes that are not UTF-8 are copied.
cdef size_t fold_utf8(const char* text, size_t size, char* out) noexcept nogil
cdef size_t upper_utf8(const char* text, size_t size, char* out) noexcept nogil
cdef size_t lower_utf8(const char* text, size_t size, char* out) noexcept nogil

cdef bint is_upper(unsigned int c) noexcept nogil  # the property Uppercase
cdef bint is_alphabetic(unsigned int c) noexcept nogil  # the property Alphabetic
cdef unsigned int to_upper(unsigned int c) noexcept nogil  # the simple mapping
