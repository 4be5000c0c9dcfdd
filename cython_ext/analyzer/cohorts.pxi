# A bounded memory of the cohorts that have been written, by their word.

cdef enum:
    MAX_REMEMBERED_BYTES = 1 << 23

ctypedef struct Cohort:
    uint32_t hash
    uint32_t word  # its characters are words[word:word + length]
    uint32_t length  # 0 in a free slot
    uint32_t text  # it is written as text[text:text + size]
    uint32_t size


@cython.final
cdef class Cohorts:
    cdef Ints table  # open addressing: a Cohort
    cdef Ints words
    cdef Text text
    cdef size_t count, mask

    def __cinit__(self):
        self.words, self.text = Ints(), Text()
        self.forget()

    cdef int forget(self) except -1:
        self.table, self.mask = Ints(5 * 64), 63
        self.count = self.words.size = self.text.size = 0
        return 0

    cdef inline Cohort* find(self, const uint32_t* word, size_t length) except NULL:
        """The cohort of a word, or a free slot for `keep`. Valid until the next call."""
        if 2 * self.count > self.mask:
            self.grow()
        if self.text.size + 4 * self.words.size > MAX_REMEMBERED_BYTES:
            self.forget()
        cdef uint32_t code = hash_ints(word, length)
        cdef size_t i = code & self.mask
        cdef Cohort* table = <Cohort*>self.table.at
        while table[i].length:
            if table[i].hash == code and table[i].length == length:
                if not memcmp(self.words.at + table[i].word, word, 4 * length):
                    break
            i = (i + 1) & self.mask
        table[i].hash = code
        return table + i

    cdef inline int keep(self, Cohort* slot, const uint32_t* word, size_t length, size_t start) except -1:
        """Make what `text` has from `start` on the cohort of `word`."""
        memcpy(self.words.extend(length), word, 4 * length)
        slot[0] = Cohort(slot.hash, self.words.size - length, length, start, self.text.size - start)
        self.count += 1
        return 0

    cdef int grow(self) except -1:
        cdef Ints old = self.table
        cdef Cohort cohort
        cdef size_t i
        self.table = Ints(2 * old.size)
        self.mask = 2 * self.mask + 1
        cdef Cohort* table = <Cohort*>self.table.at
        for cohort in (<Cohort*>old.at)[:old.size // 5]:
            if cohort.length:
                i = cohort.hash & self.mask
                while table[i].length:
                    i = (i + 1) & self.mask
                table[i] = cohort
        return 0
