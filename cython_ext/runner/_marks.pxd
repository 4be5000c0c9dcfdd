from fomacg_py.runner._engine cimport Cohort, Engine, Reading, Readings

cdef int put_hits(Engine* e, Reading* level, const char* before, const char* after) except -1 nogil
# Put in e.sorted the readings that the cohort has, and those that rules have only ignored.
cdef int list_readings(Engine* e, Cohort* cohort) except -1 nogil
cdef int list_only(Engine* e, Readings* readings) except -1 nogil
# Keep in e.sorted the first of each group of equal readings.
cdef int drop_duplicates(Engine* e, bint by_hits) except -1 nogil
