"""Parses one cohort of the Apertium stream. Each distinct one is parsed once."""

from libc.string cimport memset

from fomacg_py.runner._apertium_writer cimport AS_IT_IS, casing_of
from fomacg_py.runner._codes cimport SUBREADINGS_LTR, TAG_BASEFORM, TAG_WORDFORM
from fomacg_py.runner._engine cimport AS_JOINED, IS_MAPPING, MOST_SUBREADINGS, Reading, Symbol
from fomacg_py.runner._faults cimport past_limit
from fomacg_py.runner._memory cimport push, push_int, put, put_char, reserve, take_copy
from fomacg_py.runner._readings cimport add_reading, are_distinct, magic_reading, new_reading, with_mappings
from fomacg_py.runner._symbols cimport intern
from fomacg_py.runner._windows cimport word_of

cdef enum:  # what a byte does in a cohort
    ORDINARY = 0
    JOINS = 1  # ordinary in a wordform or a tag
    RESERVED = 2

cdef unsigned char KINDS[256]
memset(KINDS, ORDINARY, 256)
for sign in "+#":
    KINDS[ord(sign)] = JOINS
for sign in "^$/\\[]{}<>":
    KINDS[ord(sign)] = RESERVED


cdef Word* parse_word(Engine* e, Cohort* cohort, const char* text, size_t size) except NULL nogil:
    text = <const char*>take_copy(&e.arena, text, size)
    cdef const char* at = text + 1
    cdef bint verbatim = _read_wordform(e, cohort, &at)
    cdef bint recased = e.options.wordform_case and casing_of(cohort.wordform) != AS_IT_IS
    cdef bint unknown = text[1] == c'@' or cohort.wordform.text[2] == c'@'
    cdef bint same = not (recased or e.options.generation or unknown)
    if at[0] == c'<':
        verbatim = _read_static(e, cohort, &at)
    while at[0] == c'/':
        at += 1
        if not _read_simple(e, cohort, &at, same):
            verbatim = _read_any(e, cohort, &at)
    if cohort.readings.count == 0:
        push(&cohort.readings, magic_reading(e, cohort))
    cdef Word* word = word_of(e, cohort)
    word.text, word.size, word.distinct = text, size, are_distinct(e, word.readings, word.count)
    word.verbatim = verbatim and same and word.distinct and not (
        e.options.trace or e.options.no_wordforms or e.options.first_only or e.options.unique_tags
    )
    return word


