# A bounded memory of the cohorts that have been written, by their word. Most words of a text were seen
# before, and cost one probe here. If a grammar reads the output, the cohort is not even copied: it has a
# number.
#
# Waiting for memory is the main cost of a probe. So the table is small, and a cohort lies in one piece: its
# fields, then the characters of its word, then its text.

cdef enum:
    MAX_REMEMBERED_INTS = 1 << 21  # a cohort takes at least 8, so their numbers stay under 1 << 20
    EVERY_CLOSER = -1
    EVERY_LATER_CLOSER = (1 << 26) - 1
    PLACE = (1 << 22) - 1  # a slot has the place of its cohort in these bits, and some of its hash above

# How the characters were looked up.
cdef enum Role:
    WORD
    UNKNOWN  # no word, but perhaps a compound
    COMPOUND  # a compound or nothing
    ANY_ROLE  # only to search with

ctypedef struct Cohort:
    uint32_t hash
    uint32_t size  # of its text; 0 for characters that turned out to be no compound
    uint32_t number  # from 1, once the grammar has been told of it
    uint32_t closers  # a bit for each: see closer_bit
    uint32_t later_closers  # a bit for each, from a to z
    uint16_t length  # of its word
    uint16_t match  # the length of the last match on its walk, if it has closers
    uint16_t spaces  # how many its word has
    uint8_t role
    uint8_t notes

# A cohort's notes.
cdef enum:
    STARRED = 1  # it has no readings, so a guess may replace it
    ONE_OVERRUN = 2  # the bits from here up count the walks that went on past the word, as into a multiword
    OFTEN_OVERRUN = 4 * ONE_OVERRUN  # the count stops here


cdef inline uint32_t closer_bit(uint32_t item) noexcept:
    """The space and the punctuation after it in ASCII have a bit each, and a newline has that of 0."""
    cdef uint32_t code = c"0" if item & SYMBOL == c"\n" else item & SYMBOL
    return 1U << (code - 32) if 32 <= code < 64 else 0


cdef inline bint is_closed(const Cohort* cohort, const uint32_t* rest, size_t size) noexcept:
    """Whether the `size` items after the word, of which there is at least one, are known to end its walk."""
    if cohort.closers & closer_bit(rest[0]):
        return True
    if size < 2 or rest[0] & SYMBOL != c" ":
        return False
    cdef uint32_t letter = (rest[1] & SYMBOL) - c"a"
    return letter < 32 and cohort.later_closers >> letter & 1


cdef inline uint32_t* word_of(Cohort* cohort) noexcept:
    return <uint32_t*>(cohort + 1)


cdef inline uint8_t* text_of(Cohort* cohort) noexcept:
    return <uint8_t*>(word_of(cohort) + cohort.length)


cdef inline size_t ints_for(size_t length, size_t size) noexcept:
    return sizeof(Cohort) // 4 + length + (size + 3) // 4


cdef inline uint32_t hash_word(const uint32_t* word, size_t length) noexcept:
    cdef uint32_t code = 0
    cdef size_t i
    for i in range(length):
        code = 1021 * code + (word[i] & SYMBOL)
    return mix(0, code)


cdef inline bint has_word(Cohort* cohort, const uint32_t* word, size_t length) noexcept:
    cdef size_t i
    if cohort.length != length:
        return False
    for i in range(length):
        if word_of(cohort)[i] != word[i] & SYMBOL:
            return False
    return True


@cython.final
cdef class Cohorts:
    """A pointer to a cohort holds until the next call of `add`."""

    cdef Ints table  # open addressing
    cdef Ints store  # its first item is unused, so that 0 is a free slot
    cdef size_t count, numbered

    def __cinit__(self):
        self.store = Ints(1)
        self.forget()

    cdef int forget(self) except -1:
        self.table = Ints(64)
        self.store.size = 1
        self.count = self.numbered = 0
        return 0

    cdef void forget_numbers(self) noexcept:
        cdef size_t place = 1
        cdef Cohort* cohort
        while self.numbered and place < self.store.size:
            cohort = <Cohort*>(self.store.at + place)
            cohort.number = 0
            place += ints_for(cohort.length, cohort.size)
        self.numbered = 0

    cdef inline Cohort* find(self, const uint32_t* word, size_t length, Role role) noexcept:
        cdef uint32_t code = hash_word(word, length)
        cdef size_t mask = self.table.size - 1
        cdef size_t i = code & mask
        cdef uint32_t* table = self.table.at
        cdef Cohort* cohort
        while table[i]:
            if (table[i] ^ code) <= PLACE:  # the bits of the hash agree
                cohort = <Cohort*>(self.store.at + (table[i] & PLACE))
                if (role == ANY_ROLE or cohort.role == role) and has_word(cohort, word, length):
                    return cohort
            i = (i + 1) & mask
        return NULL

    cdef Cohort* add(self, const uint32_t* word, size_t length, Role role, Text text) except NULL:
        cdef size_t i
        if self.store.size > MAX_REMEMBERED_INTS:
            self.forget()
        if 2 * self.count >= self.table.size:
            self.grow()
        cdef size_t place = self.store.size
        cdef Cohort* cohort = <Cohort*>self.store.extend(ints_for(length, text.size))
        cohort[0] = Cohort(hash_word(word, length), text.size, 0, 0, 0, length, 0, 0, role, 0)
        for i in range(length):
            word_of(cohort)[i] = word[i] & SYMBOL
            cohort.spaces += word[i] & SYMBOL == c" "
        memcpy(text_of(cohort), text.at, text.size)
        self.enter(cohort.hash, place)
        self.count += 1
        return cohort

    cdef inline void enter(self, uint32_t code, size_t place) noexcept:
        cdef size_t mask = self.table.size - 1
        cdef size_t i = code & mask
        while self.table.at[i]:
            i = (i + 1) & mask
        self.table.at[i] = code & ~PLACE | place

    cdef int grow(self) except -1:
        cdef size_t place = 1
        cdef Cohort* cohort
        self.table = Ints(4 * self.table.size)
        while place < self.store.size:
            cohort = <Cohort*>(self.store.at + place)
            self.enter(cohort.hash, place)
            place += ints_for(cohort.length, cohort.size)
        return 0
