# Reads a pattern as tokens, dealing with character escapes, \Q...\E and free spacing.
#
# A token is a code point, alone or with one of the marks below. Alone it may be syntax, as `*` is.

cdef enum:
    CODE_POINT_BITS = 0xFFFFFF
    ESCAPED = 0x1000000  # a letter or digit after a backslash, as in \w or \1
    QUOTED = 0x2000000  # a character that stands for itself, as in \* or \x2a
    NO_TOKEN = 0x4000000  # the pattern has ended

cdef enum:  # the flags of (?idmswx)
    IGNORE_CASE = 1
    UNIX_LINES = 2
    MULTILINE = 4
    DOT_ALL = 8
    UNICODE_WORDS = 16
    FREE_SPACING = 32

cdef enum:
    MAX_NESTING = 50

# Where a pattern came from, which decides how a fault in it is reported.
cdef enum Origin:
    CHECKED  # by a caller that will name the pattern itself
    GIVEN
    STORED  # in a program, so it was sound once

cdef struct Scanner:
    Workspace* space
    Arena* arena  # that of `space`
    Origin origin
    const uint8_t* source
    size_t size
    uint32_t token
    size_t start  # of the token
    size_t end
    int flags
    bint quoting  # within \Q...\E
    int depth  # of brackets


cdef int refuse(Scanner* s, str cause) except -1:
    if s.origin == STORED:
        damaged("a pattern is faulty")
    if s.origin == GIVEN:
        cause = f"faulty regular expression {decoded(s.source, s.size)}: {cause}"
    raise GrammarError(cause)


cdef int fault(Scanner* s, const char* template, int detail=0) except -1 with gil:
    """Refuse the pattern at the current token. `detail` fills a %c or %d in the message."""
    cause = template.decode("ascii")
    if "%" in cause:
        cause %= detail
    if s.start >= s.size:
        return refuse(s, f"{cause} at the end")
    return refuse(s, f"{cause} at character {utf8_length(s.source, s.start) + 1}")


cdef int fault_in_name(Scanner* s, const char* template, const Buffer* name) except -1 with gil:
    return refuse(s, template.decode("ascii") % decoded(name.data, name.size))


cdef inline uint32_t escaped(char letter) noexcept nogil:
    return ESCAPED | letter


cdef inline uint32_t literal_of(uint32_t token) noexcept nogil:
    return token & CODE_POINT_BITS


cdef inline bint is_escape_among(uint32_t token, const char* letters) noexcept nogil:
    return token & ESCAPED and strchr(letters, literal_of(token)) != NULL


cdef inline bint is_digit(uint32_t token) noexcept nogil:
    return c'0' <= token <= c'9'


cdef inline bint is_ascii_alphanumeric(uint32_t c) noexcept nogil:
    return c < ASCII_END and (is_digit(c) or has_alphabetic(c))


cdef inline bint comes_next(Scanner* s, const char* text) noexcept nogil:
    """Whether the source goes on with `text` after the current token."""
    return s.size - s.end >= strlen(text) and memcmp(s.source + s.end, text, strlen(text)) == 0


cdef inline uint32_t read_character(Scanner* s) noexcept nogil:
    return utf8_next(s.source, &s.end, s.size) if s.end < s.size else NO_TOKEN


cdef void skip_spacing(Scanner* s) noexcept nogil:
    cdef bint in_comment = False
    cdef size_t before
    cdef uint32_t c
    while s.end < s.size:
        before = s.end
        c = read_character(s)
        if in_comment:
            in_comment = c not in (c'\r', c'\n', 0x85, 0x2028)
        elif c == c'#':
            in_comment = True
        elif not (contains(&LINE_ENDS, c) or c in (c'\t', c' ', 0x200E, 0x200F)):
            s.end = before
            return


cdef int64_t read_digits(Scanner* s, int base, int least, int most) noexcept nogil:
    """The number that follows, or -1 if it has too few digits."""
    cdef const char* digits = "0123456789abcdef"
    cdef const char* digit
    cdef int64_t value = 0
    cdef int count = 0
    while count < most and s.end < s.size:
        digit = <const char*>memchr(digits, map_simple(CASE_FOLD, s.source[s.end] % ASCII_END), base)
        if digit == NULL or s.source[s.end] >= ASCII_END:
            break
        value = base * value + (digit - digits)
        count += 1
        s.end += 1
    return value if count >= least else -1


cdef int64_t read_code(Scanner* s, uint32_t letter) noexcept nogil:
    r"""The number after \u, \U, \x or \0, or -1."""
    cdef int64_t code
    if letter == c'u':
        return read_digits(s, 16, 4, 4)
    if letter == c'U':
        return read_digits(s, 16, 8, 8)
    if letter == c'0':
        # An octal number stays below 256.
        return read_digits(s, 8, 1, 3 if s.end < s.size and s.source[s.end] <= c'3' else 2)
    if letter != c'x':
        return -1
    if not comes_next(s, "{"):
        return read_digits(s, 16, 1, 2)
    s.end += 1
    code = read_digits(s, 16, 1, 8)
    return code if read_character(s) == c'}' else -1


