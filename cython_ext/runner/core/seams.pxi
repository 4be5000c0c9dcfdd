# What lets several engines share one stream. fomacg_py/runner/relay.py tells how.
#
# Two engines that have come to the same byte with the same fingerprint will write the same from there on. So
# the fingerprint has to cover all that an engine carries from one window to the next, but for two things. The
# order of tests is left out, and the relay keeps away from grammars where it matters. And cohorts are
# numbered from the start of the stream, so only the differences between their numbers count.

cdef enum:
    FIRST_GUESSED_NUMBER = 1 << 24  # far from 0, which has a meaning of its own


cdef bint shows_numbers(const Engine* e) noexcept nogil:
    """Whether the numbers of cohorts or windows may have had an effect on the output."""
    cdef const Structure* structure = &e.structure
    return structure.has_relations or structure.has_spanned or structure.has_regrouped


cdef uint64_t engine_fingerprint(const Engine* e, const Buffer* unread) noexcept nogil:
    cdef const Window* window = e.queue.first
    cdef uint64_t state = _with_reader(_with_text(0, unread), &e.reader)
    state = _with_variables(state, &e.queue.variables)
    state = _with_variables(state, &e.queue.incoming)
    state = mix(state, e.structure.has_dependencies)
    while window:
        state = _with_window(state, e, window)
        window = window.next
    return state


cdef inline uint64_t _with_text(uint64_t state, const Buffer* text) noexcept nogil:
    return mix(state, hash_text(text.data, text.size))


cdef inline uint64_t _with_symbol(uint64_t state, const Symbol* symbol) noexcept nogil:
    return mix(state, symbol.hash if symbol else 0)


cdef uint64_t _with_symbols(uint64_t state, Symbol** symbols, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        state = _with_symbol(state, symbols[i])
    return mix(state, count)


cdef uint64_t _with_variables(uint64_t state, const Variables* variables) noexcept nogil:
    state = _with_symbols(state, variables.keys.items, variables.keys.count)
    return _with_symbols(state, variables.values.items, variables.values.count)


cdef uint64_t _with_reader(uint64_t state, const Reader* reader) noexcept nogil:
    """An unfinished cohort has been read from the same bytes by both, and no rule has seen it."""
    state = mix(state, reader.offset)
    state = mix(state, reader.line_number)
    state = mix(state, reader.latest != NULL)
    state = _with_text(state, &reader.apertium.blank)
    state = mix(state, reader.apertium.in_blank)
    state = mix(state, reader.apertium.in_wordbound)
    state = mix(state, reader.apertium.blank_begun)
    state = mix(state, reader.visl.ignoring)
    state = mix(state, reader.visl.has_exited)
    state = mix(state, reader.visl.looked_back)
    if reader.unfinished:
        state = _with_text(_with_symbol(state, reader.unfinished.wordform), &reader.unfinished.text)
    return state


cdef uint64_t _with_window(uint64_t state, const Engine* e, const Window* window) noexcept nogil:
    cdef int i
    state = mix(state, window == e.queue.open)
    state = mix(state, window.is_waiting)
    state = mix(state, window.written)
    state = mix(state, window.has_enclosures)
    state = mix(state, 1 + e.run.added_cohorts if window.is_rest and window.is_waiting else 0)
    state = mix(state, e.queue.window_count - window.number)
    state = _with_text(state, &window.text_after)
    state = _with_variables(state, &window.variables)
    state = _with_symbols(state, window.announced.items, window.announced.count)
    state = _with_reading(state, window.bag)
    for i in range(window.all.count):
        state = _with_cohort(state, window.all.items[i])
        if e.structure.is_on:
            state = _with_edges(state, window.all.items[i], e.queue.cohort_count)
    return state


cdef uint64_t _with_cohort(uint64_t state, const Cohort* cohort) noexcept nogil:
    cdef int i
    state = mix(state, cohort.flags & INACTIVE)
    state = mix(state, cohort.position)
    state = mix(state, cohort.enclosed)
    state = _with_symbol(state, cohort.wordform)
    state = _with_text(state, &cohort.text)
    state = _with_text(state, &cohort.blank)
    state = _with_reading(state, cohort.static_reading)
    state = _with_readings(state, &cohort.readings)
    state = _with_readings(state, &cohort.deleted)
    state = _with_readings(state, &cohort.delayed)
    state = _with_readings(state, &cohort.ignored)
    state = _with_readings(state, &cohort.past.weighed)
    for i in range(cohort.past.ruled_out.count):
        state = mix(state, cohort.past.ruled_out.items[i])
    return state


cdef uint64_t _with_readings(uint64_t state, const Readings* readings) noexcept nogil:
    cdef int i
    for i in range(readings.count):
        state = _with_reading(state, readings.items[i])
    return mix(state, readings.count)


cdef uint64_t _with_reading(uint64_t state, const Reading* level) noexcept nogil:
    state = mix(state, hits_hash(level))
    while level:
        state = _with_symbols(state, level.tags, level.count)
        state = _with_symbol(state, level.baseform)
        state = mix(state, level.flags)
        state = mix(state, level.number)
        level = level.sub
    return state


cdef inline bint _has_numbered_parent(const Edges* edges) noexcept nogil:
    return edges.attached and edges.parent > 0


cdef uint64_t _with_edges(uint64_t state, const Cohort* cohort, int64_t count) noexcept nogil:
    """There are no relations, or else `shows_numbers` would hold."""
    cdef const Edges* edges = &cohort.edges
    cdef int i
    state = mix(state, count - cohort.number)
    state = mix(state, edges.attached)
    state = mix(state, edges.awaits_parent)
    state = mix(state, -1 if edges.renumbered else edges.given)
    state = mix(state, _has_numbered_parent(edges))
    state = mix(state, count - edges.parent if _has_numbered_parent(edges) else edges.parent)
    for i in range(edges.children.count):
        state = mix(state, count - edges.children.items[i].key)
    return state


cdef int renumber(Engine* e, int64_t cohorts, int64_t windows) except -1 nogil:
    """Add so much to the number of every cohort and of every window."""
    cdef Window* window = e.queue.first
    cdef Cohort* cohort
    cdef int i
    e.queue.cohort_count += cohorts
    e.queue.window_count += windows
    memset(e.structure.directory, 0, (e.structure.directory_mask + 1) * sizeof(Cohort*))
    if e.reader.unfinished:
        e.reader.unfinished.number += cohorts
    while window:
        window.number += windows
        for i in range(window.all.count):
            cohort = window.all.items[i]
            if e.structure.is_on:
                _renumber_edges(cohort, cohorts)
            cohort.number += cohorts
            if e.structure.is_on and not cohort.flags & (REMOVED | IGNORED):
                list_in_directory(&e.structure, cohort)
        window = window.next
    return 0


cdef void _renumber_edges(Cohort* cohort, int64_t added) noexcept nogil:
    cdef Edges* edges = &cohort.edges
    cdef int i
    if edges.renumbered:
        edges.given += added
    if _has_numbered_parent(edges):
        edges.parent += added
    for i in range(edges.children.count):
        edges.children.items[i].key += added
