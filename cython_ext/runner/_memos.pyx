"""Two things that CG-3 remembers to save time, which change its results and so must change ours.

It does not try a rule at a cohort again until some reading has changed, even if a variable has. And once a
rule finds no target in a cohort, it drops the cohort until that gains a tag which the target mentions.
We visit few of the rules, so we keep the stretches that the passes have swept and work out the rest.
"""

from libc.stdint cimport uint64_t

from fomacg_py.runner._codes cimport REWRITES, SET_ALL, SET_SPECIAL
from fomacg_py.runner._engine cimport Moment, Profile, Reading, Readings, Sweep, Sweeps
from fomacg_py.runner._lanes cimport lane_of
from fomacg_py.runner._memory cimport clear_bit, has_bit, make_room, push_int, set_bit, take
from fomacg_py.runner._program cimport Span


cdef int _add_sweep(Sweeps* sweeps, int stage, int64_t start, int64_t end) except -1 nogil:
    make_room(sweeps, sweeps.count + 1, sizeof(Sweep))
    sweeps.items[sweeps.count] = Sweep(stage, start, end)
    sweeps.count += 1
    return 0


cdef int start_sweep(Engine* e, int slot) except -1 nogil:
    e.tried_since = moment_key(slot, 0)
    return _add_sweep(&e.sweeps, e.stage, slot, e.program.slot_count)


cdef int end_sweep(Engine* e, int slot, int order) except -1 nogil:
    """The pass has ended or jumped, before this slot and cohort."""
    e.sweeps.items[e.sweeps.count - 1].end = slot
    return _add_sweep(&e.tried, e.stage, e.tried_since, moment_key(slot, order))


cdef bint was_tried(Engine* e, Cohort* cohort) noexcept nogil:
    cdef int64_t key = moment_key(e.slot, cohort.order)
    cdef Sweep* sweep
    cdef int i
    for i in range(e.tried.count if cohort.restored_epoch != e.epoch else 0):
        sweep = &e.tried.items[i]
        if sweep.start <= key < sweep.end and has_bit(e.stages.items[sweep.stage].slots, e.slot):
            return True
    return False


cdef int was_tried_nested(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef int i, number = <int>cohort.number
    for i in range(0, e.nested_tried.count, 2):
        if e.nested_tried.items[i] == rule.number and e.nested_tried.items[i + 1] == number:
            return 1
    push_int(&e.nested_tried, rule.number)
    return push_int(&e.nested_tried, number)


cdef int restore_dropped(Engine* e) except -1 nogil:
    """CG-3 lists each rule's cohorts anew when a window starts, and when it gains a cohort."""
    cdef int i
    for i in range(e.current.all.count if e.program.facts.traits & REWRITES else 0):
        e.current.all.items[i].history.count = 0
    for i in range(e.current.all.count):
        e.current.all.items[i].dropped = NULL
    e.sweeps.count = 0
    return _add_sweep(&e.sweeps, e.stage, e.slot + 1, e.program.slot_count) if e.top else 0


cdef int _start_dropping(Engine* e, Cohort* cohort) except -1 nogil:
    if cohort.dropped == NULL:
        cohort.dropped = <uint64_t*>take(&e.arena, e.program.facts.slot_words * sizeof(uint64_t))
    return 0


cdef int drop(Engine* e, Cohort* cohort, int slot) except -1 nogil:
    _start_dropping(e, cohort)
    set_bit(cohort.dropped, slot)
    return 0


cdef int note_profile(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort is about to change."""
    if e.program.facts.traits & REWRITES and cohort.window == e.current:
        make_room(&cohort.history, cohort.history.count + 1, sizeof(Moment))
        cohort.history.items[cohort.history.count] = Moment(cohort.bare, e.sweeps.count - 1, e.slot)
        cohort.history.count += 1
    return 0


cdef int settle_dropped(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort is about to be rewritten: find the rules that have passed it without a target so far."""
    cdef Moment since = Moment(NULL, 0, -1), until
    cdef Sweep* sweep
    cdef int i, j
    if not e.program.facts.traits & REWRITES or cohort.window != e.current:
        return 0
    note_profile(e, cohort)
    _start_dropping(e, cohort)
    for i in range(cohort.history.count):
        until = cohort.history.items[i]
        for j in range(since.sweep, until.sweep + 1 if until.profile else 0):
            sweep = &e.sweeps.items[j]
            _drop_range(
                e, cohort, until.profile, sweep.stage,
                max(<int>sweep.start, since.slot + 1 if j == since.sweep else 0),
                until.slot if j == until.sweep else <int>sweep.end,
            )
        since = until
    cohort.history.items[0], cohort.history.count = Moment(NULL, since.sweep, since.slot), 1
    return 0


cdef int _drop_range(
    Engine* e, Cohort* cohort, Profile* profile, int stage, int start, int end
) except -1 nogil:
    cdef uint64_t missed
    cdef int word
    if start >= end:
        return 0
    cdef uint64_t* targets = lane_of(e, profile, e.program.lanes - 1)
    for word in range(start >> 6, (end + 63) >> 6):
        missed = e.stages.items[stage].slots[word] & ~targets[word]
        if profile.bits[e.program.state_words - 1]:
            missed &= ~e.needs_choice[word]
        if word == start >> 6:
            missed &= ~<uint64_t>0 << (start & 63)
        if word == end >> 6:
            missed &= ~(~<uint64_t>0 << (end & 63))
        cohort.dropped[word] |= missed
    return 0


cdef void note_added(Engine* e, Cohort* cohort, Symbol* tag) noexcept nogil:
    cdef Span rules
    cdef int i
    if tag.row >= 0 and cohort.dropped:
        rules = e.program.tags[tag.row].rules
        for i in range(rules.start, rules.start + rules.count):
            if e.program.rules[e.program.mentions[i]].slots.count:
                clear_bit(cohort.dropped, e.program.rules[e.program.mentions[i]].slots.start)
    note_present(e, cohort, tag)


cdef void note_present(Engine* e, Cohort* cohort, Symbol* tag) noexcept nogil:
    """The sets that mention the tag are no longer ruled out for the cohort."""
    cdef Span sets
    cdef int i, j
    if tag.row >= 0 and cohort.ruled_out.count:
        sets = e.program.tags[tag.row].fragile
        for i in range(sets.start, sets.start + sets.count):
            for j in range(cohort.ruled_out.count):
                if cohort.ruled_out.items[j] == e.program.numbers[i]:
                    cohort.ruled_out.count -= 1
                    cohort.ruled_out.items[j] = cohort.ruled_out.items[cohort.ruled_out.count]
                    break


cdef bint is_candidate(Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil:
    """Whether CG-3 lists the cohort for the rule: it has, or has had, a tag that the target mentions."""
    return (
        e.program.sets[rule.target].traits & (SET_SPECIAL | SET_ALL) != 0
        or _mentions(e, rule, &cohort.readings)
        or _mentions(e, rule, &cohort.deleted)
        or _mentions(e, rule, &cohort.delayed)
        or _mentions(e, rule, &cohort.ignored)
    )


cdef bint _mentions(Engine* e, const Rule* rule, Readings* readings) noexcept nogil:
    cdef Reading* level
    cdef Span rules
    cdef int i, j, k
    for i in range(readings.count):
        level = readings.items[i]
        while level:
            for j in range(level.count):
                if level.tags[j].row >= 0:
                    rules = e.program.tags[level.tags[j].row].rules
                    for k in range(rules.start, rules.start + rules.count):
                        if &e.program.rules[e.program.mentions[k]] == rule:
                            return True
            level = level.sub
    return False
