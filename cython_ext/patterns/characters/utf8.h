/* UTF-8, safe on any bytes. */
#ifndef FOMACG_UTF8_H
#define FOMACG_UTF8_H

#include <stddef.h>
#include <stdint.h>

#define REPLACEMENT 0xFFFD
#define UTF8_MOST 4 /* bytes in a character */

static inline int is_trail(uint8_t byte) { return (byte & 0xC0) == 0x80; }

/* Reads the character at *at < end and moves past it. A stray byte reads as U+FFFD. */
static inline uint32_t utf8_next(const uint8_t *text, size_t *at, size_t end) {
    const uint8_t *p = text + *at;
    size_t left = end - *at;
    uint32_t c = p[0];
    *at += 1;
    if (c < 0x80) return c;
    if (c < 0xC2 || left < 2 || !is_trail(p[1])) return REPLACEMENT;
    if (c < 0xE0) {
        *at += 1;
        return (c & 0x1F) << 6 | (p[1] & 0x3F);
    }
    if (left < 3 || !is_trail(p[2])) return REPLACEMENT;
    c = (c & 0x0F) << 12 | (p[1] & 0x3F) << 6 | (p[2] & 0x3F);
    if (p[0] < 0xF0) {
        if (c < 0x800) return REPLACEMENT;
        *at += 2;
        return c;
    }
    if (p[0] > 0xF4 || left < 4 || !is_trail(p[3])) return REPLACEMENT;
    c = c << 6 | (p[3] & 0x3F);
    if (c < 0x10000 || c > 0x10FFFF) return REPLACEMENT;
    *at += 3;
    return c;
}

/* Moves back over the character before *at > floor and returns it. */
static inline uint32_t utf8_previous(const uint8_t *text, size_t *at, size_t floor) {
    size_t end = *at, start = end - 1;
    if (text[start] < 0x80) return text[*at = start];
    while (start > floor && end - start < UTF8_MOST && is_trail(text[start])) start--;
    size_t after = start;
    uint32_t c = utf8_next(text, &after, end);
    *at = after == end ? start : end - 1;
    return after == end ? c : REPLACEMENT;
}

static inline uint8_t *utf8_put(uint8_t *out, uint32_t c) {
    if (c < 0x80) {
        *out++ = (uint8_t)c;
        return out;
    }
    int trails = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    *out++ = (uint8_t)(0xFF80 >> trails | c >> 6 * trails);
    while (trails--) *out++ = 0x80 | (c >> 6 * trails & 0x3F);
    return out;
}

static inline size_t utf8_length(const uint8_t *text, size_t size) {
    size_t length = 0;
    for (size_t at = 0; at < size; at++) length += !is_trail(text[at]);
    return length;
}

/* How many of the ascending `edges` are at most c. */
static inline size_t edges_upto(const uint32_t *edges, size_t count, uint32_t c) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (edges[middle] <= c) low = middle + 1;
        else count = middle;
    }
    return low;
}

#endif
