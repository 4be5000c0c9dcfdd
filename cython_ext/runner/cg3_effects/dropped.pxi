# Once a rule has found no target in a cohort, CG-3 *drops* the cohort from that rule's list. It lists it
# again when the cohort gains a tag that the target mentions. So a reading that comes to match in any other
# way, say by losing a tag, is missed.
#
# We do not visit a cohort without a target, so we work this out when it matters. A cohort's *history* has a
# *moment* for each change: where the passes had come to, the profile until then, and the tags that it gained.

cdef enum:
    NEW_WORDFORM = -1  # among the atoms that a cohort has gained


cdef int restore_dropped(Engine* e) except -1 nogil:
    """CG-3 lists each rule's cohorts anew when a round starts, and when the window gains a cohort."""
    cdef const Cohorts* cohorts = &e.queue.current.all
    cdef int i
    for i in range(cohorts.count):
        forget_history(cohorts.items[i])
    e.memos.passed.count = 0
    if e.run.top:
        add_sweep(&e.memos.passed, e.run.stage, e.run.rule + 1, e.program.facts.top_rules)
    return 0


cdef inline void forget_history(Cohort* cohort) noexcept nogil:
    cohort.past.history.count = 0
    cohort.past.added.count = 0
    cohort.flags &= ~MAY_BE_DROPPED


cdef Moment* _new_moment(Engine* e, Cohort* cohort, int row) except NULL nogil:
    cdef Moment* moment = <Moment*>append(&cohort.past.history, sizeof(Moment))
    moment.profile = cohort.bare
    moment.sweep = e.memos.passed.count - 1
    moment.rule = row
    moment.first_added = cohort.past.added.count
    moment.shielded = cohort.flags & HAS_PROTECTED != 0
    moment.drops = False
    return moment


cdef inline int before_deletion(Engine* e, Cohort* cohort) except -1 nogil:
    if grammar_has(e, REWRITES) and cohort.window == e.queue.current:
        _new_moment(e, cohort, e.run.rule)
    return 0


cdef inline int before_rewrite(Engine* e, Cohort* cohort) except -1 nogil:
    if cohort.window == e.queue.current:
        _new_moment(e, cohort, e.run.rule)
        cohort.flags |= MAY_BE_DROPPED
    return 0


cdef inline void cancel_rewrite(Engine* e, Cohort* cohort) noexcept nogil:
    """Nothing has come of `before_rewrite`."""
    if cohort.window == e.queue.current:
        cohort.past.history.count -= 1


cdef int drop(Engine* e, Cohort* cohort, int row) except -1 nogil:
    """The rule has found no target, where the profile cannot tell that."""
    _new_moment(e, cohort, row).drops = True
    cohort.flags |= MAY_BE_DROPPED
    return 0


cdef inline int note_added(Engine* e, Cohort* cohort, const Symbol* tag) except -1 nogil:
    if tag.plain_atom >= 0:
        push_int(&cohort.past.added, tag.plain_atom)
    return note_present(e, cohort, tag)


cdef inline int is_dropped(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    return cohort.flags & MAY_BE_DROPPED != 0 and _is_still_dropped(e, rule, cohort)


cdef int _is_still_dropped(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef const Ints* added = &cohort.past.added
    cdef const Moment* moment = _last_drop(e, rule, &cohort.past.history)
    cdef int i
    if moment == NULL:
        return False
    for i in range(moment.first_added, added.count):
        if added.items[i] == NEW_WORDFORM:
            if rule.wordform >= 0:
                return False
        elif is_mentioned(e, added.items[i], e.program.sets[rule.target].node):
            return False
    return True


cdef const Moment* _last_drop(const Engine* e, const Rule* rule, const Moments* history) noexcept nogil:
    """The moment at or before which the rule last found no target, or NULL."""
    cdef int row = row_of(e, rule)
    cdef const Moment* found = NULL
    cdef const Moment* since = NULL
    cdef const Moment* moment
    for moment in history.items[:history.count]:
        if moment.drops:
            found = moment if moment.rule == row else found
            continue
        if _had_no_target(e, rule, moment) and _was_passed(e, row, since, moment):
            found = moment
        since = moment
    return found


cdef inline bint _had_no_target(const Engine* e, const Rule* rule, const Moment* moment) noexcept nogil:
    if has_bit(moment.profile.bits, rule.gate) or moment.shielded:
        return False
    return not (moment.profile.single and needs_choice(e, rule))


cdef bint _was_passed(const Engine* e, int row, const Moment* since, const Moment* until) noexcept nogil:
    """Whether the rule's turn came between two moments. The first is NULL for the start."""
    cdef const Sweep* sweep
    cdef int i
    for i in range(since.sweep if since else 0, until.sweep + 1):
        sweep = &e.memos.passed.items[i]
        if since and i == since.sweep and row <= since.rule:
            continue
        if i == until.sweep and row >= until.rule:
            continue
        if sweep.start <= row < sweep.end and has_bit(e.run.stages[sweep.stage].rules, row):
            return True
    return False
