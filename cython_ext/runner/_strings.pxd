from fomacg_py.runner._engine cimport Engine, Symbol

# Append a set's tags to e.listed, and give the index of the first. The caller cuts e.listed back.
cdef int list_tags(Engine* e, int row) except -1 nogil
cdef Symbol* expand(Engine* e, Symbol* tag) except NULL nogil


cdef inline int bound_value(Engine* e, int row) noexcept nogil:
    """What unification has bound the set to, or -1."""
    cdef int i
    for i in range(e.bindings.count - 1, e.frame.match.bindings_start - 1, -1):
        if e.bindings.items[i].set == row:
            return e.bindings.items[i].value
    return -1
