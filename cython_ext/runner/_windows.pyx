"""Keeps cohorts and windows. Released ones are used again, with the arrays that they have grown."""

from libc.stdlib cimport free

from fomacg_py.runner._classes cimport update_profile
from fomacg_py.runner._engine cimport HAS_SUBREADINGS, IGNORED, REMOVED, REWRITTEN, Reading
from fomacg_py.runner._memory cimport Buffer, allocate, index_of, make_room, push, remove_at, take, take_copy
from fomacg_py.runner._readings cimport new_reading, with_tag

cdef enum:
    LARGEST_KEPT_BUFFER = 1024


cdef Cohort* new_cohort(Engine* e, Symbol* wordform) except NULL nogil:
    cdef Cohort* cohort = e.free_cohorts
    if cohort == NULL:
        cohort = <Cohort*>allocate(sizeof(Cohort))
        cohort.next_made, e.made_cohorts = e.made_cohorts, cohort
    else:
        e.free_cohorts = cohort.next_free
    e.cohort_count += 1
    cohort.number, cohort.wordform, cohort.restored_epoch = e.cohort_count, wordform, -1
    cohort.flags = cohort.enclosed = cohort.index = 0
    cohort.readings.count = cohort.deleted.count = cohort.delayed.count = cohort.ignored.count = 0
    cohort.ruled_out.count = cohort.history.count = cohort.weighed.count = 0
    cohort.static_reading, cohort.word, cohort.dropped, cohort.todo = NULL, NULL, NULL, NULL
    cohort.left_paren = cohort.right_paren = NULL
    cohort.window = NULL
    return cohort


cdef inline void _empty(Buffer* buffer) noexcept nogil:
    buffer.size = 0
    if buffer.room > LARGEST_KEPT_BUFFER:
        free(buffer.data)
        buffer.data, buffer.room = NULL, 0


cdef void release_cohort(Engine* e, Cohort* cohort) noexcept nogil:
    if cohort == e.reader.latest:
        e.reader.latest = NULL
    _empty(&cohort.text)
    _empty(&cohort.blank)
    cohort.next_free, e.free_cohorts = e.free_cohorts, cohort


cdef Word* word_of(Engine* e, Cohort* cohort) except NULL nogil:
    update_profile(e, cohort)
    cdef Word* word = <Word*>take(&e.arena, sizeof(Word))
    word.count, word.flags = cohort.readings.count, cohort.flags & HAS_SUBREADINGS
    word.readings = <Reading**>take_copy(&e.arena, cohort.readings.items, word.count * sizeof(Reading*))
    word.wordform, word.static_reading = cohort.wordform, cohort.static_reading
    word.profile, word.bare = cohort.profile, cohort.bare
    cohort.word = word
    return word


cdef int fill_cohort(Engine* e, Cohort* cohort, Word* word) except -1 nogil:
    cdef int i
    make_room(&cohort.readings, word.count, sizeof(Reading*))
    for i in range(word.count):
        cohort.readings.items[i] = word.readings[i]
    cohort.readings.count, cohort.flags, cohort.word = word.count, word.flags, word
    cohort.wordform, cohort.static_reading = word.wordform, word.static_reading
    cohort.profile, cohort.bare, cohort.bits = word.profile, word.bare, word.profile.bits
    return 0


