"""Runs a test's automaton outward from a cohort. A state moves the cursor, then asks one question."""

from libc.stdint cimport int64_t, uint64_t

from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport MOST_DEPTH, MOST_STEPS, Frame, Link, Window, tie
from fomacg_py.runner._faults cimport check_signals, past_limit
from fomacg_py.runner._guards cimport check_bag, check_guard, rule_out, run_pending
from fomacg_py.runner._memory cimport has_bit
from fomacg_py.runner._program cimport Call, State

cdef enum:
    STEPS_AT_ONCE = 1 << 12
    STEPS_BETWEEN_SIGNALS = 1 << 24

cdef struct Cursors:
    Cohort* here
    Cohort* other
    Cohort* origin


cdef int take_steps(Engine* e, int steps) except -1 nogil:
    """Count work, so that a test that runs away is stopped and Ctrl-C is heard."""
    e.steps += steps
    if e.steps > e.step_limit:
        if e.step_limit == e.loop_limit:
            past_limit(e, "the rule loops: one window has taken more than {} further steps", MOST_STEPS)
        past_limit(e, "a test takes more than {} steps at one cohort", MOST_STEPS)
    if e.steps > e.next_signal_check:
        e.next_signal_check = e.steps + STEPS_BETWEEN_SIGNALS
        check_signals()
    return 0


cdef void allow_steps(Engine* e) noexcept nogil:
    e.step_limit = e.loop_limit or e.steps + MOST_STEPS


cdef void suspect_loop(Engine* e) noexcept nogil:
    """Each round of a loop may be slow, so from now on all the rules share one allowance for the window."""
    e.loop_limit = e.loop_limit or e.steps + MOST_STEPS


cdef int run_machine(Engine* e, int machine, Cohort* cohort, Cohort* origin) except -1 nogil:
    cdef const State* states = e.program.states
    cdef const State* state
    cdef Window* window = cohort.window
    cdef Cohort* reached
    cdef Cursors cursors
    cdef int at = e.program.machines[machine], position = cohort.position, steps = 0, answer
    cdef uint64_t touched = 0
    cursors.other = cohort
    while at >= 0:
        state = &states[at]
        steps += 1
        if steps == STEPS_AT_ONCE:
            steps = take_steps(e, steps)
        if state.move:
            if <unsigned int>(position + state.move) < <unsigned int>window.cohorts.count:
                position += state.move
                reached = window.cohorts.items[position]
            else:
                reached = _across(e, window, state.move, state.flags)
                if reached == NULL:
                    if e.watching:
                        _report(e, state, cohort, -1)
                    at = state.outside
                    continue
                window, position = reached.window, reached.position
            cohort = reached
            if cohort == origin and state.flags & MOVE_MEETS_ORIGIN:
                if e.watching:
                    _report(e, state, cohort, -2)
                at = state.origin
                continue
        if state.question <= ASK_BARE_BIT:
            answer = has_bit(
                <const uint64_t*>cohort.bare.bits if state.question else cohort.bits, state.operand
            )
            touched |= <uint64_t>(state.flags >> (4 + answer) & 1) << (position & 63)
        else:
            cursors.here, cursors.origin = cohort, origin
            answer = _ask(e, state, &cursors)
            cohort, origin = cursors.here, cursors.origin
            window, position = cohort.window, cohort.position
        if e.watching:
            _report(e, state, cohort, answer)
        at = state.next[answer]
    e.touched |= touched
    e.steps += steps
    e.landed = cohort
    return at == ACCEPT


cdef int _report(Engine* e, const State* state, Cohort* cohort, int answer) except -1 with gil:
    (<object>e.owner).note_step(state.question, state.flags >> 20, cohort.number, answer)
    return 0


cdef Cohort* _across(Engine* e, Window* window, int move, int flags) noexcept nogil:
    """However far the move, it ends at the near edge of the next window."""
    if flags & MOVE_SCANS and e.options.always_span:
        flags = MOVE_SPANS_LEFT | MOVE_SPANS_RIGHT
    if not flags & (MOVE_SPANS_LEFT if move < 0 else MOVE_SPANS_RIGHT):
        return NULL
    tie(e, window if move < 0 else window.next)
    if move < 0:
        return window.previous.cohorts.items[window.previous.cohorts.count - 1] if window.previous else NULL
    return window.next.cohorts.items[0] if window.next else NULL


