cdef class Fragile:
    cdef readonly dict numbers

    cpdef bint rules_out(self, step)
