from fomacg_py.runner._engine cimport Engine, Window

cdef int write_records(Engine* e, Window* window) except -1 nogil
cdef int write_text_record(Engine* e, const char* text, size_t size) except -1 nogil
cdef int read_record(Engine* e, tuple record) except -1
