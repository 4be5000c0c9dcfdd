"""Runs a rule's transducer over a cohort's readings, and carries out the deletions that it writes."""

from fomacg_py.runner._agenda cimport after_deletion, after_rewrite
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._edits cimport mark, unmap
from fomacg_py.runner._engine cimport COPY, DELETE, HIT, MISS, TARGET, Place, Readings
from fomacg_py.runner._memory cimport make_room, push
from fomacg_py.runner._memos cimport forget_tried, is_candidate, note_profile, settle_dropped
from fomacg_py.runner._program cimport TransducerState
from fomacg_py.runner._readings cimport depth_of, magic_reading


cdef int _count(Match* matches, int count, int verdict) noexcept nogil:
    cdef int i, found = 0
    for i in range(count):
        found += matches[i].verdict == verdict
    return found


cdef bint transduce(Engine* e, const Rule* rule, Match* matches, int count) noexcept nogil:
    """Write each match's output, and say whether the cohort is in the transducer's domain."""
    cdef const TransducerState* states = e.program.transducers
    cdef int i, at = rule.transducers[is_unsafe(e, rule) + (0 if _count(matches, count, HIT) else 2)]
    for i in range(count):
        matches[i].output = states[at].output[matches[i].verdict]
        at = states[at].next[matches[i].verdict]
    return states[at].final


cdef int delete_readings(Engine* e, const Rule* rule, Cohort* cohort, int first) except -1 nogil:
    cdef Match* matches = e.matches.items + first
    cdef int i, targets, count = cohort.readings.count
    cdef bint acts = transduce(e, rule, matches, count)
    cdef bint selects = (
        rule.action == ACTION_SELECT or (rule.action == ACTION_IFF and _count(matches, count, HIT))
    )
    if rule.action == ACTION_IFF and not selects:
        # CG-3 goes on counting the readings that it could not remove against the next cohorts.
        targets = _count(matches, count, TARGET)
        if targets and not is_unsafe(e, rule) and targets + e.stale_removals >= count:
            e.stale_removals += targets
            for i in range(count):
                if matches[i].verdict == TARGET:
                    mark(e, rule, &matches[i].target)
            forget_tried(e)
            return 1
        if acts:
            e.stale_removals = 0
    if not acts or (selects and not _count(matches, count, HIT) and not is_candidate(e, rule, cohort)):
        return 0
    forget_tried(e)
    for i in range(count - 1, -1, -1):
        if matches[i].verdict == HIT and matches[i].attach.cohort:
            cohort = matches[i].attach.cohort
            if _count(matches, count, HIT) >= cohort.readings.count and (selects or not is_unsafe(e, rule)):
                return 1  # CG-3 counts the attached reading once for each hit
            matches = _attached(e, cohort, first, count)
            if not transduce(e, rule, matches, cohort.readings.count):
                return 1
            break
    e.changed = True
    if selects:
        _select(e, rule, cohort, matches)
    else:
        _remove(e, rule, cohort, matches)
    return 1


cdef Match* _attached(Engine* e, Cohort* cohort, int first, int count) except NULL nogil:
    """The position A hands the rule on to the readings that its test found."""
    cdef int i
    make_room(&e.matches, first + count + cohort.readings.count, sizeof(Match))
    cdef Match* own = e.matches.items + first
    cdef Match* matches = own + count
    for i in range(cohort.readings.count):
        matches[i].verdict = MISS
    for i in range(count):
        if own[i].verdict == HIT and own[i].attach.cohort == cohort and own[i].attach.index >= 0:
            matches[own[i].attach.index].verdict = HIT
            matches[own[i].attach.index].target = own[i].attach
    return matches


cdef inline Readings* _bin(const Rule* rule, Cohort* cohort) noexcept nogil:
    if rule.flags & FLAG_DELAYED:
        return &cohort.delayed
    return &cohort.ignored if rule.flags & FLAG_IGNORED else &cohort.deleted


cdef int _select(Engine* e, const Rule* rule, Cohort* cohort, Match* matches) except -1 nogil:
    cdef Readings* readings = &cohort.readings
    cdef Place place
    cdef int i, kept = 0
    note_profile(e, cohort)
    for i in range(readings.count):
        if e.options.trace:
            place = Place(cohort, i, depth_of(readings.items[i], rule.subreading))
            if place.depth != -2:
                mark(e, rule, &place)
        if matches[i].output == DELETE:
            push(_bin(rule, cohort), readings.items[i])
        else:
            readings.items[kept] = readings.items[i]
            kept += 1
    return _finish_deletion(e, cohort, kept, False)


cdef int _remove(Engine* e, const Rule* rule, Cohort* cohort, Match* matches) except -1 nogil:
    cdef Readings* readings = &cohort.readings
    cdef int i, kept = readings.count
    cdef bint unmaps = rule.flags & FLAG_UNMAPLAST and rule.action == ACTION_REMOVE
    unmaps = unmaps and _count(matches, kept, HIT) == kept
    if unmaps:
        settle_dropped(e, cohort)
        matches[kept - 1].output = COPY
        e.changed = kept > 1
        unmap(e, rule, &matches[kept - 1].target)
    else:
        note_profile(e, cohort)
    for i in range(kept):
        if matches[i].output == DELETE:
            mark(e, rule, &matches[i].target)
            push(_bin(rule, cohort), readings.items[i])
    # CG-3 fills each gap with the last reading, and `NOT 1C` can tell.
    for i in range(kept - 1, -1, -1):
        if matches[i].output == DELETE:
            kept -= 1
            readings.items[i] = readings.items[kept]
    return _finish_deletion(e, cohort, kept, unmaps)


cdef int _finish_deletion(Engine* e, Cohort* cohort, int kept, bint rewritten) except -1 nogil:
    cohort.readings.count = kept
    if kept == 0:
        push(&cohort.readings, magic_reading(e, cohort))
    return after_rewrite(e, cohort) if rewritten or kept == 0 else after_deletion(e, cohort)
