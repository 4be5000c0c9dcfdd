# Runs a test's automaton outward from a cohort. This is the hot loop.
#
# A test is a chain of steps. Each step has the automaton of its shape, and its own offset and bits to fill
# in. A state may move the cursor, then asks one question, and takes the arc for the answer. Nearly all
# questions are about one bit of a profile, and are answered here. questions.pxi has the others.
#
# Nothing here checks an index: the image was checked when it was loaded. The one exception is a step's link.

cdef enum:
    STEPS_AT_ONCE = 1 << 12

cdef struct Cursors:
    Cohort* here
    Cohort* other  # 0* scans with two cursors
    Cohort* origin  # the cohort that the test may not reach, or NULL
    Route route


cdef inline bint spans_left(uint64_t position) noexcept nogil:
    return position & (POSITION_SPAN_LEFT | POSITION_SPAN_BOTH) != 0


cdef inline bint spans_right(uint64_t position) noexcept nogil:
    return position & (POSITION_SPAN_RIGHT | POSITION_SPAN_BOTH) != 0


cdef inline bint answer_may_change(const State* state, bint answer) noexcept nogil:
    return state.flags & (NO_MAY_CHANGE << answer) != 0  # YES_MAY_CHANGE is the next bit


cdef int run_automata(Engine* e, const Step* step, Cohort* cohort, Cohort* origin) except -1 nogil:
    """Says whether the step holds, with its links."""
    cdef const State* states = e.program.states
    cdef const State* state
    cdef Trial* trial = &e.trial
    cdef Cursors cursors
    cdef Cohort* reached
    cdef const uint64_t* bits
    cdef int at = step.start
    cdef int taken = 0
    cdef int distance
    cdef bint answer
    cdef bint negated = False
    cursors.other = cohort
    cursors.route.root = NULL
    while True:
        taken += 1
        if taken == STEPS_AT_ONCE:
            taken = take_steps(e, taken)
        if at < 0:
            if at >= ACCEPT or step.link < 0:
                break
            negated ^= at == FOLLOW_NEGATED
            step = &e.program.steps[step.link]
            at = step.start
            continue
        state = &states[at]
        if state.move:
            if state.flags & (MOVE_SKIPS | MOVE_SKIPS_BOTH_WAYS) and e.options.scan_skip:
                cohort = _skip(e, step, state, cohort, &cursors.other, origin)
            distance = step.offset if state.move == BY_OFFSET else state.move
            reached = _neighbour(e, step, state, cohort, distance)
            if reached == NULL:
                if trial.watching:
                    report_step(e, step, state, cohort, LEFT_THE_WINDOW)
                at = state.outside
                continue
            cohort = reached
            if cohort == origin and state.flags & MOVE_MEETS_ORIGIN:
                if trial.watching:
                    report_step(e, step, state, cohort, MET_THE_ORIGIN)
                at = state.origin
                continue
        if state.question <= ASK_BARE_BIT:
            bits = cohort.bits
            if state.question == ASK_BARE_BIT:
                bits = cohort.bare.bits
            answer = has_bit(bits, step.bits[state.role])
            trial.looked |= bit_for(cohort.position)
            trial.touched |= bit_if(answer_may_change(state, answer), cohort.position)
        elif state.question == ASK_RULE_OUT and not cohort.flags & HAS_SUBREADINGS:
            answer = True
        else:
            cursors.here = cohort
            cursors.origin = origin
            answer = ask(e, step, state, &cursors)
            cohort = cursors.here
            origin = cursors.origin
        if trial.watching:
            report_step(e, step, state, cohort, answer)
        at = state.next[answer]
    if cursors.route.root:
        end_route(&e.structure, &cursors.route)
    e.work.steps += taken
    trial.landed = cohort
    return (at == ACCEPT) != negated


cdef inline Cohort* _neighbour(
    Engine* e, const Step* step, const State* state, Cohort* cohort, int distance
) noexcept nogil:
    cdef const Cohorts* cohorts = &cohort.window.cohorts
    cdef unsigned int position = cohort.position + distance  # one that is negative wraps round to a large one
    if position < <unsigned int>cohorts.count:
        return cohorts.items[position]
    if not state.flags & MOVE_MAY_SPAN:
        return NULL
    if state.flags & MOVE_SCANS and e.options.always_span:
        return across(e, cohort.window, distance, POSITION_SPAN_BOTH)
    return across(e, cohort.window, distance, e.program.details[step.detail].position)


cdef Cohort* across(Engine* e, Window* window, int direction, uint64_t position) noexcept nogil:
    """A move has left the window. However far it was, it ends at the near edge of the next one."""
    if direction < 0:
        return last_cohort(window.previous) if spans_left(position) and window.previous else NULL
    return window.next.cohorts.items[0] if spans_right(position) and window.next else NULL


# ---- Scans

cdef inline Cohort* _skip(
    Engine* e, const Step* step, const State* state, Cohort* cohort, Cohort** other, Cohort* origin
) noexcept nogil:
    """Pass at once over the cohorts at which a scan would only come back to this state."""
    cdef int count = _clear_run(step, cohort, state.move, origin)
    if count and state.flags & MOVE_SKIPS_BOTH_WAYS:
        count = min(count, _clear_run(step, other[0], -state.move, origin))
        other[0] = _pass_over(&e.trial, state, other[0], -state.move, count)
    e.work.steps += count
    return _pass_over(&e.trial, state, cohort, state.move, count)


cdef inline int _clear_run(const Step* step, Cohort* cohort, int direction, Cohort* origin) noexcept nogil:
    """How many cohorts in a row have neither the step's set nor a barrier.

    The last one before the edge or the origin is left out. The automaton visits it, to set its registers.
    """
    cdef const Cohorts* cohorts = &cohort.window.cohorts
    cdef int room = cohorts.count - 1 - cohort.position if direction > 0 else cohort.position
    if cohort.flags & INACTIVE:
        return 0
    if origin and origin.window == cohort.window and (origin.position - cohort.position) * direction > 0:
        room = min(room, (origin.position - cohort.position) * direction - 1)
    cdef MaskWord target = word_with(step.bits[ROLE_ANY])
    cdef MaskWord barrier = word_with(step.bits[ROLE_BARRIER])
    cdef MaskWord careful = word_with(step.bits[ROLE_CAREFUL_BARRIER])
    cdef Cohort** next = cohorts.items + cohort.position
    cdef const uint64_t* bits
    cdef int count = 0
    while count < room - 1:
        next += direction
        bits = next[0].bits
        if shared(bits, target) | shared(bits, barrier) | shared(bits, careful):  # one branch, not three
            break
        count += 1
    return count


cdef inline Cohort* _pass_over(
    Trial* trial, const State* state, Cohort* cohort, int direction, int count
) noexcept nogil:
    if count == 0:
        return cohort
    cdef int end = cohort.position + direction * count
    cdef uint64_t passed = _positions(min(cohort.position + 1, end), count)
    trial.looked |= passed
    if state.flags & SKIP_MAY_CHANGE:
        trial.touched |= passed
    return cohort.window.cohorts.items[end]


cdef inline uint64_t _positions(int first, int count) noexcept nogil:
    """So many positions from the first on, modulo 64."""
    if count >= 64:
        return ALL_BITS
    cdef uint64_t run = bit_for(count) - 1
    return run << (first & 63) | run >> (-first & 63)
