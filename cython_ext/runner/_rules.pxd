from fomacg_py.runner._engine cimport Cohort, Engine
from fomacg_py.runner._program cimport Rule

# Says whether the rule must stay awake at the cohort. If not, e.touched tells what would wake it.
cdef int try_rule(Engine* e, const Rule* rule, Cohort* cohort) except -1 nogil
cdef int count_repeat(Engine* e) except -1 nogil
