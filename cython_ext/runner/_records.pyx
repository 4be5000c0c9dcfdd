"""Cohorts as Python tuples, for the API and the tools. _runner.pyi describes them."""

from fomacg_py.runner._engine cimport *
from fomacg_py.runner._faults cimport past_limit
from fomacg_py.runner._intake cimport before_cohort, take_cohort
from fomacg_py.runner._marks cimport drop_duplicates, list_only, list_readings
from fomacg_py.runner._memory cimport push, put
from fomacg_py.runner._readings cimport add_reading, magic_reading, new_reading, sort_readings, with_mappings
from fomacg_py.runner._symbols cimport intern
from fomacg_py.runner._windows cimport new_cohort, word_of


cdef inline str _text(const char* text, Py_ssize_t size):
    return text[:size].decode("utf-8", "replace") if size > 0 else ""


cdef int write_text_record(Engine* e, const char* text, size_t size) except -1 nogil:
    with gil:
        (<object>e.owner).records.append(_text(text, size))
    return 0


cdef int write_records(Engine* e, Window* window) except -1 nogil:
    with gil:
        (<object>e.owner).records.append([_cohort(e, window.all.items[i]) for i in range(window.all.count)])
    if window.text_after.size:
        write_text_record(e, window.text_after.data, window.text_after.size)
    return 0


cdef tuple _cohort(Engine* e, Cohort* cohort):
    list_readings(e, cohort)
    drop_duplicates(e, False)
    kept = _sorted(e, cohort)
    list_only(e, &cohort.deleted)
    for i in range(cohort.delayed.count):
        push(&e.sorted, cohort.delayed.items[i])
    return (
        _text(cohort.wordform.text + 2, cohort.wordform.size - 4),
        _tags(e, cohort, cohort.static_reading) if cohort.static_reading else (),
        kept,
        _text(cohort.blank.data, cohort.blank.size),
        _text(cohort.text.data, cohort.text.size),
        _sorted(e, cohort),
        cohort.flags & REMOVED != 0,
        cohort.index,
        cohort.number,
    )


cdef tuple _sorted(Engine* e, Cohort* cohort):
    sort_readings(e.sorted.items, e.sorted.count)
    return tuple([
        (_levels(e, cohort, e.sorted.items[i]), e.sorted.items[i].number)
        for i in range(e.sorted.count)
        if not e.sorted.items[i].flags & MAGIC
    ])


cdef tuple _tags(Engine* e, Cohort* cohort, Reading* level):
    cdef list tags = []
    cdef Symbol* tag
    for i in range(level.count):
        tag = level.tags[i]
        if tag != level.baseform and tag != cohort.wordform and tag != e.begin and tag != e.end:
            tags.append(_text(tag.text, tag.size))
    return tuple(tags)


cdef tuple _levels(Engine* e, Cohort* cohort, Reading* level):
    cdef list levels = [], hits
    cdef Hit* hit
    while level:
        hits, hit = [], level.hits
        while hit:
            if hit.rule >= 0:
                hits.append(hit.rule)
            hit = hit.previous
        baseform = _text(level.baseform.text + 1, level.baseform.size - 2) if level.baseform else ""
        levels.append((baseform, _tags(e, cohort, level), tuple(hits[::-1])))
        level = level.sub
    return tuple(levels)


cdef Symbol* _symbol(Engine* e, str text) except NULL:
    cdef bytes data = text.encode()
    return intern(e, data, len(data))


cdef int read_record(Engine* e, tuple record) except -1:
    cdef bytes blank = record[3].encode(), text = record[4].encode()
    with nogil:
        before_cohort(e)
    cdef Cohort* cohort = new_cohort(e, _symbol(e, f'"<{record[0]}>"'))
    e.reader.unfinished = cohort
    if record[1]:
        e.draft.count = 0
        for tag in record[1]:
            push(&e.draft, _symbol(e, tag))
        cohort.static_reading = new_reading(e, 0)
    for levels in record[2]:
        _read_levels(e, cohort, levels)
    if cohort.readings.count == 0:
        push(&cohort.readings, magic_reading(e, cohort))
    word_of(e, cohort)
    put(&cohort.blank, blank, len(blank))
    put(&cohort.text, text, len(text))
    e.reader.unfinished = NULL
    with nogil:
        take_cohort(e, cohort)
    return 0


cdef int _read_levels(Engine* e, Cohort* cohort, levels) except -1:
    cdef Reading* reading = NULL
    cdef Reading* sub
    cdef Symbol* symbol
    cdef Symbol* baseform
    cdef int depth
    if len(levels) > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    for depth in range(len(levels) - 1, -1, -1):
        baseform = _symbol(e, f'"{levels[depth][0]}"')
        e.draft.count = e.mappings.count = 0
        push(&e.draft, cohort.wordform)
        push(&e.draft, baseform)
        for tag in levels[depth][1]:
            symbol = _symbol(e, tag)
            if symbol.traits & IS_MAPPING and not (depth and e.mappings.count):
                push(&e.mappings, symbol)
            else:
                push(&e.draft, symbol)
        sub, reading = reading, new_reading(e, 1000 * cohort.readings.count + 1000)
        reading.sub, reading.baseform = sub, baseform
        if e.mappings.count:
            reading = with_mappings(e, cohort, -1, reading, &e.mappings, True)
    return add_reading(e, &cohort.readings, reading) if reading else 0
