/* The backtracker: one pattern at a time, with captures, trying alternatives in ICU's order. */
#ifndef FOMACG_BACKTRACK_H
#define FOMACG_BACKTRACK_H

#include <stdlib.h>

#include "casing.h"
#include "program.h"

#define MAX_TRAIL (1u << 20)
#define MAX_DEPTH 256 /* of atomic groups and look-arounds, the only things that recurse */
#define UNSET 0xFFFFFFFFu

/* The trail holds choices to come back to, and the old values of registers set since. */
enum { TRAIL_UNDO, TRAIL_CHOICE, TRAIL_SHORTER, TRAIL_LONGER };

typedef struct {
    uint32_t kind;
    uint32_t place; /* an instruction; for UNDO, a register */
    uint32_t at;    /* a position in the text; for UNDO, the old value */
    uint32_t extra; /* for SHORTER, the least position; for LONGER, the count so far */
} Entry;

/* Three registers for each group, then two for each loop. */
enum { GROUP_START, GROUP_END, GROUP_OPENED, GROUP_REGISTERS };
enum { LOOP_ROUNDS, LOOP_POSITION, LOOP_REGISTERS };

typedef struct {
    const Program *program;
    const uint8_t *text;
    size_t size;
    uint32_t *registers;
    Entry *trail;
    uint32_t top, room;
    int64_t steps; /* left in this search */
    int fault;
} Backtracker;

/* A fault uses up the steps, so that the one test of the budget ends the search. */
static int give_up(Backtracker *b, int fault) {
    b->fault = fault;
    b->steps = -1;
    return 0;
}

static int trail_grow(Backtracker *b) {
    if (b->room == MAX_TRAIL) return give_up(b, FAULT_RUNAWAY);
    uint32_t room = b->room ? 2 * b->room : 64;
    Entry *trail = realloc(b->trail, room * sizeof *trail);
    if (!trail) return give_up(b, FAULT_MEMORY);
    b->trail = trail;
    b->room = room;
    return 1;
}

static inline void push(Backtracker *b, uint32_t kind, uint32_t place, size_t at, size_t extra) {
    if (b->top == b->room && !trail_grow(b)) return;
    b->trail[b->top++] = (Entry){kind, place, (uint32_t)at, (uint32_t)extra};
}

static inline void assign(Backtracker *b, uint32_t place, size_t value) {
    push(b, TRAIL_UNDO, place, b->registers[place], 0);
    b->registers[place] = (uint32_t)value;
}

/* Forgets the choices above `base`, but not how to undo what was captured. */
static void commit(Backtracker *b, uint32_t base) {
    uint32_t top = b->top;
    b->steps -= top - base;
    b->top = base;
    for (uint32_t i = base; i < top; i++)
        if (b->trail[i].kind == TRAIL_UNDO) b->trail[b->top++] = b->trail[i];
}

/* Moves over at most `most` characters of a set, and returns how many. */
static inline uint32_t span(Backtracker *b, uint32_t set, uint32_t most, size_t *position, size_t end) {
    size_t at = *position;
    uint32_t count = 0;
    for (size_t next = at; count < most && at < end; at = next, count++)
        if (!set_has(b->program, set, utf8_next(b->text, &next, end))) break;
    *position = at;
    b->steps -= count;
    return count;
}

/* Marks and format characters belong to the character before them. */
static inline int is_attached(const Program *p, uint32_t c) {
    return set_has(p, p->count.extend_set, c) || set_has(p, p->count.format_set, c);
}

static int is_boundary(Backtracker *b, size_t at) {
    const Program *p = b->program;
    int in_word = 0;
    if (at < b->size) {
        size_t next = at;
        uint32_t c = utf8_next(b->text, &next, b->size);
        if (is_attached(p, c)) return 0;
        in_word = set_has(p, p->count.word_set, c);
    }
    for (; at; b->steps--) {
        uint32_t c = utf8_previous(b->text, &at, 0);
        if (!is_attached(p, c)) return in_word != set_has(p, p->count.word_set, c);
    }
    return in_word;
}

/* Reads text as its full case folding. */
typedef struct {
    size_t at, end;
    uint32_t pending[3];
    int next, count;
} Folder;

static inline uint32_t folder_next(Folder *f, const uint8_t *text) {
    if (f->next == f->count) {
        if (f->at >= f->end) return UNSET;
        f->count = map_full(CASE_FOLD, utf8_next(text, &f->at, f->end), f->pending);
        f->next = 0;
    }
    return f->pending[f->next++];
}

