"""Makes, edits, compares and orders readings."""

from libc.string cimport memcpy

from fomacg_py.runner._classes cimport next_stamp
from fomacg_py.runner._codes cimport ALL_SUBREADINGS, TAG_BASEFORM
from fomacg_py.runner._engine cimport *
from fomacg_py.runner._faults cimport past_limit
from fomacg_py.runner._memory cimport make_room, mix, push, put, put_char, take, take_copy
from fomacg_py.runner._symbols cimport intern, rank_of


cdef Reading* new_reading(Engine* e, uint32_t number) except NULL nogil:
    cdef int i, count = e.draft.count
    if count > MOST_TAGS:
        past_limit(e, "a reading has more than {} tags", MOST_TAGS)
    cdef Reading* reading = <Reading*>take(&e.arena, sizeof(Reading) + count * sizeof(Symbol*))
    cdef Symbol* tag
    reading.tags, reading.count, reading.number = <Symbol**>(reading + 1), count, number
    for i in range(count):
        tag = reading.tags[i] = e.draft.items[i]
        if tag.traits & IS_MAPPING:
            reading.mapping = tag
        if tag.flags & TAG_BASEFORM and reading.baseform == NULL:
            reading.baseform = tag
    return reading


cdef Reading* magic_reading(Engine* e, Cohort* cohort) except NULL nogil:
    cdef Symbol* baseform = cohort.wordform
    if baseform.size >= 4 and not e.options.no_magic:
        e.spelling.size = 0
        put_char(&e.spelling, c'"')
        put(&e.spelling, baseform.text + 2, baseform.size - 4)
        put_char(&e.spelling, c'"')
        baseform = intern(e, e.spelling.data, e.spelling.size)
    e.draft.count = 0
    push(&e.draft, cohort.wordform)
    cdef Reading* reading = new_reading(e, 1000)
    reading.baseform, reading.flags = baseform, MAGIC
    return reading


cdef Reading* copy_reading(Engine* e, Reading* reading) except NULL nogil:
    """A copy that forgets what was worked out from the original, so that its fields can be set."""
    cdef Reading* copy = <Reading*>take_copy(&e.arena, reading, sizeof(Reading))
    copy.sets, copy.whole, copy.text = NULL, NULL, NULL
    return copy


cdef int thaw(Engine* e, Reading* reading) except -1 nogil:
    make_room(&e.draft, reading.count + 1, sizeof(Symbol*))
    memcpy(e.draft.items, reading.tags, reading.count * sizeof(Symbol*))
    e.draft.count = reading.count
    return 0


cdef Reading* seal(Engine* e, Reading* like, Symbol* baseform) except NULL nogil:
    """A reading with the tags of e.draft. Without `baseform`, its baseform is the first among them."""
    cdef Reading* reading = new_reading(e, like.number)
    reading.sub, reading.hits, reading.flags = like.sub, like.hits, like.flags & ~AS_JOINED
    if baseform:
        reading.baseform = baseform
    return reading


cdef Reading* with_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil:
    thaw(e, reading)
    push(&e.draft, tag)
    cdef Reading* longer = seal(e, reading, reading.baseform)
    if tag == e.end:  # which is never written
        longer.text, longer.text_size = reading.text, reading.text_size
    return longer


cdef Reading* without_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil:
    cdef int i
    if not has_tag(reading, tag) and reading.baseform != tag:
        return reading
    e.draft.count = 0
    for i in range(reading.count):
        if reading.tags[i] != tag:
            push(&e.draft, reading.tags[i])
    cdef Reading* shorter = seal(e, reading, NULL)
    shorter.baseform = NULL if reading.baseform == tag else reading.baseform
    return shorter


cdef Reading* with_flags(Engine* e, Reading* reading, int flags) except NULL nogil:
    if flags != reading.flags:
        reading = copy_reading(e, reading)
        reading.flags = flags
    return reading


cdef Reading* with_hit(Engine* e, Reading* reading, int rule) except NULL nogil:
    if not e.options.trace:
        return reading
    cdef Hit* hit = <Hit*>take(&e.arena, sizeof(Hit))
    hit.rule, hit.previous = rule, reading.hits
    cdef Reading* marked = copy_reading(e, reading)
    marked.sets, marked.hits = reading.sets, hit
    return marked


cdef Reading* with_mappings(
    Engine* e, Cohort* cohort, int index, Reading* reading, Symbols* mappings, bint mapped
) except NULL nogil:
    """A reading holds one mapping tag, so the cohort gets a copy of it for each of the others.

    `index` is the reading's place in the cohort, or -1.
    """
    cdef Reading* other
    cdef int i, j
    if reading.mapping:
        push(mappings, reading.mapping)
        reading = without_tag(e, reading, reading.mapping)
    reading = with_flags(e, reading, reading.flags & ~MAPPED | (MAPPED if mapped else 0))
    cdef int before = mappings.count - 1
    for i in range(mappings.count - 1):
        for j in range(cohort.readings.count):
            other = cohort.readings.items[j]
            if j != index and other.mapping == mappings.items[i]:
                if plain_hash(e, other) == plain_hash(e, reading):
                    break
        else:
            other = with_tag(e, reading, mappings.items[i])
            other.number, other.flags = reading.number - before, other.flags & ~PROTECTED
            before -= 1
            add_reading(e, &cohort.readings, other)
    return with_tag(e, reading, mappings.items[mappings.count - 1])


