# The actions on whole readings: APPEND, COPY, RESTORE, PROTECT and UNPROTECT.

cdef enum:
    COPY_NUMBER_STEP = 100  # a copy comes out after its original, and before the next reading
    FIRST_PLAIN_TAG = 2  # after the wordform and the baseform


cdef int add_listed_readings(
    Engine* e, const Rule* rule, Cohort* cohort, int start, int end, const Reading* model
) except -1 nogil:
    """Each baseform among the listed tags starts a reading. `*` stands for the tags of `model`, if given."""
    cdef const Symbols* listed = &e.trial.listed
    cdef int i
    if start < end and not listed.items[start].flags & TAG_BASEFORM:
        bad_rule(e, "the rule's list of tags must have a baseform before any other tag of a reading")
    for i in range(start, end):
        if listed.items[i].flags & TAG_BASEFORM:
            start_draft(&e.draft, cohort)
            add_hit(e, &e.draft.hits, row_of(e, rule))
        if listed.items[i] == e.lexicon.star and model and model.count > FIRST_PLAIN_TAG:
            _add_tags_of(e, cohort, model)
        elif not (model and listed.items[i].flags & TAG_WORDFORM):
            add_tag_or_mapping(&e.draft, listed.items[i])
            gain_tag(e, cohort, listed.items[i])
        if i + 1 == end or listed.items[i + 1].flags & TAG_BASEFORM:
            add_reading(e, &cohort.readings, seal_with_mappings(e, cohort, -1, False))
    return 0


cdef int _add_tags_of(Engine* e, Cohort* cohort, const Reading* model) except -1 nogil:
    """A dependency tag is left out, unless it is the first."""
    cdef int i
    for i in range(FIRST_PLAIN_TAG, model.count):
        if i == FIRST_PLAIN_TAG or not model.tags[i].traits & IS_DEPENDENCY:
            add_tag_or_mapping(&e.draft, model.tags[i])
            gain_tag(e, cohort, model.tags[i])
    return 0


cdef int act_append(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Readings* readings = &place.cohort.readings
    cdef int i
    forget_tried(e)
    mark(e, rule, place)
    cdef int start = spell_out(e, rule.tags)
    add_listed_readings(e, rule, place.cohort, start, e.trial.listed.count, NULL)
    for i in range(readings.count - 1, -1, -1):
        if readings.items[i].flags & MAGIC and readings.count > 1:
            remove_at(readings, i)
    place.cohort.past.weighed.count = 0
    e.run.changed = True
    return True


cdef int list_excepted(Engine* e, int row, Cohort* cohort, const Reading* reading) except -1 nogil:
    """Put in `bench.matched` the tags that a copy is to lack."""
    cdef int start = match_excepted(e, row, cohort, reading)
    return push_all(&e.bench.matched, e.trial.listed.items + start, e.trial.listed.count - start)


cdef Reading* without_excepted(Engine* e, Reading* reading) except NULL nogil:
    """At every level."""
    cdef Reading* sub = without_excepted(e, reading.sub) if reading.sub else NULL
    cdef int i
    for i in range(e.bench.matched.count):
        reading = without_tag(e, reading, e.bench.matched.items[i])
    return reading if sub == reading.sub else with_level(e, reading, 1, sub)


cdef int act_copy(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef Reading* copy = copy_reading(e, cohort.readings.items[place.index])
    cdef Place copied = Place(cohort, cohort.readings.count, 0)
    add_hit(e, &copy.hits, row_of(e, rule))
    copy.number += COPY_NUMBER_STEP
    copy.flags &= ~(PROTECTED | MAGIC)
    forget_tried(e)
    mark(e, rule, place)
    list_excepted(e, rule.other_tags, cohort, copy)
    copy = without_excepted(e, copy)
    add_reading(e, &cohort.readings, copy)
    draft_with_listed(e, rule, cohort, copy)
    reread_draft(e, cohort)
    finish_edit(e, &copied, True)
    cohort.past.weighed.count = 0
    e.run.changed = True
    return True


cdef int act_restore(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef Readings* removed = bin_of(rule, cohort)
    cdef int before = cohort.readings.count
    cdef int i = 0
    while i < removed.count and rule.tags >= 0:
        if match_set(e, cohort, removed.items[i], rule.tags):
            add_reading(e, &cohort.readings, with_hit(e, removed.items[i], row_of(e, rule)))
            remove_at(removed, i)
        else:
            i += 1
    if cohort.readings.count == before:
        return False
    mark(e, rule, place)
    if before == 1:
        note_arrival(e, cohort, False)
    return True


cdef int act_protect(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Reading* reading = reading_at(e, place)
    put_reading(e, place, with_flags(e, reading, reading.flags | PROTECTED))
    mark(e, rule, place)
    return True


cdef int act_unprotect(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Reading* reading = reading_at(e, place)
    put_reading(e, place, with_flags(e, reading, reading.flags & ~PROTECTED))
    mark(e, rule, place)
    return True
