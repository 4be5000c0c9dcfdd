"""Reads the VISL stream: cohorts, text and stream commands.

Commands are echoed at once, between the windows that have been written. So that they fall where CG-3 puts
them, windows are run and written exactly as late as CG-3 does it.
"""

from libc.string cimport memchr, strcmp

from fomacg_py.patterns._matcher cimport matcher_search
from fomacg_py.runner._caches cimport bound_caches
from fomacg_py.runner._engine cimport *
from fomacg_py.runner._faults cimport bad_stream, warn
from fomacg_py.runner._intake cimport close_window, end_request, is_delimiter, reached_hard_limit, take_text
from fomacg_py.runner._memory cimport put
from fomacg_py.runner._program cimport Span
from fomacg_py.runner._queue cimport adopt_variables, read_variable_command, run_next_window
from fomacg_py.runner._symbols cimport tag_symbol
from fomacg_py.runner._text cimport starts_with, valid_prefix
from fomacg_py.runner._visl_lines cimport clean_line, finish_cohort, read_reading, start_cohort, wordform_size
from fomacg_py.runner._visl_writer cimport write_variables
from fomacg_py.runner._windows cimport append_cohort, new_window, split_window


cdef int read_visl(Engine* e, const char* data, size_t size, bint last) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef const char* text
    cdef const char* end
    cdef const char* nul
    cdef size_t length, valid
    while r.at < size and not r.ended:
        text = data + r.at
        end = <const char*>memchr(text, c'\n', size - r.at)
        length = end + 1 - text if end else size - r.at
        nul = <const char*>memchr(text, 0, length)
        if nul:
            length = nul - text
        if length > MOST_COHORT_BYTES:
            bad_stream(e, "a line has more than {} bytes", MOST_COHORT_BYTES)
        if not (end or nul or last):
            return 0
        valid = valid_prefix(text, length)
        if valid < length:
            r.at += valid
            bad_stream(e, "the stream is not UTF-8", 0)
        if length:
            _read_line(e, text, length)
        r.at, r.line_number = r.at + length, r.line_number + (end != NULL and nul == NULL)
        if nul:
            end_visl(e)
            r.at += 1
            take_text(e, nul, 1)
    r.at = size
    return 0


cdef int _read_line(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef size_t length
    clean_line(e, text, size)
    cdef const char* line = r.line.data
    if r.ignoring:
        pass
    elif line[0] == c'"' and line[1] == c'<':
        length = wordform_size(e)
        if length:
            _next_cohort(e)
            start_cohort(e, length)
            return 0
        warn(e, "the line looks like a cohort, but its wordform is not closed; it is taken as text")
    elif r.unfinished and line[0] == c' ' and line[1] == c'"':
        if read_reading(e, text, size, False):
            return 0
    elif r.unfinished and e.options.read_deleted and starts_with(line, r.line.size, b'; "', 3):
        if read_reading(e, text, size, True):
            return 0
    if starts_with(line, r.line.size, b"<STREAMCMD:", 11) and _read_command(e, line + 11):
        return 0
    return _read_text(e, text, size)


cdef int _next_cohort(Engine* e) except -1 nogil:
    """Place the cohort that has just ended, and open a window for the next."""
    cdef Reader* r = &e.reader
    cdef Cohort* cohort = r.unfinished
    cdef int soft = e.program.facts.soft_delimiters
    cdef bint ends = False
    if cohort:
        finish_cohort(e, cohort)
        if r.open.cohorts.count >= e.options.soft_limit and not r.looked_back:
            _split_at_soft_delimiter(e)
        ends = r.open.cohorts.count >= e.options.soft_limit and is_delimiter(e, cohort, soft)
        ends = ends or is_delimiter(e, cohort, e.program.facts.delimiters)
        if not ends and r.open.cohorts.count >= e.options.hard_limit:
            ends = True
            reached_hard_limit(e)
        append_cohort(r.open, cohort)
        r.unfinished = NULL
    if ends:
        close_window(e)
    if r.open == NULL:
        r.open = new_window(e, e.last)
        r.open.start, r.open.line = r.offset + r.at, r.line_number
    if e.waiting_count > e.options.windows + 1:
        run_next_window(e)
    while e.waiting_count > e.options.windows + MOST_EXTRA_WINDOWS:
        run_next_window(e)
    if r.open.all.count == 1:
        adopt_variables(e, r.open)
    return bound_caches(e)


cdef int _split_at_soft_delimiter(Engine* e) except -1 nogil:
    cdef Reader* r = &e.reader
    cdef int i
    r.looked_back = True
    for i in range(r.open.cohorts.count - 1, 0, -1):
        if is_delimiter(e, r.open.cohorts.items[i], e.program.facts.soft_delimiters):
            r.open, r.looked_back = split_window(e, r.open, r.open.cohorts.items[i]), False
            break
    return 0


cdef int _end_open_window(Engine* e) except -1 nogil:
    cdef Cohort* cohort = e.reader.unfinished
    if cohort:
        finish_cohort(e, cohort)
        append_cohort(e.reader.open, cohort)
    e.reader.unfinished = e.reader.latest = NULL
    return close_window(e)


cdef int end_visl(Engine* e) except -1 nogil:
    _end_open_window(e)
    end_request(e)
    write_variables(e, &e.incoming.keys, &e.incoming)
    e.incoming.keys.count = e.incoming.values.count = 0
    return 0


cdef int _read_command(Engine* e, const char* name) except -1 nogil:
    cdef Reader* r = &e.reader
    e.relay.alone = True
    if strcmp(name, b"FLUSH>") == 0:
        _end_open_window(e)
        end_request(e)
    elif strcmp(name, b"IGNORE>") == 0 or strcmp(name, b"RESUME>") == 0:
        r.ignoring = name[0] == c'I'
    elif strcmp(name, b"EXIT>") == 0:
        r.ended = True
    else:
        return r.line.size > 18 and read_variable_command(e, r.line.data, r.line.size - 1, r.open == NULL)
    put(&e.output, r.line.data, r.line.size)
    put(&e.output, b"\n", 1)
    return 1


cdef int _is_text_delimiter(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Span tags = e.program.facts.text_delimiters
    cdef Symbol* tag
    cdef int i
    if e.text_delimiter:
        return matcher_search(e.text_delimiter, 0, text, size, NULL, 0)
    for i in range(tags.start, tags.start + tags.count):
        tag = tag_symbol(e, e.program.tag_lists[i])
        if tag.detail and tag.detail.matcher:
            if matcher_search(tag.detail.matcher, tag.detail.pattern, text, size, NULL, 0):
                return 1
    return 0


cdef int _read_text(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Buffer* after = &e.last.text_after if e.last else NULL
    if e.reader.unfinished and _is_text_delimiter(e, text, size):
        _end_open_window(e)
    elif e.reader.unfinished or after == NULL:
        return take_text(e, text, size)
    if after.size + size > MOST_TEXT_BYTES:
        bad_stream(e, "there are more than {} bytes of text between two cohorts", MOST_TEXT_BYTES)
    return put(after, text, size)
