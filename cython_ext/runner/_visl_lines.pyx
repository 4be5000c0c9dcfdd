"""Parses the lines of one cohort of the VISL stream."""

from libc.stdint cimport uint32_t

from fomacg_py.runner._classes cimport update_profile
from fomacg_py.runner._engine cimport IS_MAPPING, MAPPED, MOST_SUBREADINGS, Reader, Reading, Readings, Symbol
from fomacg_py.runner._faults cimport past_limit, warn
from fomacg_py.runner._memory cimport push, push_int, reserve
from fomacg_py.runner._program cimport Span
from fomacg_py.runner._readings cimport (
    add_reading,
    magic_reading,
    new_reading,
    sort_readings,
    with_flags,
    with_mappings,
)
from fomacg_py.runner._symbols cimport intern, tag_symbol
from fomacg_py.runner._text cimport next_code_point
from fomacg_py.runner._windows cimport new_cohort


cdef inline bint _is_space(uint32_t code) noexcept nogil:
    if code < 0x1680:
        return code == 0x20 or code == 0x09 or code == 0x0A or code == 0x0D or code == 0xA0
    return (0x2000 <= code <= 0x200A and code != 0x2007) or code == 0x1680 or code == 0x205F or code == 0x3000


cdef int clean_line(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef size_t at = 0, start, length = 0
    e.reader.line.size = 0
    reserve(&e.reader.line, size + 4)
    cdef char* out = e.reader.line.data
    while at < size:
        start = at
        if _is_space(next_code_point(text, size, &at)):
            if length == 0 or out[length - 1] != c' ':
                out[length] = c' '
                length += 1
            continue
        while start < at:
            out[length] = text[start]
            start, length = start + 1, length + 1
    if length > 0 and out[length - 1] == c' ':
        length -= 1
    out[length] = out[length + 1] = out[length + 2] = 0
    e.reader.line.size = length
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


cdef size_t wordform_size(Engine* e) noexcept nogil:
    cdef const char* line = e.reader.line.data
    cdef const char* at = _seek(line + 1, c'"')
    while at[0] and (at - 1)[0] != c'>':
        at = _seek(at + 1, c'"')
    at = _seek(at, c' ')
    return at - line if at - line >= 4 and (at - 1)[0] == c'"' and (at - 2)[0] == c'>' else 0


cdef Cohort* start_cohort(Engine* e, size_t size) except NULL nogil:
    cdef Reader* r = &e.reader
    cdef const char* at = r.line.data + size
    cdef const char* start
    cdef Cohort* cohort = new_cohort(e, intern(e, r.line.data, size))
    r.cohorts_read += 1
    r.latest = r.unfinished = cohort
    cohort.index = r.cohorts_read
    r.levels.count = r.indents.count = r.mappings.count = r.mapped.count = e.draft.count = 0
    push(&e.draft, cohort.wordform)
    while at[0]:
        start = at + 1
        at = _seek(_seek(start + 1, c'"') if start[0] == c'"' else start, c' ')
        push(&e.draft, intern(e, start, at - start))
    if e.draft.count > 1:
        cohort.static_reading = new_reading(e, 0)
    return cohort


cdef int read_reading(Engine* e, const char* text, size_t size, bint deleted) except -1 nogil:
    """`text` is the line as it came. Says whether it was a reading."""
    cdef Reader* r = &e.reader
    cdef Cohort* cohort = r.unfinished
    cdef const char* start = r.line.data + 1 + deleted
    cdef const char* at = _seek(_seek(start + 1, c'"'), c' ')
    cdef size_t offset = deleted
    cdef int indent = 0
    cdef Symbol* tag
    if (at - 1)[0] != c'"':  # the baseform may end in a backslash
        at = _seek(_seek_raw(start + 1, c'"'), c' ')
    if (at - 1)[0] != c'"' or at == start + 1:
        return warn(e, "the line looks like a reading, but its baseform is not closed; it is taken as text")
    while offset < size and _is_space(next_code_point(text, size, &offset)):
        indent += 1
    while r.indents.count and indent <= r.indents.items[r.indents.count - 1]:
        r.indents.count = r.levels.count = r.indents.count - 1
    if r.levels.count and r.levels.items[r.levels.count - 1].sub:
        warn(e, "a reading can have one subreading, so this second one is dropped")
        return 1
    e.draft.count = e.mappings.count = 0
    push(&e.draft, cohort.wordform)
    while True:
        tag = intern(e, start, at - start)
        push(&e.mappings if tag.traits & IS_MAPPING and not deleted else &e.draft, tag)
        if at[0] == 0:
            break
        start = at + 1
        at = _seek_raw(_seek(start + 1, c'"') if start[0] == c'"' else start, c' ')
    _add_level(e, cohort, &cohort.deleted if deleted else &cohort.readings)
    push_int(&r.indents, indent)
    return 1


cdef int _add_level(Engine* e, Cohort* cohort, Readings* readings) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef Reading* reading = new_reading(e, 0 if r.levels.count else 1000 * readings.count + 1000)
    cdef int i
    if r.levels.count > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    if r.levels.count == 0:
        for i in range(e.mappings.count):  # they wait until the reading has its subreadings
            push(&r.mappings, e.mappings.items[i])
            push_int(&r.mapped, readings.count)
        add_reading(e, readings, reading)
    else:
        if e.mappings.count > 1:
            warn(e, "a subreading can have one mapping tag, so the others are dropped")
            e.mappings.count = 1
        if e.mappings.count:
            reading = with_mappings(e, cohort, -1, reading, &e.mappings, True)
        r.levels.items[r.levels.count - 1].sub = reading
    return push(&r.levels, reading)


cdef int finish_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef Readings* readings = &cohort.readings
    cdef Span reopened = e.program.facts.reopen
    cdef Reading* reading
    cdef int i, j
    e.mappings.count = 0
    for i in range(r.mapped.count):
        push(&e.mappings, r.mappings.items[i])
        j = r.mapped.items[i]
        if i + 1 == r.mapped.count or r.mapped.items[i + 1] != j:
            reading = with_mappings(e, cohort, j, readings.items[j], &e.mappings, True)
            readings.items[j], e.mappings.count = reading, 0
    r.mapped.count = r.mappings.count = 0
    sort_readings(readings.items, readings.count)
    for i in range(reopened.start, reopened.start + reopened.count):
        for j in range(readings.count):
            reading = readings.items[j]
            if reading.mapping == tag_symbol(e, e.program.tag_lists[i]):
                readings.items[j] = with_flags(e, reading, reading.flags & ~MAPPED)
    if readings.count == 0:
        push(readings, magic_reading(e, cohort))
    return update_profile(e, cohort)
