from fomacg_py.runner._engine cimport Cohort, Engine
from fomacg_py.runner._matching cimport cohort_matches
from fomacg_py.runner._memory cimport has_bit

cdef int take_text(Engine* e, const char* text, size_t size) except -1 nogil
cdef int before_cohort(Engine* e) except -1 nogil
cdef int take_cohort(Engine* e, Cohort* cohort) except -1 nogil
cdef int close_window(Engine* e) except -1 nogil
cdef int reached_hard_limit(Engine* e) except -1 nogil
cdef int end_request(Engine* e) except -1 nogil


cdef inline int is_delimiter(Engine* e, Cohort* cohort, int row) except -1 nogil:
    if row < 0:
        return 0
    cdef unsigned int bit = e.program.sets[row].upper
    if bit < 64 * <unsigned int>e.program.facts.seen_words and not has_bit(cohort.bits, bit):
        return 0
    return cohort_matches(e, cohort, row)
