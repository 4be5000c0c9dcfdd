# Most steps only ask for one bit of the cohort at an offset. A *glance* is the automaton of such a step,
# worked out beforehand. At the window's edge, at the origin and at subreadings, the automaton itself is run.

cdef inline int run_test(Engine* e, int first_step, Cohort* cohort, Cohort* origin) except -1 nogil:
    """Says whether the test holds."""
    cdef const Step* step = &e.program.steps[first_step]
    cdef const Glance* glance
    cdef const Cohorts* cohorts
    cdef Cohort* reached
    cdef unsigned int position
    cdef bint answer
    cdef int at
    cdef int taken = 0
    while step.start >= 0 and taken < STEPS_AT_ONCE:
        glance = &e.trial.glances[step.start]
        if not glance.is_possible:
            break
        reached = cohort
        if glance.moves:
            cohorts = &cohort.window.cohorts
            position = cohort.position + step.offset
            if position >= <unsigned int>cohorts.count:
                break
            reached = cohorts.items[position]
        if reached == origin or reached.flags & HAS_SUBREADINGS:
            break
        cohort = reached
        answer = has_bit(cohort.bits, step.bits[glance.role])
        e.trial.looked |= bit_for(cohort.position)
        e.trial.touched |= bit_if(glance.may_change[answer], cohort.position)
        at = glance.ends[answer]
        if at != FOLLOW or step.link < 0:
            e.trial.landed = cohort
            return at == ACCEPT
        step = &e.program.steps[step.link]
        taken += 1
    return run_automata(e, step, cohort, origin)


cdef int list_glances(Engine* e) except -1 nogil:
    cdef const State* states = e.program.states
    cdef Glance* glance
    cdef int i, answer
    e.trial.glances = <Glance*>take(&e.lasting, e.program.count.states * sizeof(Glance))
    if not e.options.glances or e.options.observed:
        return 0
    for i in range(e.program.count.states):
        glance = &e.trial.glances[i]
        glance.is_possible = states[i].question == ASK_BIT and states[i].move in (0, BY_OFFSET)
        glance.moves = states[i].move != 0
        glance.role = states[i].role
        for answer in range(2):
            glance.may_change[answer] = answer_may_change(&states[i], answer)
            glance.ends[answer] = _end_after(states, states[i].next[answer])
            glance.is_possible &= glance.ends[answer] in (ACCEPT, REJECT, FOLLOW)
    return 0


cdef inline int _end_after(const State* states, int at) noexcept nogil:
    """The arc that ends the step if it comes here at a cohort without subreadings, or 0 if there is more."""
    if at >= 0 and states[at].question == ASK_RULE_OUT and not states[at].move:
        at = states[at].next[True]
    return min(at, 0)
