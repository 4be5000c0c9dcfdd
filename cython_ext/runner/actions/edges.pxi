# The actions on dependencies and relations.

# Adds, sets or removes one relation, and says whether that was a change.
ctypedef int (*Relate)(Engine* e, Cohort* cohort, Symbol* name, Cohort* other) except -1 nogil


cdef int _note_new_edge(Engine* e, const Rule* rule) except -1 nogil:
    """The mark goes on the target, whichever way the edge runs."""
    cdef Place* target = &e.trial.frame.match.target
    forget_tried(e)
    mark(e, rule, target)
    if target.cohort.readings.items[0].flags & MAGIC:
        show_magic_reading(e, target.cohort)
        after_rewrite(e, target.cohort)
    e.run.changed = True
    after_edge_change(e)
    return 0


# ---- Dependencies

cdef inline int _note_parent(Engine* e, const Rule* rule, const Cohort* child) except -1 nogil:
    return log_parent(e, rule, child) if e.options.logged else 0


cdef int _join_as_child(Engine* e, const Rule* rule, Cohort* child, Cohort* parent) except -1 nogil:
    e.structure.has_dependencies = True
    if not attach(e, parent, child, rule.flags):
        return False
    _note_parent(e, rule, child)
    _note_new_edge(e, rule)
    return True


cdef int _join_as_parent(Engine* e, const Rule* rule, Cohort* parent, Cohort* child) except -1 nogil:
    return _join_as_child(e, rule, child, parent)


cdef int act_setparent(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return join_destination(e, rule, _join_as_child)


cdef int act_setchild(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return join_destination(e, rule, _join_as_parent)


cdef inline int _orphan(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cohort.edges.parent = NO_PARENT
    cohort.past.reparented_epoch = e.memos.epoch
    after_edge_change(e)
    return _note_parent(e, rule, cohort)


cdef int act_remparent(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """CG-3 counts neither this nor SWITCHPARENT as a change."""
    mark(e, rule, place)
    _orphan(e, rule, place.cohort)
    return True


cdef int act_switchparent(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    """The cohort takes its parent's place, and becomes the parent of it and of the siblings that WITHCHILD
    names.
    """
    cdef const Cohorts* cohorts = &e.queue.current.cohorts
    cdef Cohorts* lowered = &e.bench.chosen
    cdef Cohort* parent = parent_of(e, place.cohort)
    cdef int i
    mark(e, rule, place)
    if parent == NULL:
        return True
    cdef Cohort* grandparent = parent_of(e, parent)
    lowered.count = 0
    push(lowered, parent)
    for i in range(cohorts.count):
        if cohorts.items[i].edges.parent == parent.number and rule.children >= 0:
            if cohort_matches(e, cohorts.items[i], rule.children):
                push(lowered, cohorts.items[i])
    _orphan(e, rule, place.cohort)
    for i in range(lowered.count):
        _orphan(e, rule, lowered.items[i])
    attach(e, grandparent, place.cohort, 0)
    for i in range(lowered.count):
        attach(e, place.cohort, lowered.items[i], 0)
    return True


# ---- Relations

cdef int _relate_all(Engine* e, Relate relate, int names, Cohort* cohort, Cohort* other) except -1 nogil:
    cdef int start = spell_out(e, names)
    cdef bint changed = False
    cdef int i
    for i in range(start, e.trial.listed.count):
        changed |= relate(e, cohort, e.trial.listed.items[i], other)
    return changed


cdef int _join_related(
    Engine* e, const Rule* rule, Relate relate, Cohort* target, Cohort* other
) except -1 nogil:
    """The rule's second list, if it has one, names the relations back."""
    e.structure.has_relations = True
    if relate != remove_relation:
        give_id(e, other)
    cdef bint changed = _relate_all(e, relate, rule.tags, target, other)
    changed |= _relate_all(e, relate, rule.other_tags, other, target)
    if changed:
        _note_new_edge(e, rule)
    return True


cdef int _join_adding(Engine* e, const Rule* rule, Cohort* target, Cohort* other) except -1 nogil:
    return _join_related(e, rule, add_relation, target, other)


cdef int _join_setting(Engine* e, const Rule* rule, Cohort* target, Cohort* other) except -1 nogil:
    return _join_related(e, rule, set_relation, target, other)


cdef int _join_removing(Engine* e, const Rule* rule, Cohort* target, Cohort* other) except -1 nogil:
    return _join_related(e, rule, remove_relation, target, other)


cdef int act_addrelation(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return join_destination(e, rule, _join_adding)


cdef int act_setrelation(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return join_destination(e, rule, _join_setting)


cdef int act_remrelation(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return join_destination(e, rule, _join_removing)


cdef int act_addrelations(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return act_addrelation(e, rule, place)


cdef int act_setrelations(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return act_setrelation(e, rule, place)


cdef int act_remrelations(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    return act_remrelation(e, rule, place)
