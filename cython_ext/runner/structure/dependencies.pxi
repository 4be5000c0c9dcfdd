# Parents and children.
#
# A cohort knows its parent, and lists its children. As in CG-3, the two can disagree: REMPARENT leaves a
# cohort among the children of its old parent.

cdef enum:
    MOST_GENERATIONS = 1000  # a line of parents is followed no further, since it may be a loop


# ---- From the input's numbers to ours

cdef int resolve_parents(Engine* e, int64_t limit) except -1 nogil:
    """The input numbers each sentence anew, so a sentence ends where a number comes again.

    Cohorts from the number `limit` on, if it is not 0, are left as they are.
    """
    cdef Cohorts* waiting = &e.structure.unresolved
    cdef Window* last = e.queue.last
    cdef int count = waiting.count
    cdef int start = 0
    cdef int end, i
    if not limit and e.options.dep_delimit and not e.queue.has_ended:
        if last != e.queue.current and last.cohorts.count > 1:
            limit = last.cohorts.items[1].number
    while limit and count and waiting.items[count - 1].number >= limit:
        count -= 1
    while start < count:
        if not _has_given_number(waiting.items[start]):
            start += 1
            continue
        end = start + _number_sentence(&e.structure, waiting.items + start, count - start)
        for i in range(start, end):
            _resolve_parent(e, waiting.items[i])
        start = end
    for i in range(waiting.count):
        waiting.items[i].edges.awaits_parent = False
    waiting.count = 0
    return 0


cdef inline bint _has_given_number(const Cohort* cohort) noexcept nogil:
    return cohort.edges.given != 0 and not cohort.edges.attached


cdef inline void give_own_number(Cohort* cohort) noexcept nogil:
    cohort.edges.given = cohort.number
    cohort.edges.renumbered = True


cdef int _number_sentence(Structure* structure, Cohort** cohorts, int count) except -1 nogil:
    """Fill in `renumbering` for the sentence that the cohorts start with, and give its length."""
    cdef Pairs* renumbering = &structure.renumbering
    cdef int i
    renumbering.count = 0
    add_pair(renumbering, 0, 0, NULL)
    for i in range(count):
        if not _has_given_number(cohorts[i]):
            continue
        structure.has_regrouped |= cohorts[i].edges.renumbered
        if find_pair(renumbering, cohorts[i].edges.given):
            return i
        add_pair(renumbering, cohorts[i].edges.given, cohorts[i].number, NULL)
        give_own_number(cohorts[i])
    return count


cdef int _resolve_parent(Engine* e, Cohort* cohort) except -1 nogil:
    """A parent that the sentence lacks is no parent."""
    cdef Edges* edges = &cohort.edges
    cdef const Pair* known
    if edges.parent == NO_PARENT or edges.given != cohort.number:
        return 0
    if not edges.attached:
        known = find_pair(&e.structure.renumbering, edges.parent)
        edges.parent = known.value if known else NO_PARENT
        edges.attached = known != NULL
    cdef Cohort* parent = own_parent(e, cohort)
    if parent:
        add_pair(&parent.edges.children, cohort.number, 0, NULL)
    return 0


# ---- Asking

cdef inline Cohort* parent_of(const Engine* e, const Cohort* cohort) noexcept nogil:
    return cohort_numbered(e, cohort.edges.parent)


cdef inline Cohort* own_parent(const Engine* e, const Cohort* cohort) noexcept nogil:
    """As `parent_of`, but the parent 0 is the root of the cohort's own window."""
    return cohort.window.cohorts.items[0] if cohort.edges.parent == 0 else parent_of(e, cohort)


cdef bint descends_from(const Engine* e, const Cohort* cohort, const Cohort* ancestor) noexcept nogil:
    """A cohort descends from itself too."""
    cdef int generations = 0
    if cohort == ancestor or not e.structure.is_on:
        return cohort == ancestor
    while cohort and generations <= MOST_GENERATIONS:
        if cohort.edges.parent == ancestor.number:
            return True
        cohort = parent_of(e, cohort) if cohort.edges.parent else NULL
        generations += 1
    return False


cdef int list_subtree(Engine* e, Cohort* head, int children, Cohorts* found) except -1 nogil:
    """WITHCHILD: the head, its children that are in this set, and all below those, from left to right."""
    cdef const Cohorts* cohorts = &head.window.cohorts
    cdef Cohort* child
    cdef int i, j
    found.count = 0
    push(found, head)
    if children < 0 or not e.structure.is_on:
        return 0
    e.trial.read_edges = True
    for i in range(cohorts.count):
        child = cohorts.items[i]
        if child == head or child.edges.parent != head.number or not cohort_matches(e, child, children):
            continue
        take_steps(e, cohorts.count)
        for j in range(cohorts.count):
            if descends_from(e, cohorts.items[j], child):
                insert_in_order(found, cohorts.items[j])
    return 0


# ---- Changing

cdef bint _would_loop(const Engine* e, const Cohort* parent, const Cohort* child) noexcept nogil:
    if parent != child and parent.number in (child.edges.parent, parent.edges.parent):
        return False  # no new loop
    return descends_from(e, parent, child)


cdef bint _would_cross(const Engine* e, const Cohort* parent, const Cohort* child) noexcept nogil:
    """CG-3's test, which is not that of graph theory: the parent's grandparent lies outside the new edge."""
    cdef int64_t low = min(parent.number, child.number)
    cdef int64_t high = max(parent.number, child.number)
    cdef const Cohort* above = parent_of(e, parent)
    if high - low < 2 or above == NULL or above.edges.parent == NO_PARENT:
        return False
    return not low <= above.edges.parent <= high


cdef int attach(Engine* e, Cohort* parent, Cohort* child, int allowed) except -1 nogil:
    """`allowed` may have the flags ALLOWLOOP and ALLOWCROSS. Says whether the edge was made."""
    if parent == NULL or child == NULL or not e.structure.is_on:
        return False
    e.trial.read_edges = True
    give_own_number(parent)
    give_own_number(child)
    if not (allowed & FLAG_ALLOWLOOP or e.options.dep_allow_loops) and _would_loop(e, parent, child):
        return False
    if e.options.dep_no_crossing and not allowed & FLAG_ALLOWCROSS and _would_cross(e, parent, child):
        return False
    cdef Cohort* old = child if child.edges.parent == NO_PARENT else parent_of(e, child)
    if old:
        remove_pair(&old.edges.children, child.number, 0)
    child.edges.parent = parent.number
    add_pair(&parent.edges.children, child.number, 0, NULL)
    parent.edges.attached = True
    child.edges.attached = True
    e.structure.has_spanned |= parent.window != child.window
    after_edge_change(e)
    return True


cdef inline int force_attach(Engine* e, Cohort* parent, Cohort* child) except -1 nogil:
    return attach(e, parent, child, FLAG_ALLOWLOOP | FLAG_ALLOWCROSS)


cdef int hand_over_children(Engine* e, Cohort* cohort, Cohort* heir) except -1 nogil:
    cdef Pairs* children = &cohort.edges.children
    cdef int64_t number
    while children.count:
        number = children.items[children.count - 1].key
        force_attach(e, heir, cohort_numbered(e, number))
        remove_pair(children, number, 0)
    return 0
