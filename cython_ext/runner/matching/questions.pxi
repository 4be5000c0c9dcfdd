# The questions of an automaton that are not about one bit: calls, jumps and the registers.
# fomacg_py/image/questions.py lists them.

cdef int ask(Engine* e, const Step* step, const State* state, Cursors* cursors) except -1 nogil:
    """A question that only sets a register is answered with yes."""
    cdef Trial* trial = &e.trial
    cdef const Detail* detail = &e.program.details[step.detail]
    cdef Cohort* cohort = cursors.here
    cdef int question = state.question
    if question in (ASK_GUARD, ASK_CALL, ASK_TEMPLATE, ASK_PENDING):
        return _call(e, step, state, cursors)
    elif question == ASK_MATCHED:
        return trial.set_matched
    elif question == ASK_BAG:
        return check_bag(e, detail, cohort)
    elif question == ASK_AT_ORIGIN:
        return cohort == cursors.origin
    elif question == ASK_SET_ORIGIN:
        cursors.origin = cohort if cohort.position else NULL
    elif question == ASK_CLEAR_ORIGIN:
        cursors.origin = NULL
    elif question == ASK_FORK:
        cursors.other = cohort
    elif question == ASK_SWAP:
        cursors.here = cursors.other
        cursors.other = cohort
    elif question == ASK_JUMP:
        return _go_to(cursors, _jump_target(trial.frame, detail.jump))
    elif question == ASK_SEEK:
        return _go_to(cursors, _absolute(e, cohort.window, step.offset, detail.position))
    elif question == ASK_PAREN:
        return _go_to(cursors, _parenthesis(&e.run.enclosure, cohort, detail.position))
    elif question == ASK_SET_MARK:
        trial.frame.match.mark = cohort
    elif question == ASK_SET_WITH:
        trial.chosen = cohort
    elif question == ASK_SET_DEEP:
        trial.deep = cohort
    elif question == ASK_MEASURE:
        _widen(&trial.covered, cohort)
    elif question == ASK_FORGET:
        trial.covered = Stretch(NULL, NULL)
    elif question == ASK_RULE_OUT:
        rule_out(e, cohort, detail.fragile[state.role == ROLE_BARRIER])
    elif question == ASK_NOTE_BARRIER:
        trial.met_barrier = True
    elif question != ASK_NOTHING:
        return ask_of_route(e, step, question, &cursors.route, &cursors.here)
    return True


# ---- Jumps

cdef inline Cohort* stand_in(Cohort* cohort) noexcept nogil:
    """CG-3 starts a test from a position, which for a hidden or removed cohort is now that of another."""
    if cohort.flags & INACTIVE and cohort.position < cohort.window.cohorts.count:
        return cohort.window.cohorts.items[cohort.position]
    return cohort


cdef inline bint _go_to(Cursors* cursors, Cohort* cohort) noexcept nogil:
    if cohort:
        cursors.here = stand_in(cohort)
    return cohort != NULL


cdef Cohort* _jump_target(const Frame* frame, int where) noexcept nogil:
    if where == JUMP_MARK:
        return frame.match.mark
    if where == JUMP_ATTACH:
        return frame.match.attach.cohort
    if where != JUMP_TARGET:
        return context_of(frame, where)
    while frame.outer:
        frame = frame.outer
    return frame.match.target.cohort if frame.rule.action == ACTION_WITH else NULL


cdef Cohort* _absolute(Engine* e, Window* window, int offset, uint64_t position) noexcept nogil:
    """@1 is the first word and @-1 the last. With < or >, they are those of the window before or after."""
    if position & POSITION_SPAN_LEFT and window.previous:
        window = window.previous
    elif position & POSITION_SPAN_RIGHT and window.next:
        window = window.next
    elif position & (POSITION_SPAN_LEFT | POSITION_SPAN_RIGHT):
        return NULL
    if offset < 0:
        offset += window.cohorts.count
    if 0 <= offset < window.cohorts.count:
        return window.cohorts.items[offset]
    return across(e, window, offset, position)


