# DELIMIT, ADDCOHORT, REMCOHORT, MERGECOHORTS and COPYCOHORT.

cdef int act_delimit(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    mark_hits(e, rule)
    if is_word(cohort) and cohort.window == e.queue.current and cohort != last_cohort(cohort.window):
        split_window(e, cohort.window, cohort).is_rest = True
        e.run.delimited = True
        replan(e)
    return True


# ---- ADDCOHORT

cdef Cohort* _listed_cohort(Engine* e, const Rule* rule, Cohort* model) except NULL nogil:
    """The cohort that the rule's tags spell, for the window of `model`."""
    cdef const Symbols* listed = &e.trial.listed
    cdef int start = spell_out(e, rule.tags)
    cdef Symbol* wordform = NULL
    cdef int i
    if start == listed.count or not listed.items[start].flags & TAG_WORDFORM:
        bad_rule(e, "the rule's list of tags must start with a wordform")
    for i in range(start, listed.count):
        if listed.items[i].flags & TAG_WORDFORM:
            wordform = listed.items[i]
    while start < listed.count and listed.items[start].flags & TAG_WORDFORM:
        start += 1
    cdef Cohort* cohort = make_cohort(e, model.window, wordform)
    add_listed_readings(e, rule, cohort, start, listed.count, model.readings.items[0])
    return cohort


cdef Cohort* _place_by_subtree(
    Engine* e, const Rule* rule, Cohort* cohort, Cohort* head, int children, bint before
) except NULL nogil:
    """Gives the cohort that it is now beside."""
    cdef Cohorts* subtree = &e.bench.beside
    list_subtree(e, head, children, subtree)
    cdef Cohort* edge = subtree.items[0 if before else subtree.count - 1]
    place_cohort(e, rule, cohort, edge, before)
    return edge


cdef int _add_cohort(Engine* e, const Rule* rule, Place* place, bint before) except -1 nogil:
    if not is_word(place.cohort):
        return True
    mark(e, rule, place)
    cdef Cohort* cohort = _listed_cohort(e, rule, place.cohort)
    _place_by_subtree(e, rule, cohort, place.cohort, rule.children, before)
    if grammar_has(e, ADDCOHORT_ATTACHES):
        attach(e, place.cohort, cohort, 0)
    if cohort == last_cohort(e.queue.current):
        move_end_tag(e)
    resume_after_growth(e, rule, place.cohort)
    forget_tried_so_far(e)
    return True


cdef int act_addcohort_after(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return _add_cohort(e, rule, place, False)


cdef int act_addcohort_before(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return _add_cohort(e, rule, place, True)


# ---- REMCOHORT

cdef int _remove_cohort(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    """Its children go to its parent, or to the root."""
    if e.options.trace:
        show_magic_reading(e, cohort)
    if e.structure.is_on:
        hand_over_children(e, cohort, cohort_numbered(e, max(cohort.edges.parent, 0)))
    take_out(e, rule, cohort, REMOVED)
    if cohort.window.cohorts.count == 1 and cohort.window not in (e.queue.current, e.queue.open):
        dissolve_window(e, cohort.window)
    return 0


cdef int act_remcohort(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """IGNORED hides a subtree until the rules have done with the window, and leaves its edges alone."""
    cdef Cohort* cohort = place.cohort
    cdef Cohorts* subtree = &e.bench.chosen
    cdef bint is_here = cohort.window == e.queue.current
    cdef int i
    if not is_word(cohort):
        return True
    if rule.flags & FLAG_IGNORED:
        list_subtree(e, cohort, rule.children, subtree)
        for i in range(subtree.count - 1, -1, -1):
            if subtree.items[i].position:
                take_out(e, rule, subtree.items[i], IGNORED)
        if e.structure.is_on:
            resolve_parents(e, 0)
    else:
        _remove_cohort(e, rule, cohort)
    e.run.resume = position_after(e.run.top)
    if e.trial.frame.outer == NULL and is_here:
        e.run.resume = max(e.run.resume, cohort.position)
    if has_tag(cohort.readings.items[0], e.lexicon.end):
        end_window(e)
        forget_tried(e)
    replan(e)
    return True


# ---- MERGECOHORTS

cdef int act_mergecohorts(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohorts* merged = &e.bench.chosen
    cdef int i
    if not is_word(place.cohort):
        return True
    forget_tried(e)
    cdef Cohort* beside = place.cohort
    if not _find_merged(e, rule, place.cohort, &beside):
        return True
    cdef int spaces = _spaces_in_wordform(e, rule)
    cdef Cohort* cohort = _listed_cohort(e, rule, beside)
    if e.structure.is_on and not rule.flags & FLAG_DETACH:
        _inherit_parent(e, cohort, beside)
        _inherit_edges(e, cohort)
    _place_by_subtree(e, rule, cohort, beside, rule.children, False)
    for i in range(merged.count):
        spaces -= _take_spaces(&merged.items[i].text, spaces)
        _remove_cohort(e, rule, merged.items[i])
    if not has_tag(last_cohort(e.queue.current).readings.items[0], e.lexicon.end):
        move_end_tag(e)
    resume_after_growth(e, rule, e.trial.frame.match.attach.cohort or cohort)
    forget_tried_so_far(e)
    return True


cdef int _find_merged(Engine* e, const Rule* rule, Cohort* target, Cohort** beside) except -1 nogil:
    """List the cohorts to merge in `bench.chosen`, and say whether all the tests hold.

    A test merges the cohort that its position w has chosen, or else the last that it reached. One with the
    position A says what the new cohort is `beside`, and merges only what w has chosen.
    """
    cdef Trial* trial = &e.trial
    cdef Match* match = &trial.frame.match
    cdef Cohort* cohort
    cdef int i
    e.bench.chosen.count = 0
    push(&e.bench.chosen, target)
    for i in range(rule.later_tests.start, end_of(rule.later_tests)):
        match.attach.cohort = NULL
        if not run_later_test(e, &e.program.tests[i], target) or trial.deep == NULL:
            return False
        cohort = trial.chosen if trial.chosen or match.attach.cohort else trial.deep
        beside[0] = match.attach.cohort or beside[0]
        if cohort and is_word(cohort):
            insert_in_order(&e.bench.chosen, cohort)
    return True


cdef int _spaces_in_wordform(Engine* e, const Rule* rule) except -1 nogil:
    """Those that a varstring fills in count only under VSTR:."""
    cdef int start = list_tags(e, rule.tags)
    cdef int spaces = 0
    cdef Symbol* tag
    cdef int i
    for i in range(start, e.trial.listed.count):
        tag = e.trial.listed.items[i]
        if tag.flags & TAG_VSTR:
            tag = expand(e, tag)
        if tag.flags & TAG_WORDFORM:
            spaces = count_bytes(tag.text, tag.size, c' ')
    return spaces


cdef int _take_spaces(Buffer* text, int most) noexcept nogil:
    """The spaces inside the new wordform come out of the text between the old ones. Gives how many."""
    cdef size_t kept = 0
    cdef int taken = 0
    cdef size_t i
    for i in range(text.size):
        if text.data[i] == c' ' and taken < most:
            taken += 1
        else:
            text.data[kept] = text.data[i]
            kept += 1
    text.size = kept
    return taken


cdef int _inherit_parent(Engine* e, Cohort* cohort, Cohort* beside) except -1 nogil:
    """That of the rule's target.

    Without one, the nearest cohort that is not merged will do, the right first.
    """
    cdef const Cohorts* cohorts = &beside.window.cohorts
    cdef Cohort* parent = parent_of(e, e.trial.frame.match.target.cohort)
    cdef int offset = 0
    while parent == NULL and e.structure.has_dependencies and offset <= cohorts.count:
        if 0 <= beside.position + offset < cohorts.count:
            parent = cohorts.items[beside.position + offset]
        if contains(&e.bench.chosen, parent):
            parent = NULL
        offset = -offset if offset > 0 else 1 - offset
    return attach(e, parent, cohort, 0)


cdef int _inherit_edges(Engine* e, Cohort* cohort) except -1 nogil:
    """The children and the relations of the merged cohorts, and the window's relations to them."""
    cdef const Cohorts* merged = &e.bench.chosen
    cdef const Cohorts* cohorts = &cohort.window.all
    cdef Cohort* other
    cdef int i, j
    for i in range(merged.count):
        copy_relations(merged.items[i], cohort)
    for i in range(cohort.order):
        other = cohorts.items[i]
        for j in range(merged.count):
            if other.edges.parent == merged.items[j].number:
                attach(e, cohort, other, 0)
            cohort.edges.related |= redirect_relations(other, merged.items[j], cohort)
    return 0


# ---- COPYCOHORT

cdef int act_copycohort(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """Each reading that has passed the tests looks for a destination, until one finds it."""
    cdef Cohort* target = e.trial.frame.match.target.cohort
    cdef Cohort* other = NULL
    cdef Cohort* copy
    cdef int i
    for i in range(target.readings.count):
        if not enter_match(e, i, place):
            continue
        if not find_destination(e, rule, &other) or other == target:
            continue
        before_move(e)
        if rule.flags & FLAG_REVERSE:
            copy = _copy_cohort(e, rule, other, target, rule.children)
        else:
            copy = _copy_cohort(e, rule, target, other, rule.destination_children)
        resume_after_growth(e, rule, e.trial.frame.match.attach.cohort or target)
        # CG-3 does not forget what it has tried.
        copy.past.order = copy.window.all.items[copy.order - 1].past.order
        note_arrival(e, copy, True)
        return True
    return False


cdef Cohort* _copy_cohort(
    Engine* e, const Rule* rule, Cohort* original, Cohort* head, int children
) except NULL nogil:
    """The copy is a child of the cohort that it is put beside."""
    cdef Match* match = &e.trial.frame.match
    cdef Place* place = &match.attach if match.attach.cohort and match.attach.index >= 0 else &match.target
    cdef Cohort* cohort = make_cohort(e, head.window, original.wordform)
    cdef int i
    list_excepted(e, rule.other_tags, place.cohort, reading_at(e, place))
    cdef int start = spell_out(e, rule.tags)
    for i in range(original.readings.count):
        add_reading(e, &cohort.readings, _copy_levels(e, rule, cohort, original.readings.items[i], start))
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = without_excepted(e, cohort.readings.items[i])
    cohort.static_reading = original.static_reading
    absorb_reading(e, cohort, cohort.static_reading)
    attach(e, _place_by_subtree(e, rule, cohort, head, children, rule.flags & FLAG_BEFORE != 0), cohort, 0)
    return cohort


cdef Reading* _copy_levels(
    Engine* e, const Rule* rule, Cohort* cohort, Reading* level, int start
) except NULL nogil:
    """Each level gets the listed tags, and the rule's mark in the place of its own."""
    cdef const Symbols* listed = &e.trial.listed
    cdef Reading* sub = _copy_levels(e, rule, cohort, level.sub, start) if level.sub else NULL
    cdef int i
    clear_draft(&e.draft, next_reading_number(cohort))
    add_hit(e, &e.draft.hits, row_of(e, rule))
    for i in range(level.count):
        add_tag_or_mapping(&e.draft, level.tags[i])
        absorb_tag(e, cohort, level.tags[i])
    for i in range(start, listed.count):
        if listed.items[i] != e.lexicon.star:
            add_tag_or_mapping(&e.draft, listed.items[i])
            absorb_tag(e, cohort, listed.items[i])
    cdef Reading* copy = seal_with_mappings(e, cohort, -1, False)
    copy.sub = sub
    return copy
