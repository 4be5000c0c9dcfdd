/* The lazy DFA over all patterns. A state is a set of NFA nodes. When the cache is full it is emptied. */
#ifndef FOMACG_DFA_H
#define FOMACG_DFA_H

#include <stdlib.h>

#include "casing.h"
#include "program.h"

#define TABLE_BYTES (12u << 20)
#define POOL_WORDS (1u << 20)
#define MAX_STATES 0xFFFF /* state numbers have 16 bits, which halves the table that a text touches */
#define FIRST_BUCKETS 1024

enum { STATE_UNKNOWN, STATE_DEAD };

/* Which of a state's patterns the backtracker must confirm. */
enum { CONFIRM_UNKNOWN, CONFIRM_NONE, CONFIRM_INEXACT, CONFIRM_ALL };

typedef struct {
    uint32_t nodes, size, hash;      /* `nodes` and `found` are places in the pool */
    uint32_t found, count, confirm; /* worked out when a text first ends here */
} State;

typedef struct {
    const Program *program;
    uint16_t *table; /* a row of next states for each state, by class */
    State *states;
    uint16_t *buckets;
    uint32_t *pool;
    uint32_t state_count, state_room, bucket_count, pool_used, pool_room, flushes;
    uint32_t starts[ROOTS];
    int roots[ROOTS], root_count; /* those that have patterns */
    uint32_t kept_states, kept_words; /* what a flush leaves: the dead state and the starts */
    /* The set being built: its nodes, and for each node the last round that it was in. */
    uint32_t *members, *rounds, size, round;
} Dfa;

static inline void set_begin(Dfa *d) {
    d->size = 0;
    if (++d->round) return;
    memset(d->rounds, 0, d->program->count.nodes * sizeof *d->rounds);
    d->round = 1;
}

static inline void set_add(Dfa *d, uint32_t node) {
    if (d->rounds[node] == d->round) return;
    d->rounds[node] = d->round;
    d->members[d->size++] = node;
}

/* Follows empty arcs, drops the nodes that have no others, and returns a hash that ignores order. */
static uint32_t set_close(Dfa *d) {
    const Program *p = d->program;
    uint32_t kept = 0, hash = 0;
    for (uint32_t i = 0; i < d->size; i++) {
        uint32_t node = d->members[i];
        const Arc *arc = p->arcs + p->nodes[node], *end = p->arcs + p->nodes[node + 1];
        for (; arc < end && KIND(arc->label) == ARC_EMPTY; arc++) set_add(d, arc->target);
        if (arc == end) continue;
        d->members[kept++] = node;
        uint32_t mixed = (node + 1) * 0x9E3779B1u;
        hash += (mixed ^ mixed >> 15) * 0x85EBCA6Bu;
    }
    d->size = kept;
    return hash ^ hash >> 16;
}

static inline int set_equals(const Dfa *d, const State *state, uint32_t hash) {
    if (state->hash != hash || state->size != d->size) return 0;
    for (uint32_t i = 0; i < state->size; i++)
        if (d->rounds[d->pool[state->nodes + i]] != d->round) return 0;
    return 1;
}

static inline void bucket_insert(Dfa *d, uint32_t state) {
    uint32_t mask = d->bucket_count - 1, slot = d->states[state].hash & mask;
    while (d->buckets[slot]) slot = (slot + 1) & mask;
    d->buckets[slot] = (uint16_t)state;
}

/* The buckets double as states come, so that a small grammar touches few pages. */
static void rehash(Dfa *d, uint32_t bucket_count) {
    d->bucket_count = bucket_count;
    memset(d->buckets, 0, bucket_count * sizeof *d->buckets);
    for (uint32_t state = STATE_DEAD; state < d->state_count; state++) bucket_insert(d, state);
}

static uint32_t state_add(Dfa *d, uint32_t hash) {
    size_t classes = d->program->count.classes;
    uint32_t state = d->state_count++;
    d->states[state] = (State){.nodes = d->pool_used, .size = d->size, .hash = hash};
    memcpy(d->pool + d->pool_used, d->members, d->size * sizeof *d->pool);
    d->pool_used += d->size;
    memset(d->table + state * classes, 0, classes * sizeof *d->table);
    if (2 * d->state_count > d->bucket_count) rehash(d, 2 * d->bucket_count);
    else bucket_insert(d, state);
    return state;
}

