# MOVE and SWITCH. They work within one window, and leave numbers, edges and <<< as they are.

cdef enum:
    MOVES_FOR_A_COHORT = 100  # after so many for each cohort of the window, a rule is taken to loop

# Changes `window.all`, and lists the cohorts that it has moved in `bench.chosen`.
ctypedef int (*Shift)(Engine* e, const Rule* rule, Cohort* cohort, Cohort* other) except -1 nogil


cdef int act_move_after(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return _reorder(e, rule, _move_subtree)


cdef int act_move_before(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return _reorder(e, rule, _move_subtree)


cdef int act_switch(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return _reorder(e, rule, _switch_places)


cdef int _reorder(Engine* e, const Rule* rule, Shift shift) except -1 nogil:
    cdef Cohort* cohort = e.trial.frame.match.target.cohort
    cdef Cohort* other = NULL
    cdef Window* window = cohort.window
    cdef Cohorts* before = &e.bench.before
    cdef int i
    if not find_destination(e, rule, &other):
        return False
    if other == cohort or other.window != window or other.flags & INACTIVE:
        return False
    if rule.flags & FLAG_REVERSE:
        cohort, other = other, cohort
    before_move(e)
    before.count = 0
    push_all(before, window.cohorts.items, window.cohorts.count)
    shift(e, rule, cohort, other)
    list_active(window)
    if memcmp(before.items, window.cohorts.items, before.count * sizeof(Cohort*)) == 0:
        return False
    if _moves_endlessly(e, rule):
        plan_window(e)
        return True
    for i in range(e.bench.chosen.count):
        mark_cohort(e, rule, e.bench.chosen.items[i])
    replan(e)
    return True


cdef int _moves_endlessly(Engine* e, const Rule* rule) except -1 nogil:
    """Count the move. A rule that has made too many stops for this pass, and its count starts again."""
    cdef Pair* moves = find_pair(&e.bench.moves, row_of(e, rule))
    if moves == NULL:
        add_pair(&e.bench.moves, row_of(e, rule), 1, NULL)
        return False
    moves.value += 1
    if moves.value <= MOVES_FOR_A_COHORT * e.queue.current.cohorts.count:
        return False
    moves.value = 0
    warn(e, "the rule moves cohorts back and forth without end, and is stopped")
    e.run.gives_up = True
    e.run.resume = PAST_THE_END
    forget_tried_so_far(e)
    return True


cdef int _switch_places(Engine* e, const Rule* rule, Cohort* cohort, Cohort* other) except -1 nogil:
    if cohort.position and other.position:
        cohort.window.all.items[cohort.order] = other
        cohort.window.all.items[other.order] = cohort
    e.bench.chosen.count = 0
    push(&e.bench.chosen, cohort)
    return push(&e.bench.chosen, other)


cdef int _move_subtree(Engine* e, const Rule* rule, Cohort* cohort, Cohort* other) except -1 nogil:
    """Where one subtree holds the other, the larger one is taken without it."""
    cdef Cohorts* moved = &e.bench.chosen
    cdef Cohorts* beside = &e.bench.beside
    cdef Cohorts* cohorts = &cohort.window.all
    cdef int i
    list_subtree(e, other, rule.destination_children, beside)
    list_subtree(e, cohort, rule.children, moved)
    e.trial.read_edges = True
    if descends_from(e, cohort, other):
        _remove_all(beside, moved)
    else:
        _remove_all(moved, beside)
    if moved.count == 0 or beside.count == 0 or moved.items[0].position == 0:
        return 0
    _remove_all(cohorts, moved)
    cdef int at = index_of(cohorts, beside.items[beside.count - 1]) + 1
    if rule.action == ACTION_MOVE_BEFORE:
        at = max(index_of(cohorts, beside.items[0]), 1)
    for i in range(moved.count):
        insert_at(cohorts, at + i, moved.items[i])
    return 0


cdef void _remove_all(Cohorts* cohorts, const Cohorts* unwanted) noexcept nogil:
    cdef int i
    for i in range(unwanted.count):
        remove_each(cohorts, unwanted.items[i])
