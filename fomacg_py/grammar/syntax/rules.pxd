import cython

from fomacg_py.grammar.outline cimport Phrase
from fomacg_py.grammar.syntax.contexts cimport ContextParser


cdef class RuleParser(ContextParser):
    cdef object section, section_flags, section_subreading, _flags
    cdef bint only_sets
    cdef list numbered, _jumps
    cdef int open_blocks
    cdef tuple _last_look

    cdef tuple flags(self)

    @cython.locals(span=Phrase)
    cdef rule(self, str keyword, int depth)
    cdef _heading(self, rule, str keyword, Py_ssize_t start)
    cdef _body(self, rule, str keyword)

    @cython.locals(first=Py_ssize_t, last_start=Py_ssize_t, last_first=Py_ssize_t)
    cdef Py_ssize_t _wordform(self, rule, Py_ssize_t start)
    cdef _optional_children(self, earlier)
    cdef tuple _test_group(self)
