# Scans, hashes, compares and copies short texts many bytes at a time.
#
# A loop over a word's bytes ends at a place that the processor cannot foresee, and that one wrong guess costs
# more than all the bytes do. So these functions take a fixed number of bytes, and mask off those that are too
# many. Their texts must be *padded*: PADDING bytes past the end can be read. All that lies in a buffer or in
# an arena is. The image's text, literals and Python's bytes are not.

cdef extern from *:
    r"""
    #ifdef __SSE2__
    #include <emmintrin.h>
    #endif
    #define FOMACG_PADDING 64
    #define FOMACG_INLINE static inline __attribute__((always_inline))
    #define FOMACG_UNROLLED _Pragma("GCC unroll 8")

    /* Sixteen bytes. Comparing a strip with a byte gives 0xFF where that holds, and 0 elsewhere. */
    typedef unsigned char fomacg_strip __attribute__((vector_size(16)));

    FOMACG_INLINE fomacg_strip fomacg_strip_at(const char *text) {
        fomacg_strip strip;
        memcpy(&strip, text, 16);
        return strip;
    }

    /* The top bit of each byte. */
    FOMACG_INLINE uint64_t fomacg_tops(fomacg_strip strip) {
    #ifdef __SSE2__
        return (unsigned)_mm_movemask_epi8((__m128i)strip);
    #else
        const uint64_t tops = 0x8080808080808080ull, gather = 0x0002040810204081ull;
        uint64_t halves[2];
        memcpy(halves, &strip, 16);
        return (halves[0] & tops) * gather >> 56 | (halves[1] & tops) * gather >> 56 << 8;
    #endif
    }

    /* 64 bytes, of which the first `size` are 0xFF and the others 0. */
    FOMACG_INLINE const char *fomacg_stencil(size_t size) {
        static const uint64_t bytes[16] = {~0ull, ~0ull, ~0ull, ~0ull, ~0ull, ~0ull, ~0ull, ~0ull};
        return (const char *)bytes + 64 - (size < 64 ? size : 64);
    }

    FOMACG_INLINE uint64_t fomacg_where_within(const char *text, size_t width, uint8_t low, uint8_t high) {
        uint64_t found = 0;
        FOMACG_UNROLLED for (size_t at = 0; at < width; at += 16) {
            fomacg_strip strip = fomacg_strip_at(text + at);
            found |= fomacg_tops((fomacg_strip)(strip - low <= (uint8_t)(high - low))) << at;
        }
        return found;
    }

    FOMACG_INLINE uint64_t fomacg_where_any(const char *text, size_t width, const char *signs) {
        uint64_t found = 0;
        FOMACG_UNROLLED for (size_t at = 0; at < width; at += 16) {
            fomacg_strip strip = fomacg_strip_at(text + at), equal = {0};
            _Pragma("GCC unroll 16") for (size_t i = 0; i < strlen(signs); i++)
                equal |= (fomacg_strip)(strip == (uint8_t)signs[i]);
            found |= fomacg_tops(equal) << at;
        }
        return found;
    }

    FOMACG_INLINE const char *fomacg_seek_any(const char *text, size_t width, const char *signs) {
        uint64_t found;
        while (!(found = fomacg_where_any(text, width, signs)))
            text += width;
        return text + fomacg_lowest_bit(found);
    }

    FOMACG_INLINE uint64_t fomacg_hash_on(uint64_t state, const char *text, size_t size, size_t width) {
        const char *stencil = fomacg_stencil(size);
        FOMACG_UNROLLED for (size_t at = 0; at < width; at += 16) {
            uint64_t first = fomacg_word_at(text + at) & fomacg_word_at(stencil + at);
            uint64_t second = fomacg_word_at(text + at + 8) & fomacg_word_at(stencil + at + 8);
            state = fomacg_mix(first, second + state);
        }
        return state;
    }

    FOMACG_INLINE uint64_t fomacg_hash_padded(const char *text, size_t size, size_t width) {
        uint64_t state = fomacg_hash_on(size, text, size, width);
        for (size_t at = width; at < size; at += width)
            state = fomacg_hash_on(state, text + at, size - at, width);
        return state;
    }

    FOMACG_INLINE int fomacg_same_padded(const char *a, const char *b, size_t size, size_t width) {
        fomacg_strip differ = {0};
        size_t done = 0;
        do {
            const char *stencil = fomacg_stencil(size - done);
            FOMACG_UNROLLED for (size_t at = 0; at < width; at += 16) {
                fomacg_strip bits = fomacg_strip_at(a + done + at) ^ fomacg_strip_at(b + done + at);
                differ |= bits & fomacg_strip_at(stencil + at);
            }
            done += width;
        } while (done < size);
        return fomacg_tops((fomacg_strip)(differ == 0)) == 0xFFFF;
    }

    FOMACG_INLINE void fomacg_copy_padded(void *target, const void *source, size_t size, size_t width) {
        size_t done = 0;
        do {
            const char *stencil = fomacg_stencil(size - done);
            FOMACG_UNROLLED for (size_t at = 0; at < width; at += 16) {
                fomacg_strip strip = fomacg_strip_at((const char *)source + done + at);
                strip &= fomacg_strip_at(stencil + at);
                memcpy((char *)target + done + at, &strip, 16);
            }
            done += width;
        } while (done < size);
    }

    FOMACG_INLINE void fomacg_spill_padded(void *target, const void *source, size_t size, size_t width) {
        size_t done = 0;
        do {
            memcpy((char *)target + done, (const char *)source + done, width);
            done += width;
        } while (done < size);
    }
    """
    const size_t PADDING "FOMACG_PADDING"

    # `width` is how many bytes are taken at a time. It is one of the constants below.

    # A bit for each of the first `width` bytes that is in the range, or is one of the signs.
    uint64_t where_within "fomacg_where_within"(const char* text, int width, int low, int high) noexcept nogil
    uint64_t where_any "fomacg_where_any"(const char* text, int width, const char* signs) noexcept nogil
    # The first of the signs. The text must have one.
    const char* seek_any "fomacg_seek_any"(const char* text, int width, const char* signs) noexcept nogil

    # A text has a different hash for each width.
    uint64_t hash_padded "fomacg_hash_padded"(const char* text, size_t size, int width) noexcept nogil
    bint same_padded "fomacg_same_padded"(const char* a, const char* b, size_t size, int width) noexcept nogil
    # It writes up to `width` zeros after the copy.
    void copy_padded "fomacg_copy_padded"(void* to, const void* source, size_t size, int width) noexcept nogil
    # The same, but what it writes after the copy is rubbish.
    void spill_padded "fomacg_spill_padded"(void* to, const void* text, size_t size, int width) noexcept nogil

    uint64_t _hash_on "fomacg_hash_on"(uint64_t hash, const char* text, size_t size, int width) noexcept nogil

