import cython

ctypedef unsigned long long Hash  # 32 bits, with room for what is masked off

cdef Hash MASK, MULTIPLIER

cdef Hash _usable(Hash state)
cdef Hash _stir(Hash state, int left, int right)
cpdef Hash mix(Hash state, Hash value)


@cython.locals(at=Py_ssize_t, low=Hash, high=Hash)
cpdef Hash hash_bytes(bytes data, Hash state)
cpdef Hash hash_text(str text)
