/* Case mappings. CPython's own tables are private to it from 3.13 on, so these are ours. */
#ifndef FOMACG_CASING_H
#define FOMACG_CASING_H

#include "utf8.h"

#define ASCII_CASE_BIT 0x20
#define CAPITAL_SIGMA 0x3A3
#define FINAL_SIGMA 0x3C2

enum { CASE_FOLD, CASE_UPPER, CASE_LOWER };

typedef uint16_t Expansion[3]; /* padded with 0 */

typedef struct {
    int32_t delta[3];     /* the simple mapping, as a distance */
    uint8_t expansion[3]; /* the full mapping where it is longer, or 0 */
} CaseRecord;

#include "letter_tables.h"
#include "mapping_tables.h"
#include "variant_tables.h"

enum { VARIANT_COUNT = sizeof VARIANT_POINTS / sizeof *VARIANT_POINTS };

/* A property is the list of code points where it switches on and off. */
#define HAS_PROPERTY(edges, c) ((int)(edges_upto(edges, sizeof edges / sizeof *edges, c) & 1))

static inline int has_uppercase(uint32_t c) { return c < 0x80 ? c - 'A' < 26 : HAS_PROPERTY(UPPERCASE, c); }

static inline int has_alphabetic(uint32_t c) {
    return c < 0x80 ? (c | ASCII_CASE_BIT) - 'a' < 26 : HAS_PROPERTY(ALPHABETIC, c);
}

static inline const CaseRecord *case_record(uint32_t c) {
    if (c >= CASE_END) c = 0;
    return &CASE_RECORDS[CASE_BLOCKS[CASE_INDEX[c / CASE_BLOCK] * CASE_BLOCK + c % CASE_BLOCK]];
}

static inline uint32_t map_simple(int mapping, uint32_t c) { return c + case_record(c)->delta[mapping]; }

/* Writes the one to three characters that c maps to, and returns how many. */
static inline int map_full(int mapping, uint32_t c, uint32_t out[3]) {
    const CaseRecord *record = case_record(c);
    if (!record->expansion[mapping]) {
        out[0] = c + record->delta[mapping];
        return 1;
    }
    for (int i = 0; i < 3; i++) out[i] = EXPANSIONS[record->expansion[mapping]][i];
    return out[2] ? 3 : 2;
}

/* Whether the sigma at text[start:end] ends a word: Unicode's condition Final_Sigma. */
static inline int is_final_sigma(const uint8_t *text, size_t start, size_t end, size_t size) {
    uint32_t c;
    do {
        if (!start) return 0;
        c = utf8_previous(text, &start, 0);
    } while (HAS_PROPERTY(CASE_IGNORABLE, c));
    if (!HAS_PROPERTY(CASED, c)) return 0;
    do {
        if (end == size) return 1;
        c = utf8_next(text, &end, size);
    } while (HAS_PROPERTY(CASE_IGNORABLE, c));
    return !HAS_PROPERTY(CASED, c);
}

/* Writes the full mapping of a text, and returns its size. Stray bytes are copied. */
static inline size_t map_text(int mapping, const char *source, size_t size, char *target) {
    const uint8_t *text = (const uint8_t *)source;
    const uint32_t first = mapping == CASE_UPPER ? 'a' : 'A';
    uint8_t *out = (uint8_t *)target;
    for (size_t at = 0; at < size;) {
        uint32_t c = text[at], mapped[3];
        if (c < 0x80) {
            *out++ = (uint8_t)(c - first < 26 ? c ^ ASCII_CASE_BIT : c);
            at++;
            continue;
        }
        size_t start = at;
        c = utf8_next(text, &at, size);
        if (at == start + 1) {
            *out++ = text[start];
        } else if (mapping == CASE_LOWER && c == CAPITAL_SIGMA && is_final_sigma(text, start, at, size)) {
            out = utf8_put(out, FINAL_SIGMA);
        } else {
            int count = map_full(mapping, c, mapped);
            for (int i = 0; i < count; i++) out = utf8_put(out, mapped[i]);
        }
    }
    return (size_t)(out - (uint8_t *)target);
}

#endif
