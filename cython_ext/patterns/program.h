/* A compiled program: its layout, and the checks that let the engines index it freely. */
#ifndef FOMACG_PROGRAM_H
#define FOMACG_PROGRAM_H

#include <string.h>

#include "utf8.h"

#ifdef __GNUC__
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define LIKELY(test) __builtin_expect(test, 1)
#else
#define LIKELY(test) (test)
#define ALWAYS_INLINE inline
#endif

#define PROGRAM_VERSION 1
#define CODE_POINTS 0x110000
#define MAX_ITEMS (1u << 24)
#define UNBOUNDED 0xFFFFFFFFu
#define DIRECT_CLASSES 0x2100 /* below this, a character's class is one look-up: most alphabets */

/* Negative results of the engines. */
enum { FAULT_MEMORY = -1, FAULT_RUNAWAY = -2 };

/* An instruction or an arc's label is a kind in the top byte and an argument below it. */
#define KIND(word) ((word) >> 24)
#define ARGUMENT(word) ((word) & 0xFFFFFF)
#define LABEL(kind, argument) ((uint32_t)(kind) << 24 | (argument))

enum {
    OP_MATCH,           /* ends a pattern, or the body of an atomic group or a look-around */
    OP_CHAR,            /* code point */
    OP_FOLD,            /* code point: the last of a case-folded run */
    OP_FOLD_MORE,       /* code point: the run goes on, so one character may cover this and the next */
    OP_SET,             /* set */
    OP_START,
    OP_END,
    OP_LAST_LINE_END,
    OP_BOUNDARY,
    OP_NO_BOUNDARY,
    OP_JUMP,            /* target */
    OP_SPLIT,           /* target: tried after the next instruction */
    OP_SPLIT_LAZY,      /* target: tried before it */
    OP_OPEN,            /* group, from 0 */
    OP_CLOSE,           /* group */
    OP_REFERENCE,       /* group */
    OP_REFERENCE_FOLD,  /* group */
    OP_SPAN,            /* bounds: repeats a set */
    OP_SPAN_LAZY,       /* bounds */
    OP_SPAN_POSSESSIVE, /* bounds */
    OP_ENTER,           /* bounds: starts to count a loop's rounds */
    OP_LOOP,            /* bounds: ends a round; the target is the loop's body */
    OP_LOOP_LAZY,       /* bounds */
    OP_ATOMIC,          /* target: the body follows, and the target is after it */
    OP_AHEAD,           /* target, likewise */
    OP_NOT_AHEAD,       /* target */
    OP_BEHIND,          /* bounds: likewise, with the body's greatest length */
    OP_NOT_BEHIND,      /* bounds */
};

enum { ARC_EMPTY, ARC_SET, ARC_CHAR, ARC_FOLD, ARC_FINAL };

/* The first nodes are roots, each for patterns of one shape. The last root reads the text backwards.
   DOUBT joins a state, and stays, when its patterns need confirming. */
enum { BACKWARD_ROOT = 3, ROOTS = 4, NODE_DOUBT = 4 };

typedef struct {
    char magic[4];
    uint32_t version, patterns, code, bounds, runs, classes, sets, nodes, arcs, source_bytes;
    uint32_t word_set, extend_set, format_set; /* for \b */
} Header;

typedef struct { uint32_t start, groups, exact, source, source_size; } Pattern;
typedef struct { uint32_t least, most, set, target; } Bounds;
typedef struct { uint32_t label, target; } Arc;

typedef struct {
    Header count;
    uint32_t groups; /* the most in any pattern */
    uint32_t set_words;
    const Pattern *patterns;
    const uint32_t *code;
    const Bounds *bounds;
    const uint32_t *run_starts, *run_classes, *sets, *nodes;
    const Arc *arcs;
    const char *sources;
    uint16_t direct_class[DIRECT_CLASSES];
} Program;

static inline uint32_t class_of(const Program *p, uint32_t c) {
    if (c < DIRECT_CLASSES) return p->direct_class[c];
    return p->run_classes[edges_upto(p->run_starts, p->count.runs, c) - 1]; /* the first run starts at 0 */
}

static inline int set_has_class(const Program *p, uint32_t set, uint32_t class_) {
    return p->sets[(size_t)set * p->set_words + class_ / 32] >> class_ % 32 & 1;
}

static inline int set_has(const Program *p, uint32_t set, uint32_t c) {
    return set_has_class(p, set, class_of(p, c));
}

/* The size of the line end that closes the text, or 0. `$` matches before it as well as after. */
static inline size_t last_line_end(const uint8_t *text, size_t size) {
    if (!size) return 0;
    const uint8_t *end = text + size;
    if (end[-1] > '\r' && end[-1] < 0x85) return 0;
    if (end[-1] >= '\n' && end[-1] <= '\r') return size > 1 && end[-1] == '\n' && end[-2] == '\r' ? 2 : 1;
    if (size > 1 && end[-2] == 0xC2 && end[-1] == 0x85) return 2;
    return size > 2 && end[-3] == 0xE2 && end[-2] == 0x80 && (end[-1] | 1) == 0xA9 ? 3 : 0;
}