static int match_reference(Backtracker *b, uint32_t instruction, size_t *at, size_t end) {
    const uint32_t *group = b->registers + ARGUMENT(instruction) * GROUP_REGISTERS;
    size_t first = group[GROUP_START], last = group[GROUP_END];
    if (first > last || last > b->size) return 0; /* unset */
    b->steps -= (int64_t)(last - first);
    if (KIND(instruction) == OP_REFERENCE) {
        if (last - first > end - *at) return 0;
        if (last > first && memcmp(b->text + first, b->text + *at, last - first)) return 0;
        *at += last - first;
        return 1;
    }
    Folder wanted = {.at = first, .end = last}, seen = {.at = *at, .end = end};
    for (uint32_t c; (c = folder_next(&wanted, b->text)) != UNSET;)
        if (c != folder_next(&seen, b->text)) return 0;
    *at = seen.at;
    return seen.next == seen.count;
}

/* Matches the folded run at *place. A character that folds to several must lie wholly in it. */
static inline int match_folded(Backtracker *b, uint32_t *place, size_t *at, size_t end) {
    Folder seen = {.at = *at, .end = end};
    uint32_t instruction;
    do {
        instruction = b->program->code[*place];
        if (KIND(instruction) == OP_MATCH || ARGUMENT(instruction) != folder_next(&seen, b->text)) return 0;
        ++*place;
        b->steps--;
    } while (KIND(instruction) == OP_FOLD_MORE);
    *at = seen.at;
    return seen.next == seen.count;
}

/* Ends a round of a loop, and returns the instruction to go on with. */
static inline uint32_t end_round(Backtracker *b, uint32_t instruction, uint32_t after, size_t at) {
    const Bounds *bounds = &b->program->bounds[ARGUMENT(instruction)];
    uint32_t loop = b->program->groups * GROUP_REGISTERS + ARGUMENT(instruction) * LOOP_REGISTERS;
    uint32_t rounds = b->registers[loop + LOOP_ROUNDS] + 1;
    if (rounds >= bounds->most) return after;
    if (rounds <= bounds->least || bounds->most != UNBOUNDED) assign(b, loop + LOOP_ROUNDS, rounds);
    if (rounds < bounds->least) return bounds->target;
    if (bounds->most == UNBOUNDED) {
        if (b->registers[loop + LOOP_POSITION] == at) return after; /* an empty round is the last */
        assign(b, loop + LOOP_POSITION, at);
    }
    int lazy = KIND(instruction) == OP_LOOP_LAZY;
    push(b, TRAIL_CHOICE, lazy ? bounds->target : after, at, 0);
    return lazy ? after : bounds->target;
}

/* Goes back to the latest choice above `base`. Returns 0 if there is none. */
static inline int retreat(Backtracker *b, uint32_t base, uint32_t *place, size_t *at, size_t end) {
    const Program *p = b->program;
    while (b->top > base) {
        Entry *entry = &b->trail[--b->top];
        if (entry->kind == TRAIL_UNDO) {
            b->registers[entry->place] = entry->at;
            continue;
        }
        *place = entry->place;
        *at = entry->at;
        if (entry->kind == TRAIL_SHORTER) {
            /* Where an ASCII literal comes next, go straight back to one. */
            uint32_t literal = p->code[*place] - LABEL(OP_CHAR, 0);
            if (literal < 0x80) {
                do --*at;
                while (*at > entry->extra && b->text[*at] != literal);
                b->steps -= (int64_t)(entry->at - *at);
            } else {
                utf8_previous(b->text, at, entry->extra);
            }
            b->top += *at > entry->extra;
        } else if (entry->kind == TRAIL_LONGER) {
            const Bounds *bounds = &p->bounds[ARGUMENT(p->code[*place - 1])];
            if (!span(b, bounds->set, 1, at, end)) continue;
            b->top += ++entry->extra < bounds->most;
        }
        entry->at = (uint32_t)*at;
        return 1;
    }
    return 0;
}

static int run(Backtracker *b, uint32_t place, size_t *position, size_t end, int to_end, int depth);

/* Runs the body of an atomic group or look-around, which is never entered again by backtracking. */
static int run_inner(Backtracker *b, uint32_t instruction, uint32_t body, size_t *at, size_t end, int depth) {
    uint32_t base = b->top, kind = KIND(instruction);
    size_t start = *at;
    int found;
    if (depth == MAX_DEPTH) return give_up(b, FAULT_RUNAWAY);
    if (kind == OP_ATOMIC) {
        found = run(b, body, at, end, 0, depth + 1);
    } else if (kind == OP_AHEAD || kind == OP_NOT_AHEAD) {
        found = run(b, body, &start, b->size, 0, depth + 1);
    } else {
        uint32_t left = b->program->bounds[ARGUMENT(instruction)].most;
        while (!(found = run(b, body, &start, *at, 1, depth + 1)) && start && left-- && b->steps >= 0)
            utf8_previous(b->text, &start, 0);
    }
    if (found) commit(b, base);
    return found != (kind == OP_NOT_AHEAD || kind == OP_NOT_BEHIND);
}

