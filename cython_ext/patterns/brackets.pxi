# Parses a bracketed set, such as [^a-z\p{Lu}--[xy]] or [:alpha:].
#
# A set is operands joined by -- and &&. Within an operand, a single - or & means a range, an operation or
# itself, according to the item before it. As in ICU, the right side of [...]-[...] or [...]&[...] goes on
# until a literal or a bracket, so [[a-z]-[b]\d] has no digits.

cdef enum Item:
    NO_ITEM
    LITERAL_ITEM
    RANGE_ITEM  # or a class such as \d
    SET_ITEM  # in brackets, or a property

# The items of an operand so far: `waiting`, then `operation`, then the union of `sets` and `ranges`.
cdef struct Members:
    const CharSet* waiting  # NULL if there is no operation
    SetOperation operation
    const CharSet* sets
    Buffer ranges
    Item last


cdef inline SetOperation operation_of(uint32_t sign) noexcept nogil:
    return DIFFERENCE if sign == c'-' else INTERSECTION


cdef const CharSet* total(Arena* arena, Members* members) except NULL nogil:
    members.sets = combine(arena, members.sets, UNION, charset_of_ranges(arena, &members.ranges))
    if members.waiting != NULL:
        members.sets = combine(arena, members.waiting, members.operation, members.sets)
        members.waiting = NULL
    return members.sets


cdef int finish_operation(Arena* arena, Members* members) except -1 nogil:
    if members.waiting != NULL:
        total(arena, members)
    return 0


cdef int add_set(Arena* arena, Members* members, const CharSet* chars, Item item) except -1 nogil:
    members.sets = combine(arena, members.sets, UNION, chars)
    members.last = item
    return 0


cdef int add_literal(Arena* arena, Members* members, uint32_t c) except -1 nogil:
    members.last = LITERAL_ITEM
    return add_range(arena, &members.ranges, c, c + 1)


cdef int parse_range_end(Parser* p, Members* members) except -1 nogil:
    cdef Scanner* s = &p.scanner
    cdef size_t place = s.start
    if is_escape_among(s.token, "dDsSwW"):
        fault(s, "a range that ends in a class")
    cdef int last = take_literal(s)
    if not 0 <= p.last_in_set <= last:
        s.start = place
        fault(s, "a range that runs backwards")
    members.last = RANGE_ITEM
    return add_range(s.arena, &members.ranges, p.last_in_set, last + 1)


cdef int parse_after_sign(Parser* p, Members* members, uint32_t sign) except -1 nogil:
    """Go on from a single - or &."""
    cdef Scanner* s = &p.scanner
    if members.last == SET_ITEM and s.token == c'[':
        members.waiting = total(s.arena, members)
        members.operation = operation_of(sign)
        members.sets = parse_set(p)
    elif members.last == LITERAL_ITEM and sign == c'-' and s.token not in (c'[', c']', NO_TOKEN):
        parse_range_end(p, members)
    else:
        add_literal(s.arena, members, sign)
    return 0


cdef const CharSet* parse_operand(Parser* p, bint first, uint32_t* operator) except NULL nogil:
    """Read up to the closing bracket, or past -- or &&. `operator` gets that sign, or NO_TOKEN."""
    cdef Scanner* s = &p.scanner
    cdef Members members
    cdef uint32_t sign
    cdef Item item
    memset(&members, 0, sizeof(Members))
    members.sets = &NO_CHARACTER
    operator[0] = NO_TOKEN
    while s.token != c']' or members.last == NO_ITEM:
        if s.token == NO_TOKEN:
            fault(s, "missing ]")
        elif s.token == c']' and not first:
            fault(s, "a set operation without a right side")
        elif s.token == c'[':
            finish_operation(s.arena, &members)
            add_set(s.arena, &members, parse_set(p), SET_ITEM)
        elif at_class(s):
            item = SET_ITEM if is_escape_among(s.token, "pP") else RANGE_ITEM
            add_set(s.arena, &members, take_class(s), item)
        elif s.token in (c'-', c'&') and (first or members.last != NO_ITEM):
            sign = take(s)
            if accept(s, sign):
                if members.last == NO_ITEM:
                    fault(s, "a set operation without a left side")
                operator[0] = sign
                break
            parse_after_sign(p, &members, sign)
        else:
            finish_operation(s.arena, &members)
            p.last_in_set = take_literal(s)
            add_literal(s.arena, &members, p.last_in_set)
    return total(s.arena, &members)


cdef bint take_posix_name(Scanner* s, Buffer* name, bint* negated) except -1 nogil:
    """Read [:name:] or [:^name:], if that is what the current bracket opens."""
    if not comes_next(s, ":"):
        return False
    negated[0] = comes_next(s, ":^")
    cdef size_t start = s.end + (2 if negated[0] else 1), end = start
    while end < s.size and s.source[end] != c':':
        end += 1
    if end == start or end + 1 >= s.size or s.source[end + 1] != c']':
        return False
    name.data = <uint8_t*>s.source + start
    name.size = end - start
    s.end = end + 2
    take(s)
    return True


cdef const CharSet* parse_set(Parser* p) except NULL nogil:
    """Read from an opening bracket to its closing one."""
    cdef Scanner* s = &p.scanner
    cdef SetOperation operation
    cdef uint32_t operator
    cdef bint negated
    cdef Buffer name
    if take_posix_name(s, &name, &negated):
        return property_set(s, &name, negated)
    nest(s)
    take(s)
    negated = accept(s, c'^')
    cdef const CharSet* chars = parse_operand(p, True, &operator)
    while operator != NO_TOKEN:
        operation = operation_of(operator)
        chars = combine(s.arena, chars, operation, parse_operand(p, False, &operator))
    s.depth -= 1
    take(s)
    chars = with_case(s, chars)
    return complement(s.arena, chars) if negated else chars