cdef int _read_wordform(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    """Says whether it is written as it was read."""
    cdef const char* at = cursor[0]
    while KINDS[<unsigned char>at[0]] != RESERVED:
        at += 1
    e.spelling.size = 0
    put(&e.spelling, b'"<', 2)
    put(&e.spelling, cursor[0], at - cursor[0])
    cursor[0] = at
    while at[0] != c'/' and at[0] != c'<' and at[0] != c'$':
        at += at[0] == c'\\'
        put_char(&e.spelling, at[0])
        at += 1
    put(&e.spelling, b'>"', 2)
    cohort.wordform = intern(e, e.spelling.data, e.spelling.size)
    cdef bint plain = at == cursor[0]
    cursor[0] = at
    return plain


cdef int _read_static(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    cdef const char* at = cursor[0]
    e.spelling.size = e.draft.count = 0
    while at[0] != c'/' and at[0] != c'$':
        if at[0] == c'>':
            push(&e.draft, intern(e, e.spelling.data, e.spelling.size))
            e.spelling.size = 0
        elif at[0] != c'<':
            at += at[0] == c'\\'
            put_char(&e.spelling, at[0])
        at += 1
    cohort.static_reading = new_reading(e, 0)
    cursor[0] = at
    return 0


cdef inline Symbol* _quoted(Engine* e, const char* text, size_t size) except NULL nogil:
    e.spelling.size = 0
    put_char(&e.spelling, c'"')
    put(&e.spelling, text, size)
    put_char(&e.spelling, c'"')
    return intern(e, e.spelling.data, e.spelling.size)


cdef int _read_simple(Engine* e, Cohort* cohort, const char** cursor, bint same) except -1 nogil:
    """Read `baseform<tag><tag>`, which is written as it was read, or give up."""
    cdef const char* at = cursor[0]
    cdef const char* start
    cdef Symbol* tag
    while KINDS[<unsigned char>at[0]] == ORDINARY:
        at += 1
    if at[0] != c'<' and at[0] != c'/' and at[0] != c'$':
        return 0
    e.draft.count = 0
    push(&e.draft, cohort.wordform)
    push(&e.draft, _quoted(e, cursor[0], at - cursor[0]))
    while at[0] == c'<':
        start = at = at + 1
        while KINDS[<unsigned char>at[0]] != RESERVED:
            at += 1
        if at[0] != c'>' or start[0] == c'+' or start[0] == c'"':
            return 0
        tag = intern(e, start, at - start)
        if tag.traits & IS_MAPPING:
            return 0
        push(&e.draft, tag)
        at += 1
    if at[0] != c'/' and at[0] != c'$':
        return 0
    cdef Reading* reading = new_reading(e, 1000 * cohort.readings.count + 1000)
    if same and not (e.options.trace or e.options.unique_tags):
        reading.text, reading.text_size = cursor[0], <int>(at - cursor[0])
    add_reading(e, &cohort.readings, reading)
    cursor[0] = at
    return 1


cdef int _read_any(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    """List the tags of all the levels in e.listed, with where each level starts in e.markers."""
    cdef const char* at = cursor[0]
    cdef const char* end
    cdef char byte
    cdef int prefixes = 0
    e.listed.count = e.markers.count = e.matched.count = e.scratch.size = 0
    while at[0] != c'/' and at[0] != c'$':
        byte = at[at[0] == c'\\']
        end = _read_tag(e, at + 1) if at[0] == c'<' else NULL
        if end:
            push(&e.matched, intern(e, e.spelling.data, e.spelling.size))
            prefixes += e.scratch.size == 0
            at = end
            continue
        if byte == c'+':
            prefixes = _end_level(e, prefixes)
        else:
            put_char(&e.scratch, byte)
        at += 1 + (at[0] == c'\\')
    _end_level(e, prefixes)
    cursor[0] = at
    _join_levels(e, cohort)
    e.listed.count = 0
    return 0


cdef const char* _read_tag(Engine* e, const char* at) except? NULL nogil:
    """Unescape a tag into e.spelling. Gives the place after it, or NULL if it is not closed."""
    e.spelling.size = 0
    reserve(&e.spelling, 1)
    while at[0] != c'/' and at[0] != c'$':
        at += at[0] == c'\\'
        if at[0] == c'>':
            return at + 1
        put_char(&e.spelling, at[0])
        at += 1
    return NULL


cdef int _end_level(Engine* e, int prefixes) except -1 nogil:
    """Tags that stood before the baseform go last. A tag in quotes starts a level of its own."""
    cdef Symbol* tag
    cdef int i
    push_int(&e.markers, e.listed.count)
    push(&e.listed, _quoted(e, e.scratch.data, e.scratch.size))
    for i in range(e.matched.count):
        tag = e.matched.items[(i + prefixes) % e.matched.count]
        if tag.flags & TAG_BASEFORM:
            push_int(&e.markers, e.listed.count)
        push(&e.listed, tag)
    e.matched.count = e.scratch.size = 0
    if e.markers.count > MOST_SUBREADINGS:
        past_limit(e, "a reading has more than {} subreadings", MOST_SUBREADINGS)
    return 0


cdef int _join_levels(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Reading* top = NULL
    cdef Reading* deepest = NULL
    cdef Reading* level
    cdef Symbol* tag
    cdef int i, j, end = e.listed.count
    for i in range(e.markers.count - 1, -1, -1):
        e.draft.count = e.mappings.count = 0
        push(&e.draft, cohort.wordform)
        for j in range(e.markers.items[i], end):
            tag = e.listed.items[j]
            push(&e.mappings if tag.traits & IS_MAPPING else &e.draft, tag)
        end = e.markers.items[i]
        level = new_reading(e, 0)
        if e.listed.items[end].flags & TAG_WORDFORM:  # the baseform of a word such as <b>
            level.baseform = e.listed.items[end]
        if e.mappings.count:
            level = with_mappings(e, cohort, -1, level, &e.mappings, True)
        if top == NULL or e.program.facts.traits & SUBREADINGS_LTR:
            level.sub, top = top, level
        else:
            deepest.sub = level
        deepest = level
    top.number, top.flags = 1000 * cohort.readings.count + 1000, top.flags | AS_JOINED
    return add_reading(e, &cohort.readings, top)
