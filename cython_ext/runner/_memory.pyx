"""Arenas, growing arrays and hash tables."""

from libc.stdlib cimport calloc, free, realloc

cdef extern from *:
    """
    #include <stdlib.h>
    #if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
    #include <sys/mman.h>
    #define FOMACG_HUGE ((size_t)2 << 20)
    /* One fault for a huge page costs a tenth of the faults for the small pages in it. */
    static void *fomacg_map(size_t size) {
        if (size % FOMACG_HUGE) return calloc(1, size);
        char *raw = mmap(0, size + FOMACG_HUGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (raw == MAP_FAILED) return 0;
        size_t before = -(size_t)raw % FOMACG_HUGE;
        if (before) munmap(raw, before);
        munmap(raw + before + size, FOMACG_HUGE - before);
        #ifdef MADV_HUGEPAGE
        madvise(raw + before, size, MADV_HUGEPAGE);
        #endif
        return raw + before;
    }
    static void fomacg_unmap(void *block, size_t size) {
        if (size % FOMACG_HUGE) free(block); else munmap(block, size);
    }
    #else
    #define fomacg_map(size) calloc(1, size)
    #define fomacg_unmap(block, size) free(block)
    #endif
    #ifdef __SANITIZE_ADDRESS__
    #define FOMACG_POOLED 0 /* a block for each item, so that overruns are seen */
    #else
    #define FOMACG_POOLED 1
    #endif
    """
    bint POOLED "FOMACG_POOLED"
    void* map_block "fomacg_map"(size_t size) noexcept nogil
    void unmap_block "fomacg_unmap"(void* block, size_t size) noexcept nogil

cdef enum:
    FIRST_BLOCK = 1 << 17  # enough for a sentence or two
    LATER_BLOCKS = 1 << 21

cdef struct Block:
    Block* previous
    size_t size


cdef int _out_of_memory() except -1 with gil:
    raise MemoryError


cdef void* allocate(size_t size) except NULL nogil:
    cdef void* memory = calloc(1, size or 1)
    if memory == NULL:
        _out_of_memory()
    return memory


cdef void* arena_grow(Arena* arena, size_t size) except NULL nogil:
    cdef size_t least = (LATER_BLOCKS if arena.size else FIRST_BLOCK) if POOLED else 0
    cdef size_t room = max(size + sizeof(Block), least)
    cdef Block* block = <Block*>map_block(room)
    if block == NULL:
        _out_of_memory()
    block.previous, block.size = <Block*>arena.blocks, room
    arena.blocks = block
    arena.size += room
    arena.next, arena.end = <char*>(block + 1) + size, <char*>block + room
    return block + 1


cdef void arena_free(Arena* arena) noexcept nogil:
    cdef Block* block
    while arena.blocks:
        block = <Block*>arena.blocks
        arena.blocks = block.previous
        unmap_block(block, block.size)
    arena.next = arena.end = NULL
    arena.size = 0


cdef int buffer_grow(Buffer* buffer, size_t extra) except -1 nogil:
    cdef size_t room = max(2 * buffer.room, buffer.size + extra + 24)
    cdef char* data = <char*>realloc(buffer.data, room)
    if data == NULL:
        _out_of_memory()
    buffer.data, buffer.room = data, room
    return 0


cdef int array_grow(void* array, int count, size_t width) except -1 nogil:
    cdef Ints* head = <Ints*>array
    cdef int room = max(2 * head.room, count, 4)
    cdef void* items = realloc(head.items, room * width) if count < 1 << 29 else NULL
    if items == NULL:
        _out_of_memory()
    head.items, head.room = <int*>items, room
    return 0


cdef int table_start(Table* table, size_t room) except -1 nogil:
    """Empty the table. `room` is a power of two."""
    cdef Entry* entries = <Entry*>allocate(room * sizeof(Entry))
    free(table.entries)
    table.entries, table.mask, table.count = entries, room - 1, 0
    return 0


cdef inline void _place_entry(Entry* entries, size_t mask, Entry entry) noexcept nogil:
    cdef size_t at = entry.hash & mask
    while entries[at].item:
        at = (at + 1) & mask
    entries[at] = entry


cdef int table_add(Table* table, uint64_t hash, void* item) except -1 nogil:
    cdef Entry* entries
    cdef size_t i, room
    if table.count * 8 > table.mask * 5:
        room = (table.mask + 1) * (4 if table.mask < 1 << 16 else 2)
        entries = <Entry*>allocate(room * sizeof(Entry))
        for i in range(table.mask + 1):
            if table.entries[i].item:
                _place_entry(entries, room - 1, table.entries[i])
        free(table.entries)
        table.entries, table.mask = entries, room - 1
    _place_entry(table.entries, table.mask, Entry(hash, item))
    table.count += 1
    return 0
