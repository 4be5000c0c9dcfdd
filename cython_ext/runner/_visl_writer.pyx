"""Writes windows as the VISL stream."""

from libc.stdint cimport uint64_t

from fomacg_py.runner._classes cimport next_stamp
from fomacg_py.runner._engine cimport IS_MAPPING, MAGIC, REMOVED, Cohort, Reading, Readings, Symbol
from fomacg_py.runner._marks cimport list_only, list_readings, put_hits
from fomacg_py.runner._memory cimport Buffer, index_of, insert_at, mix, put, put_char, reserve
from fomacg_py.runner._readings cimport (
    copy_reading,
    has_tag,
    hits_hash,
    plain_hash,
    sort_readings,
    with_tag,
    without_tag,
)
from fomacg_py.runner._symbols cimport rank_of

cdef enum:
    OUTDONE = 1 << 16  # in Reading.flags: it has no mapping, and an equal reading has one

cdef struct Twin:
    uint64_t tags, key
    int mappings, group
    bint outdone


cdef int write_visl(Engine* e, Window* window) except -1 nogil:
    cdef Cohort* cohort
    cdef int i
    write_variables(e, &window.announced, &window.variables)
    for i in range(1, window.all.count):
        cohort = window.all.items[i]
        if not cohort.flags & REMOVED or (e.options.trace and not e.options.trace_no_removed):
            _write_visl_cohort(e, cohort)
        if _write_text(e, &cohort.text) and cohort.text.data[cohort.text.size - 1] != c'\n':
            put_char(&e.output, c'\n')
    _write_text(e, &window.text_after)
    return 0


cdef inline int _put_symbol(Engine* e, Symbol* symbol) except -1 nogil:
    return put(&e.output, symbol.text, symbol.size)


cdef int write_variables(Engine* e, Symbols* names, Variables* variables) except -1 nogil:
    cdef Symbol* value
    cdef int i, at
    e.matched.count = 0
    for i in range(names.count):
        at = i
        while at and rank_of(e.matched.items[at - 1]) > rank_of(names.items[i]):
            at -= 1
        insert_at(&e.matched, at, names.items[i])
    for i in range(names.count):
        at = index_of(&variables.keys, e.matched.items[i])
        value = variables.values.items[at] if at >= 0 else NULL
        put(&e.output, b"<STREAMCMD:SETVAR:" if value else b"<STREAMCMD:REMVAR:", 18)
        _put_symbol(e, e.matched.items[i])
        if value and value != e.star:
            put_char(&e.output, c'=')
            _put_symbol(e, value)
        put(&e.output, b">\n", 2)
    return 0


cdef int _write_text(Engine* e, Buffer* text) except -1 nogil:
    """Says whether there was more than spaces."""
    cdef size_t i
    for i in range(text.size):
        if text.data[i] not in b" \t" and not (e.options.no_break and text.data[i] == c'\n'):
            put(&e.output, text.data, text.size)
            return 1
    return 0


cdef int _write_visl_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef int i
    if cohort.flags & REMOVED:
        put(&e.output, b"; ", 2)
    _put_symbol(e, cohort.wordform)
    for i in range(cohort.static_reading.count if cohort.static_reading else 0):
        if cohort.static_reading.tags[i] != cohort.wordform:
            put_char(&e.output, c' ')
            _put_symbol(e, cohort.static_reading.tags[i])
    put_char(&e.output, c'\n')
    list_readings(e, cohort)
    _write_sorted(e, cohort, cohort.flags & REMOVED)
    if e.options.trace and not e.options.trace_no_removed:
        list_only(e, &cohort.delayed)
        _write_sorted(e, cohort, True)
        list_only(e, &cohort.deleted)
        _write_sorted(e, cohort, True)
    return 0


cdef int _write_sorted(Engine* e, Cohort* cohort, bint deleted) except -1 nogil:
    cdef Reading* level
    cdef int i, _tab, depth
    cdef bint struck
    if e.sorted.count > 1 and not e.options.split_mappings:
        _merge_twins(e, &e.sorted)
    sort_readings(e.sorted.items, e.sorted.count)
    for i in range(e.sorted.count):
        level, depth = e.sorted.items[i], 1
        struck = deleted or level.flags & OUTDONE
        while level and not level.flags & MAGIC and (e.options.trace or not struck):
            if struck:
                put_char(&e.output, c';')
            for _tab in range(depth):
                put_char(&e.output, c'\t')
            _write_visl_level(e, cohort, level)
            level, depth = level.sub, depth + 1
    return 0


cdef int _write_visl_level(Engine* e, Cohort* cohort, Reading* level) except -1 nogil:
    cdef Symbol* tag
    cdef int i, mappings
    if level.baseform:
        _put_symbol(e, level.baseform)
    next_stamp(e)
    for mappings in range(2):
        for i in range(level.count):
            tag = level.tags[i]
            if (tag.traits & IS_MAPPING != 0) != mappings or (e.options.unique_tags and tag.stamp == e.stamp):
                continue
            tag.stamp = e.stamp
            if tag != level.baseform and tag != cohort.wordform and tag != e.begin:
                if tag != e.end or e.options.show_end_tags:
                    put_char(&e.output, c' ')
                    _put_symbol(e, tag)
    put_hits(e, level, b" ", b"")
    return put_char(&e.output, c'\n')


cdef Twin _twin(Engine* e, Reading* reading) noexcept nogil:
    cdef Twin twin = Twin(0, hits_hash(reading), 0, 0, False)
    cdef int i
    while reading:
        for i in range(reading.count if e.options.ordered else 0):
            twin.tags = mix(twin.tags, reading.tags[i].hash)
        twin.tags = mix(twin.tags, 0 if e.options.ordered else plain_hash(e, reading))
        twin.mappings += reading.mapping != NULL
        reading = reading.sub
    twin.key = mix(twin.tags, twin.key) + twin.mappings
    return twin


cdef int _merge_twins(Engine* e, Readings* readings) except -1 nogil:
    """Readings that differ only in their mapping tags become one, with all those tags."""
    cdef int i, j, kept = 0
    cdef Reading* reading
    e.scratch.size = 0
    reserve(&e.scratch, readings.count * sizeof(Twin))
    cdef Twin* twins = <Twin*>e.scratch.data
    cdef bint merges = False
    for i in range(readings.count):
        twins[i] = _twin(e, readings.items[i])
        j = i - 1
        while j >= 0 and twins[j].tags != twins[i].tags:
            j -= 1
        if j >= 0 and (twins[j].mappings == 0) != (twins[i].mappings == 0):
            twins[i if twins[j].mappings else j].outdone = True
        while twins[twins[i].group].key != twins[i].key:
            twins[i].group += 1
        merges |= twins[i].group != i
    for i in range(readings.count):
        reading = readings.items[i]
        if twins[i].group != i:
            continue
        if merges and reading.mapping:
            reading = without_tag(e, reading, reading.mapping)
            for j in range(i, readings.count):
                if twins[j].group == i and readings.items[j].mapping:
                    if not has_tag(reading, readings.items[j].mapping):
                        reading = with_tag(e, reading, readings.items[j].mapping)
        if twins[i].outdone:
            reading = copy_reading(e, reading)
            reading.flags |= OUTDONE
        readings.items[kept] = reading
        kept += 1
    readings.count = kept
    return 0
