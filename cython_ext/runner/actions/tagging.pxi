# The actions that change a reading's tags: ADD, MAP, REPLACE, SUBSTITUTE and UNMAP.
#
# The rule's lists are spelled out on `trial.listed` first, and only then is the draft opened.

cdef int list_present(Engine* e, int row, Cohort* cohort, Reading* reading) except -1 nogil:
    """As `list_tags`, but the reading's own tags that the set's tags stand for."""
    cdef Symbols* listed = &e.trial.listed
    cdef int start = list_tags(e, row)
    cdef int kept = start
    cdef Symbol* found
    cdef int i
    for i in range(start, listed.count):
        if match_tag(e, cohort, reading, listed.items[i], False, &found) and found:
            listed.items[kept] = found
            kept += 1
    listed.count = kept
    return start


cdef int match_excepted(Engine* e, int row, Cohort* cohort, const Reading* reading) except -1 nogil:
    """EXCEPT: list the set's tags, and put in `bench.matched` each of the reading's that fits one."""
    cdef int start = list_tags(e, row)
    cdef int i, j
    e.bench.matched.count = 0
    for i in range(start, e.trial.listed.count):
        for j in range(reading.count):
            if match_symbol(e, cohort, e.trial.listed.items[i], reading.tags[j]):
                push(&e.bench.matched, reading.tags[j])
    return start


cdef inline int gain_tag(Engine* e, Cohort* cohort, const Symbol* tag) except -1 nogil:
    """A rule has put the tag in the draft."""
    if tag.traits & IS_NUMBER:
        cohort.past.weighed.count = 0
    absorb_tag(e, cohort, tag)
    return note_added(e, cohort, tag)


cdef int _insert_listed(Engine* e, Cohort* cohort, int start, int at, bint stops_at_star) except -1 nogil:
    """Put the listed tags into the draft, but for mapping tags, which wait. Gives the place after them."""
    cdef Symbol* tag
    cdef int i
    for i in range(start, e.trial.listed.count):
        tag = e.trial.listed.items[i]
        if tag == e.lexicon.star and stops_at_star:
            break
        if tag.traits & IS_MAPPING:
            push(&e.draft.mappings, tag)
        else:
            insert_at(&e.draft.tags, at, tag)
            at += 1
        gain_tag(e, cohort, tag)
    find_baseform(&e.draft)
    return at


cdef int reread_draft(Engine* e, Cohort* cohort) except -1 nogil:
    """After any edit but one at the end, CG-3 takes in all the reading's tags as if they were new."""
    cdef int i
    if cohort.past.ruled_out.count or cohort.past.weighed.count or e.structure.is_on:
        for i in range(e.draft.tags.count):
            if e.draft.tags.items[i].traits & IS_NUMBER:
                cohort.past.weighed.count = 0
            note_present(e, cohort, e.draft.tags.items[i])
            absorb_tag(e, cohort, e.draft.tags.items[i])
    return 0


cdef int finish_edit(Engine* e, const Place* place, bint mapped) except -1 nogil:
    """Seal the draft in the place of the reading."""
    cdef int index = -1 if place.depth else place.index
    e.draft.flags &= ~MAGIC
    return put_reading(e, place, seal_with_mappings(e, place.cohort, index, mapped))


cdef inline Reading* _start_edit(Engine* e, const Rule* rule, const Place* place) except NULL nogil:
    """Gives the reading, with its mark."""
    forget_tried(e)
    mark(e, rule, place)
    return reading_at(e, place)


cdef inline int _note_difference(Engine* e, const Place* place, Reading* before) except -1 nogil:
    if not e.run.changed:
        e.run.changed = full_hash(e, reading_at(e, place)) != full_hash(e, before)
    return True


# ---- ADD and MAP

cdef int draft_with_listed(Engine* e, const Rule* rule, Cohort* cohort, Reading* reading) except -1 nogil:
    """Open the reading, and add the rule's tags: at the end, or BEFORE or AFTER the tags that it names."""
    cdef int at = reading.count if rule.spot < 0 else _find_spot(e, rule, cohort, reading)
    cdef int start = spell_out(e, rule.tags)
    open_draft(&e.draft, reading)
    _insert_listed(e, cohort, start, at, at < reading.count)
    return reread_draft(e, cohort) if at < reading.count else 0


cdef int _find_spot(Engine* e, const Rule* rule, Cohort* cohort, Reading* reading) except -1 nogil:
    cdef int start = list_present(e, rule.spot, cohort, reading)
    cdef Symbol** spot = e.trial.listed.items + start
    cdef int length = e.trial.listed.count - start
    cdef int at
    for at in range(reading.count - length + 1):
        if length == 0 or memcmp(reading.tags + at, spot, length * sizeof(Symbol*)) == 0:
            return at + length if rule.flags & FLAG_AFTER else at
    return reading.count


