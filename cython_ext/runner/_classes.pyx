"""Works out once which sets a reading is in (its class), and what the tests see of a cohort (its profile)."""

from libc.string cimport memcmp, memcpy, memset

from fomacg_py.runner._engine cimport HAS_SUBREADINGS, MAPPED, Symbol
from fomacg_py.runner._memory cimport Table, has_bit, hash_text, lowest_bit, mix, set_bit, table_add, take
from fomacg_py.runner._program cimport Facts, Node, Program

cdef struct AtomSet:
    uint64_t* sets
    int count
    int atoms[1]

cdef struct ClassList:
    Profile* profile
    Py_ssize_t count
    uint64_t* classes[1]


cdef uint32_t next_stamp(Engine* e) noexcept nogil:
    """A number that no atom or symbol is marked with."""
    cdef size_t i
    e.stamp += 1
    if e.stamp == 0:
        memset(e.atom_stamps, 0, e.program.node_count * sizeof(uint32_t))
        for i in range(e.symbols.mask + 1):
            if e.symbols.entries[i].item:
                (<Symbol*>e.symbols.entries[i].item).stamp = 0
        e.stamp = 1
    return e.stamp


cdef inline uint64_t _note(Engine* e, int atom) noexcept nogil:
    """Gather an atom, and give its share of a hash that ignores order."""
    if e.atom_stamps[atom] == e.stamp:
        return 0
    e.atom_stamps[atom] = e.stamp
    e.atoms.items[e.atoms.count] = atom
    e.atoms.count += 1
    return mix(mix(atom, 0x5851F42D4C957F2DULL), 0)


cdef uint64_t* classify(Engine* e, Reading* reading) except NULL nogil:
    cdef const Facts* facts = &e.program.facts
    cdef Symbol* tag
    cdef AtomSet* known
    cdef int i, j
    cdef uint32_t stamp = next_stamp(e)
    e.atoms.count = 0
    cdef uint64_t hash = _note(e, facts.any_atom)
    for i in range(reading.count):
        tag = reading.tags[i]
        for j in range(tag.atom_count):
            hash += _note(e, tag.atoms[j])
    if reading.baseform:
        hash += _note(e, facts.baseform_atom)
    if reading.sub:
        hash += _note(e, facts.subreading_atom)
    if reading.flags & MAPPED:
        hash += _note(e, facts.mapped_atom)

    cdef size_t at = hash & e.atom_sets.mask
    while e.atom_sets.entries[at].item:
        known = <AtomSet*>e.atom_sets.entries[at].item
        if e.atom_sets.entries[at].hash == hash and known.count == e.atoms.count:
            for i in range(known.count):
                if e.atom_stamps[known.atoms[i]] != stamp:
                    break
            else:
                reading.sets = known.sets
                return known.sets
        at = (at + 1) & e.atom_sets.mask

    _run_circuit(e)
    reading.sets = <uint64_t*>_shared(e, &e.classes, facts.class_words, 0, e.options.class_cache)
    if e.options.class_cache:
        known = <AtomSet*>take(&e.arena, sizeof(AtomSet) + e.atoms.count * sizeof(int))
        known.sets, known.count = reading.sets, e.atoms.count
        memcpy(known.atoms, e.atoms.items, e.atoms.count * sizeof(int))
        table_add(&e.atom_sets, hash, known)
    return reading.sets


cdef void _run_circuit(Engine* e) noexcept nogil:
    """From e.atoms to e.new_bits. Only nodes with a true input are looked at, in the order of their rows."""
    cdef const Program* p = e.program
    cdef uint64_t* pending = e.pending_nodes
    cdef uint64_t* true = e.node_bits
    cdef int words = (p.node_count + 63) // 64, word, row, i, parent
    cdef const Node* node
    memset(true, 0, words * sizeof(uint64_t))
    memset(e.new_bits, 0, p.facts.class_words * sizeof(uint64_t))
    for i in range(e.atoms.count):
        set_bit(pending, e.atoms.items[i])
    for word in range(words):
        while pending[word]:
            row = 64 * word + lowest_bit(pending[word])
            pending[word] &= pending[word] - 1
            node = &p.nodes[row]
            if node.needs.count and not _holds(p.links, node, true):
                continue
            set_bit(true, row)
            if node.bit >= 0:
                set_bit(e.new_bits, node.bit)
            for i in range(node.parents.start, node.parents.start + node.parents.count):
                parent = p.links[i]
                if parent > row:  # always so, unless the image is damaged
                    set_bit(pending, parent)


