from fomacg_py.runner._engine cimport Engine, Window

cdef int enclose(Engine* e, Window* window) except -1 nogil
# Says whether the rules are to run again.
cdef int open_enclosure(Engine* e, Window* window) except -1 nogil
