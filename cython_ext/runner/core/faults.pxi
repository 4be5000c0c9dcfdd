# Errors and warnings, raised from code that runs without the GIL, and the count of steps that ends loops.
# In a message, {} stands for the limit.

cdef enum:
    STEPS_BETWEEN_SIGNALS = 1 << 24


cdef str _fault_place(Engine* e):
    owner = <object>e.owner
    if e.trial.frame.rule == NULL:
        return owner.input_place()
    return f"{owner.image.name}:{e.trial.frame.rule.line}"


cdef str _fault_message(Engine* e, const char* cause, long long limit):
    return f"{_fault_place(e)}: {cause.decode().format(f'{limit:,}')}"


cdef int past_limit(Engine* e, const char* cause, long long limit) except -1 with gil:
    raise LimitError(_fault_message(e, cause, limit))


cdef int bad_rule(Engine* e, const char* cause) except -1 with gil:
    raise GrammarError.at((<object>e.owner).image.name, e.trial.frame.rule.line, cause.decode())


cdef int bad_stream(Engine* e, const char* cause, long long limit) except -1 with gil:
    e.reader.faulty = True
    kind = LimitError if limit else StreamError
    raise kind(_fault_message(e, cause, limit))


cdef int bad_image(Engine* e) except -1 with gil:
    raise FormatError(f"{(<object>e.owner).image.name}: the image is damaged; compile the grammar again")


cdef int warn(Engine* e, const char* message) except -1 with gil:
    (<object>e.owner).note_warning(f"{_fault_place(e)}: warning: {message.decode()}")
    return 0


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()


cdef inline int take_steps(Engine* e, int steps) except -1 nogil:
    e.work.steps += steps
    if e.work.steps > e.work.limit or e.work.steps > e.work.next_signal_check:
        _check_work(e)
    return 0


cdef int _check_work(Engine* e) except -1 nogil:
    cdef Work* work = &e.work
    if work.steps > work.limit:
        if work.limit == work.loop_limit:
            past_limit(e, "the rule loops: one window has taken more than {} further steps", MOST_STEPS)
        past_limit(e, "a test takes more than {} steps at one cohort", MOST_STEPS)
    work.next_signal_check = work.steps + STEPS_BETWEEN_SIGNALS
    return check_signals()


cdef inline void allow_steps(Work* work) noexcept nogil:
    """Start a new allowance."""
    work.limit = work.loop_limit or work.steps + MOST_STEPS


cdef void suspect_loop(Work* work) noexcept nogil:
    """Each round of a loop may be slow, so from now on all the rules share one allowance for the window."""
    if not work.loop_limit:
        work.loop_limit = work.steps + MOST_STEPS


cdef inline int go_deeper(Engine* e, int levels, const char* cause) except -1 nogil:
    """The caller takes the levels off `work.depth` again."""
    e.work.depth += levels
    if e.work.depth > MOST_DEPTH:
        past_limit(e, cause, MOST_DEPTH // levels)
    return take_steps(e, 1)
