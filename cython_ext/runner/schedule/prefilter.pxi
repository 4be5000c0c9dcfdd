# The prefilter: from the profiles around a cohort to the rules that are worth trying there. It may only say
# no.
#
# A slot is a rule with the conditions that it puts on its target and the near neighbours. A profile has a
# sparse mask of the slots that it permits as the target. And for each offset it has a *lane*: a whole mask of
# the slots that it permits as that neighbour. So a position costs a few ANDs, however many rules there are.
# fomacg_py/compiler/prefilter.py describes the tables.

cdef enum:
    HEARD_BY_KEYS = 2  # the rows of `heard` before those of the lanes
    RANGE_STRIDE = 8


cdef int start_lanes(Engine* e) except -1 nogil:
    start_table(&e.agenda.lanes, &e.arena, 512)
    e.agenda.no_slots = <SparseMask*>take(&e.arena, sizeof(SparseMask))
    e.agenda.outside = empty_profile(e)
    return 0


cdef inline const SparseMask* own_slots(Engine* e, Profile* profile) except NULL nogil:
    if profile.own_slots == NULL:
        profile.own_slots = _find_own_slots(e, profile)
    return profile.own_slots


cdef SparseMask* _find_own_slots(Engine* e, const Profile* profile) except NULL nogil:
    """The second half of the keys is for the slots that need a choice of readings."""
    cdef const Program* p = &e.program
    cdef int words = words_for(p.facts.profile_bits)
    cdef int halves = 1 if profile.single and not e.options.unsafe else 2
    cdef uint64_t* slots = e.agenda.lane_row
    cdef Ints* rows = &e.agenda.rows
    cdef bint unsafe = e.options.unsafe
    cdef int count = 0
    cdef uint64_t keys
    cdef int half, word, key, row
    for half in range(halves):
        for word in profile.filled[:profile.filled_count]:
            keys = profile.bits[word] & p.heard[half * words + word]
            while keys:
                key = 64 * (half * words + word) + take_lowest(&keys)
                count = _list_range(rows, count, p.keys[key], p.keys[key + 1])
    memset(slots, 0, p.facts.slot_bits // 8)
    for row in rows.items[:count]:
        slots[p.demands[row].word] |= _slots_met(&p.demands[row], profile.bits, unsafe)
    return _kept_sparse(e, slots)


cdef inline SparseMask* _kept_sparse(Engine* e, const uint64_t* slots) except NULL nogil:
    cdef MaskWord* words = e.agenda.slot_words
    cdef int count = 0
    cdef int word
    for word in range(words_for(e.program.facts.slot_bits)):
        words[count] = MaskWord(word, slots[word])
        count += slots[word] != 0
    return sparse_copy(&e.arena, words, count) if count else e.agenda.no_slots


cdef inline int _list_range(Ints* numbers, int count, int start, int end) except -1 nogil:
    """Put the range after the first `count` numbers, and give the new count.

    Most ranges are short, and take one stride. One loop over all that they list then costs far less than a
    loop for each.
    """
    make_room(numbers, count + max(end - start, 0) + RANGE_STRIDE, sizeof(int))
    cdef int* target = numbers.items + count
    cdef int first = start
    cdef int i
    while first < end:
        for i in range(RANGE_STRIDE):
            target[i] = first + i
        target += RANGE_STRIDE
        first += RANGE_STRIDE
    return count + max(end - start, 0)


cdef inline uint64_t _slots_met(const Demand* demand, const uint64_t* bits, bint unsafe) noexcept nogil:
    """The demand's slots or none, without branches, which would be taken at random."""
    cdef bint met = has_bit(bits, demand.needs[0]) & has_bit(bits, demand.needs[1])
    cdef bint vetoed = has_bit(bits, demand.vetoes[0]) | has_bit(bits, demand.vetoes[1])
    met &= ~vetoed & (unsafe | ~has_bit(bits, demand.rival))
    return demand.slots & -<uint64_t>met


cdef inline int lane_for(const Facts* facts, int offset) noexcept nogil:
    return facts.reach + offset - (offset > 0)


cdef inline const uint64_t* lane_of(Engine* e, Profile* profile, Py_ssize_t lane) except NULL nogil:
    if profile.lanes[lane] == NULL:
        profile.lanes[lane] = _shared_lane(e, profile, lane)
    return profile.lanes[lane]


cdef uint64_t* _shared_lane(Engine* e, const Profile* profile, int lane) except NULL nogil:
    """A lane hears few of a profile's bits, so many profiles share one mask."""
    cdef int words = words_for(e.program.facts.profile_bits)
    cdef const uint64_t* heard = e.program.heard + (HEARD_BY_KEYS + lane) * words
    cdef uint64_t key = lane
    cdef uint64_t bits
    cdef int word
    for word in profile.filled[:profile.filled_count]:
        bits = profile.bits[word] & heard[word]
        key += hash_word(bits, word) & -<uint64_t>(bits != 0)  # a word that is not heard must not count
    cdef uint64_t* mask = <uint64_t*>find_fingerprint(&e.agenda.lanes, key)
    if mask:
        return mask
    mask = _new_lane(e, profile, lane, heard)
    if e.options.profile_cache:
        add_entry(&e.agenda.lanes, &e.arena, key, mask)
    return mask


cdef uint64_t* _new_lane(
    Engine* e, const Profile* profile, int lane, const uint64_t* heard
) except NULL nogil:
    cdef const Program* p = &e.program
    cdef int words = words_for(p.facts.slot_bits)
    cdef const int* triggers = p.triggers + lane * <size_t>p.facts.profile_bits
    cdef uint64_t* met = e.agenda.lane_row
    cdef uint64_t* vetoed = met + words  # an effect's word counts on through both
    cdef uint64_t bits
    cdef int count = 0
    cdef int word, trigger, i
    memcpy(met, p.free_slots + lane * words, words * sizeof(uint64_t))
    memset(vetoed, 0, words * sizeof(uint64_t))
    for word in profile.filled[:profile.filled_count]:
        bits = profile.bits[word] & heard[word]
        while bits:
            trigger = 64 * word + take_lowest(&bits)
            count = _list_range(&e.agenda.rows, count, triggers[trigger], triggers[trigger + 1])
    for i in e.agenda.rows.items[:count]:
        met[p.effects[i].word] |= p.effects[i].bits
    cdef uint64_t* mask = take_mask(&e.arena, p.facts.slot_bits)
    for word in range(words):
        mask[word] = met[word] & ~vetoed[word]
    return mask


cdef int list_profiles(Engine* e) except -1 nogil:
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    cdef Profiles* profiles = &e.agenda.profiles
    cdef int i
    make_room(profiles, cohorts.count + 2 * MOST_REACH, sizeof(Profile*))
    for i in range(MOST_REACH):
        profiles.items[i] = e.agenda.outside
        profiles.items[MOST_REACH + cohorts.count + i] = e.agenda.outside
    e.agenda.narrowings = 0
    for i in range(cohorts.count):
        profiles.items[MOST_REACH + i] = cohorts.items[i].profile
    return 0


cdef inline Profile* profile_at(const Agenda* agenda, Py_ssize_t position) noexcept nogil:
    return agenda.profiles.items[MOST_REACH + position]


cdef inline int lanes_around(Engine* e, int position, const uint64_t** lanes) except -1 nogil:
    """List what each neighbour permits at the position, and give how many they are."""
    cdef int reach = e.program.facts.reach
    cdef Profile** left = e.agenda.profiles.items + MOST_REACH + position - reach
    cdef Py_ssize_t lane
    for lane in range(reach):
        lanes[lane] = lane_of(e, left[lane], lane)
    for lane in range(reach, 2 * reach):
        lanes[lane] = lane_of(e, left[lane + 1], lane)
    return 2 * reach


cdef inline int permits(Engine* e, int position, int slot) except -1 nogil:
    """The prefilter's answer for one slot."""
    cdef Profile** profiles = e.agenda.profiles.items + MOST_REACH + position
    cdef const Facts* facts = &e.program.facts
    cdef int at = 0
    cdef int distance
    for distance in range(1, facts.reach + 1):
        if not has_bit(lane_of(e, profiles[-distance], lane_for(facts, -distance)), slot):
            return False
        if not has_bit(lane_of(e, profiles[distance], lane_for(facts, distance)), slot):
            return False
    return bits_at(own_slots(e, profiles[0]), slot >> 6, &at) & bit_for(slot) != 0
