"""The shortcuts of conllu_rows.py. Each takes only the plainest case, and leaves the rest to that module."""

from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_GetItem, PyTuple_New, PyTuple_SET_ITEM
from cpython.unicode cimport Py_UNICODE_ISSPACE, PyUnicode_READ_CHAR, PyUnicode_Substring

cdef enum:
    COLUMNS = 10
    MOST_DIGITS = 9
    NO_HEAD = -1
    OTHER = -2

cdef int ID = 0, HEAD = 6  # columns


cdef int number_in(str cell) noexcept:
    """The number, NO_HEAD for `_`, or OTHER."""
    cdef Py_UCS4 digit
    cdef int number = 0
    if len(cell) == 1 and PyUnicode_READ_CHAR(cell, 0) == "_":
        return NO_HEAD
    if not 0 < len(cell) <= MOST_DIGITS or (len(cell) > 1 and PyUnicode_READ_CHAR(cell, 0) == "0"):
        return OTHER
    for digit in cell:
        if not "0" <= digit <= "9":
            return OTHER
        number = 10 * number + <int>digit - ord("0")
    return number


cdef inline void put(tuple cells, int column, value) noexcept:
    Py_INCREF(value)  # the tuple takes this reference
    PyTuple_SET_ITEM(cells, column, value)


def plain_row(type row_class not None, str line not None, line_number):
    """The row of a word whose line has ten cells with no space in them, and a line feed. Otherwise None."""
    cdef tuple cells = PyTuple_New(COLUMNS + 1)
    cdef Py_ssize_t at, start = 0
    cdef Py_UCS4 character
    cdef int column = 0
    for at in range(len(line)):
        character = PyUnicode_READ_CHAR(line, at)
        if " " < character < "\x7f" or not Py_UNICODE_ISSPACE(character):
            continue
        if at == start or character != (<Py_UCS4>"\n" if column == COLUMNS - 1 else <Py_UCS4>"\t"):
            return None
        put(cells, column, PyUnicode_Substring(line, start, at))
        column += 1
        start = at + 1
        if column == COLUMNS:
            break
    if column < COLUMNS or number_in(cells[ID]) < 1 or number_in(cells[HEAD]) == OTHER:
        return None
    put(cells, COLUMNS, line_number)
    arguments = (cells,)
    return (<PyTypeObject *>tuple).tp_new(row_class, <PyObject *>arguments, NULL)


def plainly_numbered(list rows not None):
    """Whether the rows are words that count up from 1, with heads among them."""
    cdef int expected = 0
    for row in rows:
        expected += 1
        if number_in(<object>PyTuple_GetItem(row, ID)) != expected:
            return False
        if not OTHER < number_in(<object>PyTuple_GetItem(row, HEAD)) <= len(rows):
            return False
    return True
