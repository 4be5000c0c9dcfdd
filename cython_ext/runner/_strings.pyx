"""Turns a set into the tags that it lists, and a varstring into the tag that it spells."""

from libc.string cimport memchr

from fomacg_py.patterns._matcher cimport lower_utf8, upper_utf8
from fomacg_py.runner._automata cimport take_steps
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport MOST_COHORT_BYTES, MOST_DEPTH, MOST_TAGS, Capture
from fomacg_py.runner._faults cimport past_limit
from fomacg_py.runner._memory cimport push, push_int, put, put_char, reserve
from fomacg_py.runner._program cimport Member, NamedSet, SetRow, Span
from fomacg_py.runner._symbols cimport generated_symbol, tag_symbol
from fomacg_py.runner._text cimport next_code_point, starts_with


cdef int list_tags(Engine* e, int row) except -1 nogil:
    cdef int i, start = e.listed.count, kept = start
    if row >= 0:
        _list(e, row, False, 0)
    for i in range(start, e.listed.count):
        if kept == start or e.listed.items[i] != e.listed.items[kept - 1]:
            e.listed.items[kept] = e.listed.items[i]
            kept += 1
    e.listed.count = kept
    return start


cdef int _list(Engine* e, int row, bint unified, int depth) except -1 nogil:
    cdef const SetRow* tag_set = &e.program.sets[row]
    cdef Span operands = tag_set.operands
    cdef const Member* member
    cdef int i, j, inner, bound = bound_value(e, row) if unified else -1
    take_steps(e, 1)
    if depth > MOST_DEPTH or e.listed.count > 10 * MOST_TAGS:
        past_limit(e, "a rule's list of tags is too long", 0)
    if tag_set.traits & SET_UNIFY_SETS and operands.count:
        operands = e.program.sets[e.program.operands[operands.start].set].operands
    for i in range(operands.start, operands.start + operands.count):
        inner = e.program.operands[i].set
        if not tag_set.traits & SET_UNIFY_SETS:
            _list(e, inner, unified or tag_set.traits & SET_UNIFY_TAGS, depth + 1)
            continue
        for j in range(e.frame.match.bindings_start, e.bindings.count):
            if e.bindings.items[j].set == row and e.bindings.items[j].value == inner:
                _list(e, inner, False, depth + 1)
                break
    for i in range(tag_set.members.start, tag_set.members.start + tag_set.members.count):
        member = &e.program.members[i]
        if not unified or i == bound:
            for j in range(0 if unified else max(member.shared, 0), member.tags.count):
                push(&e.listed, tag_symbol(e, e.program.tag_lists[member.tags.start + j]))
    return 0


cdef Symbol* expand(Engine* e, Symbol* tag) except NULL nogil:
    cdef int _round
    for _round in range(10):
        if not tag.flags & TAG_VARSTRING:
            return tag
        _spell(e, tag)
        tag = generated_symbol(e, e.spelling.data, e.spelling.size, not tag.flags & TAG_KEEP_ESCAPES)
    past_limit(e, "a varstring spells another more than {} times", 10)
    return NULL


cdef int _spell(Engine* e, Symbol* tag) except -1 nogil:
    """Fill in $1 and {set}, then apply %u, %U, %l and %L, from the last to the first."""
    cdef const char* text = tag.text
    cdef Capture* capture
    cdef int at = 0, used, first = e.frame.match.captures_start
    cdef char following
    e.spelling.size = e.markers.count = 0
    reserve(&e.spelling, 1)
    while at < tag.size:
        following = text[at + 1] if at + 1 < tag.size else 0
        used = 2
        if text[at] == c'%' and memchr(b"uUlL", following, 4):
            push_int(&e.markers, <int>e.spelling.size)
            push_int(&e.markers, following)
        elif text[at] == c'$' and c'1' <= following <= c'9' and following - 49 < e.captures.count - first:
            capture = &e.captures.items[first + following - 49]
            put(&e.spelling, capture.text, capture.size)
        else:
            used = _fill_slot(e, tag, at) if text[at] == c'{' and tag.row >= 0 else 0
            if not used:
                used = 1
                put_char(&e.spelling, text[at])
        at += used
        if e.spelling.size > MOST_COHORT_BYTES:
            past_limit(e, "a varstring spells a tag of more than {} bytes", MOST_COHORT_BYTES)
    for at in range(e.markers.count - 2, -1, -2):
        _change_case(e, e.markers.items[at], <char>e.markers.items[at + 1])
    if tag.flags & TAG_ICASE:
        put_char(&e.spelling, c'i')
    return 0


cdef int _fill_slot(Engine* e, Symbol* tag, int at) except -1 nogil:
    """Gives the length of the {set} at this place, or 0."""
    cdef Span slots = e.program.tags[tag.row].slots
    cdef const NamedSet* slot
    cdef int i, j, start
    for i in range(slots.start, slots.start + slots.count):
        slot = &e.program.string_slots[i]
        if starts_with(tag.text + at, tag.size - at, e.program.text + slot.name.start, slot.name.count):
            start = list_tags(e, slot.set)
            for j in range(start, e.listed.count):
                if j > start:
                    put_char(&e.spelling, c'_')
                put(&e.spelling, e.listed.items[j].text, e.listed.items[j].size)
            e.listed.count = start
            return slot.name.count
    return 0


cdef int _change_case(Engine* e, size_t start, char marker) except -1 nogil:
    cdef size_t end = e.spelling.size, size, first = 0
    if start >= end:
        return 0
    if marker >= c'a':
        end = start
        next_code_point(e.spelling.data, e.spelling.size, &end)
    e.scratch.size = 0
    reserve(&e.scratch, 3 * (end - start) + 4)
    if marker == c'u' or marker == c'U':
        size = upper_utf8(e.spelling.data + start, end - start, e.scratch.data)
    else:
        size = lower_utf8(e.spelling.data + start, end - start, e.scratch.data)
    if marker >= c'a':  # one character stays one
        next_code_point(e.scratch.data, size, &first)
        size = first
    e.scratch.size = size
    put(&e.scratch, e.spelling.data + end, e.spelling.size - end)
    e.spelling.size = start
    return put(&e.spelling, e.scratch.data, e.scratch.size)
