# Runs an NFA in linear time, by making it deterministic as it reads.
#
# A state is a set of the NFA's steps. A state and its transitions are worked out when a text first needs
# them, and from then on a character costs one look-up. Characters that the same steps accept form a class,
# and each class has a column: the next state for each state. The two places where `$` holds have a column
# too, as if they were characters. When this cache has grown too large, it is emptied.

cdef enum:
    MAX_STATES = 0x7FFF  # a column's entries have 16 bits, which halves the memory that a text touches
    FIRST_STATE_ROOM = 64
    PAGE_SIZE = 2048  # characters

cdef enum:  # what a column holds; other states count from 2, and are negated if they find a pattern
    UNKNOWN_STATE = 0
    DEAD_STATE = 1

cdef enum:  # what holds at a place in the text
    AT_START = 1
    AT_LAST_LINE_END = 2
    AT_END = 4

cdef struct State:
    const uint32_t* steps  # those that read, wait for an end, or find a pattern; the finding ones first
    uint32_t size
    uint32_t finding
    uint32_t hash
    bint at_start

cdef struct Column:
    int16_t* next_state
    const uint64_t* accepting  # a bit for each step that accepts the class
    uint32_t expanding  # the class's one character, if that folds to several; otherwise 0
    int place  # if the column is not a class's: what holds there
    Column* next

cdef struct Cache:
    Arena arena
    State* states
    uint32_t state_count
    uint32_t state_room
    int16_t* buckets  # a hash table of the states, with twice their room
    int start
    Column* columns  # all of them, as a list
    Column* at_last_line_end
    Column* at_end
    Column* ascii[ASCII_END]
    Column*** pages  # for other characters, by page and then by place in the page

cdef struct Dfa:
    Nfa nfa
    Cache cache
    size_t cache_limit  # in bytes
    Dfa* next  # among those of one matcher
    uint32_t* members  # the set of steps that is being built
    uint32_t member_count
    uint64_t* is_member  # and a bit for each of them
    uint64_t* accepting  # of the character that is being classified

# What has been learned of the patterns in one text: a bit for each pattern.
cdef struct Findings:
    uint64_t* possible
    uint64_t* certain


cdef void dfa_free(Dfa* d) noexcept nogil:
    release(&d.nfa.arena)
    release(&d.cache.arena)


cdef inline size_t bit_bytes(Dfa* d) noexcept nogil:
    """The size of a bit for each step."""
    return words_for(step_count(&d.nfa)) * sizeof(uint64_t)


cdef int dfa_start(Dfa* d, size_t cache_limit) except -1 nogil:
    """Get ready to run, once the NFA has all its patterns."""
    d.cache_limit = cache_limit
    d.members = <uint32_t*>allocate(&d.nfa.arena, step_count(&d.nfa) * sizeof(uint32_t))
    d.is_member = <uint64_t*>allocate_zeroed(&d.nfa.arena, bit_bytes(d))
    d.accepting = <uint64_t*>allocate(&d.nfa.arena, bit_bytes(d))
    return 0