static void dfa_flush(Dfa *d) {
    d->flushes++;
    d->state_count = d->kept_states;
    d->pool_used = d->kept_words;
    for (uint32_t state = STATE_DEAD; state < d->kept_states; state++)
        d->states[state].confirm = CONFIRM_UNKNOWN;
    memset(d->table, 0, (size_t)d->kept_states * d->program->count.classes * sizeof *d->table);
    rehash(d, FIRST_BUCKETS);
}

/* Closes the set being built and returns its state. Earlier state numbers may be void afterwards. */
static uint32_t state_of_set(Dfa *d) {
    uint32_t hash = set_close(d), mask = d->bucket_count - 1;
    for (uint32_t slot = hash & mask; d->buckets[slot]; slot = (slot + 1) & mask)
        if (set_equals(d, &d->states[d->buckets[slot]], hash)) return d->buckets[slot];
    if (d->state_count == d->state_room || d->size > d->pool_room - d->pool_used) dfa_flush(d);
    return state_add(d, hash);
}

static inline const Arc *arc_find(const Arc *arc, const Arc *end, uint32_t label) {
    size_t count = (size_t)(end - arc);
    if (!count) return NULL;
    /* Written for conditional moves: the branches of a bisection cannot be predicted. */
    for (; count > 1; count -= count / 2) arc = arc[count / 2].label <= label ? arc + count / 2 : arc;
    return arc->label == label ? arc : NULL;
}

/* Works out and records where `from` goes on the character c, which stands for its whole class. */
static uint32_t dfa_extend(Dfa *d, uint32_t from, uint32_t c, uint32_t class_, int backward) {
    const Program *p = d->program;
    const uint32_t *nodes = d->pool + d->states[from].nodes, size = d->states[from].size;
    uint32_t folded[3];
    int length = map_full(CASE_FOLD, c, folded);
    if (backward) {
        uint32_t first = folded[0];
        folded[0] = folded[length - 1];
        folded[length - 1] = first;
    }
    set_begin(d);
    for (uint32_t i = 0; i < size; i++) {
        const Arc *arc = p->arcs + p->nodes[nodes[i]], *end = p->arcs + p->nodes[nodes[i] + 1], *hit;
        for (; arc < end && KIND(arc->label) <= ARC_SET; arc++)
            if (KIND(arc->label) == ARC_SET && set_has_class(p, ARGUMENT(arc->label), class_))
                set_add(d, arc->target);
        if (arc == end) continue;
        if (KIND(arc->label) == ARC_CHAR && (hit = arc_find(arc, end, LABEL(ARC_CHAR, c))))
            set_add(d, hit->target);
        if (KIND(end[-1].label) < ARC_FOLD) continue;
        hit = arc_find(arc, end, LABEL(ARC_FOLD, folded[0]));
        for (int k = 1; hit && k < length; k++)
            hit = arc_find(p->arcs + p->nodes[hit->target], p->arcs + p->nodes[hit->target + 1],
                           LABEL(ARC_FOLD, folded[k]));
        if (!hit) continue;
        set_add(d, hit->target);
        /* The sharp s matches `ss` but not `s(s)`, and the trie does not know which it followed. */
        if (length > 1) set_add(d, NODE_DOUBT);
    }
    uint32_t flushes = d->flushes, to = state_of_set(d);
    if (flushes == d->flushes) d->table[(size_t)from * p->count.classes + class_] = (uint16_t)to;
    return to;
}

