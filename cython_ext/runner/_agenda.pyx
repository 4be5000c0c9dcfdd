"""Keeps what is left to try at each cohort of the window, and looks again only at what a change touches."""

from libc.string cimport memset

from fomacg_py.runner._classes cimport update_profile
from fomacg_py.runner._engine cimport REWRITTEN, Cohorts, Profile
from fomacg_py.runner._lanes cimport fill_todo, lane_of
from fomacg_py.runner._memory cimport push, reserve


cdef inline int _is_live(Engine* e, Cohort* cohort) except -1 nogil:
    return not e.options.prefilter or lane_of(e, cohort.profile, e.program.facts.reach) != e.no_slots


cdef int plan_window(Engine* e) except -1 nogil:
    cdef Cohorts* cohorts = &e.current.all
    cdef Cohort* cohort
    cdef size_t words = e.program.facts.slot_words
    cdef int i
    e.live.count = e.watches.count = e.sleepers.count = e.ambiguous = 0
    for i in range(cohorts.count):
        cohorts.items[i].order, cohorts.items[i].todo = i, NULL
    cohorts = &e.current.cohorts
    for i in range(1, cohorts.count):
        cohort = cohorts.items[i]
        e.ambiguous |= <uint64_t>(cohort.readings.count > 1) << (i & 63)
        if _is_live(e, cohort):
            push(&e.live, cohort)
    reserve(&e.masks, 2 * words * e.live.count * sizeof(uint64_t))
    for i in range(<int>words if e.relay.width else 0):
        e.ever_wanted[i] |= e.wanted[i]
    memset(e.wanted, 0, words * sizeof(uint64_t))
    cdef uint64_t* masks = <uint64_t*>e.masks.data
    memset(masks + words * e.live.count, 0, words * e.live.count * sizeof(uint64_t))
    for i in range(e.live.count):
        cohort = e.live.items[i]
        cohort.todo, cohort.asleep = masks + words * i, masks + words * (e.live.count + i)
        fill_todo(e, cohort)
    e.replanned = True
    return 0


cdef int wake_all(Engine* e) except -1 nogil:
    cdef int i
    for i in range(e.sleepers.count):
        if e.sleepers.items[i].cohort.todo:
            _wake(e, &e.sleepers.items[i])
    e.watches.count = e.sleepers.count = 0
    return 0


cdef inline void _wake(Engine* e, Watch* watch) noexcept nogil:
    clear_bit(watch.cohort.asleep, watch.slot)
    set_bit(watch.cohort.todo, watch.slot)
    set_bit(e.wanted, watch.slot)


cdef int _refresh_around(Engine* e, Cohort* cohort, Profile* before) except -1 nogil:
    cdef Cohorts* cohorts = &e.current.cohorts
    cdef int i, lane, reach = e.program.facts.reach
    if cohort.profile == before:
        return 0
    if cohort.todo and not _is_live(e, cohort):
        cohort.todo = NULL
    for i in range(max(cohort.position - reach, 1), min(cohort.position + reach + 1, cohorts.count)):
        lane = reach + cohort.position - i
        if cohorts.items[i].todo and lane_of(e, cohort.profile, lane) != before.lanes[lane]:
            fill_todo(e, cohorts.items[i])
    return 0


cdef int after_deletion(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort has lost some of its readings, and nothing else has changed."""
    cdef Profile* before = cohort.profile
    cdef uint64_t position = <uint64_t>1 << (cohort.position & 63)
    cdef Watch* watch
    cdef int i, kept = 0
    update_profile(e, cohort)
    if cohort.window != e.current:
        return wake_all(e)
    if cohort.todo == NULL and _is_live(e, cohort):
        return plan_window(e)
    for i in range(e.watches.count):
        watch = &e.watches.items[i]
        if watch.cohort.todo == NULL:
            continue
        if watch.positions & position:
            _wake(e, watch)
        else:
            e.watches.items[kept] = watch[0]
            kept += 1
    e.watches.count = kept
    return _refresh_around(e, cohort, before)


cdef int after_rewrite(Engine* e, Cohort* cohort) except -1 nogil:
    """Anything may have happened to the cohort's readings, so no failure can be trusted to last."""
    cdef Profile* before = cohort.profile
    cohort.flags |= REWRITTEN
    cohort.window.bag_is_stale = True
    update_profile(e, cohort)
    if cohort.window != e.current:
        return wake_all(e)
    if cohort.todo == NULL and _is_live(e, cohort):
        return plan_window(e)
    e.ambiguous |= <uint64_t>(cohort.readings.count > 1) << (cohort.position & 63)
    wake_all(e)
    return _refresh_around(e, cohort, before)
