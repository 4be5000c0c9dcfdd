# Parses one cohort of the Apertium stream, which is padded and ends in its first unescaped $.
#
# Each function takes a cursor, and leaves it after what it has read.

cdef unsigned char IS_RESERVED[256]  # the bytes that are escaped in a cohort
for sign in "^$/\\[]{}<>":
    IS_RESERVED[ord(sign)] = True


cdef inline uint64_t where_reserved(const char* text) noexcept nogil:
    """Among the first TAG_WIDTH bytes."""
    return where_any(text, TAG_WIDTH, b"$/{}<>") | where_within(text, TAG_WIDTH, c'[', c'^')


cdef inline const char* _seek_reserved(const char* at, bint or_joiner) noexcept nogil:
    """The joiners + and # are ordinary in a wordform or a tag."""
    cdef uint64_t found
    while True:
        found = where_reserved(at)
        if or_joiner:
            found |= where_any(at, TAG_WIDTH, b"+#")
        if found:
            return at + lowest_bit(found)
        at += TAG_WIDTH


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
        if not (e.options.tail_cache and _read_simple_reading(e, cohort, &at, echoed)):
            _read_any_reading(e, cohort, &at)
            verbatim = False
    cdef Word* word = finish_word(e, cohort)
    cdef int i
    # Next to the word, so that both are fetched at once.
    word.text = <const char*>take_padded_copy(&e.arena, text, size, WORD_WIDTH)
    for i in range(word.count):
        if word.readings[i].text:
            word.readings[i].text = word.text + (word.readings[i].text - text)
    word.size = <int>size
    word.verbatim = verbatim and echoed
    if word.verbatim and word.distinct and not (e.options.no_wordforms or e.options.first_only):
        word.written = word.text
        word.written_size = word.size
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
    cdef const char* plain_end = _seek_reserved(cursor[0], False)
    cdef const char* at = plain_end
    spelling.size = 0
    put_string(spelling, b'"<')
    put_padded(spelling, cursor[0], at - cursor[0], TAG_WIDTH)
    while at[0] != c'<' and not _ends_reading(at[0]):
        at = _put_unescaped(spelling, at)
    put_string(spelling, b'>"')
    cohort.wordform = intern_padded(e, spelling.data, spelling.size)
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


cdef inline int _read_simple_reading(
    Engine* e, Cohort* cohort, const char** cursor, bint echoed
) except -1 nogil:
    """Read `baseform<tag><tag>`, or give up and say so."""
    cdef const char* start = cursor[0]
    cdef const char* middle = _seek_reserved(start, True)
    cdef const char* end = seek_any(middle, WORD_WIDTH, b"/$")  # a tail with an escape is not split
    cdef const Tail* tail = tail_of(e, middle, end - middle, _split_apertium_tail)
    if tail.count < 0:
        return False
    cdef Symbol* baseform = intern_between(e, b'"', start, middle - start, b'"')
    if not can_join(cohort, baseform, tail):
        return False
    cdef Reading* reading = add_joined(e, cohort, baseform, tail)
    if echoed:
        reading.text = start
        reading.text_size = <int>(end - start)
    cursor[0] = end
    return True


cdef int _split_apertium_tail(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef const char* at = text
    cdef const char* start
    cdef Symbol* tag
    while at[0] == c'<':
        start = at + 1
        at = _seek_reserved(start, False)
        if at[0] != c'>' or start[0] in b'+"':
            return False
        tag = intern_padded(e, start, at - start)
        if tag.traits & IS_MAPPING:
            return False
        push(&e.draft.tags, tag)
        at += 1
    return at == text + size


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
            push(&own.level_tags, intern_padded(e, e.lexicon.spelling.data, e.lexicon.spelling.size))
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
