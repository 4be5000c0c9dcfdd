# Makes and releases cohorts, and turns them into words and back.

cdef enum:
    LARGEST_KEPT_BUFFER = 1024


cdef inline Cohort* new_cohort(Engine* e, Symbol* wordform) except NULL nogil:
    """It has no readings, no number and no window yet."""
    cdef Cohort* cohort = e.pool.free_cohorts
    if cohort:
        e.pool.free_cohorts = cohort.next_free
    else:
        cohort = <Cohort*>allocate(sizeof(Cohort))
        cohort.next_made = e.pool.made_cohorts
        e.pool.made_cohorts = cohort
    cohort.wordform = wordform
    cohort.flags = 0
    cohort.enclosed = 0
    cohort.index = 0
    cohort.window = NULL
    cohort.word = NULL
    cohort.static_reading = NULL
    cohort.readings.count = 0
    cohort.deleted.count = 0
    cohort.delayed.count = 0
    cohort.ignored.count = 0
    clear_past(&cohort.past)
    if e.structure.is_on:
        clear_edges(&cohort.edges)
    return cohort


cdef inline void number_cohort(Queue* queue, Cohort* cohort) noexcept nogil:
    cohort.number = queue.cohort_count
    queue.cohort_count += 1


cdef inline void empty_buffer(Buffer* buffer) noexcept nogil:
    buffer.size = 0
    if buffer.room > LARGEST_KEPT_BUFFER:
        free(buffer.data)
        buffer.data = NULL
        buffer.room = 0


cdef inline void release_cohort(Engine* e, Cohort* cohort) noexcept nogil:
    if cohort == e.reader.latest:
        e.reader.latest = NULL
    if e.structure.is_on:
        forget_cohort(&e.structure, cohort)
    empty_buffer(&cohort.text)
    empty_buffer(&cohort.blank)
    cohort.next_free = e.pool.free_cohorts
    e.pool.free_cohorts = cohort


cdef void free_pool(CohortPool* pool) noexcept nogil:
    cdef Window* window
    cdef Cohort* cohort
    while pool.free_windows:
        window = pool.free_windows
        pool.free_windows = window.next
        free(window.cohorts.items)
        free(window.all.items)
        free(window.text_after.data)
        free(window.announced.items)
        free_variables(&window.variables)
        free(window)
    while pool.made_cohorts:
        cohort = pool.made_cohorts
        pool.made_cohorts = cohort.next_made
        free(cohort.readings.items)
        free(cohort.deleted.items)
        free(cohort.delayed.items)
        free(cohort.ignored.items)
        free(cohort.text.data)
        free(cohort.blank.data)
        free_past(&cohort.past)
        free_edges(&cohort.edges)
        free(cohort)


cdef Word* word_of(Engine* e, Cohort* cohort) except NULL nogil:
    """The cohort has all its readings. Give it its profile, and a word that remembers it as it is now."""
    update_profile(e, cohort)
    cdef int count = cohort.readings.count
    cdef Word* word = <Word*>take(&e.arena, sizeof(Word) + (count - 1) * sizeof(Reading*))
    copy_padded(word.readings, cohort.readings.items, count * sizeof(Reading*), TAG_WIDTH)
    word.count = count
    word.flags = cohort.flags & AS_READ
    word.wordform = cohort.wordform
    word.static_reading = cohort.static_reading
    word.profile = cohort.profile
    word.bare = cohort.bare
    cohort.word = word
    return word


cdef inline int fill_cohort(Cohort* cohort, Word* word) except -1 nogil:
    cohort.word = word
    cohort.flags = word.flags
    cohort.wordform = word.wordform
    cohort.static_reading = word.static_reading
    cohort.profile = word.profile
    cohort.bare = word.bare
    cohort.bits = word.profile.bits
    prefetch(word.profile)
    cohort.readings.count = 0
    return push_all(&cohort.readings, word.readings, word.count)


cdef inline bint is_as_read(const Cohort* cohort) noexcept nogil:
    return cohort.word != NULL and cohort.readings.count == cohort.word.count and not cohort.flags & ~AS_READ


cdef int add_end_tag(Engine* e, Cohort* cohort) except -1 nogil:
    """Give each reading <<<."""
    cdef Word* word = cohort.word if is_as_read(cohort) else NULL
    cdef int i
    if word and word.last:
        return fill_cohort(cohort, word.last)
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = with_tag(e, cohort.readings.items[i], e.lexicon.end)
    if word == NULL:
        cohort.flags |= REWRITTEN
        return update_profile(e, cohort)
    word.last = word_of(e, cohort)
    word.last.text = word.text
    word.last.size = word.size
    word.last.verbatim = word.verbatim
    word.last.distinct = word.distinct
    return 0


cdef inline bint precedes(const Cohort* a, const Cohort* b) noexcept nogil:
    """CG-3's order for lists of cohorts, in which the window only settles ties."""
    if a.position == b.position:
        return a.window.number < b.window.number
    return a.position < b.position


cdef int insert_in_order(Cohorts* cohorts, Cohort* cohort) except -1 nogil:
    """Says whether it was new to the list."""
    cdef int at = cohorts.count
    while at and precedes(cohort, cohorts.items[at - 1]):
        at -= 1
    if at and not precedes(cohorts.items[at - 1], cohort):
        return False
    insert_at(cohorts, at, cohort)
    return True
