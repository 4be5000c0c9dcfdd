from fomacg_py.runner._engine cimport Cohort, Symbol

cdef double comparand(Symbol* tag, Cohort* cohort) except? -1 nogil
