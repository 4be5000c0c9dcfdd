# Writes windows as the Apertium stream.

cdef enum:  # how a wordform is cased, which under `wordform_case` its baseforms follow
    AS_IT_IS
    TITLE_CASE
    UPPER_CASE

cdef const char* DELETED_SIGN = b"/\xc2\xac"


cdef int casing_of(const Symbol* wordform) noexcept nogil:
    cdef size_t at = 2
    cdef int letters = 0
    cdef int capitals = 0
    cdef bint starts_upper = False
    cdef bint is_first
    cdef uint32_t code
    while <int>at < wordform.size - 2:
        is_first = at == 2
        code = next_code_point(wordform.text, wordform.size, &at)
        if code > LAST_SINGLE_UNIT or not is_alphabetic(code):  # CG-3 looks at UTF-16 units
            continue
        letters += 1
        capitals += is_upper(code)
        if capitals == 0:
            return AS_IT_IS
        starts_upper |= is_first
    if letters == capitals and letters >= 2:
        return UPPER_CASE
    return TITLE_CASE if starts_upper and capitals == 1 else AS_IT_IS


cdef inline bint is_untranslated(const Symbol* wordform) noexcept nogil:
    """Its wordform starts with @, and then each @ in it is escaped."""
    return wordform.size > 2 and wordform.text[2] == c'@'


cdef int write_apertium(Engine* e, Window* window) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef Cohort* cohort
    cdef int i
    for i in range(1, window.all.count):
        cohort = window.all.items[i]
        if not cohort.flags & REMOVED:
            if cohort.blank.size:
                put(output, cohort.blank.data, cohort.blank.size)
            write_cohort(e, cohort, _write_apertium_cohort)
        if cohort.text.data:
            put_padded(output, cohort.text.data, cohort.text.size, BLANK_WIDTH)
    return put(output, window.text_after.data, window.text_after.size)


cdef int write_text_as_apertium(Engine* e, const char* text, size_t size) except -1 nogil:
    """For text from another format."""
    if size == strlen(FLUSH_LINE) and starts_with(text, size, FLUSH_LINE):
        return put_char(&e.writer.output, 0)
    return put(&e.writer.output, text, size)


cdef int _put_escaped(
    Buffer* output, const Cohort* cohort, const char* text, Py_ssize_t size
) except -1 nogil:
    """The text is padded."""
    cdef bint escapes_at = is_untranslated(cohort.wordform)
    cdef Py_ssize_t i
    if 0 <= size <= TAG_WIDTH and not (escapes_at or where_reserved(text) & first_bits(size)):
        return put_padded(output, text, size, TAG_WIDTH)
    reserve(output, 2 * max(size, 0))
    cdef char* out = output.data + output.size
    for i in range(size):
        out[0] = c'\\'  # written over, unless it is needed
        out += IS_RESERVED[<unsigned char>text[i]] | (escapes_at & (text[i] == c'@'))
        out[0] = text[i]
        out += 1
    output.size = out - output.data
    return 0


cdef int _write_apertium_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Writer* writer = &e.writer
    cdef bint begun = not e.options.no_wordforms
    if not e.options.generation:
        put_char(&writer.output, c'^')
    if begun:
        _write_wordform(&writer.output, cohort)
    list_kept(writer, cohort)
    if may_have_twins(cohort) and not e.options.split_mappings:
        drop_duplicates(e, e.options.trace)
    begun = _write_apertium_readings(e, cohort, b"/", begun, e.options.first_only)
    if e.options.trace:
        list_only(writer, &cohort.delayed)
        begun = _write_apertium_readings(e, cohort, DELETED_SIGN, begun, False)
        list_only(writer, &cohort.deleted)
        _write_apertium_readings(e, cohort, DELETED_SIGN, begun, False)
    return 0 if e.options.generation else put_char(&writer.output, c'$')


cdef inline int _write_wordform(Buffer* output, const Cohort* cohort) except -1 nogil:
    cdef int i
    if cohort.word and cohort.word.verbatim and cohort.wordform == cohort.word.wordform:
        put_padded(output, cohort.wordform.text + 2, cohort.wordform.size - 4, TAG_WIDTH)
    else:
        _put_escaped(output, cohort, cohort.wordform.text + 2, cohort.wordform.size - 4)
    if cohort.static_reading == NULL:
        return 0
    for i in range(cohort.static_reading.count):
        if cohort.static_reading.tags[i] != cohort.wordform:
            put_char(output, c'<')
            put_symbol(output, cohort.static_reading.tags[i])
            put_char(output, c'>')
    return 0


