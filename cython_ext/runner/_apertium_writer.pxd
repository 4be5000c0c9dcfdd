from fomacg_py.runner._engine cimport Engine, Symbol, Window

cdef enum:  # what -w does to baseforms
    AS_IT_IS = 0
    TITLE = 1
    UPPER = 2

cdef int casing_of(Symbol* wordform) noexcept nogil
cdef int write_apertium(Engine* e, Window* window) except -1 nogil
