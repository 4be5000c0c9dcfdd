from fomacg_py.grammar.cg3_order.lists cimport ListBuilder
from fomacg_py.grammar.cg3_order.sets cimport SetTable
from fomacg_py.grammar.cg3_order.tags cimport TagTable
from fomacg_py.grammar.syntax.scanner cimport Scanner


cdef class SetParser(Scanner):
    cdef readonly object model
    cdef object names, faulty_set
    cdef set options, strict_tags, list_tags, _mentioned
    cdef TagTable tags
    cdef SetTable sets
    cdef Py_ssize_t set_start
    cdef dict _defined, _aliases, _spellings, _tag_places, _composites, _expressions

    cdef SetTable table(self)
    cdef made(self, tag_set)
    cdef read_tag(self, Py_UCS4 stop, bint strict)
    cdef written_tag(self, str spelling, Py_ssize_t start, bint strict)
    cdef tag(self, str spelling, Py_ssize_t offset, bint strict)
    cdef _new_tag(self, str spelling, Py_ssize_t offset)
    cdef note_use(self, str name, Py_ssize_t end)
    cdef tuple composite(self)
    cdef ListBuilder tag_list(self, bint ordered)
    cdef set_expression(self, bint inline)
    cdef _joined(self, list operands, list signs)
    cdef _combine(self, list operands, list signs, str name)
    cdef tuple set_definition(self, str name, Py_ssize_t offset)
    cdef Py_ssize_t _sign_length(self)
    cdef list _further_operands(self, list operands, bint inline)
    cdef _operand(self, bint inline)
    cdef lookup(self, str name)
    cdef str set_name(self, Py_UCS4 stop)
