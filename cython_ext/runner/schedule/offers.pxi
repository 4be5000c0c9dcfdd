# Fills the agenda: asks the prefilter which rules are worth trying at each position.
#
# That is done for the whole window when it is planned, and then only around a cohort that has changed. An
# offer that has gone stale is left standing, since it costs only a try.
#
# Several loops here store an item in any case, and then step past it only if it is wanted. A branch in their
# place would go either way at random.

cdef int plan_window(Engine* e) except -1 nogil:
    """Start afresh: the window is new, or its cohorts have other positions."""
    cdef Agenda* agenda = &e.agenda
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    cdef Cohort* cohort
    cdef int position, i
    clear_agenda(agenda, words_for(cohorts.count))
    list_profiles(e)
    make_room(&agenda.places, cohorts.count, sizeof(int))
    cdef int* places = agenda.places.items  # the positions whose own profiles permit some slot
    cdef int count = 0
    cdef const SparseMask* own
    for position in range(1, cohorts.count):
        cohort = cohorts.items[position]
        note_ambiguity(agenda, cohort)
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


cdef inline void _offer_rule(Agenda* agenda, int row, int position) noexcept nogil:
    cdef Ints* rows = &agenda.planned_rows
    positions_of(agenda, row, position).offered |= bit_for(position)
    rows.items[rows.count] = row
    rows.count += not has_bit(agenda.planned, row)
    set_bit(agenda.planned, row)
    set_bit(agenda.wanted, row)


cdef inline int _gather_offers(Engine* e, int position, const MaskWord* slots, int size) except -1 nogil:
    """Of so many words of slots, add to the offers those that the neighbours permit at the position."""
    cdef Offers* offers = &e.agenda.offers
    cdef const uint64_t* open_slots = e.agenda.open_slots
    cdef const uint64_t* lanes[2 * MOST_REACH]
    cdef int lane_count = lanes_around(e, position, lanes)
    cdef const MaskWord* word
    make_room(offers, offers.count + size, sizeof(Offer))
    cdef Offer* offer = offers.items + offers.count
    cdef uint64_t permitted
    for word in slots[:size]:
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
            wake(&e.agenda, row, cohort.position)


cdef int offer_around(Engine* e, Cohort* cohort, Profile* before) except -1 nogil:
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
            count = _gained_as_target(own, before.own_slots or e.agenda.no_slots, gained)
        else:
            lane = lane_for(&e.program.facts, cohort.position - position)
            count = _gained_by_lane(own, before.lanes[lane], lane_of(e, cohort.profile, lane), gained)
        if count:
            _gather_offers(e, position, gained, count)
    _make_offers(e)
    return 0


cdef inline int _gained_as_target(
    const SparseMask* own, const SparseMask* old, MaskWord* gained
) noexcept nogil:
    """List the words of the slots that only the new profile permits, and give how many they are."""
    cdef const MaskWord* word
    cdef int count = 0
    cdef int at = 0
    for word in own.words[:own.count]:
        gained[count] = MaskWord(word.index, word.bits & ~bits_at(old, word.index, &at))
        count += gained[count].bits != 0
    return count


cdef inline int _gained_by_lane(
    const SparseMask* own, const uint64_t* old, const uint64_t* lane, MaskWord* gained
) noexcept nogil:
    """The same where a neighbour has changed. Its old lane is NULL if that was never asked for."""
    cdef const MaskWord* word
    cdef Py_ssize_t count = 0
    cdef uint64_t bits
    if lane == old:
        return 0
    for word in own.words[:own.count]:
        bits = word.bits & lane[word.index] & ~(old[word.index] if old else 0)
        gained[count] = MaskWord(word.index, bits)
        count += bits != 0
    return count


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
        positions_of(agenda, row, 64 * word).asleep = 0
        if not e.options.prefilter:
            continue
        if not agenda.has_protected:
            positions_of(agenda, row, 64 * word).offered = 0
        targets = _positions_with(e, rule.gate, word) & with_choice(e, rule, word)
        while targets:
            position = 64 * word + take_lowest(&targets)
            if position and permits(e, position, new_slot):
                _offer_rule(agenda, row, position)
    return 0


cdef inline uint64_t _positions_with(const Engine* e, uint32_t bit, int word) noexcept nogil:
    """Those of 64 positions whose profiles have the bit."""
    cdef Py_ssize_t position = min(64 * word + 64, e.queue.current.cohorts.count)
    cdef uint64_t found = 0
    while position > 64 * word:
        position -= 1
        found = found << 1 | has_bit(profile_at(&e.agenda, position).bits, bit)
    return found
