# Matches a reading against one tag of the grammar, of any kind.

cdef struct Search:  # the result of one pattern in one text
    bint found
    int groups
    int spans[2 * MOST_GROUPS]  # the start and the end of each group, or -1


cdef int match_tag(
    Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, bint unifying, Symbol** found
) except -1 nogil:
    """If it is one of the reading's tags that matches, `found` gets that tag. Otherwise it gets NULL."""
    found[0] = NULL
    tag = expand(e, tag)
    cdef int flags = tag.flags
    if not tag.traits & IS_SPECIAL:
        found[0] = tag if has_tag(reading, tag) else NULL
    elif flags & TAG_FAILFAST:
        return False
    elif flags & TAG_SET:
        return tag.meaning.set >= 0 and match_part(e, cohort, reading, tag.meaning.set, False)
    elif flags & TAG_META:
        return cohort.text.size and _search_buffer(e, tag, &cohort.text)
    elif flags & TAG_LINE:
        spell_line(&e.lexicon.spelling, reading)
        return _search_buffer(e, tag, &e.lexicon.spelling)
    elif flags & TAG_WILDCARD:
        found[0] = _match_wildcard(&e.trial, cohort, reading, tag, unifying)
    elif flags & TAG_NUMERIC:
        _match_number(e, cohort, reading, tag, found)
    elif flags & (TAG_REGEX | TAG_ICASE):
        _match_pattern(e, reading, tag, found)
    elif flags & (TAG_VARIABLE | TAG_LOCAL_VARIABLE):
        return _match_variable(e, cohort, tag)
    else:
        return _match_place(e, cohort, reading, tag)
    return found[0] != NULL


cdef int match_symbol(Engine* e, Cohort* cohort, Symbol* tag, Symbol* symbol) except -1 nogil:
    """Whether one tag of a reading, or a name, fits a tag of the grammar."""
    if tag.flags & TAG_WILDCARD:
        if tag.flags & FORMS:
            return tag.flags & symbol.flags != 0
        return _is_other_textual(symbol) and symbol.text[0] == c'<'
    if tag.flags & TAG_NUMERIC:
        if not symbol.traits & IS_NUMBER or not same_key(tag, symbol):
            return False
        return numbers_agree(tag.meaning.comparison, comparand(tag, cohort), symbol.meaning)
    return match_text(e, tag, symbol, is_capturing(&e.trial))


# ---- Patterns

cdef int search_text(Engine* e, Symbol* tag, const char* text, size_t size, Search* result) except -1 nogil:
    """Whether the tag's pattern is found. Without a `result`, groups are not worked out."""
    cdef Lexicon* lexicon = &e.lexicon
    cdef Meaning* meaning = tag.meaning
    if not tag.flags & TAG_REGEX:
        return False
    if lexicon.searches == NULL:
        lexicon.searches = matcher_new(NULL, 0)
    if meaning.search < 0:
        meaning.search = matcher_add(
            lexicon.searches, meaning.pattern.text, meaning.pattern.size, tag.flags & TAG_ICASE != 0
        )
    if result == NULL:
        return matcher_search(lexicon.searches, meaning.search, text, size, NULL, 0)
    result.groups = min(matcher_groups(lexicon.searches, meaning.search), MOST_GROUPS)
    cdef int* spans = &result.spans[0] if result.groups else NULL
    result.found = matcher_search(lexicon.searches, meaning.search, text, size, spans, result.groups)
    return result.found


cdef int _capture(Trial* trial, const char* text, const Search* result) except -1 nogil:
    cdef Spelling* capture
    cdef int start, end, i
    for i in range(result.groups):
        start = result.spans[2 * i]
        end = result.spans[2 * i + 1]
        capture = <Spelling*>append(&trial.captures, sizeof(Spelling))
        capture[0] = Spelling(text + max(start, 0), end - start)
    return 0


cdef int _search_buffer(Engine* e, Symbol* tag, const Buffer* text) except -1 nogil:
    cdef Search result
    if not is_capturing(&e.trial):
        return search_text(e, tag, text.data, text.size, NULL)
    if not search_text(e, tag, text.data, text.size, &result):
        return False
    if result.groups:  # the buffer will not last
        _capture(&e.trial, <const char*>take_copy(&e.arena, text.data, text.size), &result)
    return True


cdef const Search* _search_symbol(Engine* e, Symbol* tag, Symbol* symbol) except NULL nogil:
    """The result is remembered for each pair of a pattern and a string."""
    cdef uint64_t key = mix(<size_t>tag, symbol.hash)
    cdef Search* known = <Search*>find_fingerprint(&e.lexicon.searched, key)
    cdef Search result
    if known:
        return known
    if search_text(e, tag, symbol.text, symbol.size, &result):
        known = <Search*>take_copy(&e.arena, &result, sizeof(Search))
    else:
        known = &NOT_FOUND
    if e.options.pattern_cache:
        add_entry(&e.lexicon.searched, &e.arena, key, known)
    return known


cdef Search NOT_FOUND


