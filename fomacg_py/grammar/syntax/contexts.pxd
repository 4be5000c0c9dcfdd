import cython

from fomacg_py.grammar.syntax.sets cimport SetParser

cdef long long _HAS_BARRIERS, _DEPENDENCIES, _RELATION, _NONE, _OVERRIDE


cdef class Step:
    cdef Py_ssize_t start
    cdef long long position
    cdef object offset, subreading, jump, target, barrier, careful_barrier, alternatives, relation, branches
    cdef str call


cdef class ContextParser(SetParser):
    cdef bint vislcg_compat, _in_template
    cdef dict _templates, _tests, _calls, _call_places, _branching
    cdef list _careful
    cdef long long _looks

    cdef rule_test(self, long long looks)
    cdef _enclosed(self, Py_ssize_t depth)
    cdef _chain(self, Py_ssize_t depth)
    cdef Step _new_step(self, list steps, Py_ssize_t depth)
    cdef Step _steps(self, list steps, Py_ssize_t depth)
    cdef bint _sees_call(self)
    cdef _simple(self, Step step)
    cdef _position(self, Step step)

    @cython.locals(key=tuple, rest=tuple)
    cdef _share(self, Step step, link)
    cdef branched(self, test)
