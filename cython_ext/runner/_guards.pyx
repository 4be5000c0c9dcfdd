"""Guards: the questions of an automaton that visit a cohort's readings one by one."""

from fomacg_py.runner._automata cimport take_steps
from fomacg_py.runner._classes cimport next_stamp
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport HAS_SUBREADINGS, Link, Place, Readings, Symbol, tie
from fomacg_py.runner._matching cimport match_set
from fomacg_py.runner._memory cimport push, push_int, take, take_copy
from fomacg_py.runner._readings cimport depth_of, level_of

cdef enum:
    LOOKS = POSITION_LOOK_DELETED | POSITION_LOOK_DELAYED | POSITION_LOOK_IGNORED

cdef struct Visit:
    const Guard* guard
    Cohort* cohort
    Cohort* origin
    bint matched
    int link  # -1 until the link has an answer that holds for every reading


cdef int run_pending(Engine* e, Cohort* cohort, Cohort* origin) except -1 nogil:
    cdef Link* link = e.pending
    cdef Cohort* leftmost = e.leftmost
    cdef Cohort* rightmost = e.rightmost
    if link == NULL:
        return 1
    e.pending = link.outer
    cdef int held = e.run(e, link.machine, cohort, origin)
    e.pending = link
    if not held:
        e.leftmost, e.rightmost = leftmost, rightmost
    return held


cdef bint _is_ruled_out(Cohort* cohort, int fragile) noexcept nogil:
    cdef int i
    for i in range(cohort.ruled_out.count):
        if cohort.ruled_out.items[i] == fragile:
            return True
    return False


cdef int rule_out(Engine* e, Cohort* cohort, int fragile) except -1 nogil:
    """See fomacg_py/compiler/fragile.py."""
    if e.options.plain_subreadings or e.rehearsing:
        return 0
    if cohort.flags & HAS_SUBREADINGS and not _is_ruled_out(cohort, fragile):
        push_int(&cohort.ruled_out, fragile)
        e.ruled_out = True
    return 0


cdef int _link(Engine* e, Visit* visit) except -1 nogil:
    cdef int held = visit.link
    if held < 0:
        if visit.guard.link >= 0:
            held = e.run(e, visit.guard.link, visit.cohort, visit.origin)
            if not held:
                e.leftmost = e.rightmost = NULL
        else:
            held = run_pending(e, visit.cohort, visit.origin)
        if not e.program.sets[visit.guard.set].traits & SET_UNIFIES:
            visit.link = held
    return held


cdef int _try(Engine* e, Visit* visit, Reading* reading, int index, int depth) except -1 nogil:
    """Whether one reading is in the set and the link holds. If not, what it bound and captured is undone."""
    cdef int bindings = e.bindings.count, captures = e.captures.count, position = visit.guard.position
    if match_set(e, visit.cohort, reading, visit.guard.set):
        visit.matched = True
        if not position & POSITION_NOT and (visit.guard.barrier or _link(e, visit)):
            if position & POSITION_ATTACH:
                e.frame.match.attach = Place(visit.cohort, index, depth)
            return 1
    e.bindings.count, e.captures.count = bindings, captures
    return 0


cdef int _try_readings(Engine* e, Visit* visit, bint careful, bint held) except -1 nogil:
    cdef int position = visit.guard.position, kind, i, depth, barred
    cdef Cohort* cohort = visit.cohort
    cdef Readings* lists[4]
    cdef Reading* reading
    lists[0] = &cohort.readings
    lists[1] = &cohort.deleted if position & POSITION_LOOK_DELETED else NULL
    lists[2] = &cohort.delayed if position & POSITION_LOOK_DELAYED else NULL
    lists[3] = &cohort.ignored if position & POSITION_LOOK_IGNORED else NULL
    for kind in range(4 if position & LOOKS else 1):
        for i in range(lists[kind].count if lists[kind] else 0):
            reading = lists[kind].items[i]
            depth = depth_of(reading, visit.guard.subreading) if visit.guard.subreading else 0
            barred = POSITION_INACTIVE if reading == e.frame.reading else POSITION_ACTIVE
            if depth == -2 or position & barred:
                continue
            if _try(e, visit, level_of(e, reading, depth), -1 if kind else i, depth):
                held = True
            elif careful:
                return 0
            if held and not careful and (visit.guard.link < 0 or visit.link >= 0):
                return 1
        if careful and not held:
            break
    return held


