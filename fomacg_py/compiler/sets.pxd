import cython

from fomacg_py.compiler.circuit cimport Circuit
from fomacg_py.compiler.tables cimport Tables
from fomacg_py.compiler.traits cimport Traits
from fomacg_py.compiler.wiring cimport Wiring


cdef class Sets:
    cdef Tables _tables
    cdef Traits _traits
    cdef Circuit _circuit
    cdef dict _tags, _sets, _matched, _member_nodes
    cdef set _spelled, _visited, _as_lists

    cpdef tag(self, tag)
    cpdef tuple tag_list(self, tags)
    cpdef listed(self, tag_set)
    cpdef matched(self, tag_set, bint captures=*, bint unifying=*)
    cdef _visit(self, tag_set, bint captures, bint unifying)
    cdef bint _needs_visit(self, tag)
    cdef _row(self, tag_set)
    cdef _spell(self, tag_set)

    @cython.locals(cells=list)
    cdef dict _write_atoms(self, dict atoms)
    cdef _write_tag(self, tag, atom)
    cdef _write_set(self, tag_set, list stored_traits, Wiring wiring)
    cdef tuple _write_parts(self, tag_set, Wiring wiring)

    @cython.locals(shared=Py_ssize_t, member=tuple, previous=tuple)
    cdef list _member_cells(self, tag_set, Wiring wiring)
