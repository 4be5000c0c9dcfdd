# From one whole word to its readings, in order: it walks the levels, picks the final members, has their
# paths spelt, and keeps the readings that the options ask for.

cdef enum:
    MAX_PATHS = 16_384
    # Past these, each capital takes one case only. lt-proc stops short of the second by itself.
    MAX_FOLDED_PATHS = 1024
    MAX_FOLDED_PATHS_AS_LT_PROC = 1 << 18


@cython.final
cdef class Lookup:
    """It remembers its levels from word to word, and belongs to one thread at a time."""

    cdef Manner manner
    cdef dict all_levels  # by folding and joins; the rarer ones are made when first needed
    cdef Levels words
    cdef Paths paths
    cdef Ints store, seen
    cdef Reading* readings  # the result of `run`
    cdef size_t count

    def __cinit__(self, Manner manner not None):
        self.manner = manner
        self.all_levels = {}
        self.words = self.levels_for(BOTH_CASES, False)
        self.paths = Paths(manner)
        self.store, self.seen = Ints(), Ints()

    cdef Levels levels_for(self, Folding folding, bint joins):
        key = 2 * <int>folding + joins
        if key not in self.all_levels:
            self.all_levels[key] = Levels(self.manner, folding, joins)
        return self.all_levels[key]

    def analyze(self, list symbols not None):
        """The readings of a whole word, as a stream holds them."""
        cdef Ints word = Ints()
        cdef uint32_t symbol
        for symbol in symbols:
            word.push(symbol | character(symbol).kind)
        if not word.size:
            return []
        cdef Capitals capitals = self.capitals_of(word.at, word.size)
        self.run(word.at, word.size, capitals, False)
        if not self.count and self.manner.compounds:
            self.run(word.at, word.size, capitals, True)
        return self.listed()

    def generate(self, list symbols not None, bint first_upper, bint all_upper):
        cdef Ints word = Ints()
        for symbol in symbols:
            word.push(symbol)
        self.run(word.at, word.size, Capitals(first_upper, all_upper), False)
        return self.listed()

    cdef list listed(self):
        cdef Text text = Text()
        cdef size_t i
        found = []
        for i in range(self.count):
            self.write_reading(text, self.readings + i)
            found.append(text.take().decode())
        return found

    cdef inline int write_reading(self, Text text, const Reading* reading) except -1:
        cdef bytes weight
        text.write(reading.text, reading.size)
        if self.manner.show_weights:
            weight = f"<W:{reading.weight:f}>".encode()
            text.write(<const char*>weight, len(weight))
        return 0

    cdef inline Capitals capitals_of(self, const uint32_t* word, size_t length) noexcept:
        cdef bint first = word[0] & UPPER and not self.manner.dictionary_case
        return Capitals(first, first and length > 1 and word[length - 1] & UPPER != 0)

    cdef int run(self, const uint32_t* word, size_t length, Capitals capitals, bint joins) except -1:
        """Find the readings of a word, or with `joins` those that it has as a compound."""
        cdef Levels levels = self.levels_for(BOTH_CASES, True) if joins else self.words
        if not walk_word(levels, word, length):
            self.count = 0
            return 0
        return self.read_off(levels, word, length, capitals)

    cdef int read_off(self, Levels levels, const uint32_t* word, size_t length, Capitals capitals) except -1:
        """Find the readings of a word that the last walk of `levels` has gone through."""
        cdef size_t limit = MAX_FOLDED_PATHS_AS_LT_PROC if self.manner.fst.as_lt_proc else MAX_FOLDED_PATHS
        cdef Levels narrow
        if self.collect(levels, length, capitals, limit):
            return self.arrange()
        for folding in (CAPITAL_FIRST, SMALL_FIRST):
            narrow = self.levels_for(folding, levels.joins)
            if walk_word(narrow, word, length) and self.collect(narrow, length, capitals, MAX_PATHS):
                if self.paths.count:
                    return self.arrange()
        if self.collect(levels, length, capitals, MAX_PATHS):
            return self.arrange()
        raise LimitError(f"it has more than the limit of {<long>MAX_PATHS:,} paths through the analyzer")

    cdef int collect(self, Levels levels, size_t length, Capitals capitals, size_t limit) except -1:
        """Have the paths spelt that end after `length` symbols. Say whether they were within the limit."""
        cdef size_t number
        cdef Level level = levels.trail[length]
        self.paths.begin(levels, length, capitals)
        cdef uint32_t joins = self.fewest_joins(levels, level) if levels.joins else 0
        cdef Member* member
        for number in range(level.first, level.past):
            member = levels.member(number)
            if not self.manner.fst.flags(member.state) & self.manner.final:
                continue
            if levels.joins and not (ends_compound(member.marks) and joins_of(member.marks) == joins):
                continue
            if not levels.joins and member.marks & WROTE_LEFT:
                continue
            if not self.paths.add_all(number, limit):
                return False
        return True

    cdef uint32_t fewest_joins(self, Levels levels, Level level) noexcept:
        """Only the compounds with the fewest parts count. lt-proc also looks at paths that are not final."""
        cdef uint32_t fewest = MAX_JOINS
        cdef size_t number
        cdef Member* member
        for number in range(level.first, level.past):
            member = levels.member(number)
            if self.manner.fst.as_lt_proc or self.manner.fst.flags(member.state) & SECTIONS:
                if ends_compound(member.marks):
                    fewest = min(fewest, joins_of(member.marks))
        return fewest

    cdef int arrange(self) except -1:
        self.count = self.paths.count
        self.store.size = 0
        self.readings = <Reading*>self.store.extend(self.count * sizeof(Reading) // 4)
        self.paths.describe(self.readings)
        if self.count < 2:
            return 0
        if self.manner.fst.as_lt_proc:
            order_as_lt_proc(self.readings, self.count)
            self.keep_best()  # there, a repeated reading takes up a place
            self.drop_repeats()
        else:
            sort_readings(self.readings, self.count, by_weight_and_bytes)
            self.drop_repeats()
            self.keep_best()
        return 0

    cdef void keep_best(self) noexcept:
        """As in lt-proc, each reading that weighs anything is a weight class of its own."""
        cdef size_t kept = 0, classes = 0
        while kept < min(self.count, self.manner.max_readings) and classes < self.manner.weight_classes:
            if self.readings[kept].weight:
                classes += 1
            kept += 1
        self.count = kept

    cdef int drop_repeats(self) except -1:
        cdef size_t slots = 4, kept = 0, i, slot
        while slots < 2 * self.count:
            slots *= 2
        self.seen.size = 0
        cdef uint32_t* table = self.seen.extend(slots)  # open addressing: the place of a reading, plus one
        memset(table, 0, 4 * slots)
        for i in range(self.count):
            slot = hash_text(self.readings + i) & (slots - 1)
            while table[slot] and not same_text(self.readings + table[slot] - 1, self.readings + i):
                slot = (slot + 1) & (slots - 1)
            if not table[slot]:
                self.readings[kept] = self.readings[i]
                kept += 1
                table[slot] = kept
        self.count = kept
        return 0


cdef int walk_word(Levels levels, const uint32_t* word, size_t length) except -1:
    """Say whether any path reads the whole word."""
    cdef size_t i
    cdef uint32_t traits
    levels.begin(length, KEPT_DEPTH)
    for i in range(length):
        traits = levels.step(word[i] & SYMBOL)
        if not traits & LIVE:
            return False
        if levels.joins and traits & CROWDED:
            if levels.paths_without(levels.trail[i + 1], JUST_JOINED) > COMPOUND_PATHS:
                return False
    return True


cdef inline bint ends_compound(uint32_t marks) noexcept:
    return marks & (WROTE_RIGHT | JUST_JOINED) == WROTE_RIGHT


cdef inline uint32_t hash_text(const Reading* reading) noexcept:
    cdef uint32_t code = 0
    cdef size_t i
    for i in range(reading.size):
        code = 33 * code + reading.text[i]
    return mix(0, code)


cdef inline bint same_text(const Reading* a, const Reading* b) noexcept:
    return a.size == b.size and not memcmp(a.text, b.text, a.size)
