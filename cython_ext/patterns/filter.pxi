# The filter finds which of thousands of literals occur in a text, and so which patterns are worth trying.
#
# Each literal is known by one gram: a stretch of 8, 4 or 2 of its bytes, as long as fits and the one that
# the fewest other literals share. The filter hashes the text's grams at every position. The hash picks a
# bucket, and one bit in that bucket's sieve. That bit is mostly off. Where it is on, the bucket's literals
# are compared with the text. Unlike in an Aho-Corasick automaton, no look-up waits for the one before, and
# the table takes a few words for each literal and not for each byte, so little of it has to be paged in.

cdef enum:
    LONGEST_GRAM = 8
    SHORTEST_GRAM = 2
    SIEVE_BITS = 5  # of the hash, which choose one of a sieve's 32 bits
    MOST_BUCKET_BITS = 24
    TALLY_BITS = 16

cdef struct Bucket:
    uint32_t sieve
    uint32_t first  # its literals end where those of the next bucket start

cdef struct Literal:
    uint32_t pattern
    uint32_t start  # in the program's text
    uint32_t size
    uint32_t gram  # where its gram starts within it

cdef struct Filter:
    uint32_t bucket_bits
    uint32_t gram_sizes  # the sum of those that are in use
    const Bucket* buckets  # one more than 2 ** bucket_bits
    const Literal* literals
    uint32_t literal_count
    uint32_t pattern_count
    const uint8_t* text
    uint32_t text_size


cdef inline uint64_t scramble(uint64_t value) noexcept nogil:
    """Fibonacci hashing: the high bits of the result depend on all bits of the value."""
    return value * 0x9E3779B97F4A7C15ULL


cdef inline uint32_t gram_hash(const uint8_t* gram, size_t size, uint32_t bits) noexcept nogil:
    """This reads LONGEST_GRAM bytes, which is one instruction. So each text has that much room after it."""
    cdef uint64_t value
    memcpy(&value, gram, LONGEST_GRAM)
    value <<= 8 * (LONGEST_GRAM - size)  # drops the bytes after the gram
    return <uint32_t>(scramble(value) >> (64 - bits))


cdef inline uint32_t bucket_number(uint32_t hash) noexcept nogil:
    return hash >> SIEVE_BITS


cdef inline uint32_t sieve_bit(uint32_t hash) noexcept nogil:
    return <uint32_t>1 << (hash % 32)


cdef int compare_bucket(
    const Filter* f, const Bucket* bucket, const uint8_t* text, size_t size, size_t at, uint64_t* possible
) except -1 nogil:
    """Mark the patterns whose literals in this bucket have their gram at `at`."""
    cdef const Literal* literal
    cdef uint32_t i
    if bucket[1].first > f.literal_count:
        damaged("an offset is out of range")
    for i in range(bucket.first, bucket[1].first):
        literal = &f.literals[i]
        if literal.gram > at or literal.size > size - (at - literal.gram):
            continue
        if literal.pattern >= f.pattern_count or not lies_within(literal.start, literal.size, f.text_size):
            damaged("an offset is out of range")
        if memcmp(text + at - literal.gram, f.text + literal.start, literal.size) == 0:
            set_bit(possible, literal.pattern)
    return 0


cdef int sift_grams(
    const Filter* f, size_t gram_size, const uint8_t* text, size_t size, uint64_t* possible
) except -1 nogil:
    cdef const Bucket* buckets = f.buckets
    cdef uint32_t hash, bits = f.bucket_bits + SIEVE_BITS
    cdef size_t at
    for at in range(size - gram_size + 1):
        hash = gram_hash(text + at, gram_size, bits)
        if buckets[bucket_number(hash)].sieve & sieve_bit(hash):
            compare_bucket(f, &buckets[bucket_number(hash)], text, size, at, possible)
    return 0


cdef int sift(const Filter* f, const uint8_t* folded, size_t size, uint64_t* possible) except -1 nogil:
    """Mark each pattern that has one of its literals in a case-folded text."""
    cdef size_t gram_size = SHORTEST_GRAM
    while gram_size <= min(size, <size_t>LONGEST_GRAM):
        if f.gram_sizes & gram_size:
            sift_grams(f, gram_size, folded, size, possible)
        gram_size *= 2
    return 0


cdef inline size_t gram_size_for(size_t literal_size) noexcept nogil:
    cdef size_t size = LONGEST_GRAM
    while size > literal_size and size > SHORTEST_GRAM:
        size //= 2
    return size


cdef void tally_grams(uint32_t* tally, const uint8_t* literal, size_t size) noexcept nogil:
    cdef size_t at, gram_size = gram_size_for(size)
    for at in range(size - gram_size + 1):
        tally[gram_hash(literal + at, gram_size, TALLY_BITS)] += 1


cdef uint32_t rarest_gram(const uint32_t* tally, const uint8_t* literal, size_t size) noexcept nogil:
    cdef size_t at, rarest = 0, gram_size = gram_size_for(size)
    cdef uint32_t count, least = UINT32_MAX
    for at in range(size - gram_size + 1):
        count = tally[gram_hash(literal + at, gram_size, TALLY_BITS)]
        if count < least:
            least = count
            rarest = at
    return <uint32_t>rarest


cdef Filter build_filter(Arena* arena, Literal* literals, uint32_t count, const uint8_t* text) except *:
    """Choose the gram of each literal, and sort the literals into buckets."""
    cdef uint32_t* tally = <uint32_t*>allocate_zeroed(arena, sizeof(uint32_t) << TALLY_BITS)
    cdef uint32_t* hashes = <uint32_t*>allocate(arena, count * sizeof(uint32_t))
    cdef Literal* in_order = <Literal*>allocate(arena, count * sizeof(Literal))
    cdef uint32_t i, bits = 0, gram_sizes = 0, gram_size
    while (<uint32_t>1 << bits) < 2 * count and bits < MOST_BUCKET_BITS:
        bits += 1
    cdef Bucket* buckets = <Bucket*>allocate_zeroed(arena, ((1 << bits) + 1) * sizeof(Bucket))
    cdef Bucket* bucket
    cdef Literal* literal
    for i in range(count):
        tally_grams(tally, text + literals[i].start, literals[i].size)
    for i in range(count):
        literal = &literals[i]
        literal.gram = rarest_gram(tally, text + literal.start, literal.size)
        gram_size = <uint32_t>gram_size_for(literal.size)
        gram_sizes |= gram_size
        hashes[i] = gram_hash(text + literal.start + literal.gram, gram_size, bits + SIEVE_BITS)
        bucket = &buckets[bucket_number(hashes[i])]
        bucket.sieve |= sieve_bit(hashes[i])
        bucket.first += 1
    # A counting sort: `first` has been each bucket's size, becomes its end, and is counted down to its start.
    for i in range(<uint32_t>1 << bits):
        buckets[i + 1].first += buckets[i].first
    for i in range(count):
        bucket = &buckets[bucket_number(hashes[i])]
        bucket.first -= 1
        in_order[bucket.first] = literals[i]
    return Filter(bits, gram_sizes, buckets, in_order, count, 0, text, 0)
