# Makes and compares readings.
#
# A reading never changes. An edit opens a draft of it, works on the tags there, and seals a new reading.
# The engine has one draft, so one must be sealed before the next is opened.

cdef inline uint32_t next_reading_number(const Cohort* cohort) noexcept nogil:
    """CG-3 numbers readings in thousands, so that copies can be put between them."""
    return 1000 * cohort.readings.count + 1000


cdef inline void clear_draft(Draft* draft, uint32_t number) noexcept nogil:
    draft.tags.count = 0
    draft.mappings.count = 0
    draft.baseform = NULL
    draft.sub = NULL
    draft.hits = NULL
    draft.flags = 0
    draft.number = number


cdef inline int start_draft(Draft* draft, const Cohort* cohort) except -1 nogil:
    """A new reading for the cohort, which has only the wordform so far."""
    clear_draft(draft, next_reading_number(cohort))
    return add_tag(draft, cohort.wordform)


cdef int open_draft(Draft* draft, const Reading* reading) except -1 nogil:
    clear_draft(draft, reading.number)
    draft.baseform = reading.baseform
    draft.sub = reading.sub
    draft.hits = reading.hits
    draft.flags = reading.flags & ~AS_JOINED
    return push_all(&draft.tags, reading.tags, reading.count)


cdef inline int add_tag(Draft* draft, Symbol* tag) except -1 nogil:
    if draft.baseform == NULL and tag.flags & TAG_BASEFORM:
        draft.baseform = tag
    return push(&draft.tags, tag)


cdef inline int add_tag_or_mapping(Draft* draft, Symbol* tag) except -1 nogil:
    if tag.traits & IS_MAPPING:
        return push(&draft.mappings, tag)
    return add_tag(draft, tag)


cdef void remove_tag(Draft* draft, Symbol* tag) noexcept nogil:
    remove_each(&draft.tags, tag)
    if draft.baseform == tag:
        draft.baseform = NULL


cdef void find_baseform(Draft* draft) noexcept nogil:
    """If it has none, take the first among its tags."""
    cdef int i = 0
    while draft.baseform == NULL and i < draft.tags.count:
        if draft.tags.items[i].flags & TAG_BASEFORM:
            draft.baseform = draft.tags.items[i]
        i += 1


cdef Reading* seal(Engine* e) except NULL nogil:
    """The draft as a reading, without the mappings that wait."""
    cdef const Draft* draft = &e.draft
    cdef int count = draft.tags.count
    if count > MOST_TAGS:
        past_limit(e, "a reading has more than {} tags", MOST_TAGS)
    cdef Reading* reading = <Reading*>take(&e.arena, sizeof(Reading) + count * sizeof(Symbol*))
    cdef Symbol** tags = <Symbol**>(reading + 1)
    cdef uint64_t atom_key = 0
    cdef Symbol* tag
    cdef int i
    for i in range(count):
        tag = draft.tags.items[i]
        tags[i] = tag
        atom_key += tag.atom_key
        if tag.traits & IS_MAPPING:
            reading.mapping = tag
    reading.tags = tags
    reading.count = count
    reading.atom_key = atom_key
    reading.baseform = draft.baseform
    reading.sub = draft.sub
    reading.hits = draft.hits
    reading.flags = draft.flags
    reading.number = draft.number
    return reading


cdef Reading* seal_with_mappings(Engine* e, Cohort* cohort, int index, bint mapped) except NULL nogil:
    """The draft with the last of its mappings. The cohort gets a copy of it for each of the others.

    `index` is the reading's place in the cohort, or -1. `mapped` says whether mappings close a reading.
    """
    cdef Draft* draft = &e.draft
    cdef Symbol* own = NULL
    cdef int i
    if draft.mappings.count == 0:
        return seal(e)
    for i in range(draft.tags.count):
        if draft.tags.items[i].traits & IS_MAPPING:
            own = draft.tags.items[i]
    if own:
        remove_tag(draft, own)
        cohort.past.weighed.count = 0
        push(&draft.mappings, own)
    draft.flags = draft.flags | MAPPED if mapped else draft.flags & ~MAPPED
    if draft.mappings.count > 1:
        _add_copies(e, cohort, index)
    push(&draft.tags, draft.mappings.items[draft.mappings.count - 1])
    return seal(e)


cdef int _add_copies(Engine* e, Cohort* cohort, int index) except -1 nogil:
    """They are numbered so as to come out just before the draft's own reading."""
    cdef Draft* draft = &e.draft
    cdef uint64_t plain = distinct_hash(e, draft.tags.items, draft.tags.count, NULL)
    cdef int before = draft.mappings.count - 1
    cdef Reading* copy
    cdef int i
    for i in range(draft.mappings.count - 1):
        if _has_twin(e, cohort, index, plain, draft.mappings.items[i]):
            continue
        push(&draft.tags, draft.mappings.items[i])
        copy = seal(e)
        draft.tags.count -= 1
        copy.number -= before
        copy.flags &= ~PROTECTED
        before -= 1
        add_reading(e, &cohort.readings, copy)
        cohort.past.weighed.count = 0
    return 0


cdef bint _has_twin(Engine* e, Cohort* cohort, int index, uint64_t plain, Symbol* mapping) noexcept nogil:
    cdef Reading* other
    cdef int i
    for i in range(cohort.readings.count):
        other = cohort.readings.items[i]
        if i != index and other.mapping == mapping and plain_hash(e, other) == plain:
            return True
    return False


cdef inline int add_reading(Engine* e, Readings* readings, Reading* reading) except -1 nogil:
    if readings.count >= MOST_READINGS:
        past_limit(e, "a cohort has more than {} readings", MOST_READINGS)
    return push(readings, reading)