cdef inline int _write_apertium_readings(
    Engine* e, Cohort* cohort, const char* separator, bint begun, bint first_only
) except -1 nogil:
    """Says whether anything of the cohort has been written by now."""
    cdef Readings* readings = &e.writer.sorted
    cdef int i
    sort_readings(readings)
    for i in range(readings.count):
        if readings.items[i].flags & MAGIC:
            continue
        if begun:
            put_string(&e.writer.output, separator)
        begun = True
        _write_apertium_reading(e, cohort, readings.items[i])
        if first_only:
            break
    return begun


cdef inline int _write_apertium_reading(Engine* e, Cohort* cohort, Reading* reading) except -1 nogil:
    cdef size_t start = e.writer.output.size
    if reading.text and not e.structure.has_dependencies:
        return put_padded(&e.writer.output, reading.text, reading.text_size, WORD_WIDTH)
    _write_levels(e, cohort, reading, casing_of(cohort.wordform) if e.options.wordform_case else AS_IT_IS)
    return 0 if e.structure.has_dependencies else remember_spelling(e, cohort, reading, start)


cdef int _write_levels(Engine* e, Cohort* cohort, Reading* level, int casing) except -1 nogil:
    cdef int later_casing = AS_IT_IS if casing == TITLE_CASE else casing
    if level.sub == NULL:
        return _write_level(e, cohort, level, casing)
    if grammar_has(e, SUBREADINGS_LTR):
        _write_level(e, cohort, level, casing)
        put_char(&e.writer.output, c'+')
        return _write_levels(e, cohort, level.sub, later_casing)
    _write_levels(e, cohort, level.sub, casing)
    put_char(&e.writer.output, c'+')
    return _write_level(e, cohort, level, later_casing)


cdef int _write_baseform(Engine* e, Cohort* cohort, const Symbol* baseform, int casing) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef Spelling text = Spelling(baseform.text + 1, max(baseform.size - 2, 0))
    cdef size_t start = output.size
    if casing != AS_IT_IS:
        e.scratch.size = 0
        put_cased(&e.scratch, text.text, text.size, True, casing == TITLE_CASE)
        text = Spelling(e.scratch.data, <int>e.scratch.size)
    _put_escaped(output, cohort, text.text, text.size)
    if e.options.generation and text.size and output.data[start] == c'@':
        output.data[start] = c'#'
    return 0


cdef int _write_level(Engine* e, Cohort* cohort, const Reading* level, int casing) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    if level.baseform:
        _write_baseform(e, cohort, level.baseform, casing)
    if e.options.generation and not e.options.trace:
        return 0
    next_stamp(&e.lexicon)
    if _write_apertium_tags(e, level, False):
        _write_apertium_tags(e, level, True)
    if level.sub == NULL and shows_dependency(e, cohort):
        put_string(output, b"<#")
        put_number(output, cohort.position, 1)
        put_string(output, ARROW)
        put_number(output, shown_parent(e, cohort).position, 1)
        put_char(output, c'>')
    return put_hits(e, level, b"<", b">") if level.hits else 0


cdef int _write_apertium_tags(Engine* e, const Reading* level, bint joined) except -1 nogil:
    """A tag that starts with + is *joined*, as are those from it to the next mapping tag. They go last.

    Write one kind or the other, and say whether there are any that are joined.
    """
    cdef int hidden = hidden_traits(e) & IS_DEPENDENCY
    cdef bint is_joined = False
    cdef bint any_joined = False
    cdef Symbol* tag
    cdef int i
    for i in range(level.count):
        tag = level.tags[i]
        is_joined = starts_with(tag.text, tag.size, b"+") or (is_joined and not tag.traits & IS_MAPPING)
        any_joined |= is_joined
        if is_joined != joined or tag.flags & FORMS or tag.traits & hidden:
            continue
        if tag != e.lexicon.end and tag != e.lexicon.begin and is_first_of_its_kind(e, tag):
            _write_apertium_tag(&e.writer.output, tag, e.options.generation)
    return any_joined


cdef inline int _write_apertium_tag(Buffer* output, const Symbol* tag, bint escaped) except -1 nogil:
    if starts_with(tag.text, tag.size, b"+"):
        return put_symbol(output, tag)
    if escaped:
        return put_between(output, b"\\<", tag.text, tag.size, b"\\>")
    return put_between(output, b"<", tag.text, tag.size, b">")
