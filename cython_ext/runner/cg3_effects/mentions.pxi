# CG-3 indexes rules and sets by the tags that they mention, even under a minus. To us, a set mentions a tag
# if the set's node lies above the tag's atom in the circuit.

cdef int start_mentions(Engine* e) except -1 nogil:
    return start_table(&e.memos.mentions, &e.arena, 0)


cdef int is_mentioned(Engine* e, int atom, int node) except -1 nogil:
    cdef const Ints* above = &e.classifier.pending
    cdef uint64_t* nodes = <uint64_t*>find_fingerprint(&e.memos.mentions, atom_fingerprint(atom))
    cdef int i
    if nodes == NULL:
        nodes = take_mask(&e.arena, e.program.count.nodes)
        find_nodes_above(e, atom, True)
        for i in range(above.count):
            set_bit(nodes, above.items[i])
        add_entry(&e.memos.mentions, &e.arena, atom_fingerprint(atom), nodes)
    return has_bit(nodes, node)


cdef int is_candidate(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    """Whether CG-3 lists the cohort for the rule: it has, or has had, a tag that the target mentions."""
    cdef const SetRow* target = &e.program.sets[rule.target]
    return (
        target.traits & (SET_SPECIAL | SET_ALL) != 0
        or _has_mentioned(e, &cohort.readings, target.node)
        or _has_mentioned(e, &cohort.deleted, target.node)
        or _has_mentioned(e, &cohort.delayed, target.node)
        or _has_mentioned(e, &cohort.ignored, target.node)
    )


cdef int _has_mentioned(Engine* e, const Readings* readings, int node) except -1 nogil:
    cdef const Reading* level
    cdef int i, j
    for i in range(readings.count):
        level = readings.items[i]
        while level:
            for j in range(level.count):
                if level.tags[j].plain_atom >= 0 and is_mentioned(e, level.tags[j].plain_atom, node):
                    return True
            level = level.sub
    return False