cdef int64_t read_code_point(Scanner* s, uint32_t letter) except -1 nogil:
    """Read a numeric escape. Two that spell a surrogate pair are one character."""
    cdef int64_t code = read_code(s, letter), trail
    cdef size_t after = s.end
    if not 0 <= code < CODE_POINTS:
        fault(s, "a malformed \\%c escape", letter)
    if 0xD800 <= code < 0xDC00 and read_character(s) == c'\\':
        trail = read_code(s, read_character(s))
        if 0xDC00 <= trail < 0xE000:
            return 0x10000 + 0x400 * (code - 0xD800) + (trail - 0xDC00)
    s.end = after
    return code


cdef int64_t read_escape(Scanner* s) except -1 nogil:
    """The token that starts with the backslash just read."""
    cdef const char* control_letters = "aefnrt"
    cdef const char* controls = "\a\x1b\f\n\r\t"
    cdef uint32_t letter = read_character(s), control
    if letter == NO_TOKEN:
        fault(s, "a backslash with nothing to escape")
    if not is_ascii_alphanumeric(letter):
        return QUOTED | letter
    if letter in (c'u', c'U', c'x', c'0'):
        return QUOTED | read_code_point(s, letter)
    if strchr(control_letters, letter):
        return QUOTED | controls[strchr(control_letters, letter) - control_letters]
    if letter == c'c':
        control = read_character(s)
        return QUOTED | (letter if control == NO_TOKEN else control % 32)
    return ESCAPED | letter


cdef int take(Scanner* s) except -1 nogil:
    """Return the current token, and move to the next."""
    cdef uint32_t taken = s.token, c
    while True:
        if s.flags & FREE_SPACING and not s.quoting:
            skip_spacing(s)
        s.start = s.end
        c = read_character(s)
        if c != c'\\' or not (comes_next(s, "E") if s.quoting else comes_next(s, "Q")):
            break
        s.quoting = not s.quoting
        s.end += 1
    if s.quoting and c != NO_TOKEN:
        s.token = QUOTED | c
    elif c == c'\\':
        s.token = <uint32_t>read_escape(s)
    else:
        s.token = c
    return taken


cdef inline bint accept(Scanner* s, uint32_t token) except -1 nogil:
    if s.token != token:
        return False
    take(s)
    return True


cdef int nest(Scanner* s) except -1 nogil:
    s.depth += 1
    if s.depth > MAX_NESTING:
        fault(s, "more than %d levels of brackets", MAX_NESTING)
    return 0


cdef int take_until(Scanner* s, uint32_t closer, Buffer* text) except -1 nogil:
    text[0] = empty_buffer()
    while not accept(s, closer):
        if s.token == NO_TOKEN:
            fault(s, "missing %c", closer)
        append_character(s.arena, text, literal_of(take(s)))
    return 0


cdef int take_braces(Scanner* s, Buffer* text) except -1 nogil:
    cdef uint32_t letter = literal_of(take(s))
    if not accept(s, c'{'):
        fault(s, "missing { after \\%c", letter)
    return take_until(s, c'}', text)


cdef int take_literal(Scanner* s) except -1 nogil:
    r"""Take one character, which may be spelled \N{NAME}."""
    cdef Buffer name
    if s.token != escaped(c'N'):
        return literal_of(take(s))
    take_braces(s, &name)
    cdef int point = named_character(&name)
    if point < 0:
        fault_in_name(s, "unknown character name %r", &name)
    return point


cdef int take_literals(Scanner* s, Buffer* text) except -1 nogil:
    """Add a literal token to `text`, and at one go the plain characters that follow it."""
    cdef size_t start = s.end, end = s.end
    if s.quoting or s.flags & FREE_SPACING or s.token & ESCAPED:
        return append_character(s.arena, text, take_literal(s))
    while end < s.size and s.source[end] not in b"*?+[(){}^$|\\.":
        end += 1
    reserve(s.arena, text, UTF8_MOST + end - start)
    append_character(s.arena, text, literal_of(s.token))
    memcpy(extend(s.arena, text, end - start), s.source + start, end - start)
    s.end = end
    take(s)
    return 0


cdef const CharSet* with_case(Scanner* s, const CharSet* chars) except NULL nogil:
    return close_over_case(s.arena, chars) if s.flags & IGNORE_CASE else chars


cdef const CharSet* property_set(Scanner* s, const Buffer* name, bint negated) except NULL nogil:
    cdef const CharSet* chars = find_property(s.space, name.data, name.size)
    if chars == NULL:
        fault_in_name(s, "unknown or unsupported property %r", name)
    chars = with_case(s, chars)
    return complement(s.arena, chars) if negated else chars


cdef inline bint at_class(Scanner* s) noexcept nogil:
    return is_escape_among(s.token, "pPdDsSwWhHvV")


cdef const CharSet* take_class(Scanner* s) except NULL nogil:
    r"""Take \p{...}, \P{...} or a class such as \w."""
    cdef bint negated = s.token == escaped(c'P')
    cdef Buffer name
    if not is_escape_among(s.token, "pP"):
        return class_escape(s.space, literal_of(take(s)))
    take_braces(s, &name)
    return property_set(s, &name, negated)