static int patterns_are_sound(Program *p) {
    for (uint32_t i = 0; i < p->count.patterns; i++) {
        const Pattern *pattern = &p->patterns[i];
        /* Each group has a bracket in the source. */
        if (pattern->start >= p->count.code || pattern->groups > pattern->source_size ||
            pattern->groups >= MAX_ITEMS ||
            (uint64_t)pattern->source + pattern->source_size > p->count.source_bytes)
            return 0;
        if (pattern->groups > p->groups) p->groups = pattern->groups;
    }
    return 1;
}

static int code_is_sound(const Program *p) {
    const Header *n = &p->count;
    uint32_t limit[256] = {0}, bad = 0;
    for (int op = OP_MATCH; op <= OP_NO_BOUNDARY; op++) limit[op] = CODE_POINTS;
    limit[OP_SET] = n->sets;
    for (int op = OP_JUMP; op <= OP_SPLIT_LAZY; op++) limit[op] = n->code;
    for (int op = OP_OPEN; op <= OP_REFERENCE_FOLD; op++) limit[op] = p->groups;
    for (int op = OP_SPAN; op <= OP_NOT_BEHIND; op++) limit[op] = n->bounds;
    for (int op = OP_ATOMIC; op <= OP_NOT_AHEAD; op++) limit[op] = n->code;
    for (uint32_t i = 0; i < n->code; i++) bad |= ARGUMENT(p->code[i]) >= limit[KIND(p->code[i])];
    for (uint32_t i = 0; i < n->bounds; i++)
        bad |= p->bounds[i].set >= n->sets || p->bounds[i].target >= n->code;
    /* The last instruction keeps the backtracker from running off the end. */
    return !bad && n->code && p->code[n->code - 1] == LABEL(OP_MATCH, 0);
}

static int alphabet_is_sound(const Program *p) {
    const Header *n = &p->count;
    if (!n->runs || p->run_starts[0] || n->classes > 0x10000 || n->classes > n->runs) return 0;
    for (uint32_t i = 0; i < n->runs; i++)
        if (p->run_classes[i] >= n->classes || (i && p->run_starts[i] <= p->run_starts[i - 1])) return 0;
    return n->word_set < n->sets && n->extend_set < n->sets && n->format_set < n->sets;
}

static int automaton_is_sound(const Program *p) {
    const Header *n = &p->count;
    const uint32_t limit[256] = {1, n->sets, CODE_POINTS, CODE_POINTS, n->patterns};
    uint32_t bad = n->nodes <= NODE_DOUBT || p->nodes[n->nodes] != n->arcs;
    for (uint32_t i = 0; i < n->nodes; i++) bad |= p->nodes[i] > p->nodes[i + 1];
    for (uint32_t i = 0; i < n->arcs; i++) {
        Arc arc = p->arcs[i];
        bad |= (ARGUMENT(arc.label) >= limit[KIND(arc.label)]) | (arc.target >= n->nodes);
    }
    return !bad;
}

/* Fills in a zeroed Program. Returns NULL, or what is wrong with the data. */
static const char *program_open(Program *p, const uint8_t *data, size_t size) {
    const Header *n = &p->count;
    if (size < sizeof *n) return "are cut off";
    if ((uintptr_t)data % 4) return "are not aligned";
    memcpy(&p->count, data, sizeof *n);
    if (memcmp(n->magic, "FPAT", 4) || !n->version) return "are damaged: the header is wrong";
    if (n->version > PROGRAM_VERSION) return "are from a newer release";
    if ((n->patterns | n->code | n->nodes | n->classes) >= MAX_ITEMS) return "are damaged: a count is wrong";
    p->set_words = (n->classes + 31) / 32;

    uint64_t at = sizeof *n;
#define SECTION(field, items)                              \
    p->field = (const void *)(data + at);                  \
    at += (uint64_t)(items) * sizeof *p->field;            \
    if (at > size) return "are cut off"
    SECTION(patterns, n->patterns);
    SECTION(code, n->code);
    SECTION(bounds, n->bounds);
    SECTION(run_starts, n->runs);
    SECTION(run_classes, n->runs);
    SECTION(sets, (uint64_t)n->sets * p->set_words);
    SECTION(nodes, n->nodes + 1);
    SECTION(arcs, n->arcs);
    SECTION(sources, n->source_bytes);
#undef SECTION

    if (!patterns_are_sound(p) || !code_is_sound(p) || !alphabet_is_sound(p) || !automaton_is_sound(p))
        return "are damaged: an offset is out of range";
    for (uint32_t run = 0, c = 0; c < DIRECT_CLASSES; run++) {
        uint32_t end = run + 1 < n->runs ? p->run_starts[run + 1] : DIRECT_CLASSES;
        if (end > DIRECT_CLASSES) end = DIRECT_CLASSES;
        for (uint16_t class_ = (uint16_t)p->run_classes[run]; c < end; c++) p->direct_class[c] = class_;
    }
    return NULL;
}

#endif
