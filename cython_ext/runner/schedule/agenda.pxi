# Keeps, for each rule, the positions of the window at which it is still worth trying.
#
# The prefilter *offers* a rule at a position. A rule that does nothing there falls *asleep*, and leaves a
# *watch* on the cohorts that its tests looked at. A change to a cohort wakes its watchers, and asks the
# prefilter again about the cohort and its neighbours. Offers are never taken back: a stale one costs only a
# try.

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


cdef inline Positions* _positions_of(const Agenda* agenda, int row, int position) noexcept nogil:
    return agenda.positions + row + (position >> 6) * agenda.rule_count


cdef inline int next_position(const Engine* e, const Rule* rule, int row, int position) noexcept nogil:
    """The first from this one on at which the rule is offered and awake, or -1."""
    cdef uint64_t ahead = bits_from(position)
    cdef uint64_t due
    cdef int word
    if e.agenda.width == 1 and position < 64:  # as nearly every window is
        due = due_positions(e, rule, row, 0) & ahead
        return lowest_bit(due) if due else -1
    for word in range(position >> 6, e.agenda.width):
        due = due_positions(e, rule, row, word) & ahead
        if due:
            return 64 * word + lowest_bit(due)
        ahead = ALL_BITS
    return -1


cdef inline uint64_t due_positions(const Engine* e, const Rule* rule, int row, int word) noexcept nogil:
    cdef const Positions* positions = _positions_of(&e.agenda, row, 64 * word)
    return positions.offered & ~positions.asleep & _with_choice(e, rule, word)


cdef inline uint64_t _with_choice(const Engine* e, const Rule* rule, int word) noexcept nogil:
    """Those of 64 positions that have as many readings as the rule needs."""
    return e.agenda.ambiguous[word] if rule.traits & RULE_NEEDS_CHOICE and not e.options.unsafe else ALL_BITS


# ---- Offers

cdef int plan_window(Engine* e) except -1 nogil:
    """Start afresh: the window is new, or its cohorts have other positions."""
    cdef Agenda* agenda = &e.agenda
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    cdef Cohort* cohort
    cdef int position, i
    _clear_agenda(agenda, e.program.facts.top_rules, words_for(cohorts.count))
    list_profiles(e)
    make_room(&agenda.places, cohorts.count, sizeof(int))
    cdef int* places = agenda.places.items  # the positions at which some slot is open
    cdef int count = 0
    cdef const SparseMask* own
    for position in range(1, cohorts.count):
        cohort = cohorts.items[position]
        _note_ambiguity(agenda, cohort)
        if not e.options.prefilter or cohort.flags & HAS_PROTECTED:
            _offer_unfiltered(e, cohort)
        if e.options.prefilter:
            own = own_slots(e, cohort.profile)
            places[count] = position
            count += own != e.agenda.no_slots
            prefetch(own)
    for i in range(count):
        own = profile_at(agenda, places[i]).own_slots
        _gather_offers(e, places[i], own.words, own.count)
    _make_offers(e)
    return 0


cdef int _clear_agenda(Agenda* agenda, int rule_count, int width) except -1 nogil:
    cdef int row, word, i
    for word in range(words_for(rule_count)):
        agenda.planned[word] = 0
        agenda.wanted[word] = 0
        agenda.narrowed[word] = 0
    for i in range(agenda.width):
        for row in agenda.planned_rows.items[:agenda.planned_rows.count]:
            _positions_of(agenda, row, 64 * i)[0] = Positions(0, 0)
    agenda.planned_rows.count = 0
    agenda.offers.count = 0
    if width > agenda.room:
        free(agenda.positions)
        free(agenda.ambiguous)
        agenda.positions = NULL
        agenda.ambiguous = NULL
        agenda.room = 0
        agenda.positions = <Positions*>allocate(<size_t>rule_count * width * sizeof(Positions))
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


cdef inline void _note_ambiguity(Agenda* agenda, const Cohort* cohort) noexcept nogil:
    cdef uint64_t bit = bit_for(cohort.position)
    cdef uint64_t if_ambiguous = bit_if(cohort.readings.count > 1, cohort.position)
    cdef uint64_t* ambiguous = agenda.ambiguous + (cohort.position >> 6)
    ambiguous[0] = ambiguous[0] & ~bit | if_ambiguous
    agenda.watchable |= if_ambiguous | bit_if(cohort.flags & HAS_SUBREADINGS, cohort.position)


cdef inline void _offer_rule(Agenda* agenda, int row, int position) noexcept nogil:
    cdef Ints* rows = &agenda.planned_rows
    _positions_of(agenda, row, position).offered |= bit_for(position)
    rows.items[rows.count] = row
    rows.count += not has_bit(agenda.planned, row)
    set_bit(agenda.planned, row)
    set_bit(agenda.wanted, row)


cdef inline int _gather_offers(Engine* e, int position, const MaskWord* slots, int word_count) except -1 nogil:
    """Add to the offers those of the slots that the neighbours permit at the position."""
    cdef Offers* offers = &e.agenda.offers
    cdef const uint64_t* open_slots = e.agenda.open_slots
    cdef const uint64_t* lanes[2 * MOST_REACH]
    cdef int lane_count = lanes_around(e, position, lanes)
    cdef const MaskWord* word
    make_room(offers, offers.count + word_count, sizeof(Offer))
    cdef Offer* offer = offers.items + offers.count
    cdef uint64_t permitted
    for word in slots[:word_count]:
        permitted = word.bits & open_slots[word.index] & _permitted(lanes, lane_count, word.index)
        offer[0] = Offer(permitted, word.index, position)
        offer += permitted != 0
    offers.count = <int>(offer - offers.items)
    return 0


