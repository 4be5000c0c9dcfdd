"""The prefilter: from the profiles around a cohort to the slots that are worth trying there."""

from libc.string cimport memcpy, memset

from fomacg_py.runner._codes cimport LAYERS
from fomacg_py.runner._engine cimport MOST_LANES, Cohorts
from fomacg_py.runner._memory cimport lowest_bit, mix, table_add, take, take_copy
from fomacg_py.runner._program cimport Effect, Program, Span

cdef extern from *:
    """
    #include <stdint.h>
    /* Masks are a whole number of these. The compiler splits one where the machine's vectors are narrower. */
    typedef uint64_t fomacg_block __attribute__((vector_size(32), aligned(8), may_alias));

    static inline __attribute__((always_inline)) void fomacg_meet_body(
        uint64_t *todo, uint64_t *wanted, const uint64_t *asleep, uint64_t **masks, int count, int words
    ) {
        for (int word = 0; word < words; word += 4) {
            fomacg_block block = ~*(const fomacg_block *)(asleep + word);
            for (int i = 0; i < count; i++) block &= *(const fomacg_block *)(masks[i] + word);
            *(fomacg_block *)(todo + word) = block;
            *(fomacg_block *)(wanted + word) |= block;
        }
    }
    static void fomacg_meet_narrow(uint64_t *t, uint64_t *w, const uint64_t *a, uint64_t **m, int c, int n) {
        fomacg_meet_body(t, w, a, m, c, n);
    }
    #ifdef __x86_64__
    __attribute__((target("avx2")))
    static void fomacg_meet_wide(uint64_t *t, uint64_t *w, const uint64_t *a, uint64_t **m, int c, int n) {
        fomacg_meet_body(t, w, a, m, c, n);
    }
    #define fomacg_meet (__builtin_cpu_supports("avx2") ? fomacg_meet_wide : fomacg_meet_narrow)
    #else
    #define fomacg_meet fomacg_meet_narrow
    #endif
    """
    void meet "fomacg_meet"(
        uint64_t* todo, uint64_t* wanted, const uint64_t* asleep, uint64_t** masks, int count, int words
    ) noexcept nogil


cdef struct Lane:
    Profile* profile  # one that gives it
    uint64_t* mask
    int offset


cdef uint64_t* make_lane(Engine* e, Profile* profile, int lane) except NULL nogil:
    """A lane hears few of a profile's bits, so many profiles share one mask."""
    cdef const Program* p = e.program
    cdef const uint64_t* heard = p.lane_bits + lane * p.state_words
    cdef uint64_t hash = lane, differs
    cdef Lane* known
    cdef int word
    if lane == p.facts.reach and e.only_choices and profile.bits[p.state_words - 1]:
        profile.lanes[lane] = e.no_slots
        return e.no_slots
    for word in range(p.state_words):
        hash += mix(profile.bits[word] & heard[word], word) * (2 * word + 1)
    hash = mix(hash, 0)
    cdef size_t at = hash & e.lanes.mask
    while e.lanes.entries[at].item:
        known = <Lane*>e.lanes.entries[at].item
        if e.lanes.entries[at].hash == hash and known.offset == lane:
            differs = 0
            for word in range(p.state_words):
                differs |= (known.profile.bits[word] ^ profile.bits[word]) & heard[word]
            if not differs:
                profile.lanes[lane] = known.mask
                return known.mask
        at = (at + 1) & e.lanes.mask
    profile.lanes[lane] = _new_mask(e, profile, lane)
    if e.options.profile_cache:
        known = <Lane*>take(&e.arena, sizeof(Lane))
        known[0] = Lane(profile, profile.lanes[lane], lane)
        table_add(&e.lanes, hash, known)
    return profile.lanes[lane]


cdef uint64_t* _new_mask(Engine* e, Profile* profile, int lane) except NULL nogil:
    cdef const Program* p = e.program
    cdef int words = p.facts.slot_words, word, i
    cdef const uint64_t* heard = p.lane_bits + lane * p.state_words
    cdef const Span* triggers = p.triggers + 64 * <size_t>lane * p.state_words
    cdef const Effect* effect
    cdef uint64_t* layers = e.layers
    cdef uint64_t bits, some = 0
    cdef Span span
    memcpy(layers, p.lane_needs + lane * LAYERS * words, LAYERS * words * sizeof(uint64_t))
    memset(layers + LAYERS * words, 0, words * sizeof(uint64_t))
    for word in range(p.state_words):
        bits = profile.bits[word] & heard[word]
        while bits:
            span = triggers[64 * word + lowest_bit(bits)]
            bits &= bits - 1
            effect = p.effects + span.start
            for i in range(span.count):
                layers[effect[i].word] |= effect[i].bits
    for word in range(words):
        bits = e.all_slots[word] & ~layers[LAYERS * words + word]
        for i in range(LAYERS):
            bits &= layers[i * words + word]
        layers[word] = bits
        some |= bits
    return <uint64_t*>take_copy(&e.arena, layers, words * sizeof(uint64_t)) if some else e.no_slots


cdef int fill_todo(Engine* e, Cohort* cohort) except -1 nogil:
    cdef uint64_t* masks[MOST_LANES]
    cdef Cohorts* cohorts = &cohort.window.cohorts
    cdef int reach = e.program.facts.reach, count = 1, lane
    cdef unsigned int position
    cdef Profile* profile
    masks[0] = e.all_slots
    if e.options.prefilter:
        count = 2 * reach + 1
        for lane in range(count):
            position = cohort.position + lane - reach
            profile = cohorts.items[position].profile if position < <unsigned int>cohorts.count else e.outside
            masks[lane] = lane_of(e, profile, lane)
    meet(cohort.todo, e.wanted, cohort.asleep, masks, count, e.program.facts.slot_words)
    return 0