cdef int _ask(Engine* e, const State* state, Cursors* cursors) except -1 nogil:
    cdef Cohort* cohort = cursors.here
    cdef int question = state.question, answer = 1
    if question == ASK_RULE_OUT:
        rule_out(e, cohort, state.operand)
    elif question == ASK_GUARD or ASK_CALL <= question <= ASK_PENDING:
        e.depth += 1
        if e.depth > MOST_DEPTH:
            past_limit(e, "links and templates are nested more than {} deep", MOST_DEPTH)
        take_steps(e, 1)
        if question == ASK_GUARD:
            e.touched |= <uint64_t>1 << (cohort.position & 63)
            answer = check_guard(e, &e.program.guards[state.operand], cohort, cursors.origin)
        elif question == ASK_CALL:
            answer = run_machine(e, state.operand, cohort, cursors.origin)
        elif question == ASK_PENDING:
            answer = run_pending(e, cohort, cursors.origin)
        else:
            answer = _call_template(e, &e.program.calls[state.operand], cursors)
        e.depth -= 1
    elif question == ASK_MATCHED:
        return e.set_matched
    elif question == ASK_AT_ORIGIN:
        return cohort == cursors.origin
    elif question == ASK_SET_ORIGIN:
        cursors.origin = cohort if cohort.position else NULL
    elif question == ASK_CLEAR_ORIGIN:
        cursors.origin = NULL
    elif question == ASK_FORK:
        cursors.other = cohort
    elif question == ASK_SWAP:
        cursors.here, cursors.other = cursors.other, cohort
    elif ASK_JUMP <= question <= ASK_PAREN:
        cohort = _destination(e, state, cohort)
        if cohort == NULL:
            return 0
        cursors.here = cohort
    elif question == ASK_BAG:
        return check_bag(e, state.operand, cohort, state.flags >> 16 & (MOVE_SPANS_LEFT | MOVE_SPANS_RIGHT))
    elif question == ASK_SET_MARK:
        e.frame.match.mark = cohort
    elif question == ASK_SET_WITH:
        e.chosen = cohort
    elif question == ASK_SET_DEEP:
        e.deep = cohort
    elif question == ASK_MEASURE:
        if e.leftmost == NULL or _place(cohort) < _place(e.leftmost):
            e.leftmost = cohort
        if e.rightmost == NULL or _place(cohort) > _place(e.rightmost):
            e.rightmost = cohort
    elif question == ASK_FORGET:
        e.leftmost = e.rightmost = NULL
    return answer


cdef inline int64_t _place(Cohort* cohort) noexcept nogil:
    return cohort.window.number << 24 | cohort.position


cdef Cohort* _destination(Engine* e, const State* state, Cohort* cohort) noexcept nogil:
    cdef Window* window = cohort.window
    cdef int position = state.operand
    if state.question == ASK_JUMP:
        return _jump(e.frame, state.operand)
    if state.question == ASK_PAREN:
        if not e.left_paren <= cohort.position <= e.right_paren:
            return NULL
        position = e.right_paren if state.operand else e.left_paren
        return window.cohorts.items[position] if position < window.cohorts.count else NULL
    if state.flags >> 8 & MOVE_SPANS_LEFT:
        tie(e, window)
    if state.flags >> 8 & MOVE_SPANS_RIGHT:
        tie(e, window.next)
    if state.flags >> 8 & MOVE_SPANS_LEFT and window.previous:
        window = window.previous
    elif state.flags >> 8 & MOVE_SPANS_RIGHT and window.next:
        window = window.next
    elif state.flags >> 8 & (MOVE_SPANS_LEFT | MOVE_SPANS_RIGHT):
        return NULL
    if position < 0:
        position += window.cohorts.count
    if 0 <= position < window.cohorts.count:
        return window.cohorts.items[position]
    return _across(e, window, position, state.flags >> 16 & (MOVE_SPANS_LEFT | MOVE_SPANS_RIGHT))


cdef Cohort* _jump(Frame* frame, int where) noexcept nogil:
    if where == JUMP_MARK:
        return frame.match.mark
    if where == JUMP_ATTACH:
        return frame.match.attach.cohort
    if where == JUMP_TARGET:
        while frame.outer:
            frame = frame.outer
        return frame.match.target.cohort if frame.rule.action == ACTION_WITH else NULL
    return frame.outer.contexts[where - 1] if frame.outer and 0 < where <= frame.outer.context_count else NULL


cdef int _call_template(Engine* e, const Call* call, Cursors* cursors) except -1 nogil:
    cdef Link link = Link(call.link, e.pending)
    cdef Cohort* leftmost = e.leftmost
    cdef Cohort* rightmost = e.rightmost
    if call.link >= 0:
        e.pending = &link
    e.deep = NULL
    cdef bint held = run_machine(e, call.machine, cursors.here, cursors.origin)
    e.pending = link.outer
    if held and call.position & POSITION_OVERRIDE and call.offset and e.deep:
        held = _lies_right(e, call, cursors.here)
    if held:
        cursors.here = e.landed
    else:
        e.leftmost, e.rightmost = leftmost, rightmost
    return held


cdef bint _lies_right(Engine* e, const Call* call, Cohort* start) noexcept nogil:
    """Whether the cohorts that a template covered lie where its user's position puts them."""
    cdef Cohort* ends[4]
    cdef Cohort* near = e.landed
    cdef int i
    ends[0], ends[1] = e.landed, e.deep
    ends[2], ends[3] = e.leftmost if e.leftmost else e.landed, e.rightmost if e.rightmost else e.deep
    for i in range(4):
        if _place(ends[i]) < _place(near) if call.offset > 0 else _place(ends[i]) > _place(near):
            near = ends[i]
    cdef int distance = near.position - start.position
    cdef bint fixed = not call.position & (POSITION_SCAN | POSITION_DEEP_SCAN | POSITION_ABSOLUTE)
    if fixed and distance != call.offset:
        return False
    if not call.position & (POSITION_SPAN_LEFT | POSITION_SPAN_RIGHT | POSITION_SPAN_BOTH):
        if e.deep.window != start.window:
            return False
    return call.position & POSITION_PASS_ORIGIN or (distance >= 0 if call.offset > 0 else distance <= 0)
