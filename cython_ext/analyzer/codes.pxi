# The numbers that arcs and states carry. fomacg_py/analyzer/symbols.py has the same values.

# A symbol is 0 for the empty string, a code point, a tag, or an output symbol together with a weight.
cdef enum:
    FIRST_TAG = 0x110000
    FIRST_WEIGHTED = 0x800000

# What a state is. A final state has one of the first five bits.
cdef enum:
    STANDARD = 1
    INCONDITIONAL = 2
    POSTBLANK = 4
    PREBLANK = 8
    SECTIONS = 15
    GENERATES = 16
    LEADS_TO_ANALYSIS = 32
    LEADS_TO_FORM = 64


cdef inline bint is_surrogate(uint32_t symbol) noexcept:
    return 0xD800 <= symbol <= 0xDFFF
