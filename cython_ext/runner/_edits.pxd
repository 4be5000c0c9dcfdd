from fomacg_py.runner._engine cimport Cohort, Engine, Place, Reading
from fomacg_py.runner._program cimport Rule

cdef int mark(Engine* e, const Rule* rule, Place* place) except -1 nogil
cdef int rewrite_reading(Engine* e, const Rule* rule, Place* place) except -1 nogil
cdef int unmap(Engine* e, const Rule* rule, Place* place) except -1 nogil
# Add to the cohort the readings that e.listed spells from `start` on, each from its baseform.
cdef int add_listed_readings(
    Engine* e, const Rule* rule, Cohort* cohort, int start, Reading* star
) except -1 nogil