cdef int ensure_reading(Engine* e, Cohort* cohort) except -1 nogil:
    """A cohort without readings gets a magic one, whose baseform is made of the wordform."""
    cdef Symbol* baseform = cohort.wordform
    if cohort.readings.count:
        return 0
    if baseform.size >= 4 and not e.options.no_magic:
        baseform = intern_between(e, b'"', baseform.text + 2, baseform.size - 4, b'"')
    start_draft(&e.draft, cohort)
    e.draft.baseform = baseform
    e.draft.flags = MAGIC
    return push(&cohort.readings, seal(e))


# ---- Small edits

cdef Reading* copy_reading(Engine* e, const Reading* reading) except NULL nogil:
    """A copy that forgets what was worked out from the original, so that its fields can be set."""
    cdef Reading* copy = <Reading*>take_copy(&e.arena, reading, sizeof(Reading))
    copy.sets = NULL
    copy.whole = NULL
    copy.text = NULL
    return copy


cdef Reading* with_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil:
    open_draft(&e.draft, reading)
    add_tag(&e.draft, tag)
    return seal(e)


cdef Reading* without_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil:
    if not has_tag(reading, tag) and reading.baseform != tag:
        return reading
    open_draft(&e.draft, reading)
    remove_tag(&e.draft, tag)
    return seal(e)


cdef Reading* with_flags(Engine* e, Reading* reading, int flags) except NULL nogil:
    if flags != reading.flags:
        reading = copy_reading(e, reading)
        reading.flags = flags
    return reading


cdef int add_hit(Engine* e, Hit** hits, int rule) except -1 nogil:
    cdef Hit hit = Hit(rule, hits[0])
    if e.options.trace:
        hits[0] = <Hit*>take_copy(&e.arena, &hit, sizeof(Hit))
    return 0


cdef Reading* with_hit(Engine* e, Reading* reading, int rule) except NULL nogil:
    if not e.options.trace:
        return reading
    cdef Reading* marked = copy_reading(e, reading)
    marked.sets = reading.sets
    add_hit(e, &marked.hits, rule)
    return marked


# ---- Levels

cdef inline int depth_of(const Reading* reading, int subreading) noexcept nogil:
    """The level that SUB: or / names.

    0 is the reading itself, and negative numbers count from the deepest.
    """
    cdef int levels = 1
    if subreading == 0:
        return 0
    if subreading == ALL_SUBREADINGS:
        return ALL_LEVELS if reading.sub else 0
    if reading.sub == NULL:
        return NO_LEVEL
    while reading.sub:
        reading = reading.sub
        levels += 1
    if subreading < 0:
        return max(levels + subreading, 0)
    return subreading if subreading < levels else NO_LEVEL


cdef inline Reading* level_of(Engine* e, Reading* reading, int depth) except NULL nogil:
    if depth < 0:
        return reading.whole if reading.whole else _join_levels(e, reading)
    while depth and reading.sub:
        reading = reading.sub
        depth -= 1
    return reading


cdef Reading* _join_levels(Engine* e, Reading* reading) except NULL nogil:
    cdef Reading* level = reading.sub
    open_draft(&e.draft, reading)
    e.draft.sub = NULL
    while level:
        push_all(&e.draft.tags, level.tags, level.count)
        e.draft.flags |= level.flags & MAPPED
        level = level.sub
    reading.whole = seal(e)
    return reading.whole


cdef Reading* with_level(Engine* e, Reading* reading, int depth, Reading* level) except NULL nogil:
    if depth == 0 or reading.sub == NULL:
        return level
    reading = copy_reading(e, reading)
    reading.sub = with_level(e, reading.sub, depth - 1, level)
    return reading


cdef inline Reading* reading_at(Engine* e, const Place* place) except NULL nogil:
    return level_of(e, place.cohort.readings.items[place.index], place.depth)


cdef int put_reading(Engine* e, const Place* place, Reading* level) except -1 nogil:
    """As in CG-3, a change to all levels as one is lost."""
    cdef Reading** readings = place.cohort.readings.items
    if place.depth != ALL_LEVELS:
        readings[place.index] = with_level(e, readings[place.index], place.depth, level)
    return 0


# ---- Comparing

cdef inline bint has_tag(const Reading* reading, const Symbol* tag) noexcept nogil:
    cdef int i
    for i in range(reading.count):
        if reading.tags[i] == tag:
            return True
    return False


cdef uint64_t distinct_hash(Engine* e, Symbol** tags, int count, Symbol* left_out) noexcept nogil:
    cdef uint32_t stamp = next_stamp(&e.lexicon)
    cdef uint64_t hash = 0
    cdef int i
    if left_out:
        left_out.stamp = stamp
    for i in range(count):
        if tags[i].stamp != stamp:
            tags[i].stamp = stamp
            hash += tags[i].hash
    return hash


cdef inline uint64_t plain_hash(Engine* e, Reading* level) noexcept nogil:
    """Equal for levels that have the same tags, in any order and whatever their mapping."""
    if level.plain == 0:
        level.plain = distinct_hash(e, level.tags, level.count, level.mapping)
    return level.plain


cdef uint64_t full_hash(Engine* e, Reading* reading) noexcept nogil:
    """Equal for readings that have the same tags at each level, in any order."""
    cdef uint64_t hash = 0
    while reading:
        hash = mix(hash, plain_hash(e, reading) + (reading.mapping.hash if reading.mapping else 0))
        reading = reading.sub
    return hash


cdef uint64_t hits_hash(const Reading* reading) noexcept nogil:
    cdef uint64_t hash = 0
    cdef Hit* hit
    while reading:
        hit = reading.hits
        while hit:
            hash = mix(hash, <uint32_t>hit.rule)
            hit = hit.previous
        hash = mix(hash, ALL_BITS)
        reading = reading.sub
    return hash
