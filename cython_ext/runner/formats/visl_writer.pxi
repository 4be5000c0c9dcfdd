# Writes windows as the VISL stream.

cdef enum:
    WINDOW_MARK = 0xFF  # under `mark_windows`. UTF-8 never has this byte.

cdef const char* FLUSH_LINE = b"<STREAMCMD:FLUSH>\n"

cdef struct Twin:  # readings are twins if they differ only in their mapping tags
    uint64_t tags
    uint64_t key  # equal for those that are written as one
    int mappings
    int first  # the index of the first with this key
    bint outdone


cdef int write_visl(Engine* e, Window* window) except -1 nogil:
    cdef Cohort* cohort
    cdef int i
    write_variables(e, &window.announced, &window.variables)
    for i in range(1, window.all.count):
        cohort = window.all.items[i]
        _write_text_line(e, &cohort.blank)
        if not cohort.flags & REMOVED or _shows_removed(&e.options):
            write_cohort(e, cohort, _write_visl_cohort)
        _write_text_line(e, &cohort.text)
    if _is_more_than_spaces(e, &window.text_after):
        put(&e.writer.output, window.text_after.data, window.text_after.size)
    return put_char(&e.writer.output, <char>WINDOW_MARK) if e.options.mark_windows else 0


cdef inline bint _shows_removed(const Options* options) noexcept nogil:
    return options.trace and not options.trace_no_removed


cdef int write_variables(Engine* e, const Symbols* names, const Variables* variables) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef Symbols* ranked = &e.writer.names
    cdef Symbol* value
    cdef int i, at
    ranked.count = 0
    for i in range(names.count):
        at = i
        while at and rank_of(ranked.items[at - 1]) > rank_of(names.items[i]):
            at -= 1
        insert_at(ranked, at, names.items[i])
    for i in range(ranked.count):
        at = index_of(&variables.keys, ranked.items[i])
        value = variables.values.items[at] if at >= 0 else NULL
        put_string(output, b"<STREAMCMD:SETVAR:" if value else b"<STREAMCMD:REMVAR:")
        put_symbol(output, ranked.items[i])
        if value and value != e.lexicon.star:
            put_char(output, c'=')
            put_symbol(output, value)
        put_string(output, b">\n")
    return 0


cdef inline bint _is_more_than_spaces(const Engine* e, const Buffer* text) noexcept nogil:
    cdef size_t i
    for i in range(text.size):
        if text.data[i] not in b" \t" and not (e.options.no_break and text.data[i] == c'\n'):
            return True
    return False


cdef inline int _write_text_line(Engine* e, const Buffer* text) except -1 nogil:
    if _is_more_than_spaces(e, text):
        put(&e.writer.output, text.data, text.size)
        if text.data[text.size - 1] != c'\n':
            put_char(&e.writer.output, c'\n')
    return 0


cdef int write_text_as_visl(Engine* e, const char* text, size_t size) except -1 nogil:
    """For text from another format, which would run into the next cohort's line."""
    cdef Buffer line = Buffer(<char*>text, size, size)
    if size == 1 and text[0] == 0:
        return put_string(&e.writer.output, FLUSH_LINE)
    return _write_text_line(e, &line)


cdef int _write_visl_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Writer* writer = &e.writer
    cdef int i
    if cohort.flags & REMOVED:
        put_string(&writer.output, b"; ")
    put_symbol(&writer.output, cohort.wordform)
    if cohort.static_reading:
        for i in range(cohort.static_reading.count):
            if cohort.static_reading.tags[i] != cohort.wordform:
                put_char(&writer.output, c' ')
                put_symbol(&writer.output, cohort.static_reading.tags[i])
    put_char(&writer.output, c'\n')
    list_kept(writer, cohort)
    _write_visl_readings(e, cohort, cohort.flags & REMOVED != 0)
    if _shows_removed(&e.options):
        list_only(writer, &cohort.delayed)
        _write_visl_readings(e, cohort, True)
        list_only(writer, &cohort.deleted)
        _write_visl_readings(e, cohort, True)
    return 0


cdef int _write_visl_readings(Engine* e, Cohort* cohort, bint deleted) except -1 nogil:
    cdef Readings* readings = &e.writer.sorted
    cdef bint shows_struck = _shows_removed(&e.options) if e.options.mark_windows else e.options.trace
    cdef bint is_struck
    cdef int i
    if readings.count > 1 and (deleted or may_have_twins(cohort)) and not e.options.split_mappings:
        _merge_twins(e, readings)
    sort_readings(readings)
    for i in range(readings.count):
        is_struck = deleted or readings.items[i].flags & OUTDONE
        if shows_struck or not is_struck:
            _write_visl_levels(e, cohort, readings.items[i], is_struck)
    return 0


