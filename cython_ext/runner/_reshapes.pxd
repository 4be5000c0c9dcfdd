from fomacg_py.runner._engine cimport Engine, Place
from fomacg_py.runner._program cimport Rule

cdef int act_on_window(Engine* e, const Rule* rule, Place* place) except -1 nogil
