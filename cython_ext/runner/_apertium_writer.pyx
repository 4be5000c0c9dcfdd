"""Writes windows as the Apertium stream."""

from libc.stdint cimport uint32_t
from libc.string cimport memset

from fomacg_py.patterns._matcher cimport is_alphabetic, is_upper, upper_utf8
from fomacg_py.runner._classes cimport next_stamp
from fomacg_py.runner._codes cimport SUBREADINGS_LTR, TAG_BASEFORM, TAG_WORDFORM
from fomacg_py.runner._engine cimport IS_MAPPING, MAGIC, REMOVED, REWRITTEN, Cohort, Reading, Readings, Word
from fomacg_py.runner._marks cimport drop_duplicates, list_only, list_readings, put_hits
from fomacg_py.runner._memory cimport put, put_char, reserve, take_copy
from fomacg_py.runner._readings cimport sort_readings
from fomacg_py.runner._text cimport next_code_point

cdef unsigned char ESCAPED[256]
memset(ESCAPED, 0, 256)
for sign in "^$/\\[]{}<>":
    ESCAPED[ord(sign)] = 1


cdef int casing_of(Symbol* wordform) noexcept nogil:
    cdef size_t at = 2
    cdef uint32_t code
    cdef int letters = 0, capitals = 0
    cdef bint first = True, titled = False, upper
    while <int>at < wordform.size - 2:
        code = next_code_point(wordform.text, wordform.size, &at)
        if code <= 0xFFFF and is_alphabetic(code):  # CG-3 looks at UTF-16 units
            upper = is_upper(code)
            if not upper and not capitals:
                return AS_IT_IS
            letters, capitals, titled = letters + 1, capitals + upper, titled or (first and upper)
        first = False
    return UPPER if letters == capitals >= 2 else TITLE if titled and capitals == 1 else AS_IT_IS


cdef int write_apertium(Engine* e, Window* window) except -1 nogil:
    cdef Cohort* cohort
    cdef Word* word
    cdef int i, rewritten
    for i in range(1, window.all.count):
        cohort = window.all.items[i]
        word, rewritten = cohort.word, cohort.flags & REWRITTEN
        if not cohort.flags & REMOVED:
            put(&e.output, cohort.blank.data, cohort.blank.size)
            if word and word.verbatim and cohort.readings.count == word.count and not rewritten:
                put(&e.output, word.text, word.size)
            else:
                _write_cohort(e, cohort)
        if cohort.text.size == 1:
            put_char(&e.output, cohort.text.data[0])
        else:
            put(&e.output, cohort.text.data, cohort.text.size)
    return 0


cdef int _put_escaped(Engine* e, Cohort* cohort, const char* text, Py_ssize_t size) except -1 nogil:
    cdef Py_ssize_t i
    cdef char unknown = c'@' if cohort.wordform.size > 2 and cohort.wordform.text[2] == c'@' else c'^'
    reserve(&e.output, 2 * max(size, 0))
    cdef char* out = e.output.data + e.output.size
    for i in range(size):
        out[0] = c'\\'
        out += ESCAPED[<unsigned char>text[i]] | (text[i] == unknown)
        out[0] = text[i]
        out += 1
    e.output.size = out - e.output.data
    return 0


cdef int _write_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef int i
    cdef Symbol* tag
    cdef bint begun = not e.options.no_wordforms
    if not e.options.generation:
        put_char(&e.output, c'^')
    if begun:
        _put_escaped(e, cohort, cohort.wordform.text + 2, cohort.wordform.size - 4)
        for i in range(cohort.static_reading.count if cohort.static_reading else 0):
            tag = cohort.static_reading.tags[i]
            put_char(&e.output, c'<')
            put(&e.output, tag.text, tag.size)
            put_char(&e.output, c'>')
    list_readings(e, cohort)
    if cohort.flags & REWRITTEN or not (cohort.word and cohort.word.distinct):
        if not e.options.split_mappings:
            drop_duplicates(e, e.options.trace)
    sort_readings(e.sorted.items, e.sorted.count)
    for i in range(e.sorted.count):
        if not e.sorted.items[i].flags & MAGIC:
            if begun:
                put_char(&e.output, c'/')
            begun = True
            _write_reading(e, cohort, e.sorted.items[i])
            if e.options.first_only:
                break
    if e.options.trace:
        _write_deleted(e, cohort, &cohort.deleted, _write_deleted(e, cohort, &cohort.delayed, begun))
    return 0 if e.options.generation else put_char(&e.output, c'$')