cdef int empty_cache(Dfa* d) except -1 nogil:
    cdef Cache* cache = &d.cache
    cdef size_t i
    release(&cache.arena)
    memset(cache, 0, sizeof(Cache))
    cache.state_count = DEAD_STATE
    make_state_room(cache, FIRST_STATE_ROOM)
    cache.at_last_line_end = new_column(cache)
    cache.at_last_line_end.place = AT_LAST_LINE_END
    cache.at_end = new_column(cache)
    cache.at_end.place = AT_LAST_LINE_END | AT_END
    begin_set(d)
    state_of_set(d, 0)  # the dead state
    begin_set(d)
    for i in range(d.nfa.entries.size // sizeof(uint32_t)):
        add_member(d, (<uint32_t*>d.nfa.entries.data)[i])
    cache.start = state_of_set(d, AT_START)
    return 0


cdef Column* new_column(Cache* cache) except NULL nogil:
    cdef Column* column = <Column*>allocate_zeroed(&cache.arena, sizeof(Column))
    column.next_state = <int16_t*>allocate_zeroed(&cache.arena, cache.state_room * sizeof(int16_t))
    column.next = cache.columns
    cache.columns = column
    return column


cdef int make_state_room(Cache* cache, uint32_t room) except -1 nogil:
    cdef State* states = <State*>allocate(&cache.arena, room * sizeof(State))
    cdef Column* column = cache.columns
    cdef int16_t* longer
    cdef uint32_t state
    while column != NULL:
        longer = <int16_t*>allocate_zeroed(&cache.arena, room * sizeof(int16_t))
        column.next_state = <int16_t*>memcpy(longer, column.next_state, cache.state_room * sizeof(int16_t))
        column = column.next
    if cache.states != NULL:
        memcpy(states, cache.states, cache.state_count * sizeof(State))
    cache.buckets = <int16_t*>allocate_zeroed(&cache.arena, 2 * room * sizeof(int16_t))
    cache.states = states
    cache.state_room = room
    for state in range(DEAD_STATE, cache.state_count):
        add_to_buckets(cache, state)
    return 0


cdef inline uint32_t bucket_of(Cache* cache, uint32_t hash) noexcept nogil:
    return hash & (2 * cache.state_room - 1)


cdef void add_to_buckets(Cache* cache, uint32_t state) noexcept nogil:
    cdef uint32_t bucket = bucket_of(cache, cache.states[state].hash)
    while cache.buckets[bucket] != UNKNOWN_STATE:
        bucket = bucket_of(cache, bucket + 1)
    cache.buckets[bucket] = <int16_t>state


cdef inline void begin_set(Dfa* d) noexcept nogil:
    d.member_count = 0
    memset(d.is_member, 0, bit_bytes(d))


cdef inline void add_member(Dfa* d, uint32_t step) noexcept nogil:
    if not has_bit(d.is_member, step):
        set_bit(d.is_member, step)
        d.members[d.member_count] = step
        d.member_count += 1


cdef inline void add_members(Dfa* d, const State* state) noexcept nogil:
    cdef uint32_t i
    for i in range(state.size):
        add_member(d, state.steps[i])


cdef inline bint follow(Dfa* d, uint32_t number, int place) noexcept nogil:
    """Add where a step leads without reading. Return whether the step itself belongs in a state."""
    cdef const Step* step = step_at(&d.nfa, number)
    if step.kind in (JUMP_STEP, SPLIT_STEP):
        add_member(d, step.value)
        if step.kind == SPLIT_STEP:
            add_member(d, number + 1)
        return False
    if step.kind == START_STEP:
        if place & AT_START:
            add_member(d, number + 1)
        return False
    if step.kind == END_STEP and place & AT_END:
        add_member(d, number + 1)
    elif step.kind == LAST_LINE_END_STEP and place & AT_LAST_LINE_END:
        add_member(d, number + 1)
    return True


cdef inline bint finds_pattern(const Step* step) noexcept nogil:
    return step.kind in (MATCH_STEP, CANDIDATE_STEP)


cdef State close_set(Dfa* d, int place) noexcept nogil:
    """Complete the set that is being built, and describe it as a state."""
    cdef State state = State(d.members, 0, 0, 0, place & AT_START != 0)
    cdef uint32_t i = 0, step
    while i < d.member_count:
        step = d.members[i]
        i += 1
        if not follow(d, step, place):
            continue
        d.members[state.size] = step
        if finds_pattern(step_at(&d.nfa, step)):
            d.members[state.size] = d.members[state.finding]
            d.members[state.finding] = step
            state.finding += 1
        state.size += 1
        state.hash += <uint32_t>(scramble(step + 1) >> 32) ^ step  # a sum, so that order does not count
    return state


cdef inline bint is_same_set(Dfa* d, const State* known, const State* built) noexcept nogil:
    cdef uint32_t i
    if known.hash != built.hash or known.size != built.size or known.at_start != built.at_start:
        return False
    for i in range(known.size):
        if not has_bit(d.is_member, known.steps[i]):
            return False
    return True


cdef int state_of_set(Dfa* d, int place) except -1 nogil:
    cdef Cache* cache = &d.cache
    cdef State state = close_set(d, place)
    cdef uint32_t bucket = bucket_of(cache, state.hash)
    while cache.buckets[bucket] != UNKNOWN_STATE:
        if is_same_set(d, &cache.states[cache.buckets[bucket]], &state):
            return cache.buckets[bucket]
        bucket = bucket_of(cache, bucket + 1)
    if cache.state_count == cache.state_room:
        make_state_room(cache, 2 * cache.state_room)
    state.steps = <uint32_t*>allocate_copy(&cache.arena, state.steps, state.size * sizeof(uint32_t))
    cache.states[cache.state_count] = state
    add_to_buckets(cache, cache.state_count)
    cache.state_count += 1
    return cache.state_count - 1


cdef Column* column_of_class(Dfa* d, uint32_t c) except NULL nogil:
    cdef uint32_t folded[3]
    cdef bint expands = map_full(CASE_FOLD, c, folded) > 1
    cdef uint32_t expanding = c if expands and d.nfa.folds else 0
    cdef const Step* step
    cdef uint32_t number
    cdef bint accepts
    memset(d.accepting, 0, bit_bytes(d))
    for number in range(step_count(&d.nfa)):
        step = step_at(&d.nfa, number)
        if step.kind == CHARACTER_STEP:
            accepts = step.value == c
        elif step.kind in (FOLDED_STEP, FOLDED_RUN_STEP):
            accepts = step.value == folded[0] and not expands
        else:
            accepts = step.kind == SET_STEP and contains(step.chars, c)
        if accepts:
            set_bit(d.accepting, number)
    cdef Column* column = d.cache.columns
    while not column.place:  # the two columns of places end the list
        if column.expanding == expanding and memcmp(column.accepting, d.accepting, bit_bytes(d)) == 0:
            return column
        column = column.next
    cdef const uint64_t* accepting = <uint64_t*>allocate_copy(&d.cache.arena, d.accepting, bit_bytes(d))
    column = new_column(&d.cache)
    column.accepting = accepting
    column.expanding = expanding
    return column


cdef Column* column_of_character(Dfa* d, uint32_t c) except NULL nogil:
    cdef Cache* cache = &d.cache
    cdef Column** known
    if c < ASCII_END:
        known = &cache.ascii[c]
    else:
        if cache.pages == NULL:
            cache.pages = <Column***>allocate_zeroed(&cache.arena, CODE_POINTS // PAGE_SIZE * sizeof(void*))
        if cache.pages[c // PAGE_SIZE] == NULL:
            cache.pages[c // PAGE_SIZE] = <Column**>allocate_zeroed(&cache.arena, PAGE_SIZE * sizeof(void*))
        known = &cache.pages[c // PAGE_SIZE][c % PAGE_SIZE]
    if known[0] == NULL:
        known[0] = column_of_class(d, c)
    return known[0]


cdef inline Column* known_column(const Cache* cache, uint32_t c) noexcept nogil:
    if c < ASCII_END:
        return cache.ascii[c]
    if cache.pages == NULL or cache.pages[c // PAGE_SIZE] == NULL:
        return NULL
    return cache.pages[c // PAGE_SIZE][c % PAGE_SIZE]


cdef void read_expansion(Dfa* d, uint32_t first, uint32_t c) noexcept nogil:
    """Take a character that folds to several, as ß does to ss, through as many steps of one folded text."""
    cdef uint32_t folded[3]
    cdef int i, length = map_full(CASE_FOLD, c, folded)
    cdef const Step* step
    for i in range(length):
        step = step_at(&d.nfa, first + i)
        if not (step.kind == FOLDED_RUN_STEP or (step.kind == FOLDED_STEP and i == length - 1)):
            return
        if step.value != folded[i]:
            return
    add_member(d, first + length)


cdef inline int entry_for(Cache* cache, int state) noexcept nogil:
    return -state if cache.states[state].finding else state


cdef int learn_transition(Dfa* d, int source, Column* column) except -1 nogil:
    """Fill in a column's entry for a state."""
    cdef const State* state = &d.cache.states[source]
    cdef int place = column.place
    cdef uint32_t i, step
    begin_set(d)
    if place:
        add_members(d, state)
        if state.at_start:
            place |= AT_START
    else:
        for i in range(state.size):
            step = state.steps[i]
            if has_bit(column.accepting, step):
                add_member(d, step + 1)
            elif column.expanding:
                read_expansion(d, step, column.expanding)
    cdef int target = state_of_set(d, place)
    column.next_state[source] = <int16_t>entry_for(&d.cache, target)
    return 0


cdef inline int keep_cache_small(Dfa* d, int state) except -1 nogil:
    """Empty the cache if it is full, and return the number that `state` has afterwards."""
    # Two more states may come at the end of the text, where the cache is not looked at.
    if d.cache.state_count + 3 < MAX_STATES and d.cache.arena.size < d.cache_limit:
        return state
    return start_afresh(d, state)


cdef int start_afresh(Dfa* d, int state) except -1 nogil:
    cdef Arena old = d.cache.arena
    cdef State kept = d.cache.states[state]
    memset(&d.cache.arena, 0, sizeof(Arena))
    empty_cache(d)
    begin_set(d)
    add_members(d, &kept)
    release(&old)
    return state_of_set(d, AT_START if kept.at_start else 0)


cdef void report(Dfa* d, int number, Findings* findings) noexcept nogil:
    cdef const State* state = &d.cache.states[number]
    cdef const Step* step
    cdef uint32_t i
    for i in range(state.finding):
        step = step_at(&d.nfa, state.steps[i])
        set_bit(findings.possible, step.value)
        if step.kind == MATCH_STEP:
            set_bit(findings.certain, step.value)


cdef inline int move(Dfa* d, int state, Column* column, Findings* findings) except -1 nogil:
    if column.next_state[state] == UNKNOWN_STATE:
        learn_transition(d, state, column)
    state = column.next_state[state]
    if state < 0:
        state = -state
        report(d, state, findings)
    return state


cdef inline int read_known(
    const Cache* cache, int state, const uint8_t* text, size_t* at, size_t end
) noexcept nogil:
    """The hot loop: over characters whose transitions are known and find nothing."""
    cdef size_t here = at[0]
    cdef size_t after
    cdef const Column* column
    while here < end:
        after = here
        column = known_column(cache, utf8_next(text, &after, end))
        if column == NULL or column.next_state[state] <= DEAD_STATE:
            break
        state = column.next_state[state]
        here = after
    at[0] = here
    return state


cdef inline int read_text(
    Dfa* d, int state, const uint8_t* text, size_t at, size_t end, Findings* findings
) except -1 nogil:
    cdef Column* column
    cdef uint32_t c
    while state != DEAD_STATE:
        state = read_known(&d.cache, state, text, &at, end)
        if at == end:
            break
        c = utf8_next(text, &at, end)
        column = known_column(&d.cache, c)
        if column == NULL or column.next_state[state] == UNKNOWN_STATE:
            state = keep_cache_small(d, state)
            column = column_of_character(d, c)
        state = move(d, state, column, findings)
    return state


cdef int dfa_search(Dfa* d, const uint8_t* text, size_t size, Findings* findings) except -1 nogil:
    """Add the NFA's patterns that are in `text`, or may be, to `findings`."""
    cdef size_t line_end = last_line_end(text, size)
    if d.cache.start == UNKNOWN_STATE:
        empty_cache(d)
    cdef int state = keep_cache_small(d, d.cache.start)
    if d.cache.states[state].finding:
        report(d, state, findings)
    state = read_text(d, state, text, 0, line_end, findings)
    if line_end < size:
        state = move(d, state, d.cache.at_last_line_end, findings)
        state = read_text(d, state, text, line_end, size, findings)
    move(d, state, d.cache.at_end, findings)
    return 0
