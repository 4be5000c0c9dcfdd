# The calls of _matcher.pxd, which put the filter, the DFA and the backtracker to work.
#
# The backtracker needs no preparation, and is quick on most patterns. But it may be slow on one, or take
# exponential time: grammars do have patterns like ([0-9]+)*x. So a search has a few steps for free, and
# the pattern runs into debt for the others. When its credit is spent, it gets a DFA of its own.

cdef enum:
    # In steps of the backtracker.
    FREE_STEPS = 20  # and one for each byte of the text: about what a search by a DFA costs
    CREDIT = 1000  # and some for each byte of the pattern: about what a DFA costs to learn
    CREDIT_PER_BYTE = 30
    FULL_STEPS = 20000000  # where the DFA cannot answer
    FULL_STEPS_PER_BYTE = 100

cdef enum:
    SHARED_CACHE_BYTES = 0x1000000
    OWN_CACHE_BYTES = 0x40000
    QUOTED_BYTES = 60  # of a text, in a message

cdef struct Matcher:
    Program program
    Workspace space
    bint uses_filter
    Pattern** stored  # the program's patterns; each is NULL until it is first needed
    Buffer added  # pointers to those of matcher_add
    Backtracker backtracker
    Dfa* dfas  # all of them, as a list
    Dfa* unfiltered  # for the patterns that the filter knows nothing of; NULL until it is first needed
    Findings findings
    Buffer folded  # the text, for the filter
    int* found


cdef int set_up(Matcher* m, const uint8_t* program, size_t size) except -1 nogil:
    if program != NULL:
        open_program(&m.program, program, size)
    load_properties(&m.program, &m.space)
    cdef Arena* arena = &m.space.arena
    cdef size_t count = m.program.count.patterns
    m.uses_filter = True
    m.backtracker.arena = arena
    m.findings.possible = <uint64_t*>allocate(arena, 2 * words_for(count) * sizeof(uint64_t))
    m.findings.certain = m.findings.possible + words_for(count)
    m.found = <int*>allocate(arena, count * sizeof(int))
    m.stored = <Pattern**>calloc(count + 1, sizeof(Pattern*))
    if m.stored == NULL:
        out_of_memory()
    return 0


cdef Matcher* matcher_new(const unsigned char* program, size_t size) except NULL nogil:
    cdef Matcher* m = <Matcher*>calloc(1, sizeof(Matcher))
    if m == NULL:
        out_of_memory()
    try:
        set_up(m, program, size)
    finally:
        if m.stored == NULL:
            matcher_free(m)
    return m


cdef void matcher_free(Matcher* m) noexcept nogil:
    if m == NULL:
        return
    while m.dfas != NULL:
        dfa_free(m.dfas)
        m.dfas = m.dfas.next
    release(&m.space.arena)
    free(m.stored)
    free(m)


cdef int matcher_count(Matcher* m) noexcept nogil:
    return m.program.count.patterns


cdef void matcher_use_filter(Matcher* m, bint wanted) noexcept nogil:
    m.uses_filter = wanted


