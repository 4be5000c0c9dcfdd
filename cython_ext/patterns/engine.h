/* Joins the two engines: the DFA finds the patterns, and the backtracker confirms those it cannot decide. */
#ifndef FOMACG_ENGINE_H
#define FOMACG_ENGINE_H

#include "backtrack.h"
#include "dfa.h"

#define QUICK_STEPS 2000
#define BASE_STEPS 20000000
#define STEPS_PER_BYTE 100

typedef struct {
    Dfa dfa;
    Backtracker backtracker;
    uint32_t *found;  /* the result so far, then room to merge into it: each pattern three times */
    uint32_t culprit; /* the pattern that the last fault came from */
    Program program;
} Engine;

/* Sets up a zeroed Engine whose program is open. Returns 0 if memory is short. */
static int engine_open(Engine *e) {
    e->found = malloc((3 * (size_t)e->program.count.patterns + 1) * sizeof *e->found);
    return e->found && dfa_open(&e->dfa, &e->program) && backtracker_open(&e->backtracker, &e->program);
}

static void engine_free(Engine *e) {
    dfa_free(&e->dfa);
    backtracker_free(&e->backtracker);
    free(e->found);
}

static int search_in_full(Engine *e, uint32_t pattern, const uint8_t *text, size_t size) {
    e->culprit = pattern;
    return backtrack(&e->backtracker, pattern, text, size, BASE_STEPS + STEPS_PER_BYTE * (int64_t)size);
}

static int is_candidate(Engine *e, uint32_t pattern, const uint8_t *text, size_t size) {
    for (int root = 0; root < ROOTS; root++) {
        const State *state = dfa_run(&e->dfa, root, text, size);
        const uint32_t *found = e->dfa.pool + state->found;
        size_t upto = edges_upto(found, state->count, pattern);
        if (upto && found[upto - 1] == pattern) return 1;
    }
    return 0;
}

/* Returns 1, 0 or a fault. */
static int engine_search(Engine *e, uint32_t pattern, const uint8_t *text, size_t size, int *spans,
                         int room) {
    int found = backtrack(&e->backtracker, pattern, text, size, QUICK_STEPS);
    if (found < 0) {
        /* Grammars do have patterns like `([0-9]+)*x`, which fail in exponential time. The DFA is linear. */
        if (!is_candidate(e, pattern, text, size) &&
            !is_candidate(e, pattern, text, size - last_line_end(text, size)))
            return 0;
        found = search_in_full(e, pattern, text, size);
    }
    if (found != 1 || !spans) return found;
    const uint32_t *group = e->backtracker.registers;
    for (int i = 0; i < room && (uint32_t)i < e->program.patterns[pattern].groups; i++) {
        int set = group[GROUP_START] <= group[GROUP_END] && group[GROUP_END] <= size;
        spans[2 * i] = set ? (int)group[GROUP_START] : -1;
        spans[2 * i + 1] = set ? (int)group[GROUP_END] : -1;
        group += GROUP_REGISTERS;
    }
    return 1;
}

/* Merges ascending patterns into the `count` found so far, and returns the new count. */
static inline int merge(Engine *e, int count, const uint32_t *more, uint32_t size) {
    if (!count) {
        for (uint32_t i = 0; i < size; i++) e->found[i] = more[i];
        return (int)size;
    }
    uint32_t *out = e->found, *old = e->found + e->program.count.patterns, *old_end = old + count;
    const uint32_t *more_end = more + size;
    for (int i = 0; i < count; i++) old[i] = out[i];
    while (old < old_end && more < more_end) {
        uint32_t a = *old, b = *more;
        *out++ = a < b ? a : b;
        old += a <= b;
        more += b <= a;
    }
    while (old < old_end) *out++ = *old++;
    while (more < more_end) *out++ = *more++;
    return (int)(out - e->found);
}

/* Adds those patterns of `state` that the backtracker agrees with. Returns the new count or a fault. */
static int confirm(Engine *e, int count, const State *state, const uint8_t *text, size_t size) {
    uint32_t *confirmed = e->found + 2 * (size_t)e->program.count.patterns, kept = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        uint32_t pattern = e->dfa.pool[state->found + i];
        int found = 1;
        if (state->confirm == CONFIRM_ALL || !e->program.patterns[pattern].exact)
            found = search_in_full(e, pattern, text, size);
        if (found < 0) return found;
        if (found) confirmed[kept++] = pattern;
    }
    return merge(e, count, confirmed, kept);
}

/* Adds the patterns that match with `$` at `end`. Returns the new count or a fault. */
static inline int collect(Engine *e, int count, const uint8_t *text, size_t end, size_t size) {
    for (int i = 0; i < e->dfa.root_count && count >= 0; i++) {
        const State *state = dfa_run(&e->dfa, e->dfa.roots[i], text, end);
        if (!state->count) continue;
        if (state->confirm == CONFIRM_NONE) count = merge(e, count, e->dfa.pool + state->found, state->count);
        else count = confirm(e, count, state, text, size);
    }
    return count;
}

/* Returns how many patterns are found, or a fault. */
static inline int engine_all(Engine *e, const uint8_t *text, size_t size, const int **found) {
    const size_t line_end = last_line_end(text, size);
    int count = collect(e, 0, text, size, size);
    *found = (const int *)e->found;
    return line_end ? collect(e, count, text, size - line_end, size) : count;
}

#endif
