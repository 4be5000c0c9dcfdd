"""Gathers cohorts and text into windows, and runs each window as soon as nothing more can change it."""

from fomacg_py.runner._caches cimport bound_caches
from fomacg_py.runner._codes cimport NEEDS_TEXT
from fomacg_py.runner._engine cimport MOST_EXTRA_WINDOWS, MOST_TEXT_BYTES, Window
from fomacg_py.runner._faults cimport bad_stream, warn
from fomacg_py.runner._memory cimport put
from fomacg_py.runner._queue cimport adopt_variables, flush_windows, run_next_window
from fomacg_py.runner._windows cimport add_end_tag, append_cohort, new_window


cdef int take_text(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Cohort* cohort = e.reader.latest
    if cohort == NULL or (cohort.window and cohort.window.written):
        return put(&e.output, text, size) if e.write_text == NULL else e.write_text(e, text, size)
    if cohort.text.size + size > MOST_TEXT_BYTES:
        bad_stream(e, "there are more than {} bytes of text between two cohorts", MOST_TEXT_BYTES)
    return put(&cohort.text, text, size)


cdef int before_cohort(Engine* e) except -1 nogil:
    if e.reader.open == NULL:
        while e.waiting and not e.looks_ahead:
            run_next_window(e)
    return bound_caches(e)


cdef int take_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef Window* window = e.reader.open
    if window == NULL:
        window = e.reader.open = new_window(e, e.last)
        window.start, window.line = e.reader.start, e.reader.start_line
        adopt_variables(e, window)
    e.reader.cohorts_read += 1
    e.reader.latest, cohort.index = cohort, e.reader.cohorts_read
    append_cohort(window, cohort)
    if not is_delimiter(e, cohort, e.program.facts.delimiters):
        if window.cohorts.count < e.options.soft_limit or not is_delimiter(
            e, cohort, e.program.facts.soft_delimiters
        ):
            if window.cohorts.count < e.options.hard_limit:
                return 0
            reached_hard_limit(e)
    close_window(e)
    if e.looks_ahead:
        if e.waiting_count > e.options.windows:
            run_next_window(e)
        while e.waiting_count > e.options.windows + MOST_EXTRA_WINDOWS:
            run_next_window(e)
    while e.waiting and not (e.looks_ahead or e.program.facts.traits & NEEDS_TEXT):
        run_next_window(e)
    return 0


cdef int reached_hard_limit(Engine* e) except -1 nogil:
    return warn(e, "the window has reached the hard limit without a delimiter, and ends here")


cdef int close_window(Engine* e) except -1 nogil:
    cdef Window* window = e.reader.open
    e.reader.open, e.reader.looked_back = NULL, False
    return add_end_tag(e, window.cohorts.items[window.cohorts.count - 1]) if window else 0


cdef int end_request(Engine* e) except -1 nogil:
    """Run and write all that has been read."""
    close_window(e)
    flush_windows(e)
    e.variables.keys.count = e.variables.values.count = 0
    return bound_caches(e)
