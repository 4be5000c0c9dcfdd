# Arenas, growing arrays and hash tables. All start out as zeroed structs.

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>
    #define fomacg_lowest_bit(word) __builtin_ctzll(word)
    static inline uint64_t fomacg_mix(uint64_t a, uint64_t b) {
        uint64_t h = (a ^ b) * 0x9E3779B97F4A7C15ull;
        return h ^ (h >> 29);
    }
    /* Reads whole words where it can, and never past the end. */
    static inline uint64_t fomacg_hash(const char *text, size_t size) {
        uint64_t h = 0x243F6A8885A308D3ull + size, word = 0;
        if (size >= 8) {
            const char *last = text + size - 8;
            for (; text < last; text += 8) { memcpy(&word, text, 8); h = fomacg_mix(h, word); }
            memcpy(&word, last, 8);
        } else if (size >= 4) {
            uint32_t head, tail;
            memcpy(&head, text, 4); memcpy(&tail, text + size - 4, 4);
            word = head | (uint64_t)tail << 32;
        } else if (size) {
            const unsigned char *bytes = (const unsigned char *)text;
            word = bytes[0] << 8 | bytes[size >> 1] << 16 | (uint64_t)bytes[size - 1] << 24;
        }
        return fomacg_mix(fomacg_mix(h, word), 0);
    }
    """
    int lowest_bit "fomacg_lowest_bit"(uint64_t word) noexcept nogil
    uint64_t mix "fomacg_mix"(uint64_t a, uint64_t b) noexcept nogil
    uint64_t hash_text "fomacg_hash"(const char* text, size_t size) noexcept nogil

cdef struct Arena:  # freed all at once
    char* next
    char* end
    void* blocks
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

cdef struct Table:  # open addressing; callers probe from `hash & mask` until an empty entry
    Entry* entries
    size_t mask
    size_t count

cdef void* allocate(size_t size) except NULL nogil
cdef void* arena_grow(Arena* arena, size_t size) except NULL nogil
cdef void arena_free(Arena* arena) noexcept nogil
cdef int buffer_grow(Buffer* buffer, size_t extra) except -1 nogil
cdef int array_grow(void* array, int count, size_t width) except -1 nogil
cdef int table_start(Table* table, size_t room) except -1 nogil
cdef int table_add(Table* table, uint64_t hash, void* item) except -1 nogil


cdef inline void* take(Arena* arena, size_t size) except NULL nogil:
    """Zeroed memory, aligned for pointers."""
    cdef char* start = arena.next
    size = (size + 8) & ~<size_t>7 if size == 0 else (size + 7) & ~<size_t>7
    if size > <size_t>(arena.end - start):
        return arena_grow(arena, size)
    arena.next = start + size
    return start


cdef inline void* take_copy(Arena* arena, const void* source, size_t size) except NULL nogil:
    cdef void* copy = take(arena, size)
    if size:
        memcpy(copy, source, size)
    return copy


cdef inline int reserve(Buffer* buffer, size_t extra) except -1 nogil:
    if extra >= buffer.room - buffer.size:
        buffer_grow(buffer, extra)
    return 0


cdef inline int put(Buffer* buffer, const char* text, size_t size) except -1 nogil:
    if size:
        reserve(buffer, size)
        memcpy(buffer.data + buffer.size, text, size)
        buffer.size += size
    return 0


cdef inline int put_char(Buffer* buffer, char byte) except -1 nogil:
    reserve(buffer, 1)
    buffer.data[buffer.size] = byte
    buffer.size += 1
    return 0


cdef inline int put_number(Buffer* buffer, uint64_t number) except -1 nogil:
    cdef char digits[20]
    cdef int start = 20
    while number or start == 20:
        start -= 1
        digits[start] = <char>(48 + number % 10)
        number //= 10
    return put(buffer, digits + start, 20 - start)


cdef inline int make_room(void* array, int count, size_t width) except -1 nogil:
    """Room for `count` items in any struct that starts as Ints does."""
    if count > (<Ints*>array).room:
        array_grow(array, count, width)
    return 0


cdef inline int push(void* array, void* item) except -1 nogil:
    """Append to an array of pointers."""
    cdef Ints* head = <Ints*>array
    make_room(array, head.count + 1, sizeof(void*))
    (<void**>head.items)[head.count] = item
    head.count += 1
    return 0


cdef inline int push_int(Ints* array, int item) except -1 nogil:
    make_room(array, array.count + 1, sizeof(int))
    array.items[array.count] = item
    array.count += 1
    return 0


cdef inline int index_of(const void* array, const void* item) noexcept nogil:
    cdef int i
    for i in range((<Ints*>array).count):
        if (<void**>(<Ints*>array).items)[i] == item:
            return i
    return -1


cdef inline int insert_at(void* array, int index, void* item) except -1 nogil:
    cdef int i
    push(array, item)
    cdef void** items = <void**>(<Ints*>array).items
    for i in range((<Ints*>array).count - 1, index, -1):
        items[i] = items[i - 1]
    items[index] = item
    return 0


cdef inline void remove_at(void* array, int index) noexcept nogil:
    cdef void** items = <void**>(<Ints*>array).items
    cdef int i
    (<Ints*>array).count -= 1
    for i in range(index, (<Ints*>array).count):
        items[i] = items[i + 1]


cdef inline bint has_bit(const uint64_t* bits, uint32_t index) noexcept nogil:
    return bits[index >> 6] >> (index & 63) & 1


cdef inline void set_bit(uint64_t* bits, uint32_t index) noexcept nogil:
    bits[index >> 6] |= <uint64_t>1 << (index & 63)


cdef inline void clear_bit(uint64_t* bits, uint32_t index) noexcept nogil:
    bits[index >> 6] &= ~(<uint64_t>1 << (index & 63))
