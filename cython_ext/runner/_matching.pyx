"""Matches what a reading's class cannot tell: unification, captures, variables and tags of the context."""

from libc.string cimport memcmp

from fomacg_py.patterns._matcher cimport matcher_groups, matcher_search
from fomacg_py.patterns._matcher cimport fold_utf8
from fomacg_py.runner._automata cimport take_steps
from fomacg_py.runner._classes cimport sets_of
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport IS_NUMBER, IS_TEXTUAL, MOST_DEPTH, Binding, Capture, Frame, Variables
from fomacg_py.runner._faults cimport bad_image, past_limit
from fomacg_py.runner._formulas cimport comparand
from fomacg_py.runner._memory cimport has_bit, index_of, make_room, put, put_char, reserve, take_copy
from fomacg_py.runner._program cimport Member, Operand, SetRow
from fomacg_py.runner._readings cimport has_tag, plain_hash
from fomacg_py.runner._strings cimport bound_value, expand
from fomacg_py.runner._symbols cimport is_special, numbers_agree, rank_of, same_key, tag_symbol

cdef enum:
    MOST_GROUPS = 9  # a varstring can name $1 to $9


cdef inline bint _capturing(Engine* e) noexcept nogil:
    return e.frame.rule != NULL and e.frame.rule.traits & RULE_CAPTURES != 0


cdef int match_set(Engine* e, Cohort* cohort, Reading* reading, int row) except -1 nogil:
    cdef int upper = e.program.sets[row].upper
    if upper >= 0 and not has_bit(sets_of(e, reading), upper):
        return 0
    return _match_set(e, cohort, reading, row, False)


cdef int cohort_matches(Engine* e, Cohort* cohort, int row) except -1 nogil:
    cdef int i
    e.bindings.count = 0
    if cohort.static_reading and match_set(e, cohort, cohort.static_reading, row):
        return 1
    for i in range(cohort.readings.count):
        if match_set(e, cohort, cohort.readings.items[i], row):
            return 1
    return 0


cdef int _match_set(Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying) except -1 nogil:
    cdef const SetRow* tag_set = &e.program.sets[row]
    cdef int matched
    if tag_set.traits & SET_ALL:
        return 1
    if tag_set.upper < 0:
        return bad_image(e)
    if tag_set.exact >= 0 or not tag_set.operands.count:
        if not has_bit(sets_of(e, reading), tag_set.upper):
            return 0
        if tag_set.exact >= 0 and not unifying and not (tag_set.traits & SET_CAPTURES and _capturing(e)):
            return 1
    e.depth += 1
    take_steps(e, 1)
    if e.depth > MOST_DEPTH:
        past_limit(e, "a set is nested too deeply, or refers to itself", 0)
    if not tag_set.operands.count:
        matched = _match_list(e, cohort, reading, row, unifying)
    elif tag_set.traits & SET_UNIFY_SETS:
        matched = _unify_sets(e, cohort, reading, row, unifying)
    else:
        matched = _match_operands(e, cohort, reading, tag_set, unifying or tag_set.traits & SET_UNIFY_TAGS)
    e.depth -= 1
    return matched


cdef int _bind(Engine* e, int row, int value) except -1 nogil:
    make_room(&e.bindings, e.bindings.count + 1, sizeof(Binding))
    e.bindings.items[e.bindings.count] = Binding(row, value)
    e.bindings.count += 1
    return 0


cdef int _match_list(Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying) except -1 nogil:
    """Under $$, the first member to match is the only one that can from then on."""
    cdef const SetRow* tag_set = &e.program.sets[row]
    cdef const Member* member
    cdef Symbol* found
    cdef int i, j, bound = bound_value(e, row) if unifying else -1
    for i in range(tag_set.members.start, tag_set.members.start + tag_set.members.count):
        member = &e.program.members[i]
        if member.bit >= 0:
            if not has_bit(reading.sets, member.bit):
                continue
        else:
            for j in range(member.tags.start, member.tags.start + member.tags.count):
                if not _match_tag(
                    e, cohort, reading, tag_symbol(e, e.program.tag_lists[j]), unifying, &found
                ):
                    break
            else:
                j = -1
            if j >= 0:
                continue
        if bound < 0 and unifying:
            _bind(e, row, i)
        if bound < 0 or bound == i:
            return 1
    return 0


cdef int _unify_sets(Engine* e, Cohort* cohort, Reading* reading, int row, bint unifying) except -1 nogil:
    """Under &&, the operands that match first are the only ones that can from then on."""
    cdef const Operand* operands = e.program.operands
    cdef const SetRow* inner = &e.program.sets[operands[e.program.sets[row].operands.start].set]
    cdef int i, matched = 0
    if bound_value(e, row) >= 0:
        for i in range(e.frame.match.bindings_start, e.bindings.count):
            if e.bindings.items[i].set == row:
                matched |= _match_set(e, cohort, reading, e.bindings.items[i].value, unifying)
        return matched
    for i in range(inner.operands.start, inner.operands.start + inner.operands.count):
        if _match_set(e, cohort, reading, operands[i].set, unifying):
            _bind(e, row, operands[i].set)
            matched = 1
    return matched


