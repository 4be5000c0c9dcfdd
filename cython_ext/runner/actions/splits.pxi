# SPLITCOHORT. Each wordform in its list starts a *piece*, a new cohort.
#
# Two kinds of tag in the list speak of edges. `2->1` gives a piece its parent among the pieces; `c` or `d`
# before the arrow gives it the old cohort's children, and `p` or `m` after it the old cohort's parent. `R:*`
# gives it the relations. Without them, each piece is the parent of the next, the first has the old parent,
# and the last has the children and the relations.

cdef enum:
    OUTER_PARENT = -1


cdef int act_splitcohort(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef Cohort* cohort = place.cohort
    cdef Pieces* pieces = &e.bench.pieces
    cdef int i
    if not is_word(cohort):
        return True
    cdef Cohort* heir = _make_pieces(e, rule, cohort)
    cdef Cohort* last = cohort
    for i in range(pieces.count):
        place_cohort(e, rule, pieces.items[i].cohort, last, False)
        last = pieces.items[i].cohort
    last.text, cohort.text = cohort.text, last.text
    if e.structure.is_on:
        _attach_pieces(e, cohort)
        if cohort.edges.related:
            _hand_over_relations(e, cohort, heir)
    take_out(e, rule, cohort, REMOVED)
    resume_after_growth(e, rule, cohort)
    forget_tried_so_far(e)
    return True


cdef Cohort* _make_pieces(Engine* e, const Rule* rule, Cohort* cohort) except NULL nogil:
    """Gives the piece that gets the relations."""
    cdef Symbols* listed = &e.trial.listed
    cdef Pieces* pieces = &e.bench.pieces
    cdef int start = spell_out(e, rule.tags)
    cdef Cohort* heir = NULL
    cdef Piece* piece = NULL
    cdef int end, kept
    if start == listed.count or not listed.items[start].flags & TAG_WORDFORM:
        bad_rule(e, "the rule's list of tags must start with a wordform")
    pieces.count = 0
    while start < listed.count:
        end = start + 1
        while end < listed.count and not listed.items[end].flags & TAG_WORDFORM:
            end += 1
        piece = <Piece*>append(pieces, sizeof(Piece))
        piece.cohort = make_cohort(e, cohort.window, listed.items[start])
        piece.takes_children = end == listed.count
        piece.parent = pieces.count - 1 if pieces.count > 1 or piece.takes_children else OUTER_PARENT
        kept = _read_edge_orders(piece, listed.items + start + 1, end - start - 1, &heir)
        add_listed_readings(e, rule, piece.cohort, start + 1, start + 1 + kept, cohort.readings.items[0])
        start = end
    return heir or piece.cohort


cdef int _read_edge_orders(Piece* piece, Symbol** tags, int count, Cohort** heir) noexcept nogil:
    """Take the tags that speak of edges out of the list, and give its new length."""
    cdef int kept = 0
    cdef int i
    for i in range(count):
        if tags[i].size == 3 and starts_with(tags[i].text, 3, b"R:*"):
            heir[0] = piece.cohort
        elif not _read_arrow(piece, tags[i], heir):
            tags[kept] = tags[i]
            kept += 1
    return kept


cdef bint _read_arrow(Piece* piece, const Symbol* tag, Cohort** heir) noexcept nogil:
    """Says whether the tag was one."""
    cdef int arrow = 0
    cdef int64_t number
    while arrow < tag.size and tag.text[arrow] in b"0123456789cd":
        arrow += 1
    if arrow == 0 or arrow + 2 >= tag.size or not starts_with(tag.text + arrow, 2, b"->"):
        return False
    if tag.text[arrow + 2] in b"pm":
        piece.parent = OUTER_PARENT
    elif read_edge_number(tag.text, tag.size, arrow + 2, &number):
        piece.parent = <int>number
    else:
        return False
    if tag.text[0] in b"cd":
        piece.takes_children = True
        heir[0] = heir[0] or piece.cohort
    else:
        piece.takes_children = False
    return True


cdef int _attach_pieces(Engine* e, Cohort* cohort) except -1 nogil:
    cdef const Pieces* pieces = &e.bench.pieces
    cdef int64_t before_first = pieces.items[0].cohort.number - 1
    cdef const Piece* piece
    for piece in pieces.items[:pieces.count]:
        if piece.takes_children:
            hand_over_children(e, cohort, piece.cohort)
        if piece.parent == OUTER_PARENT:
            force_attach(e, parent_of(e, cohort), piece.cohort)
        else:
            force_attach(e, cohort_numbered(e, before_first + piece.parent), piece.cohort)
    return 0


cdef int _hand_over_relations(Engine* e, Cohort* cohort, Cohort* heir) except -1 nogil:
    """Both those from the cohort, and those to it from any window."""
    cdef Window* window = e.queue.first
    cdef int i
    give_id(e, heir)
    heir.edges.relations, cohort.edges.relations = cohort.edges.relations, heir.edges.relations
    while window:
        for i in range(window.cohorts.count):
            redirect_relations(window.cohorts.items[i], cohort, heir)
        window = window.next
    return 0