cdef Cohort* _parenthesis(const Enclosure* enclosure, Cohort* cohort, uint64_t position) noexcept nogil:
    cdef int edge = enclosure.left if position & POSITION_LEFT_PAREN else enclosure.right
    if not enclosure.left <= cohort.position <= enclosure.right or edge >= cohort.window.cohorts.count:
        return NULL
    return cohort.window.cohorts.items[edge]


# ---- Calls

cdef int _call(Engine* e, const Step* step, const State* state, Cursors* cursors) except -1 nogil:
    cdef Cohort* cohort = cursors.here
    cdef bint held
    go_deeper(e, 1, "links and templates are nested more than {} deep")
    if state.question == ASK_GUARD:
        note_look(&e.trial, cohort)
        held = check_guard(e, step, state.role, cohort, cursors.origin)
    elif state.question == ASK_CALL:
        held = run_link(e, step.link, cohort, cursors.origin)
    elif state.question == ASK_PENDING:
        held = run_pending(e, cohort, cursors.origin)
    else:
        held = _call_template(e, step, state.role, cursors)
    e.work.depth -= 1
    return held


cdef inline void note_look(Trial* trial, const Cohort* cohort) noexcept nogil:
    """The answer may depend on anything about the cohort's readings."""
    trial.looked |= bit_for(cohort.position)
    trial.touched |= bit_for(cohort.position)


cdef inline int run_link(Engine* e, int step, Cohort* cohort, Cohort* origin) except -1 nogil:
    if step < 0:
        return bad_image(e)
    return run_test(e, step, stand_in(cohort), origin)


cdef int run_pending(Engine* e, Cohort* cohort, Cohort* origin) except -1 nogil:
    """A template has come to its end, from where the link after its call has to hold."""
    cdef Trial* trial = &e.trial
    cdef PendingLink* link = trial.pending
    if link == NULL:
        return True
    cdef Stretch covered = trial.covered
    trial.pending = link.outer
    cdef bint held = run_link(e, link.step, cohort, origin)
    trial.pending = link
    if not held:
        trial.covered = covered
    return held


cdef int _call_template(Engine* e, const Step* step, int alternative, Cursors* cursors) except -1 nogil:
    cdef Trial* trial = &e.trial
    cdef const Detail* detail = &e.program.details[step.detail]
    cdef PendingLink link = PendingLink(step.link, trial.pending)
    cdef Stretch covered = trial.covered
    if alternative >= detail.bodies.count:
        return bad_image(e)
    if step.link >= 0:
        trial.pending = &link
    if detail.bodies.count > 1:
        forget_descents(&e.structure)
    trial.deep = NULL
    cdef int body = e.program.bodies[detail.bodies.start + alternative]
    cdef bint held = run_test(e, body, cursors.here, cursors.origin)
    trial.pending = link.outer
    if held and detail.position & POSITION_OVERRIDE and step.offset and trial.deep:
        held = _is_well_placed(trial, step.offset, detail.position, cursors.here)
    if held:
        cursors.here = trial.landed
    else:
        trial.covered = covered
    return held


cdef inline int64_t _text_order(const Cohort* cohort) noexcept nogil:
    return cohort.window.number * FARTHEST_OFFSET + cohort.position


cdef void _widen(Stretch* stretch, Cohort* cohort) noexcept nogil:
    if stretch.leftmost == NULL or _text_order(cohort) < _text_order(stretch.leftmost):
        stretch.leftmost = cohort
    if stretch.rightmost == NULL or _text_order(cohort) > _text_order(stretch.rightmost):
        stretch.rightmost = cohort


cdef bint _is_well_placed(const Trial* trial, int offset, uint64_t position, Cohort* start) noexcept nogil:
    """A position before a template says where the near end of all that the template covers has to be."""
    if trial.deep.window != start.window and not (spans_left(position) or spans_right(position)):
        return False
    cdef Stretch covered = trial.covered
    _widen(&covered, trial.landed)
    _widen(&covered, trial.deep)
    cdef int ahead  # how far that end is in the offset's direction
    if offset > 0:
        ahead = covered.leftmost.position - start.position
    else:
        ahead = start.position - covered.rightmost.position
    if position & (POSITION_SCAN | POSITION_DEEP_SCAN | POSITION_ABSOLUTE):
        return ahead >= 0 or position & POSITION_PASS_ORIGIN
    return ahead == max(offset, -offset)