cdef int add_end_tag(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Word* word = cohort.word
    cdef int i
    cdef bint as_read = (
        word != NULL and cohort.readings.count == word.count and not cohort.flags & ~HAS_SUBREADINGS
    )
    if as_read and word.last:
        return fill_cohort(e, cohort, word.last)
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = with_tag(e, cohort.readings.items[i], e.end)
    if not as_read:
        cohort.flags |= REWRITTEN
        return update_profile(e, cohort)
    word.last = word_of(e, cohort)
    word.last.text, word.last.size = word.text, word.size
    word.last.verbatim, word.last.distinct = word.verbatim, word.distinct
    return 0


cdef Window* new_window(Engine* e, Window* after) except NULL nogil:
    """A window that has only >>>, and waits to be run."""
    cdef Window* window = e.free_windows
    if window:
        e.free_windows = window.next
    else:
        window = <Window*>allocate(sizeof(Window))
    e.window_count += 1
    window.number, window.bag = e.window_count, NULL
    window.has_enclosures = window.written = window.tied = window.is_rest = False
    window.start = window.leg = -1
    window.previous, window.next = after, after.next if after else NULL
    if after:
        after.next = window
    else:
        e.first = window
    if window.next:
        window.next.previous = window
    else:
        e.last = window
    if e.waiting == window.next:
        e.waiting = window
    e.waiting_count += 1

    cdef Cohort* cohort = new_cohort(e, e.begin)
    if e.begin_word:
        fill_cohort(e, cohort, e.begin_word)
    else:
        e.draft.count = 0
        push(&e.draft, e.begin)
        push(&cohort.readings, new_reading(e, 1000))
        cohort.readings.items[0].baseform = e.begin
        e.begin_word = word_of(e, cohort)
    append_cohort(window, cohort)
    return window


cdef void release_first_window(Engine* e) noexcept nogil:
    cdef Window* window = e.first
    cdef int i
    for i in range(window.all.count):
        release_cohort(e, window.all.items[i])
    window.all.count = window.cohorts.count = window.announced.count = 0
    window.variables.keys.count = window.variables.values.count = 0
    _empty(&window.text_after)
    e.first = window.next
    if e.first:
        e.first.previous = NULL
    else:
        e.last = NULL
    if e.waiting == window:
        e.waiting, e.waiting_count = window.next, e.waiting_count - 1
    else:
        e.done_count -= 1
    window.next, e.free_windows = e.free_windows, window


cdef void free_windows(Engine* e) noexcept nogil:
    cdef Window* window
    cdef Cohort* cohort
    while e.first:
        release_first_window(e)
    while e.free_windows:
        window, e.free_windows = e.free_windows, e.free_windows.next
        free(window.cohorts.items)
        free(window.all.items)
        free(window.text_after.data)
        free(window.variables.keys.items)
        free(window.variables.values.items)
        free(window.announced.items)
        free(window)
    while e.made_cohorts:
        cohort, e.made_cohorts = e.made_cohorts, e.made_cohorts.next_made
        free(cohort.readings.items)
        free(cohort.deleted.items)
        free(cohort.delayed.items)
        free(cohort.ignored.items)
        free(cohort.weighed.items)
        free(cohort.text.data)
        free(cohort.blank.data)
        free(cohort.ruled_out.items)
        free(cohort.history.items)
        free(cohort)
    e.free_cohorts = NULL


cdef int append_cohort(Window* window, Cohort* cohort) except -1 nogil:
    cohort.window, cohort.position = window, window.cohorts.count
    push(&window.all, cohort)
    return push(&window.cohorts, cohort)


cdef int list_active(Window* window) except -1 nogil:
    """Number the cohorts that rules can see. Any other gets the position of the next one that they can."""
    cdef Cohort* cohort
    cdef int i
    window.cohorts.count = 0
    for i in range(window.all.count):
        cohort = window.all.items[i]
        cohort.window, cohort.position = window, window.cohorts.count
        if not cohort.flags & (REMOVED | IGNORED) and not cohort.enclosed:
            push(&window.cohorts, cohort)
    return 0


cdef Window* split_window(Engine* e, Window* window, Cohort* last) except NULL nogil:
    """End the window at `last`, and give the new window that has the rest."""
    cdef Window* rest = new_window(e, window)
    cdef int i, kept = index_of(&window.all, last) + 1
    rest.text_after, window.text_after = window.text_after, rest.text_after
    rest.has_enclosures = window.has_enclosures
    e.relay.alone |= e.looks_ahead or e.writes_late
    for i in range(kept, window.all.count):
        push(&rest.all, window.all.items[i])
    window.all.count = kept
    list_active(window)
    list_active(rest)
    add_end_tag(e, last)
    return rest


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


cdef int copy_variables(Variables* source, Variables* target) except -1 nogil:
    cdef int i
    target.keys.count = target.values.count = 0
    for i in range(source.keys.count):
        push(&target.values, source.values.items[i])
        push(&target.keys, source.keys.items[i])
    return 0
