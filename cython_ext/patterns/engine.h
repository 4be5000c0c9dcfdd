/* Joins the two engines: the DFA finds the patterns, and the backtracker confirms those it cannot decide. */
#ifndef FOMACG_ENGINE_H
#define FOMACG_ENGINE_H

#include "backtrack.h"
#include "dfa.h"

typedef struct {
    Dfa dfa;
    Backtracker backtracker;
    uint32_t *found;  /* room for each pattern twice */
    uint32_t culprit; /* the pattern that the last fault came from */
    Program program;
} Engine;

/* Sets up a zeroed Engine whose program is open. Returns 0 if memory is short. */
static int engine_open(Engine *e) {
    e->found = malloc((2 * (size_t)e->program.count.patterns + 1) * sizeof *e->found);
    return e->found && dfa_open(&e->dfa, &e->program) && backtracker_open(&e->backtracker, &e->program);
}

static void engine_free(Engine *e) {
    dfa_free(&e->dfa);
    backtracker_free(&e->backtracker);
    free(e->found);
}

/* Returns 1, 0 or a fault. */
static int engine_search(Engine *e, uint32_t pattern, const uint8_t *text, size_t size, int *spans, int room) {
    e->culprit = pattern;
    int found = backtrack(&e->backtracker, pattern, text, size);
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

/* Appends to the `count` patterns found so far those of `state` that hold. Returns the count or a fault. */
static int confirm(Engine *e, const State *state, const uint8_t *text, size_t size, int count) {
    for (uint32_t i = 0; i < state->count; i++) {
        uint32_t pattern = e->dfa.pool[state->found + i];
        int found = 1;
        if (state->confirm == CONFIRM_ALL || !e->program.patterns[pattern].exact)
            found = engine_search(e, pattern, text, size, NULL, 0);
        if (found < 0) return found;
        if (found) e->found[count++] = pattern;
    }
    return count;
}

/* Returns how many patterns are found, or a fault. */
static inline int engine_all(Engine *e, const uint8_t *text, size_t size, const int **found) {
    const size_t line_end = last_line_end(text, size);
    const State *state = dfa_run(&e->dfa, text, size);
    if (state->confirm == CONFIRM_NONE && !line_end) {
        *found = (const int *)e->dfa.pool + state->found;
        return (int)state->count;
    }
    *found = (const int *)e->found;
    int count = confirm(e, state, text, size, 0);
    if (count < 0 || !line_end) return count;
    count = confirm(e, dfa_run(&e->dfa, text, size - line_end), text, size, count);
    return count < 0 ? count : (int)sort_words(e->found, (uint32_t)count);
}

#endif
