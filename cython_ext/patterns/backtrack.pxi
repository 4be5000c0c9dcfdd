# The backtracker runs one pattern, finds its captures, and tries alternatives in ICU's order.
#
# What groups have captured and how often loops have gone round is kept in registers. The trail is a stack
# of the choices to come back to, and of the old values of the registers that were set since. When an
# instruction fails, the trail is unwound to the latest choice. That can take exponential time, so each
# search has a budget of steps.

cdef enum:
    MAX_TRAIL = 0x100000
    UNSET = 0x7FFFFFFF  # no position, since a text is shorter than this

cdef enum Outcome:
    NOT_FOUND
    FOUND
    GAVE_UP

cdef enum EntryKind:
    UNDO  # `place` is a register, and `at` its old value
    RESUME  # go on with instruction `place` at position `at`
    SHORTEN  # likewise, after a greedy span has given back a character; `extra` is its earliest end
    LENGTHEN  # likewise, after a lazy span has taken one more; `extra` is how many it has

cdef struct Entry:
    EntryKind kind
    uint32_t place
    uint32_t at
    uint32_t extra

cdef enum:  # the registers of each group
    GROUP_START
    GROUP_END
    GROUP_OPENED  # becomes the start when the group closes
    GROUP_REGISTERS

cdef enum:  # and after those, of each loop
    LOOP_ROUNDS
    LOOP_POSITION
    LOOP_REGISTERS

cdef struct Backtracker:
    Arena* arena
    const Pattern* pattern
    const uint8_t* text
    size_t size
    uint32_t* registers
    size_t register_room
    Entry* trail
    uint32_t top
    uint32_t trail_room
    int64_t steps  # left in this search

# Reads a text as its full case folding, in which one character may become three.
cdef struct Folder:
    const uint8_t* text
    size_t at
    size_t end
    uint32_t pending[3]
    int next
    int count


cdef int grow_trail(Backtracker* b) except -1 nogil:
    cdef uint32_t room = max(2 * b.trail_room, 64)
    cdef Entry* trail = <Entry*>allocate(b.arena, room * sizeof(Entry))
    if b.top:
        memcpy(trail, b.trail, b.top * sizeof(Entry))
    b.trail = trail
    b.trail_room = room
    return 0


cdef inline int push(Backtracker* b, EntryKind kind, uint32_t place, size_t at, size_t extra) except -1 nogil:
    if b.top == b.trail_room:
        if b.top == MAX_TRAIL:
            b.steps = -1  # so that the one test of the budget ends the search
            return 0
        grow_trail(b)
    b.trail[b.top] = Entry(kind, place, <uint32_t>at, <uint32_t>extra)
    b.top += 1
    return 0


cdef inline int assign(Backtracker* b, uint32_t number, size_t value) except -1 nogil:
    push(b, UNDO, number, b.registers[number], 0)
    b.registers[number] = <uint32_t>value
    return 0


cdef inline uint32_t group_registers(const Node* node) noexcept nogil:
    return node.number * GROUP_REGISTERS


cdef inline uint32_t loop_registers(Backtracker* b, const Node* repeat) noexcept nogil:
    return b.pattern.groups * GROUP_REGISTERS + repeat.number * LOOP_REGISTERS


cdef void forget_choices(Backtracker* b, uint32_t base) noexcept nogil:
    """Drop the choices above `base`, but not how to undo what was captured."""
    cdef uint32_t i, top = b.top
    b.steps -= top - base
    b.top = base
    for i in range(base, top):
        if b.trail[i].kind == UNDO:
            b.trail[b.top] = b.trail[i]
            b.top += 1


cdef inline uint32_t pass_over(
    Backtracker* b, const CharSet* chars, uint32_t most, size_t* position, size_t end
) noexcept nogil:
    """Move over at most `most` characters of a set, and return how many."""
    cdef size_t at = position[0], after = at
    cdef uint32_t count = 0
    while count < most and at < end and contains(chars, utf8_next(b.text, &after, end)):
        at = after
        count += 1
    position[0] = at
    b.steps -= count
    return count


