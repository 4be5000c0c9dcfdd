"""Moves windows along: from waiting, through the rules, to the output. Variables travel with them."""

from libc.string cimport memchr

from fomacg_py.runner._engine cimport Symbol, Variables
from fomacg_py.runner._memory cimport index_of, push
from fomacg_py.runner._schedule cimport run_window
from fomacg_py.runner._symbols cimport intern
from fomacg_py.runner._text cimport starts_with
from fomacg_py.runner._windows cimport assign, copy_variables, release_first_window, unassign


cdef int _retire(Engine* e, int kept) except -1 nogil:
    while e.done_count > kept:
        if not e.first.written:
            e.write(e, e.first)
        release_first_window(e)
    return 0


cdef int run_next_window(Engine* e) except -1 nogil:
    cdef Window* window = e.waiting
    cdef Variables* incoming = &window.variables
    cdef int i
    if e.relay.before_window:
        e.relay.before_window(e, window)
    if e.uses_variables and window.previous:
        copy_variables(&e.variables, &window.previous.variables)
    _retire(e, e.options.windows)
    e.current, e.waiting = window, window.next
    e.waiting_count, e.done_count = e.waiting_count - 1, e.done_count + 1
    for i in range(incoming.keys.count):
        if incoming.values.items[i]:
            assign(&e.variables, incoming.keys.items[i], incoming.values.items[i])
        else:
            unassign(&e.variables, incoming.keys.items[i])
    if e.uses_variables:
        assign(
            &e.variables,
            intern(e, b"_MPREFIX", 8),
            intern(e, e.program.text + e.program.facts.prefix.start, e.program.facts.prefix.count),
        )
    run_window(e)
    e.current = NULL
    if not e.writes_late:
        e.write(e, window)
        window.written = True
        _retire(e, e.options.windows if e.looks_back else 0)
    return 0


cdef int flush_windows(Engine* e) except -1 nogil:
    while e.waiting:
        run_next_window(e)
    if e.uses_variables and e.last:
        copy_variables(&e.variables, &e.last.variables)
    return _retire(e, 0)


cdef int read_variable_command(
    Engine* e, const char* text, size_t size, bint between_windows
) except -1 nogil:
    """Take in `<STREAMCMD:SETVAR:a=b,c` or REMVAR, without its last bracket. Says whether it was one."""
    cdef bint sets = starts_with(text, size, b"<STREAMCMD:SETVAR:", 18)
    cdef const char* start = text + 18
    cdef const char* end = text + size
    cdef const char* comma
    cdef const char* equals
    cdef Symbol* key
    cdef Symbol* value
    if not sets and not starts_with(text, size, b"<STREAMCMD:REMVAR:", 18):
        return 0
    while e.uses_variables and start <= end:
        comma = <const char*>memchr(start, c',', end - start)
        if comma == NULL:
            comma = end
        equals = <const char*>memchr(start, c'=', comma - start) if sets else NULL
        key, value = _name(e, start, equals if equals else comma), NULL
        if sets:
            value = _name(e, equals + 1, comma) if equals else e.star
            # CG-3 sets a lone name at once, and so also for the windows that still wait.
            if between_windows and not equals and comma - start == <Py_ssize_t>size - 18:
                assign(&e.variables, key, value)
        if sets or comma > start:
            assign(&e.incoming, key, value)
        start = comma + 1
    return 1


cdef Symbol* _name(Engine* e, const char* start, const char* end) except NULL nogil:
    return intern(e, start, end - start) if end > start else e.star


cdef int adopt_variables(Engine* e, Window* window) except -1 nogil:
    cdef Symbol* key
    cdef int i
    for i in range(e.incoming.keys.count):
        key = e.incoming.keys.items[i]
        assign(&window.variables, key, e.incoming.values.items[i])
        if index_of(&window.announced, key) < 0:
            push(&window.announced, key)
    e.incoming.keys.count = e.incoming.values.count = 0
    return 0
