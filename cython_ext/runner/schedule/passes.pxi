# The order in which the rules run over a window.
#
# A window is run in rounds: one, and then one more for each DELIMIT and each enclosure. A round goes through
# the stages. A stage makes passes over its rules, and a pass tries each rule from left to right.

cdef enum:
    STEPS_FOR_A_PASS = 100
    STEPS_FOR_A_REPEAT = 1000


cdef int run_window(Engine* e, Window* window) except -1 nogil:
    cdef Run* run = &e.run
    cdef int rounds = 0
    run.enclosure = Enclosure(0, 0, NULL, NULL, False)
    run.repeats = 0
    run.halted = False
    run.window_bytes = e.arena.size + MOST_WINDOW_BYTES
    if not window.is_rest:
        run.added_cohorts = 0
    if e.program.facts.parentheses.count:
        enclose(e, window)
    while True:
        rounds += 1
        if rounds > MOST_PASSES:
            warn(e, "the window was started again 1,000 times, and is left as it is")
            break
        if not run.halted:
            _run_round(e, window, rounds)
        if not run.delimited and not (window.has_enclosures and open_enclosure(&run.enclosure, window)):
            break
    if not (window.next and window.next.is_rest):
        e.work.loop_limit = 0
    allow_steps(&e.work)
    if window.all.count != window.cohorts.count:
        bring_back_ignored(e, window)
    return 0


cdef int _mark_round(Engine* e, Window* window, int number) except -1 nogil:
    cdef Cohort* cohort
    cdef int i, j
    for i in range(1, window.cohorts.count):
        cohort = window.cohorts.items[i]
        cohort.flags |= REWRITTEN
        for j in range(cohort.readings.count):
            cohort.readings.items[j] = with_hit(e, cohort.readings.items[j], -number)
    return 0


cdef int _run_round(Engine* e, Window* window, int number) except -1 nogil:
    cdef Run* run = &e.run
    cdef int passes = 0
    cdef bint changed
    if e.options.trace_enclosures:
        _mark_round(e, window, number)
    run.delimited = False
    run.top = NULL
    run.rule = 0
    run.stage = 0
    e.bench.moves.count = 0
    plan_window(e)
    restore_dropped(e)
    forget_tried(e)
    while run.stage < run.stage_count:
        changed = _run_pass(e) and run.stages[run.stage].repeats
        passes += 1
        if passes > MOST_PASSES // 2:
            suspect_loop(&e.work)
        if run.delimited or run.halted:
            break
        if changed and e.options.restart:
            count_repeat(e)
            while _follows_section(run):
                run.stage -= 1
        elif changed and passes > MOST_PASSES - _follows_section(run):
            warn(e, "a section still changes the window after 1,000 passes, so the sections are cut short")
            while run.stage < run.stage_count and run.stages[run.stage].repeats:
                run.stage += 1
        elif not changed or passes == e.options.max_runs:
            run.stage += 1
            passes = 0
    run.halted &= not run.delimited
    return 0


cdef inline bint _follows_section(const Run* run) noexcept nogil:
    return run.stage > 0 and run.stages[run.stage - 1].repeats


cdef int count_repeat(Engine* e) except -1 nogil:
    e.run.repeats += 1
    if e.run.repeats > MOST_REPEATS:
        past_limit(e, "the rule loops: there are more than {} jumps and repeats in one window", MOST_REPEATS)
    if e.run.repeats > 1000 + 20 * e.queue.current.all.count:
        suspect_loop(&e.work)
    allow_steps(&e.work)
    return take_steps(e, STEPS_FOR_A_REPEAT)


