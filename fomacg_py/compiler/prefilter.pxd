import cython

from fomacg_py.compiler.tables cimport Tables
from fomacg_py.compiler.wiring cimport Wiring


cdef class Slot:
    cdef readonly object rule, gate, rival, number
    cdef readonly bint needs_choice
    cdef readonly list conditions


cdef class _Lane:
    cdef dict met, vetoed


cdef class Prefilter:
    cdef readonly list slots
    cdef set _lexical

    cpdef int _rarity(self, Py_ssize_t probe)

    @cython.locals(slot=Slot, lane=_Lane)
    cpdef tuple write(self, Tables tables, Wiring wiring)

    @cython.locals(slot=Slot)
    cdef list _write_slots(self, Tables tables, Wiring wiring)


@cython.locals(cells=list, words=dict, slot=Py_ssize_t, first=Py_ssize_t)
cdef _write_lane(Tables tables, Wiring wiring, _Lane lane, slot_bits)
