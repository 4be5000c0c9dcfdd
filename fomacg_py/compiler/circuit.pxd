from fomacg_py.compiler.traits cimport Traits

cdef object _OR, _PLUS, _MINUS, _UNIFY_SETS


cpdef Py_ssize_t probe_of(Py_ssize_t plane, Py_ssize_t node)


cdef class Circuit:
    cdef readonly dict atoms, planes
    cdef readonly set lexical
    cdef Traits _traits
    cdef readonly list _nodes
    cdef dict _known, _bounds

    cpdef probe(self, plane, node)
    cpdef exact(self, tag_set)
    cpdef upper(self, tag_set)
    cpdef member(self, tags)
    cpdef tag(self, tag)
    cpdef either(self, inputs)
    cpdef both(self, needs, vetoes=*)
    cdef _node(self, tuple key, bint lexical)
    cdef _combine(self, tag_set)
    cdef _term(self, list needs, list vetoes)
