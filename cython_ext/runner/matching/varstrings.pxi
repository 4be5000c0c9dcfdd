# Turns a set into the tags that it lists, and a varstring into the tag that it spells.

cdef int list_tags(Engine* e, int row) except -1 nogil:
    """Push the set's tags on `trial.listed`, and give the index of the first. The caller pops them.

    A tag that comes twice running is listed once.
    """
    cdef Symbols* listed = &e.trial.listed
    cdef int start = listed.count
    cdef int kept = start
    cdef int i
    if row >= 0:
        _list_set(e, row, False, 0)
    for i in range(start, listed.count):
        if kept == start or listed.items[i] != listed.items[kept - 1]:
            listed.items[kept] = listed.items[i]
            kept += 1
    listed.count = kept
    return start


cdef int spell_out(Engine* e, int row) except -1 nogil:
    """As `list_tags`, but as a reading would get them: with the varstrings filled in."""
    cdef int start = list_tags(e, row)
    cdef Symbol* tag
    cdef int i
    for i in range(start, e.trial.listed.count):
        tag = as_plain(e, expand(e, e.trial.listed.items[i]))  # which may move the list
        e.trial.listed.items[i] = tag
    return start


cdef int _list_set(Engine* e, int row, bint unified, int depth) except -1 nogil:
    """Under $$ a list gives only the member that it is bound to."""
    cdef const SetRow* tag_set = &e.program.sets[row]
    cdef const Member* member
    cdef int bound = bound_value(&e.trial, row) if unified else -1
    cdef int first, i, j
    take_steps(e, 1)
    if depth > MOST_DEPTH or e.trial.listed.count > 10 * MOST_TAGS:
        past_limit(e, "a rule's list of tags is too long", 0)
    if tag_set.traits & SET_UNIFY_SETS:
        return _list_bound_operands(e, row, depth)
    for i in range(tag_set.operands.start, end_of(tag_set.operands)):
        _list_set(e, e.program.operands[i].set, unified or tag_set.traits & SET_UNIFY_TAGS, depth + 1)
    for i in range(tag_set.members.start, end_of(tag_set.members)):
        if unified and i != bound:
            continue
        member = &e.program.members[i]
        first = 0 if unified else max(member.shared, 0)
        for j in range(first, member.tags.count):
            push(&e.trial.listed, listed_tag(e, member.tags.start + j))
    return 0


cdef int _list_bound_operands(Engine* e, int row, int depth) except -1 nogil:
    cdef Span choices = choices_of(&e.program, row)
    cdef int i
    for i in range(choices.start, end_of(choices)):
        if is_bound(&e.trial, row, e.program.operands[i].set):
            _list_set(e, e.program.operands[i].set, False, depth + 1)
    return 0


cdef inline Symbol* expand(Engine* e, Symbol* tag) except NULL nogil:
    cdef const Buffer* spelling = &e.lexicon.spelling
    cdef int rounds = 0
    while tag.flags & TAG_VARSTRING:
        rounds += 1
        if rounds > MOST_SPELLINGS:
            past_limit(e, "a varstring spells another more than {} times", MOST_SPELLINGS)
        _spell(e, tag)
        tag = generated_tag(e, spelling.data, spelling.size, not tag.flags & TAG_KEEP_ESCAPES)
    return tag


cdef int _spell(Engine* e, Symbol* tag) except -1 nogil:
    """Fill in $1 and {set}, then apply %u, %U, %l and %L, from the last to the first."""
    cdef Buffer* spelling = &e.lexicon.spelling
    cdef Ints* markers = &e.trial.case_markers  # for each, where it stood and its letter
    cdef int at = 0
    spelling.size = 0
    markers.count = 0
    while at < tag.size:
        at += _spell_next(e, tag, at)
        if spelling.size > MOST_COHORT_BYTES:
            past_limit(e, "a varstring spells a tag of more than {} bytes", MOST_COHORT_BYTES)
    for at in range(markers.count - 2, -1, -2):
        _change_case(e, markers.items[at], <char>markers.items[at + 1])
    if tag.flags & TAG_ICASE:
        put_char(spelling, c'i')
    return 0


cdef int _spell_next(Engine* e, Symbol* tag, int at) except -1 nogil:
    """Gives how many of the varstring's bytes it has used."""
    cdef Trial* trial = &e.trial
    cdef Buffer* spelling = &e.lexicon.spelling
    cdef char byte = tag.text[at]
    cdef char following = tag.text[at + 1] if at + 1 < tag.size else 0
    cdef int capture = trial.frame.match.captures_start + following - c'1'
    cdef int used = 0
    if byte == c'%' and following in b"uUlL":
        push_int(&trial.case_markers, <int>spelling.size)
        push_int(&trial.case_markers, following)
        return 2
    if byte == c'$' and c'1' <= following <= c'9' and capture < trial.captures.count:
        put(spelling, trial.captures.items[capture].text, trial.captures.items[capture].size)
        return 2
    if byte == c'{':
        used = _fill_slot(e, tag, at)
    if used:
        return used
    used = 1
    while at + used < tag.size and tag.text[at + used] not in b"%${":
        used += 1
    put_padded(spelling, tag.text + at, used, TAG_WIDTH)
    return used


cdef int _fill_slot(Engine* e, Symbol* tag, int at) except -1 nogil:
    """Put the tags of the {set} at this place, joined by underscores. Gives the length of its name, or 0."""
    cdef Symbols* listed = &e.trial.listed
    cdef const NamedSet* slot
    cdef int start, i, j
    for i in range(tag.meaning.slots.start, end_of(tag.meaning.slots)):
        slot = &e.program.string_slots[i]
        if slot.name.count > tag.size - at:
            continue
        if memcmp(tag.text + at, e.program.text + slot.name.start, slot.name.count) != 0:
            continue
        start = list_tags(e, slot.set)
        for j in range(start, listed.count):
            if j > start:
                put_char(&e.lexicon.spelling, c'_')
            put(&e.lexicon.spelling, listed.items[j].text, listed.items[j].size)
        listed.count = start
        return slot.name.count
    return 0


cdef int _change_case(Engine* e, size_t start, char marker) except -1 nogil:
    """A small letter changes one character, and a capital all the rest."""
    cdef Buffer* spelling = &e.lexicon.spelling
    if start >= spelling.size:
        return 0
    e.scratch.size = 0
    put_cased(&e.scratch, spelling.data + start, spelling.size - start, marker in b"uU", marker in b"ul")
    spelling.size = start
    return put(spelling, e.scratch.data, e.scratch.size)
