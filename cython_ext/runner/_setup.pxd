from fomacg_py.runner._engine cimport Engine

# e.program and e.options are set before these.
cdef int start_engine(Engine* e, list stages, bytes enabled) except -1
cdef void free_engine(Engine* e) noexcept nogil
cdef void reset_test_order(Engine* e) noexcept nogil
cdef void abandon_rule(Engine* e) noexcept nogil
