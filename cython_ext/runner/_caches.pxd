from fomacg_py.runner._engine cimport Engine

cdef int start_caches(Engine* e) except -1 nogil
cdef void free_caches(Engine* e) noexcept nogil
cdef int renew_caches(Engine* e) except -1 nogil


cdef inline int bound_caches(Engine* e) except -1 nogil:
    """Call this where every reading in use is in a window."""
    return renew_caches(e) if e.arena.size > e.cache_limit else 0
