# Memory that is taken piece by piece and given back at once, so that an exception leaks nothing.

cdef enum:
    ALIGNMENT = 8
    LEAST_CHUNK = 4096
    MOST_CHUNK = 65536  # unless one piece is larger
    LEAST_BUFFER = 48

cdef struct Arena:
    void** chunk  # the latest; the first word of each points to the one before
    char* spare
    size_t spare_size
    size_t size  # of all chunks

# An array that grows within an arena. Zeroed, it is empty. Growing may move it.
cdef struct Buffer:
    uint8_t* data
    size_t size  # in bytes
    size_t room


cdef int out_of_memory() except -1 with gil:
    raise MemoryError()


cdef int add_chunk(Arena* arena, size_t needed) except -1 nogil:
    cdef size_t usual = min(max(arena.size, <size_t>LEAST_CHUNK), <size_t>MOST_CHUNK)
    cdef size_t size = max(needed, usual)
    cdef void** chunk = <void**>malloc(ALIGNMENT + size)
    if chunk == NULL:
        out_of_memory()
    chunk[0] = arena.chunk
    arena.chunk = chunk
    arena.spare = <char*>chunk + ALIGNMENT
    arena.spare_size = size
    arena.size += size
    return 0


cdef inline void* allocate(Arena* arena, size_t size) except NULL nogil:
    size = (size + ALIGNMENT - 1) // ALIGNMENT * ALIGNMENT
    if size >= arena.spare_size:
        add_chunk(arena, size)
    cdef void* piece = arena.spare
    arena.spare += size
    arena.spare_size -= size
    return piece


cdef inline void* allocate_zeroed(Arena* arena, size_t size) except NULL nogil:
    return memset(allocate(arena, size), 0, size)


cdef inline void* allocate_copy(Arena* arena, const void* data, size_t size) except NULL nogil:
    cdef void* copy = allocate(arena, size)
    return memcpy(copy, data, size) if size else copy


cdef void release(Arena* arena) noexcept nogil:
    cdef void** chunk
    while arena.chunk != NULL:
        chunk = arena.chunk
        arena.chunk = <void**>chunk[0]
        free(chunk)
    memset(arena, 0, sizeof(Arena))


cdef inline Buffer empty_buffer() noexcept nogil:
    return Buffer(NULL, 0, 0)


cdef int grow(Arena* arena, Buffer* buffer, size_t needed) except -1 nogil:
    cdef size_t room = max(needed, 2 * buffer.room, <size_t>LEAST_BUFFER)
    cdef uint8_t* data = <uint8_t*>allocate(arena, room)
    if buffer.size:
        memcpy(data, buffer.data, buffer.size)
    buffer.data = data
    buffer.room = room
    return 0


cdef inline void* reserve(Arena* arena, Buffer* buffer, size_t more) except NULL nogil:
    """Make room for `more` bytes at the end, and return their place."""
    if buffer.size + more >= buffer.room:
        grow(arena, buffer, buffer.size + more)
    return buffer.data + buffer.size


cdef inline void* extend(Arena* arena, Buffer* buffer, size_t more) except NULL nogil:
    """Add `more` bytes for the caller to fill in."""
    cdef void* place = reserve(arena, buffer, more)
    buffer.size += more
    return place


cdef inline int append_character(Arena* arena, Buffer* text, uint32_t c) except -1 nogil:
    cdef uint8_t* end = utf8_put(<uint8_t*>reserve(arena, text, UTF8_MOST), c)
    text.size = end - text.data
    return 0


cdef inline bint same_bytes(const void* a, size_t a_size, const void* b, size_t b_size) noexcept nogil:
    return a_size == b_size and (a_size == 0 or memcmp(a, b, a_size) == 0)


cdef inline size_t words_for(size_t bits) noexcept nogil:
    return (bits + 63) // 64


cdef inline bint has_bit(const uint64_t* bits, size_t number) noexcept nogil:
    return (bits[number // 64] >> (number % 64)) & 1


cdef inline void set_bit(uint64_t* bits, size_t number) noexcept nogil:
    bits[number // 64] |= <uint64_t>1 << (number % 64)
