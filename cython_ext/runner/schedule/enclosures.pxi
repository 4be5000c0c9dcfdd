# PARENTHESES: hides what they enclose from the rules, then puts it back one enclosure at a time.

cdef int enclose(Engine* e, Window* window) except -1 nogil:
    """From right to left, so that inner pairs are found first."""
    cdef Cohorts* cohorts = &window.all
    cdef Cohort* cohort
    cdef int left, i
    for left in range(cohorts.count - 1, 0, -1):
        cohort = cohorts.items[left]
        cohort.left_paren = NULL
        cohort.right_paren = NULL
        _find_parens(e, cohort, cohort.static_reading)
        for i in range(cohort.readings.count):
            _find_parens(e, cohort, cohort.readings.items[i])
        if cohort.left_paren and not cohort.flags & INACTIVE:
            _hide_enclosure(window, left, _closer_of(e, cohort.left_paren))
    return list_active(window)


cdef int _find_parens(Engine* e, Cohort* cohort, Reading* level) except -1 nogil:
    cdef Span pairs = e.program.facts.parentheses
    cdef Symbol* tag
    cdef int i, pair
    while level:
        for i in range(level.count):
            tag = level.tags[i]
            if not tag.traits & IS_NAMED:
                continue
            for pair in range(pairs.start, end_of(pairs), 2):
                if tag == listed_tag(e, pair):
                    cohort.left_paren = tag
                if tag == listed_tag(e, pair + 1):
                    cohort.right_paren = tag
        level = level.sub
    return 0


cdef Symbol* _closer_of(Engine* e, Symbol* opener) except NULL nogil:
    cdef Span pairs = e.program.facts.parentheses
    cdef Symbol* closer = opener
    cdef int pair
    for pair in range(pairs.start, end_of(pairs), 2):
        if listed_tag(e, pair) == opener:
            closer = listed_tag(e, pair + 1)
    return closer


cdef void _hide_enclosure(Window* window, int left, Symbol* closer) noexcept nogil:
    cdef Cohort** cohorts = window.all.items
    cdef int right = left
    cdef int i
    while cohorts[right].right_paren != closer or cohorts[right].flags & INACTIVE:
        right += 1
        if right == window.all.count:
            return
    for i in range(left, right + 1):
        cohorts[i].enclosed += 1
        cohorts[i].flags |= ENCLOSED
    window.has_enclosures = True


cdef int open_enclosure(Enclosure* enclosure, Window* window) except -1 nogil:
    """Says whether the rules are to run again. When no enclosure is left, they run one last time."""
    cdef Cohort** cohorts = window.all.items
    cdef int start = 0
    cdef int opened = 0
    while start < window.all.count and cohorts[start].enclosed != 1:
        start += 1
    if start == window.all.count:
        enclosure[0] = Enclosure(0, 0, NULL, NULL, not enclosure.is_final)
        return enclosure.is_final
    cdef int end = start
    while end < window.all.count and cohorts[end].flags & INACTIVE:  # those that touch are opened together
        if cohorts[end].enclosed == 1:
            cohorts[end].flags &= ~ENCLOSED
            opened += 1
        cohorts[end].enclosed = max(cohorts[end].enclosed - 1, 0)
        end += 1
    list_active(window)
    enclosure.left = cohorts[start].position
    enclosure.right = enclosure.left + opened - 1
    enclosure.left_tag = cohorts[start].left_paren
    enclosure.right_tag = cohorts[end - 1].right_paren
    return True
