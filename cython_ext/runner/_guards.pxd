from fomacg_py.runner._engine cimport Cohort, Engine, Reading, Window
from fomacg_py.runner._program cimport Guard

cdef int check_guard(Engine* e, const Guard* guard, Cohort* cohort, Cohort* origin) except -1 nogil
cdef int check_bag(Engine* e, int row, Cohort* cohort, int spans) except -1 nogil
cdef Reading* bag_of(Engine* e, Window* window) except NULL nogil
cdef int run_pending(Engine* e, Cohort* cohort, Cohort* origin) except -1 nogil
cdef int rule_out(Engine* e, Cohort* cohort, int fragile) except -1 nogil
