# Keeps, for each rule, the positions of the window at which it is still worth trying.
#
# The prefilter *offers* a rule at a position: see offers.pxi. A rule that does nothing there falls *asleep*,
# and leaves a *watch* on the cohorts that its tests looked at. A change to a cohort wakes its watchers, and
# asks the prefilter again about the cohort and its neighbours.

cdef int start_agenda(Engine* e) except -1 nogil:
    cdef const Program* p = &e.program
    cdef Agenda* agenda = &e.agenda
    agenda.rule_count = p.facts.top_rules
    agenda.planned = take_mask(&e.lasting, p.facts.top_rules)
    agenda.wanted = take_mask(&e.lasting, p.facts.top_rules)
    agenda.narrowed = take_mask(&e.lasting, p.facts.top_rules)
    agenda.open_slots = take_mask(&e.lasting, p.facts.slot_bits)
    agenda.lane_row = take_mask(&e.lasting, 2 * p.facts.slot_bits)
    agenda.slot_words = <MaskWord*>take(&e.lasting, words_for(p.facts.slot_bits) * sizeof(MaskWord))
    agenda.present = take_mask(&e.lasting, p.facts.profile_bits)
    make_room(&agenda.planned_rows, p.facts.top_rules + 1, sizeof(int))
    return 0


cdef void reset_test_order(Engine* e) noexcept nogil:
    """Put each rule's tests as the image has them, and open the slots to match."""
    cdef const Program* p = &e.program
    cdef const Rule* rule
    cdef int slot, i
    if not e.run.reordered:
        return
    e.run.reordered = False
    memcpy(e.run.tests, p.tests, p.count.tests * sizeof(Test))
    for slot in range(p.count.slots):
        if e.run.enabled[p.slots[slot]]:
            set_bit(e.agenda.open_slots, slot)
    for rule in p.rules[:p.facts.top_rules]:
        for i in range(rule.tests.start + 1, end_of(rule.tests)):
            if p.tests[i].slot >= 0:
                clear_bit(e.agenda.open_slots, p.tests[i].slot)


cdef int clear_agenda(Agenda* agenda, int width) except -1 nogil:
    cdef int row, word, i
    for word in range(words_for(agenda.rule_count)):
        agenda.planned[word] = 0
        agenda.wanted[word] = 0
        agenda.narrowed[word] = 0
    for i in range(agenda.width):
        for row in agenda.planned_rows.items[:agenda.planned_rows.count]:
            positions_of(agenda, row, 64 * i)[0] = Positions(0, 0)
    agenda.planned_rows.count = 0
    agenda.offers.count = 0
    if width > agenda.room:
        free(agenda.positions)
        free(agenda.ambiguous)
        agenda.positions = NULL
        agenda.ambiguous = NULL
        agenda.room = 0
        agenda.positions = <Positions*>allocate(<size_t>agenda.rule_count * width * sizeof(Positions))
        agenda.ambiguous = <uint64_t*>allocate(width * sizeof(uint64_t))
        agenda.room = width
    agenda.width = width
    for i in range(width):
        agenda.ambiguous[i] = 0
    agenda.watchable = 0
    agenda.on_deletion.count = 0
    agenda.on_rewrite.count = 0
    agenda.on_edges.count = 0
    agenda.has_protected = False
    return 0


cdef inline void note_ambiguity(Agenda* agenda, const Cohort* cohort) noexcept nogil:
    cdef uint64_t bit = bit_for(cohort.position)
    cdef uint64_t if_ambiguous = bit_if(cohort.readings.count > 1, cohort.position)
    cdef uint64_t* ambiguous = agenda.ambiguous + (cohort.position >> 6)
    ambiguous[0] = ambiguous[0] & ~bit | if_ambiguous
    agenda.watchable |= if_ambiguous | bit_if(cohort.flags & HAS_SUBREADINGS, cohort.position)


# ---- Reading it

cdef inline int next_wanted(const Engine* e, const Stage* stage, int row) noexcept nogil:
    """The stage's first rule from this row on that may have something to do, or -1."""
    cdef uint64_t ahead = bits_from(row)
    cdef uint64_t rules
    cdef Py_ssize_t word
    for word in range(row >> 6, stage.words):
        rules = e.agenda.wanted[word] & stage.rules[word] & ahead
        if rules:
            return 64 * word + lowest_bit(rules)
        ahead = ALL_BITS
    return -1


cdef inline Positions* positions_of(const Agenda* agenda, int row, int position) noexcept nogil:
    return agenda.positions + row + (position >> 6) * agenda.rule_count


cdef inline int next_position(const Engine* e, const Rule* rule, int row, int position) noexcept nogil:
    """The first from this one on at which the rule is offered and awake, or -1."""
    cdef uint64_t ahead = bits_from(position)
    cdef uint64_t due
    cdef int word
    if e.agenda.width == 1 and position < 64:  # as nearly every window is
        due = _due_positions(e, rule, row, 0) & ahead
        return lowest_bit(due) if due else -1
    for word in range(position >> 6, e.agenda.width):
        due = _due_positions(e, rule, row, word) & ahead
        if due:
            return 64 * word + lowest_bit(due)
        ahead = ALL_BITS
    return -1


