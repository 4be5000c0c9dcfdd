# What the known words say about a lemma in a paradigm. Probabilities are smoothed by Witten-Bell.

cdef enum:
    LONGEST_SUFFIX = 32
    EDGE_DEPTH = 4  # of prefixes and of vowels
    ORDER = 4  # of the model of letters
    SHORTEST_HEAD = 3

cdef enum:  # the features, in the order of their weights
    BY_SUFFIX
    SHARED
    BY_PREFIX
    BY_VOWELS
    BY_HARMONY
    SIZE
    CAPITAL
    HEAD_PARADIGM
    VARIABLES
    VALUES
    LENGTHS
    EDGES
    FIRST_VALUE
    LEMMA_FEATURES  # the rest are for forms only
    HEAD = LEMMA_FEATURES
    SPELLING
    LEMMA_LENGTH
    ANALOGY
    SLOT_SHARE
    FORM_FEATURES

ctypedef struct Profile:
    double words
    double capitals
    int free  # the variable that holds the open part of the stem, and may have any length


cdef class LemmaCounts:
    """Counts over the words of numbered paradigms. They never change once made."""

    cdef Counts counts
    cdef Profile* profiles
    cdef list patterns
    cdef double words
    cdef readonly double capitals  # the share of lemmas with one

    def __cinit__(self, paradigms):
        cdef Spelling word
        cdef int number
        self.counts = Counts()
        self.patterns = [paradigm.lemma for paradigm in paradigms]
        self.profiles = <Profile*>PyMem_Calloc(len(self.patterns) + 1, sizeof(Profile))
        if not self.profiles:
            raise MemoryError
        for number in range(len(self.patterns)):
            members = [member.values for member in paradigms[number].words]
            for values in members:
                if spell_values(&word, self.patterns[number], values):
                    self.observe(&word, number)
            spreads = [(len(set(map(len, column))), len("".join(column))) for column in zip(*members)]
            self.profiles[number].free = spreads.index(max(spreads)) if spreads else 0
        self.capitals = (self.capitals + 0.5) / (self.words + 1)

    def __dealloc__(self):
        PyMem_Free(self.profiles)

    def features(self, Py_ssize_t paradigm, tuple values not None):
        """The features of the lemma with these values, or None if it is too long."""
        cdef Spelling word
        cdef double found[FORM_FEATURES]
        if not spell_values(&word, self.pattern(paradigm), values):
            return None
        self.measure(&word, paradigm, found)
        return [found[at] for at in range(LEMMA_FEATURES)]

    def longest_suffix(self, Py_ssize_t paradigm, tuple values not None):
        """The longest suffix that the lemma shares with words of the paradigm, and how many they are."""
        cdef Spelling word
        cdef Key keys[LONGEST_SUFFIX]
        cdef int length = 0
        if spell_values(&word, self.pattern(paradigm), values):
            length = contexts(&word, SUFFIX, LONGEST_SUFFIX, keys)
        while length and not self.counts.seen(keys[length - 1], paradigm):
            length -= 1
        return length, self.counts.seen(keys[length - 1], paradigm) if length else 0

    cdef tuple pattern(self, Py_ssize_t paradigm):
        if not 0 <= paradigm < len(self.patterns):
            raise IndexError(paradigm)
        return self.patterns[paradigm]

    cdef int observe(self, Spelling* word, int paradigm) except -1:
        cdef Key key, place
        cdef int at, back, begin, end
        self.words += 1
        self.capitals += word.capital
        self.profiles[paradigm].words += 1
        self.profiles[paradigm].capitals += word.capital
        self.observe_edge(word, SUFFIX, LONGEST_SUFFIX, paradigm)
        self.observe_edge(word, PREFIX, EDGE_DEPTH, paradigm)
        self.observe_edge(word, VOWELS, EDGE_DEPTH, paradigm)
        self.observe_edge(word, HARMONY, 1, paradigm)
        for at in range(word.size + 1):
            key = start(LETTERS, 0)
            for back in range(1, ORDER + 1):
                self.counts.observe(key, letter_at(word, at))
                key = extend(key, letter_at(word, at - back))
        if word.variables.count == 1:
            return 0
        self.counts.observe(start(OPENING, 0), value_key(word, 0))
        for at in range(word.variables.count):
            place = <Key>paradigm * MOST_VARIABLES + at
            begin, end = word.variables.starts[at], word.variables.ends[at]
            self.counts.observe(start(VALUE, place), value_key(word, at))
            self.counts.observe(start(LENGTH, place), end - begin)
            self.counts.observe(start(FIRST, place), word.letters[begin])
            self.counts.observe(start(LAST, place), word.letters[end - 1])
        return 0

    cdef int observe_edge(self, Spelling* word, Kind kind, int most, int paradigm) except -1:
        cdef Key keys[LONGEST_SUFFIX]
        cdef int at
        for at in range(contexts(word, kind, most, keys)):
            self.counts.observe(keys[at], paradigm)
        return 0

    cdef inline double prior(self, int paradigm) noexcept:
        return (self.profiles[paradigm].words + 0.1) / (self.words + 1)

    cdef double frequency(self, Key letter) noexcept:
        cdef Key key = start(LETTERS, 0)
        cdef double total = self.counts.find(key).count
        return (self.counts.seen(key, letter) + 0.002 * total + 1) / (total + 30)

    cdef void measure(self, Spelling* word, int paradigm, double* found) noexcept:
        cdef Profile* profile = &self.profiles[paradigm]
        cdef double capitals = (profile.capitals + 3 * self.capitals) / (profile.words + 3)
        found[SIZE] = log(self.prior(paradigm))
        found[BY_SUFFIX] = found[SIZE] + self.odds(word, SUFFIX, LONGEST_SUFFIX, 1.5, paradigm)
        found[BY_PREFIX] = self.odds(word, PREFIX, EDGE_DEPTH, 4, paradigm)
        found[BY_VOWELS] = self.odds(word, VOWELS, EDGE_DEPTH, 3, paradigm)
        found[BY_HARMONY] = self.odds(word, HARMONY, 1, 1, paradigm)
        if word.capital:
            found[CAPITAL] = log(capitals / self.capitals)
        else:
            found[CAPITAL] = log((1 - capitals) / (1 - self.capitals))
        self.measure_head(word, paradigm, found)
        self.measure_variables(word, paradigm, found)

    cdef double odds(self, Spelling* word, Kind kind, int most, double smoothing, int paradigm) noexcept:
        """The log of how much likelier an edge of the word makes the paradigm."""
        cdef Key keys[LONGEST_SUFFIX]
        cdef Cell* cell
        cdef double prior = self.prior(paradigm), chance = prior, seen = 1, unseen
        cdef int at
        for at in range(contexts(word, kind, most, keys)):
            cell = self.counts.find(keys[at])
            if not cell.count:
                break
            seen = self.counts.seen(keys[at], paradigm) if seen else 0
            unseen = smoothing * cell.kinds
            chance = (seen + unseen * chance) / (cell.count + unseen)
        return log(chance / prior)

    cdef void measure_head(self, Spelling* word, int paradigm, double* found) noexcept:
        """The longest suffix shared with the paradigm, and the longest that is a known lemma."""
        cdef Key keys[LONGEST_SUFFIX]
        cdef Key whole
        cdef int at
        found[SHARED] = found[HEAD] = found[HEAD_PARADIGM] = 0
        for at in range(contexts(word, SUFFIX, LONGEST_SUFFIX, keys)):
            if not self.counts.find(keys[at]).count:
                break
            found[SHARED] += self.counts.seen(keys[at], paradigm) > 0
            whole = extend(keys[at], EDGE)
            if SHORTEST_HEAD <= at + 1 < word.size and self.counts.find(whole).count:
                found[HEAD] = min(at - 1, 4)
                found[HEAD_PARADIGM] = found[HEAD] * (self.counts.seen(whole, paradigm) > 0)

    cdef void measure_variables(self, Spelling* word, int paradigm, double* found) noexcept:
        """How like the known values these are: as a whole, in length, and beside an infix."""
        cdef Counts counts = self.counts
        cdef double words = self.profiles[paradigm].words, seen, kinds
        cdef Key place, key
        cdef int at, length, count = word.variables.count
        found[VARIABLES] = count
        found[VALUES] = found[LENGTHS] = found[EDGES] = found[FIRST_VALUE] = 0
        if count == 1:
            return
        found[FIRST_VALUE] = log(1 + counts.seen(start(OPENING, 0), value_key(word, 0)))
        for at in range(count):
            place = <Key>paradigm * MOST_VARIABLES + at
            if at:
                found[EDGES] += self.edge_odds(start(FIRST, place), word.letters[word.variables.starts[at]])
            if at + 1 < count:
                found[EDGES] += self.edge_odds(start(LAST, place), word.letters[word.variables.ends[at] - 1])
            if at == self.profiles[paradigm].free:
                continue
            key = start(VALUE, place)
            seen, kinds = counts.seen(key, value_key(word, at)), counts.find(key).kinds + 0.5
            found[VALUES] += log(1 + seen if seen else kinds / (words + kinds))
            key, length = start(LENGTH, place), word.variables.ends[at] - word.variables.starts[at]
            seen = counts.seen(key, length)
            seen += 0.03 * (counts.seen(key, length - 1) + counts.seen(key, length + 1))
            found[LENGTHS] += log((seen + 0.5 / (1 + length)) / (words + 0.5))

    cdef double edge_odds(self, Key context, Key letter) noexcept:
        cdef Cell* cell = self.counts.find(context)
        cdef double unseen = cell.kinds + 1, seen = self.counts.seen(context, letter)
        return log((seen / self.frequency(letter) + unseen) / (cell.count + unseen))

    cdef double letter_odds(self, Spelling* word, int at) noexcept:
        """The log probability of a letter of a lemma, or of its end, after the letters before it."""
        cdef Cell* cell
        cdef Key key = start(LETTERS, 0)
        cdef double chance = 0.01
        cdef int back
        for back in range(1, ORDER + 1):
            cell = self.counts.find(key)
            if not cell.count:
                break
            chance = self.counts.seen(key, letter_at(word, at)) + 2 * cell.kinds * chance
            chance /= cell.count + 2 * cell.kinds
            key = extend(key, letter_at(word, at - back))
        return log(chance)
