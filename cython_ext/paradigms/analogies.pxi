# From a form to its likeliest entries. A rule is one pattern of one paradigm, read backwards.
# Analogy with the known forms picks a beam of rules, and the lemmas that they give are then measured.

cdef enum:
    STEM_CONTEXT = 4
    MOST_WAYS = 8  # to fill the variables of one rule
    MOST_TRIES = 400  # at finding them


cdef class Stem:
    """The rules of one paradigm with the same pattern before their endings: rang in rang, rangst."""

    cdef int paradigm
    cdef tuple fixed
    cdef Key key


cdef class Rule:
    cdef Stem stem
    cdef int number
    cdef double share  # the log of its share of the paradigm's slots


ctypedef struct Match:
    double score
    int rule
    Spans spans

ctypedef struct Beam:
    Match* matches  # best first
    int size, width


cdef void offer(Beam* beam, Match* match) noexcept:
    """Insert a match that is better than the worst, which falls out of a full beam."""
    cdef int at = min(beam.size, beam.width - 1)
    beam.size = at + 1
    while at and beam.matches[at - 1].score < match.score:
        beam.matches[at] = beam.matches[at - 1]
        at -= 1
    beam.matches[at] = match[0]


cdef inline bint has_room(Beam* beam, double score) noexcept:
    return beam.size < beam.width or score > beam.matches[beam.size - 1].score


cdef inline bint stands_at(str form, str part, Py_ssize_t begin) except -1:
    """The caller keeps the part inside the form."""
    cdef Py_ssize_t at
    for at in range(len(part)):
        if form[begin + at] != part[at]:
            return False
    return True


cdef int split(str form, tuple fixed, int place, int end, Match* match, Beam* beam, int* left) except -1:
    """Offer the ways to fill the variables up to `place`, which ends at `end`, shortest last value first.

    `left` counts down the ways and the tries that are still allowed.
    """
    cdef str before = fixed[place]
    cdef int at, size = len(before)
    match.spans.ends[place] = end
    if not place:
        match.spans.starts[0] = size
        if size < end and stands_at(form, before, 0) and has_room(beam, match.score):
            offer(beam, match)
            left[0] -= 1
        return 0
    for at in range(end - 1 - size, place - 1, -1):
        if left[0] <= 0 or left[1] <= 0:
            break
        if stands_at(form, before, at):
            left[1] -= 1
            match.spans.starts[place] = at + size
            split(form, fixed, place - 1, at, match, beam, left)
    return 0


