"""What all writers need: the readings to write, and their trace marks."""

from libc.stdint cimport uint64_t
from libc.string cimport strlen

from fomacg_py.runner._codes cimport ACTION_MATCH
from fomacg_py.runner._engine cimport Hit
from fomacg_py.runner._memory cimport mix, push, push_int, put, put_char, put_number, reserve
from fomacg_py.runner._program cimport Rule
from fomacg_py.runner._readings cimport full_hash, hits_hash

cdef const char* KEYWORDS[ACTION_MATCH + 1]
KEYWORDS[:] = [
    b"SELECT", b"REMOVE", b"IFF", b"MAP", b"ADD", b"REPLACE", b"SUBSTITUTE", b"APPEND", b"COPY", b"UNMAP",
    b"PROTECT", b"UNPROTECT", b"RESTORE", b"DELIMIT", b"ADDCOHORT-AFTER", b"ADDCOHORT-BEFORE", b"REMCOHORT",
    b"MERGECOHORTS", b"WITH", b"JUMP", b"SETVARIABLE", b"REMVARIABLE", b"MATCH",
]


cdef inline int _put_text(Engine* e, const char* text) except -1 nogil:
    return put(&e.output, text, strlen(text))


cdef int put_hits(Engine* e, Reading* level, const char* before, const char* after) except -1 nogil:
    cdef Hit* hit = level.hits
    cdef const Rule* rule
    cdef int i
    e.markers.count = 0
    while hit:
        push_int(&e.markers, hit.rule)
        hit = hit.previous
    for i in range(e.markers.count - 1, -1, -1):
        _put_text(e, before)
        if e.markers.items[i] < 0:
            _put_text(e, b"ENCL:")
            put_number(&e.output, -e.markers.items[i])
        else:
            rule = &e.program.rules[e.markers.items[i]]
            _put_text(e, KEYWORDS[rule.action])
            if not (e.options.trace_names and rule.name.count):
                put_char(&e.output, c':')
                put_number(&e.output, <unsigned int>rule.line)
            if rule.name.count:
                put_char(&e.output, c':')
                put(&e.output, e.program.text + rule.name.start, rule.name.count)
        _put_text(e, after)
    return 0


cdef int list_only(Engine* e, Readings* readings) except -1 nogil:
    cdef int i
    e.sorted.count = 0
    for i in range(readings.count):
        push(&e.sorted, readings.items[i])
    return 0


cdef int list_readings(Engine* e, Cohort* cohort) except -1 nogil:
    cdef int i
    list_only(e, &cohort.readings)
    for i in range(cohort.ignored.count):
        push(&e.sorted, cohort.ignored.items[i])
    return 0


cdef int drop_duplicates(Engine* e, bint by_hits) except -1 nogil:
    cdef int i, j, kept = 0
    cdef Reading* reading
    e.scratch.size = 0
    reserve(&e.scratch, e.sorted.count * sizeof(uint64_t))
    cdef uint64_t* hashes = <uint64_t*>e.scratch.data
    for i in range(e.sorted.count):
        reading = e.sorted.items[i]
        hashes[kept] = mix(full_hash(e, reading), hits_hash(reading) if by_hits else 0)
        j = 0
        while hashes[j] != hashes[kept]:
            j += 1
        if j == kept:
            e.sorted.items[kept] = reading
            kept += 1
    e.sorted.count = kept
    return 0
