import cython

from fomacg_py.compiler.circuit cimport Circuit
from fomacg_py.compiler.fragile cimport Fragile
from fomacg_py.compiler.reach cimport Reaches


cdef class Conditions:
    cdef Circuit _circuit
    cdef Fragile _fragile
    cdef Reaches _reaches
    cdef dict _known

    cdef tuple of(self, test)
    cdef list sought(self, test)

    @cython.locals(complete=bint)
    cdef bint _follow(self, test, list found)
    cdef _need(self, step, position, bint tells)
    cdef _veto(self, step, position, node)