cdef int _any_reading(Engine* e, Visit* visit) except -1 nogil:
    cdef const Guard* guard = visit.guard
    cdef bint held = False
    if visit.cohort.static_reading and not guard.barrier:
        held = _try(e, visit, visit.cohort.static_reading, -1, 0)
        if held and visit.link >= 0:
            return 1
    held = _try_readings(e, visit, False, held)
    if not visit.matched:
        if guard.position & POSITION_NOT:
            held = _link(e, visit)
        if guard.fragile >= 0 and not guard.subreading:
            if not guard.position & (POSITION_ACTIVE | POSITION_INACTIVE):
                rule_out(e, visit.cohort, guard.fragile)
    return held


cdef int check_guard(Engine* e, const Guard* guard, Cohort* cohort, Cohort* origin) except -1 nogil:
    cdef Visit visit = Visit(guard, cohort, origin, False, -1)
    cdef int held = 0, captures = e.captures.count
    cdef bint fragile = guard.fragile >= 0 and not guard.position & (LOOKS | POSITION_NOT)
    if fragile and _is_ruled_out(cohort, guard.fragile):
        pass
    elif not guard.position & POSITION_CAREFUL:
        held = _any_reading(e, &visit)
    else:
        held = _try_readings(e, &visit, True, False)
        if not visit.matched and guard.position & POSITION_NOT:
            held = _link(e, &visit)
        if not visit.matched and guard.position & POSITION_SCAN:
            # The scan stops at any match, careful or not.
            visit.link = 1 if guard.link < 0 and e.pending == NULL else max(visit.link, 0)
            _any_reading(e, &visit)
    if not held:
        e.captures.count = captures
    e.set_matched = visit.matched
    return held


cdef int check_bag(Engine* e, int row, Cohort* cohort, int spans) except -1 nogil:
    """B: match the set against all the tags of a window at once."""
    cdef Window* left = cohort.window.previous if spans & MOVE_SPANS_LEFT else NULL
    cdef Window* right = cohort.window.next if spans & MOVE_SPANS_RIGHT else NULL
    if match_set(e, cohort, bag_of(e, cohort.window), row):
        return 1
    if spans & MOVE_SPANS_LEFT:
        tie(e, cohort.window)
    while left or right:
        tie(e, left)
        tie(e, right)
        if left and match_set(e, cohort, bag_of(e, left), row):
            return 1
        if right and match_set(e, cohort, bag_of(e, right), row):
            return 1
        left, right = left.previous if left else NULL, right.next if right else NULL
    return 0


cdef Reading* bag_of(Engine* e, Window* window) except NULL nogil:
    cdef Cohort* cohort
    cdef int i
    if window.bag and not window.bag_is_stale:
        return window.bag
    next_stamp(e)
    e.draft.count = 0
    _gather(e, &window.bag, window.bag != NULL)
    for i in range(window.all.count):
        cohort = window.all.items[i]
        _gather(e, &cohort.static_reading, cohort.static_reading != NULL)
        _gather(e, cohort.readings.items, cohort.readings.count)
        _gather(e, cohort.deleted.items, cohort.deleted.count)
        _gather(e, cohort.delayed.items, cohort.delayed.count)
        _gather(e, cohort.ignored.items, cohort.ignored.count)
    cdef Reading* bag = <Reading*>take(&e.arena, sizeof(Reading))
    bag.count = e.draft.count
    bag.tags = <Symbol**>take_copy(&e.arena, e.draft.items, bag.count * sizeof(Symbol*))
    window.bag, window.bag_is_stale = bag, window == e.reader.open
    return bag


cdef int _gather(Engine* e, Reading** readings, int count) except -1 nogil:
    cdef Reading* level
    cdef int i, j
    for i in range(count):
        level = readings[i]
        while level:
            take_steps(e, level.count)
            for j in range(level.count):
                if level.tags[j].stamp != e.stamp:
                    level.tags[j].stamp = e.stamp
                    push(&e.draft, level.tags[j])
            level = level.sub
    return 0