cdef int _match_operands(
    Engine* e, Cohort* cohort, Reading* reading, const SetRow* tag_set, bint unifying
) except -1 nogil:
    cdef const Operand* operands = e.program.operands + tag_set.operands.start
    cdef int i, j, operator, bound
    cdef bint matched = False, fatal = False
    for i in range(tag_set.operands.count):
        operator = operands[i].operator
        if operator == OPERATOR_OR:
            if matched or fatal:
                break
            matched = _match_set(e, cohort, reading, operands[i].set, unifying)
        elif operator == OPERATOR_FAILFAST:
            if _match_set(e, cohort, reading, operands[i].set, unifying):
                matched, fatal = False, True
        elif matched:
            matched = _match_set(e, cohort, reading, operands[i].set, unifying) == (operator == OPERATOR_PLUS)
    # One operand's binding shuts out the members of the others.
    for i in range(tag_set.operands.count if unifying else 0):
        bound = bound_value(e, operands[i].set)
        if bound >= 0 and not e.program.sets[operands[i].set].traits & SET_UNIFY_SETS:
            for j in range(tag_set.operands.count):
                if bound_value(e, operands[j].set) != bound:
                    if not e.program.sets[operands[j].set].traits & SET_UNIFY_SETS:
                        _bind(e, operands[j].set, bound)
            break
    return matched


cdef int _search(Engine* e, Symbol* tag, const char* text, size_t size, bint capture) except -1 nogil:
    cdef int spans[2 * MOST_GROUPS]
    cdef int i, groups, length
    if tag.detail.matcher == NULL:
        return 0
    groups = min(matcher_groups(tag.detail.matcher, tag.detail.pattern), MOST_GROUPS) if capture else 0
    if not matcher_search(
        tag.detail.matcher, tag.detail.pattern, text, size, spans if groups else NULL, groups
    ):
        return 0
    make_room(&e.captures, e.captures.count + groups, sizeof(Capture))
    for i in range(groups):
        length = spans[2 * i + 1] - spans[2 * i]
        e.captures.items[e.captures.count] = Capture(
            <const char*>take_copy(&e.arena, text + max(spans[2 * i], 0), length), length
        )
        e.captures.count += 1
    return 1


cdef int _match_text(Engine* e, Symbol* tag, Symbol* symbol, bint capture) except -1 nogil:
    if tag.flags & TAG_REGEX:
        return _search(e, tag, symbol.text, symbol.size, capture)
    if not tag.flags & TAG_ICASE:
        return tag == symbol
    reserve(&e.folded, 3 * <size_t>symbol.size + 4)
    cdef size_t size = fold_utf8(symbol.text, symbol.size, e.folded.data)
    return size == tag.detail.folded_size and memcmp(e.folded.data, tag.detail.folded, size) == 0


cdef int match_symbol(Engine* e, Cohort* cohort, Symbol* tag, Symbol* symbol) except -1 nogil:
    """Whether one tag of a reading, or a variable's name, fits a tag of the grammar."""
    if tag.flags & TAG_WILDCARD:
        if tag.flags & (TAG_BASEFORM | TAG_WORDFORM):
            return tag.flags & symbol.flags != 0
        return symbol.traits & IS_TEXTUAL and not symbol.flags and symbol.text[0] == c'<'
    if tag.flags & TAG_NUMERIC:
        if not symbol.traits & IS_NUMBER or not same_key(tag, symbol):
            return 0
        return numbers_agree(tag.relation, comparand(tag, cohort), symbol)
    return _match_text(e, tag, symbol, _capturing(e))


cdef int match_tag(Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, Symbol** found) except -1 nogil:
    return _match_tag(e, cohort, reading, tag, False, found)


cdef int _match_tag(
    Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, bint unifying, Symbol** found
) except -1 nogil:
    found[0] = NULL
    if tag.flags & TAG_VARSTRING:
        tag = expand(e, tag)
    cdef int flags = tag.flags
    if not is_special(tag):
        found[0] = tag if has_tag(reading, tag) else NULL
    elif flags & TAG_FAILFAST:
        return 0
    elif flags & TAG_SET:
        return tag.detail.set >= 0 and _match_set(e, cohort, reading, tag.detail.set, False)
    elif flags & TAG_META:
        return cohort.text.size and _search(e, tag, cohort.text.data, cohort.text.size, _capturing(e))
    elif flags & TAG_LINE:
        return _match_line(e, reading, tag)
    elif flags & TAG_WILDCARD:
        found[0] = _match_wildcard(e, cohort, reading, tag, unifying)
    elif flags & (TAG_REGEX | TAG_ICASE | TAG_NUMERIC):
        return _match_any_tag(e, cohort, reading, tag, found)
    elif flags & (TAG_VARIABLE | TAG_LOCAL_VARIABLE):
        return _match_variable(e, cohort, tag)
    else:
        return _match_place(e, cohort, reading, tag)
    return found[0] != NULL


