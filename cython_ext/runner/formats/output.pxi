# What the writers share: the readings to write and their order, trace marks, and the numbers of edges.

cdef int write_plain_text(Engine* e, const char* text, size_t size) except -1 nogil:
    return put(&e.writer.output, text, size)


cdef inline int put_symbol(Buffer* output, const Symbol* symbol) except -1 nogil:
    return put_padded(output, symbol.text, symbol.size, TAG_WIDTH)


cdef inline bint is_first_of_its_kind(Engine* e, Symbol* tag) noexcept nogil:
    """False under `unique_tags` for a tag that has been asked about since the last new stamp."""
    if not e.options.unique_tags:
        return True
    if tag.stamp == e.lexicon.stamp:
        return False
    tag.stamp = e.lexicon.stamp
    return True


cdef int put_hits(Engine* e, const Reading* level, const char* before, const char* after) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    cdef Ints* marks = &e.writer.marks
    cdef const Hit* hit = level.hits
    cdef int i
    marks.count = 0
    while hit:
        push_int(marks, hit.rule)
        hit = hit.previous
    for i in range(marks.count - 1, -1, -1):
        put_string(output, before)
        if marks.items[i] < 0:
            put_string(output, b"ENCL:")
            put_number(output, -marks.items[i], 1)
        else:
            _put_rule(e, &e.program.rules[marks.items[i]])
        put_string(output, after)
    return 0


cdef int _put_rule(Engine* e, const Rule* rule) except -1 nogil:
    cdef Buffer* output = &e.writer.output
    put(output, e.program.text + rule.mark.start, rule.mark.count)
    if not (e.options.trace_names and rule.name.count):
        put_char(output, c':')
        put_number(output, <unsigned int>rule.line, 1)
    if rule.name.count:
        put_char(output, c':')
        put(output, e.program.text + rule.name.start, rule.name.count)
    return 0


cdef inline int remember_spelling(
    Engine* e, const Cohort* cohort, Reading* reading, size_t start
) except -1 nogil:
    """The reading has been written from `start` on. If it is its word's own, it will come again."""
    cdef const Buffer* output = &e.writer.output
    if not cohort.flags & REWRITTEN and not e.options.trace:
        reading.text_size = <int>(output.size - start)
        reading.text = <char*>take_padded_copy(&e.arena, output.data + start, reading.text_size, WORD_WIDTH)
    return 0


ctypedef int (*WriteCohort)(Engine* e, Cohort* cohort) except -1 nogil


cdef inline int write_cohort(Engine* e, Cohort* cohort, WriteCohort write) except -1 nogil:
    """A word is spelled once, unless traces or edges are written in it."""
    cdef Buffer* output = &e.writer.output
    cdef Word* word = cohort.word
    cdef size_t start = output.size
    if not is_as_read(cohort) or e.options.trace or e.structure.is_on:
        return write(e, cohort)
    if word.written:
        return put_padded(output, word.written, word.written_size, WORD_WIDTH)
    write(e, cohort)
    if output.size > start:
        word.written_size = <int>(output.size - start)
        word.written = <char*>take_padded_copy(&e.arena, output.data + start, word.written_size, WORD_WIDTH)
    return 0


# ---- The readings to write are listed in `writer.sorted`.

cdef inline int list_only(Writer* writer, const Readings* readings) except -1 nogil:
    writer.sorted.count = 0
    return push_all(&writer.sorted, readings.items, readings.count)


cdef inline int list_kept(Writer* writer, const Cohort* cohort) except -1 nogil:
    list_only(writer, &cohort.readings)
    return push_all(&writer.sorted, cohort.ignored.items, cohort.ignored.count)


cdef inline bint may_have_twins(const Cohort* cohort) noexcept nogil:
    return cohort.flags & REWRITTEN or not (cohort.word and cohort.word.distinct)


cdef int drop_duplicates(Engine* e, bint by_hits) except -1 nogil:
    cdef Readings* readings = &e.writer.sorted
    cdef int kept = 0
    cdef int i, j
    e.scratch.size = 0
    reserve(&e.scratch, readings.count * sizeof(uint64_t))
    cdef uint64_t* hashes = <uint64_t*>e.scratch.data
    for i in range(readings.count):
        hashes[kept] = mix(full_hash(e, readings.items[i]), hits_hash(readings.items[i]) if by_hits else 0)
        j = 0
        while hashes[j] != hashes[kept]:
            j += 1
        if j == kept:
            readings.items[kept] = readings.items[i]
            kept += 1
    readings.count = kept
    return 0


cdef void sort_readings(Readings* readings) noexcept nogil:
    """Into the order of the output. They are nearly in it already."""
    cdef Reading** items = readings.items
    cdef Reading* reading
    cdef int i, at
    for i in range(1, readings.count):
        reading = items[i]
        at = i
        while at and _comes_before(reading, items[at - 1]):
            items[at] = items[at - 1]
            at -= 1
        items[at] = reading


cdef inline bint _comes_before(const Reading* reading, const Reading* other) noexcept nogil:
    if reading.number != other.number:
        return reading.number < other.number
    return rank_of_reading(reading) < rank_of_reading(other)


# ---- Edges

cdef inline bint shows_dependency(const Engine* e, const Cohort* cohort) noexcept nogil:
    return e.structure.has_dependencies and not cohort.flags & REMOVED


cdef inline bint shows_id(const Engine* e, const Cohort* cohort) noexcept nogil:
    return e.structure.is_on and (cohort.edges.related or e.options.print_ids)


cdef inline const Cohort* shown_parent(const Engine* e, const Cohort* cohort) noexcept nogil:
    """A cohort without one is written as its own parent."""
    cdef const Cohort* parent = own_parent(e, cohort)
    return parent if parent else cohort


cdef int64_t shown_number(const Engine* e, const Cohort* cohort) noexcept nogil:
    """Its position. Once an edge has joined two windows, the window's number goes in front of that."""
    cdef int64_t scale = 10
    if e.options.dep_absolute:
        return cohort.number
    if not e.structure.has_spanned:
        return cohort.position
    while scale <= max(e.options.hard_limit, cohort.position):
        scale *= 10
    return cohort.window.number * scale + cohort.position
