# What the actions that add, remove or move cohorts have in common.

cdef enum:
    ADDED_BEFORE_SUSPICION = 100


cdef inline bint is_word(const Cohort* cohort) noexcept nogil:
    """Neither >>> nor removed. The position A can hand a rule on to either."""
    return cohort.position != 0 and not cohort.flags & (REMOVED | IGNORED)


cdef Cohort* make_cohort(Engine* e, Window* window, Symbol* wordform) except NULL nogil:
    """A cohort for the window. It is at the end of `window.all`, so that it is not lost if the rule fails."""
    e.run.added_cohorts += 1
    if e.run.added_cohorts > ADDED_BEFORE_SUSPICION and 4 * e.run.added_cohorts > 3 * window.all.count:
        suspect_loop(&e.work)
    if e.run.added_cohorts > MOST_ADDED_COHORTS:
        past_limit(
            e, "the rule loops: rules have added more than {} cohorts to one window", MOST_ADDED_COHORTS
        )
    cdef Cohort* cohort = new_cohort(e, wordform)
    number_cohort(&e.queue, cohort)
    cohort.flags = REWRITTEN | REMOVED
    cohort.window = window
    cohort.position = 0
    cohort.order = window.all.count
    push(&window.all, cohort)
    return cohort


cdef int place_cohort(
    Engine* e, const Rule* rule, Cohort* cohort, Cohort* beside, bint before
) except -1 nogil:
    """The new cohort has its readings, if it is to have any. Nothing goes before >>>."""
    cdef Window* window = cohort.window
    cdef Reading* magic
    if cohort.readings.count == 0:
        ensure_reading(e, cohort)
        if e.options.trace and rule.action != ACTION_SPLITCOHORT:
            magic = cohort.readings.items[0]
            cohort.readings.items[0] = with_hit(e, with_flags(e, magic, 0), row_of(e, rule))
    update_profile(e, cohort)
    cohort.flags &= ~REMOVED
    remove_at(&window.all, cohort.order)
    insert_at(&window.all, max(beside.order + (not before), 1), cohort)
    list_active(window)
    if e.structure.is_on:
        list_in_directory(&e.structure, cohort)
        await_parent(&e.structure, cohort)
    return 0


cdef int take_out(Engine* e, const Rule* rule, Cohort* cohort, int flag) except -1 nogil:
    """Make the cohort REMOVED or IGNORED. Its edges are the caller's matter."""
    mark_cohort(e, rule, cohort)
    cohort.flags |= flag
    if e.structure.is_on:
        strike_from_directory(&e.structure, cohort)
    return list_active(cohort.window)


cdef int bring_back_ignored(Engine* e, Window* window) except -1 nogil:
    """The rules have done with the window."""
    cdef bint had_any = False
    cdef Cohort* cohort
    cdef int i
    for i in range(window.all.count):
        cohort = window.all.items[i]
        if cohort.flags & IGNORED:
            cohort.flags &= ~IGNORED
            had_any = True
            if e.structure.is_on:
                list_in_directory(&e.structure, cohort)
    if had_any and e.structure.is_on:
        resolve_parents(e, 0)
    return list_active(window)


# ---- <<<

cdef int end_window(Engine* e) except -1 nogil:
    cdef Cohort* last = last_cohort(e.queue.current)
    before_rewrite(e, last)
    note_added(e, last, e.lexicon.end)
    return add_end_tag(e, last)


cdef int move_end_tag(Engine* e) except -1 nogil:
    """From the cohort before the last to the last."""
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    cdef Cohort* before = cohorts.items[max(cohorts.count - 2, 0)]
    cdef int i
    for i in range(before.readings.count):
        before.readings.items[i] = without_tag(e, before.readings.items[i], e.lexicon.end)
    before.flags |= REWRITTEN
    update_profile(e, before)
    return end_window(e)


# ---- Going on

cdef int replan(Engine* e) except -1 nogil:
    e.run.changed = True
    e.queue.current.bag_is_stale = True
    take_steps(e, 4 * e.queue.current.all.count)
    return plan_window(e)


cdef int resume_after_growth(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    """A window has gained a cohort, and the rule goes on after this one.

    CG-3 lists the rule's cohorts anew, and passes over the first from here on. Inside WITH, that loses it its
    place in the outer rule's list, and so the outer rule ends.
    """
    replan(e)
    restore_dropped(e)
    if e.trial.frame.outer:
        e.run.resume = PAST_THE_END
    elif cohort.flags & REMOVED:
        e.run.resume = cohort.position
    elif cohort.window == e.queue.current:
        e.run.top = _first_candidate(e, rule, cohort)
        e.run.resume = e.run.top.position + 1
    else:
        e.run.resume = position_after(e.run.top)
    return 0


cdef Cohort* _first_candidate(Engine* e, const Rule* rule, Cohort* start) except NULL nogil:
    cdef const Cohorts* cohorts = &start.window.cohorts
    cdef Cohort* cohort
    cdef int i
    for i in range(start.position, cohorts.count):
        cohort = cohorts.items[i]
        if (rule.wordform < 0 or has_bit(cohort.bits, rule.wordform)) and is_candidate(e, rule, cohort):
            return cohort
    return last_cohort(start.window)


cdef void forget_tried_so_far(Engine* e) noexcept nogil:
    """As `forget_tried`, where the rule goes on from `run.resume`."""
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    forget_tried(e)
    if e.run.resume < cohorts.count:
        e.memos.tried_since = moment_of(e.run.rule, cohorts.items[e.run.resume].order)
    else:
        e.memos.tried_since = moment_of(e.run.rule + 1, 0)
