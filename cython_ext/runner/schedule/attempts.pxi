# Tries one rule at one cohort: its target and its tests give each reading a verdict, and then its action
# acts.

cdef enum:
    UNTESTED = -1  # beside the tests' answers, yes and no


cdef inline bint is_unsafe(const Engine* e, const Rule* rule) noexcept nogil:
    """Whether the rule may take a cohort's last reading."""
    return rule.flags & FLAG_UNSAFE or (e.options.unsafe and not rule.flags & FLAG_SAFE)


cdef inline bint needs_choice(const Engine* e, const Rule* rule) noexcept nogil:
    return rule.traits & RULE_NEEDS_CHOICE and (rule.action == ACTION_SELECT or not is_unsafe(e, rule))


cdef inline bint _passes_over(const Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil:
    """The cases in which CG-3 does not look at the readings at all."""
    if rule.wordform >= 0 and not has_bit(cohort.bits, rule.wordform):
        return True
    if cohort.readings.count == 1 and ACTION_TRAITS[rule.action] & TRAIT_DELETES:
        if needs_choice(e, rule) or cohort.readings.items[0].flags & MAGIC:
            return True
    return rule.traits & RULE_PICKY and _is_not_picked(e, rule, cohort)


cdef bint _is_not_picked(const Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil:
    cdef const Enclosure* enclosure = &e.run.enclosure
    cdef bint is_inner = 0 < enclosure.left <= cohort.position <= enclosure.right
    cdef bint has_parent = e.structure.is_on and cohort.edges.parent != NO_PARENT
    cdef int action = rule.action
    if rule.flags & FLAG_ENCL_INNER:
        if not is_inner:
            return True
    elif rule.flags & FLAG_ENCL_OUTER and is_inner:
        return True
    if rule.flags & FLAG_NOPARENT and has_parent:
        return True
    if action == ACTION_SETPARENT:
        return rule.flags & FLAG_SAFE and has_parent
    if action == ACTION_REMPARENT or action == ACTION_SWITCHPARENT:
        return not has_parent
    if action == ACTION_UNMAP:
        return rule.flags & FLAG_SAFE and cohort.readings.count > 1
    if action == ACTION_DELIMIT:
        return cohort == last_cohort(cohort.window)
    return action == ACTION_RESTORE and bin_of(rule, cohort).count == 0


cdef inline int try_rule(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    """Says whether the rule must stay awake here. If not, the trial says what its failure depends on."""
    cdef Trial* trial = &e.trial
    cdef bint is_shielded = cohort.flags & HAS_PROTECTED
    trial.looked = bit_for(cohort.position)
    trial.touched = 0
    trial.read_edges = False
    if _passes_over(e, rule, cohort):
        trial.touched = trial.looked
        trial.read_edges = asks_for_parent(rule)
        return False
    if is_shielded and rule.action == ACTION_SELECT:
        if not is_candidate(e, rule, cohort):
            return False
    elif not has_bit(cohort.bare.bits, rule.gate):
        return False
    if trial.frame.rule:
        if not try_singly(e, rule, cohort):
            return False
    elif rule.traits & RULE_TELLS and is_dropped(e, rule, cohort):  # for the others, it can wait
        return False
    elif rule.traits & RULE_PICKY and asks_for_parent(rule):
        try_singly(e, rule, cohort)
    return _attempt(e, rule, cohort, 0 if trial.careful or is_shielded else rule.early)


cdef int _attempt(Engine* e, const Rule* rule, Cohort* cohort, int early) except -1 nogil:
    """The first `early` tests give one answer for all the readings.

    It is nearly always no, so they run first.
    """
    cdef Trial* trial = &e.trial
    cdef Frame* outer = trial.frame
    cdef Frame frame
    cdef int bindings = trial.bindings.count
    cdef int captures = trial.captures.count
    cdef bint awake = False
    frame.rule = rule
    frame.outer = outer if outer.rule else NULL
    frame.first_match = trial.matches.count
    frame.context_count = 0
    frame.reading = NULL
    frame.level = NULL
    frame.match.target.cohort = cohort
    trial.frame = &frame
    e.memos.has_ruled_out = False
    allow_steps(&e.work)
    _start_match(trial, &frame)
    if _run_tests(e, &frame, 0, early) and (frame.outer or not is_dropped(e, rule, cohort)):
        _judge_readings(e, &frame, cohort, early)
        note_look(trial, cohort)
        awake = e.memos.has_ruled_out or rule.traits & RULE_VOLATILE
        awake |= apply_rule(e, &frame, cohort)
        trial.matches.count = frame.first_match
    else:
        awake = e.memos.has_ruled_out
    trial.frame = outer
    trial.bindings.count = bindings
    trial.captures.count = captures
    return awake


cdef inline void _start_match(Trial* trial, Frame* frame) noexcept nogil:
    frame.match.bindings_start = trial.bindings.count
    frame.match.captures_start = trial.captures.count
    frame.match.attach.cohort = NULL
    frame.match.mark = frame.outer.match.mark if frame.outer else frame.match.target.cohort
    trial.same = Wildcards(NULL, NULL, NULL)


# ---- Tests

cdef inline int run_own_test(Engine* e, Frame* frame, const Test* test) except -1 nogil:
    """A test that starts from the rule's target."""
    cdef Cohort* cohort = frame.match.target.cohort
    cdef bint meets_origin = test.flags & TEST_MEETS_ORIGIN or e.options.no_pass_origin
    if not frame.rule.flags & FLAG_REMEMBERX:
        frame.match.mark = cohort
    start_test(e)
    if meets_origin and not test.flags & TEST_PASSES_ORIGIN:
        return run_test(e, test.step, cohort, cohort)
    return run_test(e, test.step, cohort, NULL)


cdef inline void start_test(Engine* e) noexcept nogil:
    e.trial.covered = Stretch(NULL, NULL)
    e.trial.deep = NULL
    e.trial.chosen = NULL
    forget_descents(&e.structure)


cdef inline int _run_tests(Engine* e, Frame* frame, int start, int end) except -1 nogil:
    cdef Trial* trial = &e.trial
    cdef const Rule* rule = frame.rule
    cdef const Test* tests = e.run.tests + rule.tests.start
    cdef uint64_t looked = 0  # by the tests that have held
    cdef uint64_t touched = 0
    cdef int i
    for i in range(start, end):
        if not run_own_test(e, frame, &tests[i]):
            if rule.traits & RULE_REORDERS:
                note_failure(e, rule, i)
            return False
        if rule.traits & RULE_INDEPENDENT:
            looked |= trial.looked
            touched |= trial.touched
            trial.looked = bit_for(frame.match.target.cohort.position)
            trial.touched = 0
        if rule.action == ACTION_WITH and i < MOST_CONTEXTS:
            frame.contexts[i] = trial.chosen if trial.chosen else trial.deep
            frame.context_count = i + 1
    trial.looked |= looked
    trial.touched |= touched
    return True


# ---- Verdicts

cdef int _judge_readings(Engine* e, Frame* frame, Cohort* cohort, int early) except -1 nogil:
    """Add a match for each reading to the trial."""
    cdef Trial* trial = &e.trial
    cdef const Rule* rule = frame.rule
    cdef int count = cohort.readings.count
    cdef bint tested = early and early == rule.tests.count and not rule.traits & RULE_PER_READING
    if (tested or rule.tests.count == 0) and _classes_decide(e, rule):
        return _judge_by_classes(e, frame, cohort)
    cdef int answer = 1 if tested else <int>UNTESTED
    cdef bint any_target = False
    cdef int i
    make_room(&trial.matches, frame.first_match + count, sizeof(Match))
    for i in range(count):
        frame.reading = cohort.readings.items[i]
        frame.match.target.index = i
        frame.match.target.depth = depth_of(frame.reading, rule.subreading)
        frame.match.verdict = _judge_reading(e, frame, 0 if tested else early, &answer)
        any_target |= frame.match.verdict != MISS
        trial.matches.items[frame.first_match + i] = frame.match
    trial.matches.count = frame.first_match + count
    frame.reading = NULL
    if not any_target and rule.traits & RULE_VOLATILE and frame.outer == NULL:
        drop(e, cohort, row_of(e, rule))
    return 0


cdef inline bint _classes_decide(const Engine* e, const Rule* rule) noexcept nogil:
    """Once the rule's tests have held."""
    if rule.traits & (RULE_PER_READING | RULE_VOLATILE) or rule.subreading or rule.action == ACTION_UNPROTECT:
        return False
    return e.program.sets[rule.target].exact >= 0 and not (e.trial.careful or e.memos.has_ruled_out)


cdef inline int _judge_by_classes(Engine* e, Frame* frame, Cohort* cohort) except -1 nogil:
    """As `_judge_readings`, where the readings share all their registers."""
    cdef Trial* trial = &e.trial
    cdef int count = cohort.readings.count
    cdef int exact = e.program.sets[frame.rule.target].exact
    cdef int skipped = _skipped_flags(e, frame.rule)
    cdef Reading* reading
    cdef int i
    make_room(&trial.matches, frame.first_match + count, sizeof(Match))
    cdef Match* matches = trial.matches.items + frame.first_match
    frame.match.target.depth = 0
    frame.match.bindings_end = trial.bindings.count
    frame.match.captures_end = trial.captures.count
    for i in range(count):
        reading = cohort.readings.items[i]
        matches[i] = frame.match
        matches[i].target.index = i
        matches[i].verdict = HIT * is_in(e, reading, exact)
        if reading.flags & (skipped | PROTECTED):
            matches[i].verdict = MISS if reading.flags & skipped else SHIELDED
    frame.match = matches[count - 1]
    frame.level = cohort.readings.items[count - 1]
    trial.matches.count = frame.first_match + count
    return 0


cdef inline int _skipped_flags(const Engine* e, const Rule* rule) noexcept nogil:
    cdef int flags = MAGIC if e.options.no_magic else 0
    if rule.flags & FLAG_NOMAPPED or ACTION_TRAITS[rule.action] & TRAIT_MAPPING:
        flags |= MAPPED
    return flags


cdef inline int _judge_reading(Engine* e, Frame* frame, int first_test, int* answer) except -1 nogil:
    """`answer` is that of the tests, for as long as it holds for the next reading too."""
    cdef const Rule* rule = frame.rule
    cdef int exact = e.program.sets[rule.target].exact
    cdef bint on_its_own = rule.traits & RULE_PER_READING or exact < 0
    if frame.match.target.depth == NO_LEVEL:
        return MISS
    frame.level = level_of(e, frame.reading, frame.match.target.depth)
    if frame.level.flags & _skipped_flags(e, rule):
        return MISS
    if frame.level.flags & PROTECTED and rule.action != ACTION_UNPROTECT:
        return SHIELDED
    if on_its_own:
        if _copy_twin(e, frame):
            return frame.match.verdict
        _start_match(&e.trial, frame)
        answer[0] = UNTESTED
        if not match_set(e, frame.match.target.cohort, frame.level, rule.target):
            return MISS
    elif not is_in(e, frame.level, exact):
        return MISS
    elif answer[0] == UNTESTED:
        _start_match(&e.trial, frame)
    if answer[0] == UNTESTED:
        if e.options.observed:
            rehearse(e, frame)
        answer[0] = _run_tests(e, frame, first_test, rule.tests.count)
    cdef int verdict = HIT if answer[0] else TARGET
    if e.memos.has_ruled_out:
        answer[0] = UNTESTED
    frame.match.bindings_end = e.trial.bindings.count
    frame.match.captures_end = e.trial.captures.count
    return verdict


cdef int _copy_twin(Engine* e, Frame* frame) except -1 nogil:
    """With a plain target, CG-3 gives readings that differ only in their mapping tag one answer."""
    cdef Place place = frame.match.target
    cdef const Match* other
    cdef int i
    if e.program.sets[frame.rule.target].traits & (SET_SPECIAL | SET_MAPPING):
        return False
    for i in range(place.index):
        other = &e.trial.matches.items[frame.first_match + i]
        if other.verdict != HIT and other.verdict != TARGET:
            continue
        if plain_hash(e, reading_at(e, &other.target)) == plain_hash(e, frame.level):
            frame.match = other[0]
            frame.match.target = place
            return True
    return False
