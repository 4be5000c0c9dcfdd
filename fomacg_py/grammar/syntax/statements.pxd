from fomacg_py.grammar.outline cimport Phrase
from fomacg_py.grammar.syntax.rules cimport RuleParser


cdef class Parser(RuleParser):
    cdef object _includes
    cdef Phrase _phrase
    cdef int _sections
    cdef bint _has_prefix
    cdef list _static_names
    cdef dict _pairs

    cdef bint has_statement(self)
    cdef str declaration(self)
    cdef _recorded_statement(self)
    cdef _statement(self)
    cdef _outer_rule(self, str keyword)
    cdef bint _passes_wordform(self)
    cdef _recover(self, Py_ssize_t start, Py_ssize_t offset)
    cdef str _defined_name(self, kind)
    cdef _define(self, str name, tag_set, bint alias)
