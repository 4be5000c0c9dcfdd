import cython

from fomacg_py.compiler.tables cimport Tables


cdef class Wiring:
    cdef readonly dict bit_of, address_of, row_of
    cdef readonly object first_bits, every_bits, seen_bits, class_bits, profile_bits, gate_bits, circuit_bits
    cdef list _nodes
    cdef set _lexical
    cdef dict _unions, _users, _marks

    @cython.locals(by_plane=list, nodes=list)
    cdef _place_bits(self, dict planes)

    @cython.locals(inputs=tuple, needs=tuple, vetoes=tuple)
    cdef list _trace_back(self)
    cdef list _number_nodes(self)

    @cython.locals(marks=dict, needs=tuple, vetoes=tuple)
    cdef _write_gates(self, Tables tables, list gates)

    @cython.locals(cells=list, marks=list, links=list)
    cdef _write_nodes(self, Tables tables, list kept)
