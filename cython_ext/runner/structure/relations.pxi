# Named relations. A cohort's are pairs of a name's rank and a cohort's number, which is the order of writing.
#
# A rule that adds one also gives each reading the tag R:name:number, so that sets can match it.

cdef int resolve_relations(Engine* e, int64_t limit) except -1 nogil:
    """Link the cohorts before the number `limit`, if it is not 0, to the IDs that have been read by now."""
    cdef Window* window = e.queue.first
    cdef Cohort* cohort
    cdef int i
    while window:
        for i in range(window.cohorts.count):
            cohort = window.cohorts.items[i]
            if limit and cohort.number >= limit:
                return 0
            if cohort.edges.unresolved.count:
                _resolve_ids(&e.structure.ids, &cohort.edges)
        window = window.next
    return 0


cdef int _resolve_ids(Pairs* ids, Edges* edges) except -1 nogil:
    cdef const Pair* known
    cdef Pair relation
    cdef int i
    for i in range(edges.unresolved.count - 1, -1, -1):
        relation = edges.unresolved.items[i]
        known = find_pair(ids, relation.value)
        if known:
            add_pair(&edges.relations, relation.key, known.value, relation.name)
            remove_pair_at(&edges.unresolved, i)
    return 0


cdef int show_magic_reading(Engine* e, Cohort* cohort) except -1 nogil:
    """An edge is written on a reading, so a cohort that has none has its magic one written."""
    cdef Reading** readings = cohort.readings.items
    if readings[0].flags & MAGIC:
        readings[0] = with_flags(e, readings[0], readings[0].flags & ~MAGIC)
        cohort.flags |= REWRITTEN
    return 0


cdef int give_id(Engine* e, Cohort* cohort) except -1 nogil:
    cohort.edges.related = True
    if cohort.readings.items[0].flags & MAGIC:
        show_magic_reading(e, cohort)
        after_rewrite(e, cohort)
    return 0


cdef int add_relation(Engine* e, Cohort* cohort, Symbol* name, Cohort* other) except -1 nogil:
    """This and the next two say whether the cohort's relations have changed."""
    cdef Symbol* tag = relation_tag(e, name, other.number)
    cdef int i
    give_id(e, cohort)
    before_rewrite(e, cohort)
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = with_tag(e, cohort.readings.items[i], tag)
    note_present(e, cohort, tag)
    absorb_tag(e, cohort, tag)
    after_rewrite(e, cohort)
    return add_pair(&cohort.edges.relations, rank_of(name), other.number, name)


cdef int set_relation(Engine* e, Cohort* cohort, Symbol* name, Cohort* other) except -1 nogil:
    cdef Edges* edges = &cohort.edges
    cdef bint was_there = remove_pair(&edges.relations, rank_of(name), other.number)
    cdef int others = remove_key(&edges.relations, rank_of(name))
    cdef int i
    remove_key(&edges.unresolved, rank_of(name))
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = _without_relation_tags(e, cohort.readings.items[i], name)
    add_relation(e, cohort, name, other)
    return others != 0 or not was_there


cdef Reading* _without_relation_tags(Engine* e, Reading* reading, const Symbol* name) except NULL nogil:
    cdef const Symbol* tag
    cdef int i
    open_draft(&e.draft, reading)
    for i in range(reading.count - 1, -1, -1):
        tag = reading.tags[i]
        if tag.size > name.size + 2 and starts_with(tag.text, tag.size, b"R:"):
            if tag.text[name.size + 2] == c':' and memcmp(tag.text + 2, name.text, name.size) == 0:
                remove_at(&e.draft.tags, i)
    return seal(e)


cdef int remove_relation(Engine* e, Cohort* cohort, Symbol* name, Cohort* other) except -1 nogil:
    cdef Symbol* tag = relation_tag(e, name, other.number)
    cdef int i
    before_rewrite(e, cohort)
    for i in range(cohort.readings.count):
        cohort.readings.items[i] = without_tag(e, cohort.readings.items[i], tag)
    after_rewrite(e, cohort)
    remove_pair(&cohort.edges.unresolved, rank_of(name), other.number)
    return remove_pair(&cohort.edges.relations, rank_of(name), other.number)


cdef int copy_relations(const Cohort* cohort, Cohort* heir) except -1 nogil:
    cdef const Pair* relation
    heir.edges.related |= cohort.edges.related
    for relation in cohort.edges.relations.items[:cohort.edges.relations.count]:
        add_pair(&heir.edges.relations, relation.key, relation.value, relation.name)
    return 0


cdef int redirect_relations(Cohort* cohort, const Cohort* old, const Cohort* new) except -1 nogil:
    """Lead the cohort's relations with one cohort to another. Says whether it had any."""
    cdef Pairs* relations = &cohort.edges.relations
    cdef bint had_any = False
    cdef Pair relation
    cdef int i = 0
    while i < relations.count:
        relation = relations.items[i]
        if relation.value != old.number:
            i += 1
            continue
        remove_pair_at(relations, i)
        add_pair(relations, relation.key, new.number, relation.name)
        had_any = True
    return had_any
