# Parses ICU's pattern syntax to a tree, by recursive descent:
#
#     choice    sequences, with | between them
#     sequence  runs of literals and terms, each perhaps with a quantifier
#     term      a set, a class, an anchor, a reference, or a choice in parentheses

cdef enum:
    MAX_COUNT = 0xFFFFFF

cdef struct GroupName:
    Buffer text
    uint32_t number
    GroupName* next

cdef struct Parser:
    Scanner scanner
    uint32_t groups
    GroupName* names
    uint32_t highest_reference
    int last_in_set  # ICU starts a range from the last literal in any set, not counting - and &

# Rare constructs in terms of common ones.
cdef const char* LINE_BREAK = r"(?>\r\n|\v)"
cdef const char* DOT_FOR_ALL = r"(?>\r\n|[\x00-\x{10ffff}])"
cdef const char* UNIX_DOT = r"[^\n]"
cdef const char* LINE_START = r"\A|(?<=\v)(?!\z|(?<=\r)\n)"
cdef const char* UNIX_LINE_START = r"\A|(?<=\n)"
cdef const char* LINE_END = r"(?=\z|\v)(?!(?<=\r)\n)"
cdef const char* UNIX_LINE_END = r"(?=\z|\n)"
cdef const char* UNIX_LAST_LINE_END = r"(?=\n?\z)"
cdef const char* GRAPHEME = (  # an extended grapheme cluster, as Unicode's annex 29 defines it
    r"(?>\r\n|[\p{GCB=Control}\r\n]|\p{GCB=Prepend}*(?:"
    r"\p{GCB=L}*(?:\p{GCB=V}+|\p{GCB=LV}\p{GCB=V}*|\p{GCB=LVT})\p{GCB=T}*|\p{GCB=L}+|\p{GCB=T}+"
    r"|\p{GCB=RI}\p{GCB=RI}"
    r"|\p{Extended_Pictographic}(?:\p{GCB=Extend}*\p{GCB=ZWJ}\p{Extended_Pictographic})*"
    r"|[^\p{GCB=Control}\r\n]"
    r")[\p{GCB=Extend}\p{GCB=ZWJ}\p{GCB=SpacingMark}]*)"
)


cdef Node* parse(
    Workspace* space, const uint8_t* source, size_t size, bint ignore_case, Origin origin, uint32_t* groups
) except NULL nogil:
    """The tree of a pattern, whose source must last. `groups` gets the number of its capture groups."""
    cdef Parser p
    cdef Scanner* s = &p.scanner
    memset(&p, 0, sizeof(Parser))
    p.last_in_set = -1
    s.space = space
    s.arena = &space.arena
    s.origin = origin
    s.source = source
    s.size = size
    s.flags = IGNORE_CASE if ignore_case else 0
    take(s)
    cdef Node* tree = parse_choice(&p)
    if s.token != NO_TOKEN:
        fault(s, "unmatched )")
    if p.highest_reference > p.groups:
        refuse_reference(s, p.highest_reference)
    groups[0] = p.groups
    return tree


cdef int refuse_reference(Scanner* s, uint32_t number) except -1 with gil:
    return refuse(s, f"a reference to group {number}, which does not exist")


cdef int refuse_look_behind(Scanner* s) except -1 with gil:
    return refuse(s, "a look-behind without a bound on its length")


cdef Node* parse_definition(Scanner* s, const char* source) except NULL nogil:
    cdef uint32_t groups
    return parse(s.space, <const uint8_t*>source, strlen(source), False, s.origin, &groups)


cdef Node* parse_choice(Parser* p) except NULL nogil:
    cdef Node* first = parse_sequence(p)
    cdef Node* last = first
    while accept(&p.scanner, c'|'):
        last.next = parse_sequence(p)
        last = last.next
    return first if first == last else new_node(p.scanner.arena, CHOICE, first)


cdef inline bint at_quantifier(Scanner* s) noexcept nogil:
    return s.token in (c'*', c'+', c'?', c'{')


cdef inline bint at_sequence_end(Scanner* s) noexcept nogil:
    return s.token in (NO_TOKEN, c'|', c')')


cdef inline bint at_literal(Scanner* s) noexcept nogil:
    if s.token & ESCAPED:
        return not (at_class(s) or is_escape_among(s.token, "RXAGzZbB123456789k"))
    return not (at_quantifier(s) or at_sequence_end(s) or s.token in (c'[', c'(', c'}', c'.', c'^', c'$'))


cdef int skip_comments(Scanner* s) except -1 nogil:
    cdef const uint8_t* closer
    while s.token == c'(' and comes_next(s, "?#"):
        closer = <const uint8_t*>memchr(s.source + s.end, c')', s.size - s.end)
        if closer == NULL:
            fault(s, "a comment without its )")
        s.end = closer + 1 - s.source
        take(s)
    return 0


