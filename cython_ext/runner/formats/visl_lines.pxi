# Parses the lines of one cohort of the VISL stream.
#
# A line is cleaned first: each run of spaces of any kind becomes one plain space, and NULs mark its end.

cdef enum:
    LINE_PADDING = 3


cdef inline bint _is_space(uint32_t code) noexcept nogil:
    if code < 0x1680:
        return code in (0x20, 0x09, 0x0A, 0x0D, 0xA0)
    return (0x2000 <= code <= 0x200A and code != 0x2007) or code in (0x1680, 0x205F, 0x3000)


cdef inline bint _is_clean(const char* text, size_t size) noexcept nogil:
    """Whether the only spaces here are plain ones between words. The loop has no branch, and so is quick."""
    cdef const unsigned char* units = <const unsigned char*>text
    cdef unsigned char doubt = units[0] == c' '
    cdef size_t i
    for i in range(size):
        doubt |= (units[i] < 0x20) | ((units[i] == 0x20) & (units[i + 1] == 0x20))
        # The other spaces start with these.
        doubt |= (units[i] == 0xC2) | (<unsigned char>(units[i] - 0xE1) < 3)
    return not doubt and is_ascii(text[size])


cdef int clean_line(Buffer* line, const char* text, size_t size) except -1 nogil:
    cdef size_t at = 0
    cdef size_t length = 0
    cdef size_t start
    line.size = 0
    reserve(line, size + LINE_PADDING)
    cdef char* out = line.data
    if size > 2 and _is_clean(text + 1, size - 2):
        at = size - 1
        length = size - 1
        memcpy(out, text, length)
        if text[0] == c'\t':
            out[0] = c' '
        elif text[0] <= c' ':
            at = 0
            length = 0
    while at < size:
        if text[at] > c' ':  # the bytes of longer characters are negative
            out[length] = text[at]
            length += 1
            at += 1
            continue
        start = at
        if not _is_space(next_code_point(text, size, &at)):
            memcpy(out + length, text + start, at - start)
            length += at - start
        elif length == 0 or out[length - 1] != c' ':
            out[length] = c' '
            length += 1
    if length and out[length - 1] == c' ':
        length -= 1
    memset(out + length, 0, LINE_PADDING)
    line.size = length
    return 0


cdef inline const char* _seek(const char* at, char wanted) noexcept nogil:
    """The next one that is not escaped, or the line's end."""
    while at[0] and at[0] != wanted:
        at += 2 if at[0] == c'\\' and at[1] else 1
    return at


cdef inline const char* _seek_raw(const char* at, char wanted) noexcept nogil:
    while at[0] and at[0] != wanted:
        at += 1
    return at


cdef inline const char* _past_quotes(const char* tag) noexcept nogil:
    """A tag that starts with a quote may have spaces up to the next."""
    return _seek(tag + 1, c'"') if tag[0] == c'"' else tag


cdef size_t wordform_size(const char* line) noexcept nogil:
    """0 if it is not closed."""
    cdef const char* at = _past_quotes(line)
    while at[0] and (at - 1)[0] != c'>':
        at = _seek(at + 1, c'"')
    at = _seek(at, c' ')
    return at - line if at - line >= 4 and starts_with(at - 2, 2, b'>"') else 0


cdef int read_wordform_line(Engine* e, Cohort* cohort) except -1 nogil:
    cdef VislReader* own = &e.reader.visl
    cdef const char* at = own.line.data + wordform_size(own.line.data)
    cdef const char* start
    cohort.wordform = intern_padded(e, own.line.data, at - own.line.data)
    own.levels.count = 0
    own.indents.count = 0
    own.mappings.count = 0
    own.mapped.count = 0
    if at[0] == 0:
        return 0
    start_draft(&e.draft, cohort)
    while at[0]:
        start = at + 1
        at = _seek(_past_quotes(start), c' ')
        add_tag(&e.draft, intern_padded(e, start, at - start))
    cohort.static_reading = seal(e)
    return 0


