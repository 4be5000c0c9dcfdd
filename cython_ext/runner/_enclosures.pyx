"""PARENTHESES: hides what they enclose from the rules, then puts it back one enclosure at a time."""

from fomacg_py.runner._engine cimport IGNORED, REMOVED, Cohort, Cohorts, Reading, Symbol
from fomacg_py.runner._symbols cimport tag_symbol
from fomacg_py.runner._windows cimport list_active


cdef inline Symbol* _paren(Engine* e, int index) except NULL nogil:
    return tag_symbol(e, e.program.tag_lists[e.program.facts.parentheses.start + index])


cdef int _find_parens(Engine* e, Cohort* cohort, Reading* reading) except -1 nogil:
    cdef int i, j
    while reading:
        for i in range(reading.count):
            for j in range(e.program.facts.parentheses.count if reading.tags[i].row >= 0 else 0):
                if reading.tags[i] == _paren(e, j):
                    if j % 2:
                        cohort.right_paren = reading.tags[i]
                    else:
                        cohort.left_paren = reading.tags[i]
        reading = reading.sub
    return 0


cdef int enclose(Engine* e, Window* window) except -1 nogil:
    cdef Cohorts* cohorts = &window.all
    cdef Cohort* cohort
    cdef Symbol* closer
    cdef int left, right, i
    for left in range(cohorts.count - 1, 0, -1):
        cohort = cohorts.items[left]
        cohort.left_paren = cohort.right_paren = closer = NULL
        _find_parens(e, cohort, cohort.static_reading)
        for i in range(cohort.readings.count):
            _find_parens(e, cohort, cohort.readings.items[i])
        if cohort.left_paren == NULL or not _is_active(cohort):
            continue
        for i in range(0, e.program.facts.parentheses.count, 2):
            if _paren(e, i) == cohort.left_paren:
                closer = _paren(e, i + 1)
        for right in range(left, cohorts.count):
            if cohorts.items[right].right_paren == closer and _is_active(cohorts.items[right]):
                for i in range(left, right + 1):
                    cohorts.items[i].enclosed += 1
                window.has_enclosures = True
                break
    return list_active(window)


cdef inline bint _is_active(Cohort* cohort) noexcept nogil:
    return not cohort.enclosed and not cohort.flags & (REMOVED | IGNORED)


cdef int open_enclosure(Engine* e, Window* window) except -1 nogil:
    """Enclosures that touch are opened together. When none is left, the rules run one last time."""
    cdef Cohorts* cohorts = &window.all
    cdef int start = 0, end, opened = 0
    while start < cohorts.count and cohorts.items[start].enclosed != 1:
        start += 1
    if start == cohorts.count:
        e.left_paren = e.right_paren = 0
        e.left_paren_tag = e.right_paren_tag = NULL
        e.final_enclosure = not e.final_enclosure
        return e.final_enclosure
    end = start
    while end < cohorts.count and not _is_active(cohorts.items[end]):
        if cohorts.items[end].enclosed:
            cohorts.items[end].enclosed -= 1
            opened += cohorts.items[end].enclosed == 0
        end += 1
    list_active(window)
    e.left_paren = cohorts.items[start].position
    e.right_paren = e.left_paren + opened - 1
    e.left_paren_tag, e.right_paren_tag = cohorts.items[start].left_paren, cohorts.items[end - 1].right_paren
    return 1
