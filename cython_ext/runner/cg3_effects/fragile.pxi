# Sets that a failed test rules out for a cohort's subreadings, and the order of tests that this brings to
# light. fomacg_py/compiler/fragile.py explains them.

cdef bint is_ruled_out(const Cohort* cohort, int fragile) noexcept nogil:
    cdef int i
    for i in range(cohort.past.ruled_out.count):
        if cohort.past.ruled_out.items[i] == fragile:
            return True
    return False


cdef int rule_out(Engine* e, Cohort* cohort, int fragile) except -1 nogil:
    if fragile < 0 or e.options.plain_subreadings or e.trial.watching:
        return 0
    if cohort.flags & HAS_SUBREADINGS and not is_ruled_out(cohort, fragile):
        push_int(&cohort.past.ruled_out, fragile)
        e.memos.has_ruled_out = True
        after_ruling_out(e, cohort)
    return 0


cdef inline int note_present(Engine* e, Cohort* cohort, const Symbol* tag) except -1 nogil:
    """The sets that mention the tag are no longer ruled out for the cohort."""
    cdef Ints* sets = &cohort.past.ruled_out
    cdef int i
    if tag.plain_atom < 0:
        return 0
    for i in range(sets.count - 1, -1, -1):
        if is_mentioned(e, tag.plain_atom, e.program.fragile_sets[sets.items[i]]):
            sets.count -= 1
            sets.items[i] = sets.items[sets.count]
    return 0


cdef inline int note_failure(Engine* e, const Rule* rule, int index) except -1 nogil:
    """CG-3 moves a test that has failed to the front of its rule, for the rest of the run."""
    if index and (rule.traits & RULE_COMMUTES or not e.options.plain_subreadings):
        _move_to_front(e, rule, index)
    return 0


cdef int _move_to_front(Engine* e, const Rule* rule, int index) except -1 nogil:
    cdef Test* tests = e.run.tests + rule.tests.start
    cdef Test failed = tests[index]
    cdef int i
    for i in range(index, 0, -1):
        tests[i] = tests[i - 1]
    tests[0] = failed
    e.run.reordered = True
    if failed.slot >= 0 and tests[1].slot >= 0 and row_of(e, rule) < e.program.facts.top_rules:
        change_front(e, row_of(e, rule), tests[1].slot, failed.slot)
    return 0