cdef void _make_offers(Engine* e) noexcept nogil:
    """One loop over all their slots, since the end of a loop for each offer could not be foreseen."""
    cdef Agenda* agenda = &e.agenda
    cdef Offer* offer = agenda.offers.items
    cdef Offer* end = offer + agenda.offers.count
    cdef int row
    while offer < end:
        row = e.program.slots[64 * offer.word + take_lowest(&offer.slots)]
        _offer_rule(agenda, row, offer.position)
        offer += offer.slots == 0
    agenda.offers.count = 0


cdef inline uint64_t _permitted(const uint64_t** lanes, int count, size_t word) noexcept nogil:
    """Written out for MOST_REACH of 4, since a loop here would cost twice as much."""
    cdef uint64_t slots = ALL_BITS
    if count > 0:
        slots = lanes[0][word] & lanes[1][word]
    if count > 2:
        slots &= lanes[2][word] & lanes[3][word]
    if count > 4:
        slots &= lanes[4][word] & lanes[5][word]
    if count > 6:
        slots &= lanes[6][word] & lanes[7][word]
    return slots


cdef void _offer_unfiltered(Engine* e, const Cohort* cohort) noexcept nogil:
    """SELECT keeps protected readings alone even where its tests fail, so the prefilter has no say there."""
    cdef int row
    e.agenda.has_protected = True
    for row in range(e.program.facts.top_rules):
        if not e.options.prefilter or e.program.rules[row].action == ACTION_SELECT:
            _offer_rule(&e.agenda, row, cohort.position)
            _wake(&e.agenda, row, cohort.position)


cdef int _offer_around(Engine* e, Cohort* cohort, Profile* before) except -1 nogil:
    """What the old profile permitted has been offered already, and is left out to save time."""
    cdef const Cohorts* cohorts = &cohort.window.cohorts
    cdef int reach = e.program.facts.reach
    cdef MaskWord* gained = e.agenda.slot_words
    cdef const SparseMask* own
    cdef int position, lane, count
    e.agenda.profiles.items[MOST_REACH + cohort.position] = cohort.profile
    if cohort.flags & HAS_PROTECTED and cohort.position:
        _offer_unfiltered(e, cohort)
    if cohort.profile == before or not e.options.prefilter:
        return 0
    for position in range(max(cohort.position - reach, 1), min(cohort.position + reach + 1, cohorts.count)):
        own = own_slots(e, profile_at(&e.agenda, position))
        if own == e.agenda.no_slots:
            continue
        if position == cohort.position:
            count = gained_as_target(own, before.own_slots or e.agenda.no_slots, gained)
        else:
            lane = lane_for(&e.program.facts, cohort.position - position)
            count = gained_by_lane(own, before.lanes[lane], lane_of(e, cohort.profile, lane), gained)
        if count:
            _gather_offers(e, position, gained, count)
    _make_offers(e)
    return 0


cdef int change_front(Engine* e, int row, int old_slot, int new_slot) except -1 nogil:
    """Another test of the rule now runs first, so the rule may have something to do anywhere."""
    cdef Agenda* agenda = &e.agenda
    cdef const Rule* rule = &e.program.rules[row]
    cdef uint64_t targets
    cdef int position, word
    clear_bit(agenda.open_slots, old_slot)
    set_bit(agenda.open_slots, new_slot)
    set_bit(agenda.wanted, row)
    for word in range(agenda.width):
        _positions_of(agenda, row, 64 * word).asleep = 0
        if not e.options.prefilter:
            continue
        if not agenda.has_protected:
            _positions_of(agenda, row, 64 * word).offered = 0
        targets = column_of(e, rule.gate, word) & _with_choice(e, rule, word)
        while targets:
            position = 64 * word + take_lowest(&targets)
            if position and permits(e, position, new_slot):
                _offer_rule(agenda, row, position)
    return 0


# ---- Sleep

cdef inline int put_to_sleep(Engine* e, int row, int position) except -1 nogil:
    """The rule did nothing here. The trial says which cohorts could change that."""
    cdef Agenda* agenda = &e.agenda
    cdef uint64_t touched = e.trial.touched & agenda.watchable
    _positions_of(agenda, row, position).asleep |= bit_for(position)
    if touched:
        (<Watch*>append(&agenda.on_deletion, sizeof(Watch)))[0] = Watch(touched, row, position)
    if grammar_has(e, REWRITES):
        (<Watch*>append(&agenda.on_rewrite, sizeof(Watch)))[0] = Watch(e.trial.looked, row, position)
    if e.trial.read_edges:
        (<Watch*>append(&agenda.on_edges, sizeof(Watch)))[0] = Watch(ALL_BITS, row, position)
    return 0


cdef inline void _wake(Agenda* agenda, int row, int position) noexcept nogil:
    _positions_of(agenda, row, position).asleep &= ~bit_for(position)
    set_bit(agenda.wanted, row)


cdef void _wake_watchers(Agenda* agenda, Watches* watches, int position) noexcept nogil:
    cdef uint64_t changed = bit_for(position)
    cdef Watch* watch = watches.items
    cdef Watch* end = watch + watches.count
    while watch < end:
        if watch.cohorts & changed:
            _wake(agenda, watch.rule, watch.position)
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
            _positions_of(agenda, row, 64 * word).asleep = 0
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
    _note_ambiguity(&e.agenda, cohort)
    _wake_watchers(&e.agenda, &e.agenda.on_deletion, cohort.position)
    return _offer_around(e, cohort, before)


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
    _note_ambiguity(&e.agenda, cohort)
    if grammar_has(e, REWRITES):
        _wake_watchers(&e.agenda, &e.agenda.on_rewrite, cohort.position)
    else:
        wake_all(e)
    return _offer_around(e, cohort, before)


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