static int compare_words(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* Sorts and drops duplicates. Returns the new count. */
static uint32_t sort_words(uint32_t *words, uint32_t count) {
    uint32_t kept = 0;
    if (count > 24) qsort(words, count, sizeof *words, compare_words);
    for (uint32_t i = 1; i < count; i++) {
        uint32_t word = words[i], at = i;
        for (; at && words[at - 1] > word; at--) words[at] = words[at - 1];
        words[at] = word;
    }
    for (uint32_t i = 0; i < count; i++)
        if (!kept || words[kept - 1] != words[i]) words[kept++] = words[i];
    return kept;
}

/* Lists the patterns that end in a state. */
static const State *dfa_finish(Dfa *d, uint32_t number) {
    const Program *p = d->program;
    State *state = &d->states[number];
    if (d->pool_room - d->pool_used < p->count.arcs) { /* each arc could be a final one */
        set_begin(d);
        for (uint32_t i = 0; i < state->size; i++) set_add(d, d->pool[state->nodes + i]);
        dfa_flush(d);
        state = &d->states[state_of_set(d)];
    }
    uint32_t *found = d->pool + d->pool_used, count = 0, confirm = CONFIRM_NONE;
    for (uint32_t i = 0; i < state->size; i++) {
        uint32_t node = d->pool[state->nodes + i];
        if (node == NODE_DOUBT) confirm = CONFIRM_ALL;
        const Arc *first = p->arcs + p->nodes[node], *end = p->arcs + p->nodes[node + 1];
        for (; end > first && KIND(end[-1].label) == ARC_FINAL; end--) {
            found[count] = ARGUMENT(end[-1].label);
            if (confirm == CONFIRM_NONE && !p->patterns[found[count]].exact) confirm = CONFIRM_INEXACT;
            count++;
        }
    }
    state->found = d->pool_used;
    state->count = sort_words(found, count);
    state->confirm = confirm;
    d->pool_used += state->count;
    return state;
}

/* Always inlined, to get a loop for each direction. */
static ALWAYS_INLINE const State *dfa_scan(Dfa *d, size_t state, const uint8_t *text, size_t size,
                                           int backward) {
    const Program *p = d->program;
    const uint16_t *table = d->table;
    const size_t classes = p->count.classes, stop = backward ? 0 : size;
    for (size_t at = size - stop; at != stop;) {
        uint32_t c = text[at - backward], class_;
        if (LIKELY(c < 0x80)) {
            class_ = p->direct_class[c];
            at = backward ? at - 1 : at + 1;
        } else {
            size_t moved = at; /* keeps `at` in a register */
            c = backward ? utf8_previous(text, &moved, 0) : utf8_next(text, &moved, size);
            class_ = class_of(p, c);
            at = moved;
        }
        size_t next = table[state * classes + class_];
        if (!LIKELY(next > STATE_DEAD)) {
            if (next == STATE_UNKNOWN) next = dfa_extend(d, (uint32_t)state, c, class_, backward);
            if (next == STATE_DEAD) at = stop;
        }
        state = next;
    }
    return d->states[state].confirm ? &d->states[state] : dfa_finish(d, (uint32_t)state);
}

/* The state that the whole text leads to from a root, with its patterns listed. The next run voids it. */
static ALWAYS_INLINE const State *dfa_run(Dfa *d, int root, const uint8_t *text, size_t size) {
    if (root == BACKWARD_ROOT) return dfa_scan(d, d->starts[root], text, size, 1);
    return dfa_scan(d, d->starts[root], text, size, 0);
}

static void dfa_free(Dfa *d) {
    free(d->table);
    free(d->states);
    free(d->buckets);
    free(d->pool);
    free(d->members);
    free(d->rounds);
}

/* Sets up a zeroed Dfa, and returns 0 if memory is short. Pages cost nothing until they are used. */
static int dfa_open(Dfa *d, const Program *p) {
    size_t row = p->count.classes * sizeof *d->table;
    /* After a flush there is room for the start states, one more, and that one's patterns. */
    uint64_t pool_room = POOL_WORDS + (ROOTS + 1) * (uint64_t)p->count.nodes + p->count.arcs;
    if (pool_room > UINT32_MAX / sizeof *d->pool) return 0;
    d->program = p;
    d->pool_room = (uint32_t)pool_room;
    d->state_room = TABLE_BYTES / row < MAX_STATES ? (uint32_t)(TABLE_BYTES / row) : MAX_STATES;
    d->table = malloc(d->state_room * row);
    d->states = malloc(d->state_room * sizeof *d->states);
    d->buckets = malloc(2 * (MAX_STATES + 1) * sizeof *d->buckets);
    d->pool = malloc(d->pool_room * sizeof *d->pool);
    d->members = malloc(p->count.nodes * sizeof *d->members);
    d->rounds = calloc(p->count.nodes, sizeof *d->rounds);
    if (!d->table || !d->states || !d->buckets || !d->pool || !d->members || !d->rounds) return 0;
    d->state_count = STATE_DEAD;
    rehash(d, FIRST_BUCKETS);
    set_begin(d);
    state_add(d, set_close(d));
    for (uint32_t root = 0; root < ROOTS; root++) {
        set_begin(d);
        set_add(d, root);
        d->starts[root] = state_of_set(d);
        if (d->starts[root] != STATE_DEAD) d->roots[d->root_count++] = (int)root;
    }
    d->kept_states = d->state_count;
    d->kept_words = d->pool_used;
    return 1;
}

#endif
