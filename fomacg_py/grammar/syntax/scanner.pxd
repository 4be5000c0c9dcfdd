import cython

from fomacg_py.grammar.outline cimport Phrase

cdef bint _is_space(Py_UCS4 character)
cdef bint _is_break(Py_UCS4 character)


cdef class Scanner:
    cdef readonly object report, source
    cdef list parts, _odd_breaks
    cdef str text
    cdef Py_ssize_t at, end, _counted, _line

    cdef enter(self, source, Py_ssize_t offset)

    @cython.locals(lines=Py_ssize_t)
    cdef Py_ssize_t line_at(self, Py_ssize_t offset)
    cdef note(self, kind, Py_ssize_t start, Py_ssize_t end, meaning)
    cdef move(self, Py_ssize_t offset)
    cdef Py_ssize_t line_end(self, Py_ssize_t offset)
    cdef Py_ssize_t word_end(self, Py_ssize_t offset, Py_UCS4 stop, bint comments)
    cdef Py_ssize_t quote_end(self, Py_ssize_t offset)
    cdef bint space_at(self, Py_ssize_t offset)
    cdef bint break_at(self, Py_ssize_t offset)
    cdef Py_UCS4 peek(self)
    cdef str take(self, Py_ssize_t end)
    cdef str word(self)
    cdef str spelling(self, Py_UCS4 stop)

    @cython.locals(found=long, wanted=Py_UCS4)
    cdef bint sees(self, str word)
    cdef bint skip(self, str word)
    cdef str one_of(self, tuple words)
    cdef str letters(self)
    cdef str keyword(self, frozenset known)
    cdef expect(self, str sign, others)
    cdef bint has_item(self)
