"""The actions that reach past one cohort's readings: on cohorts, the window, variables and the schedule."""

from libc.string cimport memchr, memmove

from fomacg_py.runner._agenda cimport plan_window, wake_all
from fomacg_py.runner._automata cimport suspect_loop, take_steps
from fomacg_py.runner._classes cimport update_profile
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._edits cimport add_listed_readings, mark
from fomacg_py.runner._engine cimport (
    IGNORED,
    MAGIC,
    MOST_ADDED_COHORTS,
    REMOVED,
    REWRITTEN,
    Cohort,
    Reading,
    Symbol,
    Window,
)
from fomacg_py.runner._faults cimport bad_rule, past_limit, warn
from fomacg_py.runner._matching cimport match_symbol
from fomacg_py.runner._memory cimport index_of, insert_at, push
from fomacg_py.runner._memos cimport forget_tried, is_candidate, note_added, restore_dropped, settle_dropped
from fomacg_py.runner._readings cimport has_tag, magic_reading, with_flags, with_hit, without_tag
from fomacg_py.runner._strings cimport expand, list_tags
from fomacg_py.runner._symbols cimport as_plain, tag_symbol
from fomacg_py.runner._windows cimport add_end_tag, assign, list_active, new_cohort, split_window, unassign


cdef int act_on_window(Engine* e, const Rule* rule, Place* place) except -1 nogil:
    cdef int action = rule.action, listed = e.listed.count
    cdef Cohort* cohort = place.cohort
    if action == ACTION_JUMP:
        _jump_to_anchor(e, rule)
    elif action == ACTION_SETVARIABLE or action == ACTION_REMVARIABLE:
        _change_variables(e, rule)
    elif action == ACTION_MATCH or cohort.position == 0 or cohort.flags & (REMOVED | IGNORED):
        pass
    elif action == ACTION_DELIMIT:
        if cohort.position + 1 < cohort.window.cohorts.count and cohort.window == e.current:
            split_window(e, cohort.window, cohort).is_rest = True
            e.changed = e.delimited = True
            plan_window(e)
    elif action == ACTION_REMCOHORT:
        _remove_cohort(e, rule, cohort)
        if has_tag(cohort.readings.items[0], e.end):
            _end_window(e)
            forget_tried(e)
        _resume(e, cohort, False)
    elif action == ACTION_MERGECOHORTS:
        _merge(e, rule, cohort)
    else:
        mark(e, rule, place)
        if _add_cohort(e, rule, cohort) == e.current.cohorts.items[e.current.cohorts.count - 1]:
            _move_end_tag(e)
        _resume(e, cohort, True)
    e.listed.count = listed
    return 0


cdef int _resume(Engine* e, Cohort* cohort, bint grown) except -1 nogil:
    """Plan the changed window anew, and let the rule go on after `cohort`."""
    e.changed = True
    e.current.bag_is_stale = True
    take_steps(e, 4 * e.current.all.count)
    plan_window(e)
    if e.frame.outer == NULL and cohort.window == e.current:
        e.top = e.resume_after = cohort
    if grown:
        restore_dropped(e)
        forget_tried(e)
    return 0


cdef int _end_window(Engine* e) except -1 nogil:
    cdef Cohort* last = e.current.cohorts.items[e.current.cohorts.count - 1]
    settle_dropped(e, last)
    note_added(e, last, e.end)
    return add_end_tag(e, last)


cdef int _move_end_tag(Engine* e) except -1 nogil:
    cdef Cohort* before = e.current.cohorts.items[max(e.current.cohorts.count - 2, 0)]
    cdef int i
    for i in range(before.readings.count):
        before.readings.items[i] = without_tag(e, before.readings.items[i], e.end)
    before.flags |= REWRITTEN
    update_profile(e, before)
    return _end_window(e)


cdef Cohort* _add_cohort(Engine* e, const Rule* rule, Cohort* beside) except NULL nogil:
    cdef int i, start = list_tags(e, rule.tags)
    cdef Symbol* tag
    cdef Symbol* wordform = NULL
    cdef Reading* magic
    e.added_cohorts += 1
    if e.added_cohorts > 100 and 4 * e.added_cohorts > 3 * e.current.all.count:
        suspect_loop(e)
    if e.added_cohorts > MOST_ADDED_COHORTS:
        past_limit(
            e, "the rule loops: rules have added more than {} cohorts to one window", MOST_ADDED_COHORTS
        )
    for i in range(start, e.listed.count):
        tag = e.listed.items[i]
        if tag.flags & TAG_VSTR:
            tag = expand(e, tag)
        if tag.flags & TAG_WORDFORM:
            e.spaces = _count_spaces(tag)
        tag = as_plain(e, expand(e, tag))
        e.listed.items[i] = tag
        if tag.flags & TAG_WORDFORM:
            wordform = tag
    if start == e.listed.count or not e.listed.items[start].flags & TAG_WORDFORM:
        bad_rule(e, "the rule's list of tags must start with a wordform")
    while start < e.listed.count and e.listed.items[start].flags & TAG_WORDFORM:
        start += 1
    cdef Cohort* cohort = new_cohort(e, wordform)
    cohort.flags = REWRITTEN
    add_listed_readings(e, rule, cohort, start, beside.readings.items[0])
    if cohort.readings.count == 0:
        magic = with_hit(e, magic_reading(e, cohort), <int>(rule - e.program.rules))
        push(&cohort.readings, with_flags(e, magic, 0) if e.options.trace else magic)
    update_profile(e, cohort)
    cdef Window* window = beside.window
    insert_at(&window.all, index_of(&window.all, beside) + (rule.action != ACTION_ADDCOHORT_BEFORE), cohort)
    list_active(window)
    return cohort


