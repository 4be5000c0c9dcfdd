from fomacg_py.runner._engine cimport Cohort, Engine

# These work on e.reader.line, which is a line with each run of spaces made one, and a NUL after it.
cdef int clean_line(Engine* e, const char* text, size_t size) except -1 nogil
cdef size_t wordform_size(Engine* e) noexcept nogil  # 0 if the line is not a cohort's
cdef Cohort* start_cohort(Engine* e, size_t size) except NULL nogil
cdef int read_reading(Engine* e, const char* text, size_t size, bint deleted) except -1 nogil
cdef int finish_cohort(Engine* e, Cohort* cohort) except -1 nogil
