# Translates a pattern's tree to instructions for the backtracker. Each instruction takes its operands,
# such as a text, a set or the bounds of a repeat, from the node that it was made for.

cdef enum Operation:
    OP_MATCH  # ends the pattern, or the body of OP_INNER
    OP_TEXT
    OP_FOLDED_TEXT
    OP_ONE_OF
    OP_ANCHOR
    OP_JUMP  # go to the target
    OP_SPLIT  # try the next instruction, then the target
    OP_SPLIT_LAZY  # try the target, then the next instruction
    OP_OPEN  # a capture group
    OP_CLOSE
    OP_REFERENCE
    OP_SPAN  # repeats one character of the node's `chars`
    OP_ENTER  # starts to count the rounds of the loop with the node's `number`
    OP_LOOP  # ends a round; the target is the loop's body
    OP_INNER  # an atomic group or a look-around; its body follows, and the target is after that

cdef struct Instruction:
    Operation operation
    uint32_t target
    const Node* node

cdef struct Dfa

cdef struct Pattern:
    const uint8_t* source
    size_t source_size
    const Node* tree
    const Node* first  # the first part of the tree, which tells where a match can start
    const Instruction* code
    uint32_t groups
    uint32_t loops
    int64_t debt  # in steps of the backtracker; matcher.pxi explains these two
    Dfa* dfa
    const CharSet* word_characters  # these two only if it has \b or \B
    const CharSet* attached_characters  # marks and the like, which belong to the character before them

cdef struct Assembler:
    Workspace* space
    Pattern* pattern
    Buffer code


cdef Pattern* compile_pattern(
    Workspace* space, const uint8_t* source, size_t size, bint ignore_case, Origin origin
) except NULL nogil:
    cdef Pattern* pattern = <Pattern*>allocate_zeroed(&space.arena, sizeof(Pattern))
    cdef Node* tree = parse(space, source, size, ignore_case, origin, &pattern.groups)
    cdef Assembler assembler
    assembler.space = space
    assembler.pattern = pattern
    assembler.code = empty_buffer()
    assemble(&assembler, tree)
    emit(&assembler, OP_MATCH, NULL)
    pattern.source = source
    pattern.source_size = size
    pattern.tree = tree
    pattern.first = first_part(tree)
    pattern.code = <const Instruction*>assembler.code.data
    return pattern


cdef inline uint32_t next_place(Assembler* a) noexcept nogil:
    return <uint32_t>(a.code.size // sizeof(Instruction))


cdef int emit(Assembler* a, Operation operation, const Node* node, uint32_t target=0) except -1 nogil:
    """Add an instruction, and return its place."""
    cdef Instruction* added = <Instruction*>extend(&a.space.arena, &a.code, sizeof(Instruction))
    added[0] = Instruction(operation, target, node)
    return next_place(a) - 1


cdef inline void aim_here(Assembler* a, uint32_t place) noexcept nogil:
    """Make the instruction that comes next the target of an earlier one."""
    (<Instruction*>a.code.data)[place].target = next_place(a)


cdef int assemble(Assembler* a, Node* node) except -1 nogil:
    cdef Node* child = node.child
    cdef int inner
    if node.kind == TEXT:
        emit(a, OP_FOLDED_TEXT if node.folded else OP_TEXT, node)
    elif node.kind == ONE_OF:
        emit(a, OP_ONE_OF, node)
    elif node.kind == SEQUENCE:
        while child != NULL:
            assemble(a, child)
            child = child.next
    elif node.kind == CHOICE:
        assemble_choice(a, child)
    elif node.kind == CAPTURE:
        emit(a, OP_OPEN, node)
        assemble(a, child)
        emit(a, OP_CLOSE, node)
    elif node.kind == REPEAT:
        assemble_repeat(a, node)
    elif node.kind == REFERENCE:
        emit(a, OP_REFERENCE, node)
    elif node.kind in (ATOMIC, LOOK_AHEAD, LOOK_BEHIND):
        inner = emit(a, OP_INNER, node)
        assemble(a, child)
        emit(a, OP_MATCH, NULL)
        aim_here(a, inner)
    else:
        if node.kind == BOUNDARY and a.pattern.word_characters == NULL:
            find_boundary_sets(a.space, a.pattern)
        emit(a, OP_ANCHOR, node)
    return 0


cdef int find_boundary_sets(Workspace* space, Pattern* pattern) except -1 nogil:
    cdef const CharSet* marks = built_in(space, "Grapheme_Extend")
    pattern.attached_characters = combine(&space.arena, marks, UNION, built_in(space, "Cf"))
    pattern.word_characters = built_in(space, "word")
    return 0


cdef int assemble_choice(Assembler* a, Node* branch) except -1 nogil:
    cdef int split, leave = 0, earlier
    while branch.next != NULL:
        split = emit(a, OP_SPLIT, NULL)
        assemble(a, branch)
        leave = emit(a, OP_JUMP, NULL, leave)  # until the end is known, each points to the one before
        aim_here(a, split)
        branch = branch.next
    assemble(a, branch)
    while leave != 0:
        earlier = (<Instruction*>a.code.data)[leave].target
        aim_here(a, leave)
        leave = earlier
    return 0


cdef inline bint is_one_character(const Node* node) noexcept nogil:
    return node.kind == ONE_OF or (node.kind == TEXT and utf8_length(node.text, node.size) == 1)


cdef const CharSet* one_character_set(Arena* arena, const Node* node) except NULL nogil:
    cdef size_t at = 0
    if node.kind == ONE_OF:
        return node.chars
    cdef const CharSet* chars = charset_of_one(arena, utf8_next(node.text, &at, node.size))
    return close_over_case(arena, chars) if node.folded else chars


cdef int assemble_repeat(Assembler* a, Node* repeat) except -1 nogil:
    cdef int inner
    if is_one_character(repeat.child):
        repeat.chars = one_character_set(&a.space.arena, repeat.child)
        emit(a, OP_SPAN, repeat)
    elif repeat.greed == POSSESSIVE:
        inner = emit(a, OP_INNER, new_node(&a.space.arena, ATOMIC, NULL))
        assemble_loop(a, repeat)
        emit(a, OP_MATCH, NULL)
        aim_here(a, inner)
    else:
        assemble_loop(a, repeat)
    return 0


cdef int assemble_loop(Assembler* a, Node* repeat) except -1 nogil:
    cdef int skip = -1, body
    if repeat.most == 0:
        return 0
    if repeat.least == 0:
        skip = emit(a, OP_SPLIT_LAZY if repeat.greed == LAZY else OP_SPLIT, NULL)
    if repeat.most == 1:
        assemble(a, repeat.child)
    else:
        repeat.number = a.pattern.loops
        a.pattern.loops += 1
        body = emit(a, OP_ENTER, repeat) + 1
        assemble(a, repeat.child)
        emit(a, OP_LOOP, repeat, body)
    if skip >= 0:
        aim_here(a, skip)
    return 0
