"""What a rule transducer's `rewrite` does to a reading: one function for each action."""

from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport IS_MAPPING, IS_NUMBER, MAGIC, MAPPED, PROTECTED, Readings, Symbol
from fomacg_py.runner._faults cimport bad_rule
from fomacg_py.runner._matching cimport match_set, match_symbol, match_tag
from fomacg_py.runner._memory cimport clear_bit, index_of, insert_at, push, remove_at
from fomacg_py.runner._memos cimport forget_tried, note_added, note_present
from fomacg_py.runner._readings cimport (
    add_reading,
    copy_reading,
    full_hash,
    level_of,
    new_reading,
    put_reading,
    reading_at,
    seal,
    thaw,
    with_flags,
    with_hit,
    with_level,
    with_mappings,
    with_tag,
    without_tag,
)
from fomacg_py.runner._strings cimport expand, list_tags
from fomacg_py.runner._symbols cimport as_plain


cdef inline int _row(Engine* e, const Rule* rule) noexcept nogil:
    return <int>(rule - e.program.rules)


cdef int mark(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """Leave the rule's trace on a reading. Under SUB:*, CG-3 marks one without subreadings twice."""
    cdef Place marked = Place(place.cohort, place.index, max(place.depth, 0))
    cdef bint twice = rule.subreading == ALL_SUBREADINGS and place.depth == 0 and rule.action != ACTION_SELECT
    cdef int _turn
    for _turn in range(1 + twice if e.options.trace and place.index >= 0 else 0):
        put_reading(e, &marked, with_hit(e, reading_at(e, &marked), _row(e, rule)))
    return 0


cdef int rewrite_reading(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef int action = rule.action, listed = e.listed.count, flags
    cdef Reading* before = reading_at(e, place)
    e.mappings.count = 0
    if ACTION_REPLACE <= action <= ACTION_UNMAP:
        place.cohort.weighed.count = 0
    if action == ACTION_ADD or action == ACTION_MAP:
        _add(e, rule, place)
    elif action == ACTION_REPLACE:
        _replace(e, rule, place)
    elif action == ACTION_SUBSTITUTE:
        _substitute(e, rule, place)
    elif action == ACTION_APPEND:
        _append(e, rule, place)
    elif action == ACTION_COPY:
        _copy(e, rule, place)
    elif action == ACTION_UNMAP:
        unmap(e, rule, place)
    elif action == ACTION_RESTORE:
        _restore(e, rule, place)
    else:
        flags = before.flags | PROTECTED if action == ACTION_PROTECT else before.flags & ~PROTECTED
        put_reading(e, place, with_flags(e, before, flags))
        mark(e, rule, place)
    if ACTION_MAP <= action <= ACTION_SUBSTITUTE:
        e.changed |= full_hash(e, reading_at(e, place)) != full_hash(e, before)
    e.listed.count = listed
    return 0


cdef int _spell_out(Engine* e, int row) except -1 nogil:
    """List a set with its varstrings filled in. Gives where it starts in e.listed."""
    cdef int i, start = list_tags(e, row)
    cdef Symbol* tag
    for i in range(start, e.listed.count):
        tag = as_plain(e, expand(e, e.listed.items[i]))
        e.listed.items[i] = tag
    return start


cdef int _list_present(Engine* e, int row, Cohort* cohort, Reading* reading) except -1 nogil:
    """List the reading's tags that the set's tags stand for."""
    cdef int i, start = list_tags(e, row), kept = start
    cdef Symbol* found
    for i in range(start, e.listed.count):
        if match_tag(e, cohort, reading, e.listed.items[i], &found) and found:
            e.listed.items[kept] = found
            kept += 1
    e.listed.count = kept
    return start


cdef int _list_excepted(Engine* e, int row, Cohort* cohort, Reading* reading) except -1 nogil:
    """EXCEPT: put in e.matched each of the reading's tags that fits one of the set's."""
    cdef int i, j, start = list_tags(e, row)
    e.matched.count = 0
    for i in range(start, e.listed.count):
        for j in range(reading.count):
            if match_symbol(e, cohort, e.listed.items[i], reading.tags[j]):
                push(&e.matched, reading.tags[j])
    return start


cdef int _insert(Engine* e, Cohort* cohort, int start, int at, bint stop_at_star) except -1 nogil:
    """Put the listed tags into the draft, but for mapping tags, which wait. Gives the place after them."""
    cdef Symbol* tag
    cdef int i
    for i in range(start, e.listed.count):
        tag = e.listed.items[i]
        if tag.traits & IS_NUMBER:
            cohort.weighed.count = 0
        if tag == e.star and stop_at_star:
            break
        if tag.traits & IS_MAPPING:
            push(&e.mappings, tag)
        else:
            insert_at(&e.draft, at, tag)
            at += 1
        note_added(e, cohort, tag)
    return at


cdef int _finish(Engine* e, Place* place, Reading* reading, bint mapped) except -1 nogil:
    reading = with_flags(e, reading, reading.flags & ~MAGIC)
    if e.mappings.count:
        reading = with_mappings(
            e, place.cohort, -1 if place.depth else place.index, reading, &e.mappings, mapped
        )
    return put_reading(e, place, reading)


cdef void _note_all(Engine* e, Cohort* cohort) noexcept nogil:
    cdef int i
    for i in range(e.draft.count if cohort.ruled_out.count else 0):
        note_present(e, cohort, e.draft.items[i])


cdef Reading* _with_listed(Engine* e, const Rule* rule, Cohort* cohort, Reading* reading) except NULL nogil:
    """The reading with the rule's tags: at the end, or BEFORE or AFTER the tags that it names."""
    cdef int i, at = reading.count
    cdef int spot = _list_present(e, rule.spot, cohort, reading), length = e.listed.count - spot
    if rule.spot >= 0:
        for at in range(reading.count + 1):
            for i in range(length):
                if at + i >= reading.count or reading.tags[at + i] != e.listed.items[spot + i]:
                    break
            else:
                break
        if rule.flags & FLAG_AFTER:
            at = min(at + length, reading.count)
    cdef int start = _spell_out(e, rule.tags)
    thaw(e, reading)
    _insert(e, cohort, start, at, at < reading.count)
    return seal(e, reading, reading.baseform)


cdef int _add(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    forget_tried(e)
    mark(e, rule, place)
    _finish(e, place, _with_listed(e, rule, place.cohort, reading_at(e, place)), rule.action == ACTION_MAP)
    cdef Reading* reading = reading_at(e, place)
    if rule.action == ACTION_MAP:
        put_reading(e, place, with_flags(e, reading, reading.flags | MAPPED))
    return 0


cdef int _replace(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    forget_tried(e)
    mark(e, rule, place)
    cdef Reading* old = reading_at(e, place)
    cdef int i
    _list_excepted(e, rule.other_tags, place.cohort, old)
    cdef int start = _spell_out(e, rule.tags)
    e.draft.count = 0
    push(&e.draft, place.cohort.wordform)
    _insert(e, place.cohort, start, 1, False)
    for i in range(e.matched.count):
        push(&e.draft, e.matched.items[i])
    cdef Reading* reading = seal(e, old, NULL)
    if reading.baseform == NULL and old.baseform:
        reading = with_tag(e, reading, old.baseform)
    _note_all(e, place.cohort)
    return _finish(e, place, reading, True)


cdef int _substitute(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """One tag is replaced wherever it stands. Several are all removed, and replaced where the last stood."""
    cdef Cohort* cohort = place.cohort
    cdef Reading* old = reading_at(e, place)
    cdef Symbol* baseform = old.baseform
    cdef Symbol* wordform = cohort.wordform
    cdef int i, j, last = -1, start = list_tags(e, rule.other_tags)
    cdef bint appends = e.listed.count == start + 1 and e.listed.items[start].flags & TAG_ANY != 0
    e.listed.count = start
    _list_present(e, rule.other_tags, cohort, old)
    e.matched.count = 0
    for i in range(start, e.listed.count):
        push(&e.matched, e.listed.items[i])
    for i in range(old.count):
        if index_of(&e.matched, old.tags[i]) >= 0:
            last = i
    if last < 0 and not appends:
        return 0
    forget_tried(e)
    mark(e, rule, place)
    old = reading_at(e, place)
    start = _spell_out(e, rule.tags)
    e.draft.count = 0
    for i in range(old.count + appends):
        if i < old.count and index_of(&e.matched, old.tags[i]) < 0:
            push(&e.draft, old.tags[i])
            continue
        if i < old.count and old.tags[i] == baseform:
            baseform = NULL
        if i >= last or e.matched.count == 1:
            j = e.draft.count
            for j in range(j, _insert(e, cohort, start, j, True)):
                if e.draft.items[j].flags & TAG_WORDFORM:
                    wordform = e.draft.items[j]
    _note_all(e, cohort)
    _finish(e, place, seal(e, old, baseform), True)
    return _change_wordform(e, cohort, wordform) if wordform != cohort.wordform else 0


cdef int _change_wordform(Engine* e, Cohort* cohort, Symbol* wordform) except -1 nogil:
    cdef Readings* lists[3]
    cdef int i, j
    lists[0], lists[1], lists[2] = &cohort.readings, &cohort.deleted, &cohort.delayed
    for i in range(3):
        for j in range(lists[i].count):
            lists[i].items[j] = with_tag(e, without_tag(e, lists[i].items[j], cohort.wordform), wordform)
    cohort.wordform = wordform
    for i in range(e.program.facts.top_rules if cohort.dropped else 0):
        if e.program.rules[i].wordform >= 0:
            clear_bit(cohort.dropped, e.program.rules[i].slots.start)
    return 0


cdef int add_listed_readings(
    Engine* e, const Rule* rule, Cohort* cohort, int start, Reading* star
) except -1 nogil:
    """`*` stands for the tags of `star`, if there is one."""
    cdef Reading* reading
    cdef Symbol* tag
    cdef int i, end = e.listed.count
    if start < end and not e.listed.items[start].flags & TAG_BASEFORM:
        bad_rule(e, "the rule's list of tags must have a baseform before any other tag of a reading")
    while start < end:
        e.draft.count = e.mappings.count = 0
        push(&e.draft, cohort.wordform)
        while True:
            tag = e.listed.items[start]
            if tag == e.star and star and star.count > 2:
                for i in range(2, star.count):
                    push(&e.mappings if star.tags[i].traits & IS_MAPPING else &e.draft, star.tags[i])
            elif not (star and tag.flags & TAG_WORDFORM):
                push(&e.mappings if tag.traits & IS_MAPPING else &e.draft, tag)
                note_added(e, cohort, tag)
            start += 1
            if start == end or e.listed.items[start].flags & TAG_BASEFORM:
                break
        reading = with_hit(e, new_reading(e, 1000 * cohort.readings.count + 1000), _row(e, rule))
        if e.mappings.count:
            reading = with_mappings(e, cohort, -1, reading, &e.mappings, False)
        add_reading(e, &cohort.readings, reading)
    return 0


cdef int _append(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Readings* readings = &place.cohort.readings
    cdef int i
    forget_tried(e)
    mark(e, rule, place)
    add_listed_readings(e, rule, place.cohort, _spell_out(e, rule.tags), NULL)
    for i in range(readings.count - 1, -1, -1):
        if readings.items[i].flags & MAGIC and readings.count > 1:
            remove_at(readings, i)
    e.changed = True
    return 0


cdef int _copy(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef Reading* copy = with_hit(e, copy_reading(e, cohort.readings.items[place.index]), _row(e, rule))
    cdef Reading* level
    cdef int i, depth = 0
    copy.number += 100
    copy.flags &= ~(PROTECTED | MAGIC)
    forget_tried(e)
    mark(e, rule, place)
    cdef int start = _list_excepted(e, rule.other_tags, cohort, copy)
    for i in range(start, e.listed.count):
        push(&e.matched, e.listed.items[i])
    while e.matched.count:
        level = level_of(e, copy, depth)
        for i in range(e.matched.count):
            level = without_tag(e, level, e.matched.items[i])
        copy, depth = with_level(e, copy, depth, level), depth + 1
        if level.sub == NULL:
            break
    cdef Place new = Place(cohort, cohort.readings.count, 0)
    add_reading(e, &cohort.readings, copy)
    copy = _with_listed(e, rule, cohort, copy)
    _note_all(e, cohort)
    e.changed = True
    return _finish(e, &new, copy, True)


cdef int unmap(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Reading* reading = reading_at(e, place)
    if reading.mapping or reading.flags & MAPPED:
        if reading.mapping:
            reading = without_tag(e, with_flags(e, reading, reading.flags & ~MAGIC), reading.mapping)
        put_reading(e, place, with_hit(e, with_flags(e, reading, reading.flags & ~MAPPED), _row(e, rule)))
        forget_tried(e)
        e.changed = True
    return 0


cdef int _restore(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef Readings* source = &cohort.deleted
    cdef int i = 0, before = cohort.readings.count
    if rule.flags & (FLAG_DELAYED | FLAG_IGNORED):
        source = &cohort.delayed if rule.flags & FLAG_DELAYED else &cohort.ignored
    while i < source.count and rule.tags >= 0:
        if match_set(e, cohort, source.items[i], rule.tags):
            add_reading(e, &cohort.readings, with_hit(e, source.items[i], _row(e, rule)))
            remove_at(source, i)
        else:
            i += 1
    if cohort.readings.count > before:
        mark(e, rule, place)
        if before == 1:
            cohort.restored_epoch = e.epoch
    return 0
