# CG-3 remembers several things to save time, and each of them can change its results. So each has to change
# ours. Nothing in this folder is part of what the rules mean: it is here for the sake of the same bytes.

cdef struct Sweep:  # a stretch of a pass
    int stage
    int64_t start
    int64_t end

cdef struct Sweeps:
    Sweep* items
    int count
    int room

cdef struct Memos:
    # tried.pxi
    Sweeps tried  # from one rule and cohort to another
    int64_t tried_since
    Pairs tried_singly
    int64_t epoch  # counts the times that all was forgotten
    int64_t moved_epoch
    # dropped.pxi
    Sweeps passed  # from one rule to another
    # mentions.pxi
    Table mentions
    # fragile.pxi
    bint has_ruled_out  # in this attempt


cdef int start_memos(Engine* e) except -1 nogil:
    e.memos.epoch = 1
    return 0


cdef void free_memos(Memos* memos) noexcept nogil:
    free(memos.tried.items)
    free(memos.tried_singly.items)
    free(memos.passed.items)


cdef inline void clear_past(Past* past) noexcept nogil:
    past.history.count = 0
    past.added.count = 0
    past.ruled_out.count = 0
    past.weighed.count = 0


cdef void free_past(Past* past) noexcept nogil:
    free(past.history.items)
    free(past.added.items)
    free(past.ruled_out.items)
    free(past.weighed.items)


cdef inline int add_sweep(Sweeps* sweeps, int stage, int64_t start, int64_t end) except -1 nogil:
    (<Sweep*>append(sweeps, sizeof(Sweep)))[0] = Sweep(stage, start, end)
    return 0


cdef inline int start_sweep(Engine* e, int row) except -1 nogil:
    """A pass starts, or goes on after a jump, at this rule."""
    e.memos.tried_since = moment_of(row, 0)
    return add_sweep(&e.memos.passed, e.run.stage, row, e.program.facts.top_rules)


cdef inline int end_sweep(Engine* e, int row, int order) except -1 nogil:
    """The pass ends or jumps, before this rule and cohort."""
    e.memos.passed.items[e.memos.passed.count - 1].end = row
    return add_sweep(&e.memos.tried, e.run.stage, e.memos.tried_since, moment_of(row, order))
