from fomacg_py.runner._engine cimport Engine, Symbols, Variables, Window

cdef int write_visl(Engine* e, Window* window) except -1 nogil
cdef int write_variables(Engine* e, Symbols* names, Variables* variables) except -1 nogil