cdef int _count_spaces(Symbol* tag) noexcept nogil:
    cdef int i, spaces = 0
    for i in range(tag.size):
        spaces += tag.text[i] == c' '
    return spaces


cdef int _remove_cohort(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil:
    cdef bint ignored = rule.flags & FLAG_IGNORED and rule.action == ACTION_REMCOHORT
    cdef Reading* reading
    cdef int i
    for i in range(cohort.readings.count if e.options.trace else 0):
        reading = with_hit(e, cohort.readings.items[i], <int>(rule - e.program.rules))
        cohort.readings.items[i] = reading if ignored else with_flags(e, reading, reading.flags & ~MAGIC)
    cohort.flags |= IGNORED if ignored else REMOVED
    return list_active(cohort.window)


cdef int _merge(Engine* e, const Rule* rule, Cohort* target) except -1 nogil:
    cdef Cohort* beside = target
    cdef Cohort* cohort
    cdef char* space
    cdef int i, j
    forget_tried(e)
    e.merged.count = 0
    push(&e.merged, target)
    for i in range(rule.merge_tests.start, rule.merge_tests.start + rule.merge_tests.count):
        e.frame.match.attach.cohort = e.chosen = e.deep = e.leftmost = e.rightmost = NULL
        e.frame.match.mark = target
        if not e.run(e, e.program.tests[i].machine, target, NULL) or e.deep == NULL:
            return 0
        cohort = e.chosen if e.chosen or e.frame.match.attach.cohort else e.deep
        if e.frame.match.attach.cohort:
            beside = e.frame.match.attach.cohort
        if cohort != NULL and cohort.position and index_of(&e.merged, cohort) < 0:
            j = 0
            while j < e.merged.count and _precedes(e.merged.items[j], cohort):
                j += 1
            insert_at(&e.merged, j, cohort)
    cdef Cohort* merged = _add_cohort(e, rule, beside)
    for i in range(e.merged.count):
        cohort = e.merged.items[i]
        # The spaces inside the new wordform come out of the text between the old ones.
        while e.spaces and cohort.text.size:
            space = <char*>memchr(cohort.text.data, c' ', cohort.text.size)
            if space == NULL:
                break
            cohort.text.size -= 1
            memmove(space, space + 1, cohort.text.data + cohort.text.size - space)
            e.spaces -= 1
        _remove_cohort(e, rule, cohort)
    if not has_tag(e.current.cohorts.items[e.current.cohorts.count - 1].readings.items[0], e.end):
        _move_end_tag(e)
    cohort = e.frame.match.attach.cohort if e.frame.match.attach.cohort else merged
    return _resume(e, _last_skipped(e, rule, cohort), True)


cdef inline bint _precedes(Cohort* a, Cohort* b) noexcept nogil:
    return a.position < b.position if a.window == b.window else a.window.number < b.window.number


cdef Cohort* _last_skipped(Engine* e, const Rule* rule, Cohort* cohort) noexcept nogil:
    """CG-3 goes on after the first cohort, from this one on, that has a tag which the target mentions."""
    cdef Cohort* other
    cdef int i
    if cohort.flags & REMOVED or cohort.window != e.current or e.frame.outer:
        return cohort
    for i in range(cohort.position, e.current.cohorts.count):
        other = e.current.cohorts.items[i]
        if rule.wordform >= 0 and not other.bits[rule.wordform >> 6] >> (rule.wordform & 63) & 1:
            continue
        if is_candidate(e, rule, other):
            return other
    return cohort


cdef Symbol* _first_listed(Engine* e, int row) except NULL nogil:
    cdef int start = list_tags(e, row)
    return as_plain(e, expand(e, e.listed.items[start])) if start < e.listed.count else e.star


cdef int _jump_to_anchor(Engine* e, const Rule* rule) except -1 nogil:
    cdef Symbol* name = _first_listed(e, rule.tags)
    cdef int i
    for i in range(e.program.anchor_count):
        if tag_symbol(e, e.program.anchors[i].name) == name:
            e.jump = e.program.anchors[i].rule
            return 0
    return warn(e, "JUMP names an anchor that does not exist")


cdef int _change_variables(Engine* e, const Rule* rule) except -1 nogil:
    cdef Symbol* name
    cdef int i, j
    if rule.action == ACTION_SETVARIABLE:
        name = _first_listed(e, rule.tags)
        assign(&e.variables, name, _first_listed(e, rule.other_tags))
        _announce(e, rule, name)
        return wake_all(e)
    cdef int start = list_tags(e, rule.tags)
    for i in range(start, e.listed.count):
        name = expand(e, e.listed.items[i])
        for j in range(e.variables.keys.count):
            if match_symbol(e, NULL, name, e.variables.keys.items[j]):
                _announce(e, rule, e.variables.keys.items[j])
                unassign(&e.variables, e.variables.keys.items[j])
                break
    return wake_all(e)


cdef int _announce(Engine* e, const Rule* rule, Symbol* name) except -1 nogil:
    if rule.flags & FLAG_OUTPUT and index_of(&e.current.announced, name) < 0:
        push(&e.current.announced, name)
    return 0