cdef inline bint _holds(const int* links, const Node* node, const uint64_t* true) noexcept nogil:
    cdef int i
    for i in range(node.needs.start, node.needs.start + node.needs.count):
        if not has_bit(true, links[i]):
            return False
    for i in range(node.vetoes.start, node.vetoes.start + node.vetoes.count):
        if has_bit(true, links[i]):
            return False
    return True


cdef char* _shared(Engine* e, Table* table, int words, size_t header, bint cached) except NULL nogil:
    """The one copy of e.new_bits, which follows `header` zeroed bytes."""
    cdef size_t size = words * sizeof(uint64_t)
    cdef uint64_t hash = hash_text(<char*>e.new_bits, size)
    cdef size_t at = hash & table.mask
    cdef char* item
    while table.entries[at].item:
        item = <char*>table.entries[at].item
        if table.entries[at].hash == hash and memcmp(item + header, e.new_bits, size) == 0:
            return item
        at = (at + 1) & table.mask
    item = <char*>take(&e.arena, header + size)
    memcpy(item + header, e.new_bits, size)
    if cached:
        table_add(table, hash, item)
    return item


cdef Profile* profile_of(Engine* e, Reading** readings, int count, Reading* static_reading) except NULL nogil:
    cdef uint64_t hash = count
    cdef ClassList* known
    cdef int i
    for i in range(count):
        hash = mix(hash, <size_t>sets_of(e, readings[i]))
    if static_reading:
        sets_of(e, static_reading)
        return _new_profile(e, readings, count, static_reading)
    cdef size_t at = hash & e.class_lists.mask
    while e.class_lists.entries[at].item:
        known = <ClassList*>e.class_lists.entries[at].item
        if e.class_lists.entries[at].hash == hash and known.count == count:
            for i in range(count):
                if known.classes[i] != readings[i].sets:
                    break
            else:
                return known.profile
        at = (at + 1) & e.class_lists.mask
    cdef Profile* profile = _new_profile(e, readings, count, NULL)
    if e.options.profile_cache:
        known = <ClassList*>take(&e.arena, sizeof(ClassList) + count * sizeof(void*))
        known.profile, known.count = profile, count
        for i in range(count):
            known.classes[i] = readings[i].sets
        table_add(&e.class_lists, hash, known)
    return profile


cdef Profile* _new_profile(
    Engine* e, Reading** readings, int count, Reading* static_reading
) except NULL nogil:
    cdef const Facts* facts = &e.program.facts
    cdef int seen_words = facts.seen_words, all_words = facts.all_words, i, word
    cdef uint64_t* seen = e.new_bits
    cdef uint64_t* every = seen + seen_words
    cdef const uint64_t* sets
    memset(seen, 0, e.program.state_words * sizeof(uint64_t))
    if static_reading:
        memcpy(seen, static_reading.sets, seen_words * sizeof(uint64_t))
    if count:
        memcpy(every, readings[0].sets, all_words * sizeof(uint64_t))
        memcpy(every + all_words, readings[0].sets, facts.first_words * sizeof(uint64_t))
    for i in range(count):
        sets = readings[i].sets
        for word in range(seen_words):
            seen[word] |= sets[word]
        for word in range(all_words):
            every[word] &= sets[word]
    # With --unsafe, a rule may take a cohort's only reading.
    seen[e.program.state_words - 1] = count == 1 and not e.options.unsafe
    cdef size_t header = sizeof(Profile) - sizeof(uint64_t)
    return <Profile*>_shared(e, &e.profiles, e.program.state_words, header, e.options.profile_cache)


cdef int update_profile(Engine* e, Cohort* cohort) except -1 nogil:
    cdef int i
    cohort.profile = cohort.bare = profile_of(e, cohort.readings.items, cohort.readings.count, NULL)
    if cohort.static_reading:
        cohort.profile = profile_of(e, cohort.readings.items, cohort.readings.count, cohort.static_reading)
    cohort.bits = cohort.profile.bits
    for i in range(cohort.readings.count):
        if cohort.readings.items[i].sub:
            cohort.flags |= HAS_SUBREADINGS
    return 0
