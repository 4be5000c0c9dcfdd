import cython

from fomacg_py.compiler.fragile cimport Fragile
from fomacg_py.compiler.traits cimport Traits


cdef class Reach:
    cdef readonly long traits
    cdef readonly long long positions
    cdef readonly bint tells


cpdef long visited_traits(bint captures)


cdef class Reaches:
    cdef Traits _traits
    cdef Fragile _fragile
    cdef dict _known

    @cython.locals(reach=Reach)
    cpdef Reach of(self, test)
    cdef bint has_effects(self, test, bint captures)
    cdef bint visits(self, tag_set, position, bint captures)
    cdef bint is_guarded(self, test, position, bint captures)
