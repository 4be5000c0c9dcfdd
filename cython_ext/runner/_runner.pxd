from fomacg_py.runner._engine cimport Engine, Read
from fomacg_py.runner._memory cimport Buffer
from fomacg_py.runner._program cimport LoadedImage


cdef class Runner:
    cdef Engine engine
    cdef Read read
    cdef Buffer carry  # the start of a cohort or line that the next chunk goes on with
    cdef bint busy, begun, skipping, recovers
    cdef object text_delimiter
    cdef readonly LoadedImage image
    cdef public list records

    cdef bytes _run(self, const char* data, size_t size, bint last)
    cdef int _read(self, const char* data, size_t size, bint last) except -1
    cdef int _end(self) except -1
    cdef int _salvage(self, bint runs) except -1
    cdef int _enter(self) except -1
    cdef int _reset(self) except -1
    cdef bytes _output(self)
