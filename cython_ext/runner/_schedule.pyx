"""The order in which rules run over a window: passes, sections, jumps and enclosures."""

from libc.stdint cimport int64_t, uint64_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from fomacg_py.runner._agenda cimport plan_window, put_to_sleep
from fomacg_py.runner._automata cimport allow_steps, suspect_loop, take_steps
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._enclosures cimport enclose, open_enclosure
from fomacg_py.runner._engine cimport *
from fomacg_py.runner._faults cimport warn
from fomacg_py.runner._memory cimport clear_bit, has_bit, lowest_bit, set_bit
from fomacg_py.runner._memos cimport end_sweep, forget_tried, restore_dropped, start_sweep, was_tried
from fomacg_py.runner._program cimport Rule
from fomacg_py.runner._readings cimport with_hit
from fomacg_py.runner._rules cimport count_repeat, try_rule
from fomacg_py.runner._windows cimport list_active


cdef int run_window(Engine* e) except -1 nogil:
    cdef Window* window = e.current
    cdef int i, rounds = 0
    e.left_paren = e.right_paren = e.repeats = 0
    if not window.is_rest:
        e.added_cohorts = 0
    e.left_paren_tag = e.right_paren_tag = NULL
    e.final_enclosure = False
    e.window_bytes = e.arena.size + MOST_WINDOW_BYTES
    if e.program.facts.parentheses.count:
        enclose(e, window)
    while True:
        rounds += 1
        if rounds > MOST_PASSES:
            warn(e, "the window was started again 1,000 times, and is left as it is")
            break
        if e.options.trace_enclosures:
            _mark_round(e, window, rounds)
        _run_stages(e)
        if not e.delimited and not (window.has_enclosures and open_enclosure(e, window)):
            break
    if not (window.next and window.next.is_rest):
        e.loop_limit = 0
    allow_steps(e)
    for i in range(window.all.count if window.all.count != window.cohorts.count else 0):
        window.all.items[i].flags &= ~IGNORED
    return list_active(window) if window.all.count != window.cohorts.count else 0


cdef int _mark_round(Engine* e, Window* window, int number) except -1 nogil:
    cdef Cohort* cohort
    cdef int i, j
    for i in range(1, window.cohorts.count):
        cohort = window.cohorts.items[i]
        cohort.flags |= REWRITTEN
        for j in range(cohort.readings.count):
            cohort.readings.items[j] = with_hit(e, cohort.readings.items[j], -number)
    return 0


cdef int _run_stages(Engine* e) except -1 nogil:
    """Each section is run, with those before it, until a pass changes nothing."""
    cdef int passes = 0, changed
    e.delimited, e.top, e.slot, e.stage = False, NULL, 0, 0
    plan_window(e)
    restore_dropped(e)
    forget_tried(e)
    while e.stage < e.stages.count and e.live.count:
        changed = _run_pass(e) and e.stages.items[e.stage].repeats
        passes += 1
        if passes > MOST_PASSES // 2:
            suspect_loop(e)
        if e.delimited:
            break
        if changed and e.options.restart:
            count_repeat(e)
            while e.stage and e.stages.items[e.stage - 1].repeats:
                e.stage -= 1
        elif changed and passes > MOST_PASSES - (e.stage > 0 and e.stages.items[e.stage - 1].repeats):
            warn(e, "a section still changes the window after 1,000 passes, so the sections are cut short")
            while e.stage < e.stages.count and e.stages.items[e.stage].repeats:
                e.stage += 1
        elif not changed or passes == e.options.max_runs:
            e.stage, passes = e.stage + 1, 0
    return 0


cdef inline int _next_slot(Engine* e, const uint64_t* stage, int slot) noexcept nogil:
    cdef int word = slot >> 6
    cdef uint64_t bits = ~<uint64_t>0 << (slot & 63)
    while word < e.program.facts.slot_words:
        bits &= e.wanted[word] & stage[word] & e.front[word]
        if bits:
            return 64 * word + lowest_bit(bits)
        word, bits = word + 1, ~<uint64_t>0
    return -1


cdef int _run_pass(Engine* e) except -1 nogil:
    """Says whether a rule that asks for another pass has changed the window."""
    cdef const uint64_t* stage = e.stages.items[e.stage].slots
    cdef const Rule* rule
    cdef bint iterates, again = False, restarts = e.options.restart and e.stages.items[e.stage].repeats
    cdef int slot = 0
    cdef int64_t started = 0
    start_sweep(e, 0)
    while True:
        slot = _next_slot(e, stage, slot)
        if slot < 0:
            break
        rule = &e.program.rules[e.program.slots[slot]]
        e.slot, e.changed, e.jump, e.stale_removals = rule.slots.start, False, -1, 0
        iterates = not rule.flags & FLAG_NOITERATE
        if not e.current.has_enclosures or e.final_enclosure == (rule.flags & FLAG_ENCL_FINAL != 0):
            if e.options.timed:
                started = _now()
            _run_rule(e, rule, slot, restarts and iterates)
            if e.options.timed:
                e.rule_ticks[rule - e.program.rules] += _now() - started
        again |= e.changed and iterates
        slot = rule.slots.start + rule.slots.count
        if e.jump >= 0:
            end_sweep(e, e.slot, e.top.order + 1)
            slot = e.program.slot_count
            if e.jump < e.program.facts.top_rules:
                slot = e.program.rules[e.jump].slots.start
        elif e.delimited:
            return again
        elif again and restarts:
            end_sweep(e, e.slot, e.top.order + 1)
            return again
        elif e.changed and rule.flags & FLAG_REPEAT:
            slot = rule.slots.start
            end_sweep(e, slot, 0)
            forget_tried(e)
        else:
            continue
        e.base_frame.rule = rule  # for the message
        count_repeat(e)
        e.base_frame.rule = NULL
        start_sweep(e, slot)
    end_sweep(e, e.program.slot_count, 0)
    allow_steps(e)
    take_steps(e, 100)
    return again


cdef inline int64_t _now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return <int64_t>time.tv_sec * 1000000000 + time.tv_nsec


cdef int _run_rule(Engine* e, const Rule* rule, int slot, bint once) except -1 nogil:
    """Try the rule from left to right, at the cohorts that have its slot to do."""
    cdef Cohort* cohort
    cdef int i = 0, awake, first = slot
    cdef bint left = False  # whether `first` is still to do somewhere
    clear_bit(e.wanted, first)
    while i < e.live.count:
        cohort = e.live.items[i]
        i += 1
        if cohort.todo == NULL or not has_bit(cohort.todo, slot):
            continue
        if (cohort.dropped and has_bit(cohort.dropped, e.slot)) or (e.tried.count and was_tried(e, cohort)):
            left = True
            continue
        e.top = e.resume_after = cohort
        e.replanned = False
        awake = try_rule(e, rule, cohort)
        if rule.traits & RULE_REORDERS:
            slot = rule.slots.start + e.test_order[rule.tests.start] - rule.tests.start
            left |= slot != first
        if not awake and e.options.sleep:
            put_to_sleep(e, cohort, slot)
            continue
        left = True
        if e.jump >= 0 or (once and e.changed) or e.resume_after.window != e.current:
            break
        if e.replanned:
            i = 0
            while i < e.live.count and e.live.items[i].order <= e.resume_after.order:
                i += 1
    if left:
        set_bit(e.wanted, first)
    return 0
