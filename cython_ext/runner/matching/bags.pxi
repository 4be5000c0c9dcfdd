# The position B matches a set against a window's bag: all the tags that it has or has had, as one reading.

cdef int check_bag(Engine* e, const Detail* detail, Cohort* cohort) except -1 nogil:
    """With W, < or >, the bags of the windows around count too."""
    cdef int row = detail.sets[0]
    cdef Window* left = cohort.window.previous if spans_left(detail.position) else NULL
    cdef Window* right = cohort.window.next if spans_right(detail.position) else NULL
    if row < 0:
        return bad_image(e)
    e.trial.looked = ALL_BITS
    if match_set(e, cohort, bag_of(e, cohort.window), row):
        return True
    while left or right:
        if left and match_set(e, cohort, bag_of(e, left), row):
            return True
        if right and match_set(e, cohort, bag_of(e, right), row):
            return True
        left = left.previous if left else NULL
        right = right.next if right else NULL
    return False


cdef Reading* bag_of(Engine* e, Window* window) except NULL nogil:
    cdef Symbols* tags = &e.draft.tags
    cdef Cohort* cohort
    cdef int i
    if window.bag and not window.bag_is_stale:
        return window.bag
    next_stamp(&e.lexicon)
    tags.count = 0
    _gather(e, window.bag)
    for i in range(window.all.count):
        cohort = window.all.items[i]
        _gather(e, cohort.static_reading)
        _gather_all(e, &cohort.readings)
        _gather_all(e, &cohort.deleted)
        _gather_all(e, &cohort.delayed)
        _gather_all(e, &cohort.ignored)
    # It is not sealed as other readings are, since it may have any number of tags.
    cdef Reading* bag = <Reading*>take(&e.arena, sizeof(Reading))
    bag.count = tags.count
    bag.tags = <Symbol**>take_copy(&e.arena, tags.items, tags.count * sizeof(Symbol*))
    for i in range(tags.count):
        bag.atom_key += tags.items[i].atom_key
    window.bag = bag
    window.bag_is_stale = window == e.queue.open
    return bag


cdef int _gather_all(Engine* e, const Readings* readings) except -1 nogil:
    cdef int i
    for i in range(readings.count):
        _gather(e, readings.items[i])
    return 0


cdef int _gather(Engine* e, Reading* level) except -1 nogil:
    cdef int i
    while level:
        take_steps(e, level.count)
        for i in range(level.count):
            if level.tags[i].stamp != e.lexicon.stamp:
                level.tags[i].stamp = e.lexicon.stamp
                push(&e.draft.tags, level.tags[i])
        level = level.sub
    return 0