cdef enum:  # widths that hold most of their kind at once
    BLANK_WIDTH = 16
    TAG_WIDTH = 32
    WORD_WIDTH = 64


cdef inline uint64_t hash_text(const char* text, size_t size) noexcept nogil:
    """As `hash_padded` at TAG_WIDTH, for a text that need not be padded."""
    cdef char last[TAG_WIDTH]
    cdef uint64_t state = size
    while size > TAG_WIDTH:
        state = _hash_on(state, text, size, TAG_WIDTH)
        text += TAG_WIDTH
        size -= TAG_WIDTH
    memset(last, 0, TAG_WIDTH)
    if size:
        memcpy(last, text, size)
    return _hash_on(state, last, size, TAG_WIDTH)


cdef inline uint64_t first_bits(size_t count) noexcept nogil:
    """So many of the lowest bits, or all 64."""
    return ~bits_from(count) | -<uint64_t>(count >= 64)


cdef inline bint is_tidy(const char* text, size_t size) noexcept nogil:
    """Whether a padded text is UTF-8 without controls, rare spaces or characters of over two bytes.

    It may say no of a text that is so.
    """
    cdef uint64_t faults = 0
    cdef uint64_t carried = 0  # a lead at the end of the bytes before
    cdef uint64_t inside, plain, leads, followers
    cdef size_t at = 0
    while at <= size:
        inside = first_bits(size - at)
        plain = where_within(text + at, WORD_WIDTH, 0x20, 0x7F)
        leads = where_within(text + at, WORD_WIDTH, 0xC3, 0xDF) & inside
        followers = where_within(text + at, WORD_WIDTH, 0x80, 0xBF) & inside
        faults |= inside & ~(plain | leads | followers)
        faults |= followers ^ (leads << 1 | carried)
        carried = leads >> 63
        at += WORD_WIDTH
    return faults == 0
