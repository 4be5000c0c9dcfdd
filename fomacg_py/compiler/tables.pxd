cdef dict _WIDTHS


cdef class Tables:
    cdef readonly dict cells
    cdef bytearray _text
    cdef dict _strings

    cpdef Py_ssize_t count(self, str table)
    cpdef add(self, str table, row)
    cpdef tuple extend(self, str table, cells)
    cpdef tuple string(self, str value)


cpdef tuple halves(unsigned long long mask)
cdef long long _signed(long long half)
