import cython

from fomacg_py.compiler.automata cimport Automata
from fomacg_py.compiler.circuit cimport Circuit
from fomacg_py.compiler.conditions cimport Conditions
from fomacg_py.compiler.fragile cimport Fragile
from fomacg_py.compiler.prefilter cimport Prefilter, Slot
from fomacg_py.compiler.reach cimport Reach, Reaches
from fomacg_py.compiler.sets cimport Sets
from fomacg_py.compiler.tables cimport Tables
from fomacg_py.compiler.traits cimport Traits
from fomacg_py.compiler.wiring cimport Wiring

cdef long _DELETES, _MAPPING, _DEPENDENCIES, _RELATIONS
cdef long _UNSAFE, _NOMAPPED, _KEEPORDER, _PICKY_FLAGS


cdef class Rules:
    cdef readonly list rules, steps
    cdef readonly bint reorders
    cdef readonly Prefilter prefilter
    cdef Tables _tables
    cdef Traits _traits
    cdef Circuit _circuit
    cdef Sets _sets
    cdef Fragile _fragile
    cdef Reaches _reaches
    cdef Conditions _conditions
    cdef Automata _automata
    cdef Py_ssize_t _top
    cdef dict _bodies, _action_traits, _transducers, _marks
    cdef tuple _urgencies
    cdef list _slotted_tests, _fragile_rows

    @cython.locals(cells=list)
    cdef _compile(self, index, rule)
    cdef Reach _reach_of(self, rule)

    @cython.locals(of_action=long, flags=long)
    cdef _traits_of(self, rule, Reach reach)
    cdef bint _keeps_order(self, rule)
    cdef list _order(self, rule, Reach reach, bint captures)

    @cython.locals(known=dict, found=list)
    cdef _urgency(self, test, bint captures)
    cdef _early(self, rule, traits, list order)
    cdef tuple _write_tests(self, rule, tuple tests, list order, int use, first)
    cdef tuple _operands(self, rule, bint captures)
    cdef str _mark(self, rule)
    cdef _gate(self, rule)
    cdef tuple _sought(self, rule, traits)
    cdef _add_slots(self, index, rule, traits, Reach reach, gate, wordform, tuple tests)