cdef int read_reading_line(Engine* e, const char* text, size_t size, bint deleted) except -1 nogil:
    """`text` is the line as it came. Says whether it was a reading."""
    cdef VislReader* own = &e.reader.visl
    cdef Cohort* cohort = e.reader.unfinished
    cdef const char* start = own.line.data + 1 + deleted
    cdef const char* at = _seek(_past_quotes(start), c' ')
    if (at - 1)[0] != c'"':  # the baseform may end in a backslash
        at = _seek(_seek_raw(start + 1, c'"'), c' ')
    if (at - 1)[0] != c'"' or at == start + 1:
        warn(e, "the line looks like a reading, but its baseform is not closed; it is taken as text")
        return False
    cdef int indent = _indent_of(text + deleted, size - deleted)
    while own.indents.count and indent <= own.indents.items[own.indents.count - 1]:
        own.indents.count -= 1
        own.levels.count -= 1
    if own.levels.count and own.levels.items[own.levels.count - 1].sub:
        own.oddities += 1
        warn(e, "a reading can have one subreading, so this second one is dropped")
        return True
    start_draft(&e.draft, cohort)
    while True:
        if deleted:
            add_tag(&e.draft, intern_padded(e, start, at - start))
        else:
            add_tag_or_mapping(&e.draft, intern_padded(e, start, at - start))
        if at[0] == 0:
            break
        start = at + 1
        at = _seek_raw(_past_quotes(start), c' ')
    _add_level(e, cohort, &cohort.deleted if deleted else &cohort.readings)
    push_int(&own.indents, indent)
    return True


cdef inline int _indent_of(const char* text, size_t size) noexcept nogil:
    cdef size_t at = 0
    cdef int indent = 0
    while at < size and _is_space(next_code_point(text, size, &at)):
        indent += 1
    return indent


cdef int _add_level(Engine* e, Cohort* cohort, Readings* readings) except -1 nogil:
    cdef VislReader* own = &e.reader.visl
    cdef Symbols* mappings = &e.draft.mappings
    cdef Reading* level
    cdef int i
    if own.levels.count > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    if own.levels.count == 0:
        for i in range(mappings.count):
            push(&own.mappings, mappings.items[i])
            push_int(&own.mapped, readings.count)
        level = seal(e)
        add_reading(e, readings, level)
        return push(&own.levels, level)
    if mappings.count > 1:
        own.oddities += 1
        warn(e, "a subreading can have one mapping tag, so the others are dropped")
        mappings.count = 1
    level = seal_with_mappings(e, cohort, -1, True)
    own.levels.items[own.levels.count - 1].sub = level
    return push(&own.levels, level)


cdef int finish_readings(Engine* e, Cohort* cohort) except -1 nogil:
    """Give the readings their mapping tags, with a copy for each further one, and obey REOPEN-MAPPINGS."""
    cdef VislReader* own = &e.reader.visl
    cdef Readings* readings = &cohort.readings
    cdef Reading* reading
    cdef int done = 0
    cdef int i
    while done < own.mapped.count:
        i = own.mapped.items[done]
        open_draft(&e.draft, readings.items[i])
        while done < own.mapped.count and own.mapped.items[done] == i:
            push(&e.draft.mappings, own.mappings.items[done])
            done += 1
        reading = seal_with_mappings(e, cohort, i, True)  # which may move the list
        readings.items[i] = reading
    own.mapped.count = 0
    own.mappings.count = 0
    sort_readings(readings)
    return reopen_mappings(e, readings)


cdef inline int reopen_mappings(Engine* e, Readings* readings) except -1 nogil:
    cdef Span reopened = e.program.facts.reopen
    cdef int i, j
    for i in range(reopened.start, end_of(reopened)):
        for j in range(readings.count):
            if readings.items[j].mapping == listed_tag(e, i):
                readings.items[j] = with_flags(e, readings.items[j], readings.items[j].flags & ~MAPPED)
    return 0
