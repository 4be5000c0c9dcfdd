# A rule's *destination* is the other cohort that it needs: the one that the test after TO, FROM, AFTER,
# BEFORE or WITH finds. Any later tests start from there, and have to hold.

# Carries out a rule between two cohorts, and says whether it has no need to look further.
ctypedef int (*Join)(Engine* e, const Rule* rule, Cohort* target, Cohort* other) except -1 nogil


cdef int seek_destination(Engine* e, int step, Cohort* cohort, Cohort** found) except -1 nogil:
    """The cohort that the position A has found, or else the last that the test has reached. Says if any."""
    e.trial.frame.match.attach.cohort = NULL
    e.trial.met_barrier = False
    start_test(e)
    if not run_link(e, step, cohort, NULL) or e.trial.deep == NULL:
        return False
    found[0] = e.trial.frame.match.attach.cohort or e.trial.deep
    return True


cdef int run_later_test(Engine* e, const Test* test, Cohort* cohort) except -1 nogil:
    e.trial.frame.match.mark = cohort
    start_test(e)
    return run_link(e, test.step, cohort, NULL)


cdef int _later_tests_hold(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef int i
    for i in range(rule.later_tests.start, end_of(rule.later_tests)):
        if not run_later_test(e, &e.program.tests[i], cohort):
            return False
    return True


cdef int find_destination(Engine* e, const Rule* rule, Cohort** found) except -1 nogil:
    """For the rules that look only once."""
    cdef Cohort* target = e.trial.frame.match.target.cohort
    return seek_destination(e, rule.destination, target, found) and _later_tests_hold(e, rule, found[0])


cdef int join_destination(Engine* e, const Rule* rule, Join join) except -1 nogil:
    """Where a destination will not do, look on from it, unless the rule says NEAREST or a barrier was met.

    Says whether one was joined.
    """
    cdef Trial* trial = &e.trial
    cdef Match* match = &trial.frame.match
    cdef Cohorts* seen = &e.bench.chosen
    cdef int bindings = trial.bindings.count
    cdef Cohort* start = match.target.cohort
    cdef int step = rule.destination
    cdef Cohort* other = NULL
    cdef bint is_last, holds
    seen.count = 0
    while seek_destination(e, step, start, &other):
        is_last = trial.met_barrier or rule.flags & FLAG_NEAREST
        holds = _later_tests_hold(e, rule, other)
        push(seen, start)
        start = match.attach.cohort or other
        if holds and rule.flags & FLAG_REVERSE and join(e, rule, start, match.target.cohort):
            return True
        if holds and not rule.flags & FLAG_REVERSE and join(e, rule, match.target.cohort, start):
            return True
        if is_last or contains(seen, other):
            break
        push(seen, other)
        take_steps(e, seen.count)
        trial.bindings.count = bindings
        if e.options.observed:
            rehearse_onward(e, rule, start)
        step = rule.onward
    return False
