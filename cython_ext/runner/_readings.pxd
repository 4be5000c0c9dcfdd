# Readings never change: an edit copies the tags to e.draft, works on them there, and seals a new reading.

from libc.stdint cimport uint32_t, uint64_t

from fomacg_py.runner._engine cimport Cohort, Engine, Place, Reading, Readings, Symbol, Symbols

cdef Reading* new_reading(Engine* e, uint32_t number) except NULL nogil  # of e.draft
cdef Reading* magic_reading(Engine* e, Cohort* cohort) except NULL nogil
cdef Reading* copy_reading(Engine* e, Reading* reading) except NULL nogil
cdef int thaw(Engine* e, Reading* reading) except -1 nogil
cdef Reading* seal(Engine* e, Reading* like, Symbol* baseform) except NULL nogil
cdef Reading* with_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil
cdef Reading* without_tag(Engine* e, Reading* reading, Symbol* tag) except NULL nogil
cdef Reading* with_flags(Engine* e, Reading* reading, int flags) except NULL nogil
cdef Reading* with_hit(Engine* e, Reading* reading, int rule) except NULL nogil
cdef Reading* with_mappings(
    Engine* e, Cohort* cohort, int index, Reading* reading, Symbols* mappings, bint mapped
) except NULL nogil
cdef int add_reading(Engine* e, Readings* readings, Reading* reading) except -1 nogil

# The level that SUB: or / names: 0 is the reading itself, -1 all levels as one, and -2 none.
cdef int depth_of(Reading* reading, int subreading) noexcept nogil
cdef Reading* whole_reading(Engine* e, Reading* reading) except NULL nogil
cdef Reading* with_level(Engine* e, Reading* reading, int depth, Reading* level) except NULL nogil

cdef uint64_t plain_hash(Engine* e, Reading* reading) noexcept nogil
cdef uint64_t full_hash(Engine* e, Reading* reading) noexcept nogil
cdef uint64_t hits_hash(Reading* reading) noexcept nogil
cdef void sort_readings(Reading** readings, int count) noexcept nogil
cdef bint are_distinct(Engine* e, Reading** readings, int count) noexcept nogil


cdef inline bint has_tag(Reading* reading, Symbol* tag) noexcept nogil:
    cdef int i
    for i in range(reading.count):
        if reading.tags[i] == tag:
            return True
    return False


cdef inline Reading* level_of(Engine* e, Reading* reading, int depth) except NULL nogil:
    if depth < 0:
        return whole_reading(e, reading)
    while depth and reading.sub:
        reading, depth = reading.sub, depth - 1
    return reading


cdef inline Reading* reading_at(Engine* e, Place* place) except NULL nogil:
    return level_of(e, place.cohort.readings.items[place.index], place.depth)


cdef inline int put_reading(Engine* e, Place* place, Reading* level) except -1 nogil:
    """As in CG-3, a change to all levels as one is lost."""
    cdef Reading** slot = &place.cohort.readings.items[place.index]
    if place.depth >= 0:
        slot[0] = with_level(e, slot[0], place.depth, level)
    return 0
