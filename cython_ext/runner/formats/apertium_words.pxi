# Parses one cohort of the Apertium stream, which has been checked to end in its first unescaped $.
#
# Each function takes a cursor, and leaves it after what it has read.

cdef enum:  # what a byte does in a cohort
    ORDINARY = 0
    JOINS = 1  # ordinary in a wordform or a tag
    RESERVED = 2

cdef unsigned char BYTE_KINDS[256]
for sign in "+#":
    BYTE_KINDS[ord(sign)] = JOINS
for sign in "^$/\\[]{}<>":
    BYTE_KINDS[ord(sign)] = RESERVED


cdef inline const char* _skip_kinds(const char* at, int most) noexcept nogil:
    while BYTE_KINDS[<unsigned char>at[0]] <= most:
        at += 1
    return at


cdef inline bint _ends_reading(char byte) noexcept nogil:
    return byte == c'/' or byte == c'$'


cdef inline const char* _put_unescaped(Buffer* buffer, const char* at) except NULL nogil:
    """Put one byte, and give the place after it."""
    at += at[0] == c'\\'
    put_char(buffer, at[0])
    return at + 1


cdef Word* parse_word(Engine* e, Cohort* cohort, const char* text, size_t size) except NULL nogil:
    cdef const char* at = text + 1
    cdef bint verbatim = _read_wordform(e, cohort, &at)
    cdef bint echoed = _echoes_readings(e, cohort.wordform)
    if at[0] == c'<':
        _read_static_reading(e, cohort, &at)
        verbatim = False
    while at[0] == c'/':
        at += 1
        if not _read_simple_reading(e, cohort, &at, echoed):
            _read_any_reading(e, cohort, &at)
            verbatim = False
    cdef Word* word = finish_word(e, cohort)
    cdef int i
    # Next to the word, so that both are fetched at once.
    word.text = <const char*>take_copy(&e.arena, text, size)
    for i in range(word.count):
        if word.readings[i].text:
            word.readings[i].text = word.text + (word.readings[i].text - text)
    word.size = <int>size
    if not (e.options.no_wordforms or e.options.first_only):
        word.verbatim = verbatim and echoed and word.distinct
    return word


cdef inline bint _echoes_readings(const Engine* e, const Symbol* wordform) noexcept nogil:
    """Whether the word's simple readings are written as they are read."""
    cdef const Options* options = &e.options
    if not e.writer.echoes or e.structure.is_on or options.generation or options.trace or options.unique_tags:
        return False
    return not is_untranslated(wordform) and not (options.wordform_case and casing_of(wordform) != AS_IT_IS)


