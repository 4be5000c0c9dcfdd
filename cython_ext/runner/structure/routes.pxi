# Lists the cohorts that a step visits along edges: its route. The step's automaton does the visiting.
#
#     p    the parent, and in a scan its parent, and so on
#     pp   all the ancestors, from left to right
#     cc   all the descendants, from left to right
#     c s  the children or the siblings, in the order of their numbers
#     r:   the other ends of the relations of that name, from left to right
#
# l and r keep those on one side, S adds the cohort itself, and rr turns the list round.

cdef int ask_of_route(Engine* e, const Step* step, int question, Route* route, Cohort** here) except -1 nogil:
    cdef Structure* structure = &e.structure
    cdef bint is_first = route.root == NULL
    if is_first:
        _start_route(e, route, here[0])
    if question == ASK_NEXT_ON_ROUTE:
        return _next_on_route(structure, e.program.details[step.detail].position, route, here)
    elif question == ASK_EXTEND_ROUTE:
        _extend_route(e, &e.program.details[step.detail], here[0])
    elif question == ASK_STRAYED:
        return route.strayed
    elif question == ASK_IN_REACH:
        return route.in_reach
    elif question == ASK_DESCEND:
        if here[0] == route.root and not is_first:
            return False
        return add_pair(&structure.descents, step - e.program.steps, here[0].number, NULL)
    elif question == ASK_UNCAPTURE:
        e.trial.captures.count = min(route.captures, e.trial.captures.count)
    return True


cdef void _start_route(const Engine* e, Route* route, Cohort* cohort) noexcept nogil:
    route.root = cohort
    route.latest = cohort
    route.start = e.structure.route.count
    route.captures = e.trial.captures.count
    route.in_reach = True
    route.strayed = False


cdef inline void end_route(Structure* structure, const Route* route) noexcept nogil:
    structure.route.count = route.start


cdef inline void forget_descents(Structure* structure) noexcept nogil:
    structure.descents.count = 0


cdef inline bint _is_among_kin(uint64_t position) noexcept nogil:
    """Whether the step asks for any of several cohorts, where the others scan them in turn."""
    if position & (POSITION_PARENT | POSITION_KIN):
        return False
    return position & (POSITION_CHILD | POSITION_SIBLING | POSITION_RELATION) != 0


cdef bint _next_on_route(Structure* structure, uint64_t position, Route* route, Cohort** here) noexcept nogil:
    """A scan with l or r fails as soon as one of its moves goes the other way."""
    if structure.route.count <= route.start:
        return False
    structure.route.count -= 1
    cdef Stop stop = structure.route.items[structure.route.count]
    if position & (POSITION_LEFT | POSITION_RIGHT) and not _is_among_kin(position):
        if position & (POSITION_LEFT if precedes(route.latest, stop.cohort) else POSITION_RIGHT):
            route.strayed = True
            return False
    route.latest = stop.cohort
    route.in_reach = stop.in_reach
    here[0] = stop.cohort
    return True


cdef inline bint _in_reach(const Cohort* cohort, const Cohort* other, uint64_t position) noexcept nogil:
    if other.window == cohort.window:
        return True
    return spans_left(position) if other.window.number < cohort.window.number else spans_right(position)


cdef int _extend_route(Engine* e, const Detail* detail, Cohort* cohort) except -1 nogil:
    cdef Cohorts* found = &e.structure.found
    cdef uint64_t position = detail.position
    cdef bint backwards = position & POSITION_RIGHTMOST != 0
    cdef Stop* stop
    cdef int i
    found.count = 0
    e.trial.read_edges = True
    if not position & (POSITION_PARENT | POSITION_KIN) and not _is_among_kin(position):
        push(found, cohort)
    elif not e.structure.is_on:
        return bad_image(e)
    elif position & POSITION_KIN:
        _find_kin(e, cohort, position, found)
    elif position & POSITION_PARENT:
        _find_parents(e, cohort, position, found)
        backwards = False
    elif position & (POSITION_CHILD | POSITION_SIBLING):
        _find_family(e, cohort, position, found)
    else:
        _find_related(e, cohort, detail, found)
    take_steps(e, found.count)
    for i in range(found.count):
        stop = <Stop*>append(&e.structure.route, sizeof(Stop))
        stop.cohort = found.items[i if backwards else found.count - 1 - i]
        stop.in_reach = _in_reach(cohort, stop.cohort, position)
    return 0


