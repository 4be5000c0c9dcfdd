# Keeps memory level on endless input.
#
# All that the caches hold lies in one arena. When that is full they start again in a new one, and the
# cohorts and variables that are still in use are copied over. This happens only between two cohorts of the
# input, when no rule is running and nothing else points into the arena.

cdef int start_caches(Engine* e) except -1 nogil:
    start_symbols(e)
    start_classes(e)
    start_lanes(e)
    start_mentions(e)
    start_words(e)
    e.queue.begin_word = NULL
    e.cache_limit = e.options.cache_size
    return 0


cdef inline int bound_caches(Engine* e) except -1 nogil:
    if e.arena.size > e.cache_limit:
        _renew_caches(e)
    return 0


cdef int _renew_caches(Engine* e) except -1 nogil:
    cdef Window* window = e.queue.first
    cdef int i
    e.old_arena = e.arena
    memset(&e.arena, 0, sizeof(Arena))
    start_caches(e)
    _move_variables(e, &e.queue.variables)
    _move_variables(e, &e.queue.incoming)
    while window:
        _move_variables(e, &window.variables)
        _move_symbols(e, &window.announced)
        _move_reading(e, &window.bag)
        for i in range(window.all.count):
            _move_cohort(e, window.all.items[i])
        window = window.next
    free_arena(&e.old_arena)
    e.cache_limit += e.arena.size
    return 0


cdef int _move_symbol(Engine* e, Symbol** symbol) except -1 nogil:
    if symbol[0]:
        symbol[0] = intern(e, symbol[0].text, symbol[0].size)
    return 0


cdef int _move_symbols(Engine* e, Symbols* symbols) except -1 nogil:
    cdef int i
    for i in range(symbols.count):
        _move_symbol(e, &symbols.items[i])
    return 0


cdef int _move_variables(Engine* e, Variables* variables) except -1 nogil:
    _move_symbols(e, &variables.keys)
    return _move_symbols(e, &variables.values)


cdef int _move_reading(Engine* e, Reading** place) except -1 nogil:
    cdef Reading* level
    cdef Hit** hit
    cdef int i
    while place[0]:
        level = copy_reading(e, place[0])
        place[0] = level
        level.tags = <Symbol**>take_copy(&e.arena, level.tags, level.count * sizeof(Symbol*))
        for i in range(level.count):
            _move_symbol(e, &level.tags[i])
        _move_symbol(e, &level.baseform)
        _move_symbol(e, &level.mapping)
        hit = &level.hits
        while hit[0]:
            hit[0] = <Hit*>take_copy(&e.arena, hit[0], sizeof(Hit))
            hit = &hit[0].previous
        place = &level.sub
    return 0


cdef int _move_readings(Engine* e, Readings* readings) except -1 nogil:
    cdef int i
    for i in range(readings.count):
        _move_reading(e, &readings.items[i])
    return 0


cdef int _move_names(Engine* e, Pairs* relations) except -1 nogil:
    cdef int i
    for i in range(relations.count):
        _move_symbol(e, &relations.items[i].name)
    return 0


cdef int _move_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    _move_readings(e, &cohort.readings)
    _move_readings(e, &cohort.deleted)
    _move_readings(e, &cohort.delayed)
    _move_readings(e, &cohort.ignored)
    _move_readings(e, &cohort.past.weighed)
    _move_reading(e, &cohort.static_reading)
    _move_symbol(e, &cohort.wordform)
    if e.structure.is_on:
        _move_names(e, &cohort.edges.relations)
        _move_names(e, &cohort.edges.unresolved)
    forget_history(cohort)
    cohort.word = NULL
    cohort.flags |= REWRITTEN
    return update_profile(e, cohort)