cdef int _read_wordform(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    """Says whether it is written as it was read."""
    cdef Buffer* spelling = &e.lexicon.spelling
    cdef const char* plain_end = _skip_kinds(cursor[0], JOINS)
    cdef const char* at = plain_end
    spelling.size = 0
    put_string(spelling, b'"<')
    put(spelling, cursor[0], at - cursor[0])
    while at[0] != c'<' and not _ends_reading(at[0]):
        at = _put_unescaped(spelling, at)
    put_string(spelling, b'>"')
    cohort.wordform = intern(e, spelling.data, spelling.size)
    cursor[0] = at
    return at == plain_end


cdef int _read_static_reading(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    cdef Buffer* spelling = &e.lexicon.spelling
    cdef const char* at = cursor[0]
    spelling.size = 0
    clear_draft(&e.draft, 0)
    while not _ends_reading(at[0]):
        if at[0] == c'>':
            add_tag(&e.draft, intern(e, spelling.data, spelling.size))
            spelling.size = 0
        at = at + 1 if at[0] in b"<>" else _put_unescaped(spelling, at)
    cohort.static_reading = seal(e)
    cursor[0] = at
    return 0


cdef int _read_simple_reading(Engine* e, Cohort* cohort, const char** cursor, bint echoed) except -1 nogil:
    """Read `baseform<tag><tag>`, or give up and say so."""
    cdef const char* at = _skip_kinds(cursor[0], ORDINARY)
    cdef const char* start
    cdef Symbol* tag
    if at[0] != c'<' and not _ends_reading(at[0]):
        return False
    start_draft(&e.draft, cohort)
    add_tag(&e.draft, intern_between(e, b'"', cursor[0], at - cursor[0], b'"'))
    while at[0] == c'<':
        start = at + 1
        at = _skip_kinds(start, JOINS)
        if at[0] != c'>' or start[0] in b'+"':
            return False
        tag = intern(e, start, at - start)
        if tag.traits & IS_MAPPING:
            return False
        push(&e.draft.tags, tag)
        at += 1
    if not _ends_reading(at[0]):
        return False
    cdef Reading* reading = seal(e)
    if echoed:
        reading.text = cursor[0]
        reading.text_size = <int>(at - cursor[0])
    add_reading(e, &cohort.readings, reading)
    cursor[0] = at
    return True


cdef int _read_any_reading(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    """A + starts a level. All of a level that is not a tag is its baseform, which gathers in `e.scratch`."""
    cdef ApertiumReader* own = &e.reader.apertium
    cdef const char* at = cursor[0]
    cdef const char* end
    cdef int prefixes = 0
    own.tags.count = 0
    own.level_starts.count = 0
    own.level_tags.count = 0
    e.scratch.size = 0
    while not _ends_reading(at[0]):
        end = _read_escaped_tag(&e.lexicon.spelling, at) if at[0] == c'<' else at
        if end != at:
            push(&own.level_tags, intern(e, e.lexicon.spelling.data, e.lexicon.spelling.size))
            prefixes += e.scratch.size == 0
            at = end
        elif at[0] == c'+' or (at[0] == c'\\' and at[1] == c'+'):
            _end_level(e, prefixes)
            prefixes = 0
            at += 1 if at[0] == c'+' else 2
        else:
            at = _put_unescaped(&e.scratch, at)
    _end_level(e, prefixes)
    cursor[0] = at
    return _chain_levels(e, cohort)


cdef const char* _read_escaped_tag(Buffer* spelling, const char* start) except NULL nogil:
    """Gives the place after it, or its start if it is not closed. Even an escaped > closes it."""
    cdef const char* at = start + 1
    spelling.size = 0
    while not _ends_reading(at[0]):
        at = _put_unescaped(spelling, at)
        if spelling.data[spelling.size - 1] == c'>':
            spelling.size -= 1
            return at
    return start


cdef int _end_level(Engine* e, int prefixes) except -1 nogil:
    """Tags that stood before the baseform go last. A tag in quotes starts a level of its own."""
    cdef ApertiumReader* own = &e.reader.apertium
    cdef Symbol* tag
    cdef int i
    push_int(&own.level_starts, own.tags.count)
    push(&own.tags, intern_between(e, b'"', e.scratch.data, e.scratch.size, b'"'))
    for i in range(own.level_tags.count):
        tag = own.level_tags.items[(i + prefixes) % own.level_tags.count]
        if tag.flags & TAG_BASEFORM:
            push_int(&own.level_starts, own.tags.count)
        push(&own.tags, tag)
    own.level_tags.count = 0
    e.scratch.size = 0
    if own.level_starts.count > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    return 0


cdef int _chain_levels(Engine* e, Cohort* cohort) except -1 nogil:
    """The last level is the main reading, unless the grammar says SUBREADINGS = LTR."""
    cdef const ApertiumReader* own = &e.reader.apertium
    cdef int end = own.tags.count
    cdef Reading* top = NULL
    cdef Reading* deepest = NULL
    cdef Reading* level
    cdef int start, i, j
    for i in range(own.level_starts.count - 1, -1, -1):
        start = own.level_starts.items[i]
        start_draft(&e.draft, cohort)
        # Even that of a word such as <b>, which looks like a wordform.
        e.draft.baseform = own.tags.items[start]
        for j in range(start, end):
            add_tag_or_mapping(&e.draft, own.tags.items[j])
        end = start
        level = seal_with_mappings(e, cohort, -1, True)
        if top == NULL or grammar_has(e, SUBREADINGS_LTR):
            level.sub = top
            top = level
        else:
            deepest.sub = level
        deepest = level
    top.flags |= AS_JOINED
    return add_reading(e, &cohort.readings, top)
