# CG-3 does not try a rule at a cohort a second time until some reading has changed.
#
# It then forgets all that it has tried, and a new *epoch* begins. But a change to a variable, to the order of
# the cohorts or to a reading's protection begins none, and so goes unseen by the rules that were tried
# before. We visit few of the rules, so we keep the stretches that the passes have swept in this epoch, and
# not a list.

cdef inline int64_t moment_of(int row, int order) noexcept nogil:
    """A number that rises through a pass."""
    return <int64_t>row << 32 | order


cdef inline void forget_tried(Engine* e) noexcept nogil:
    cdef Memos* memos = &e.memos
    memos.tried.count = 0
    memos.tried_singly.count = 0
    memos.tried_since = moment_of(e.run.rule, e.run.top.order + 1 if e.run.top else 0)
    memos.epoch += 1


cdef void before_move(Engine* e) noexcept nogil:
    """The sweeps speak of the order that the cohorts had before the epoch's first move or copy."""
    cdef const Cohorts* cohorts = &e.queue.current.all
    cdef int i
    if e.memos.moved_epoch != e.memos.epoch:
        e.memos.moved_epoch = e.memos.epoch
        for i in range(cohorts.count):
            cohorts.items[i].past.order = i


cdef void note_arrival(Engine* e, Cohort* cohort, bint is_new) noexcept nogil:
    """The cohort is new, or has got back a choice of readings. The rule in hand may be yet to come to it."""
    cdef bint is_ahead = cohort.position >= e.run.resume
    cohort.past.arrival = Arrival(e.memos.epoch, e.memos.tried.count, e.run.rule + (not is_ahead), is_new)


cdef inline bint was_tried(const Engine* e, const Rule* rule, int row, const Cohort* cohort) noexcept nogil:
    return e.memos.tried.count != 0 and _was_swept(e, rule, row, cohort)


cdef bint _was_swept(const Engine* e, const Rule* rule, int row, const Cohort* cohort) noexcept nogil:
    """A rule that has passed over the cohort, for want of a choice or by its parent, has not tried it."""
    cdef const Memos* memos = &e.memos
    cdef const Past* past = &cohort.past
    cdef int64_t moment = moment_of(row, past.order if memos.moved_epoch == memos.epoch else cohort.order)
    cdef int first = 0
    cdef const Sweep* sweep
    if past.reparented_epoch == memos.epoch and asks_for_parent(rule):
        return has_pair(&memos.tried_singly, row, cohort.number)
    if past.arrival.epoch == memos.epoch and (past.arrival.is_new or needs_choice(e, rule)):
        first = past.arrival.sweep + (row < past.arrival.rule)
    for sweep in memos.tried.items[first:memos.tried.count]:
        if sweep.start <= moment < sweep.end and has_bit(e.run.stages[sweep.stage].rules, row):
            return True
    return False


cdef inline bint asks_for_parent(const Rule* rule) noexcept nogil:
    """Whether the rule may pass over a cohort for having a parent, or for having none."""
    if rule.action == ACTION_SETPARENT and rule.flags & FLAG_SAFE:
        return True
    return rule.flags & FLAG_NOPARENT or rule.action in (ACTION_REMPARENT, ACTION_SWITCHPARENT)


cdef int try_singly(Engine* e, const Rule* rule, const Cohort* cohort) except -1 nogil:
    """Note a try that the sweeps cannot tell of, such as one inside WITH. Says whether it is the first."""
    return add_pair(&e.memos.tried_singly, row_of(e, rule), cohort.number, NULL)