cdef Node* parse_sequence(Parser* p) except NULL nogil:
    cdef Scanner* s = &p.scanner
    cdef Node* first = NULL
    cdef Node** place = &first
    cdef Node* parsed
    skip_comments(s)
    while not at_sequence_end(s):
        parsed = parse_literals(s) if at_literal(s) else parse_term(p)
        if parsed.kind == SEQUENCE and parsed.child == NULL:
            continue  # it would only hide how the pattern begins
        place[0] = parsed
        while place[0] != NULL:
            place = &place[0].next
    return first if first != NULL and first.next == NULL else new_node(s.arena, SEQUENCE, first)


cdef Node* parse_literals(Scanner* s) except NULL nogil:
    """A run of literals, kept together because it is case-folded as a whole. Gives one node or two."""
    cdef Buffer run = empty_buffer()
    cdef bint folded = s.flags & IGNORE_CASE
    while at_literal(s):
        take_literals(s, &run)
        skip_comments(s)
    if not at_quantifier(s):
        return new_text(s.arena, run.data, run.size, folded)
    # The quantifier takes only the last character.
    cdef size_t last = run.size
    utf8_previous(run.data, &last, 0)
    cdef Node* repeat = parse_quantifier(s, new_text(s.arena, run.data + last, run.size - last, folded))
    if last == 0:
        return repeat
    cdef Node* head = new_text(s.arena, run.data, last, folded)
    head.next = repeat
    return head


cdef Node* parse_term(Parser* p) except NULL nogil:
    """Anything but literals, with its quantifier. A change of flags, such as (?i), is an empty sequence."""
    cdef Scanner* s = &p.scanner
    cdef bint repeatable = True
    cdef Node* node = NULL
    if s.token == c'(':
        node = parse_parenthesis(p, &repeatable)
    elif s.token == c'[':
        node = new_one_of(s.arena, parse_set(p))
    elif s.token in (c'.', c'^', c'$'):
        node = parse_line_construct(s)
    elif at_class(s):
        node = new_one_of(s.arena, take_class(s))
    elif is_escape_among(s.token, "123456789k"):
        node = parse_reference(p)
    elif is_escape_among(s.token, "RX"):
        node = parse_definition(s, LINE_BREAK if <uint32_t>take(s) == escaped(c'R') else GRAPHEME)
    elif s.token & ESCAPED:
        node = parse_anchor(s)
        repeatable = False
    elif s.token == c'}':
        fault(s, "unmatched }")
    else:
        fault(s, "nothing for %c to repeat", s.token)
    skip_comments(s)
    return parse_quantifier(s, node) if repeatable and at_quantifier(s) else node


cdef Node* parse_anchor(Scanner* s) except NULL nogil:
    if is_escape_among(s.token, "bB") and s.flags & UNICODE_WORDS:
        fault(s, "the word boundaries of flag w are not supported")
    cdef uint32_t letter = literal_of(take(s))
    if letter in (c'A', c'G'):
        return new_node(s.arena, TEXT_START, NULL)
    if letter == c'z':
        return new_node(s.arena, TEXT_END, NULL)
    if letter == c'Z':
        return new_node(s.arena, LAST_LINE_END, NULL)
    cdef Node* boundary = new_node(s.arena, BOUNDARY, NULL)
    boundary.negative = letter == c'B'
    return boundary


cdef Node* parse_line_construct(Scanner* s) except NULL nogil:
    """`.`, `^` or `$`, whose meanings depend on the flags."""
    cdef uint32_t token = take(s)
    cdef bint unix_lines = s.flags & UNIX_LINES
    if token == c'.':
        if s.flags & DOT_ALL:
            return parse_definition(s, DOT_FOR_ALL)
        return parse_definition(s, UNIX_DOT) if unix_lines else new_one_of(s.arena, &DOT)
    if token == c'^':
        if s.flags & MULTILINE:
            return parse_definition(s, UNIX_LINE_START if unix_lines else LINE_START)
        return new_node(s.arena, TEXT_START, NULL)
    if s.flags & MULTILINE:
        return parse_definition(s, UNIX_LINE_END if unix_lines else LINE_END)
    return parse_definition(s, UNIX_LAST_LINE_END) if unix_lines else new_node(s.arena, LAST_LINE_END, NULL)


cdef Node* parse_quantifier(Scanner* s, Node* body) except NULL nogil:
    cdef Node* repeat = new_node(s.arena, REPEAT, body)
    cdef uint32_t quantifier = take(s)
    if quantifier == c'{':
        parse_interval(s, repeat)
    else:
        repeat.least = 1 if quantifier == c'+' else 0
        repeat.most = 1 if quantifier == c'?' else UNBOUNDED
    if accept(s, c'?'):
        repeat.greed = LAZY
    elif accept(s, c'+'):
        repeat.greed = POSSESSIVE
    skip_comments(s)
    return repeat


cdef int parse_interval(Scanner* s, Node* repeat) except -1 nogil:
    repeat.least = parse_count(s)
    repeat.most = repeat.least
    if accept(s, c','):
        repeat.most = UNBOUNDED if s.token == c'}' else parse_count(s)
    if s.token != c'}':
        fault(s, "a malformed {min,max}")
    if repeat.most < repeat.least:
        fault(s, "a maximum below the minimum")
    take(s)
    return 0


