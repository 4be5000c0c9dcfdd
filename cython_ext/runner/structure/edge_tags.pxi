# The tags that stand for edges: #1->2, ID:1 and R:name:1.
#
# They are edges only to a grammar that uses edges of their kind. They stay among the reading's tags, where
# rules can see them, and the writers leave them out. Their numbers are the input's own, and are turned into
# cohorts' numbers when the cohorts that they name have been read.

cdef enum:
    LARGEST_EDGE_NUMBER = 2147483647

cdef const char* ARROW = b"\xe2\x86\x92"
cdef const char* ASCII_ARROW = b"->"


cdef int read_edge_number(const char* text, int size, int at, int64_t* number) noexcept nogil:
    """Gives the place after its digits, or 0 if there are none."""
    cdef int start = at
    number[0] = 0
    while at < size and is_digit(text[at]):
        number[0] = min(10 * number[0] + text[at] - c'0', LARGEST_EDGE_NUMBER)
        at += 1
    return at if at > start else 0


cdef int read_edge_tag(Engine* e, Symbol* symbol) except -1 nogil:
    """What follows the last number is ignored."""
    cdef const char* text = symbol.text
    cdef int size = symbol.size
    cdef int64_t own = 0
    cdef int64_t other = 0
    cdef int name_size = 0
    cdef int at
    if starts_with(text, size, b"#"):
        at = read_edge_number(text, size, 1, &own)
        if own and starts_with(text + at, size - at, b"->") and read_edge_number(text, size, at + 2, &other):
            symbol.traits |= IS_DEPENDENCY
        if own and starts_with(text + at, size - at, ARROW) and read_edge_number(text, size, at + 3, &other):
            symbol.traits |= IS_DEPENDENCY
    elif starts_with(text, size, b"ID:"):
        if read_edge_number(text, size, 3, &own) and own:
            symbol.traits |= IS_RELATION
    elif starts_with(text, size, b"R:"):
        name_size = <int>find(text + 2, size - 2, b":")
        if name_size > 0 and read_edge_number(text, size, name_size + 3, &other):
            symbol.traits |= IS_RELATION
    if symbol.traits & (IS_DEPENDENCY | IS_RELATION):
        meaning_of(e, symbol).own = own
        symbol.meaning.other = other
        symbol.meaning.key_size = name_size
    return 0


cdef inline int absorb_tag(Engine* e, Cohort* cohort, const Symbol* tag) except -1 nogil:
    """The cohort, which has its number, has been given the tag."""
    if tag.traits & IS_DEPENDENCY and e.structure.reads_dependencies and not cohort.edges.attached:
        cohort.edges.given = tag.meaning.own
        cohort.edges.renumbered = False
        cohort.edges.parent = NO_PARENT if tag.meaning.other == tag.meaning.own else tag.meaning.other
        e.structure.has_dependencies = True
    elif tag.traits & IS_RELATION and e.structure.reads_relations:
        _absorb_relation(e, cohort, tag)
    return 0


cdef int _absorb_relation(Engine* e, Cohort* cohort, const Symbol* tag) except -1 nogil:
    cdef const Meaning* meaning = tag.meaning
    cdef Symbol* name
    e.structure.has_relations = True
    cohort.edges.related = True
    if meaning.own:
        remove_key(&e.structure.ids, meaning.own)
        add_pair(&e.structure.ids, meaning.own, cohort.number, NULL)
    elif meaning.other:
        name = intern(e, tag.text + 2, meaning.key_size)
        add_pair(&cohort.edges.unresolved, rank_of(name), meaning.other, name)
    return 0


cdef int absorb_reading(Engine* e, Cohort* cohort, const Reading* level) except -1 nogil:
    cdef int i
    while level:
        for i in range(level.count):
            absorb_tag(e, cohort, level.tags[i])
        level = level.sub
    return 0


cdef int absorb_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    """Where its readings disagree on a dependency, the last one counts."""
    cdef int i
    absorb_reading(e, cohort, cohort.static_reading)
    for i in range(cohort.readings.count):
        absorb_reading(e, cohort, cohort.readings.items[i])
    for i in range(cohort.deleted.count):
        absorb_reading(e, cohort, cohort.deleted.items[i])
    return 0


cdef inline int hidden_traits(const Engine* e) noexcept nogil:
    """Those of the tags that a writer leaves out, since it writes the edges anew."""
    cdef int traits = IS_RELATION if e.structure.has_relations else 0
    if e.structure.has_dependencies and not e.options.dep_original:
        traits |= IS_DEPENDENCY
    return traits


cdef Symbol* relation_tag(Engine* e, const Symbol* name, int64_t number) except NULL nogil:
    e.scratch.size = 0
    put_string(&e.scratch, b"R:")
    put(&e.scratch, name.text, name.size)
    put_char(&e.scratch, c':')
    put_number(&e.scratch, number, 1)
    return intern(e, e.scratch.data, e.scratch.size)


cdef int resolve_edges(Engine* e, Window* window) except -1 nogil:
    """The window is about to be run. More may yet be read of the last one that waits."""
    cdef Window* last = e.queue.last
    cdef bint is_unfinished = last != window and last.cohorts.count > 1 and not e.queue.has_ended
    cdef int i
    if e.structure.has_dependencies:
        resolve_parents(e, 0)
        if is_unfinished:
            for i in range(last.cohorts.count):
                await_parent(&e.structure, last.cohorts.items[i])
    if e.structure.has_relations:
        resolve_relations(e, last.cohorts.items[0].number if is_unfinished else 0)
    return 0
