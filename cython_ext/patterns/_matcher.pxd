# Regular expressions and case mappings, with ICU's meaning. Text is UTF-8.

# A set of patterns, with the caches and scratch space for matching them. Each thread needs its own.
cdef struct Matcher

# Borrows `program`, which compile_patterns made and which is 8-aligned. NULL gives an empty set.
# Only the header is read now: any later call may raise FormatError too, if it meets damage.
cdef Matcher* matcher_new(const unsigned char* program, size_t size) except NULL nogil
cdef void matcher_free(Matcher* m) noexcept nogil
cdef int matcher_count(Matcher* m) noexcept nogil  # of the program's patterns
cdef int matcher_groups(Matcher* m, int pattern) noexcept nogil

# Without its filter, matcher_all tries the patterns one at a time. The results are the same.
cdef void matcher_use_filter(Matcher* m, bint wanted) noexcept nogil

# Compiles one more pattern from a copy of `source`, for matcher_search alone, and returns its number.
# It is kept until matcher_free. Raises GrammarError if it is faulty.
cdef int matcher_add(Matcher* m, const char* source, size_t size, bint ignore_case) except -1 nogil

# How many of the program's patterns are found in `text`. `found` gets their ascending numbers, which are
# valid until the next matcher_all. Raises LimitError if a pattern runs away.
cdef int matcher_all(Matcher* m, const char* text, size_t size, const int** found) except -1 nogil

# Whether one pattern is found. If so, `spans` (or NULL) gets the start and end byte of at most
# `capacity` groups from group 1 on, and -1, -1 for an unset group. Raises LimitError likewise.
cdef int matcher_search(
    Matcher* m, int pattern, const char* text, size_t size, int* spans, int capacity
) except -1 nogil

# Full case mappings, in the root locale. `out` has room for 3 * size + 4 bytes; the result is the number
# written. Bytes that are not UTF-8 are copied.
cdef size_t fold_utf8(const char* text, size_t size, char* out) noexcept nogil
cdef size_t upper_utf8(const char* text, size_t size, char* out) noexcept nogil
cdef size_t lower_utf8(const char* text, size_t size, char* out) noexcept nogil

cdef bint is_upper(unsigned int c) noexcept nogil  # the property Uppercase
cdef bint is_alphabetic(unsigned int c) noexcept nogil  # the property Alphabetic
cdef unsigned int to_upper(unsigned int c) noexcept nogil  # the simple mapping
