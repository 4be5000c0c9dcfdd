# Makes, splits and releases windows.

cdef Window* new_window(Engine* e, Window* after) except NULL nogil:
    """A window that has only >>>, and waits to be run."""
    cdef Queue* queue = &e.queue
    cdef Window* window = e.pool.free_windows
    if window:
        e.pool.free_windows = window.next
    else:
        window = <Window*>allocate(sizeof(Window))
    queue.window_count += 1
    window.number = queue.window_count
    window.bag = NULL
    window.has_enclosures = False
    window.written = False
    window.is_rest = False
    window.is_waiting = True
    _link_window(queue, window, after)
    append_cohort(e, window, _begin_cohort(e))
    return window


cdef void _link_window(Queue* queue, Window* window, Window* after) noexcept nogil:
    window.previous = after
    window.next = after.next if after else NULL
    if after:
        after.next = window
    else:
        queue.first = window
    if window.next:
        window.next.previous = window
    else:
        queue.last = window
    if queue.waiting == window.next:
        queue.waiting = window
    queue.waiting_count += 1


cdef Cohort* _begin_cohort(Engine* e) except NULL nogil:
    cdef Cohort* cohort = new_cohort(e, e.lexicon.begin)
    number_cohort(&e.queue, cohort)
    if e.queue.begin_word:
        fill_cohort(cohort, e.queue.begin_word)
        return cohort
    start_draft(&e.draft, cohort)
    e.draft.baseform = e.lexicon.begin
    push(&cohort.readings, seal(e))
    e.queue.begin_word = word_of(e, cohort)
    return cohort


cdef inline void release_first_window(Engine* e) noexcept nogil:
    _release_window(e, e.queue.first)


cdef void _release_window(Engine* e, Window* window) noexcept nogil:
    cdef int i
    if e.structure.is_on:
        forget_window(&e.structure, window)
    for i in range(window.all.count):
        release_cohort(e, window.all.items[i])
    window.all.count = 0
    window.cohorts.count = 0
    window.announced.count = 0
    clear_variables(&window.variables)
    empty_buffer(&window.text_after)
    _unlink_window(&e.queue, window)
    window.next = e.pool.free_windows
    e.pool.free_windows = window


cdef inline void _unlink_window(Queue* queue, Window* window) noexcept nogil:
    if window.previous:
        window.previous.next = window.next
    else:
        queue.first = window.next
    if window.next:
        window.next.previous = window.previous
    else:
        queue.last = window.previous
    if queue.waiting == window:
        queue.waiting = window.next
    if window.is_waiting:
        queue.waiting_count -= 1
    else:
        queue.done_count -= 1


cdef int dissolve_window(Engine* e, Window* window) except -1 nogil:
    """A rule has removed all the cohorts of another window than its own. A neighbour keeps what is left."""
    cdef Window* heir = window.previous or window.next
    cdef Cohort* root = window.all.items[0]
    cdef int i
    for i in range(1, window.all.count):
        insert_at(&heir.all, heir.all.count if window.previous else i, window.all.items[i])
    put(&heir.text_after, window.text_after.data, window.text_after.size)
    list_active(heir)
    window.all.count = 1
    root.flags |= REMOVED
    root.window = heir  # the rule's registers may still point to it
    _release_window(e, window)
    return 0


cdef inline int append_cohort(Engine* e, Window* window, Cohort* cohort) except -1 nogil:
    cohort.window = window
    cohort.position = window.cohorts.count
    cohort.order = window.all.count
    push(&window.all, cohort)
    push(&window.cohorts, cohort)
    if e.structure.is_on:
        enter_cohort(e, cohort)
    return 0


cdef inline Cohort* last_cohort(const Window* window) noexcept nogil:
    return window.cohorts.items[window.cohorts.count - 1]


cdef int list_active(Window* window) except -1 nogil:
    """`window.all` or the flags in it have changed."""
    cdef Cohort* cohort
    cdef int i
    window.cohorts.count = 0
    for i in range(window.all.count):
        cohort = window.all.items[i]
        cohort.window = window
        cohort.order = i
        if not cohort.flags & INACTIVE:
            cohort.position = window.cohorts.count
            push(&window.cohorts, cohort)
    return 0


cdef int position_after(const Cohort* cohort) noexcept nogil:
    """That of the next active cohort, whether or not this one is active."""
    cdef const Cohorts* cohorts = &cohort.window.all
    cdef int i
    for i in range(cohort.order + 1, cohorts.count):
        if not cohorts.items[i].flags & INACTIVE:
            return cohorts.items[i].position
    return PAST_THE_END


cdef Window* split_window(Engine* e, Window* window, Cohort* last) except NULL nogil:
    """End the window at `last`, and give the new window that has the rest."""
    cdef Window* rest = new_window(e, window)
    cdef int kept = last.order + 1
    cdef int i
    rest.text_after, window.text_after = window.text_after, rest.text_after
    rest.has_enclosures = window.has_enclosures
    push_all(&rest.all, window.all.items + kept, window.all.count - kept)
    window.all.count = kept
    list_active(window)
    list_active(rest)
    if e.structure.is_on:
        for i in range(1, rest.cohorts.count):
            enter_cohort(e, rest.cohorts.items[i])
    add_end_tag(e, last)
    return rest