cdef int _match_any_tag(
    Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, Symbol** found
) except -1 nogil:
    """Of several matches CG-3 takes that of the lowest rank, or for numbers the highest."""
    cdef bint numeric = tag.flags & TAG_NUMERIC != 0, bare = tag.text[0] != c'"' and tag.text[0] != c'<'
    cdef Symbol* symbol
    cdef int i
    for i in range(reading.count):
        symbol = reading.tags[i]
        if found[0] and (rank_of(symbol) > rank_of(found[0])) != numeric:
            continue
        if numeric:
            if match_symbol(e, cohort, tag, symbol):
                found[0] = symbol
        elif (bare or symbol.traits & IS_TEXTUAL) and _match_text(e, tag, symbol, False):
            found[0] = symbol
    if found[0] != NULL and tag.flags & TAG_REGEX and _capturing(e):
        _match_text(e, tag, found[0], True)
    return found[0] != NULL


cdef int _match_line(Engine* e, Reading* reading, Symbol* tag) except -1 nogil:
    cdef int i
    e.spelling.size = 0
    reserve(&e.spelling, 1)
    for i in range(reading.count):
        if i:
            put_char(&e.spelling, c' ')
        put(&e.spelling, reading.tags[i].text, reading.tags[i].size)
    return _search(e, tag, e.spelling.data, e.spelling.size, _capturing(e))


cdef Symbol* _match_wildcard(
    Engine* e, Cohort* cohort, Reading* reading, Symbol* tag, bint unifying
) noexcept nogil:
    cdef Symbol* found = NULL
    cdef Symbol** same = &e.same_textual
    cdef Symbol* symbol
    cdef int i
    if tag.flags & TAG_BASEFORM:
        found, same = reading.baseform, &e.same_baseform
    elif tag.flags & TAG_WORDFORM:
        found, same = cohort.wordform, &e.same_wordform
    else:
        for i in range(reading.count):
            symbol = reading.tags[i]
            if symbol.traits & IS_TEXTUAL and not symbol.flags:
                if unifying and symbol == same[0]:
                    return symbol
                if found == NULL or rank_of(symbol) < rank_of(found):
                    found = symbol
    if not unifying:
        return found
    if same[0] == NULL:
        same[0] = found
    return found if same[0] == found else NULL


cdef int _match_variable(Engine* e, Cohort* cohort, Symbol* tag) except -1 nogil:
    cdef Variables* variables = &e.variables
    cdef Symbol* value
    cdef int i
    if tag.flags & TAG_LOCAL_VARIABLE and cohort.window != e.current and cohort.window:
        variables = &cohort.window.variables
    for i in range(variables.keys.count if tag.detail.key else 0):
        value = variables.values.items[i]
        if value and _match_text(e, tag.detail.key, variables.keys.items[i], _capturing(e)):
            return tag.detail.value == NULL or _match_text(e, tag.detail.value, value, _capturing(e))
    return 0


cdef bint _match_place(Engine* e, Cohort* cohort, Reading* reading, Symbol* tag) noexcept nogil:
    cdef Frame* frame = e.frame
    cdef int flags = tag.flags, at
    if frame.rule == NULL:
        return False
    if flags & TAG_LEFT:
        return e.left_paren_tag and cohort.position == e.left_paren and has_tag(reading, e.left_paren_tag)
    if flags & TAG_RIGHT:
        return e.right_paren_tag and cohort.position == e.right_paren and has_tag(reading, e.right_paren_tag)
    if flags & TAG_ENCL:
        at = index_of(&cohort.window.all, cohort) + 1
        return at < cohort.window.all.count and cohort.window.all.items[at].enclosed
    if flags & TAG_TARGET:
        return cohort == frame.match.target.cohort
    if flags & TAG_MARK:
        return cohort == frame.match.mark
    if flags & TAG_ATTACHTO:
        return cohort == frame.match.attach.cohort
    if flags & TAG_SAME_BASIC:
        return frame.level and plain_hash(e, reading) == plain_hash(e, frame.level)
    if flags & TAG_CONTEXT and frame.outer and 0 < tag.detail.context <= frame.outer.context_count:
        return cohort == frame.outer.contexts[tag.detail.context - 1]
    return False
