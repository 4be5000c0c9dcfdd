from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp

from fomacg_py.runner._engine cimport Engine, Symbol
from fomacg_py.runner._memory cimport Entry, hash_text

cdef Symbol* new_symbol(Engine* e, const char* text, size_t size, uint64_t hash) except NULL nogil
cdef Symbol* new_tag_symbol(Engine* e, int row) except NULL nogil
cdef Symbol* generated_symbol(Engine* e, const char* text, size_t size, bint unescape) except NULL nogil
cdef uint32_t rank_of(Symbol* symbol) noexcept nogil
cdef bint numbers_agree(int relation, double number, Symbol* other) noexcept nogil


cdef inline Symbol* intern(Engine* e, const char* text, size_t size) except NULL nogil:
    cdef uint64_t hash = hash_text(text, size)
    cdef size_t at = hash & e.symbols.mask
    cdef Entry* entry = &e.symbols.entries[at]
    cdef Symbol* symbol
    while entry.item:
        symbol = <Symbol*>entry.item
        if entry.hash == hash and <size_t>symbol.size == size and memcmp(symbol.text, text, size) == 0:
            return symbol
        at = (at + 1) & e.symbols.mask
        entry = &e.symbols.entries[at]
    return new_symbol(e, text, size, hash)


cdef inline Symbol* tag_symbol(Engine* e, int row) except NULL nogil:
    cdef Symbol* symbol = e.tag_symbols[row]
    return symbol if symbol else new_tag_symbol(e, row)


cdef inline bint is_special(Symbol* symbol) noexcept nogil:
    return symbol.detail != NULL


cdef inline Symbol* as_plain(Engine* e, Symbol* symbol) except NULL nogil:
    return intern(e, symbol.text, symbol.size) if symbol.detail else symbol


cdef inline bint same_key(Symbol* a, Symbol* b) noexcept nogil:
    return a.key_size == b.key_size and memcmp(a.text + 1, b.text + 1, a.key_size) == 0
