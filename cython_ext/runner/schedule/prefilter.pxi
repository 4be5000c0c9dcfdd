# The prefilter: from the profiles around a cohort to the rules that are worth trying there. It may only say
# no.
#
# A slot is a rule with the conditions that it puts on its target and the near neighbours. A profile has a
# sparse mask of the slots that it permits as the target. And for each offset it has a *lane*: a whole mask of
# the slots that it permits as that neighbour. So a position costs a few ANDs, however many rules there are.
# fomacg_py/compiler/prefilter.py describes the tables.

cdef enum:
    HEARD_BY_KEYS = 2  # the rows of `heard` before those of the lanes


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
    cdef uint64_t* fitting = e.agenda.lane_row
    cdef uint64_t keys
    cdef int half, word, key
    cdef Ints* found = &e.agenda.keys
    cdef int count = 0
    for half in range(halves):
        for word in profile.filled[:profile.filled_count]:
            keys = profile.bits[word] & p.heard[half * words + word]
            while keys:
                key = 64 * (half * words + word) + take_lowest(&keys)
                count = _list_range(found, count, p.keys[key], p.keys[key + 1])
    memset(fitting, 0, p.facts.slot_bits // 8)
    cdef bint unsafe = e.options.unsafe
    cdef int row
    for row in found.items[:count]:
        fitting[p.demands[row].word] |= _slots_met(&p.demands[row], profile.bits, unsafe)
    count = 0
    for word in range(words_for(p.facts.slot_bits)):
        e.agenda.slot_words[count] = MaskWord(word, fitting[word])
        count += fitting[word] != 0
    return sparse_copy(&e.arena, e.agenda.slot_words, count) if count else e.agenda.no_slots


cdef enum:
    RANGE_STRIDE = 8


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
            count = _list_range(&e.agenda.keys, count, triggers[trigger], triggers[trigger + 1])
    for i in e.agenda.keys.items[:count]:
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


cdef inline uint64_t column_of(const Engine* e, uint32_t bit, int word) noexcept nogil:
    """Those of 64 positions whose profiles have the bit."""
    cdef Py_ssize_t position = min(64 * word + 64, e.queue.current.cohorts.count)
    cdef uint64_t column = 0
    while position > 64 * word:
        position -= 1
        column = column << 1 | has_bit(profile_at(&e.agenda, position).bits, bit)
    return column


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
    cdef int reach = e.program.facts.reach
    cdef int at = 0
    cdef int distance
    for distance in range(1, reach + 1):
        if not has_bit(lane_of(e, profiles[-distance], reach - distance), slot):
            return False
        if not has_bit(lane_of(e, profiles[distance], reach + distance - 1), slot):
            return False
    return bits_at(own_slots(e, profiles[0]), slot >> 6, &at) & bit_for(slot) != 0


cdef inline int gained_as_target(const SparseMask* own, const SparseMask* old, MaskWord* gained) noexcept nogil:
    """List the words of the slots that only the new profile permits, and give how many they are."""
    cdef const MaskWord* word
    cdef int count = 0
    cdef int at = 0
    for word in own.words[:own.count]:
        gained[count] = MaskWord(word.index, word.bits & ~bits_at(old, word.index, &at))
        count += gained[count].bits != 0
    return count


cdef inline int gained_by_lane(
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


cdef inline uint64_t bits_at(const SparseMask* mask, size_t index, int* at) noexcept nogil:
    """One word of the mask. The search starts from `at` and leaves it there, for a later index."""
    while at[0] < mask.count and mask.words[at[0]].index < index:
        at[0] += 1
    if at[0] < mask.count and mask.words[at[0]].index == index:
        return mask.words[at[0]].bits
    return 0


# ---- The far filter. A scan cannot hold beyond the last cohort that has what it seeks.

cdef enum:
    FEW_NARROWINGS = 12  # for fewer, it does not pay to sum up the window's profiles


cdef inline void note_sets(Engine* e, const Profile* profile) noexcept nogil:
    """A cohort of the window has this profile."""
    cdef uint64_t* present = e.agenda.present
    cdef Py_ssize_t word
    for word in range(words_for(e.program.facts.seen_bits)):
        present[word] |= profile.bits[word]


cdef inline void narrow(Engine* e, const Rule* rule, int row, int* first, int* last) noexcept nogil:
    """Bring closer the first and the last position at which the rule is worth trying."""
    if rule.sought[0] < 0 or not e.options.far_filter or e.options.always_span or e.agenda.has_protected:
        return
    cdef Profile** profiles = e.agenda.profiles.items + MOST_REACH
    cdef int count = e.queue.current.cohorts.count
    set_bit(e.agenda.narrowed, row)
    if _is_absent(e, rule):
        last[0] = 0
        return
    _narrow_by(profiles, count, rule.sought[0], rule.sides[0], first, last)
    if rule.sought[1] >= 0 and first[0] <= last[0]:
        _narrow_by(profiles, count, rule.sought[1], rule.sides[1], first, last)


cdef inline bint _is_absent(Engine* e, const Rule* rule) noexcept nogil:
    """True only if no cohort has something that the rule seeks."""
    cdef Agenda* agenda = &e.agenda
    cdef int position
    agenda.narrowings += 1
    if agenda.narrowings < FEW_NARROWINGS:
        return False
    if agenda.narrowings == FEW_NARROWINGS:
        memset(agenda.present, 0, e.program.facts.seen_bits // 8)
        for position in range(e.queue.current.cohorts.count):
            note_sets(e, profile_at(agenda, position))
    cdef int second = rule.sought[rule.sought[1] >= 0]
    return not has_bit(agenda.present, rule.sought[0]) & has_bit(agenda.present, second)


cdef inline void _narrow_by(
    Profile** profiles, int count, uint32_t bit, int side, int* first, int* last
) noexcept nogil:
    cdef size_t word = bit >> 6
    cdef uint64_t mask = bit_for(bit)
    cdef Py_ssize_t at
    if side > 0:
        at = count - 1
        while at > first[0] and not profiles[at].bits[word] & mask:
            at -= 1
        last[0] = min(last[0], <int>at - 1)
        return
    cdef int end = min(last[0], count) if side else count
    at = 0
    while at < end and not profiles[at].bits[word] & mask:
        at += 1
    if side or at == end:
        first[0] = max(first[0], <int>at + 1)