cdef int _find_parents(Engine* e, Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    """The line ends before it would come back to a cohort that it has left."""
    cdef Cohort* start = cohort
    cdef Cohort* parent = parent_of(e, cohort)
    while parent and (e.options.always_span or _in_reach(cohort, parent, position)):
        if found.count and (parent == start or 0 <= index_of(found, parent) < found.count - 1):
            break
        push(found, parent)
        if not position & (POSITION_SCAN | POSITION_DEEP_SCAN | POSITION_DEEP):
            break
        cohort = parent
        parent = parent_of(e, cohort)
    return 0


cdef int _find_kin(Engine* e, Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    if position & POSITION_PARENT:
        _find_ancestors(e, cohort, position, found)
    else:
        _find_descendants(e, cohort, position, found)
    return _keep_side(cohort, position, found)


cdef int _find_ancestors(Engine* e, Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    cdef Cohort* ancestor = parent_of(e, cohort)
    cdef size_t generations = 0
    while ancestor and generations <= e.structure.directory_mask + 1:
        if _in_reach(cohort, ancestor, position) and not insert_in_order(found, ancestor):
            break
        ancestor = parent_of(e, ancestor)
        generations += 1
    return 0


cdef int _find_descendants(Engine* e, Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    """The top of the route's stack holds, for the while, those whose children are still to be listed."""
    cdef Stops* pending = &e.structure.route
    cdef int bottom = pending.count
    cdef const Pair* pair
    cdef Cohort* parent
    cdef Cohort* child
    (<Stop*>append(pending, sizeof(Stop))).cohort = cohort
    while pending.count > bottom:
        pending.count -= 1
        parent = pending.items[pending.count].cohort
        for pair in parent.edges.children.items[:parent.edges.children.count]:
            child = cohort_numbered(e, pair.key)
            if child != NULL and _in_reach(cohort, child, position) and insert_in_order(found, child):
                (<Stop*>append(pending, sizeof(Stop))).cohort = child
    return 0


cdef int _keep_side(Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    """Obey l, r and S in a list that runs from left to right."""
    cdef int i
    for i in range(found.count - 1, -1, -1):
        if position & (POSITION_RIGHT if precedes(found.items[i], cohort) else POSITION_LEFT):
            remove_at(found, i)
    if position & POSITION_SELF:
        insert_in_order(found, cohort)
    return 0


cdef int _find_family(Engine* e, Cohort* cohort, uint64_t position, Cohorts* found) except -1 nogil:
    cdef Cohort* parent = cohort if position & POSITION_CHILD else own_parent(e, cohort)
    cdef uint64_t ordering = POSITION_LEFT | POSITION_RIGHT | POSITION_LEFTMOST | POSITION_RIGHTMOST
    cdef const Pair* pair
    cdef Cohort* other
    if parent == NULL:
        return 0
    for pair in parent.edges.children.items[:parent.edges.children.count]:
        other = cohort_numbered(e, pair.key)
        if other == NULL or (other == cohort and (position & ordering or not position & POSITION_SELF)):
            continue
        if position & POSITION_LEFT:
            if precedes(other, cohort):
                push(found, other)
        elif not position & POSITION_RIGHT or precedes(cohort, other):
            push(found, other)
    cdef int at = found.count
    if position & POSITION_SELF and position & ordering:
        while at and found.items[at - 1].number > cohort.number:
            at -= 1
        insert_at(found, at, cohort)
    return 0


cdef int _find_related(Engine* e, Cohort* cohort, const Detail* detail, Cohorts* found) except -1 nogil:
    """Of the names that fit a pattern, the first gives the captures. ll and rr keep one cohort."""
    cdef const Pairs* relations = &cohort.edges.relations
    cdef int captures = -1
    cdef const Pair* relation
    cdef Cohort* other
    if detail.relation < 0:
        return bad_image(e)
    if relations.count == 0 or not cohort.edges.related:
        return 0
    cdef Symbol* wanted = expand(e, grammar_tag(e, detail.relation))
    for relation in relations.items[:relations.count]:
        other = cohort_numbered(e, relation.value)
        if other and _name_fits(e, wanted, relation.name):
            insert_in_order(found, other)
            captures = e.trial.captures.count if captures < 0 else captures
            e.trial.captures.count = captures
    _keep_side(cohort, detail.position, found)
    if found.count and detail.position & (POSITION_LEFTMOST | POSITION_RIGHTMOST):
        found.items[0] = found.items[0 if detail.position & POSITION_LEFTMOST else found.count - 1]
        found.count = 1
    return 0


cdef inline int _name_fits(Engine* e, Symbol* wanted, Symbol* name) except -1 nogil:
    if wanted.flags & TAG_REGEX:
        return match_text(e, wanted, name, is_capturing(&e.trial))
    wanted = as_plain(e, wanted)
    return wanted == name or wanted == e.lexicon.star
