# Works out once which sets a reading is in: its class.
#
# A class depends only on the reading's atoms. Each symbol carries the sum of its atoms' fingerprints, and a
# reading the sum of those, so that a known class is found without a look at the tags.
#
# For a new one we evaluate the circuit, in the row of bits that compiler/wiring.py describes. A node's
# *closure* is all the marks that it sets there: its own, and those of every union above it. We OR in the
# closures of the atoms. Then we go through the gates that the row shows to hold, in their order, and OR in
# the closure of each. A gate's inputs all come before it, so they are settled by then.

cdef int start_classes(Engine* e) except -1 nogil:
    cdef Classifier* classifier = &e.classifier
    start_table(&classifier.by_atoms, &e.arena, 512)
    start_table(&classifier.classes, &e.arena, 512)
    start_table(&classifier.profiles, &e.arena, 512)
    classifier.closures = <SparseMask**>take(&e.arena, e.program.count.nodes * sizeof(SparseMask*))
    return 0


cdef inline Class* class_of(Engine* e, Reading* reading) except NULL nogil:
    if reading.sets == NULL:
        reading.sets = _classify(e, reading)
    return reading.sets


cdef inline int is_in(Engine* e, Reading* reading, int bit) except -1 nogil:
    return has_bit(class_of(e, reading).bits, bit)


cdef Class* _classify(Engine* e, Reading* reading) except NULL nogil:
    cdef Classifier* classifier = &e.classifier
    cdef int shape = (reading.baseform != NULL) + 2 * (reading.sub != NULL) + 4 * (reading.flags & MAPPED)
    cdef uint64_t key = reading.atom_key + shape * 0xD6E8FEB86659FD93ULL
    cdef int i
    if e.lexicon.line_patterns:
        _match_line_patterns(e, reading)
        for i in range(classifier.line_atoms.count):
            key += atom_fingerprint(classifier.line_atoms.items[i])
    cdef Class* found = <Class*>find_fingerprint(&classifier.by_atoms, key)
    if found:
        return found
    _raise_atoms(e, reading)
    _run_gates(e)
    found = _shared_class(e)
    if e.options.class_cache:
        add_entry(&classifier.by_atoms, &e.arena, key, found)
    return found


cdef int spell_line(Buffer* line, const Reading* reading) except -1 nogil:
    """What a pattern with the suffix l sees: all the tags, with spaces between."""
    cdef int i
    line.size = 0
    for i in range(reading.count):
        if i:
            put_char(line, c' ')
        put(line, reading.tags[i].text, reading.tags[i].size)
    return 0


cdef int _match_line_patterns(Engine* e, const Reading* reading) except -1 nogil:
    cdef Buffer* line = &e.lexicon.spelling
    cdef const int* found
    cdef int i
    spell_line(line, reading)
    cdef int count = matcher_all(e.lexicon.line_patterns, line.data, line.size, &found)
    e.classifier.line_atoms.count = 0
    for i in range(count):
        push_int(&e.classifier.line_atoms, e.program.line_atoms[found[i]])
    return 0


