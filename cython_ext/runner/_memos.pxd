from libc.stdint cimport int64_t

from fomacg_py.runner._engine cimport Cohort, Engine, Symbol
from fomacg_py.runner._program cimport Rule

cdef int start_sweep(Engine* e, int slot) except -1 nogil
cdef int end_sweep(Engine* e, int slot, int order) except -1 nogil
cdef bint was_tried(Engine* e, Cohort* cohort) noexcept nogil
cdef int was_tried_nested(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil

cdef int restore_dropped(Engine* e) except -1 nogil
cdef int drop(Engine* e, Cohort* cohort, int slot) except -1 nogil
cdef int note_profile(Engine* e, Cohort* cohort) except -1 nogil
cdef int settle_dropped(Engine* e, Cohort* cohort) except -1 nogil
cdef bint is_candidate(Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil
cdef void note_added(Engine* e, Cohort* cohort, Symbol* tag) noexcept nogil
cdef void note_present(Engine* e, Cohort* cohort, Symbol* tag) noexcept nogil


cdef inline int64_t moment_key(int slot, int order) noexcept nogil:
    return <int64_t>slot << 32 | order


cdef inline void forget_tried(Engine* e) noexcept nogil:
    e.tried.count = e.nested_tried.count = 0
    e.tried_since = moment_key(e.slot, e.top.order + 1 if e.top else 0)
    e.epoch += 1
