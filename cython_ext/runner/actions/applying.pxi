# From verdicts to an action. The rule's transducer reads the verdicts and writes what becomes of each
# reading.
#
# How the action is then called depends on its traits:
#
#     DELETES   once, and runs the transducer itself
#     EDITS     once for each reading that is to be rewritten, with that reading's place
#     others    once, with the place of the last such reading
#
# The place is the target's, or the one that the position A has found.

cdef inline int apply_rule(Engine* e, Frame* frame, Cohort* cohort) except -1 nogil:
    """Says whether the action did anything."""
    cdef const Rule* rule = frame.rule
    cdef int traits = ACTION_TRAITS[rule.action]
    cdef int listed = e.trial.listed.count
    cdef bint acted
    if traits & TRAIT_DELETES:
        return ACTS[rule.action](e, rule, &frame.match.target)
    if not transduce(e, rule, matches_of(e), cohort.readings.count):
        return False
    if e.arena.size > e.run.window_bytes:
        past_limit(e, "the rule loops: its changes to one window take more than {} bytes", MOST_WINDOW_BYTES)
    if grammar_has(e, USES_BAGS):
        bag_of(e, cohort.window)  # while it has the tags that the rule may take away
    if traits & TRAIT_EDITS:
        acted = _edit_readings(e, rule, cohort.readings.count)
    else:
        acted = _act_once(e, rule, cohort)
    e.trial.listed.count = listed
    return acted


cdef inline Match* matches_of(const Engine* e) noexcept nogil:
    """Those of the rule in hand, one for each reading. They move when a rule inside it is tried."""
    return e.trial.matches.items + e.trial.frame.first_match


cdef inline int count_verdicts(const Match* matches, int count, int verdict) noexcept nogil:
    cdef int found = 0
    cdef int i
    for i in range(count):
        found += matches[i].verdict == verdict
    return found


cdef bint transduce(const Engine* e, const Rule* rule, Match* matches, int count) noexcept nogil:
    """Write each match's output, and say whether the cohort is in the transducer's domain."""
    cdef const TransducerState* states = e.program.transducers
    cdef int without_hit = 0 if count_verdicts(matches, count, HIT) else 2
    cdef int at = rule.transducers[without_hit + (is_unsafe(e, rule) != 0)]
    cdef int i
    for i in range(count):
        matches[i].output = states[at].output[matches[i].verdict]
        at = states[at].next[matches[i].verdict]
    return states[at].final


cdef int enter_match(Engine* e, int index, Place* place) except -1 nogil:
    """Make the registers those of one reading, if it is to be rewritten. Says whether it is.

    Its bindings and captures come to the top of their stacks, where the action may add more.
    """
    cdef Trial* trial = &e.trial
    cdef Match match = matches_of(e)[index]
    cdef int i
    if match.output != REWRITE:
        return False
    trial.frame.match = match
    trial.frame.match.bindings_start = trial.bindings.count
    trial.frame.match.captures_start = trial.captures.count
    for i in range(match.bindings_start, match.bindings_end):
        bind(trial, trial.bindings.items[i].set, trial.bindings.items[i].value)
    for i in range(match.captures_start, match.captures_end):
        append(&trial.captures, sizeof(Spelling))
        trial.captures.items[trial.captures.count - 1] = trial.captures.items[i]
    place[0] = match.attach if match.attach.cohort else match.target
    return True


cdef int _edit_readings(Engine* e, const Rule* rule, int count) except -1 nogil:
    cdef Cohort* entered = NULL
    cdef int listed = e.trial.listed.count
    cdef bint is_edited = False
    cdef bint acted = False
    cdef Place place
    cdef int i
    for i in range(count):
        if not enter_match(e, i, &place) or not 0 <= place.index < place.cohort.readings.count:
            continue
        if place.cohort != entered:
            _leave_cohort(e, entered, is_edited)
            entered = place.cohort
            is_edited = False
            before_rewrite(e, entered)
        if ACTS[rule.action](e, rule, &place):
            note_action(e, rule, entered)
            is_edited = True
            acted = True
        e.trial.listed.count = listed
    _leave_cohort(e, entered, is_edited)
    return acted


cdef inline int _leave_cohort(Engine* e, Cohort* cohort, bint is_edited) except -1 nogil:
    if is_edited:
        after_rewrite(e, cohort)
    elif cohort:
        cancel_rewrite(e, cohort)
    return 0


cdef int _act_once(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef Place place
    cdef int i = cohort.readings.count - 1
    while i >= 0 and not enter_match(e, i, &place):
        i -= 1
    if i < 0 or not ACTS[rule.action](e, rule, &place):
        return False
    if rule.action != ACTION_WITH:  # which is noted before the rules in it
        note_action(e, rule, place.cohort)
    return True


cdef inline int note_action(Engine* e, const Rule* rule, const Cohort* cohort) except -1 nogil:
    return log_action(e, rule, cohort) if e.options.logged else 0


# ---- Traces

cdef inline int mark(Engine* e, const Rule* rule, const Place* place) except -1 nogil:
    """Leave the rule's trace on a reading."""
    if e.options.trace and 0 <= place.index < place.cohort.readings.count:
        _mark_level(e, rule, Place(place.cohort, place.index, max(place.depth, 0)))
        # Under SUB:*, CG-3 marks a reading without subreadings twice.
        if rule.subreading == ALL_SUBREADINGS and place.depth == 0 and rule.action != ACTION_SELECT:
            _mark_level(e, rule, place[0])
    return 0


cdef int _mark_level(Engine* e, const Rule* rule, Place place) except -1 nogil:
    place.cohort.flags |= REWRITTEN
    return put_reading(e, &place, with_hit(e, reading_at(e, &place), row_of(e, rule)))


cdef int mark_hits(Engine* e, const Rule* rule) except -1 nogil:
    """Mark each reading that is to be rewritten."""
    cdef const Match* match
    for match in matches_of(e)[:e.trial.matches.count - e.trial.frame.first_match]:
        if match.output == REWRITE:
            mark(e, rule, &match.attach if match.attach.cohort else &match.target)
    return 0


cdef int mark_cohort(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef int i
    if e.options.trace:
        for i in range(cohort.readings.count):
            _mark_level(e, rule, Place(cohort, i, 0))
    return 0