cdef inline bint has_pattern(Matcher* m, int number) noexcept nogil:
    return 0 <= number < matcher_count(m) + <int>(m.added.size // sizeof(Pattern*))


cdef inline Pattern* added_pattern(Matcher* m, int number) noexcept nogil:
    return (<Pattern**>m.added.data)[number - matcher_count(m)]


cdef inline Pattern* stored_pattern(Matcher* m, uint32_t number) except NULL nogil:
    if m.stored[number] == NULL:
        m.stored[number] = load_pattern(&m.program, &m.space, number)
    return m.stored[number]


cdef int matcher_groups(Matcher* m, int pattern) noexcept nogil:
    if not has_pattern(m, pattern):
        return 0
    if pattern >= matcher_count(m):
        return added_pattern(m, pattern).groups
    # Even in a damaged program the answer stays small: each group has a bracket in the text.
    return min(m.program.patterns[pattern].groups, m.program.count.text_size)


cdef int matcher_add(Matcher* m, const char* source, size_t size, bint ignore_case) except -1 nogil:
    cdef const uint8_t* copy = <uint8_t*>allocate_copy(&m.space.arena, source, size)
    cdef Pattern* pattern = compile_pattern(&m.space, copy, size, ignore_case, GIVEN)
    cdef int number = matcher_count(m) + <int>(m.added.size // sizeof(Pattern*))
    cdef Pattern** place = <Pattern**>extend(&m.space.arena, &m.added, sizeof(Pattern*))
    place[0] = pattern
    return number


cdef int refuse_runaway(const Pattern* pattern, const uint8_t* text, size_t size) except -1 with gil:
    source = pattern.source[:pattern.source_size].decode("utf-8", "replace")
    sample = text[:min(size, <size_t>QUOTED_BYTES)].decode("utf-8", "ignore")
    if size > QUOTED_BYTES:
        sample += "..."
    raise LimitError(
        f"the regular expression {source} needs too many steps on {sample!r}; simplify its repeats"
    )


cdef Dfa* new_dfa(Matcher* m) except NULL nogil:
    cdef Dfa* dfa = <Dfa*>allocate_zeroed(&m.space.arena, sizeof(Dfa))
    dfa.next = m.dfas
    m.dfas = dfa
    return dfa


cdef bint search_by_dfa(
    Matcher* m, Pattern* pattern, const uint8_t* text, size_t size, bint captures
) except -1 nogil:
    """Ask the pattern's own DFA, and the backtracker only for what that cannot tell."""
    cdef uint64_t possible = 0, certain = 0
    cdef Findings findings = Findings(&possible, &certain)
    cdef Dfa* dfa = pattern.dfa
    if dfa == NULL:
        dfa = new_dfa(m)
        add_pattern(&dfa.nfa, pattern, 0)
        dfa_start(dfa, OWN_CACHE_BYTES)
        pattern.dfa = dfa
    dfa_search(dfa, text, size, &findings)
    if not possible:
        return False
    if certain and not captures:
        return True
    cdef int outcome = backtrack(&m.backtracker, pattern, text, size, FULL_STEPS + FULL_STEPS_PER_BYTE * size)
    if outcome == GAVE_UP:
        refuse_runaway(pattern, text, size)
    return outcome == FOUND


cdef bint search(
    Matcher* m, Pattern* pattern, const uint8_t* text, size_t size, bint captures
) except -1 nogil:
    """Whether one pattern is found. With `captures`, the backtracker then holds its groups."""
    cdef int64_t credit = CREDIT + CREDIT_PER_BYTE * pattern.source_size
    cdef int64_t free_steps = FREE_STEPS + size
    cdef int outcome
    if pattern.dfa == NULL:
        outcome = backtrack(&m.backtracker, pattern, text, size, credit - pattern.debt + free_steps)
        if outcome != GAVE_UP:
            pattern.debt = max(credit - m.backtracker.steps, 0)
            return outcome == FOUND
    return search_by_dfa(m, pattern, text, size, captures)


cdef int matcher_search(
    Matcher* m, int pattern, const char* text, size_t size, int* spans, int capacity
) except -1 nogil:
    if not has_pattern(m, pattern):
        damaged("a pattern is missing")
    cdef Pattern* compiled
    if pattern < matcher_count(m):
        compiled = stored_pattern(m, pattern)
    else:
        compiled = added_pattern(m, pattern)
    cdef bint captures = spans != NULL and capacity > 0 and compiled.groups > 0
    if not search(m, compiled, <const uint8_t*>text, size, captures):
        return 0
    if captures:
        copy_captures(&m.backtracker, spans, capacity)
    return 1


cdef int build_unfiltered(Matcher* m) except -1 nogil:
    cdef uint32_t i, number
    cdef Dfa* dfa = new_dfa(m)
    for i in range(m.program.count.unfiltered):
        number = m.program.unfiltered[i]
        if number >= m.program.count.patterns:
            damaged("a pattern is missing")
        add_pattern(&dfa.nfa, stored_pattern(m, number), number)
    dfa_start(dfa, SHARED_CACHE_BYTES)
    m.unfiltered = dfa
    return 0


cdef int narrow_down(Matcher* m, const uint8_t* text, size_t size) except -1 nogil:
    """Mark the patterns that may be in `text`, and those that surely are, in the findings."""
    cdef char* folded
    if m.program.count.literals:
        folded = <char*>reserve(&m.space.arena, &m.folded, mapping_room(size) + LONGEST_GRAM)
        sift(&m.program.filter, <uint8_t*>folded, fold_utf8(<char*>text, size, folded), m.findings.possible)
    if m.program.count.unfiltered:
        if m.unfiltered == NULL:
            build_unfiltered(m)
        dfa_search(m.unfiltered, text, size, &m.findings)
    return 0


cdef int matcher_all(Matcher* m, const char* text, size_t size, const int** found) except -1 nogil:
    cdef const uint8_t* data = <const uint8_t*>text
    cdef size_t word, words = words_for(m.program.count.patterns)
    cdef uint64_t untried
    cdef uint32_t number
    cdef int count = 0
    memset(m.findings.possible, 0, 2 * words * sizeof(uint64_t))  # and `certain`, which follows it
    if m.uses_filter:
        narrow_down(m, data, size)
    else:
        for number in range(m.program.count.patterns):
            set_bit(m.findings.possible, number)
    for word in range(words):
        untried = m.findings.possible[word]
        while untried:
            number = <uint32_t>(64 * word + lowest_bit(untried))
            untried &= untried - 1
            if has_bit(m.findings.certain, number) or search(m, stored_pattern(m, number), data, size, False):
                m.found[count] = number
                count += 1
    found[0] = m.found
    return count