cdef int match_text(Engine* e, Symbol* tag, Symbol* symbol, bint captures) except -1 nogil:
    cdef const Search* result
    if tag.flags & TAG_REGEX:
        result = _search_symbol(e, tag, symbol)
        if captures and result.found:
            _capture(&e.trial, symbol.text, result)
        return result.found
    if not tag.flags & TAG_ICASE:
        return tag == symbol
    cdef const Buffer* folded = &e.lexicon.folded
    fold(&e.lexicon, symbol)
    if folded.size != <size_t>tag.meaning.folded.size:
        return False
    return memcmp(folded.data, tag.meaning.folded.text, folded.size) == 0


cdef int _match_pattern(Engine* e, Reading* reading, Symbol* tag, Symbol** found) except -1 nogil:
    """Of several tags that match, CG-3 takes the one of the lowest rank."""
    cdef bint is_bare = tag.text[0] not in b'"<'
    cdef Symbol* symbol
    cdef int i
    for i in range(reading.count):
        symbol = reading.tags[i]
        if (is_bare or symbol.traits & IS_TEXTUAL) and match_text(e, tag, symbol, False):
            if found[0] == NULL or rank_of(symbol) < rank_of(found[0]):
                found[0] = symbol
    if found[0] != NULL and tag.flags & TAG_REGEX and is_capturing(&e.trial):
        match_text(e, tag, found[0], True)
    return 0


# ---- The other kinds

cdef int _match_number(
    Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, Symbol** found
) except -1 nogil:
    """Of several tags that match, CG-3 takes the one of the highest rank."""
    cdef int i
    for i in range(reading.count):
        if match_symbol(e, cohort, tag, reading.tags[i]):
            if found[0] == NULL or rank_of(reading.tags[i]) > rank_of(found[0]):
                found[0] = reading.tags[i]
    return 0


cdef inline bint _is_other_textual(const Symbol* symbol) noexcept nogil:
    """Textual, but neither a wordform nor a baseform."""
    return symbol.traits & IS_TEXTUAL and not symbol.flags


cdef Symbol* _match_wildcard(
    Trial* trial, Cohort* cohort, Reading* reading, Symbol* tag, bint unifying
) noexcept nogil:
    cdef Symbol* found
    cdef Symbol** same
    if tag.flags & TAG_BASEFORM:
        same = &trial.same.baseform
        found = reading.baseform
    elif tag.flags & TAG_WORDFORM:
        same = &trial.same.wordform
        found = cohort.wordform
    else:
        same = &trial.same.textual
        found = _other_textual(reading, same[0] if unifying else NULL)
    if not unifying:
        return found
    if same[0] == NULL:
        same[0] = found
    return found if same[0] == found else NULL


cdef Symbol* _other_textual(const Reading* reading, Symbol* preferred) noexcept nogil:
    cdef Symbol* found = NULL
    cdef Symbol* symbol
    cdef int i
    for i in range(reading.count):
        symbol = reading.tags[i]
        if symbol == preferred:
            return symbol
        if _is_other_textual(symbol) and (found == NULL or rank_of(symbol) < rank_of(found)):
            found = symbol
    return found


cdef int _match_variable(Engine* e, Cohort* cohort, Symbol* tag) except -1 nogil:
    cdef const Variables* variables = &e.queue.variables
    cdef const Meaning* meaning = tag.meaning
    cdef bint captures = is_capturing(&e.trial)
    cdef Symbol* value
    cdef int i
    if meaning.key == NULL:
        return False
    if tag.flags & TAG_LOCAL_VARIABLE and cohort.window and cohort.window != e.queue.current:
        variables = &cohort.window.variables
    for i in range(variables.keys.count):
        value = variables.values.items[i]
        if value and match_text(e, meaning.key, variables.keys.items[i], captures):
            return meaning.value == NULL or match_text(e, meaning.value, value, captures)
    return False


cdef bint _match_place(Engine* e, Cohort* cohort, Reading* reading, Symbol* tag) noexcept nogil:
    """The tags that ask where the cohort stands, such as _TARGET_."""
    cdef const Frame* frame = e.trial.frame
    cdef const Enclosure* enclosure = &e.run.enclosure
    cdef int flags = tag.flags
    if frame.rule == NULL:
        return False
    cdef const Cohorts* cohorts = &cohort.window.all
    if flags & TAG_LEFT:
        return cohort.position == enclosure.left and has_tag(reading, enclosure.left_tag)
    if flags & TAG_RIGHT:
        return cohort.position == enclosure.right and has_tag(reading, enclosure.right_tag)
    if flags & TAG_ENCL:
        return cohort.order + 1 < cohorts.count and cohorts.items[cohort.order + 1].enclosed
    if flags & TAG_TARGET:
        return cohort == frame.match.target.cohort
    if flags & TAG_MARK:
        return cohort == frame.match.mark
    if flags & TAG_ATTACHTO:
        return cohort == frame.match.attach.cohort
    if flags & TAG_SAME_BASIC:
        return frame.level != NULL and plain_hash(e, reading) == plain_hash(e, frame.level)
    return flags & TAG_CONTEXT and cohort == context_of(frame, tag.meaning.context)


cdef inline Cohort* context_of(const Frame* frame, int number) noexcept nogil:
    """Where the enclosing WITH's test of this number ended, or NULL."""
    if frame.outer == NULL or not 0 < number <= frame.outer.context_count:
        return NULL
    return frame.outer.contexts[number - 1]
