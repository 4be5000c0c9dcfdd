# Arenas, growing arrays and hash tables. Each starts out as a zeroed struct.
#
# Cython has no generic types. So an array is any struct that has the fields of `Ints`, with items of its own
# type, and the functions here take it as `void*`. Arenas, buffers and arrays are all padded: see padded.pxi.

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
    FIRST_BLOCK = 1 << 18  # enough for a sentence or two
    LATER_BLOCKS = 1 << 21  # a huge page
    LARGEST_ARRAY = 1 << 29

cdef struct Block:
    Block* previous
    size_t size

cdef struct Arena:  # memory that is freed all at once
    char* next
    char* end
    Block* blocks
    size_t size

cdef struct Buffer:
    char* data
    size_t size
    size_t room

cdef struct Ints:
    int* items
    int count
    int room

cdef struct Entry:
    uint64_t hash
    void* item

cdef struct Table:  # open addressing, in an arena
    Entry* entries
    size_t mask
    size_t count

cdef struct Spelling:  # how every item starts that a table finds by its text
    const char* text
    int size


cdef int _out_of_memory() except -1 with gil:
    raise MemoryError


cdef void* allocate(size_t size) except NULL nogil:
    """Zeroed memory, for `free`."""
    cdef void* memory = calloc(1, size or 1)
    if memory == NULL:
        _out_of_memory()
    return memory


# ---- Arenas

cdef inline void* take(Arena* arena, size_t size) except NULL nogil:
    """Zeroed memory, aligned for pointers."""
    cdef char* start = arena.next
    size = ((size or 1) + 7) & ~<size_t>7
    if size > <size_t>(arena.end - start):
        return _take_from_new_block(arena, size)
    arena.next = start + size
    return start


cdef inline void* take_copy(Arena* arena, const void* source, size_t size) except NULL nogil:
    cdef void* copy = take(arena, size)
    if size:
        memcpy(copy, source, size)
    return copy


cdef inline void* take_padded_copy(Arena* arena, const void* text, size_t size, int width) except NULL nogil:
    cdef void* copy = take(arena, size)
    copy_padded(copy, text, size, width)  # the zeros after it fall on memory that is yet to be taken
    return copy


cdef inline uint64_t* take_mask(Arena* arena, int bits) except NULL nogil:
    return <uint64_t*>take(arena, words_for(bits) * sizeof(uint64_t))


cdef void* _take_from_new_block(Arena* arena, size_t size) except NULL nogil:
    cdef size_t usual = LATER_BLOCKS if arena.size else FIRST_BLOCK
    cdef size_t room = sizeof(Block) + size + PADDING
    if POOLED:
        room = usual if room <= usual else room + -room % LATER_BLOCKS  # whole huge pages
    cdef Block* block = <Block*>map_block(room)
    if block == NULL:
        _out_of_memory()
    block.previous = arena.blocks
    block.size = room
    arena.blocks = block
    arena.size += room
    cdef char* rest = <char*>(block + 1) + size
    cdef char* end = <char*>block + room - PADDING
    if end - rest >= arena.end - arena.next:
        arena.next = rest
        arena.end = end
    return block + 1


cdef void free_arena(Arena* arena) noexcept nogil:
    cdef Block* block
    while arena.blocks:
        block = arena.blocks
        arena.blocks = block.previous
        unmap_block(block, block.size)
    memset(arena, 0, sizeof(Arena))


cdef SparseMask* sparse_copy(Arena* arena, const MaskWord* words, int count) except NULL nogil:
    cdef SparseMask* mask = <SparseMask*>take(arena, sizeof(SparseMask) + count * sizeof(MaskWord))
    mask.count = count
    memcpy(mask.words, words, count * sizeof(MaskWord))
    return mask


# ---- Buffers

cdef inline int reserve(Buffer* buffer, size_t extra) except -1 nogil:
    if extra >= buffer.room - buffer.size:
        _grow_buffer(buffer, extra)
    return 0


cdef int _grow_buffer(Buffer* buffer, size_t extra) except -1 nogil:
    cdef size_t room = max(2 * buffer.room, buffer.size + extra + 24)
    cdef char* data = <char*>realloc(buffer.data, room + PADDING)
    if data == NULL:
        _out_of_memory()
    buffer.data = data
    buffer.room = room
    return 0


cdef inline int put(Buffer* buffer, const char* text, size_t size) except -1 nogil:
    if size == 1:  # the space between two words is worth saving a call for
        return put_char(buffer, text[0])
    reserve(buffer, size)
    if size:
        memcpy(buffer.data + buffer.size, text, size)
    buffer.size += size
    return 0


cdef inline int put_padded(Buffer* buffer, const char* text, size_t size, int width) except -1 nogil:
    reserve(buffer, size)
    spill_padded(buffer.data + buffer.size, text, size, width)
    buffer.size += size
    return 0


cdef inline int put_between(
    Buffer* buffer, const char* opening, const char* text, size_t size, const char* closing
) except -1 nogil:
    """The text is padded, and the others are literals."""
    cdef size_t whole = strlen(opening) + size + strlen(closing)
    reserve(buffer, whole)
    cdef char* start = buffer.data + buffer.size
    memcpy(start, opening, strlen(opening))
    spill_padded(start + strlen(opening), text, size, TAG_WIDTH)
    memcpy(start + strlen(opening) + size, closing, strlen(closing))
    buffer.size += whole
    return 0


cdef inline int put_char(Buffer* buffer, char byte) except -1 nogil:
    reserve(buffer, 1)
    buffer.data[buffer.size] = byte
    buffer.size += 1
    return 0


cdef inline int put_string(Buffer* buffer, const char* text) except -1 nogil:
    return put(buffer, text, strlen(text))


