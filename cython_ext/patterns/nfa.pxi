# One nondeterministic automaton for several patterns, by Thompson's construction. dfa.pxi runs it.
#
# The automaton is an array of steps, and each leads to the one after it unless it says otherwise. What is
# not regular, such as a look-around or a reference, is widened: the automaton then accepts more than the
# pattern, and ends in CANDIDATE_STEP to have the backtracker confirm it.

cdef enum StepKind:
    # These read a character.
    CHARACTER_STEP  # `value`
    SET_STEP  # one of `chars`
    FOLDED_STEP  # one that folds to `value`
    FOLDED_RUN_STEP  # likewise, and the text goes on: one character may cover this step and the next
    # These do not.
    JUMP_STEP  # to `value`
    SPLIT_STEP  # both to `value` and to the next step
    START_STEP
    END_STEP
    LAST_LINE_END_STEP
    MATCH_STEP  # pattern `value` is found
    CANDIDATE_STEP  # pattern `value` may be there

cdef enum:
    MAX_UNROLLED = 256  # a counted repeat that would take more steps is widened to + or *

cdef struct Step:
    StepKind kind
    uint32_t value
    const CharSet* chars

cdef struct Nfa:
    Arena arena
    Buffer steps
    Buffer entries  # the first step of each pattern, as a uint32_t
    bint folds  # some step ignores case
    bint widened  # the pattern that is being added has been


cdef inline uint32_t step_count(const Nfa* nfa) noexcept nogil:
    return <uint32_t>(nfa.steps.size // sizeof(Step))


cdef inline Step* step_at(const Nfa* nfa, uint32_t number) noexcept nogil:
    return <Step*>nfa.steps.data + number


cdef int add_step(Nfa* nfa, StepKind kind, uint32_t value=0, const CharSet* chars=NULL) except -1 nogil:
    cdef Step* added = <Step*>extend(&nfa.arena, &nfa.steps, sizeof(Step))
    added[0] = Step(kind, value, chars)
    return step_count(nfa) - 1


cdef inline void lead_here(Nfa* nfa, uint32_t earlier) noexcept nogil:
    step_at(nfa, earlier).value = step_count(nfa)


cdef int add_pattern(Nfa* nfa, const Pattern* pattern, uint32_t number) except -1 nogil:
    cdef uint32_t* entry = <uint32_t*>extend(&nfa.arena, &nfa.entries, sizeof(uint32_t))
    entry[0] = step_count(nfa)
    nfa.widened = False
    if pattern.first.kind != TEXT_START:
        add_anything(nfa)
    add_node(nfa, pattern.tree)
    return add_step(nfa, CANDIDATE_STEP if nfa.widened else MATCH_STEP, number)


cdef int add_anything(Nfa* nfa) except -1 nogil:
    cdef int loop = add_step(nfa, SPLIT_STEP)
    add_step(nfa, SET_STEP, 0, &ANY_CHARACTER)
    add_step(nfa, JUMP_STEP, loop)
    lead_here(nfa, loop)
    return 0


cdef int add_node(Nfa* nfa, const Node* node) except -1 nogil:
    cdef const Node* child = node.child
    if node.kind in (ATOMIC, REFERENCE, LOOK_AHEAD, LOOK_BEHIND, BOUNDARY):
        nfa.widened = True
    if node.kind == TEXT:
        add_text(nfa, node)
    elif node.kind == ONE_OF:
        add_step(nfa, SET_STEP, 0, node.chars)
    elif node.kind in (SEQUENCE, CAPTURE, ATOMIC):
        while child != NULL:
            add_node(nfa, child)
            child = child.next
    elif node.kind == CHOICE:
        add_choice(nfa, child)
    elif node.kind == REPEAT:
        add_repeat(nfa, node)
    elif node.kind == REFERENCE:
        add_anything(nfa)
    elif node.kind == TEXT_START:
        add_step(nfa, START_STEP)
    elif node.kind == TEXT_END:
        add_step(nfa, END_STEP)
    elif node.kind == LAST_LINE_END:
        add_step(nfa, LAST_LINE_END_STEP)
    return 0


cdef int add_text(Nfa* nfa, const Node* node) except -1 nogil:
    cdef size_t at = 0
    cdef uint32_t c
    while at < node.size:
        c = utf8_next(node.text, &at, node.size)
        if node.folded:
            add_step(nfa, FOLDED_RUN_STEP if at < node.size else FOLDED_STEP, c)
            nfa.folds = True
        else:
            add_step(nfa, CHARACTER_STEP, c)
    return 0


cdef int add_choice(Nfa* nfa, const Node* branch) except -1 nogil:
    """All branches leave through one jump, which the entry skips."""
    cdef int entry = add_step(nfa, JUMP_STEP), leave = add_step(nfa, JUMP_STEP), split
    lead_here(nfa, entry)
    while branch.next != NULL:
        split = add_step(nfa, SPLIT_STEP)
        add_node(nfa, branch)
        add_step(nfa, JUMP_STEP, leave)
        lead_here(nfa, split)
        branch = branch.next
    add_node(nfa, branch)
    lead_here(nfa, leave)
    return 0


cdef inline uint64_t copies_of_body(const Node* repeat) noexcept nogil:
    return max(repeat.least, 1) if repeat.most == UNBOUNDED else repeat.most


cdef uint64_t rough_size(const Node* node) noexcept nogil:
    """About how many steps a node takes if all its repeats are unrolled, up to a ceiling."""
    cdef const Node* child = node.child
    cdef uint64_t size = node.size
    while child != NULL:
        size += rough_size(child)
        child = child.next
    if node.kind == REPEAT:
        size *= copies_of_body(node)
    return min(max(size, <uint64_t>1), <uint64_t>UNBOUNDED)


cdef int add_repeat(Nfa* nfa, const Node* repeat) except -1 nogil:
    cdef uint32_t least = repeat.least, most = repeat.most, copy, start = 0
    cdef int skip
    if repeat.greed == POSSESSIVE:
        nfa.widened = True
    if copies_of_body(repeat) > 1 and rough_size(repeat) > MAX_UNROLLED:
        nfa.widened = True
        least = min(least, 1)
        most = UNBOUNDED
    # The copies that are required, then those that may be skipped. Without a bound, the last one loops.
    for copy in range(max(least, 1) if most == UNBOUNDED else most):
        skip = add_step(nfa, SPLIT_STEP) if copy >= least else -1
        start = step_count(nfa)
        add_node(nfa, repeat.child)
        if most == UNBOUNDED and copy + 1 >= least:
            add_step(nfa, SPLIT_STEP, start)
        if skip >= 0:
            lead_here(nfa, skip)
    return 0