/* Matches from `place` at *position <= end, and moves *position if it succeeds. With `to_end`, the
   match must stop at `end`. */
static int run(Backtracker *b, uint32_t place, size_t *position, size_t end, int to_end, int depth) {
    const Program *p = b->program;
    const uint8_t *text = b->text;
    const uint32_t base = b->top;
    size_t at = *position;
    while (--b->steps >= 0) {
        const uint32_t instruction = p->code[place++], argument = ARGUMENT(instruction);
        int ok = 1;
        switch (KIND(instruction)) {
        case OP_MATCH:
            ok = !to_end || at == end;
            if (!ok) break;
            *position = at;
            return 1;
        case OP_CHAR: ok = at < end && utf8_next(text, &at, end) == argument; break;
        case OP_SET: ok = at < end && set_has(p, argument, utf8_next(text, &at, end)); break;
        case OP_FOLD:
        case OP_FOLD_MORE:
            place--;
            ok = match_folded(b, &place, &at, end);
            break;
        case OP_START: ok = at == 0; break;
        case OP_END: ok = at == b->size; break;
        case OP_LAST_LINE_END: ok = at == b->size || at == b->size - last_line_end(text, b->size); break;
        case OP_BOUNDARY: ok = is_boundary(b, at); break;
        case OP_NO_BOUNDARY: ok = !is_boundary(b, at); break;
        case OP_JUMP: place = argument; break;
        case OP_SPLIT: push(b, TRAIL_CHOICE, argument, at, 0); break;
        case OP_SPLIT_LAZY:
            push(b, TRAIL_CHOICE, place, at, 0);
            place = argument;
            break;
        case OP_OPEN: assign(b, argument * GROUP_REGISTERS + GROUP_OPENED, at); break;
        case OP_CLOSE: {
            uint32_t group = argument * GROUP_REGISTERS;
            assign(b, group + GROUP_START, b->registers[group + GROUP_OPENED]);
            assign(b, group + GROUP_END, at);
            break;
        }
        case OP_REFERENCE:
        case OP_REFERENCE_FOLD: ok = match_reference(b, instruction, &at, end); break;
        case OP_SPAN:
        case OP_SPAN_LAZY:
        case OP_SPAN_POSSESSIVE: {
            const Bounds *bounds = &p->bounds[argument];
            ok = span(b, bounds->set, bounds->least, &at, end) == bounds->least;
            if (!ok || bounds->most <= bounds->least) break;
            size_t least = at;
            uint32_t kind = KIND(instruction);
            if (kind == OP_SPAN_LAZY) push(b, TRAIL_LONGER, place, at, bounds->least);
            else if (span(b, bounds->set, bounds->most - bounds->least, &at, end) && kind == OP_SPAN)
                push(b, TRAIL_SHORTER, place, at, least);
            break;
        }
        case OP_ENTER: {
            uint32_t loop = p->groups * GROUP_REGISTERS + argument * LOOP_REGISTERS;
            assign(b, loop + LOOP_ROUNDS, 0);
            assign(b, loop + LOOP_POSITION, at);
            break;
        }
        case OP_LOOP:
        case OP_LOOP_LAZY: place = end_round(b, instruction, place, at); break;
        default:
            ok = run_inner(b, instruction, place, &at, end, depth);
            place = KIND(instruction) >= OP_BEHIND ? p->bounds[argument].target : argument;
        }
        if (!ok && !retreat(b, base, &place, &at, end)) return 0;
    }
    return 0;
}

/* Finds the leftmost match, and leaves its groups in the registers. Returns 1, 0 or a fault. */
static int backtrack(Backtracker *b, uint32_t number, const uint8_t *text, size_t size, int64_t steps) {
    const Pattern *pattern = &b->program->patterns[number];
    const int anchored = KIND(b->program->code[pattern->start]) == OP_START;
    if (size > INT32_MAX) return FAULT_RUNAWAY;
    b->text = text;
    b->size = size;
    b->top = 0;
    b->steps = steps;
    b->fault = FAULT_RUNAWAY;
    memset(b->registers, 0xFF, pattern->groups * GROUP_REGISTERS * sizeof *b->registers);
    for (size_t start = 0;; utf8_next(text, &start, size)) {
        int found = run(b, pattern->start, &start, size, 0, 0);
        if (b->steps < 0) return b->fault;
        if (found || anchored || start == size) return found;
    }
}

static void backtracker_free(Backtracker *b) {
    free(b->registers);
    free(b->trail);
}

/* Sets up a zeroed Backtracker, and returns 0 if memory is short. */
static int backtracker_open(Backtracker *b, const Program *p) {
    size_t registers = (size_t)p->groups * GROUP_REGISTERS + (size_t)p->count.bounds * LOOP_REGISTERS;
    b->program = p;
    b->registers = calloc(registers + 1, sizeof *b->registers);
    return b->registers != NULL;
}

#endif
