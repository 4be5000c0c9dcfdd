import cython

from fomacg_py.grammar.cg3_order.hashing cimport Hash
from fomacg_py.grammar.cg3_order.tags cimport TagTable


cdef class ListBuilder:
    cdef readonly TagTable tags
    cdef readonly dict plain, special
    cdef public set failfast
    cdef public bint matches_all

    cpdef dict group_for(self, tuple member)
    cpdef add(self, tuple member)
    cpdef add_list(self, members, bint ordered)


cdef dict _count_tags(list members)
cdef _check_length(Py_ssize_t length)
cpdef admit(dict group, tuple member)
cpdef list settle(dict group)
cpdef Py_ssize_t shared_length(tuple first, tuple second)
cpdef bint starts(tuple first, tuple second)
cpdef Py_ssize_t count_heads(list members)


@cython.locals(state=Hash)
cpdef Hash hash_group(list members, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t depth)
cpdef tuple as_one_member(list members)
cpdef set copied(list members, bint across_heads)
