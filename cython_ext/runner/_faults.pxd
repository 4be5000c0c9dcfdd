from fomacg_py.runner._engine cimport Engine

# These raise. The first two name the rule that is running, if there is one.
cdef int past_limit(Engine* e, const char* what, long long limit) except -1 with gil
cdef int bad_rule(Engine* e, const char* cause) except -1 with gil
cdef int bad_stream(Engine* e, const char* cause, long long limit) except -1 with gil
cdef int unsupported(Engine* e, const char* cause) except -1 with gil
cdef int bad_image(Engine* e) except -1 with gil

cdef int warn(Engine* e, const char* message) except -1 with gil
cdef int check_signals() except -1 with gil
