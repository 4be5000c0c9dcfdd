# SELECT, REMOVE and IFF.

cdef int act_select(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef int count = cohort.readings.count
    if not transduce(e, rule, matches_of(e), count):
        return False
    if not count_verdicts(matches_of(e), count, HIT) and not is_candidate(e, rule, cohort):
        return False  # only protected readings would be left
    return _delete(e, rule, cohort, True)


cdef int act_remove(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    if not transduce(e, rule, matches_of(e), place.cohort.readings.count):
        return False
    return _delete(e, rule, place.cohort, False)


cdef int act_iff(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """SELECT where the tests hold, and otherwise REMOVE.

    Readings that it cannot remove, being a cohort's last, CG-3 goes on counting against the next cohorts.
    """
    cdef Match* matches = matches_of(e)
    cdef int count = place.cohort.readings.count
    cdef int targets = count_verdicts(matches, count, TARGET)
    cdef int i
    if count_verdicts(matches, count, HIT):
        return act_select(e, rule, place)
    if targets and not is_unsafe(e, rule) and targets + e.bench.stale_removals >= count:
        e.bench.stale_removals += targets
        for i in range(count):
            if matches[i].verdict == TARGET:
                mark(e, rule, &matches[i].target)
        forget_tried(e)
        return True
    if not act_remove(e, rule, place):
        return False
    e.bench.stale_removals = 0
    return True


cdef inline Readings* bin_of(const Rule* rule, Cohort* cohort) noexcept nogil:
    """Where the rule puts readings, or restores them from."""
    if rule.flags & FLAG_DELAYED:
        return &cohort.delayed
    return &cohort.ignored if rule.flags & FLAG_IGNORED else &cohort.deleted


cdef int _delete(Engine* e, const Rule* rule, Cohort* cohort, bint selects) except -1 nogil:
    cdef Match* matches = matches_of(e)
    cdef int count = cohort.readings.count
    cdef Cohort* attached = _attached_cohort(matches, count)
    forget_tried(e)
    if attached:
        # CG-3 counts the attached reading once for each hit.
        if count_verdicts(matches, count, HIT) >= attached.readings.count:
            if selects or not is_unsafe(e, rule):
                return True
        cohort = attached
        matches = _attached_matches(e, cohort, count)
        if not transduce(e, rule, matches, cohort.readings.count):
            return True
    if selects:
        _select(e, rule, cohort, matches)
    else:
        _remove(e, rule, cohort, matches)
    note_action(e, rule, cohort)
    return True


cdef inline Cohort* _attached_cohort(const Match* matches, int count) noexcept nogil:
    """The position A hands the rule on to the readings that its test has found."""
    cdef int i
    for i in range(count - 1, -1, -1):
        if matches[i].verdict == HIT and matches[i].attach.cohort:
            return matches[i].attach.cohort
    return NULL


cdef Match* _attached_matches(Engine* e, Cohort* cohort, int count) except NULL nogil:
    make_room(&e.trial.matches, e.trial.matches.count + cohort.readings.count, sizeof(Match))
    cdef Match* matches = matches_of(e) + count
    cdef const Match* own
    cdef int i
    for i in range(cohort.readings.count):
        matches[i].verdict = MISS
    for own in matches_of(e)[:count]:
        if own.verdict == HIT and own.attach.cohort == cohort and own.attach.index >= 0:
            matches[own.attach.index].verdict = HIT
            matches[own.attach.index].target = own.attach
    return matches


cdef int _select(Engine* e, const Rule* rule, Cohort* cohort, const Match* matches) except -1 nogil:
    """All the readings are marked, kept or not."""
    cdef Readings* readings = &cohort.readings
    cdef int kept = 0
    cdef Place place
    cdef int i
    before_deletion(e, cohort)
    for i in range(readings.count):
        if e.options.trace:
            place = Place(cohort, i, depth_of(readings.items[i], rule.subreading))
            if place.depth != NO_LEVEL:
                mark(e, rule, &place)
        if matches[i].output == DELETE:
            push(bin_of(rule, cohort), readings.items[i])
        else:
            readings.items[kept] = readings.items[i]
            kept += 1
    readings.count = kept
    e.run.changed = True
    return _after_loss(e, cohort, False)


cdef int _remove(Engine* e, const Rule* rule, Cohort* cohort, Match* matches) except -1 nogil:
    cdef Readings* readings = &cohort.readings
    cdef int count = readings.count
    cdef bint unmaps_last = rule.flags & FLAG_UNMAPLAST and rule.action == ACTION_REMOVE
    cdef int i
    unmaps_last = unmaps_last and count_verdicts(matches, count, HIT) == count
    if unmaps_last:
        before_rewrite(e, cohort)
        matches[count - 1].output = COPY
        act_unmap(e, rule, &matches[count - 1].target)
    else:
        before_deletion(e, cohort)
    for i in range(count):
        if matches[i].output == DELETE:
            mark(e, rule, &matches[i].target)
            push(bin_of(rule, cohort), readings.items[i])
            e.run.changed = True
    # CG-3 fills each gap with the last reading, and `NOT 1C` can tell.
    for i in range(count - 1, -1, -1):
        if matches[i].output == DELETE:
            readings.count -= 1
            readings.items[i] = readings.items[readings.count]
    return _after_loss(e, cohort, unmaps_last)


cdef inline int _after_loss(Engine* e, Cohort* cohort, bint rewritten) except -1 nogil:
    if cohort.readings.count and not rewritten:
        return after_deletion(e, cohort)
    ensure_reading(e, cohort)
    return after_rewrite(e, cohort)
