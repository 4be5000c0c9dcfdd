# Finds the literals that a pattern requires: a few strings, of which every match holds at least one.
# For ^".*(grunn|årsak)"$ they are `grunn"` and `årsak"`. They are case-folded, whatever the pattern's
# flags, so that one filter serves all patterns. This runs only when a program is written.

cdef enum:
    MOST_SPELLINGS = 8  # of a part that is multiplied with its neighbours
    LEAST_WEIGHT = 2  # a literal with fewer telling characters is in too many strings to be of use


cdef size_t weight(list literals) except? 0:
    """How rare the commonest of the literals may be. Quotes, brackets and spaces are everywhere."""
    cdef size_t least = SIZE_MAX, count
    cdef bytes literal
    cdef uint8_t byte
    for literal in literals:
        count = 0
        for byte in literal:
            if byte not in b'"<> ' and not is_trail(byte):
                count += 1
        least = min(least, count)
    return least


cdef list rarer(list first, list second):
    return second if weight(second) > weight(first) else first


cdef list spellings_of_set(const CharSet* chars):
    cdef uint8_t utf8[UTF8_MOST]
    cdef list found = []
    cdef size_t pair
    cdef uint32_t c
    for pair in range(chars.count // 2):
        for c in range(chars.edges[2 * pair], chars.edges[2 * pair + 1]):
            spelling = mapped_bytes(CASE_FOLD, utf8, utf8_put(utf8, c) - utf8)
            if spelling not in found:
                found.append(spelling)
            if len(found) > MOST_SPELLINGS:
                return None
    return found or None


cdef list joined(list heads, list tails):
    """Each head with each tail, or None if either is None or they are too many."""
    if heads is None or tails is None or len(heads) * len(tails) > MOST_SPELLINGS:
        return None
    return [head + tail for head in heads for tail in tails]


cdef list spellings(const Node* node):
    """All that a node can match, folded; or None if that is too much."""
    cdef const Node* child = node.child
    cdef list found, more
    if node.kind == TEXT:
        return [mapped_bytes(CASE_FOLD, node.text, node.size)]
    if node.kind == ONE_OF:
        return spellings_of_set(node.chars)
    if node.kind == REFERENCE:
        return None
    if node.kind == REPEAT:
        found = spellings(child) if node.most == 1 else None
        return found if found is None or node.least == 1 else [b"", *found]
    if node.kind == CHOICE:
        found = []
        while child != NULL:
            more = spellings(child)
            if more is None or len(found) + len(more) > MOST_SPELLINGS:
                return None
            found += more
            child = child.next
        return found
    found = [b""]  # which is all that an anchor or a look-around matches
    if node.kind in (SEQUENCE, CAPTURE, ATOMIC):
        while child != NULL and found is not None:
            found = joined(found, spellings(child))
            child = child.next
    return found


cdef list required_in_sequence(const Node* part):
    """Join neighbours while their spellings are few, and take the best such stretch or single part."""
    cdef list best = [b""], stretch = [b""], own, longer
    while part != NULL:
        own = spellings(part)
        longer = joined(stretch, own)
        if longer is not None:
            stretch = longer
        else:
            best = rarer(best, stretch)
            stretch = own or [b""]
        if own is None:
            best = rarer(best, required(part))
        part = part.next
    return rarer(best, stretch)


cdef list required(const Node* node):
    """Literals of which each match of the node holds one. At worst that is the empty one."""
    cdef const Node* child = node.child
    cdef list found = []
    if node.kind in (SEQUENCE, CAPTURE, ATOMIC) or (node.kind == REPEAT and node.least > 0):
        return required_in_sequence(child)
    if node.kind != CHOICE:
        return spellings(node) or [b""]
    while child != NULL:
        found += required(child)
        child = child.next
    return found


cdef list required_literals(const Node* tree):
    """The literals by which to filter a pattern. There are none if it has no useful ones."""
    cdef list literals = required(tree)
    return sorted(set(literals)) if weight(literals) >= LEAST_WEIGHT else []