cdef int _write_deleted(Engine* e, Cohort* cohort, Readings* readings, bint begun) except -1 nogil:
    cdef int i
    list_only(e, readings)
    sort_readings(e.sorted.items, e.sorted.count)
    for i in range(e.sorted.count):
        if not e.sorted.items[i].flags & MAGIC:
            if begun:
                put(&e.output, b"/\xc2\xac", 3)
            begun = True
            _write_reading(e, cohort, e.sorted.items[i])
    return begun


cdef inline int _write_reading(Engine* e, Cohort* cohort, Reading* reading) except -1 nogil:
    cdef size_t start = e.output.size
    if reading.text:
        return put(&e.output, reading.text, reading.text_size)
    _write_levels(e, cohort, reading, casing_of(cohort.wordform) if e.options.wordform_case else AS_IT_IS)
    if not cohort.flags & REWRITTEN and not e.options.trace:  # it will come again with its word
        reading.text_size = <int>(e.output.size - start)
        reading.text = <const char*>take_copy(&e.arena, e.output.data + start, reading.text_size)
    return 0


cdef int _write_levels(Engine* e, Cohort* cohort, Reading* level, int casing) except -1 nogil:
    cdef int later = AS_IT_IS if casing == TITLE else casing
    if level.sub == NULL:
        return _write_level(e, cohort, level, casing)
    if e.program.facts.traits & SUBREADINGS_LTR:
        _write_level(e, cohort, level, casing)
        put_char(&e.output, c'+')
        return _write_levels(e, cohort, level.sub, later)
    _write_levels(e, cohort, level.sub, casing)
    put_char(&e.output, c'+')
    return _write_level(e, cohort, level, later)


cdef int _write_baseform(Engine* e, Cohort* cohort, Symbol* baseform, int casing) except -1 nogil:
    cdef const char* text = baseform.text + 1
    cdef size_t size = max(baseform.size - 2, 0), cased = size if casing == UPPER else 0, made, first = 0
    cdef size_t start = e.output.size
    if casing and size:
        if casing == TITLE:
            next_code_point(text, size, &cased)
        e.scratch.size = 0
        reserve(&e.scratch, 3 * cased + 4)
        made = upper_utf8(text, cased, e.scratch.data)
        if casing == TITLE:  # one character stays one
            next_code_point(e.scratch.data, made, &first)
        _put_escaped(e, cohort, e.scratch.data, first or made)
    _put_escaped(e, cohort, text + cased, size - cased)
    if e.options.generation and size and e.output.data[start] == c'@':
        e.output.data[start] = c'#'
    return 0


cdef int _write_level(Engine* e, Cohort* cohort, Reading* level, int casing) except -1 nogil:
    """Mapping tags go before any tag that starts with +, and those after it."""
    cdef Symbol* tag
    cdef int i, turn
    cdef bint joined, any_joined = False
    if level.baseform:
        _write_baseform(e, cohort, level.baseform, casing)
    if e.options.generation and not e.options.trace:
        return 0
    next_stamp(e)
    for turn in range(2):
        joined = False
        for i in range(level.count if not turn or any_joined else 0):
            tag = level.tags[i]
            joined = (tag.size and tag.text[0] == c'+') or (joined and not tag.traits & IS_MAPPING)
            any_joined |= joined
            if joined != turn or tag == e.end or tag == e.begin or tag.flags & (TAG_BASEFORM | TAG_WORDFORM):
                continue
            if not (e.options.unique_tags and tag.stamp == e.stamp):
                _write_tag(e, tag)
            tag.stamp = e.stamp
    return put_hits(e, level, b"<", b">") if level.hits else 0


cdef int _write_tag(Engine* e, Symbol* tag) except -1 nogil:
    if tag.size and tag.text[0] == c'+':
        return put(&e.output, tag.text, tag.size)
    put(&e.output, b"\\<" if e.options.generation else b"<", 1 + e.options.generation)
    put(&e.output, tag.text, tag.size)
    return put(&e.output, b"\\>" if e.options.generation else b">", 1 + e.options.generation)
