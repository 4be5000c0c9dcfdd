# Sets of characters. A set is the ascending list of its edges: the code points where membership switches
# on and off. So [a-cx] is a, d, x, y. Sets never change once they are made.

cdef enum:
    ASCII_END = 0x80
    CODE_POINTS = 0x110000

cdef struct CharSet:
    const uint32_t* edges
    size_t count
    uint64_t ascii[2]  # the ASCII members again, as bits

cdef struct Range:
    uint32_t start
    uint32_t end  # one past the last

cdef enum SetOperation:
    UNION
    INTERSECTION
    DIFFERENCE

cdef uint32_t[2] ALL_EDGES = [0, CODE_POINTS]
cdef uint32_t[6] LINE_END_EDGES = [0x0A, 0x0E, 0x85, 0x86, 0x2028, 0x202A]
cdef uint32_t[8] DOT_EDGES = [0, 0x0A, 0x0E, 0x85, 0x86, 0x2028, 0x202A, CODE_POINTS]
cdef CharSet NO_CHARACTER = charset(NULL, 0)
cdef CharSet ANY_CHARACTER = charset(ALL_EDGES, 2)
cdef CharSet LINE_ENDS = charset(LINE_END_EDGES, 6)
cdef CharSet DOT = charset(DOT_EDGES, 8)


cdef CharSet charset(const uint32_t* edges, size_t count) noexcept nogil:
    cdef CharSet chars
    cdef size_t i = 0
    cdef uint32_t c
    chars.edges = edges
    chars.count = count
    memset(chars.ascii, 0, sizeof(chars.ascii))
    while i + 1 < count and edges[i] < ASCII_END:
        for c in range(edges[i], min(edges[i + 1], <uint32_t>ASCII_END)):
            set_bit(chars.ascii, c)
        i += 2
    return chars


cdef const CharSet* new_charset(Arena* arena, const uint32_t* edges, size_t count) except NULL nogil:
    cdef CharSet* chars = <CharSet*>allocate(arena, sizeof(CharSet))
    chars[0] = charset(edges, count)
    return chars


cdef inline bint contains(const CharSet* chars, uint32_t c) noexcept nogil:
    if c < ASCII_END:
        return has_bit(chars.ascii, c)
    return edges_upto(chars.edges, chars.count, c) % 2


cdef const CharSet* combine(
    Arena* arena, const CharSet* left, SetOperation operation, const CharSet* right
) except NULL nogil:
    if operation == UNION and (left.count == 0 or right.count == 0):
        return left if left.count else right
    cdef uint32_t* edges = <uint32_t*>allocate(arena, (left.count + right.count) * sizeof(uint32_t))
    cdef size_t i = 0, j = 0, count = 0
    cdef uint32_t left_edge, right_edge
    cdef bint inside
    while i < left.count or j < right.count:
        left_edge = left.edges[i] if i < left.count else UINT32_MAX
        right_edge = right.edges[j] if j < right.count else UINT32_MAX
        if i < left.count and left_edge <= right_edge:
            i += 1
        if j < right.count and right_edge <= left_edge:
            j += 1
        # After an odd number of a set's edges, we are within it.
        if operation == UNION:
            inside = i % 2 or j % 2
        elif operation == INTERSECTION:
            inside = i % 2 and j % 2
        else:
            inside = i % 2 and not j % 2
        if <size_t>inside != count % 2:
            edges[count] = min(left_edge, right_edge)
            count += 1
    return new_charset(arena, edges, count)


cdef const CharSet* complement(Arena* arena, const CharSet* chars) except NULL nogil:
    return combine(arena, &ANY_CHARACTER, DIFFERENCE, chars)


cdef inline int add_range(Arena* arena, Buffer* ranges, uint32_t start, uint32_t end) except -1 nogil:
    cdef Range* added = <Range*>extend(arena, ranges, sizeof(Range))
    added[0] = Range(start, end)
    return 0


cdef int compare_ranges(const void* left, const void* right) noexcept nogil:
    return <int>(<const Range*>left).start - <int>(<const Range*>right).start


cdef const CharSet* charset_of_ranges(Arena* arena, Buffer* buffer) except NULL nogil:
    """The union of ranges that come in any order. It takes over the buffer's memory."""
    cdef Range* ranges = <Range*>buffer.data
    cdef size_t i, count = buffer.size // sizeof(Range), last = 0
    buffer[0] = empty_buffer()
    if count == 0:
        return &NO_CHARACTER
    qsort(ranges, count, sizeof(Range), compare_ranges)
    for i in range(1, count):
        if ranges[i].start > ranges[last].end:
            last += 1
            ranges[last] = ranges[i]
        else:
            ranges[last].end = max(ranges[last].end, ranges[i].end)
    return new_charset(arena, <uint32_t*>ranges, 2 * (last + 1))


cdef const CharSet* charset_of_one(Arena* arena, uint32_t c) except NULL nogil:
    cdef Range only = Range(c, c + 1)
    return new_charset(arena, <uint32_t*>allocate_copy(arena, &only, sizeof(Range)), 2)


cdef const CharSet* close_over_case(Arena* arena, const CharSet* chars) except NULL nogil:
    """Add every character that folds to the same text as a member."""
    cdef Buffer added = empty_buffer()
    cdef size_t pair, member, variant
    cdef uint32_t start, end
    for pair in range(chars.count // 2):
        start = chars.edges[2 * pair]
        end = chars.edges[2 * pair + 1]
        member = edges_upto(VARIANT_POINTS, VARIANT_COUNT, start - 1) if start else 0
        while member < VARIANT_COUNT and VARIANT_POINTS[member] < end:
            # The variants of a character form a ring. From the next member on, that member sees to them.
            variant = NEXT_VARIANT[member]
            while variant != member and not contains(chars, VARIANT_POINTS[variant]):
                add_range(arena, &added, VARIANT_POINTS[variant], VARIANT_POINTS[variant] + 1)
                variant = NEXT_VARIANT[variant]
            member += 1
    return combine(arena, chars, UNION, charset_of_ranges(arena, &added))
