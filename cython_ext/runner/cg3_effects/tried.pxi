# CG-3 does not try a rule at a cohort a second time until some reading has changed.
#
# It then forgets all that it has tried, and a new *epoch* begins. But a change to a variable, to the order of
# the cohorts or to a reading's protection begins none, and so goes unseen by the rules that were tried before.
# We visit few of the rules, so we keep the stretches that the passes have swept in this epoch, and not a list.

cdef inline int64_t moment_of(int row, int order) noexcept nogil:
    """A number that rises through a pass."""
    return <int64_t>row << 32 | order


cdef inline void forget_tried(Engine* e) noexcept nogil:
    cdef Memos* memos = &e.memos
    memos.tried.count = 0
    memos.tried_nested.count = 0
    memos.tried_since = moment_of(e.run.rule, e.run.top.order + 1 if e.run.top else 0)
    memos.epoch += 1


cdef void before_move(Engine* e) noexcept nogil:
    """The sweeps speak of the order that the cohorts had before the epoch's first move."""
    cdef const Cohorts* cohorts = &e.queue.current.all
    cdef int i
    if e.memos.moved_epoch != e.memos.epoch:
        e.memos.moved_epoch = e.memos.epoch
        for i in range(cohorts.count):
            cohorts.items[i].past.order = i


cdef inline bint was_tried(const Engine* e, const Rule* rule, int row, const Cohort* cohort) noexcept nogil:
    """A rule that had passed over the cohort, for want of a choice or by its parent, has not tried it."""
    cdef const Memos* memos = &e.memos
    if memos.tried.count == 0 or cohort.past.restored_epoch == memos.epoch:
        return False
    if rule.traits & RULE_PICKY and cohort.past.reparented_epoch == memos.epoch:
        return False
    cdef int64_t moment = moment_of(row, cohort.past.order if memos.moved_epoch == memos.epoch else cohort.order)
    cdef const Sweep* sweep
    for sweep in memos.tried.items[:memos.tried.count]:
        if sweep.start <= moment < sweep.end and has_bit(e.run.stages[sweep.stage].rules, row):
            return True
    return False


cdef int was_tried_nested(Engine* e, const Rule* rule, const Cohort* cohort) except -1 nogil:
    """The same for a rule inside WITH, which is now noted as tried."""
    return not add_pair(&e.memos.tried_nested, row_of(e, rule), cohort.number, NULL)