cdef bint is_boundary(Backtracker* b, size_t at) noexcept nogil:
    cdef const Pattern* pattern = b.pattern
    cdef bint word_follows = False
    cdef size_t after = at
    cdef uint32_t c
    if at < b.size:
        c = utf8_next(b.text, &after, b.size)
        if contains(pattern.attached_characters, c):
            return False
        word_follows = contains(pattern.word_characters, c)
    while at > 0:
        c = utf8_previous(b.text, &at, 0)
        if not contains(pattern.attached_characters, c):
            return word_follows != contains(pattern.word_characters, c)
        b.steps -= 1
    return word_follows


cdef inline bint anchor_holds(Backtracker* b, const Node* anchor, size_t at) noexcept nogil:
    if anchor.kind == TEXT_START:
        return at == 0
    if anchor.kind == TEXT_END:
        return at == b.size
    if anchor.kind == LAST_LINE_END:
        return at == b.size or at == last_line_end(b.text, b.size)
    return is_boundary(b, at) != <bint>anchor.negative


cdef inline bint match_text(
    Backtracker* b, const uint8_t* wanted, size_t size, size_t* at, size_t end
) noexcept nogil:
    cdef const uint8_t* seen = b.text + at[0]
    if size > end - at[0]:
        return False
    # The first byte mostly decides, and saves a call.
    if size and (seen[0] != wanted[0] or memcmp(seen, wanted, size) != 0):
        return False
    at[0] += size
    return True


cdef inline void start_folding(Folder* f, const uint8_t* text, size_t at, size_t end) noexcept nogil:
    f.text = text
    f.at = at
    f.end = end
    f.next = 0
    f.count = 0


cdef inline uint32_t next_folded(Folder* f) noexcept nogil:
    if f.next == f.count:
        if f.at >= f.end:
            return UNSET
        f.count = map_full(CASE_FOLD, utf8_next(f.text, &f.at, f.end), f.pending)
        f.next = 0
    f.next += 1
    return f.pending[f.next - 1]


cdef bint match_folded_text(
    Backtracker* b, const uint8_t* text, size_t size, size_t* at, size_t end
) noexcept nogil:
    """Match without regard to case. A character that folds to several must lie wholly in the match."""
    cdef Folder wanted, seen
    start_folding(&wanted, text, 0, size)
    start_folding(&seen, b.text, at[0], end)
    cdef uint32_t c = next_folded(&wanted)
    while c != UNSET:
        if c != next_folded(&seen):
            return False
        b.steps -= 1
        c = next_folded(&wanted)
    at[0] = seen.at
    return seen.next == seen.count


cdef bint match_reference(Backtracker* b, const Node* reference, size_t* at, size_t end) noexcept nogil:
    cdef const uint32_t* group = b.registers + group_registers(reference)
    if not is_captured(group):
        return False
    cdef const uint8_t* captured = b.text + group[<int>GROUP_START]
    cdef size_t size = group[<int>GROUP_END] - group[<int>GROUP_START]
    if reference.folded:
        return match_folded_text(b, captured, size, at, end)
    b.steps -= size
    return match_text(b, captured, size, at, end)


cdef inline bint is_captured(const uint32_t* group) noexcept nogil:
    return group[<int>GROUP_START] <= group[<int>GROUP_END] != UNSET


cdef inline bint match_span(
    Backtracker* b, const Node* repeat, uint32_t after, size_t* at, size_t end
) except -1 nogil:
    """Repeat one character. A single entry on the trail stands for all the other lengths."""
    if pass_over(b, repeat.chars, repeat.least, at, end) < repeat.least:
        return False
    cdef size_t earliest = at[0]
    if repeat.most == repeat.least:
        return True
    if repeat.greed == LAZY:
        push(b, LENGTHEN, after, earliest, repeat.least)
    elif pass_over(b, repeat.chars, repeat.most - repeat.least, at, end) and repeat.greed == GREEDY:
        push(b, SHORTEN, after, at[0], earliest)
    return True


cdef inline bint cannot_start(const Instruction* instruction, uint8_t byte) noexcept nogil:
    return instruction.operation == OP_TEXT and instruction.node.text[0] != byte


cdef inline int split(Backtracker* b, const Instruction* fork, size_t at, size_t end) except -1 nogil:
    """Return the instruction to go on with. In a long list of words, most are passed over by one byte."""
    cdef const Instruction* code = b.pattern.code
    while at < end and cannot_start(fork + 1, b.text[at]):
        fork = &code[fork.target]
        b.steps -= 1
        if fork.operation != OP_SPLIT:
            return fork - code
    push(b, RESUME, fork.target, at, 0)
    return fork + 1 - code


