# What the lookup needs to know of a character, asked of Python once for each. The GIL guards the tables.

# An item is a symbol of the input together with these bits, which say what kind of character it is.
cdef enum:
    SYMBOL = (1 << 23) - 1
    KNOWN = 1 << 23  # the table below has been filled in for it
    LETTER = 1 << 24  # a letter or a digit; in an item, also a character of the analyzer's alphabet
    UPPER = 1 << 25
    SPACE = 1 << 26
    RESERVED = 1 << 27  # escaped in a stream
    MARK = 1 << 28  # may join the character before it
    BLANK = 1 << 29  # in an item: a plain space or a superblank that has not been written yet
    SUPERBLANK = 1 << 30  # in an item: the space that stands for one

ctypedef struct Character:
    uint32_t kind
    uint32_t lower
    uint32_t upper

ctypedef struct Composition:
    uint32_t base
    uint32_t mark
    uint32_t composed

# Only the pages of the scripts in use are ever touched.
cdef Character CHARACTERS[FIRST_TAG]
cdef Composition COMPOSITIONS[4096]


cdef int describe(uint32_t code) except -1:
    cdef str text = chr(code)
    cdef uint32_t kind = KNOWN
    upper = text.upper()
    if len(upper) > 1:  # the capital of ᾳ is its title case, and ß has none
        upper = text.title()
    if text.isalpha() or text.isdecimal():
        kind |= LETTER
    if text.isupper() and text.isalpha():
        kind |= UPPER
    if text.isspace():
        kind |= SPACE
    if text in "[]{}^$/\\@<>":
        kind |= RESERVED
    if code >= 0x300 and is_mark(code):
        kind |= MARK
    CHARACTERS[code].lower = ord(text.lower()[0])
    CHARACTERS[code].upper = ord(upper) if len(upper) == 1 else code
    CHARACTERS[code].kind = kind
    return 0


cdef inline Character* character(uint32_t code) except NULL:
    """`code` must be under FIRST_TAG."""
    if not CHARACTERS[code].kind:
        describe(code)
    return &CHARACTERS[code]


def is_mark(code):
    """Whether a character can be the second of two that compose: a combining mark or a Hangul jamo."""
    from unicodedata import category
    return category(chr(code))[0] == "M" or 0x1161 <= code <= 0x11C2


cpdef long compose(uint32_t base, uint32_t mark) except -1:
    """The one character that stands for these two, or 0."""
    cdef Composition* entry = &COMPOSITIONS[(base * 61 + mark) % 4096]
    cdef uint32_t both
    if entry.base != base or entry.mark != mark:
        from unicodedata import normalize
        text = normalize("NFC", chr(base) + chr(mark))
        both = ord(text) if len(text) == 1 else 0
        entry[0] = Composition(base, mark, both)
    return entry.composed


def composed(str text not None):
    """The code points of `text` with accents joined to their letters, as the lookup reads them."""
    cdef uint32_t code, both
    codes = []
    for code in map(ord, text):
        both = compose(codes[len(codes) - 1], code) if codes and character(code).kind & MARK else 0
        if both:
            codes[len(codes) - 1] = both
        else:
            codes.append(code)
    return codes
