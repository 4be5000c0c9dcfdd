from fomacg_py.runner._engine cimport Engine, Window

cdef int run_next_window(Engine* e) except -1 nogil
cdef int flush_windows(Engine* e) except -1 nogil
cdef int read_variable_command(Engine* e, const char* text, size_t size, bint between_windows) except -1 nogil
cdef int adopt_variables(Engine* e, Window* window) except -1 nogil
