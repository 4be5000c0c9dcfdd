# A program is the stored form of a set of patterns. docs/patterns.md describes the format.
#
# It holds the patterns' sources and the filter, but no instructions: compiling a pattern takes about as
# long as checking stored instructions would, and most patterns are never tried on a given text. Opening a
# program reads its header. Each other number is checked where it is used.

cdef enum:
    PROGRAM_VERSION = 2
    PROGRAM_ALIGNMENT = 8
    MAX_PROGRAM_SIZE = 0x7FFFFFFF

cdef const char* MAGIC = "FPAT"

cdef struct Header:
    char magic[4]
    uint32_t version
    uint32_t patterns
    uint32_t unfiltered
    uint32_t bucket_bits
    uint32_t gram_sizes
    uint32_t literals
    uint32_t properties
    uint32_t edges
    uint32_t text_size

cdef struct StoredPattern:
    uint32_t source  # where it starts in the text
    uint32_t source_size
    uint32_t groups
    uint32_t ignore_case

cdef struct StoredProperty:
    uint32_t name  # where it starts in the text
    uint32_t name_size
    uint32_t first_edge
    uint32_t edge_count

cdef struct Program:
    Header count
    const StoredPattern* patterns
    const uint32_t* unfiltered  # the numbers of the patterns that require no useful literal
    Filter filter
    const StoredProperty* properties
    const uint32_t* edges
    const uint8_t* text

# The part of a program that has not been divided into sections yet.
cdef struct Unread:
    const uint8_t* data
    size_t size


cdef int refuse_program(const char* cause) except -1 with gil:
    raise FormatError(f"the compiled regular expressions {cause.decode('ascii')}")


cdef int damaged(const char* cause) except -1 with gil:
    return refuse_program(b"are damaged: " + cause)


cdef inline bint lies_within(uint32_t start, uint32_t count, uint32_t total) noexcept nogil:
    return <uint64_t>start + count <= total


cdef const void* next_section(Unread* unread, uint64_t count, size_t item_size) except NULL nogil:
    cdef const uint8_t* section = unread.data
    if count * item_size > unread.size:
        refuse_program("are cut off")
    unread.data += count * item_size
    unread.size -= count * item_size
    return section


cdef int open_program(Program* p, const uint8_t* data, size_t size) except -1 nogil:
    cdef Unread unread = Unread(data, size)
    cdef Header* count = &p.count
    if <uintptr_t>data % sizeof(uint32_t):
        refuse_program("are not aligned")
    memcpy(count, next_section(&unread, 1, sizeof(Header)), sizeof(Header))
    if memcmp(count.magic, MAGIC, sizeof(count.magic)) != 0 or count.version == 0:
        damaged("the header is wrong")
    if count.version > PROGRAM_VERSION:
        refuse_program("are from a newer release")
    if count.version < PROGRAM_VERSION:
        refuse_program("are from an older release, and have not been migrated")
    if count.bucket_bits > MOST_BUCKET_BITS:
        damaged("a count is wrong")
    p.patterns = <const StoredPattern*>next_section(&unread, count.patterns, sizeof(StoredPattern))
    p.unfiltered = <const uint32_t*>next_section(&unread, count.unfiltered, sizeof(uint32_t))
    p.filter.buckets = <const Bucket*>next_section(&unread, (1 << count.bucket_bits) + 1, sizeof(Bucket))
    p.filter.literals = <const Literal*>next_section(&unread, count.literals, sizeof(Literal))
    p.properties = <const StoredProperty*>next_section(&unread, count.properties, sizeof(StoredProperty))
    p.edges = <const uint32_t*>next_section(&unread, count.edges, sizeof(uint32_t))
    p.text = <const uint8_t*>next_section(&unread, count.text_size, 1)
    p.filter.bucket_bits = count.bucket_bits
    p.filter.gram_sizes = count.gram_sizes
    p.filter.literal_count = count.literals
    p.filter.pattern_count = count.patterns
    p.filter.text = p.text
    p.filter.text_size = count.text_size
    return 0


cdef int load_properties(const Program* p, Workspace* space) except -1 nogil:
    cdef const StoredProperty* stored
    cdef const CharSet* chars
    cdef uint32_t i
    for i in range(p.count.properties):
        stored = &p.properties[i]
        if not lies_within(stored.name, stored.name_size, p.count.text_size):
            damaged("an offset is out of range")
        if not lies_within(stored.first_edge, stored.edge_count, p.count.edges):
            damaged("an offset is out of range")
        chars = new_charset(&space.arena, p.edges + stored.first_edge, stored.edge_count)
        add_property(space, p.text + stored.name, stored.name_size, chars)
    return 0


cdef Pattern* load_pattern(const Program* p, Workspace* space, uint32_t number) except NULL nogil:
    cdef const StoredPattern* stored = &p.patterns[number]
    if not lies_within(stored.source, stored.source_size, p.count.text_size):
        damaged("an offset is out of range")
    cdef const uint8_t* source = p.text + stored.source
    cdef Pattern* pattern = compile_pattern(space, source, stored.source_size, stored.ignore_case, STORED)
    if pattern.groups != stored.groups:
        damaged("a count is wrong")
    return pattern