cdef int add_reading(Engine* e, Readings* readings, Reading* reading) except -1 nogil:
    if readings.count >= MOST_READINGS:
        past_limit(e, "a cohort has more than {} readings", MOST_READINGS)
    return push(readings, reading)


cdef int depth_of(Reading* reading, int subreading) noexcept nogil:
    cdef int levels = 1
    if subreading == 0 or reading.sub == NULL:
        return 0 if subreading == 0 or subreading == ALL_SUBREADINGS else -2
    if subreading == ALL_SUBREADINGS:
        return -1
    while reading.sub:
        reading, levels = reading.sub, levels + 1
    if subreading < 0:
        return max(levels + subreading, 0)
    return subreading if subreading < levels else -2


cdef Reading* whole_reading(Engine* e, Reading* reading) except NULL nogil:
    cdef Reading* level = reading
    cdef int i, flags = reading.flags
    if reading.whole == NULL:
        e.draft.count = 0
        while level:
            for i in range(level.count):
                push(&e.draft, level.tags[i])
            level, flags = level.sub, flags | level.flags & MAPPED
        level = seal(e, reading, reading.baseform)
        level.sub, level.flags = NULL, flags
        reading.whole = level
    return reading.whole


cdef Reading* with_level(Engine* e, Reading* reading, int depth, Reading* level) except NULL nogil:
    if depth == 0 or reading.sub == NULL:
        return level
    reading = copy_reading(e, reading)
    reading.sub = with_level(e, reading.sub, depth - 1, level)
    return reading


cdef uint64_t plain_hash(Engine* e, Reading* reading) noexcept nogil:
    cdef uint32_t stamp
    cdef Symbol* tag
    cdef int i
    if reading.plain == 0:
        stamp = next_stamp(e)
        for i in range(reading.count):
            tag = reading.tags[i]
            if tag.stamp != stamp and tag != reading.mapping:
                tag.stamp = stamp
                reading.plain += tag.hash
    return reading.plain


cdef uint64_t full_hash(Engine* e, Reading* reading) noexcept nogil:
    """Equal for readings that have the same tags at each level, in any order."""
    cdef uint64_t hash = 0
    while reading:
        hash = mix(hash, plain_hash(e, reading) + (reading.mapping.hash if reading.mapping else 0))
        reading = reading.sub
    return hash


cdef uint64_t hits_hash(Reading* reading) noexcept nogil:
    cdef uint64_t hash = 0
    cdef Hit* hit
    while reading:
        hit = reading.hits
        while hit:
            hash, hit = mix(hash + 1, <uint64_t>hit.rule << 8), hit.previous
        reading, hash = reading.sub, mix(hash, 0)
    return hash


cdef uint32_t _cg3_hash(Reading* reading) noexcept nogil:
    """CG-3 orders readings of the same number by this: a fold of their tags' ranks, from the lowest."""
    cdef uint32_t hash = 705577479, done = 0, lowest, rank
    cdef int i
    while True:
        lowest = 0xFFFFFFFFU
        for i in range(reading.count):
            rank = rank_of(reading.tags[i])
            if done < rank < lowest and reading.tags[i] != reading.mapping:
                lowest = rank
        if lowest == 0xFFFFFFFFU:
            break
        hash, done = hash * 65599 + lowest, lowest
    if reading.mapping:
        hash = hash * 65599 + rank_of(reading.mapping)
    return hash if reading.sub == NULL or reading.flags & AS_JOINED else hash * 65599 + _cg3_hash(reading.sub)


cdef void sort_readings(Reading** readings, int count) noexcept nogil:
    """Into the order of the output. They are nearly in it already."""
    cdef Reading* reading
    cdef int i, j
    for i in range(1, count):
        reading, j = readings[i], i
        while j and readings[j - 1].number >= reading.number:
            if readings[j - 1].number == reading.number and _cg3_hash(readings[j - 1]) <= _cg3_hash(reading):
                break
            readings[j] = readings[j - 1]
            j -= 1
        readings[j] = reading


cdef bint are_distinct(Engine* e, Reading** readings, int count) noexcept nogil:
    """True only if no two are equal. It does not look where there are very many."""
    cdef uint64_t hashes[128]
    cdef int i, j
    for i in range(count if 1 < count <= 128 else 0):
        hashes[i] = full_hash(e, readings[i])
        for j in range(i):
            if hashes[j] == hashes[i]:
                return False
    return count <= 128
