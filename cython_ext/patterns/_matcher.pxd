# Runs the programs that fomacg_py.patterns.compile_patterns makes. Text is UTF-8.

# Opaque. It holds the lazy DFA and scratch space, so each thread needs its own.
cdef struct Matcher

# Borrows `program`, which is 8-aligned. Raises FormatError if it is damaged.
cdef Matcher* matcher_new(const unsigned char* program, size_t size) except NULL nogil
cdef void matcher_free(Matcher* m) noexcept nogil
cdef int matcher_count(Matcher* m) noexcept nogil
cdef int matcher_groups(Matcher* m, int pattern) noexcept nogil

# How many patterns are found in `text`. `found` gets their ascending numbers, which are valid until
# the next matcher_all. Raises LimitError if a pattern runs away.
cdef int matcher_all(Matcher* m, const char* text, size_t size, const int** found) except -1 nogil

# Whether one pattern is found. If so, `spans` (or NULL) gets the start and end byte of at most
# `capacity` groups from group 1 on, and -1, -1 for an unset group. Raises LimitError likewise.
cdef int matcher_search(
    Matcher* m, int pattern, const char* text, size_t size, int* spans, int capacity
) except -1 nogil
