from fomacg_py.runner._engine cimport Cohort, Engine

cdef int run_machine(Engine* e, int machine, Cohort* cohort, Cohort* origin) except -1 nogil
cdef int take_steps(Engine* e, int steps) except -1 nogil
cdef void allow_steps(Engine* e) noexcept nogil
cdef void suspect_loop(Engine* e) noexcept nogil
