import cython

from fomacg_py.grammar.outline cimport Phrase
from fomacg_py.grammar.syntax.statements cimport Parser


cdef class Rest:
    cdef readonly object source, section, section_flags, section_subreading
    cdef readonly Py_ssize_t offset, statements, numbered, rules
    cdef bint only_sets


cdef class EditingParser(Parser):
    cdef list _rests, _sources
    cdef dict _declarations, _read_errors, _anchors
    cdef object _uses

    cdef _recorded_statement(self)
    cdef Rest _rest(self, Py_ssize_t offset)

    @cython.locals(first=Rest, last=Rest, rest=Rest)
    cdef bint _edit(self, source, str text)
    cdef _rewind(self, Rest rest)
    cdef Rest _read_to_rest(self, stretch, dict rests, Py_ssize_t edit_end)

    @cython.locals(rest=Rest)
    cdef _restore_later(self, old, Rest last, stretch, Py_ssize_t more_lines)


@cython.locals(statement=Phrase, part=Phrase)
cdef _shift_phrases(list statements, source, Py_ssize_t growth)


@cython.locals(statement=Phrase, part=Phrase)
cdef list _uses_in(list statements, str text)
