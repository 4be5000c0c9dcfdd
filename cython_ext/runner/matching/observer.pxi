# Tells the session how tests go, for `fomacg explain`. runner/session.py describes the calls.

cdef enum:  # answers beside yes and no
    LEFT_THE_WINDOW = -1
    MET_THE_ORIGIN = -2

cdef enum:  # the indexes of layout.ROLES
    TOLD_NONE
    TOLD_ANY
    TOLD_ALL
    TOLD_FIRST
    TOLD_TARGET
    TOLD_BARRIER
    TOLD_CAREFUL_BARRIER
    TOLD_ROLE_BITS = 3
    MOST_TOLD_LINKS = 255


cdef int report_step(
    Engine* e, const Step* step, const State* state, Cohort* cohort, int answer
) except -1 with gil:
    cdef const Detail* detail = &e.program.details[step.detail]
    cdef int links = 0
    if answer == 1 and _is_screen(detail, state):
        return 0  # the guard that follows has the real answer
    while step.link >= 0 and links < MOST_TOLD_LINKS:
        step = &e.program.steps[step.link]
        links += 1
    role = _told_role(detail, state) | links << TOLD_ROLE_BITS
    (<object>e.owner).note_step(state.question, role, cohort.number, answer)
    return 0


cdef bint _is_screen(const Detail* detail, const State* state) noexcept:
    if state.question > ASK_BARE_BIT:
        return False
    if state.role == ROLE_BARRIER:
        return detail.sets[1] >= 0
    return state.role == ROLE_ANY and detail.sets[0] >= 0


cdef int _told_role(const Detail* detail, const State* state) noexcept:
    if state.question not in (ASK_BIT, ASK_BARE_BIT, ASK_GUARD, ASK_RULE_OUT):
        return TOLD_NONE
    if state.role == ROLE_ANY:
        return TOLD_ANY
    if state.role == ROLE_CAREFUL:
        return TOLD_FIRST if detail.position & POSITION_NOT else TOLD_ALL
    if state.role == ROLE_BARRIER:
        return TOLD_BARRIER
    return TOLD_CAREFUL_BARRIER if state.role == ROLE_CAREFUL_BARRIER else TOLD_TARGET


cdef int rehearse(Engine* e, Frame* frame) except -1 with gil:
    """Tell the observer how every test of the rule goes, and leave no trace of having run them."""
    owner = <object>e.owner
    cdef Trial* trial = &e.trial
    cdef const Rule* rule = frame.rule
    cdef Match saved = frame.match
    cdef Wildcards same = trial.same
    cdef int bindings = trial.bindings.count
    cdef int captures = trial.captures.count
    cdef int i
    if not owner.note_rule(row_of(e, rule), saved.target.cohort.number, frame.reading.number):
        return 0
    trial.watching = True
    for i in range(rule.tests.start, end_of(rule.tests)):
        owner.note_test(e.program.tests[i].index, run_own_test(e, frame, &e.program.tests[i]) != 0)
    if rule.destination >= 0:
        _rehearse_destination(e, rule, rule.destination, saved.target.cohort)
    trial.watching = False
    frame.match = saved
    trial.same = same
    trial.bindings.count = bindings
    trial.captures.count = captures
    return 0


cdef int rehearse_onward(Engine* e, const Rule* rule, Cohort* start) except -1 with gil:
    """The same where a destination would not do, and the rule is about to look on from it."""
    cdef Trial* trial = &e.trial
    cdef Match saved = trial.frame.match
    cdef Wildcards same = trial.same
    cdef int bindings = trial.bindings.count
    cdef int captures = trial.captures.count
    if not (<object>e.owner).note_onward(row_of(e, rule), saved.target.cohort.number):
        return 0
    trial.watching = True
    _rehearse_destination(e, rule, rule.onward, start)
    trial.watching = False
    trial.frame.match = saved
    trial.same = same
    trial.bindings.count = bindings
    trial.captures.count = captures
    return 0


cdef int _rehearse_destination(Engine* e, const Rule* rule, int step, Cohort* start) except -1:
    owner = <object>e.owner
    cdef Cohort* other = NULL
    cdef int i
    seek_destination(e, step, start, &other)
    owner.note_test(rule.tests.count, other != NULL)
    if other == NULL:
        return 0
    for i in range(rule.later_tests.start, end_of(rule.later_tests)):
        owner.note_test(e.program.tests[i].index, run_later_test(e, &e.program.tests[i], other) != 0)
    return 0


cdef int log_action(Engine* e, const Rule* rule, const Cohort* cohort) except -1 with gil:
    (<object>e.owner).note_action(row_of(e, rule), cohort.number)
    return 0


cdef int log_parent(Engine* e, const Rule* rule, const Cohort* child) except -1 with gil:
    (<object>e.owner).note_parent(row_of(e, rule), child.number)
    return 0