cdef inline uint64_t _due_positions(const Engine* e, const Rule* rule, int row, int word) noexcept nogil:
    cdef const Positions* positions = positions_of(&e.agenda, row, 64 * word)
    return positions.offered & ~positions.asleep & with_choice(e, rule, word)


cdef inline uint64_t with_choice(const Engine* e, const Rule* rule, int word) noexcept nogil:
    """Those of 64 positions that have as many readings as the rule needs."""
    return e.agenda.ambiguous[word] if rule.traits & RULE_NEEDS_CHOICE and not e.options.unsafe else ALL_BITS


# ---- Sleep

cdef inline int put_to_sleep(Engine* e, int row, int position) except -1 nogil:
    """The rule did nothing here. The trial says which cohorts could change that."""
    cdef Agenda* agenda = &e.agenda
    cdef uint64_t touched = e.trial.touched & agenda.watchable
    positions_of(agenda, row, position).asleep |= bit_for(position)
    if touched:
        (<Watch*>append(&agenda.on_deletion, sizeof(Watch)))[0] = Watch(touched, row, position)
    if grammar_has(e, REWRITES):
        (<Watch*>append(&agenda.on_rewrite, sizeof(Watch)))[0] = Watch(e.trial.looked, row, position)
    if e.trial.read_edges:
        (<Watch*>append(&agenda.on_edges, sizeof(Watch)))[0] = Watch(ALL_BITS, row, position)
    return 0


cdef inline void wake(Agenda* agenda, int row, int position) noexcept nogil:
    positions_of(agenda, row, position).asleep &= ~bit_for(position)
    set_bit(agenda.wanted, row)


cdef void _wake_watchers(Agenda* agenda, Watches* watches, int position) noexcept nogil:
    cdef uint64_t changed = bit_for(position)
    cdef Watch* watch = watches.items
    cdef Watch* end = watch + watches.count
    while watch < end:
        if watch.cohorts & changed:
            wake(agenda, watch.rule, watch.position)
            end -= 1
            watch[0] = end[0]
        else:
            watch += 1
    watches.count = <int>(end - watches.items)


cdef void wake_all(Engine* e) noexcept nogil:
    cdef Agenda* agenda = &e.agenda
    cdef int row, word
    _want(e, agenda.planned)
    for word in range(agenda.width):
        for row in agenda.planned_rows.items[:agenda.planned_rows.count]:
            positions_of(agenda, row, 64 * word).asleep = 0
    agenda.on_deletion.count = 0
    agenda.on_rewrite.count = 0
    agenda.on_edges.count = 0


# ---- Changes

cdef inline bint _is_planned(const Engine* e, const Cohort* cohort) noexcept nogil:
    return cohort.window == e.queue.current and not cohort.flags & INACTIVE


cdef int after_deletion(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort has lost some of its readings, and nothing else has changed."""
    cdef Profile* before = cohort.profile
    update_profile(e, cohort)
    if not _is_planned(e, cohort):
        wake_all(e)
        return 0
    note_ambiguity(&e.agenda, cohort)
    _wake_watchers(&e.agenda, &e.agenda.on_deletion, cohort.position)
    return offer_around(e, cohort, before)


cdef int after_rewrite(Engine* e, Cohort* cohort) except -1 nogil:
    """Anything may have happened to the cohort's readings."""
    cdef Profile* before = cohort.profile
    cohort.flags |= REWRITTEN
    cohort.window.bag_is_stale = True
    update_profile(e, cohort)
    if not _is_planned(e, cohort):
        wake_all(e)
        return 0
    if cohort.readings.count > 1 and not has_bit(e.agenda.ambiguous, cohort.position):
        _want(e, e.agenda.planned)  # those that were passed over for want of a choice
    elif cohort.profile != before:
        _want(e, e.agenda.narrowed)
    note_sets(e, cohort.profile)
    note_ambiguity(&e.agenda, cohort)
    if grammar_has(e, REWRITES):
        _wake_watchers(&e.agenda, &e.agenda.on_rewrite, cohort.position)
    else:
        wake_all(e)
    return offer_around(e, cohort, before)


cdef inline void _want(Engine* e, const uint64_t* rules) noexcept nogil:
    cdef int word
    for word in range(words_for(e.program.facts.top_rules)):
        e.agenda.wanted[word] |= rules[word]


cdef void after_ruling_out(Engine* e, const Cohort* cohort) noexcept nogil:
    if _is_planned(e, cohort):
        _wake_watchers(&e.agenda, &e.agenda.on_deletion, cohort.position)
    else:
        wake_all(e)


cdef inline void after_edge_change(Engine* e) noexcept nogil:
    _wake_watchers(&e.agenda, &e.agenda.on_edges, 0)