cdef int act_add(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Reading* before = _start_edit(e, rule, place)
    draft_with_listed(e, rule, place.cohort, before)
    finish_edit(e, place, False)
    return _note_difference(e, place, before)


cdef int act_map(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """It closes the reading to further mapping, even if it adds no mapping tag."""
    cdef Reading* before = _start_edit(e, rule, place)
    draft_with_listed(e, rule, place.cohort, before)
    e.draft.flags |= MAPPED
    finish_edit(e, place, True)
    return _note_difference(e, place, before)


cdef int act_unmap(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Reading* reading = reading_at(e, place)
    if reading.mapping == NULL and not reading.flags & MAPPED:
        return False
    if reading.mapping:
        place.cohort.past.weighed.count = 0
        reading = without_tag(e, with_flags(e, reading, reading.flags & ~MAGIC), reading.mapping)
    reading = with_flags(e, reading, reading.flags & ~MAPPED)
    put_reading(e, place, with_hit(e, reading, row_of(e, rule)))
    forget_tried(e)
    e.run.changed = True
    return True


# ---- REPLACE and SUBSTITUTE

cdef int act_replace(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """The baseform stays, unless the rule gives another."""
    cdef Cohort* cohort = place.cohort
    cdef Reading* before = _start_edit(e, rule, place)
    cdef int i
    match_excepted(e, rule.other_tags, cohort, before)
    cdef int start = spell_out(e, rule.tags)
    open_draft(&e.draft, before)
    e.draft.tags.count = 0
    e.draft.baseform = NULL
    add_tag(&e.draft, cohort.wordform)
    _insert_listed(e, cohort, start, 1, False)
    for i in range(e.bench.matched.count):
        add_tag(&e.draft, e.bench.matched.items[i])
    if e.draft.baseform == NULL and before.baseform:
        add_tag(&e.draft, before.baseform)
    reread_draft(e, cohort)
    finish_edit(e, place, True)
    return _note_difference(e, place, before)


cdef int act_substitute(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """One tag is replaced wherever it stands. Several are all removed, and replaced where the last stood.

    `(*)` removes nothing, and adds at the end.
    """
    cdef Cohort* cohort = place.cohort
    cdef Symbols* listed = &e.trial.listed
    cdef int start = list_tags(e, rule.other_tags)
    cdef bint appends = listed.count == start + 1 and listed.items[start].flags & TAG_ANY != 0
    cdef int last = _match_removed(e, rule, cohort, reading_at(e, place))
    if last < 0 and not appends:
        return False
    cdef Reading* before = _start_edit(e, rule, place)
    start = spell_out(e, rule.tags)
    _draft_substituted(e, cohort, before, start, last)
    if appends:
        _insert_listed(e, cohort, start, e.draft.tags.count, True)
    find_baseform(&e.draft)
    reread_draft(e, cohort)
    finish_edit(e, place, True)
    _follow_wordform(e, cohort, start)
    return _note_difference(e, place, before)


cdef int _match_removed(Engine* e, const Rule* rule, Cohort* cohort, Reading* reading) except -1 nogil:
    """Put the tags to remove in `bench.matched`. Gives the place of the reading's last such tag, or -2."""
    cdef Symbols* removed = &e.bench.matched
    cdef int start = list_present(e, rule.other_tags, cohort, reading)
    cdef int i
    removed.count = 0
    push_all(removed, e.trial.listed.items + start, e.trial.listed.count - start)
    for i in range(reading.count - 1, -1, -1):
        if contains(removed, reading.tags[i]):
            return i
    return -2


cdef int _draft_substituted(
    Engine* e, Cohort* cohort, const Reading* old, int start, int last
) except -1 nogil:
    cdef const Symbols* removed = &e.bench.matched
    cdef int i
    open_draft(&e.draft, old)
    e.draft.tags.count = 0
    for i in range(old.count):
        if not contains(removed, old.tags[i]):
            push(&e.draft.tags, old.tags[i])
            continue
        if old.tags[i] == e.draft.baseform:
            e.draft.baseform = NULL
        if i == last or removed.count == 1:
            _insert_listed(e, cohort, start, e.draft.tags.count, True)
    return 0


cdef int _follow_wordform(Engine* e, Cohort* cohort, int start) except -1 nogil:
    """A wordform among the new tags becomes that of the cohort, and of all its readings."""
    cdef Symbol* wordform = cohort.wordform
    cdef int i
    for i in range(start, e.trial.listed.count):
        if e.trial.listed.items[i] == e.lexicon.star:
            break
        if e.trial.listed.items[i].flags & TAG_WORDFORM:
            wordform = e.trial.listed.items[i]
    if wordform == cohort.wordform:
        return 0
    _swap_tag(e, &cohort.readings, cohort.wordform, wordform)
    _swap_tag(e, &cohort.deleted, cohort.wordform, wordform)
    _swap_tag(e, &cohort.delayed, cohort.wordform, wordform)
    cohort.wordform = wordform
    return push_int(&cohort.past.added, NEW_WORDFORM)


cdef int _swap_tag(Engine* e, Readings* readings, Symbol* old, Symbol* new) except -1 nogil:
    cdef int i
    for i in range(readings.count):
        readings.items[i] = with_tag(e, without_tag(e, readings.items[i], old), new)
    return 0
