# Writes a program: checks each pattern, and files it under its literals or among the unfiltered ones.

cdef enum:
    LEAST_FILTERED = 200  # bytes of literals; with fewer, the DFA stays small and one pass beats two

cdef struct Writer:
    Workspace space
    Buffer patterns
    Buffer unfiltered
    Buffer literals
    Buffer properties
    Buffer edges
    Buffer text


cdef int64_t write(Writer* w, Buffer* section, const void* data, size_t size) except -1:
    """Add bytes to a section, and return where in it they start."""
    if section.size + size > MAX_PROGRAM_SIZE:
        raise LimitError(f"the regular expressions take more than {MAX_PROGRAM_SIZE} bytes")
    if size:
        memcpy(extend(&w.space.arena, section, size), data, size)
    return section.size - size


cdef list write_pattern(Writer* w, bytes source, bint ignore_case):
    """Store a pattern, and return the literals that it requires."""
    cdef StoredPattern stored
    stored.source = write(w, &w.text, <const char*>source, len(source))
    stored.source_size = len(source)
    stored.ignore_case = ignore_case
    cdef const uint8_t* lasting = <uint8_t*>allocate_copy(&w.space.arena, <const char*>source, len(source))
    cdef Node* tree = parse(&w.space, lasting, len(source), ignore_case, GIVEN, &stored.groups)
    write(w, &w.patterns, &stored, sizeof(StoredPattern))
    return required_literals(tree)


cdef int write_literals(Writer* w, uint32_t number, list literals) except -1:
    cdef Literal literal
    cdef bytes text
    if not literals:
        write(w, &w.unfiltered, &number, sizeof(uint32_t))
    for text in literals:
        literal = Literal(number, write(w, &w.text, <const char*>text, len(text)), len(text), 0)
        write(w, &w.literals, &literal, sizeof(Literal))
    return 0


cdef int write_property(Writer* w, const Property* used) except -1:
    cdef StoredProperty stored
    stored.name = write(w, &w.text, used.name, used.name_size)
    stored.name_size = used.name_size
    stored.first_edge = w.edges.size // sizeof(uint32_t)
    stored.edge_count = used.chars.count
    write(w, &w.edges, used.chars.edges, used.chars.count * sizeof(uint32_t))
    write(w, &w.properties, &stored, sizeof(StoredProperty))
    return 0


cdef bytes lay_out(Writer* w):
    cdef Header header
    cdef Buffer out = empty_buffer()
    memset(reserve(&w.space.arena, &w.text, LONGEST_GRAM), 0, LONGEST_GRAM)  # for gram_hash
    header.literals = w.literals.size // sizeof(Literal)
    cdef Filter built = build_filter(&w.space.arena, <Literal*>w.literals.data, header.literals, w.text.data)
    memcpy(header.magic, MAGIC, sizeof(header.magic))
    header.version = PROGRAM_VERSION
    header.patterns = w.patterns.size // sizeof(StoredPattern)
    header.unfiltered = w.unfiltered.size // sizeof(uint32_t)
    header.bucket_bits = built.bucket_bits
    header.gram_sizes = built.gram_sizes
    header.properties = w.properties.size // sizeof(StoredProperty)
    header.edges = w.edges.size // sizeof(uint32_t)
    header.text_size = w.text.size
    write(w, &out, &header, sizeof(Header))
    write(w, &out, w.patterns.data, w.patterns.size)
    write(w, &out, w.unfiltered.data, w.unfiltered.size)
    write(w, &out, built.buckets, ((1 << built.bucket_bits) + 1) * sizeof(Bucket))
    write(w, &out, built.literals, w.literals.size)
    write(w, &out, w.properties.data, w.properties.size)
    write(w, &out, w.edges.data, w.edges.size)
    write(w, &out, w.text.data, w.text.size)
    return out.data[:out.size] + bytes(-out.size % PROGRAM_ALIGNMENT)


def write_program(patterns):
    """The program for (pattern, ignore_case) pairs. Raises GrammarError for a faulty pattern."""
    cdef Writer w
    cdef const Property* used
    memset(&w, 0, sizeof(Writer))
    try:
        needs = [write_pattern(&w, encoded(pattern), ignore_case) for pattern, ignore_case in patterns]
        filter_pays = sum([len(text) for literals in needs for text in literals]) >= LEAST_FILTERED
        for number, literals in enumerate(needs):
            write_literals(&w, number, literals if filter_pays else [])
        used = w.space.properties
        while used != NULL:
            if not used.built_in:
                write_property(&w, used)
            used = used.next
        return lay_out(&w)
    finally:
        release(&w.space.arena)


def fault_in(str pattern not None):
    """What is wrong with a pattern, or None."""
    cdef bytes source = encoded(pattern)
    cdef Workspace space
    cdef uint32_t groups
    memset(&space, 0, sizeof(Workspace))
    try:
        parse(&space, source, len(source), False, CHECKED, &groups)
    except GrammarError as error:
        return str(error)
    finally:
        release(&space.arena)
    return None
