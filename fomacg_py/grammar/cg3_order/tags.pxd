import cython

from fomacg_py.grammar.cg3_order.hashing cimport Hash

cdef long long _ANY, _FAILFAST


@cython.locals(flag=cython.longlong, prefixes=Hash)
cpdef Hash rank_of(str text, long long flags)


cdef class TagTable:
    cdef readonly dict by_rank
    cdef readonly set special, failfast, stars

    cpdef add(self, tag)
    cpdef tuple members(self, list ranks)
