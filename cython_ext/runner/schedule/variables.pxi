# Variables: those of the run, and those that each window starts with or was left with.

cdef enum:
    VARIABLE_COMMAND_SIZE = 18  # of "<STREAMCMD:SETVAR:" and "<STREAMCMD:REMVAR:"


cdef int assign(Variables* variables, Symbol* key, Symbol* value) except -1 nogil:
    cdef int at = index_of(&variables.keys, key)
    if at >= 0:
        variables.values.items[at] = value
        return 0
    push(&variables.values, value)
    return push(&variables.keys, key)


cdef void unassign(Variables* variables, Symbol* key) noexcept nogil:
    cdef int at = index_of(&variables.keys, key)
    if at >= 0:
        remove_at(&variables.keys, at)
        remove_at(&variables.values, at)


cdef inline void clear_variables(Variables* variables) noexcept nogil:
    variables.keys.count = 0
    variables.values.count = 0


cdef void free_variables(Variables* variables) noexcept nogil:
    free(variables.keys.items)
    free(variables.values.items)


cdef int copy_variables(const Variables* source, Variables* target) except -1 nogil:
    clear_variables(target)
    push_all(&target.values, source.values.items, source.values.count)
    return push_all(&target.keys, source.keys.items, source.keys.count)


cdef int carry_variables(Engine* e, Window* window) except -1 nogil:
    """The window is about to be run. The one before keeps the variables as it left them."""
    cdef Variables* variables = &e.queue.variables
    cdef const Variables* incoming = &window.variables
    cdef Span prefix = e.program.facts.prefix
    cdef int i
    if window.previous:
        copy_variables(variables, &window.previous.variables)
    for i in range(incoming.keys.count):
        if incoming.values.items[i]:
            assign(variables, incoming.keys.items[i], incoming.values.items[i])
        else:
            unassign(variables, incoming.keys.items[i])
    cdef Symbol* value = intern(e, e.program.text + prefix.start, prefix.count)
    return assign(variables, intern(e, b"_MPREFIX", 8), value)


cdef int adopt_variables(Queue* queue, Window* window) except -1 nogil:
    """What stream commands have set since the last window takes effect with this one."""
    cdef Variables* incoming = &queue.incoming
    cdef int i
    for i in range(incoming.keys.count):
        assign(&window.variables, incoming.keys.items[i], incoming.values.items[i])
        announce(window, incoming.keys.items[i])
    clear_variables(incoming)
    return 0


cdef int announce(Window* window, Symbol* key) except -1 nogil:
    if not contains(&window.announced, key):
        push(&window.announced, key)
    return 0


cdef int read_variable_command(Engine* e, const char* text, size_t size) except -1 nogil:
    """Take in `<STREAMCMD:SETVAR:a=b,c` or REMVAR, without its last bracket. Says whether it was one."""
    cdef bint sets = starts_with(text, size, b"<STREAMCMD:SETVAR:")
    cdef const char* start = text + VARIABLE_COMMAND_SIZE
    cdef const char* end = text + size
    cdef const char* comma
    if not sets and not starts_with(text, size, b"<STREAMCMD:REMVAR:"):
        return False
    cdef bint is_lone = memchr(start, c',', end - start) == NULL
    while e.queue.uses_variables and start <= end:
        comma = <const char*>memchr(start, c',', end - start)
        if comma == NULL:
            comma = end
        if sets:
            _read_assignment(e, start, comma, is_lone)
        elif comma > start:
            assign(&e.queue.incoming, _variable_name(e, start, comma), NULL)
        start = comma + 1
    return True


cdef int _read_assignment(Engine* e, const char* start, const char* end, bint is_lone) except -1 nogil:
    cdef const char* equals = <const char*>memchr(start, c'=', end - start)
    cdef Symbol* key = _variable_name(e, start, equals if equals else end)
    cdef Symbol* value = _variable_name(e, equals + 1, end) if equals else e.lexicon.star
    # Between windows CG-3 sets a lone name at once, and so also for the windows that still wait.
    if is_lone and not equals and e.queue.open == NULL:
        assign(&e.queue.variables, key, value)
    return assign(&e.queue.incoming, key, value)


cdef Symbol* _variable_name(Engine* e, const char* start, const char* end) except NULL nogil:
    return intern(e, start, end - start) if end > start else e.lexicon.star
