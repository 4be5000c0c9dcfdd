from fomacg_py.runner._codes cimport FLAG_SAFE, FLAG_UNSAFE
from fomacg_py.runner._engine cimport Cohort, Engine, Match
from fomacg_py.runner._program cimport Rule

cdef bint transduce(Engine* e, const Rule* rule, Match* matches, int count) noexcept nogil
# Says whether the rule did anything. Its matches are those of e.matches from `first` on.
cdef int delete_readings(Engine* e, const Rule* rule, Cohort* cohort, int first) except -1 nogil


cdef inline bint is_unsafe(Engine* e, const Rule* rule) noexcept nogil:
    return rule.flags & FLAG_UNSAFE != 0 or (e.options.unsafe and not rule.flags & FLAG_SAFE)
