"""Tries one rule at one cohort: its target and its automata judge each reading, then its transducer acts."""

from libc.stdint cimport uint64_t

from fomacg_py.runner._agenda cimport after_rewrite, wake_all
from fomacg_py.runner._automata cimport allow_steps, run_machine, suspect_loop, take_steps
from fomacg_py.runner._classes cimport sets_of
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._deletions cimport delete_readings, is_unsafe, transduce
from fomacg_py.runner._edits cimport mark, rewrite_reading
from fomacg_py.runner._engine cimport *
from fomacg_py.runner._faults cimport past_limit
from fomacg_py.runner._guards cimport bag_of
from fomacg_py.runner._matching cimport match_set
from fomacg_py.runner._memory cimport clear_bit, has_bit, make_room, set_bit
from fomacg_py.runner._memos cimport drop, settle_dropped, was_tried_nested
from fomacg_py.runner._program cimport Test
from fomacg_py.runner._readings cimport depth_of, level_of, plain_hash
from fomacg_py.runner._reshapes cimport act_on_window


cdef int count_repeat(Engine* e) except -1 nogil:
    e.repeats += 1
    if e.repeats > MOST_REPEATS:
        past_limit(e, "the rule loops: there are more than {} jumps and repeats in one window", MOST_REPEATS)
    if e.repeats > 1000 + 20 * e.current.all.count:
        suspect_loop(e)
    allow_steps(e)
    return take_steps(e, 1000)


