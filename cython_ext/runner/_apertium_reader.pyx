"""Splits the Apertium stream into cohorts and the text between them."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memchr, memcmp, memset

from fomacg_py.runner._apertium_words cimport parse_word
from fomacg_py.runner._engine cimport MOST_COHORT_BYTES, MOST_TEXT_BYTES, Cohort, Reader, Word
from fomacg_py.runner._faults cimport bad_stream, warn
from fomacg_py.runner._intake cimport before_cohort, end_request, take_cohort, take_text
from fomacg_py.runner._memory cimport Entry, hash_text, put, table_add
from fomacg_py.runner._queue cimport read_variable_command
from fomacg_py.runner._text cimport find, is_cut_character, starts_with, valid_prefix
from fomacg_py.runner._windows cimport fill_cohort, new_cohort

cdef unsigned char PLAIN[256]  # the bytes that mean nothing between cohorts
memset(PLAIN, 1, 128)
for sign in "^$[]\\\n\0":
    PLAIN[ord(sign)] = 0


cdef int read_apertium(Engine* e, const char* data, size_t size, bint last) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef size_t at, end
    while r.at < size:
        at = r.at
        while at < size and PLAIN[<unsigned char>data[at]]:
            at += 1
        if at < size and data[at] == c'^' and not r.in_blank:
            if r.blank.size:
                put(&r.blank, data + r.at, at - r.at)
            elif at > r.at:
                r.blank_begun = True
                take_text(e, data + r.at, at - r.at)
            r.at = at
            if not _read_cohort(e, data + at, size - at, last):
                break
            continue
        end = _mark_end(data, size, at)
        put(&r.blank, data + r.at, end - r.at)
        r.at = at
        if at == size or not _read_mark(e, data + at, end - at, size - at, last):
            break
    if last:
        _end_text(e)
    elif r.blank.size > MOST_TEXT_BYTES:
        _fault(e, "there are more than {} bytes of text between two cohorts", MOST_TEXT_BYTES)
    elif r.blank.size and not r.in_blank and find(r.blank.data, r.blank.size, b"[[", 2) < 0:
        _pass_blank(e)
    return 0


cdef int _pass_blank(Engine* e) except -1 nogil:
    cdef size_t size = e.reader.blank.size
    e.reader.blank.size, e.reader.blank_begun = 0, True
    return take_text(e, e.reader.blank.data, size) if size else 0


cdef int _fault(Engine* e, const char* cause, long long limit) except -1 nogil:
    _pass_blank(e)
    return bad_stream(e, cause, limit)


cdef int _end_text(Engine* e) except -1 nogil:
    if e.reader.in_blank:
        warn(e, "the stream may be cut off: a [ has no ], so all that follows it is taken as text")
    _pass_blank(e)
    e.reader.blank_begun = e.reader.in_blank = e.reader.in_wordbound = False
    return 0


cdef size_t _mark_end(const char* data, size_t size, size_t at) noexcept nogil:
    """The end of the text that starts with a byte that is not plain. It is `at` where none can be taken."""
    cdef size_t end = at
    if at == size or data[at] == 0 or data[at] == c'$':
        return at
    if data[at] == c'\\':
        return at if at + 1 == size else at + 1 if data[at + 1] <= 0 or data[at + 1] & 0x80 else at + 2
    while end < size and data[end] & 0x80:
        end += 1
    return at + valid_prefix(data + at, end - at) if end > at else at + 1


cdef int _read_mark(Engine* e, const char* text, size_t taken, size_t size, bint last) except -1 nogil:
    """Act on the `taken` bytes that have just joined the blank. Says whether to go on."""
    cdef Reader* r = &e.reader
    if text[0] == 0:
        _end_text(e)
        end_request(e)
        e.incoming.keys.count = e.incoming.values.count = 0
        r.at += 1
        take_text(e, text, 1)
    elif taken:
        r.at += taken
        r.line_number += text[taken - 1] == c'\n'
        if text[0] == c'[':
            r.in_blank, r.in_wordbound = True, r.in_blank
        elif text[0] == c']' and r.in_wordbound:
            r.in_wordbound = False
        elif text[0] == c']' and r.in_blank:
            r.in_blank = False
            if not r.blank_begun and r.blank.size > 14 and r.blank.data[r.blank.size - 2] == c'>':
                read_variable_command(e, r.blank.data + 1, r.blank.size - 3, r.open == NULL)
    elif text[0] == c'$' and not r.in_blank:
        _fault(e, "a $ has no ^ before it; write \\$ in text", 0)
    elif text[0] == c'$' or (last and text[0] == c'\\'):
        r.at += 1
        put(&r.blank, text, 1)
    elif text[0] == c'\\' or (not last and is_cut_character(text, size)):
        return 0
    else:
        _fault(e, "the stream is not UTF-8", 0)
    return 1


cdef inline Word* _known(Engine* e, const char* text, size_t size, uint64_t hash) noexcept nogil:
    cdef size_t at = hash & e.words.mask
    cdef Entry* entry = &e.words.entries[at]
    cdef Word* word
    while entry.item:
        word = <Word*>entry.item
        if entry.hash == hash and word.size == size and memcmp(word.text, text, size) == 0:
            return word
        at = (at + 1) & e.words.mask
        entry = &e.words.entries[at]
    return NULL


cdef int _read_cohort(Engine* e, const char* text, size_t room, bint last) except -1 nogil:
    """Says whether the cohort was whole."""
    cdef Reader* r = &e.reader
    cdef size_t size = _cohort_size(text, room), wordbound = 0
    cdef uint64_t hash
    if size == 0:
        _check_cohort(e, text, room, last, False)
        return 0
    if r.blank.size:
        wordbound = _wordbound_size(r.blank.data, r.blank.size)
        if wordbound:  # while a fault would still write it out
            _check_cohort(e, text, size, last, True)
        r.blank.size -= wordbound
        take_text(e, r.blank.data, r.blank.size)
    before_cohort(e)
    hash = hash_text(text, size)
    cdef Word* word = _known(e, text, size, hash)
    cdef const char* blank = r.blank.data + r.blank.size
    r.blank.size = 0
    cdef int lines = 0 if word else _check_cohort(e, text, size, last, True)
    cdef Cohort* cohort = new_cohort(e, NULL)
    r.unfinished = cohort
    put(&cohort.blank, blank, wordbound)
    if word:
        fill_cohort(e, cohort, word)
    else:
        word = parse_word(e, cohort, text, size)
        if e.options.word_cache and not lines:
            table_add(&e.words, hash, word)
    r.start, r.start_line = -1 if wordbound else r.offset + <int64_t>r.at, r.line_number
    r.at, r.line_number, r.blank_begun, r.unfinished = r.at + size, r.line_number + lines, False, NULL
    take_cohort(e, cohort)
    return 1


cdef inline size_t _cohort_size(const char* text, size_t room) noexcept nogil:
    """Up to the first $ that is not escaped, or 0."""
    cdef const char* end = text
    cdef const char* before
    while True:
        end = <const char*>memchr(end + 1, c'$', text + room - end - 1)
        if end == NULL:
            return 0
        before = end - 1
        while before[0] == c'\\':
            before -= 1
        if (end - before) & 1:
            return end + 1 - text


cdef int _check_cohort(Engine* e, const char* text, size_t size, bint last, bint whole) except -1 nogil:
    """Gives the number of line breaks in it."""
    cdef const char* end = <const char*>memchr(text, 0, size)
    cdef size_t i, valid = valid_prefix(text, end - text if end else size)
    cdef int lines = 0
    if valid > MOST_COHORT_BYTES:
        _fault(e, "a cohort has more than {} bytes; perhaps a ^ lacks its backslash", MOST_COHORT_BYTES)
    if valid < size and text[valid] and (whole or not is_cut_character(text + valid, size - valid)):
        e.reader.at += valid
        _fault(e, "the stream is not UTF-8", 0)
    if end or (last and not whole):
        _fault(e, "the stream is cut off inside a cohort: a ^ has no $", 0)
    if memchr(text, c'\n', size):
        for i in range(size):
            lines += text[i] == c'\n'
    return lines


cdef size_t _wordbound_size(const char* blank, size_t size) noexcept nogil:
    """How much of the blank's end belongs to the next cohort. The closing [[/]] never does."""
    cdef Py_ssize_t start = find(blank, size, b"[[", 2)
    if start < 0 or blank[size - 1] != c']' or blank[size - 2] != c']':
        return 0
    return 0 if starts_with(blank + start, size - start, b"[[/]]", 5) else size - start
