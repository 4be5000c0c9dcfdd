# The actions on the run itself: WITH, JUMP, the variables, and EXECUTE.

cdef enum:
    DEPTH_OF_A_WITH = 10  # its frames are so much larger than those of a link


cdef int act_match(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    mark_hits(e, rule)
    return True


cdef Symbol* _first_listed(Engine* e, int row) except NULL nogil:
    cdef int start = list_tags(e, row)
    if start == e.trial.listed.count:
        return e.lexicon.star
    return as_plain(e, expand(e, e.trial.listed.items[start]))


cdef int act_jump(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Symbol* name = _first_listed(e, rule.tags)
    cdef const AnchorRow* anchor
    mark_hits(e, rule)
    for anchor in e.program.anchors[:e.program.count.anchors]:
        if grammar_tag(e, anchor.name) == name:
            e.run.jump = anchor.rule
            return True
    warn(e, "JUMP names an anchor that does not exist")
    return True


# ---- Variables

cdef int act_setvariable(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Symbol* name = _first_listed(e, rule.tags)
    mark_hits(e, rule)
    assign(&e.queue.variables, name, _first_listed(e, rule.other_tags))
    if rule.flags & FLAG_OUTPUT:
        announce(e.queue.current, name)
    wake_all(e)
    return True


cdef int act_remvariable(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """A pattern removes the first variable that fits it."""
    cdef const Symbols* names = &e.queue.variables.keys
    cdef int start = list_tags(e, rule.tags)
    cdef Symbol* wanted
    cdef int i, j
    mark_hits(e, rule)
    for i in range(start, e.trial.listed.count):
        wanted = expand(e, e.trial.listed.items[i])
        for j in range(names.count):
            if match_symbol(e, NULL, wanted, names.items[j]):
                if rule.flags & FLAG_OUTPUT:
                    announce(e.queue.current, names.items[j])
                unassign(&e.queue.variables, names.items[j])
                break
    wake_all(e)
    return True


# ---- WITH

cdef int act_with(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """As in CG-3, the last cohort at which the body runs tells whether the rule has changed anything."""
    cdef bint changed = False
    cdef int row
    mark_hits(e, rule)
    note_action(e, rule, place.cohort)
    go_deeper(e, DEPTH_OF_A_WITH, "WITH is nested more than {} deep")
    for row in range(rule.body.start, end_of(rule.body)):
        while e.run.enabled[row] and e.run.jump == NO_JUMP:
            e.run.changed = False
            _try_inner(e, &e.program.rules[row], place.cohort)
            changed |= e.run.changed
            if not (e.run.changed and e.program.rules[row].flags & FLAG_REPEAT):
                break
            count_repeat(e)
    e.run.changed = changed
    e.work.depth -= DEPTH_OF_A_WITH
    return True


cdef int _try_inner(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    """Try a rule of the body at the cohort, and at the contexts that its target names, from left to right."""
    cdef const Frame* frame = e.trial.frame
    cdef Cohort* room[MOST_CONTEXTS + 1]
    cdef Cohorts chosen = Cohorts(&room[0], 0, MOST_CONTEXTS + 1)
    cdef int i
    push(&chosen, cohort)
    for i in range(frame.context_count):
        if frame.contexts[i] and rule.contexts & bit_for(i + 1):
            insert_in_order(&chosen, frame.contexts[i])
    for i in range(chosen.count):
        cohort = chosen.items[i]
        if cohort.position and cohort.window == e.queue.current and not cohort.flags & INACTIVE:
            try_rule(e, rule, cohort)
    return 0