cdef inline bint _passes_over(Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil:
    """The cases in which CG-3 does not look at the readings at all."""
    cdef int action = rule.action, flags = rule.flags
    cdef Readings* gone
    if rule.wordform >= 0 and not has_bit(cohort.bits, rule.wordform):
        return True
    if action <= ACTION_IFF:
        if cohort.readings.count == 1:
            if action == ACTION_SELECT or cohort.readings.items[0].flags & MAGIC or not is_unsafe(e, rule):
                return True
    elif action == ACTION_UNMAP:
        if flags & FLAG_SAFE and cohort.readings.count > 1:
            return True
    elif action == ACTION_DELIMIT:
        if cohort.position == cohort.window.cohorts.count - 1:
            return True
    elif action == ACTION_RESTORE:
        gone = &cohort.ignored if flags & FLAG_IGNORED else &cohort.deleted
        if not (cohort.delayed.count if flags & FLAG_DELAYED else gone.count):
            return True
    if flags & (FLAG_ENCL_INNER | FLAG_ENCL_OUTER):
        if 0 < e.left_paren <= cohort.position <= e.right_paren:
            return not flags & FLAG_ENCL_INNER
        return flags & FLAG_ENCL_INNER
    return False


cdef int try_rule(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef Frame frame
    cdef Frame* outer = e.frame
    cdef int awake = 0, known = -1, matches = e.matches.count
    cdef int bindings = e.bindings.count, captures = e.captures.count
    e.touched = 0
    if _passes_over(e, rule, cohort):
        e.touched = <uint64_t>1 << (cohort.position & 63)
        return 0
    if not has_bit(cohort.bare.bits, rule.gate):
        return 0
    frame.rule, frame.outer, frame.context_count = rule, outer if outer.rule else NULL, 0
    if frame.outer and was_tried_nested(e, rule, cohort):
        return 0
    e.frame = &frame
    e.ruled_out = False
    allow_steps(e)
    frame.reading = frame.level = NULL
    frame.match.target.cohort = cohort
    cdef bint gated = rule.traits & (RULE_GATED | RULE_PER_READING) == RULE_GATED
    if gated and rule.action != ACTION_IFF and not e.careful:
        # The tests give one answer for all the readings, and it is nearly always no.
        _start_match(e, &frame)
        known = _run_tests(e, &frame)
    if known:
        _judge_readings(e, &frame, cohort, known)
        e.touched |= <uint64_t>1 << (cohort.position & 63)
    if e.ruled_out:
        awake = 1
        wake_all(e)
    if known:
        awake |= _act(e, &frame, cohort, matches) | (rule.traits & RULE_VOLATILE != 0)
    e.frame, e.matches.count, e.bindings.count, e.captures.count = outer, matches, bindings, captures
    return awake


cdef inline void _start_match(Engine* e, Frame* frame) noexcept nogil:
    frame.match.bindings_start, frame.match.captures_start = e.bindings.count, e.captures.count
    frame.match.attach.cohort = NULL
    frame.match.mark = frame.outer.match.mark if frame.outer else frame.match.target.cohort
    e.same_wordform = e.same_baseform = e.same_textual = NULL


cdef inline int _run_test(Engine* e, Frame* frame, const Test* test) except -1 nogil:
    cdef Cohort* cohort = frame.match.target.cohort
    cdef Cohort* origin = NULL
    if not frame.rule.flags & FLAG_REMEMBERX:
        frame.match.mark = cohort
    if test.position & POSITION_NO_PASS_ORIGIN or e.options.no_pass_origin:
        origin = NULL if test.position & POSITION_PASS_ORIGIN else cohort
    e.leftmost = e.rightmost = NULL
    return run_machine(e, test.machine, cohort, origin)


cdef inline int _run_tests(Engine* e, Frame* frame) except -1 nogil:
    cdef const Rule* rule = frame.rule
    cdef int* order = e.test_order + rule.tests.start
    cdef int i
    if e.options.observed:
        _rehearse(e, frame)
    frame.context_count = 0
    for i in range(rule.tests.count):
        e.deep = e.chosen = NULL
        if not _run_test(e, frame, &e.program.tests[order[i]]):
            if rule.traits & RULE_REORDERS:
                _note_depth(e, rule, i + 1)
                if i and (rule.traits & RULE_COMMUTES or not e.options.plain_subreadings):
                    _move_to_front(e, rule, order, i)
            return 0
        if rule.action == ACTION_WITH and i < MOST_CONTEXTS:
            frame.contexts[i], frame.context_count = e.chosen if e.chosen else e.deep, i + 1
    if rule.traits & RULE_REORDERS:
        _note_depth(e, rule, rule.tests.count)
    return 1


cdef inline void _note_depth(Engine* e, const Rule* rule, int depth) noexcept nogil:
    e.test_depth[rule.tests.start] = max(e.test_depth[rule.tests.start], depth)


cdef void _move_to_front(Engine* e, const Rule* rule, int* order, int index) noexcept nogil:
    cdef int i, failed = order[index]
    e.reordered = True
    if rule.slots.count:
        clear_bit(e.front, rule.slots.start + order[0] - rule.tests.start)
        set_bit(e.front, rule.slots.start + failed - rule.tests.start)
    for i in range(index, 0, -1):
        order[i] = order[i - 1]
    order[0] = failed


cdef int _rehearse(Engine* e, Frame* frame) except -1 with gil:
    """Tell the observer how every test goes, and leave no trace of having run them."""
    owner = <object>e.owner
    cdef const Rule* rule = frame.rule
    cdef Match saved = frame.match
    cdef int i, bindings = e.bindings.count, captures = e.captures.count
    cdef Symbol* same[3]
    same[0], same[1], same[2] = e.same_wordform, e.same_baseform, e.same_textual
    if not owner.note_rule(rule - e.program.rules, saved.target.cohort.number, frame.reading.number):
        return 0
    e.watching = e.rehearsing = True
    for i in range(rule.tests.start, rule.tests.start + rule.tests.count):
        owner.note_test(e.program.tests[i].index, _run_test(e, frame, &e.program.tests[i]) != 0)
    e.watching = e.rehearsing = False
    frame.match, e.bindings.count, e.captures.count = saved, bindings, captures
    e.same_wordform, e.same_baseform, e.same_textual = same[0], same[1], same[2]
    return 0


cdef int _judge_readings(Engine* e, Frame* frame, Cohort* cohort, int known) except -1 nogil:
    """Add a match to e.matches for each reading. `known` is the tests' answer for frame.match, or -1."""
    cdef const Rule* rule = frame.rule
    cdef int i, first = e.matches.count, verdict, depth, exact = e.program.sets[rule.target].exact
    cdef int skipped = (MAGIC if e.options.no_magic else 0) | (MAPPED if rule.flags & FLAG_NOMAPPED else 0)
    cdef bint per_reading = rule.traits & RULE_PER_READING, targets = False
    if ACTION_MAP <= rule.action <= ACTION_REPLACE:
        skipped |= MAPPED
    make_room(&e.matches, first + cohort.readings.count, sizeof(Match))
    for i in range(cohort.readings.count):
        frame.reading = cohort.readings.items[i]
        depth = depth_of(frame.reading, rule.subreading) if rule.subreading else 0
        frame.match.target.index, frame.match.target.depth = i, depth
        frame.level = level_of(e, frame.reading, depth) if depth and depth != -2 else frame.reading
        verdict = MISS
        if depth == -2 or frame.level.flags & skipped:
            pass
        elif frame.level.flags & PROTECTED and rule.action != ACTION_UNPROTECT:
            verdict, targets = SHIELDED, True
        elif per_reading and _copy_twin(e, frame, first):
            verdict = frame.match.verdict
        else:
            if per_reading or exact < 0:
                _start_match(e, frame)
                known, verdict = -1, match_set(e, cohort, frame.level, rule.target)
            else:
                verdict = has_bit(sets_of(e, frame.level), exact)
            if verdict:
                if known < 0:
                    if not per_reading:
                        _start_match(e, frame)
                    known = _run_tests(e, frame)
                verdict, targets = HIT if known else TARGET, True
                if e.ruled_out:
                    known = -1
            frame.match.bindings_end, frame.match.captures_end = e.bindings.count, e.captures.count
        frame.match.verdict = verdict
        e.matches.items[first + i] = frame.match
    e.matches.count = first + cohort.readings.count
    frame.reading = NULL
    if not targets and rule.traits & RULE_VOLATILE and rule.slots.count:
        drop(e, cohort, rule.slots.start)
    return 0


cdef int _copy_twin(Engine* e, Frame* frame, int first) except -1 nogil:
    """With a plain target, CG-3 gives readings that differ only in their mapping tag one answer."""
    cdef Place place = frame.match.target
    cdef Match* other
    cdef Reading* level
    cdef int i
    if e.program.sets[frame.rule.target].traits & (SET_SPECIAL | SET_MAPPING):
        return 0
    for i in range(place.index):
        other = &e.matches.items[first + i]
        if other.verdict == HIT or other.verdict == TARGET:
            level = level_of(e, place.cohort.readings.items[i], other.target.depth)
            if plain_hash(e, level) == plain_hash(e, frame.level):
                frame.match = other[0]
                frame.match.target = place
                return 1
    return 0


cdef int _act(Engine* e, Frame* frame, Cohort* cohort, int first) except -1 nogil:
    cdef const Rule* rule = frame.rule
    cdef int i, action = rule.action, count = cohort.readings.count
    cdef Place place
    cdef Cohort* edited = NULL
    cdef bint changed = e.changed, acted
    if action <= ACTION_IFF:
        e.changed = False
        acted = delete_readings(e, rule, cohort, first)
        e.changed |= changed
        return acted
    if not transduce(e, rule, e.matches.items + first, count):
        return 0
    if e.arena.size > e.window_bytes:
        past_limit(e, "the rule loops: its changes to one window take more than {} bytes", MOST_WINDOW_BYTES)
    if e.program.facts.traits & USES_BAGS:
        bag_of(e, cohort.window)  # while it has the tags that the rule may take away
    place.cohort = NULL
    for i in range(count):
        if e.matches.items[first + i].output != REWRITE:
            continue
        _enter_match(e, frame, e.matches.items[first + i])
        place = frame.match.attach if frame.match.attach.cohort else frame.match.target
        if action > ACTION_RESTORE:
            if action not in (
                ACTION_REMCOHORT, ACTION_MERGECOHORTS, ACTION_ADDCOHORT_AFTER, ACTION_ADDCOHORT_BEFORE
            ):
                mark(e, rule, &place)
        elif 0 <= place.index < place.cohort.readings.count:
            if place.cohort != edited:
                if edited:
                    after_rewrite(e, edited)
                edited = place.cohort
                settle_dropped(e, edited)
            rewrite_reading(e, rule, &place)
    if edited:
        after_rewrite(e, edited)
    elif action == ACTION_WITH and place.cohort:
        _run_body(e, frame, place.cohort)
    elif action > ACTION_RESTORE and place.cohort:
        act_on_window(e, rule, &place)
    return 1


cdef int _enter_match(Engine* e, Frame* frame, Match match) except -1 nogil:
    """Bring a reading's bindings and captures to the top of their stacks, where the action may add more."""
    cdef int i
    frame.match = match
    frame.match.bindings_start, frame.match.captures_start = e.bindings.count, e.captures.count
    make_room(&e.bindings, e.bindings.count + match.bindings_end - match.bindings_start, sizeof(Binding))
    make_room(&e.captures, e.captures.count + match.captures_end - match.captures_start, sizeof(Capture))
    for i in range(match.bindings_start, match.bindings_end):
        e.bindings.items[e.bindings.count] = e.bindings.items[i]
        e.bindings.count += 1
    for i in range(match.captures_start, match.captures_end):
        e.captures.items[e.captures.count] = e.captures.items[i]
        e.captures.count += 1
    return 0


cdef int _run_body(Engine* e, Frame* frame, Cohort* cohort) except -1 nogil:
    """WITH: try each inner rule at the cohort, and at the contexts that its target names."""
    cdef const Rule* rule
    cdef bint changed = False
    cdef int i
    e.depth += 10
    if e.depth > MOST_DEPTH:
        past_limit(e, "WITH is nested more than {} deep", MOST_DEPTH // 10)
    for i in range(frame.rule.body.start, frame.rule.body.start + frame.rule.body.count):
        rule = &e.program.rules[i]
        while e.rule_enabled[i] and e.jump < 0:
            e.changed = False
            _try_inner(e, frame, rule, cohort)
            changed |= e.changed
            if not (e.changed and rule.flags & FLAG_REPEAT):
                break
            count_repeat(e)
    # As in CG-3, the last cohort where the body ran tells whether the rule has changed anything.
    e.changed = changed
    e.depth -= 10
    return 0


cdef int _try_inner(Engine* e, Frame* frame, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef Cohort* chosen[MOST_CONTEXTS + 1]
    cdef int i, j, count = 1
    chosen[0] = cohort
    for i in range(frame.context_count):
        cohort = frame.contexts[i]
        for j in range(count):
            if chosen[j] == cohort:
                cohort = NULL
        if cohort and rule.contexts >> (i + 1) & 1:
            j, count = count, count + 1
            while j and chosen[j - 1].position > cohort.position:
                chosen[j], j = chosen[j - 1], j - 1
            chosen[j] = cohort
    for i in range(count):
        cohort = chosen[i]
        if cohort.position and cohort.window == e.current and not cohort.flags & (REMOVED | IGNORED):
            try_rule(e, rule, cohort)
    return 0