cdef inline int _write_visl_levels(Engine* e, Cohort* cohort, Reading* level, bint is_struck) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef int depth = 1
    cdef int _tab
    while level and not level.flags & MAGIC:
        if is_struck:
            put_char(output, c';')
        for _tab in range(depth):
            put_char(output, c'\t')
        if level.text:
            put_padded(output, level.text, level.text_size, WORD_WIDTH)
        else:
            _write_visl_tags(e, cohort, level)
        if e.structure.is_on:
            _write_edges(e, cohort)
        if level.hits:
            put_hits(e, level, b" ", b"")
        put_char(output, c'\n')
        level = level.sub
        depth += 1
    return 0


cdef int _write_visl_tags(Engine* e, Cohort* cohort, Reading* level) except -1 nogil:
    """Mapping tags go last."""
    cdef size_t start = e.writer.output.size
    if level.baseform:
        put_symbol(&e.writer.output, level.baseform)
    next_stamp(&e.lexicon)
    _write_tags_with(e, cohort, level, 0)
    if level.mapping:
        _write_tags_with(e, cohort, level, IS_MAPPING)
    return 0 if may_have_twins(cohort) else remember_spelling(e, cohort, level, start)


cdef inline int _write_tags_with(
    Engine* e, const Cohort* cohort, const Reading* level, int traits
) except -1 nogil:
    cdef int telling = IS_MAPPING | hidden_traits(e)
    cdef Symbol* tag
    cdef int i
    for i in range(level.count):
        tag = level.tags[i]
        if tag.traits & telling != traits or tag == level.baseform or tag == cohort.wordform:
            continue
        if tag == e.lexicon.begin or (tag == e.lexicon.end and not e.options.show_end_tags):
            continue
        if is_first_of_its_kind(e, tag):
            put_char(&e.writer.output, c' ')
            put_symbol(&e.writer.output, tag)
    return 0


cdef int _write_edges(Engine* e, const Cohort* cohort) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef const Pair* relation
    if shows_dependency(e, cohort):
        put_string(output, b" #")
        put_number(output, shown_number(e, cohort), 1)
        put_string(output, ARROW if e.options.unicode_tags else ASCII_ARROW)
        put_number(output, shown_number(e, shown_parent(e, cohort)), 1)
    if not shows_id(e, cohort):
        return 0
    put_string(output, b" ID:")
    put_number(output, cohort.number, 1)
    for relation in cohort.edges.relations.items[:cohort.edges.relations.count]:
        put_string(output, b" R:")
        put_symbol(output, relation.name)
        put_char(output, c':')
        put_number(output, relation.value, 1)
    return 0


# ---- Twins

cdef Twin _twin_of(Engine* e, Reading* level) noexcept nogil:
    cdef Twin twin = Twin(0, hits_hash(level), 0, 0, False)
    cdef int i
    while level:
        if e.options.ordered:
            for i in range(level.count):
                twin.tags = mix(twin.tags, level.tags[i].hash)
        twin.tags = mix(twin.tags, 0 if e.options.ordered else plain_hash(e, level))
        twin.mappings += level.mapping != NULL
        level = level.sub
    twin.key = mix(twin.tags, twin.key) + twin.mappings
    return twin


cdef int _merge_twins(Engine* e, Readings* readings) except -1 nogil:
    """Twins become one reading, with all their mapping tags.

    One without any is struck out beside one with.
    """
    cdef int kept = 0
    cdef Reading* reading
    cdef int i
    e.scratch.size = 0
    reserve(&e.scratch, readings.count * sizeof(Twin))
    cdef Twin* twins = <Twin*>e.scratch.data
    cdef bint merges = _pair_twins(e, readings, twins)
    for i in range(readings.count):
        reading = readings.items[i]
        if twins[i].first != i:
            continue
        if merges and reading.mapping:
            reading = _with_all_mappings(e, readings, twins, i)
        if twins[i].outdone:
            reading = with_flags(e, reading, reading.flags | OUTDONE)
        readings.items[kept] = reading
        kept += 1
    readings.count = kept
    return 0


cdef bint _pair_twins(Engine* e, const Readings* readings, Twin* twins) noexcept nogil:
    """Says whether any two are to be merged."""
    cdef bint merges = False
    cdef int i, other
    for i in range(readings.count):
        twins[i] = _twin_of(e, readings.items[i])
        other = i - 1
        while other >= 0 and twins[other].tags != twins[i].tags:
            other -= 1
        if other >= 0 and (twins[other].mappings == 0) != (twins[i].mappings == 0):
            twins[i if twins[other].mappings else other].outdone = True
        while twins[twins[i].first].key != twins[i].key:
            twins[i].first += 1
        merges |= twins[i].first != i
    return merges


cdef Reading* _with_all_mappings(
    Engine* e, const Readings* readings, const Twin* twins, int first
) except NULL nogil:
    cdef Symbol* mapping
    cdef int i
    open_draft(&e.draft, readings.items[first])
    remove_tag(&e.draft, readings.items[first].mapping)
    for i in range(first, readings.count):
        mapping = readings.items[i].mapping
        if twins[i].first == first and mapping and not contains(&e.draft.tags, mapping):
            add_tag(&e.draft, mapping)
    return seal(e)