cdef int end_round(Backtracker* b, const Instruction* loop, uint32_t after, size_t at) except -1 nogil:
    """End a round of a loop, and return the instruction to go on with."""
    cdef const Node* repeat = loop.node
    cdef uint32_t registers = loop_registers(b, repeat)
    cdef uint32_t rounds = b.registers[registers + LOOP_ROUNDS] + 1
    if rounds >= repeat.most:
        return after
    if rounds <= repeat.least or repeat.most != UNBOUNDED:
        assign(b, registers + LOOP_ROUNDS, rounds)
    if rounds < repeat.least:
        return loop.target
    if repeat.most == UNBOUNDED:
        if b.registers[registers + LOOP_POSITION] == at:
            return after  # an empty round is the last
        assign(b, registers + LOOP_POSITION, at)
    if repeat.greed == LAZY:
        push(b, RESUME, loop.target, at, 0)
        return after
    push(b, RESUME, after, at, 0)
    return loop.target


cdef inline size_t shortened(Backtracker* b, const Entry* entry) noexcept nogil:
    """Where a greedy span ends next. If a text must follow it, that is the last place where it could."""
    cdef const Instruction* following = &b.pattern.code[entry.place]
    cdef size_t at = entry.at
    if following.operation != OP_TEXT:
        utf8_previous(b.text, &at, entry.extra)
        return at
    at -= 1
    while at > entry.extra and b.text[at] != following.node.text[0]:
        at -= 1
    b.steps -= entry.at - at
    return at


cdef inline bint retreat(
    Backtracker* b, uint32_t base, uint32_t* place, size_t* at, size_t end
) noexcept nogil:
    """Go back to the latest choice above `base`, if there is one."""
    cdef const Node* repeat
    cdef Entry* entry
    cdef bint offers_more
    while b.top > base:
        b.top -= 1
        entry = &b.trail[b.top]
        if entry.kind == UNDO:
            b.registers[entry.place] = entry.at
            continue
        place[0] = entry.place
        at[0] = entry.at
        if entry.kind == RESUME:
            return True
        if entry.kind == SHORTEN:
            at[0] = shortened(b, entry)
            offers_more = at[0] > entry.extra
        else:
            repeat = b.pattern.code[entry.place - 1].node
            if pass_over(b, repeat.chars, 1, at, end) == 0:
                continue
            entry.extra += 1
            offers_more = entry.extra < repeat.most
        if offers_more:
            entry.at = <uint32_t>at[0]
            b.top += 1
        return True
    return False


cdef bint look_behind(Backtracker* b, const Node* look, uint32_t body, size_t at) except -1 nogil:
    """Try each start, from the nearest on, for a match of the body that ends at `at`."""
    cdef size_t start = at
    cdef uint32_t length = 0
    while not run(b, body, &start, at, True):
        if start == 0 or length == look.most or b.steps < 0:
            return False
        utf8_previous(b.text, &start, 0)
        length += 1
    return True


cdef bint run_inner(Backtracker* b, const Node* node, uint32_t body, size_t* at, size_t end) except -1 nogil:
    """Run the body of an atomic group or a look-around, which backtracking never enters again."""
    cdef uint32_t base = b.top
    cdef size_t start = at[0]
    cdef bint found
    if node.kind == ATOMIC:
        found = run(b, body, at, end, False)
    elif node.kind == LOOK_AHEAD:
        found = run(b, body, &start, b.size, False)
    else:
        found = look_behind(b, node, body, start)
    if found:
        forget_choices(b, base)
    return found != <bint>node.negative


