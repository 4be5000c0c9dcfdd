from fomacg_py.runner._engine cimport Engine

cdef int run_window(Engine* e) except -1 nogil