cdef int _run_pass(Engine* e) except -1 nogil:
    """Says whether a rule that asks for another pass has changed the window."""
    cdef Run* run = &e.run
    cdef const Stage* stage = &run.stages[run.stage]
    cdef bint restarts = e.options.restart and stage.repeats
    cdef bint again = False
    cdef bint iterates
    cdef int first
    cdef const Rule* rule
    cdef int row = next_wanted(e, stage, 0)
    start_sweep(e, 0)
    while row >= 0 and not (run.halted and row != run.rule):
        rule = &e.program.rules[row]
        first = next_position(e, rule, row, 1)
        if first < 0:
            clear_bit(e.agenda.wanted, row)
            row = next_wanted(e, stage, row + 1)
            continue
        iterates = not rule.flags & FLAG_NOITERATE
        _start_rule(e, rule, row, first, restarts and iterates)
        if not run.changed and run.jump == NO_JUMP:
            row = next_wanted(e, stage, row + 1)
            continue
        again |= run.changed and iterates
        if run.jump != NO_JUMP:
            end_sweep(e, row, run.top.order + 1)
            row = _go_on_from(e, rule, run.jump)
        elif run.delimited:
            return again
        elif again and restarts:
            end_sweep(e, row, run.top.order + 1)
            return again
        elif rule.flags & FLAG_REPEAT and not run.gives_up:
            end_sweep(e, row, 0)
            forget_tried(e)
            row = _go_on_from(e, rule, row)
        else:
            row += 1
        if run.changed and run.enabled[run.rule] == BREAKPOINT:
            run.halted = True
        row = next_wanted(e, stage, row)
    end_sweep(e, e.program.facts.top_rules, 0)
    allow_steps(&e.work)
    take_steps(e, STEPS_FOR_A_PASS)
    return again


cdef int _go_on_from(Engine* e, const Rule* rule, int row) except -1 nogil:
    """The rule has made the pass jump or repeat."""
    e.trial.no_frame.rule = rule  # for the message
    count_repeat(e)
    e.trial.no_frame.rule = NULL
    start_sweep(e, row)
    return row


cdef inline int _start_rule(Engine* e, const Rule* rule, int row, int first, bint once) except -1 nogil:
    cdef Run* run = &e.run
    cdef int64_t started = 0
    run.rule = row
    run.changed = False
    run.jump = NO_JUMP
    run.gives_up = False
    e.bench.stale_removals = 0
    if e.queue.current.has_enclosures and run.enclosure.is_final != (rule.flags & FLAG_ENCL_FINAL != 0):
        return 0
    if e.options.timed:
        started = _now()
    if rule.traits & RULE_MOVES:
        _run_moving_rule(e, rule, row, once)
    else:
        _run_rule(e, rule, row, first, once)
    if e.options.timed:
        run.nanoseconds[row] += _now() - started
    return 0


cdef int64_t _now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return <int64_t>time.tv_sec * 1000000000 + time.tv_nsec


cdef inline int _run_rule(Engine* e, const Rule* rule, int row, int first, bint once) except -1 nogil:
    """It is due at the position `first`. `once` stops it at its first change."""
    cdef Run* run = &e.run
    cdef int position = first
    cdef int last = PAST_THE_END
    cdef bint acted
    clear_bit(e.agenda.wanted, row)  # a position that stays awake sets it again
    narrow(e, rule, row, &first, &last)
    if first > last:
        return 0
    if first != position:
        position = next_position(e, rule, row, first)
    while 0 <= position <= last:
        run.resume = position + 1
        acted = _visit(e, rule, row, e.queue.current.cohorts.items[position])
        if run.jump != NO_JUMP or (once and run.changed):
            break
        position = next_position(e, rule, row, run.resume)
        if acted:
            last = PAST_THE_END  # it may have made what it seeks
    return 0


cdef int _run_moving_rule(Engine* e, const Rule* rule, int row, bint once) except -1 nogil:
    """It meets the cohorts in the order that they had before it moved any."""
    cdef Run* run = &e.run
    cdef Window* window = e.queue.current
    cdef Cohort* cohort
    cdef int i
    run.snapshot.count = 0
    push_all(&run.snapshot, window.cohorts.items, window.cohorts.count)
    clear_bit(e.agenda.wanted, row)
    for i in range(1, run.snapshot.count):
        cohort = run.snapshot.items[i]
        if cohort.flags & INACTIVE or cohort.window != window:
            continue
        if next_position(e, rule, row, cohort.position) != cohort.position:
            continue
        run.resume = 0
        _visit(e, rule, row, cohort)
        if run.jump != NO_JUMP or (once and run.changed) or run.resume == PAST_THE_END:
            break
    return 0


cdef inline int _visit(Engine* e, const Rule* rule, int row, Cohort* cohort) except -1 nogil:
    """Says whether the rule may have done something."""
    if was_tried(e, rule, row, cohort):
        set_bit(e.agenda.wanted, row)
        return False
    e.run.top = cohort
    cdef bint awake = try_rule(e, rule, cohort)
    if awake or not e.options.sleep or e.run.stages[e.run.stage].is_final:
        set_bit(e.agenda.wanted, row)
    else:
        put_to_sleep(e, row, cohort.position)
    return awake
