# Numeric tags, such as <W:5> in a reading and <W<10> in a rule. Either may state any comparison.

cdef extern from *:  # what CG-3 takes MIN and MAX for
    const double LOWEST "-281474976710656.0"
    const double HIGHEST "281474976710655.0"

cdef enum:
    LONGEST_NUMBER_TAG = 255


cdef inline bint _is_sign(char byte) noexcept nogil:
    return byte in b"<>=:!"


cdef int read_comparison(const char* text, int size, Meaning* meaning) noexcept nogil:
    """Read the key and the comparison of <key=value>. Gives where the value starts, or -1."""
    cdef int signs = 1
    while signs < size and not _is_sign(text[signs]):
        signs += 1
    cdef int value = signs
    while value < size and _is_sign(text[value]):
        value += 1
    if signs == 1 or value >= size - 1 or size > LONGEST_NUMBER_TAG:
        return -1
    cdef char first = text[signs]
    cdef char second = text[signs + 1] if value > signs + 1 else 0
    cdef bint less = first == c'<' or second == c'<'
    cdef bint greater = first == c'>' or second == c'>'
    cdef bint equal = first in b"=:" or second in b"=:"
    meaning.key_size = signs - 1
    if first == c'!' or (less and greater):
        meaning.comparison = COMPARE_UNEQUAL
    elif less:
        meaning.comparison = COMPARE_AT_MOST if equal else COMPARE_LESS
    elif greater:
        meaning.comparison = COMPARE_AT_LEAST if equal else COMPARE_GREATER
    else:
        meaning.comparison = COMPARE_EQUAL
    return value


cdef bint read_value(const char* text, int size, double* number) noexcept nogil:
    """Digits, points and hyphens are all that a number may have.

    It ends at the first that cannot be there.
    """
    cdef double value = 0
    cdef double scale = 0  # 0 until the point
    cdef bint has_digits = False
    cdef bint ended = False
    cdef int i
    if size == 3 and (memcmp(text, b"MAX", 3) == 0 or memcmp(text, b"MIN", 3) == 0):
        number[0] = HIGHEST if text[1] == c'A' else LOWEST
        return True
    for i in range(size):
        if not is_digit(text[i]) and text[i] not in b".-":
            return False
        if ended:
            continue
        if is_digit(text[i]):
            value = value * 10 + (text[i] - c'0')
            scale *= 10
            has_digits = True
        elif text[i] == c'.' and not scale:
            scale = 1
        else:
            ended = i > 0
    value /= scale or 1
    number[0] = max(LOWEST, -value) if text[0] == c'-' else min(value, HIGHEST)
    return has_digits


cdef int read_number_tag(Engine* e, Symbol* symbol) except -1 nogil:
    cdef Meaning read
    memset(&read, 0, sizeof(Meaning))
    cdef int start = read_comparison(symbol.text, symbol.size, &read)
    if start >= 0 and read_value(symbol.text + start, symbol.size - 1 - start, &read.number):
        symbol.traits |= IS_NUMBER
        meaning_of(e, symbol)[0] = read
    return 0


cdef inline bint same_key(const Symbol* a, const Symbol* b) noexcept nogil:
    cdef int size = a.meaning.key_size
    return size == b.meaning.key_size and memcmp(a.text + 1, b.text + 1, size) == 0


cdef bint _satisfies(double value, int comparison, double bound) noexcept nogil:
    if comparison == COMPARE_LESS:
        return value < bound
    if comparison == COMPARE_GREATER:
        return value > bound
    if comparison == COMPARE_AT_MOST:
        return value <= bound
    if comparison == COMPARE_AT_LEAST:
        return value >= bound
    return (value == bound) == (comparison == COMPARE_EQUAL)


cdef bint numbers_agree(int comparison, double number, const Meaning* other) noexcept nogil:
    """Whether some value fits both comparisons. Two of != agree only on the same number."""
    if other.comparison == COMPARE_EQUAL:
        return _satisfies(other.number, comparison, number)
    if comparison == COMPARE_EQUAL:
        return _satisfies(number, other.comparison, other.number)
    if comparison == COMPARE_UNEQUAL or other.comparison == COMPARE_UNEQUAL:
        return comparison != other.comparison or number == other.number
    if _satisfies(-math.INFINITY, comparison, 0) == _satisfies(-math.INFINITY, other.comparison, 0):
        return True  # they point the same way
    return _satisfies(other.number, comparison, number) and _satisfies(number, other.comparison, other.number)
