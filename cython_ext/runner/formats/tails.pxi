# A reading's *tail* is the text of its tags, after the baseform. A language has few of them, so each is split
# into symbols once, and a new word's reading is then made of three parts: wordform, baseform and tail.

cdef struct Tail:  # starts as a Spelling
    const char* text
    int size
    int count  # of its tags, or -1 if a reading that has it must be parsed in full
    uint64_t atom_key
    uint64_t plain  # as a reading's
    Symbol* mapping
    Symbol* tags[1]  # runs on past the struct

# Puts the tags of a padded tail in the draft, and says whether they are all that it has.
ctypedef int (*SplitTail)(Engine* e, const char* text, size_t size) except -1 nogil

cdef enum:
    FORM_COUNT = 2  # the wordform and the baseform, which come before the tail


cdef inline const Tail* tail_of(Engine* e, const char* text, size_t size, SplitTail split) except NULL nogil:
    cdef uint64_t hash = hash_padded(text, size, WORD_WIDTH)
    cdef Tail* tail = <Tail*>find_padded(&e.reader.tails, text, size, hash, WORD_WIDTH)
    if tail == NULL:
        tail = _new_tail(e, text, size, split)
        add_entry(&e.reader.tails, &e.arena, hash, tail)
    return tail


cdef Tail* _new_tail(Engine* e, const char* text, size_t size, SplitTail split) except NULL nogil:
    cdef Draft* draft = &e.draft
    clear_draft(draft, 0)
    cdef bint is_whole = split(e, text, size)
    cdef uint64_t plain = distinct_hash(e, draft.tags.items, draft.tags.count, NULL)
    push_all(&draft.tags, draft.mappings.items, draft.mappings.count)
    cdef Tail* tail = <Tail*>take(&e.arena, sizeof(Tail) + draft.tags.count * sizeof(Symbol*))
    cdef int i
    tail.text = <const char*>take_padded_copy(&e.arena, text, size, WORD_WIDTH)
    tail.size = <int>size
    tail.count = draft.tags.count
    if not is_whole or draft.mappings.count > 1 or FORM_COUNT + tail.count > MOST_TAGS:
        tail.count = -1
    tail.plain = plain
    tail.mapping = draft.mappings.items[0] if draft.mappings.count else NULL
    for i in range(tail.count):
        tail.tags[i] = draft.tags.items[i]
        tail.atom_key += tail.tags[i].atom_key
    return tail


cdef inline bint can_join(const Cohort* cohort, const Symbol* baseform, const Tail* tail) noexcept nogil:
    """Whether the cohort can take a reading of these parts."""
    if (cohort.wordform.traits | baseform.traits) & IS_MAPPING or baseform.flags != TAG_BASEFORM:
        return False
    return tail.count >= 0 and cohort.readings.count < MOST_READINGS


cdef inline Reading* add_joined(
    Engine* e, Cohort* cohort, Symbol* baseform, const Tail* tail
) except NULL nogil:
    """It is the reading that a draft would give."""
    cdef int count = FORM_COUNT + tail.count
    cdef Reading* reading = <Reading*>take(&e.arena, sizeof(Reading) + count * sizeof(Symbol*))
    reading.tags = <Symbol**>(reading + 1)
    reading.tags[0] = cohort.wordform
    reading.tags[1] = baseform
    copy_padded(reading.tags + FORM_COUNT, tail.tags, tail.count * sizeof(Symbol*), WORD_WIDTH)
    reading.count = count
    reading.atom_key = cohort.wordform.atom_key + baseform.atom_key + tail.atom_key
    reading.plain = cohort.wordform.hash + baseform.hash + tail.plain
    reading.baseform = baseform
    reading.mapping = tail.mapping
    reading.flags = MAPPED if tail.mapping else 0
    reading.number = next_reading_number(cohort)
    push(&cohort.readings, reading)
    return reading
