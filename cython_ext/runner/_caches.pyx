"""Keeps memory level: when the caches are full they start again, with only what the windows still hold."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from fomacg_py.patterns._matcher cimport Matcher, matcher_free
from fomacg_py.runner._classes cimport update_profile
from fomacg_py.runner._engine cimport *
from fomacg_py.runner._memory cimport Arena, Table, arena_free, table_start, take, take_copy
from fomacg_py.runner._readings cimport copy_reading
from fomacg_py.runner._symbols cimport intern

cdef enum:
    CACHES = 7


cdef void _list_tables(Engine* e, Table** tables) noexcept nogil:
    tables[0], tables[1], tables[2] = &e.symbols, &e.words, &e.atom_sets
    tables[3], tables[4], tables[5] = &e.classes, &e.class_lists, &e.profiles
    tables[6] = &e.lanes


cdef void _free_matchers(Engine* e) noexcept nogil:
    cdef int i
    for i in range(e.matchers.count):
        if (<Matcher**>e.matchers.items)[i]:
            matcher_free((<Matcher**>e.matchers.items)[i])
    e.matchers.count = 0


cdef int start_caches(Engine* e) except -1 nogil:
    cdef Table* tables[CACHES]
    cdef int i
    _list_tables(e, tables)
    for i in range(CACHES):
        table_start(tables[i], 1024)
    memset(e.tag_symbols, 0, e.program.tag_count * sizeof(Symbol*))
    e.begin, e.end, e.star = intern(e, b">>>", 3), intern(e, b"<<<", 3), intern(e, b"*", 1)
    e.begin_word = NULL
    e.outside = <Profile*>take(&e.arena, sizeof(Profile) + e.program.state_words * sizeof(uint64_t))
    e.cache_limit = e.options.cache_size
    return 0


cdef void free_caches(Engine* e) noexcept nogil:
    cdef Table* tables[CACHES]
    cdef int i
    _list_tables(e, tables)
    for i in range(CACHES):
        free(tables[i].entries)
    _free_matchers(e)
    arena_free(&e.arena)
    arena_free(&e.old_arena)


cdef int renew_caches(Engine* e) except -1 nogil:
    cdef Window* window = e.first
    cdef int i
    _free_matchers(e)
    e.old_arena = e.arena
    memset(&e.arena, 0, sizeof(Arena))
    start_caches(e)
    _move_symbols(e, &e.variables.keys)
    _move_symbols(e, &e.variables.values)
    _move_symbols(e, &e.incoming.keys)
    _move_symbols(e, &e.incoming.values)
    while window:
        _move_symbols(e, &window.variables.keys)
        _move_symbols(e, &window.variables.values)
        _move_symbols(e, &window.announced)
        _move_reading(e, &window.bag)
        for i in range(window.all.count):
            _move_cohort(e, window.all.items[i])
        window = window.next
    arena_free(&e.old_arena)
    e.cache_limit += e.arena.size
    return 0


cdef int _move(Engine* e, Symbol** symbol) except -1 nogil:
    if symbol[0]:
        symbol[0] = intern(e, symbol[0].text, symbol[0].size)
    return 0


cdef int _move_symbols(Engine* e, Symbols* symbols) except -1 nogil:
    cdef int i
    for i in range(symbols.count):
        _move(e, &symbols.items[i])
    return 0


cdef int _move_reading(Engine* e, Reading** place) except -1 nogil:
    cdef Reading* reading
    cdef Hit** hit
    cdef int i
    while place[0]:
        reading = place[0] = copy_reading(e, place[0])
        reading.tags = <Symbol**>take_copy(&e.arena, reading.tags, reading.count * sizeof(Symbol*))
        for i in range(reading.count):
            _move(e, &reading.tags[i])
        _move(e, &reading.baseform)
        _move(e, &reading.mapping)
        hit = &reading.hits
        while hit[0]:
            hit[0] = <Hit*>take_copy(&e.arena, hit[0], sizeof(Hit))
            hit = &hit[0].previous
        place = &reading.sub
    return 0


cdef int _move_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Readings* lists[5]
    cdef int i, j
    lists[0], lists[1], lists[2] = &cohort.readings, &cohort.deleted, &cohort.delayed
    lists[3], lists[4] = &cohort.ignored, &cohort.weighed
    for i in range(5):
        for j in range(lists[i].count):
            _move_reading(e, &lists[i].items[j])
    _move_reading(e, &cohort.static_reading)
    _move(e, &cohort.wordform)
    _move(e, &cohort.left_paren)
    _move(e, &cohort.right_paren)
    cohort.word, cohort.dropped, cohort.history.count = NULL, NULL, 0
    cohort.flags |= REWRITTEN
    return update_profile(e, cohort)
