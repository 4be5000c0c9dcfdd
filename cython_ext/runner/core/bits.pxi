# Masks and hashes.
#
# A fingerprint is a 64-bit hash that stands for its subject: two sets of tags with one fingerprint are taken
# to be equal. Among a million of them, the odds that any two meet by chance are under one in ten million.

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>
    #define fomacg_prefetch(address) __builtin_prefetch(address)
    #define fomacg_lowest_bit(word) __builtin_ctzll(word)

    /* Both halves of a wide product, so that every bit of the result depends on every bit of both words. */
    static inline uint64_t fomacg_mix(uint64_t a, uint64_t b) {
        a ^= 0x243F6A8885A308D3ull;
        b ^= 0x9E3779B97F4A7C15ull;
    #ifdef __SIZEOF_INT128__
        __uint128_t product = (__uint128_t)a * b;
        return (uint64_t)product ^ (uint64_t)(product >> 64);
    #else
        uint64_t product = (a ^ a >> 32) * 0xD6E8FEB86659FD93ull + b;
        product = (product ^ product >> 32) * 0xD6E8FEB86659FD93ull;
        return product ^ product >> 32;
    #endif
    }

    static inline uint64_t fomacg_word_at(const char *text) {
        uint64_t word;
        memcpy(&word, text, 8);
        return word;
    }
    """
    int lowest_bit "fomacg_lowest_bit"(uint64_t word) noexcept nogil
    void prefetch "fomacg_prefetch"(const void* address) noexcept nogil
    uint64_t mix "fomacg_mix"(uint64_t a, uint64_t b) noexcept nogil
    uint64_t word_at "fomacg_word_at"(const char* text) noexcept nogil
    const uint64_t ALL_BITS "(~0ULL)"

cdef struct MaskWord:  # one word of a long mask, most of whose other words are zero
    size_t index
    uint64_t bits

cdef struct SparseMask:
    int count
    MaskWord words[1]  # runs on past the struct, in rising order


cdef inline uint64_t bit_for(size_t index) noexcept nogil:
    """The bit within its word."""
    return <uint64_t>1 << (index & 63)


cdef inline uint64_t bit_if(bint condition, size_t index) noexcept nogil:
    """That bit or none, without a branch."""
    return <uint64_t>(condition != 0) << (index & 63)


cdef inline uint64_t bits_from(size_t index) noexcept nogil:
    """That bit, and the higher ones of its word."""
    return ALL_BITS << (index & 63)


cdef inline int words_for(int bits) noexcept nogil:
    return (bits + 63) >> 6


cdef inline bint has_bit(const uint64_t* mask, uint32_t index) noexcept nogil:
    return mask[index >> 6] >> (index & 63) & 1


cdef inline MaskWord word_with(uint32_t index) noexcept nogil:
    """For a bit that is looked up in many masks."""
    return MaskWord(index >> 6, bit_for(index))


cdef inline uint64_t shared(const uint64_t* mask, MaskWord word) noexcept nogil:
    return mask[word.index] & word.bits


cdef inline void set_bit(uint64_t* mask, uint32_t index) noexcept nogil:
    mask[index >> 6] |= bit_for(index)


cdef inline void clear_bit(uint64_t* mask, uint32_t index) noexcept nogil:
    mask[index >> 6] &= ~bit_for(index)


cdef inline int take_lowest(uint64_t* bits) noexcept nogil:
    """Clear the lowest bit that is set, and give its index."""
    cdef int index = lowest_bit(bits[0])
    bits[0] &= bits[0] - 1
    return index


cdef inline uint64_t hash_word(uint64_t word, uint64_t index) noexcept nogil:
    return mix(word, index * 0xD6E8FEB86659FD93ULL)


cdef inline uint64_t hash_words(const uint64_t* words, int count) noexcept nogil:
    """A sum of products, which the processor can work out side by side."""
    cdef uint64_t hash = 0
    cdef int i
    for i in range(count):
        hash += hash_word(words[i], i)
    return hash


cdef inline uint64_t bits_at(const SparseMask* mask, size_t index, int* at) noexcept nogil:
    """One word of the mask. The search starts from `at` and leaves it there, for a later index."""
    while at[0] < mask.count and mask.words[at[0]].index < index:
        at[0] += 1
    if at[0] < mask.count and mask.words[at[0]].index == index:
        return mask.words[at[0]].bits
    return 0
