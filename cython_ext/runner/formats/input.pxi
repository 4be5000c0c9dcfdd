# What the readers share: they gather cohorts and text into windows, which run once nothing can change them.

cdef enum:
    MOST_COMPARED_READINGS = 128


cdef int take_text(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Cohort* cohort = e.reader.latest
    if cohort == NULL or (cohort.window and cohort.window.written):
        return e.writer.write_text(e, text, size)
    return put_text(e, &cohort.text, text, size)


cdef inline int put_text(Engine* e, Buffer* buffer, const char* text, size_t size) except -1 nogil:
    if buffer.size + size > MOST_TEXT_BYTES:
        bad_stream(e, "there are more than {} bytes of text between two cohorts", MOST_TEXT_BYTES)
    return put(buffer, text, size)


cdef inline Cohort* start_cohort(Engine* e, Symbol* wordform) except NULL nogil:
    e.reader.unfinished = new_cohort(e, wordform)
    return e.reader.unfinished


cdef inline void count_cohort(Engine* e, Cohort* cohort) noexcept nogil:
    number_cohort(&e.queue, cohort)
    e.reader.cohorts_read += 1
    e.reader.latest = cohort
    cohort.index = e.reader.cohorts_read


cdef Word* finish_word(Engine* e, Cohort* cohort) except NULL nogil:
    """The cohort has all the readings that its input gives it."""
    ensure_reading(e, cohort)
    if e.structure.is_on and _has_edge_tags(cohort):
        cohort.flags |= HAS_EDGE_TAGS
    cdef Word* word = word_of(e, cohort)
    word.distinct = _are_distinct(e, &cohort.readings)
    return word


cdef bint _has_edge_tags(const Cohort* cohort) noexcept nogil:
    cdef int traits = _traits_of(cohort.static_reading)
    cdef int i
    for i in range(cohort.readings.count):
        traits |= _traits_of(cohort.readings.items[i])
    for i in range(cohort.deleted.count):
        traits |= _traits_of(cohort.deleted.items[i])
    return traits & (IS_DEPENDENCY | IS_RELATION) != 0


cdef inline int _traits_of(const Reading* level) noexcept nogil:
    cdef int traits = 0
    cdef int i
    while level:
        for i in range(level.count):
            traits |= level.tags[i].traits
        level = level.sub
    return traits


cdef bint _are_distinct(Engine* e, const Readings* readings) noexcept nogil:
    """True only if they differ in more than their mapping tags.

    It does not look where there are very many.
    """
    cdef uint64_t hashes[MOST_COMPARED_READINGS]
    cdef Reading* level
    cdef int i, j
    if not 1 < readings.count <= MOST_COMPARED_READINGS:
        return readings.count == 1
    for i in range(readings.count):
        level = readings.items[i]
        hashes[i] = 0
        while level:
            hashes[i] = mix(hashes[i], plain_hash(e, level))
            level = level.sub
        for j in range(i):
            if hashes[j] == hashes[i]:
                return False
    return True


cdef inline int is_delimiter(Engine* e, Cohort* cohort, int row) except -1 nogil:
    if row < 0:
        return False
    cdef unsigned int bit = e.program.sets[row].upper
    if bit < <unsigned int>e.program.facts.seen_bits and not has_bit(cohort.bits, bit):
        return False
    return cohort_matches(e, cohort, row)


cdef inline int ends_window(Engine* e, Cohort* cohort, int length) except -1 nogil:
    """`length` is what is to be held against the limits."""
    cdef const Facts* facts = &e.program.facts
    if not e.options.dep_delimit and is_delimiter(e, cohort, facts.delimiters):
        return True
    if length >= e.options.soft_limit and is_delimiter(e, cohort, facts.soft_delimiters):
        return True
    if length < e.options.hard_limit:
        return False
    warn(e, "the window has reached the hard limit without a delimiter, and ends here")
    return True


cdef int close_window(Engine* e) except -1 nogil:
    cdef Window* window = e.queue.open
    e.queue.open = NULL
    e.reader.visl.looked_back = False
    return add_end_tag(e, last_cohort(window)) if window else 0


cdef inline int catch_up(Engine* e, int kept) except -1 nogil:
    """Run one window if more than so many wait, and more where DELIMIT has made too many."""
    if e.queue.waiting_count > kept:
        run_next_window(e)
    while e.queue.waiting_count > e.options.windows + MOST_EXTRA_WINDOWS:
        run_next_window(e)
    return 0


cdef int end_request(Engine* e) except -1 nogil:
    close_window(e)
    flush_windows(e)
    clear_variables(&e.queue.variables)
    return bound_caches(e)


# ---- For the readers that see the whole of a cohort at once

cdef inline int before_cohort(Engine* e) except -1 nogil:
    """The text before the next cohort has all been taken."""
    while e.queue.open == NULL and e.queue.waiting and not e.queue.looks_ahead:
        run_next_window(e)
    return bound_caches(e)


cdef inline int take_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Queue* queue = &e.queue
    if queue.open == NULL:
        queue.open = new_window(e, queue.last)
        adopt_variables(queue, queue.open)
    count_cohort(e, cohort)
    if cohort.flags & HAS_EDGE_TAGS:
        absorb_cohort(e, cohort)
    e.reader.unfinished = NULL
    append_cohort(e, queue.open, cohort)
    if not ends_window(e, cohort, queue.open.cohorts.count):
        return 0
    close_window(e)
    if queue.looks_ahead:
        return catch_up(e, e.options.windows)
    while queue.waiting and not queue.waits_for_text:
        run_next_window(e)
    return 0
