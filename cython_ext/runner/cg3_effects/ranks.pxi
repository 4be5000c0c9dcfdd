# CG-3 keeps tags in the order of their hashes, and that order shows: in which of two tags a pattern captures
# from, and in the order of relations and of variables. A tag's *rank* is its hash in CG-3.
#
# The hash is Paul Hsieh's SuperFastHash, whose shifts are below, over the text as UTF-16. The seed is CG-3's.
# fomacg_py/grammar/cg3_order has the same for the compiler.

cdef enum:
    RANK_SEED = 705577479
    FOLD_FACTOR = 65599
    LAST_SINGLE_UNIT = 0xFFFF

cdef struct Ranking:
    uint32_t state
    uint32_t first  # of a pair of units
    bint has_first


cdef inline uint32_t rank_of(Symbol* symbol) noexcept nogil:
    if symbol.rank == 0:
        symbol.rank = _rank_text(symbol.text, symbol.size)
    return symbol.rank


cdef inline void _rank_unit(Ranking* ranking, uint32_t unit) noexcept nogil:
    if ranking.has_first:
        ranking.state += ranking.first
        ranking.state ^= ranking.state << 16 ^ unit << 11
        ranking.state += ranking.state >> 11
    ranking.first = unit
    ranking.has_first = not ranking.has_first


cdef uint32_t _rank_text(const char* text, size_t size) noexcept nogil:
    cdef Ranking ranking = Ranking(RANK_SEED, 0, False)
    cdef size_t at = 0
    cdef uint32_t code
    while at < size:
        code = next_code_point(text, size, &at)
        if code > LAST_SINGLE_UNIT:  # a surrogate pair
            _rank_unit(&ranking, 0xD7C0 + (code >> 10))
            code = 0xDC00 + (code & 0x3FF)
        _rank_unit(&ranking, code)
    cdef uint32_t state = ranking.state
    if ranking.has_first:
        state += ranking.first
        state ^= state << 11
        state += state >> 17
    state ^= state << 3
    state += state >> 5
    state ^= state << 4
    state += state >> 17
    state ^= state << 25
    state += state >> 6
    return state


cdef uint32_t rank_of_reading(const Reading* reading) noexcept nogil:
    """CG-3 orders readings of one number by this: a fold of their distinct tags' ranks, from the lowest."""
    cdef uint32_t folded = RANK_SEED
    cdef uint32_t rank = _next_rank(reading, 0)
    while rank:
        folded = folded * FOLD_FACTOR + rank
        rank = _next_rank(reading, rank)
    if reading.mapping:
        folded = folded * FOLD_FACTOR + rank_of(reading.mapping)
    if reading.sub and not reading.flags & AS_JOINED:
        folded = folded * FOLD_FACTOR + rank_of_reading(reading.sub)
    return folded


cdef uint32_t _next_rank(const Reading* reading, uint32_t done) noexcept nogil:
    """The lowest above `done` but that of the mapping tag, or 0."""
    cdef uint32_t lowest = 0
    cdef uint32_t rank
    cdef int i
    for i in range(reading.count):
        rank = rank_of(reading.tags[i])
        if rank > done and (lowest == 0 or rank < lowest) and reading.tags[i] != reading.mapping:
            lowest = rank
    return lowest
