# Moves windows along: from waiting, through the rules, to the output.
#
# CG-3 keeps so many windows before and after the current one. We do the same only where that can show: where
# a rule can reach another window, or where the stream has commands that are echoed between windows.

cdef int start_queue(Engine* e) except -1 nogil:
    cdef Queue* queue = &e.queue
    cdef bint reaches_anywhere = e.options.always_span or e.structure.is_on
    queue.uses_variables = e.reader.has_commands or grammar_has(e, USES_VARIABLES)
    queue.looks_ahead = reaches_anywhere or grammar_has(e, LOOKS_AHEAD)
    queue.looks_back = reaches_anywhere or grammar_has(e, LOOKS_BACK)
    queue.writes_late = reaches_anywhere or e.reader.has_commands or grammar_has(e, CHANGES_OTHER_WINDOWS)
    # Text goes into another format a line at a time, and so must not be cut where a window is written.
    queue.waits_for_text = grammar_has(e, NEEDS_TEXT) or e.writer.write_text == write_text_as_visl
    return 0


cdef void reset_queue(Engine* e) noexcept nogil:
    cdef Queue* queue = &e.queue
    while queue.first:
        release_first_window(e)
    queue.open = NULL
    queue.window_count = 0
    queue.cohort_count = 0
    queue.has_ended = False
    clear_variables(&queue.variables)
    clear_variables(&queue.incoming)


cdef inline int write_window(Engine* e, Window* window) except -1 nogil:
    if not window.written:
        e.writer.write_window(e, window)
        window.written = True
    return 0


cdef int retire_windows(Engine* e, int kept) except -1 nogil:
    """Write and release all but so many of the windows that have been run."""
    while e.queue.done_count > kept:
        write_window(e, e.queue.first)
        release_first_window(e)
    return 0


cdef int run_next_window(Engine* e) except -1 nogil:
    cdef Queue* queue = &e.queue
    cdef Window* window = queue.waiting
    if queue.uses_variables:
        carry_variables(e, window)
    queue.current = window
    if e.structure.is_on:
        resolve_edges(e, window)
    retire_windows(e, e.options.windows)
    window.is_waiting = False
    queue.waiting = window.next
    queue.waiting_count -= 1
    queue.done_count += 1
    run_window(e, window)
    queue.current = NULL
    if not queue.writes_late:
        write_window(e, window)
        retire_windows(e, e.options.windows if queue.looks_back else 0)
    return 0


cdef int flush_windows(Engine* e) except -1 nogil:
    cdef Queue* queue = &e.queue
    while queue.waiting:
        run_next_window(e)
    if queue.uses_variables and queue.last:
        copy_variables(&queue.variables, &queue.last.variables)
    return retire_windows(e, 0)
