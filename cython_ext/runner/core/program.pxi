# A loaded image. Every index in it is checked here, so that the runner can follow them unchecked.
# `Program` and its tables are generated from fomacg_py/image/layout.py. Threads share it, read-only.

cdef enum:
    MOST_BITS = 1 << 24
    MOST_SECTIONS = 1 << 18
    FARTHEST_OFFSET = 1 << 24

cdef struct KnownTag:  # starts as a Spelling
    const char* text
    int size
    int atom
    KnownTag* twin  # another tag that differs only in case

cdef struct TagIndex:  # finds the grammar's tags that a string is
    Arena arena
    Table plain
    Table folded  # the tags that ignore case, by their folded text
    uint64_t folded_sizes  # a bit for the size of each, modulo 64
    Ints numeric  # rows of tags


cdef class LoadedImage:
    cdef Program program
    cdef TagIndex index
    cdef readonly dict parts
    cdef readonly str name

    def __init__(self, dict parts, str name):
        self.parts = parts
        self.name = name
        bind_tables(&self.program, self)
        self._check_sizes()
        check_indexes(&self.program, self)
        self._check_steps()
        self._check_rules()
        self._index_plain_tags()
        self._index_special_tags()

    def __dealloc__(self):
        free_arena(&self.index.arena)
        free(self.index.numeric.items)

    def rules(self):
        cdef const Rule* rule
        found = []
        for i in range(self.program.count.rules):
            rule = &self.program.rules[i]
            body = range(rule.body.start, rule.body.start + rule.body.count)
            found.append((rule.action, rule.section, rule.line, self._string(rule.name), body))
        return found

    def section_count(self):
        cdef int last = -1
        cdef int i
        for i in range(self.program.facts.top_rules):
            last = max(last, self.program.rules[i].section)
        return last + 1

    def traits(self):
        return self.program.facts.traits

    def mapping_prefix(self):
        return self._string(self.program.facts.prefix)

    def arguments(self):
        return self._string(self.program.facts.arguments), self._string(self.program.facts.override_arguments)

    cdef str _string(self, Span span):
        return self.program.text[span.start:span.start + span.count].decode("utf-8", "replace")

    cdef int require(self, bint holds, str table) except -1:
        if not holds:
            raise FormatError(
                f"{self.name}: the image is damaged: its table {table!r} is wrong; "
                "compile the grammar again with fomacg-comp"
            )
        return 0

    cdef const void* rows_of(self, str table, size_t width, int* count) except NULL:
        # A typed view would import collections.abc at start-up. `parts` keeps the memory in place.
        cdef Py_buffer view
        PyObject_GetBuffer(self.parts[table], &view, PyBUF_SIMPLE)
        cdef void* start = view.buf if view.len else <void*>self
        cdef size_t size = view.len
        PyBuffer_Release(&view)
        self.require(<size_t>start % 8 == 0 and size % width == 0 and size // width < 1 << 30, table)
        count[0] = <int>(size // width)
        return start

    cdef int _check_sizes(self) except -1:
        cdef const Facts* f = &self.program.facts
        cdef const Counts* count = &self.program.count
        for bits in (f.first_bits, f.every_bits, f.seen_bits, f.class_bits, f.circuit_bits, f.gate_bits):
            self.require(0 <= bits < MOST_BITS and bits % 64 == 0, "facts")
        self.require(f.first_bits <= f.every_bits <= f.seen_bits <= f.class_bits, "facts")
        self.require(f.profile_bits == f.seen_bits + f.every_bits + f.first_bits, "facts")
        self.require(f.class_bits + 3 * f.gate_bits == f.circuit_bits and count.gates <= f.gate_bits, "facts")
        self.require(count.slots <= f.slot_bits < MOST_BITS and f.slot_bits % 64 == 0, "facts")
        self.require(f.lane_words == 2 * words_for(f.slot_bits) and 0 <= f.reach <= MOST_REACH, "facts")
        self.require(0 <= f.top_rules <= count.rules, "facts")
        self.require(f.parentheses.count % 2 == 0 and f.prefix.count > 0, "facts")
        cdef int lanes = 2 * f.reach
        self.require(count.keys == 2 * f.profile_bits + 1, "keys")
        self.require(count.triggers == lanes * f.profile_bits + 1, "triggers")
        self.require(count.heard == (2 + lanes) * words_for(f.profile_bits), "heard")
        self.require(count.free_slots == lanes * words_for(f.slot_bits), "free_slots")
        return 0

    cdef int _check_steps(self) except -1:
        cdef const Program* p = &self.program
        cdef const State* state
        cdef bint bad = False
        cdef int i
        for i in range(p.count.states):
            state = &p.states[i]
            bad |= not 0 <= state.question < ASK_COUNT or not -1 <= state.move <= BY_OFFSET or state.role < 0
            bad |= state.question <= ASK_BARE_BIT and state.role > ROLE_CAREFUL_BARRIER
            bad |= state.flags & (MOVE_SKIPS | MOVE_SKIPS_BOTH_WAYS) and state.move != -1 and state.move != 1
        self.require(not bad, "states")
        for i in range(p.count.steps):
            bad |= not -FARTHEST_OFFSET <= p.steps[i].offset <= FARTHEST_OFFSET
        return self.require(not bad, "steps")

    cdef int _check_rules(self) except -1:
        cdef const Program* p = &self.program
        cdef const Rule* rule
        cdef bint bad = False
        cdef int i
        for i in range(p.count.rules):
            rule = &p.rules[i]
            bad |= not 0 <= rule.action < ACTION_COUNT or rule.section >= MOST_SECTIONS
            bad |= not 0 <= rule.early <= rule.tests.count or p.sets[rule.target].node < 0
            bad |= rule.body.count and rule.body.start <= i
        for i in range(p.count.anchors):
            bad |= not 0 <= p.anchors[i].rule <= p.facts.top_rules
        self.require(not bad, "rules")
        for i in range(p.count.slots):
            bad |= p.slots[i] >= p.facts.top_rules
        for i in range(1, p.count.keys):
            bad |= p.keys[i] < p.keys[i - 1]
        return self.require(not bad, "slots")

    cdef int _index_plain_tags(self) except -1:
        cdef const Program* p = &self.program
        cdef TagIndex* index = &self.index
        cdef KnownTag* known = <KnownTag*>take(&index.arena, p.count.plain_tags * sizeof(KnownTag))
        cdef const PlainTag* tag
        cdef int i
        start_table(&index.plain, &index.arena, 2 * p.count.plain_tags + 2)
        for i in range(p.count.plain_tags):
            tag = &p.plain_tags[i]
            known[i] = KnownTag(p.text + tag.text.start, tag.text.count, tag.atom, NULL)
            add_entry(&index.plain, &index.arena, hash_text(known[i].text, known[i].size), &known[i])
        return 0

    cdef int _index_special_tags(self) except -1:
        cdef const Program* p = &self.program
        cdef const TagRow* tag
        cdef int i
        start_table(&self.index.folded, &self.index.arena, 0)
        for i in range(p.count.tags):
            tag = &p.tags[i]
            self.require(tag.key < i and tag.value < i and tag.text.count > 0, "tags")
            if tag.atom < 0:
                continue
            if tag.flags & TAG_NUMERIC:
                push_int(&self.index.numeric, i)
            elif tag.flags & (TAG_ICASE | TAG_REGEX) == TAG_ICASE:
                _index_folded(&self.index, p.text + tag.text.start, tag.text.count, tag.atom)
        return 0


cdef int _index_folded(TagIndex* index, const char* text, size_t size, int atom) except -1:
    list_folded_pairs()
    cdef char* folded = <char*>take(&index.arena, 3 * size + 4)
    cdef KnownTag* tag = <KnownTag*>take(&index.arena, sizeof(KnownTag))
    tag[0] = KnownTag(folded, <int>fold_utf8(text, size, folded), atom, NULL)
    index.folded_sizes |= bit_for(tag.size)
    cdef uint64_t hash = hash_text(folded, tag.size)
    cdef KnownTag* twin = <KnownTag*>find_text(&index.folded, folded, tag.size, hash)
    if twin == NULL:
        return add_entry(&index.folded, &index.arena, hash, tag)
    tag.twin = twin.twin
    twin.twin = tag
    return 0


cdef inline int end_of(Span span) noexcept nogil:
    return span.start + span.count