cdef int put_number(Buffer* buffer, uint64_t number, int least_digits) except -1 nogil:
    cdef char digits[20]
    cdef int start = 20
    while number or 20 - start < least_digits:
        start -= 1
        digits[start] = <char>(c'0' + number % 10)
        number //= 10
    return put(buffer, digits + start, 20 - start)


# ---- Arrays

cdef inline int make_room(void* array, int count, size_t width) except -1 nogil:
    if count > (<Ints*>array).room:
        _grow_array(<Ints*>array, count, width)
    return 0


cdef int _grow_array(Ints* array, int count, size_t width) except -1 nogil:
    cdef int room = max(2 * array.room, count, 4)
    cdef void* items = realloc(array.items, room * width + PADDING) if count < LARGEST_ARRAY else NULL
    if items == NULL:
        _out_of_memory()
    array.items = <int*>items
    array.room = room
    return 0


cdef inline void* append(void* array, size_t width) except NULL nogil:
    """Make the array one longer, and give the new item to fill in."""
    cdef Ints* head = <Ints*>array
    make_room(array, head.count + 1, width)
    head.count += 1
    return <char*>head.items + (head.count - 1) * width


cdef inline int push_int(Ints* array, int item) except -1 nogil:
    (<int*>append(array, sizeof(int)))[0] = item
    return 0


# The rest are for arrays of pointers.

cdef inline void** _pointers(const void* array) noexcept nogil:
    return <void**>(<Ints*>array).items


cdef inline int push(void* array, void* item) except -1 nogil:
    (<void**>append(array, sizeof(void*)))[0] = item
    return 0


cdef inline int push_all(void* array, const void* items, int count) except -1 nogil:
    """The items are in an arena or in another array."""
    cdef Ints* head = <Ints*>array
    if items == NULL:  # an array that has never had any
        return 0
    make_room(array, head.count + count + 1, sizeof(void*))
    spill_padded(_pointers(array) + head.count, items, count * sizeof(void*), WORD_WIDTH)
    head.count += count
    return 0


cdef inline int index_of(const void* array, const void* item) noexcept nogil:
    cdef int i
    for i in range((<Ints*>array).count):
        if _pointers(array)[i] == item:
            return i
    return -1


cdef inline bint contains(const void* array, const void* item) noexcept nogil:
    return index_of(array, item) >= 0


cdef int insert_at(void* array, int index, void* item) except -1 nogil:
    push(array, item)
    cdef void** items = _pointers(array)
    memmove(items + index + 1, items + index, ((<Ints*>array).count - 1 - index) * sizeof(void*))
    items[index] = item
    return 0


cdef void remove_at(void* array, int index) noexcept nogil:
    cdef void** items = _pointers(array)
    (<Ints*>array).count -= 1
    memmove(items + index, items + index + 1, ((<Ints*>array).count - index) * sizeof(void*))


cdef void remove_each(void* array, const void* item) noexcept nogil:
    cdef void** items = _pointers(array)
    cdef int kept = 0
    cdef int i
    for i in range((<Ints*>array).count):
        if items[i] != item:
            items[kept] = items[i]
            kept += 1
    (<Ints*>array).count = kept


# ---- Tables. One is never full, so a search ends at an empty entry.

cdef int start_table(Table* table, Arena* arena, size_t least) except -1 nogil:
    """Make the table empty, with room for at least so many entries."""
    cdef size_t room = 64
    while room < least:
        room *= 2
    table.entries = <Entry*>take(arena, room * sizeof(Entry))
    table.mask = room - 1
    table.count = 0
    return 0


cdef inline void _place_entry(Table* table, Entry entry) noexcept nogil:
    cdef size_t at = entry.hash & table.mask
    while table.entries[at].item:
        at = (at + 1) & table.mask
    table.entries[at] = entry
    table.count += 1


cdef int _grow_table(Table* table, Arena* arena) except -1 nogil:
    cdef Table old = table[0]
    cdef size_t i
    start_table(table, arena, (old.mask + 1) * (4 if old.mask < 1 << 16 else 2))
    for i in range(old.mask + 1):
        if old.entries[i].item:
            _place_entry(table, old.entries[i])
    return 0


cdef inline int add_entry(Table* table, Arena* arena, uint64_t hash, void* item) except -1 nogil:
    if table.count * 2 > table.mask:
        _grow_table(table, arena)
    _place_entry(table, Entry(hash, item))
    return 0


cdef inline void* find_fingerprint(const Table* table, uint64_t fingerprint) noexcept nogil:
    cdef size_t at = fingerprint & table.mask
    while table.entries[at].item and table.entries[at].hash != fingerprint:
        at = (at + 1) & table.mask
    return table.entries[at].item


cdef inline void* find_text(const Table* table, const char* text, size_t size, uint64_t hash) noexcept nogil:
    cdef size_t at = hash & table.mask
    cdef Spelling* item
    while table.entries[at].item:
        item = <Spelling*>table.entries[at].item
        if table.entries[at].hash == hash and <size_t>item.size == size:
            if memcmp(item.text, text, size) == 0:
                return item
        at = (at + 1) & table.mask
    return NULL


cdef inline void* find_padded(
    const Table* table, const char* text, size_t size, uint64_t hash, int width
) noexcept nogil:
    """The text is padded, and so are those of the table."""
    cdef size_t at = hash & table.mask
    cdef Spelling* item
    while table.entries[at].item:
        item = <Spelling*>table.entries[at].item
        if table.entries[at].hash == hash and <size_t>item.size == size:
            if same_padded(item.text, text, size, width):
                return item
        at = (at + 1) & table.mask
    return NULL