cdef bint run(Backtracker* b, uint32_t place, size_t* position, size_t end, bint to_end) except -1 nogil:
    """Match from instruction `place`, and move `position` if that succeeds. It does not read past `end`.

    With `to_end`, the match must reach `end`.
    """
    cdef const Instruction* code = b.pattern.code
    cdef const Instruction* instruction
    cdef const Node* node
    cdef uint32_t base = b.top, registers
    cdef size_t at = position[0]
    cdef Operation operation
    cdef bint ok
    while b.steps >= 0:
        b.steps -= 1
        instruction = &code[place]
        operation = instruction.operation
        node = instruction.node
        place += 1
        ok = True
        if operation == OP_MATCH:
            if at == end or not to_end:
                position[0] = at
                return True
            ok = False
        elif operation == OP_TEXT:
            ok = match_text(b, node.text, node.size, &at, end)
        elif operation == OP_FOLDED_TEXT:
            ok = match_folded_text(b, node.text, node.size, &at, end)
        elif operation == OP_ONE_OF:
            ok = at < end and contains(node.chars, utf8_next(b.text, &at, end))
        elif operation == OP_ANCHOR:
            ok = anchor_holds(b, node, at)
        elif operation == OP_JUMP:
            place = instruction.target
        elif operation == OP_SPLIT:
            place = split(b, instruction, at, end)
        elif operation == OP_SPLIT_LAZY:
            push(b, RESUME, place, at, 0)
            place = instruction.target
        elif operation == OP_OPEN:
            assign(b, group_registers(node) + GROUP_OPENED, at)
        elif operation == OP_CLOSE:
            registers = group_registers(node)
            assign(b, registers + GROUP_START, b.registers[registers + GROUP_OPENED])
            assign(b, registers + GROUP_END, at)
        elif operation == OP_REFERENCE:
            ok = match_reference(b, node, &at, end)
        elif operation == OP_SPAN:
            ok = match_span(b, node, place, &at, end)
        elif operation == OP_ENTER:
            registers = loop_registers(b, node)
            assign(b, registers + LOOP_ROUNDS, 0)
            assign(b, registers + LOOP_POSITION, at)
        elif operation == OP_LOOP:
            place = end_round(b, instruction, place, at)
        else:
            ok = run_inner(b, node, place, &at, end)
            place = instruction.target
        if not ok and not retreat(b, base, &place, &at, end):
            return False
    return False


cdef int clear_registers(Backtracker* b) except -1 nogil:
    cdef size_t i, count = b.pattern.groups * GROUP_REGISTERS + b.pattern.loops * LOOP_REGISTERS
    if count > b.register_room:
        b.registers = <uint32_t*>allocate(b.arena, 2 * count * sizeof(uint32_t))
        b.register_room = 2 * count
    for i in range(count):
        b.registers[i] = UNSET
    return 0


cdef inline bint find_text(const Node* node, const uint8_t* text, size_t size, size_t* start) noexcept nogil:
    """Move `start` to the next place where a literal stands. On short texts this beats memmem."""
    cdef uint8_t first = node.text[0], last = node.text[node.size - 1]
    cdef size_t at = start[0], length = node.size
    while at + length <= size:
        if text[at] == first and text[at + length - 1] == last and memcmp(text + at, node.text, length) == 0:
            start[0] = at
            return True
        at += 1
    return False


cdef int backtrack(
    Backtracker* b, const Pattern* pattern, const uint8_t* text, size_t size, int64_t steps
) except -1 nogil:
    """Find the leftmost match, and leave its groups in the registers. Returns an Outcome."""
    cdef const Node* first = pattern.first
    cdef size_t start = 0
    cdef bint found
    if size >= UNSET:
        return GAVE_UP
    b.pattern = pattern
    b.text = text
    b.size = size
    b.top = 0
    b.steps = steps
    clear_registers(b)
    while True:
        if first.kind == TEXT and not first.folded:
            if not find_text(first, text, size, &start):
                return NOT_FOUND
            if first == pattern.tree:
                return FOUND  # that text is the whole pattern
        found = run(b, 0, &start, size, False)
        if b.steps < 0:
            return GAVE_UP
        if found:
            return FOUND
        if start == size or first.kind == TEXT_START:
            return NOT_FOUND
        utf8_next(text, &start, size)


cdef void copy_captures(Backtracker* b, int* spans, int capacity) noexcept nogil:
    cdef const uint32_t* group
    cdef int i
    for i in range(min(capacity, <int>b.pattern.groups)):
        group = b.registers + i * GROUP_REGISTERS
        spans[2 * i] = <int>group[<int>GROUP_START] if is_captured(group) else -1
        spans[2 * i + 1] = <int>group[<int>GROUP_END] if is_captured(group) else -1
