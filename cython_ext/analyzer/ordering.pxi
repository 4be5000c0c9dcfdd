# The order of a word's readings. Lighter readings come first. Among equal weights, our own analyzers give
# the order of bytes. Those from lttoolbox give lt-proc's order, which has two steps:
#
# 1. Paths are listed by how many arcs they take after the word's last character, the fewest first. Ties go
#    by the same count for the character before, and so on back to the start. Paths that still tie go by
#    the first arc at which they part: the text's own character before a stand-in, then the order of the
#    file. paths.pxi writes all this into a key.
# 2. That list is sorted by weight with the C++ library's sort, which keeps ties in order only up to 16
#    items. `shuffle_ties` moves a longer list as the sort of GNU's library does.

from libc.stdlib cimport qsort

cdef enum:
    SHORT_LIST = 16

ctypedef struct Reading:
    const uint8_t* text
    const uint32_t* key
    uint32_t size
    uint32_t key_size
    double weight
    size_t place

ctypedef int (*Comparison)(const void*, const void*) noexcept nogil


cdef inline int compare_weights(const Reading* a, const Reading* b) noexcept nogil:
    return (a.weight > b.weight) - (a.weight < b.weight)


cdef int by_weight_and_bytes(const void* first, const void* second) noexcept nogil:
    cdef const Reading* a = <const Reading*>first
    cdef const Reading* b = <const Reading*>second
    return compare_weights(a, b) or memcmp(a.text, b.text, min(a.size, b.size)) or <int>(a.size - b.size)


cdef int by_weight_and_place(const void* first, const void* second) noexcept nogil:
    cdef const Reading* a = <const Reading*>first
    cdef const Reading* b = <const Reading*>second
    return compare_weights(a, b) or <int>(a.place - b.place)


cdef int by_key(const void* first, const void* second) noexcept nogil:
    cdef const Reading* a = <const Reading*>first
    cdef const Reading* b = <const Reading*>second
    cdef size_t i
    for i in range(min(a.key_size, b.key_size)):
        if a.key[i] != b.key[i]:
            return -1 if a.key[i] < b.key[i] else 1
    return <int>(a.key_size - b.key_size)


cdef inline void swap(Reading* a, Reading* b) noexcept:
    cdef Reading held = a[0]
    a[0] = b[0]
    b[0] = held


cdef void sort_readings(Reading* readings, size_t count, Comparison compare) noexcept:
    cdef size_t i, at
    if count > SHORT_LIST:
        qsort(readings, count, sizeof(Reading), compare)
        return
    for i in range(1, count):  # most words have two or three, and qsort is slow to start
        at = i
        while at and compare(readings + at - 1, readings + at) > 0:
            swap(readings + at - 1, readings + at)
            at -= 1


cdef Reading* median(Reading* a, Reading* b, Reading* c) noexcept:
    """The one of middle weight. Which of two equal ones it is bears on the order."""
    if a.weight < b.weight:
        if b.weight < c.weight:
            return b
        return c if a.weight < c.weight else a
    if a.weight < c.weight:
        return a
    return c if b.weight < c.weight else b


cdef void shuffle_ties(Reading* readings, size_t count, size_t depth) noexcept:
    """Quicksort with Hoare's partition, down to short lists. The pivot waits at the front."""
    cdef size_t low = 1, high = count - 1
    if count <= SHORT_LIST or not depth:
        return
    swap(readings, median(readings + 1, readings + count // 2, readings + count - 1))
    cdef double pivot = readings[0].weight
    while True:
        # The pivot is a median, and no weight is NaN, so both scans stop within the list.
        while readings[low].weight < pivot:
            low += 1
        while readings[high].weight > pivot:
            high -= 1
        if low >= high:
            break
        swap(readings + low, readings + high)
        low += 1
        high -= 1
    shuffle_ties(readings, low, depth - 1)
    shuffle_ties(readings + low, count - low, depth - 1)


cdef void order_as_lt_proc(Reading* readings, size_t count) noexcept:
    cdef size_t i
    sort_readings(readings, count, by_key)
    shuffle_ties(readings, count, 64)
    for i in range(count):
        readings[i].place = i
    sort_readings(readings, count, by_weight_and_place)