cdef class Analogies:
    """`rules` lists (paradigm number, pattern, share of the slots). It never changes once made."""

    cdef LemmaCounts lemmas
    cdef Counts counts
    cdef list rules
    cdef dict by_ending

    def __cinit__(self, LemmaCounts lemmas not None, paradigms, rules):
        cdef Stem stem
        cdef Rule rule
        self.lemmas, self.counts, self.rules, self.by_ending = lemmas, Counts(), [], {}
        stems = {}
        for paradigm, pattern, share in rules:
            if not 1 < len(pattern) == len(lemmas.pattern(paradigm)) <= MOST_VARIABLES + 1:
                raise ValueError("the pattern does not match the lemma")
            fixed = (*pattern[: len(pattern) - 1], "")
            stem = stems.get((paradigm, fixed))
            if stem is None:
                stem = stems[paradigm, fixed] = Stem()
                stem.paradigm, stem.fixed, stem.key = paradigm, fixed, start(STEM, len(stems))
                for word in paradigms[paradigm].words:
                    self.observe(stem, word.values)
            rule = Rule()
            rule.stem, rule.number, rule.share = stem, len(self.rules), log(share)
            self.rules.append(rule)
            self.by_ending.setdefault(pattern[len(pattern) - 1], []).append(rule)

    cdef int observe(self, Stem stem, tuple values) except -1:
        cdef Spelling word
        cdef Key key = stem.key
        cdef int back
        if spell_values(&word, stem.fixed, values):
            for back in range(1, min(STEM_CONTEXT, word.size) + 1):
                self.counts.observe(key, word.letters[word.size - back])
                key = extend(key, word.letters[word.size - back])
        return 0

    def search(self, str form not None, int width, weights=None):
        """The candidates for a form, as (score, rule number, values), in no order.

        Without weights, the list of a candidate's features stands in place of its score.
        """
        cdef Spelling word
        cdef Beam beam
        word.size = 0
        if width < 1 or not append(&word, form, 0, len(form)):
            return []
        beam = Beam(<Match*>PyMem_Calloc(width, sizeof(Match)), 0, width)
        if not beam.matches:
            raise MemoryError
        try:
            self.fill_beam(form, &word, &beam)
            return self.measure(form, &word, &beam, weights)
        finally:
            PyMem_Free(beam.matches)

    cdef int fill_beam(self, str form, Spelling* word, Beam* beam) except -1:
        """Score each rule by how much likelier it makes the end of the form than chance does."""
        cdef double rarity[MOST_LETTERS]
        cdef double ending_odds = 0, odds
        cdef int left[2]
        cdef int cut
        cdef Match match
        cdef Rule rule
        for cut in range(word.size):
            rarity[cut] = 1 / self.lemmas.frequency(word.letters[cut])
        for cut in range(word.size, 0, -1):
            for rule in <list>self.by_ending.get(form[cut:], []):
                odds = self.stem_odds(rule.stem, word, cut, rarity) * self.lemmas.prior(rule.stem.paradigm)
                match.score = ending_odds + rule.share + log(odds)
                if has_room(beam, match.score):
                    match.rule, match.spans.count = rule.number, len(rule.stem.fixed) - 1
                    left[0], left[1] = MOST_WAYS, MOST_TRIES
                    split(form, rule.stem.fixed, match.spans.count - 1, cut, &match, beam, left)
            ending_odds += log(rarity[cut - 1])
        return 0

    cdef double stem_odds(self, Stem stem, Spelling* word, int cut, double* rarity) noexcept:
        cdef Key key = stem.key
        cdef Cell* cell
        cdef double odds = 1, seen, unseen
        cdef int at
        for at in range(cut - 1, max(cut - STEM_CONTEXT, 0) - 1, -1):
            cell = self.counts.find(key)
            seen, unseen = self.counts.seen(key, word.letters[at]), cell.kinds + 1
            odds *= (seen * rarity[at] + unseen) / (cell.count + unseen)
            if not seen:
                break
            key = extend(key, word.letters[at])
        return odds

    cdef list measure(self, str form, Spelling* word, Beam* beam, weights):
        cdef double found[FORM_FEATURES]
        cdef double factors[FORM_FEATURES]
        cdef double starts[MOST_LETTERS + 1]
        cdef double score
        cdef Spelling lemma
        cdef Match* match
        cdef Spans* spans
        cdef Rule rule
        cdef int number, at
        cdef list candidates = []
        if weights is not None:
            factors = weights
        starts[0] = 0
        for at in range(word.size):
            starts[at + 1] = starts[at] + self.lemmas.letter_odds(word, at)
        for number in range(beam.size):
            match = &beam.matches[number]
            rule = self.rules[match.rule]
            if not spell(&lemma, self.lemmas.patterns[rule.stem.paradigm], form, &match.spans):
                continue
            self.lemmas.measure(&lemma, rule.stem.paradigm, found)
            found[SPELLING], found[LEMMA_LENGTH] = self.spelling(&lemma, word, starts), lemma.size
            found[ANALOGY], found[SLOT_SHARE] = match.score, rule.share
            spans = &match.spans
            values = tuple([form[spans.starts[at] : spans.ends[at]] for at in range(spans.count)])
            if weights is None:
                candidates.append((found, match.rule, values))
                continue
            score = 0
            for at in range(FORM_FEATURES):
                score += factors[at] * found[at]
            candidates.append((score, match.rule, values))
        return candidates

    cdef double spelling(self, Spelling* lemma, Spelling* form, double* starts) noexcept:
        """The log probability of a lemma's letters. Those that start the form are already summed."""
        cdef int at, shared = 0
        while shared < min(lemma.size, form.size) and lemma.letters[shared] == form.letters[shared]:
            shared += 1
        cdef double total = starts[shared]
        for at in range(shared, lemma.size + 1):
            total += self.lemmas.letter_odds(lemma, at)
        return total
