# Cohorts as Python tuples, for the API and the tools. fomacg_py/runner/_runner.pyi describes them.

cdef inline str _decoded(const char* text, Py_ssize_t size):
    return text[:size].decode("utf-8", "replace") if size > 0 else ""


cdef int write_text_record(Engine* e, const char* text, size_t size) except -1 nogil:
    with gil:
        (<Runner>e.owner).records.append(_decoded(text, size))
    return 0


cdef int write_records(Engine* e, Window* window) except -1 nogil:
    with gil:
        cohorts = [_cohort_record(e, window.all.items[i]) for i in range(window.all.count)]
        (<Runner>e.owner).records.append(cohorts)
    if window.text_after.size:
        write_text_record(e, window.text_after.data, window.text_after.size)
    return 0


cdef tuple _cohort_record(Engine* e, Cohort* cohort):
    list_kept(&e.writer, cohort)
    if may_have_twins(cohort):
        drop_duplicates(e, False)
    kept = _reading_records(e, cohort)
    list_only(&e.writer, &cohort.deleted)
    push_all(&e.writer.sorted, cohort.delayed.items, cohort.delayed.count)
    return (
        _decoded(cohort.wordform.text + 2, cohort.wordform.size - 4),
        _tag_texts(e, cohort, cohort.static_reading) if cohort.static_reading else (),
        kept,
        _decoded(cohort.blank.data, cohort.blank.size),
        _decoded(cohort.text.data, cohort.text.size),
        _reading_records(e, cohort),
        cohort.flags & REMOVED != 0,
        cohort.index,
        cohort.number,
        _edge_record(e, cohort) if shows_dependency(e, cohort) or shows_id(e, cohort) else None,
    )


cdef tuple _edge_record(Engine* e, const Cohort* cohort):
    cdef const Pair* relation
    number = parent = None
    if shows_dependency(e, cohort):
        number = shown_number(e, cohort)
        if shown_parent(e, cohort) != cohort:
            parent = shown_number(e, shown_parent(e, cohort))
    if not shows_id(e, cohort):
        return number, parent, None, ()
    relations = []
    for relation in cohort.edges.relations.items[:cohort.edges.relations.count]:
        relations.append((_decoded(relation.name.text, relation.name.size), relation.value))
    return number, parent, cohort.number, tuple(relations)


cdef tuple _reading_records(Engine* e, Cohort* cohort):
    cdef Readings* readings = &e.writer.sorted
    cdef list records = []
    sort_readings(readings)
    for i in range(readings.count):
        if not readings.items[i].flags & MAGIC:
            records.append((_level_records(e, cohort, readings.items[i]), readings.items[i].number))
    return tuple(records)


cdef tuple _tag_texts(Engine* e, const Cohort* cohort, const Reading* level):
    cdef int hidden = hidden_traits(e) if level != cohort.static_reading else 0
    cdef list texts = []
    cdef Symbol* tag
    for i in range(level.count):
        tag = level.tags[i]
        if tag not in (level.baseform, cohort.wordform, e.lexicon.begin, e.lexicon.end):
            if not tag.traits & hidden:
                texts.append(_decoded(tag.text, tag.size))
    return tuple(texts)


cdef tuple _level_records(Engine* e, const Cohort* cohort, const Reading* level):
    cdef list records = []
    while level:
        baseform = _decoded(level.baseform.text + 1, level.baseform.size - 2) if level.baseform else ""
        records.append((baseform, _tag_texts(e, cohort, level), _hit_rows(level.hits) if level.hits else ()))
        level = level.sub
    return tuple(records)


cdef tuple _hit_rows(const Hit* hit):
    cdef list rows = []
    while hit:
        if hit.rule >= 0:
            rows.append(hit.rule)
        hit = hit.previous
    return tuple(reversed(rows))


# ---- Reading

cdef Symbol* _symbol_of(Engine* e, str text) except NULL:
    cdef bytes data = text.encode()
    return intern(e, data, len(data))


cdef int read_record(Engine* e, tuple record) except -1:
    wordform, static_tags, readings, wordbound, following = record
    cdef bytes blank = wordbound.encode()
    cdef bytes text = following.encode()
    with nogil:
        before_cohort(e)
    cdef Cohort* cohort = start_cohort(e, _symbol_of(e, f'"<{wordform}>"'))
    if static_tags:
        clear_draft(&e.draft, 0)
        for tag in static_tags:
            add_tag(&e.draft, _symbol_of(e, tag))
        cohort.static_reading = seal(e)
    for levels in readings:
        _read_level_records(e, cohort, levels)
    finish_word(e, cohort)
    put(&cohort.blank, blank, len(blank))
    put(&cohort.text, text, len(text))
    with nogil:
        take_cohort(e, cohort)
    return 0


cdef int _read_level_records(Engine* e, Cohort* cohort, levels) except -1:
    """A subreading's mapping tags after the first are plain tags."""
    cdef Reading* reading = NULL
    cdef Symbol* symbol
    cdef int depth
    if len(levels) > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    for depth in range(len(levels) - 1, -1, -1):
        baseform, tags = levels[depth]
        start_draft(&e.draft, cohort)
        e.draft.sub = reading
        e.draft.baseform = _symbol_of(e, f'"{baseform}"')
        add_tag(&e.draft, e.draft.baseform)
        for tag in tags:
            symbol = _symbol_of(e, tag)
            if depth and e.draft.mappings.count:
                add_tag(&e.draft, symbol)
            else:
                add_tag_or_mapping(&e.draft, symbol)
        reading = seal_with_mappings(e, cohort, -1, True)
    return add_reading(e, &cohort.readings, reading) if reading else 0
