from libc.stdint cimport uint64_t

from fomacg_py.runner._engine cimport Cohort, Engine, Profile

cdef uint64_t* make_lane(Engine* e, Profile* profile, int lane) except NULL nogil
cdef int fill_todo(Engine* e, Cohort* cohort) except -1 nogil


cdef inline uint64_t* lane_of(Engine* e, Profile* profile, int lane) except NULL nogil:
    """The slots that a cohort with this profile permits. It is e.no_slots itself if there are none."""
    return profile.lanes[lane] if profile.lanes[lane] else make_lane(e, profile, lane)
