from libc.stdint cimport uint32_t, uint64_t

from fomacg_py.runner._engine cimport Cohort, Engine, Profile, Reading

cdef uint32_t next_stamp(Engine* e) noexcept nogil
cdef uint64_t* classify(Engine* e, Reading* reading) except NULL nogil
cdef Profile* profile_of(Engine* e, Reading** readings, int count, Reading* static_reading) except NULL nogil
cdef int update_profile(Engine* e, Cohort* cohort) except -1 nogil


cdef inline uint64_t* sets_of(Engine* e, Reading* reading) except NULL nogil:
    return reading.sets if reading.sets else classify(e, reading)
