"""The matcher's interface: turns the faults of the C engines into exceptions."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport calloc, free

from fomacg_py.base.errors import FormatError, LimitError

include "casing.pxi"


cdef extern from "engine.h" nogil:
    enum:
        FAULT_MEMORY

    ctypedef struct Header:
        uint32_t patterns

    ctypedef struct Pattern:
        uint32_t groups
        uint32_t source
        uint32_t source_size

    ctypedef struct Program:
        Header count
        const Pattern* patterns
        const char* sources

    ctypedef struct Engine:
        Program program
        uint32_t culprit

    const char* program_open(Program* p, const uint8_t* data, size_t size)
    bint engine_open(Engine* e)
    void engine_free(Engine* e)
    int engine_all(Engine* e, const uint8_t* text, size_t size, const int** found)
    int engine_search(Engine* e, uint32_t pattern, const uint8_t* text, size_t size, int* spans, int room)


# A Matcher is an Engine under a name that other modules can use without its C headers.
cdef inline Engine* engine(Matcher* m) noexcept nogil:
    return <Engine*>m


cdef int refuse_program(const char* cause) except -1 with gil:
    if cause == NULL:
        raise MemoryError()
    raise FormatError(f"the compiled regular expressions {cause.decode('ascii')}")


cdef int refuse_pattern(int pattern) except -1 with gil:
    raise FormatError(f"the compiled regular expressions have no number {pattern}")


cdef int refuse_text(Engine* e, int fault, const char* text, size_t size) except -1 with gil:
    if fault == FAULT_MEMORY:
        raise MemoryError()
    cdef const Pattern* pattern = &e.program.patterns[e.culprit]
    source = (e.program.sources + pattern.source)[:pattern.source_size].decode("utf-8", "replace")
    sample = text[:60 if size > 60 else size].decode("utf-8", "ignore") + ("..." if size > 60 else "")
    raise LimitError(
        f"the regular expression {source} needs too many steps on {sample!r}; simplify its repeats"
    )


cdef Matcher* matcher_new(const unsigned char* program, size_t size) except NULL nogil:
    if program == NULL:
        refuse_program("are missing")
    cdef Engine* e = <Engine*>calloc(1, sizeof(Engine))
    cdef const char* cause = program_open(&e.program, program, size) if e != NULL else NULL
    if e == NULL or cause != NULL or not engine_open(e):
        matcher_free(<Matcher*>e)
        refuse_program(cause)
    return <Matcher*>e


cdef void matcher_free(Matcher* m) noexcept nogil:
    if m != NULL:
        engine_free(engine(m))
        free(m)


cdef int matcher_count(Matcher* m) noexcept nogil:
    return engine(m).program.count.patterns


cdef int matcher_groups(Matcher* m, int pattern) noexcept nogil:
    return engine(m).program.patterns[pattern].groups if 0 <= pattern < matcher_count(m) else 0


cdef void matcher_use_filter(Matcher* m, bint wanted) noexcept nogil:
    pass  # there is no filter yet


cdef int matcher_add(Matcher* m, const char* source, size_t size, bint ignore_case) except -1 nogil:
    with gil:
        raise NotImplementedError("patterns cannot be added to a matcher yet")


cdef int matcher_all(Matcher* m, const char* text, size_t size, const int** found) except -1 nogil:
    cdef int count = engine_all(engine(m), <const uint8_t*>text, size, found)
    return count if count >= 0 else refuse_text(engine(m), count, text, size)


cdef int matcher_search(
    Matcher* m, int pattern, const char* text, size_t size, int* spans, int capacity
) except -1 nogil:
    if not 0 <= pattern < matcher_count(m):
        return refuse_pattern(pattern)
    cdef int found = engine_search(engine(m), pattern, <const uint8_t*>text, size, spans, capacity)
    return found if found >= 0 else refuse_text(engine(m), found, text, size)


cdef class LoadedProgram:
    """A program with one matcher. Its methods keep the GIL, so threads may share it."""

    cdef bytes program
    cdef Matcher* matcher

    def __cinit__(self, bytes program not None):
        self.program = program
        self.matcher = matcher_new(program, len(program))

    def __dealloc__(self):
        matcher_free(self.matcher)

    def __reduce__(self):
        return LoadedProgram, (self.program,)

    def __len__(self):
        return matcher_count(self.matcher)

    def matching(self, bytes text not None):
        cdef const int* found
        # Making a list can start the collector and so another thread: do it before `found` is set.
        cdef list numbers = []
        cdef int i, count = matcher_all(self.matcher, text, len(text), &found)
        for i in range(count):
            numbers.append(found[i])
        return numbers

    def search(self, int pattern, bytes text not None):
        if not 0 <= pattern < matcher_count(self.matcher):
            raise IndexError(f"there is no pattern {pattern}")
        cdef int i, groups = matcher_groups(self.matcher, pattern)
        cdef int* spans = <int*>PyMem_Malloc(2 * sizeof(int) * groups)
        if spans == NULL:
            raise MemoryError()
        try:
            if not matcher_search(self.matcher, pattern, text, len(text), spans, groups):
                return None
            return [(spans[2 * i], spans[2 * i + 1]) for i in range(groups)]
        finally:
            PyMem_Free(spans)
