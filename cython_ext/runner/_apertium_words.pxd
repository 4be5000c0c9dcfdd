from fomacg_py.runner._engine cimport Cohort, Engine, Word

# Fill the cohort from the bytes `^...$`, which are valid UTF-8.
cdef Word* parse_word(Engine* e, Cohort* cohort, const char* text, size_t size) except NULL nogil
