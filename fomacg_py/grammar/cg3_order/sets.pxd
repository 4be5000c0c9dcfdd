from fomacg_py.grammar.cg3_order.hashing cimport Hash
from fomacg_py.grammar.cg3_order.lists cimport ListBuilder
from fomacg_py.grammar.cg3_order.tags cimport TagTable


cdef class Facts:
    cdef readonly Hash hash
    cdef public str label
    cdef readonly list plain, special
    cdef readonly frozenset failfast
    cdef int depth
    cdef bint unifies
    cdef object writable

    cdef tuple sole_member(self)


cdef class SetTable:
    cdef readonly TagTable tags
    cdef readonly dict facts
    cdef public str file
    cdef public Py_ssize_t line
    cdef readonly list warnings
    cdef dict _by_key, _without_numbers

    cpdef Facts facts_of(self, tag_set)
    cdef _share(self, new, Facts facts, tuple key)
    cpdef from_member(self, tuple member, str label)
    cpdef from_list(self, ListBuilder builder, str label)
    cpdef combine(self, list operands, list signs, str label)
    cdef _join(self, new, list signs, Hash state, str label)
    cpdef bint is_writable(self, tag_set)