cdef int _raise_atoms(Engine* e, const Reading* reading) except -1 nogil:
    cdef const Facts* facts = &e.program.facts
    cdef const Symbol* tag
    cdef int i, j
    memset(e.classifier.row, 0, facts.circuit_bits // 8)
    _raise(e, facts.any_atom)
    if reading.baseform:
        _raise(e, facts.baseform_atom)
    if reading.sub:
        _raise(e, facts.subreading_atom)
    if reading.flags & MAPPED:
        _raise(e, facts.mapped_atom)
    for i in range(reading.count):
        tag = reading.tags[i]
        for j in range(tag.atom_count):
            _raise(e, tag.atoms[j])
    for i in range(e.classifier.line_atoms.count):
        _raise(e, e.classifier.line_atoms.items[i])
    return 0


cdef inline int _raise(Engine* e, int node) except -1 nogil:
    """The node is true."""
    cdef const SparseMask* closure = e.classifier.closures[node]
    cdef uint64_t* row = e.classifier.row
    cdef int i
    if closure == NULL:
        closure = _close(e, node)
    for i in range(closure.count):
        row[closure.words[i].index] |= closure.words[i].bits
    return 0


cdef int _run_gates(Engine* e) except -1 nogil:
    cdef const Program* p = &e.program
    cdef int words = words_for(p.facts.gate_bits)
    cdef const uint64_t* first = e.classifier.row + words_for(p.facts.class_bits)
    cdef const uint64_t* second = first + words
    cdef const uint64_t* vetoed = second + words
    cdef uint64_t holding
    cdef int word, gate
    for word in range(words):
        holding = first[word] & second[word] & ~vetoed[word]
        while holding:
            gate = 64 * word + lowest_bit(holding)
            if gate < p.count.gates:
                _raise(e, p.gates[gate])
            # Read anew, since a gate may be an input of the next.
            holding = first[word] & second[word] & ~vetoed[word] & bits_from(gate) << 1
    return 0


cdef const SparseMask* _close(Engine* e, int node) except NULL nogil:
    cdef const Program* p = &e.program
    cdef Classifier* classifier = &e.classifier
    cdef uint64_t* row = classifier.closure_row
    cdef const Node* reached
    cdef int count = 0
    cdef int i, j
    find_nodes_above(e, node, False)
    for i in range(classifier.pending.count):
        reached = &p.nodes[classifier.pending.items[i]]
        for j in range(reached.marks.start, end_of(reached.marks)):
            set_bit(row, p.marks[j])
    for i in range(words_for(p.facts.circuit_bits)):
        if row[i]:
            classifier.closure_words[count] = MaskWord(i, row[i])
            row[i] = 0
            count += 1
    classifier.closures[node] = sparse_copy(&e.arena, classifier.closure_words, count)
    return classifier.closures[node]


cdef int find_nodes_above(Engine* e, int node, bint through_gates) except -1 nogil:
    """List in `classifier.pending` the node and all that it is an input of, however indirectly."""
    cdef Classifier* classifier = &e.classifier
    cdef const Node* reached
    cdef int done = 0
    classifier.stamp += 1
    if classifier.stamp == 0:
        memset(classifier.node_stamps, 0, e.program.count.nodes * sizeof(uint32_t))
        classifier.stamp = 1
    classifier.pending.count = 0
    push_int(&classifier.pending, node)
    while done < classifier.pending.count:
        reached = &e.program.nodes[classifier.pending.items[done]]
        done += 1
        _reach_nodes(classifier, e.program.links, reached.unions)
        if through_gates:
            _reach_nodes(classifier, e.program.links, reached.gates)
    return 0


cdef inline int _reach_nodes(Classifier* classifier, const int* links, Span nodes) except -1 nogil:
    cdef int i
    for i in range(nodes.start, end_of(nodes)):
        if classifier.node_stamps[links[i]] != classifier.stamp:
            classifier.node_stamps[links[i]] = classifier.stamp
            push_int(&classifier.pending, links[i])
    return 0


cdef Class* _shared_class(Engine* e) except NULL nogil:
    """The one copy of the class that the row starts with."""
    cdef Classifier* classifier = &e.classifier
    cdef int words = words_for(e.program.facts.class_bits)
    cdef uint64_t fingerprint = hash_words(classifier.row, words)
    cdef Class* found = <Class*>find_fingerprint(&classifier.classes, fingerprint)
    if found:
        return found
    found = <Class*>take(&e.arena, sizeof(Class) + words * sizeof(uint64_t))
    found.fingerprint = fingerprint
    memcpy(found.bits, classifier.row, words * sizeof(uint64_t))
    if e.options.class_cache:
        add_entry(&classifier.classes, &e.arena, fingerprint, found)
    return found
