cdef class Phrase:
    cdef public object kind, source, meaning, name, parts
    cdef public Py_ssize_t start, end
