# The sets behind \p{...}, [:name:] and \w. The common ones are built in. For the others, Python asks the
# `regex` package, which is slow to load, so a program stores the answers that its patterns needed.

cdef struct Property:
    const uint8_t* name
    size_t name_size
    const CharSet* chars
    bint built_in
    Property* next

# What the patterns of one set share while they are compiled.
cdef struct Workspace:
    Arena arena
    Property* properties  # those met so far, and those that the program stores


cdef Property* add_property(
    Workspace* space, const uint8_t* name, size_t size, const CharSet* chars
) except NULL nogil:
    cdef Property* added = <Property*>allocate(&space.arena, sizeof(Property))
    added[0] = Property(name, size, chars, False, space.properties)
    space.properties = added
    return added


cdef const BuiltInProperty* find_built_in(const uint8_t* name, size_t size) noexcept nogil:
    """Case, spaces, hyphens and underscores do not count in a property's name."""
    cdef char key[PROPERTY_NAME_ROOM]
    cdef size_t i, length = 0
    for i in range(size):
        if i > 0 and name[i] in b" -_":
            continue
        if length == PROPERTY_NAME_ROOM or name[i] >= ASCII_END:
            return NULL
        key[length] = <char>map_simple(CASE_FOLD, name[i])
        length += 1
    for i in range(<size_t>PROPERTY_COUNT):
        if same_bytes(key, length, PROPERTIES[i].name, strlen(PROPERTIES[i].name)):
            return &PROPERTIES[i]
    return NULL


cdef const CharSet* built_in_members(Arena* arena, const BuiltInProperty* row) except NULL nogil:
    """A built-in property is some whole general categories, and a set of other characters."""
    cdef Buffer edges = empty_buffer()
    cdef uint32_t* edge
    cdef bint inside = False
    cdef size_t run
    for run in range(<size_t>CATEGORY_RUN_COUNT):
        if <bint>((row.categories >> run_category(run)) & 1) != inside:
            inside = not inside
            edge = <uint32_t*>extend(arena, &edges, sizeof(uint32_t))
            edge[0] = run_start(run)
    cdef const CharSet* categories = new_charset(arena, <uint32_t*>edges.data, edges.size // sizeof(uint32_t))
    cdef const CharSet* others = new_charset(arena, PROPERTY_EDGES + row.first_edge, row.edge_count)
    return combine(arena, categories, UNION, others)


cdef const CharSet* ask_for_members(Arena* arena, const uint8_t* name, size_t size) except? NULL with gil:
    from fomacg_py.patterns.properties import lookup

    found = lookup(decoded(name, size))
    if found is None:
        return NULL
    cdef uint32_t* edges = <uint32_t*>allocate(arena, len(found) * sizeof(uint32_t))
    cdef size_t i
    for i, edge in enumerate(found):
        edges[i] = edge
    return new_charset(arena, edges, len(found))


cdef const CharSet* find_property(Workspace* space, const uint8_t* name, size_t size) except? NULL nogil:
    """The characters that have a property, or NULL if it is unknown. `name` must last."""
    cdef Property* known = space.properties
    while known != NULL:
        if same_bytes(known.name, known.name_size, name, size):
            return known.chars
        known = known.next
    cdef const BuiltInProperty* row = find_built_in(name, size)
    cdef const CharSet* chars
    if row != NULL:
        chars = built_in_members(&space.arena, row)
    else:
        chars = ask_for_members(&space.arena, name, size)
    if chars != NULL:
        add_property(space, name, size, chars).built_in = row != NULL
    return chars


cdef inline const CharSet* built_in(Workspace* space, const char* name) except NULL nogil:
    return find_property(space, <const uint8_t*>name, strlen(name))


cdef const CharSet* class_escape(Workspace* space, uint32_t letter) except NULL nogil:
    r"""The set of \d, \s, \w, \h or \v, or its complement for a capital letter."""
    cdef const CharSet* chars = &LINE_ENDS
    if letter in (c'd', c'D'):
        chars = built_in(space, "Nd")
    elif letter in (c's', c'S'):
        chars = built_in(space, "White_Space")
    elif letter in (c'w', c'W'):
        chars = built_in(space, "word")
    elif letter in (c'h', c'H'):
        chars = built_in(space, "blank")
    return complement(&space.arena, chars) if has_uppercase(letter) else chars


cdef int named_character(const Buffer* name) except -2 with gil:
    """The code point with this Unicode name, or -1."""
    from fomacg_py.patterns import properties

    point = properties.named_character(decoded(name.data, name.size))
    return -1 if point is None else point
