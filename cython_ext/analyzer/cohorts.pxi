# A bounded memory of the cohorts that have been written, by their word. A word that was seen before costs
# one probe here. If a grammar reads the output, the cohort need not even be copied: it has a number there.

cdef enum:
    MAX_REMEMBERED_BYTES = 1 << 23  # a cohort takes at least 8, so their numbers stay under 1 << 20

# How the characters were looked up.
cdef enum Role:
    WORD
    COMPOUND
    UNKNOWN

ctypedef struct Cohort:
    uint32_t hash
    uint32_t word  # its characters are words[word:word + length]
    uint32_t length  # 0 in a free slot
    Role role
    uint32_t text  # it is written as text[text:text + size]
    uint32_t size  # 0 for characters that turned out to be no compound
    uint32_t spaces  # how many its word has
    uint32_t number  # from 1, once the grammar has been told of it


@cython.final
cdef class Cohorts:
    cdef Ints table  # open addressing, of Cohort
    cdef Ints words
    cdef Text text
    cdef size_t count, mask, numbered

    def __cinit__(self):
        self.words = Ints()
        self.text = Text()
        self.forget()

    cdef int forget(self) except -1:
        self.table = Ints(64 * sizeof(Cohort) // 4)
        self.mask = 63
        self.count = self.numbered = self.words.size = self.text.size = 0
        return 0

    cdef void forget_numbers(self) noexcept:
        cdef size_t i
        if self.numbered:
            for i in range(self.mask + 1):
                (<Cohort*>self.table.at)[i].number = 0
        self.numbered = 0

    cdef inline Cohort* find(self, const uint32_t* word, size_t length, Role role) except NULL:
        """The cohort of a word, or a free slot for `keep`. It holds until the next call."""
        cdef uint32_t code = role
        cdef size_t i
        for i in range(length):
            code = 1021 * code + (word[i] & SYMBOL)
        code = mix(0, code)
        if self.text.size + 4 * self.words.size > MAX_REMEMBERED_BYTES:
            self.forget()
        if 2 * self.count > self.mask:
            self.grow()
        cdef Cohort* table = <Cohort*>self.table.at
        i = code & self.mask
        while table[i].length:
            if table[i].hash == code and table[i].role == role and self.spells(table + i, word, length):
                return table + i
            i = (i + 1) & self.mask
        table[i].hash = code
        table[i].role = role
        return table + i

    cdef inline bint spells(self, const Cohort* cohort, const uint32_t* word, size_t length) noexcept:
        cdef const uint32_t* known = self.words.at + cohort.word
        cdef size_t i
        if cohort.length != length:
            return False
        for i in range(length):
            if known[i] != word[i] & SYMBOL:
                return False
        return True

    cdef int keep(self, Cohort* slot, const uint32_t* word, size_t length, size_t start) except -1:
        """Make what `text` has from `start` on the cohort of `word`."""
        cdef uint32_t* kept = self.words.extend(length)
        cdef size_t i
        for i in range(length):
            kept[i] = word[i] & SYMBOL
            slot.spaces += kept[i] == c" "
        slot.word = self.words.size - length
        slot.length = length
        slot.text = start
        slot.size = self.text.size - start
        self.count += 1
        return 0

    cdef int grow(self) except -1:
        cdef Ints old = self.table
        cdef size_t old_slots = self.mask + 1, i
        cdef Cohort cohort
        self.table = Ints(2 * old.size)
        self.mask = 2 * old_slots - 1
        cdef Cohort* table = <Cohort*>self.table.at
        for cohort in (<Cohort*>old.at)[:old_slots]:
            if cohort.length:
                i = cohort.hash & self.mask
                while table[i].length:
                    i = (i + 1) & self.mask
                table[i] = cohort
        return 0
