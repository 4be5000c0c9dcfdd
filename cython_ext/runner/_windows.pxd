from fomacg_py.runner._engine cimport Cohort, Engine, Symbol, Variables, Window, Word

cdef Cohort* new_cohort(Engine* e, Symbol* wordform) except NULL nogil
cdef void release_cohort(Engine* e, Cohort* cohort) noexcept nogil
cdef Word* word_of(Engine* e, Cohort* cohort) except NULL nogil
cdef int fill_cohort(Engine* e, Cohort* cohort, Word* word) except -1 nogil
cdef int add_end_tag(Engine* e, Cohort* cohort) except -1 nogil

cdef Window* new_window(Engine* e, Window* after) except NULL nogil
cdef void release_first_window(Engine* e) noexcept nogil
cdef void free_windows(Engine* e) noexcept nogil
cdef int append_cohort(Window* window, Cohort* cohort) except -1 nogil
cdef int list_active(Window* window) except -1 nogil
cdef Window* split_window(Engine* e, Window* window, Cohort* last) except NULL nogil

cdef int assign(Variables* variables, Symbol* key, Symbol* value) except -1 nogil
cdef void unassign(Variables* variables, Symbol* key) noexcept nogil
cdef int copy_variables(Variables* source, Variables* target) except -1 nogil
