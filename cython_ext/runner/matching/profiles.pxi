# Works out what the tests see of a cohort: its profile.
#
# A profile has three planes, each with a bit for some of the sets: whether any reading is in the set, whether
# every one is, and whether the first is. Cohorts whose readings have the same classes share one.

cdef int update_profile(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort's readings have changed."""
    cdef Reading* level
    cdef int i
    cohort.bare = _profile_of(e, &cohort.readings, NULL)
    cohort.profile = cohort.bare
    if cohort.static_reading:
        cohort.profile = _profile_of(e, &cohort.readings, cohort.static_reading)
    cohort.bits = cohort.profile.bits
    cohort.flags &= ~HAS_PROTECTED
    for i in range(cohort.readings.count):
        level = cohort.readings.items[i]
        if level.sub:
            cohort.flags |= HAS_SUBREADINGS
        while level:
            if level.flags & PROTECTED:
                cohort.flags |= HAS_PROTECTED
            level = level.sub
    return 0


cdef Profile* _profile_of(Engine* e, const Readings* readings, Reading* static_reading) except NULL nogil:
    """There is at least one reading."""
    cdef uint64_t key = 0
    cdef int i
    for i in range(readings.count):
        key += class_of(e, readings.items[i]).fingerprint
    key = mix(key, readings.items[0].sets.fingerprint + readings.count)
    if static_reading:
        key = mix(key, class_of(e, static_reading).fingerprint)
    cdef Profile* profile = <Profile*>find_fingerprint(&e.classifier.profiles, key)
    if profile:
        return profile
    profile = empty_profile(e)
    profile.single = readings.count == 1
    _fill_planes(&e.program.facts, profile.bits, readings, static_reading)
    _list_filled(e, profile)
    if e.options.profile_cache:
        add_entry(&e.classifier.profiles, &e.arena, key, profile)
    return profile


cdef Profile* empty_profile(Engine* e) except NULL nogil:
    return <Profile*>take(&e.arena, sizeof(Profile) + e.program.facts.profile_bits // 8)


cdef inline int _list_filled(Engine* e, Profile* profile) except -1 nogil:
    """In a large grammar most words are zero, and the prefilter goes through the others many times."""
    cdef Ints* filled = &e.classifier.pending
    cdef Py_ssize_t words = words_for(e.program.facts.profile_bits)
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t word
    make_room(filled, words + 1, sizeof(int))
    cdef int* items = filled.items
    for word in range(words):
        items[count] = word
        count += profile.bits[word] != 0
    profile.filled = <int*>take_copy(&e.arena, items, count * sizeof(int))
    profile.filled_count = count
    return 0


cdef void _fill_planes(
    const Facts* facts, uint64_t* seen, const Readings* readings, const Reading* static_reading
) noexcept nogil:
    cdef int seen_words = words_for(facts.seen_bits)
    cdef int every_words = words_for(facts.every_bits)
    cdef uint64_t* every = seen + seen_words
    cdef uint64_t* first = every + every_words
    cdef const uint64_t* sets = readings.items[0].sets.bits
    cdef int i, word
    memcpy(seen, sets, facts.seen_bits // 8)
    memcpy(every, sets, facts.every_bits // 8)
    memcpy(first, sets, facts.first_bits // 8)
    for i in range(1, readings.count):
        sets = readings.items[i].sets.bits
        for word in range(seen_words):
            seen[word] |= sets[word]
        for word in range(every_words):
            every[word] &= sets[word]
    if static_reading:
        for word in range(seen_words):
            seen[word] |= static_reading.sets.bits[word]
