# Remembers what a SELECT or a REMOVE makes of a word.
#
# Once the tests of a plain rule have held, the rest depends only on the cohort's readings. So where those are
# still a word's, the transducer is run once, and its *outcome* is kept: the readings that it has deleted, and
# another word with those that are left. That word has its profile, comes to have its spelling, and may have
# outcomes of its own.

cdef struct Outcome:
    Word* word  # NULL if the rule does nothing
    int lost_count
    Reading* lost[1]  # runs on past the struct


cdef inline bint has_outcome(const Engine* e, const Frame* frame, const Cohort* cohort) noexcept nogil:
    """Whether the outcome can be kept, given that all the rule's tests have held."""
    cdef const Rule* rule = frame.rule
    if not e.options.outcome_cache or e.options.trace or e.trial.careful or frame.match.attach.cohort:
        return False
    return _just_deletes(&e.program, rule) and is_as_word(cohort)


cdef inline bint _just_deletes(const Program* p, const Rule* rule) noexcept nogil:
    """Whether the readings' classes alone say which of them the rule deletes."""
    if rule.action != ACTION_SELECT and rule.action != ACTION_REMOVE:
        return False
    if rule.traits & (RULE_PER_READING | RULE_VOLATILE) or rule.subreading:
        return False
    return not rule.flags & (FLAG_DELAYED | FLAG_IGNORED | FLAG_UNMAPLAST) and p.sets[rule.target].exact >= 0


cdef inline int apply_outcome(Engine* e, Frame* frame, Cohort* cohort) except -1 nogil:
    """Says whether the rule did anything."""
    cdef const Rule* rule = frame.rule
    cdef int exact = e.program.sets[rule.target].exact
    cdef uint64_t key = mix(mix(<size_t>cohort.word, exact), <uint64_t>rule.flags << 32 | rule.action)
    cdef const Outcome* outcome = <Outcome*>find_fingerprint(&e.bench.outcomes, key)
    cdef Profile* before = cohort.profile
    if outcome == NULL:
        return _find_outcome(e, frame, cohort, key)
    if outcome.word == NULL:
        return False
    forget_tried(e)
    before_deletion(e, cohort)
    push_all(&cohort.deleted, outcome.lost, outcome.lost_count)
    fill_readings(cohort, outcome.word)
    e.run.changed = True
    after_deletion(e, cohort, before)
    note_action(e, rule, cohort)
    return True


cdef int _find_outcome(Engine* e, Frame* frame, Cohort* cohort, uint64_t key) except -1 nogil:
    cdef int lost_before = cohort.deleted.count
    judge_readings(e, frame, cohort, frame.rule.tests.count)
    cdef bint acted = apply_rule(e, frame, cohort)
    cdef int count = cohort.deleted.count - lost_before
    if cohort.flags & REWRITTEN or acted != (count > 0):
        return acted
    cdef Outcome* outcome = <Outcome*>take(&e.arena, sizeof(Outcome) + (count - 1) * sizeof(Reading*))
    if acted:
        outcome.lost_count = count
        copy_padded(outcome.lost, cohort.deleted.items + lost_before, count * sizeof(Reading*), TAG_WIDTH)
        outcome.word = derive_word(e, cohort)
    add_entry(&e.bench.outcomes, &e.arena, key, outcome)
    return acted
