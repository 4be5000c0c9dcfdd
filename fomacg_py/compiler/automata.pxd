import cython

from fomacg_py.compiler.circuit cimport Circuit
from fomacg_py.compiler.reach cimport Reaches
from fomacg_py.compiler.sets cimport Sets
from fomacg_py.compiler.tables cimport Tables
from fomacg_py.compiler.wiring cimport Wiring

cdef int _IN_TEMPLATE, _IS_LINK, _ABSENT, _GUARDED, _FRAGILE, _SCREENED, _FARTHEST


cdef class Automata:
    cdef Tables _tables
    cdef Circuit _circuit
    cdef Sets _sets
    cdef Reaches _reaches
    cdef object _never
    cdef list _numbers, _queue, _rows
    cdef dict _fragile, _starts, _details, _overrides

    cdef step(self, test, int use, rule)

    @cython.locals(cells=list)
    cdef write(self, Wiring wiring)

    @cython.locals(numbers=dict)
    cdef _reserve(self, test, int use)
    cdef _link(self, test, int use)
    cdef tuple _call(self, test, int use)

    @cython.locals(offset=long, captures=bint)
    cdef tuple _look(self, test, int use)
    cdef int _read(self, tag_set, bint guarded, position)
    cdef _seen(self, tag_set, int read, int subreading)
    cdef _details_of(self, test, position, int target, int barrier, int careful_barrier, bint captures)
    cdef _matched(self, tag_set, int read, bint is_bag, bint captures)
    cdef _detail(self, tuple key)
    cdef _start(self, tuple key)


cdef long _clamped(long offset)
