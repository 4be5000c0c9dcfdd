cdef class Traits:
    cdef str _prefix
    cdef object _of_lines
    cdef dict _known

    cpdef long of_tag(self, tag)
    cpdef long of_set(self, tag_set)
    cpdef long of_step(self, test)
