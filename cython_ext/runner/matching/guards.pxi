# Guards: the questions of an automaton that visit a cohort's readings one by one.
#
# A guard also runs the step's link, since under unification that may hold for one reading and fail for the
# next. What a reading has bound and captured is undone if it fails.

cdef enum:
    LINK_UNKNOWN = -1

cdef struct Guard:
    Cohort* cohort
    Cohort* origin
    uint64_t position
    int set
    int subreading
    int fragile  # the set's number as a fragile one, or -1
    int link  # the step's, or -1 for the link that an enclosing template has pending
    bint is_barrier
    bint matched  # some reading was in the set, whatever came of that
    int link_holds  # LINK_UNKNOWN until the link has an answer that holds for every reading


cdef inline uint64_t removed_looks() noexcept nogil:
    return POSITION_LOOK_DELETED | POSITION_LOOK_DELAYED | POSITION_LOOK_IGNORED


cdef int check_guard(Engine* e, const Step* step, int role, Cohort* cohort, Cohort* origin) except -1 nogil:
    cdef Guard guard = _guard_for(&e.program.details[step.detail], role)
    cdef int captures = e.trial.captures.count
    cdef bint held = False
    if guard.set < 0:
        return bad_image(e)
    guard.cohort = cohort
    guard.origin = origin
    guard.link = -1 if guard.is_barrier else step.link
    cdef bint asks_index = guard.fragile >= 0 and not guard.position & (removed_looks() | POSITION_NOT)
    if not (asks_index and is_ruled_out(cohort, guard.fragile)):
        held = _every_reading(e, &guard) if guard.position & POSITION_CAREFUL else _any_reading(e, &guard)
    if not held:
        e.trial.captures.count = captures
    e.trial.set_matched = guard.matched
    return held


cdef inline Guard _guard_for(const Detail* detail, int role) noexcept nogil:
    cdef Guard guard
    guard.cohort = NULL
    guard.origin = NULL
    guard.link = -1
    guard.matched = False
    guard.link_holds = LINK_UNKNOWN
    guard.is_barrier = role != ROLE_TARGET
    if not guard.is_barrier:
        guard.set = detail.sets[0]
        guard.fragile = detail.fragile[0]
        guard.position = detail.position
        guard.subreading = detail.subreading
        return guard
    guard.position = detail.position & ~(POSITION_CAREFUL | POSITION_SCAN | POSITION_ATTACH)
    guard.subreading = 0
    if role == ROLE_BARRIER:
        guard.set = detail.sets[1]
        guard.fragile = detail.fragile[1]
    else:
        guard.set = detail.sets[2]
        guard.fragile = -1
        guard.position |= POSITION_CAREFUL
    return guard


cdef int _any_reading(Engine* e, Guard* guard) except -1 nogil:
    cdef bint held = False
    if guard.cohort.static_reading and not guard.is_barrier:
        held = _try_reading(e, guard, guard.cohort.static_reading, -1, 0)
        if held and guard.link_holds != LINK_UNKNOWN:
            return True
    held = _try_readings(e, guard, False, held)
    if guard.matched:
        return held
    if guard.position & POSITION_NOT:
        held = _link_holds(e, guard)
    if not guard.subreading and not guard.position & (POSITION_ACTIVE | POSITION_INACTIVE):
        rule_out(e, guard.cohort, guard.fragile)
    return held


cdef int _every_reading(Engine* e, Guard* guard) except -1 nogil:
    cdef bint held = _try_readings(e, guard, True, False)
    if guard.matched:
        return held
    if guard.position & POSITION_NOT:
        held = _link_holds(e, guard)
    if guard.position & POSITION_SCAN:
        # The scan stops at any match, careful or not. We look for one, without running the link again.
        if guard.link < 0 and e.trial.pending == NULL:
            guard.link_holds = True
        elif guard.link_holds == LINK_UNKNOWN:
            guard.link_holds = False
        _any_reading(e, guard)
    return held


cdef int _try_readings(Engine* e, Guard* guard, bint careful, bint held) except -1 nogil:
    """The readings that are left, then the removed ones that the position asks for."""
    cdef Cohort* cohort = guard.cohort
    cdef Readings* lists[4]
    cdef int count = 1
    cdef Reading* reading
    cdef int depth, kind, i
    lists[0] = &cohort.readings
    if guard.position & removed_looks():
        count += _list_removed(cohort, guard.position, lists + 1)
    for kind in range(count):
        for i in range(lists[kind].count):
            reading = lists[kind].items[i]
            depth = depth_of(reading, guard.subreading)
            if depth == NO_LEVEL or _is_barred(e.trial.frame, reading, guard.position):
                continue
            if _try_reading(e, guard, level_of(e, reading, depth), -1 if kind else i, depth):
                held = True
            elif careful:
                return False
            if held and not careful and (guard.link < 0 or guard.link_holds != LINK_UNKNOWN):
                return True
        if careful and not held:
            break
    return held


cdef int _list_removed(Cohort* cohort, uint64_t position, Readings** lists) noexcept nogil:
    cdef int count = 0
    if position & POSITION_LOOK_DELETED:
        lists[count] = &cohort.deleted
        count += 1
    if position & POSITION_LOOK_DELAYED:
        lists[count] = &cohort.delayed
        count += 1
    if position & POSITION_LOOK_IGNORED:
        lists[count] = &cohort.ignored
        count += 1
    return count


cdef inline bint _is_barred(const Frame* frame, const Reading* reading, uint64_t position) noexcept nogil:
    """T looks only at the target reading, and t only at the others."""
    return position & (POSITION_INACTIVE if reading == frame.reading else POSITION_ACTIVE) != 0


cdef inline int _try_reading(Engine* e, Guard* guard, Reading* level, int index, int depth) except -1 nogil:
    cdef Trial* trial = &e.trial
    cdef int bindings = trial.bindings.count
    cdef int captures = trial.captures.count
    if match_set(e, guard.cohort, level, guard.set):
        guard.matched = True
        if not guard.position & POSITION_NOT and (guard.is_barrier or _link_holds(e, guard)):
            if guard.position & POSITION_ATTACH:
                trial.frame.match.attach = Place(guard.cohort, index, depth)
            return True
    trial.bindings.count = bindings
    trial.captures.count = captures
    return False


cdef int _link_holds(Engine* e, Guard* guard) except -1 nogil:
    cdef bint held
    if guard.link_holds != LINK_UNKNOWN:
        return guard.link_holds
    if guard.link < 0:
        held = run_pending(e, guard.cohort, guard.origin)
    else:
        held = run_link(e, guard.link, guard.cohort, guard.origin)
        if not held:
            e.trial.covered = Stretch(NULL, NULL)
    if not e.program.sets[guard.set].traits & SET_UNIFIES:
        guard.link_holds = held
    return held
