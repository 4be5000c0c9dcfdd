# The far filter: a scan cannot hold beyond the last cohort that has what it seeks.

cdef enum:
    FEW_NARROWINGS = 12  # for fewer, it does not pay to sum up the window's profiles


cdef inline void note_sets(Engine* e, const Profile* profile) noexcept nogil:
    """A cohort of the window has this profile."""
    cdef uint64_t* present = e.agenda.present
    cdef Py_ssize_t word
    if e.agenda.narrowings < FEW_NARROWINGS:  # `present` is yet to be summed up
        return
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
    cdef MaskWord sought = word_with(bit)
    cdef Py_ssize_t at
    if side > 0:
        at = count - 1
        while at > first[0] and not shared(profiles[at].bits, sought):
            at -= 1
        last[0] = min(last[0], <int>at - 1)
        return
    cdef int end = min(last[0], count) if side else count
    at = 0
    while at < end and not shared(profiles[at].bits, sought):
        at += 1
    if side or at == end:
        first[0] = max(first[0], <int>at + 1)