cdef int parse_count(Scanner* s) except -1 nogil:
    cdef int count = 0
    if not is_digit(s.token):
        fault(s, "a malformed {min,max}")
    while is_digit(s.token):
        count = 10 * count + (take(s) - c'0')
        if count > MAX_COUNT:
            fault(s, "a count above %d", MAX_COUNT)
    return count


cdef uint32_t group_named(Parser* p, const Buffer* name) noexcept nogil:
    """The number of a named group, from 1; or 0."""
    cdef GroupName* known = p.names
    while known != NULL and not same_bytes(known.text.data, known.text.size, name.data, name.size):
        known = known.next
    return known.number if known != NULL else 0


cdef Node* parse_reference(Parser* p) except NULL nogil:
    cdef Scanner* s = &p.scanner
    cdef uint32_t letter = literal_of(take(s)), number
    cdef Buffer name
    if letter == c'k':
        if not accept(s, c'<'):
            fault(s, "missing < after \\k")
        take_until(s, c'>', &name)
        number = group_named(p, &name)
        if number == 0:
            fault_in_name(s, "a reference to group %r, which does not come before it", &name)
    else:
        number = letter - c'0'
        while number < p.groups and is_digit(s.token):
            number = 10 * number + (take(s) - c'0')
    p.highest_reference = max(p.highest_reference, number)
    cdef Node* reference = new_node(s.arena, REFERENCE, NULL)
    reference.number = number - 1
    reference.folded = s.flags & IGNORE_CASE != 0
    return reference


cdef Node* parse_parenthesis(Parser* p, bint* repeatable) except NULL nogil:
    cdef Scanner* s = &p.scanner
    take(s)
    if not accept(s, c'?'):
        return parse_capture(p)
    if accept(s, c'>'):
        return new_node(s.arena, ATOMIC, parse_body(p, s.flags))
    cdef bint angled = accept(s, c'<')
    if s.token in (c'=', c'!'):
        repeatable[0] = False
        return parse_look(p, LOOK_BEHIND if angled else LOOK_AHEAD)
    if angled:
        parse_group_name(p)
        return parse_capture(p)
    cdef int outer_flags = s.flags
    parse_flags(s)
    if take(s) == c':':
        return parse_body(p, outer_flags)
    repeatable[0] = False
    return new_node(s.arena, SEQUENCE, NULL)


cdef Node* parse_capture(Parser* p) except NULL nogil:
    cdef Node* capture = new_node(p.scanner.arena, CAPTURE, NULL)
    capture.number = p.groups
    p.groups += 1
    capture.child = parse_body(p, p.scanner.flags)
    return capture


cdef Node* parse_look(Parser* p, NodeKind kind) except NULL nogil:
    cdef Scanner* s = &p.scanner
    cdef Node* look = new_node(s.arena, kind, NULL)
    look.negative = take(s) == c'!'
    look.child = parse_body(p, s.flags)
    if kind == LOOK_BEHIND:
        look.most = <uint32_t>longest(look.child)
        if look.most > MAX_COUNT:
            refuse_look_behind(s)
    return look


cdef int parse_group_name(Parser* p) except -1 nogil:
    """Read the name of the group that comes next: a letter, then letters and digits."""
    cdef Buffer name
    cdef size_t i
    take_until(&p.scanner, c'>', &name)
    cdef bint sound = name.size > 0 and not is_digit(name.data[0]) and group_named(p, &name) == 0
    for i in range(name.size):
        sound = sound and is_ascii_alphanumeric(name.data[i])
    if not sound:
        fault_in_name(&p.scanner, "a malformed or repeated group name %r", &name)
    cdef GroupName* added = <GroupName*>allocate(p.scanner.arena, sizeof(GroupName))
    added.text = name
    added.number = p.groups + 1
    added.next = p.names
    p.names = added
    return 0


cdef int flag_of(Scanner* s) except -1 nogil:
    if s.token == c'i':
        return IGNORE_CASE
    if s.token == c'd':
        return UNIX_LINES
    if s.token == c'm':
        return MULTILINE
    if s.token == c's':
        return DOT_ALL
    if s.token == c'w':
        return UNICODE_WORDS
    if s.token == c'x':
        return FREE_SPACING
    if s.token == c'u':
        return 0  # ICU accepts it, to no effect
    return fault(s, "an unknown flag or kind of group")


cdef int parse_flags(Scanner* s) except -1 nogil:
    """Read the flags of (?i-x) or (?i-x:...), up to the parenthesis or the colon."""
    cdef int flags = s.flags
    cdef bint clearing = False
    if s.token == c')':
        fault(s, "an unknown kind of group")
    while s.token not in (c':', c')'):
        if s.token == c'-':
            clearing = True
        elif clearing:
            flags &= ~flag_of(s)
        else:
            flags |= flag_of(s)
        take(s)
    s.flags = flags
    return 0


cdef Node* parse_body(Parser* p, int outer_flags) except NULL nogil:
    """What a group holds, and its closing parenthesis."""
    cdef Scanner* s = &p.scanner
    nest(s)
    cdef Node* body = parse_choice(p)
    s.depth -= 1
    s.flags = outer_flags
    if not accept(s, c')'):
        fault(s, "missing )")
    return body
