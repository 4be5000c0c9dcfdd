# Matches a reading against a set where its class is too little: for unification, captures and the context.
#
# The class still comes first. It has an upper bound for every set that is matched here, and the exact
# answer for each part of a set that is plain.

cdef const char* TOO_DEEP_A_SET = "a set is nested too deeply, or refers to itself"


cdef inline bint is_capturing(const Trial* trial) noexcept nogil:
    return trial.frame.rule != NULL and trial.frame.rule.traits & RULE_CAPTURES != 0


cdef inline int bound_value(Trial* trial, int row) noexcept nogil:
    """What unification has last bound the set to, or -1."""
    cdef int at = trial.latest_bindings[row] - 1
    if at >= trial.bindings.count or (at >= 0 and trial.bindings.items[at].set != row):  # it has been undone
        at = trial.bindings.count - 1
        while at >= 0 and trial.bindings.items[at].set != row:
            at -= 1
        trial.latest_bindings[row] = at + 1
    return trial.bindings.items[at].value if at >= trial.frame.match.bindings_start else -1


cdef bint is_bound(const Trial* trial, int row, int value) noexcept nogil:
    cdef int i
    for i in range(trial.frame.match.bindings_start, trial.bindings.count):
        if trial.bindings.items[i].set == row and trial.bindings.items[i].value == value:
            return True
    return False


cdef inline int bind(Trial* trial, int row, int value) except -1 nogil:
    (<Binding*>append(&trial.bindings, sizeof(Binding)))[0] = Binding(row, value)
    trial.latest_bindings[row] = trial.bindings.count
    return 0


cdef inline Span choices_of(const Program* p, int row) noexcept nogil:
    """The operands that && chooses among."""
    cdef Span own = p.sets[row].operands
    return p.sets[p.operands[own.start].set].operands if own.count else own


cdef inline int match_set(Engine* e, Cohort* cohort, Reading* reading, int row) except -1 nogil:
    cdef int upper = e.program.sets[row].upper
    if upper >= 0 and not is_in(e, reading, upper):
        return False
    return match_part(e, cohort, reading, row, False)


cdef int cohort_matches(Engine* e, Cohort* cohort, int row) except -1 nogil:
    """Whether any reading is in the set, the static one too."""
    cdef int i
    if cohort.static_reading and match_set(e, cohort, cohort.static_reading, row):
        return True
    for i in range(cohort.readings.count):
        if match_set(e, cohort, cohort.readings.items[i], row):
            return True
    return False


cdef inline int match_part(
    Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying
) except -1 nogil:
    """`unifying` says that the set stands under $$."""
    cdef const SetRow* tag_set = &e.program.sets[row]
    if tag_set.traits & SET_ALL:
        return True
    if tag_set.upper < 0:
        return bad_image(e)
    # A part that fails may still bind or capture, so a bound rules out only lists and plain sets.
    if (tag_set.exact >= 0 or not tag_set.operands.count) and not is_in(e, reading, tag_set.upper):
        return False
    if tag_set.exact >= 0 and not unifying and not (tag_set.traits & SET_CAPTURES and is_capturing(&e.trial)):
        return True
    if not tag_set.operands.count:
        return _match_list(e, cohort, reading, row, unifying)
    return _match_operation(e, cohort, reading, row, unifying)


cdef int _match_operation(
    Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying
) except -1 nogil:
    cdef const SetRow* tag_set = &e.program.sets[row]
    cdef int matched
    go_deeper(e, 1, TOO_DEEP_A_SET)
    if tag_set.traits & SET_UNIFY_SETS:
        matched = _unify_sets(e, cohort, reading, row, unifying)
    elif tag_set.traits & SET_UNIFY_TAGS:
        matched = match_part(e, cohort, reading, e.program.operands[tag_set.operands.start].set, True)
    else:
        matched = _match_operands(e, cohort, reading, tag_set.operands, unifying)
        if unifying and tag_set.operands.count > 1:
            _share_binding(e, tag_set.operands)
    e.work.depth -= 1
    return matched


cdef int _match_list(Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying) except -1 nogil:
    """Under $$, the first member to match is the only one that can from then on."""
    cdef Span members = e.program.sets[row].members
    cdef int bound = bound_value(&e.trial, row) if unifying else -1
    cdef const Member* member
    cdef int i
    for i in range(members.start, end_of(members)):
        member = &e.program.members[i]
        if member.bit >= 0:
            if not has_bit(reading.sets.bits, member.bit):
                continue
        elif not _has_all_tags(e, cohort, reading, member.tags, unifying):
            continue
        if bound < 0 and unifying:
            bind(&e.trial, row, i)
        if bound < 0 or bound == i:
            return True
    return False


cdef int _has_all_tags(Engine* e, Cohort* cohort, Reading* reading, Span tags, bint unifying) except -1 nogil:
    cdef Symbol* found
    cdef int at = tags.start
    go_deeper(e, 1, TOO_DEEP_A_SET)  # a tag may name a set
    while at < end_of(tags) and match_tag(e, cohort, reading, listed_tag(e, at), unifying, &found):
        at += 1
    e.work.depth -= 1
    return at == end_of(tags)


cdef int _unify_sets(Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying) except -1 nogil:
    """Under &&, the operands that match first are the only ones that can from then on."""
    cdef Trial* trial = &e.trial
    cdef Span choices = choices_of(&e.program, row)
    cdef bint matched = False
    cdef int i
    if bound_value(trial, row) >= 0:
        for i in range(trial.frame.match.bindings_start, trial.bindings.count):
            if trial.bindings.items[i].set == row:
                matched |= match_part(e, cohort, reading, trial.bindings.items[i].value, unifying)
        return matched
    for i in range(choices.start, end_of(choices)):
        if match_part(e, cohort, reading, e.program.operands[i].set, unifying):
            bind(trial, row, e.program.operands[i].set)
            matched = True
    return matched


cdef int _match_operands(
    Engine* e, Cohort* cohort, Reading* reading, Span span, bint unifying
) except -1 nogil:
    """OR binds loosest. An alternative that ^ has failed also fails those after it."""
    cdef const Operand* operand
    cdef bint matched = False
    cdef bint fatal = False
    cdef int i
    for i in range(span.start, end_of(span)):
        operand = &e.program.operands[i]
        if operand.operator == OPERATOR_OR:
            if matched or fatal:
                break
            matched = match_part(e, cohort, reading, operand.set, unifying)
        elif operand.operator == OPERATOR_FAILFAST:
            if match_part(e, cohort, reading, operand.set, unifying):
                matched = False
                fatal = True
        elif matched:
            matched = match_part(e, cohort, reading, operand.set, unifying)
            if operand.operator != OPERATOR_PLUS:
                matched = not matched
    return matched


cdef int _share_binding(Engine* e, Span span) except -1 nogil:
    """Under $$, the member that one operand is bound to shuts out the members of the others."""
    cdef const Operand* operands = e.program.operands
    cdef int bound = -1
    cdef int i
    for i in range(span.start, end_of(span)):
        if bound < 0 and not e.program.sets[operands[i].set].traits & SET_UNIFY_SETS:
            bound = bound_value(&e.trial, operands[i].set)
    if bound < 0:
        return 0
    for i in range(span.start, end_of(span)):
        if e.program.sets[operands[i].set].traits & SET_UNIFY_SETS:
            continue
        if bound_value(&e.trial, operands[i].set) != bound:
            bind(&e.trial, operands[i].set, bound)
    return 0
