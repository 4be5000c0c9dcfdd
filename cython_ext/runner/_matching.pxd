from fomacg_py.runner._engine cimport Cohort, Engine, Reading, Symbol

cdef int match_set(Engine* e, Cohort* cohort, Reading* reading, int row) except -1 nogil
# `found` gets the reading's own tag that matched, or NULL where there is no such thing.
cdef int match_tag(Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, Symbol** found) except -1 nogil
cdef int match_symbol(Engine* e, Cohort* cohort, Symbol* tag, Symbol* symbol) except -1 nogil
cdef int cohort_matches(Engine* e, Cohort* cohort, int row) except -1 nogil
