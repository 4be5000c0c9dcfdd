"""Errors and warnings, raised from code that runs without the GIL."""

from cpython.exc cimport PyErr_CheckSignals

from fomacg_py.base.errors import FormatError, GrammarError, LimitError, StreamError


cdef str _fault_place(Engine* e):
    owner = <object>e.owner
    if e.frame.rule == NULL:
        return owner.input_place()
    return f"{owner.image.name}:{e.frame.rule.line}"


cdef int past_limit(Engine* e, const char* what, long long limit) except -1 with gil:
    raise LimitError(f"{_fault_place(e)}: {what.decode().format(f'{limit:,}')}")


cdef int bad_rule(Engine* e, const char* cause) except -1 with gil:
    raise GrammarError(f"{_fault_place(e)}: {cause.decode()}")


cdef int bad_stream(Engine* e, const char* cause, long long limit) except -1 with gil:
    e.reader.faulty = True
    kind = LimitError if limit else StreamError
    raise kind(f"{_fault_place(e)}: {cause.decode().format(f'{limit:,}')}")


cdef int unsupported(Engine* e, const char* cause) except -1 with gil:
    raise StreamError(f"{_fault_place(e)}: {cause.decode()}")


cdef int bad_image(Engine* e) except -1 with gil:
    raise FormatError(f"{(<object>e.owner).image.name}: the image is damaged; compile the grammar again")


cdef int warn(Engine* e, const char* message) except -1 with gil:
    (<object>e.owner).note_warning(f"{_fault_place(e)}: warning: {message.decode()}")
    return 0


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()
