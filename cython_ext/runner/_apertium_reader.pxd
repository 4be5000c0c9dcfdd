from fomacg_py.runner._engine cimport Engine

# Read from e.reader.at on. What is left after it must come again, at the start of the next chunk.
cdef int read_apertium(Engine* e, const char* data, size_t size, bint last) except -1 nogil
