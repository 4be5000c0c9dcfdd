# The readings that a form may have, each with the evidence for it, and their order.

EVIDENCE = (
    "seen", "count", "seen_in_other_case", "count_in_other_case", "same_form_as_seen", "same_lemma_as_seen",
    "pattern_by_suffix", "edit_by_suffix", "tags_by_suffix", "tags_by_short_suffix", "part_by_suffix",
    "tags_by_shape", "part_by_shape", "part_by_shape_alone", "part_alone", "tags_alone",
    "tags_by_prefix", "part_by_prefix",
    "lemma_known", "lexeme_known", "lexeme_forms", "lexeme_length", "lexeme_edited", "slot_taken",
    "feature_clash", "lemma_ending", "lemma_ending_unseen", "unedited",
)
KINDS = ("frequent", "rare", "other_case", "new", "new_opening", "new_capital", "new_other")

cdef enum:  # in the order of EVIDENCE
    SEEN, COUNT, SEEN_IN_OTHER_CASE, COUNT_IN_OTHER_CASE, SAME_FORM_AS_SEEN, SAME_LEMMA_AS_SEEN
    PATTERN_BY_SUFFIX, EDIT_BY_SUFFIX, TAGS_BY_SUFFIX, TAGS_BY_SHORT_SUFFIX, PART_BY_SUFFIX
    TAGS_BY_SHAPE, PART_BY_SHAPE, PART_BY_SHAPE_ALONE, PART_ALONE, TAGS_ALONE, TAGS_BY_PREFIX, PART_BY_PREFIX
    LEMMA_KNOWN, LEXEME_KNOWN, LEXEME_FORMS, LEXEME_LENGTH, LEXEME_EDITED, SLOT_TAKEN, FEATURE_CLASH
    LEMMA_ENDING, LEMMA_ENDING_UNSEEN, UNEDITED
    EVIDENCES

cdef enum:  # in the order of KINDS
    FREQUENT, RARE, OTHER_CASE, NEW, NEW_OPENING, NEW_CAPITAL, NEW_OTHER
    KIND_COUNT


cdef inline float log_of(float share) noexcept:
    return logf(share + UNSEEN * UNSEEN)


@cython.final
cdef class Ranker:
    """`rows` are tuples of form, lemma, tags, count, and count at the start of a sentence, commonest first.

    A ranker keeps the word in hand in its fields, so it belongs to one thread.
    """

    cdef Statistics statistics
    cdef Tally tally
    cdef str form, word  # as it is written, and in small letters
    cdef size_t number  # of that word
    cdef Key stems[LONGEST_STEM + 1]  # the key of each start of that word, by its length
    cdef Shape shape
    cdef int kind
    cdef list entries, patterns
    cdef Key keys[MOST_CANDIDATES]
    cdef float evidence[MOST_CANDIDATES][EVIDENCES]
    cdef Path suffixes, shaped, prefixes

    def __cinit__(self, list rows):
        self.statistics = Statistics(rows)
        self.tally = self.statistics.tally

    def rank(self, str form, bint opening, const float[::1] weights, float least, list listed=None):
        """Tuples of share, lemma, tags and whether the reading is a guess, likeliest first.

        A guess needs `least` times the share of the first reading. `listed` are the lemmas and tags that the
        analyzer has for the form, which overrule the rows.
        """
        cdef float shares[MOST_CANDIDATES]
        cdef float *row
        cdef int at
        cdef list ranked = []
        check_weights(weights)
        self.gather(form, opening, listed)
        cdef const float *own_weights = &weights[self.kind * EVIDENCES]
        cdef float most = softmax(shares, self.evidence[0], len(self.patterns), own_weights)
        for at in range(len(self.patterns)):
            row = self.evidence[at]
            if row[SEEN] or shares[at] >= least * most:
                guess = not (row[SEEN] or row[SEEN_IN_OTHER_CASE])
                pattern = <Pattern>self.patterns[at]
                ranked.append((shares[at], self.lemma_of(pattern), pattern.tags.text, guess))
        ranked.sort(reverse=True)
        return ranked

    def teach(self, Lessons lessons, str form, bint opening, str lemma, str tags, int count):
        """Add a word whose right reading is known, if that is among its candidates."""
        cdef Key right = self.statistics.entry(form, lemma, tags, 0, 0).pattern.key
        cdef int at
        self.gather(form, opening, None)
        for at in range(len(self.patterns)):
            if self.keys[at] == right:
                lessons.add(self.evidence[0], len(self.patterns), self.kind, at, count)

    cdef str lemma_of(self, Pattern pattern):
        cdef Entry entry
        for entry in self.entries:
            if entry.pattern.key == pattern.key and entry.form == self.form:
                return entry.lemma
        return self.statistics.spelled_lemma(self.form, self.word, self.shape, pattern)

    cdef int gather(self, str form, bint opening, list listed) except -1:
        cdef Entry entry
        cdef float exact = 0, total = 0
        cdef int at, guesses
        self.number += 1
        self.form = form
        self.word = small(form)
        self.stems[0] = TEXT
        for at in range(min(len(self.word), LONGEST_STEM)):
            self.stems[at + 1] = mix_text(self.stems[at], self.word, at, at + 1)
        self.shape = shape_of(form, opening)
        self.patterns = []
        self.entries = self.statistics.entries.get(self.word, [])
        if listed is not None:
            self.entries = self.overruled(listed)
        for entry in self.entries:
            self.propose(entry.pattern)
            total += entry.count
            exact += self.like_count(entry)
        self.kind = self.kind_of(exact, total)
        self.propose_alike()
        self.statistics.follow(&self.suffixes, SUFFIX, self.word, LONGEST_AFFIX, True)
        self.statistics.follow(&self.shaped, SHAPE + self.shape, self.word, longest_shaped(self.shape), True)
        self.statistics.follow(&self.prefixes, PREFIX, self.word, LONGEST_PREFIX, False)
        if self.kind != FREQUENT:
            guesses = GUESSES if self.kind >= OTHER_CASE else GUESSES // 2
            self.propose_by_suffix(len(self.patterns) + guesses)
        for at in range(len(self.patterns)):
            memset(self.evidence[at], 0, sizeof(self.evidence[at]))
            self.weigh_entries(self.evidence[at], self.patterns[at])
            self.weigh_affixes(self.evidence[at], self.patterns[at])
            self.weigh_lemma(self.evidence[at], self.patterns[at])
        return 0

    cdef list overruled(self, list listed):
        cdef Entry entry
        cdef list kept = []
        cdef list lacking = list(listed)
        for entry in self.entries:
            reading = (entry.lemma, entry.pattern.tags.text)
            if reading in lacking:
                lacking.remove(reading)
            if entry.form != self.form or reading in listed:
                kept.append(entry)
        return kept + [self.statistics.entry(self.form, lemma, tags, 1, 0) for lemma, tags in lacking]

    cdef float like_count(self, Entry entry) except -1:
        """How often the entry was written as the word is. A capital that opens a sentence is either case."""
        if self.shape == OPENING_CAPITAL:
            return entry.count if entry.form == self.form or entry.form == self.word else 0
        if self.shape == SMALL and entry.form != self.form:
            return entry.opening
        if entry.form != self.form:
            return 0
        return entry.count - entry.opening if self.shape == CAPITAL else entry.count

    cdef int kind_of(self, float exact, float total) noexcept:
        if exact:
            return FREQUENT if exact >= OFTEN else RARE
        if total:
            return OTHER_CASE
        if self.shape == SMALL:
            return NEW
        if self.shape == OPENING_CAPITAL:
            return NEW_OPENING
        return NEW_CAPITAL if self.shape == CAPITAL else NEW_OTHER

    cdef int propose(self, Pattern pattern) except -1:
        cdef int at, count = len(self.patterns)
        for at in range(count):
            if self.keys[at] == pattern.key:
                return 0
        if count < MOST_CANDIDATES:
            self.keys[count] = pattern.key
            self.patterns.append(pattern)
            self.try_edit(pattern.edit)
        return 0

    cdef inline bint try_edit(self, Edit edit) except -1:
        """Says whether it fits the word, given that the word has its suffix."""
        if edit.word != self.number:
            self.apply_edit(edit)
        return edit.fits

    cdef int apply_edit(self, Edit edit) except -1:
        edit.word = self.number
        edit.fits = len(self.word) > edit.front + edit.back
        edit.fits &= edit.front == 0 or self.word.startswith(edit.prefix)
        edit.lemma_of_word = self.lemma_key(edit)
        edit.lemma_known = self.statistics.known_lemmas.get(edit.lemma_of_word) > 0
        edit.by_suffix = 0
        return 0

    cdef inline Key lemma_key(self, Edit edit) noexcept:
        cdef Py_ssize_t size = len(self.word) - edit.back
        if edit.front or edit.new_prefix or not 0 <= size <= LONGEST_STEM:
            return edit.lemma_key(self.word)
        return mix_text(self.stems[size], edit.new_suffix, 0, len(edit.new_suffix))

    cdef int propose_alike(self) except -1:
        cdef Entry entry
        cdef TagSet tags
        for entry in self.entries:
            for tags in entry.pattern.tags.alike:
                self.propose(new_pattern(entry.pattern.edit, tags))
        return 0

    cdef int propose_by_suffix(self, int enough) except -1:
        """The commonest patterns of each suffix, longest first, and any that leads to a known lexeme.

        The more words have a long suffix, the less say have the shorter ones. That does not hold for a word
        with capitals or digits, whose shape may outweigh its suffix.
        """
        cdef float say = 1, least = 0
        cdef int size
        if self.shape == SMALL:
            least = LEAST_SAY_IF_SEEN if self.kind == RARE else LEAST_SAY
        for size in range(self.suffixes.length - 1, -1, -1):
            self.take_offers(self.statistics.offers_of(self.suffixes.affixes[size]), enough, least / say)
            say *= SMOOTHING / (self.suffixes.affixes[size].total + SMOOTHING)
        return 0

    cdef int take_offers(self, Offer *offer, int enough, float least_share) except -1:
        cdef int tried = 0
        while offer.pattern != NULL:
            if self.try_edit(<Edit>offer.edit):
                tried += 1
                if offer.share >= least_share and (tried <= ALWAYS_TAKEN or len(self.patterns) < enough):
                    self.propose(<Pattern>offer.pattern)
                elif self.kind == RARE and tried > ALWAYS_TAKEN:
                    break
                elif self.lexeme_forms(<Edit>offer.edit, offer.part):
                    self.propose(<Pattern>offer.pattern)
            offer += 1
        return 0

    cdef inline float lexeme_forms(self, Edit edit, Key part) noexcept:
        """How many known forms the lexeme has that the edit leads to."""
        return self.tally.get(mix(edit.lemma_of_word, part)) if edit.lemma_known else 0

    cdef int weigh_entries(self, float *row, Pattern pattern) except -1:
        cdef Entry entry
        cdef float like = 0, total = 0, alike = 0
        for entry in self.entries:
            if entry.pattern.key == pattern.key:
                like += self.like_count(entry)
                total += entry.count
            elif entry.pattern.edit is pattern.edit:
                alike = max(alike, self.statistics.alike_share(entry.pattern.tags, pattern.tags))
                if entry.pattern.tags.part == pattern.tags.part:
                    row[SAME_LEMMA_AS_SEEN] = 1
        if like:
            row[SEEN] = 1
            row[COUNT] = logf(like)
            row[SAME_LEMMA_AS_SEEN] = 0
        else:
            row[SAME_FORM_AS_SEEN] = logf(1 + alike / LEAST_ALIKE)
        if total > like:
            row[SEEN_IN_OTHER_CASE] = 1
            row[COUNT_IN_OTHER_CASE] = logf(total - like)
        return 0

    cdef void weigh_outcome(self, Outcome outcome) noexcept:
        if outcome.word == self.number:
            return
        outcome.word = self.number
        cdef Key key = outcome.key
        cdef float share = self.statistics.share(&self.suffixes, key, 0, 0, UNSEEN)
        outcome.alone = log_of(share)
        outcome.by_prefix = log_of(self.statistics.share(&self.prefixes, key, 1, LONGEST_AFFIX, share))
        share = self.statistics.share(&self.suffixes, key, 1, SHORT_SUFFIX, share)
        outcome.by_short_suffix = log_of(share)
        share = self.statistics.share(&self.suffixes, key, SHORT_SUFFIX + 1, LONGEST_AFFIX, share)
        outcome.by_suffix = log_of(share)
        share = self.statistics.share(&self.shaped, key, 0, 0, UNSEEN)
        outcome.by_shape_alone = log_of(share)
        outcome.by_shape = log_of(self.statistics.share(&self.shaped, key, 1, LONGEST_AFFIX, share))

    cdef inline float by_suffixes_from(self, int shortest, Key key) noexcept:
        return log_of(self.statistics.share(&self.suffixes, key, shortest, LONGEST_AFFIX, UNSEEN))

    cdef void weigh_affixes(self, float *row, Pattern pattern) noexcept:
        cdef Outcome tags = pattern.tags.outcome, part = pattern.tags.part_outcome
        cdef Edit edit = pattern.edit
        self.weigh_outcome(tags)
        self.weigh_outcome(part)
        if edit.by_suffix == 0:
            edit.by_suffix = self.by_suffixes_from(edit.back, edit.key)
        row[PATTERN_BY_SUFFIX] = self.by_suffixes_from(edit.back, pattern.key)
        row[EDIT_BY_SUFFIX] = edit.by_suffix
        row[TAGS_BY_SUFFIX] = tags.by_suffix
        row[TAGS_BY_SHORT_SUFFIX] = tags.by_short_suffix
        row[PART_BY_SUFFIX] = part.by_suffix
        row[TAGS_BY_SHAPE] = tags.by_shape
        row[PART_BY_SHAPE] = part.by_shape
        row[PART_BY_SHAPE_ALONE] = part.by_shape_alone
        row[PART_ALONE] = part.alone
        row[TAGS_ALONE] = tags.alone
        row[TAGS_BY_PREFIX] = tags.by_prefix
        row[PART_BY_PREFIX] = part.by_prefix

    cdef void weigh_ending(self, float *row, Pattern pattern) noexcept:
        """How many lemmas of this part of speech end as this new one does."""
        cdef Path path
        cdef float count, last = 0
        cdef int seen = 0
        lemma_ending(&path, mix(ENDING, pattern.tags.part), pattern.edit, self.word)
        while seen < path.length:
            count = self.statistics.endings.get(path.keys[seen])
            if count == 0:
                break
            last = count
            seen += 1
        if seen:
            row[LEMMA_ENDING] = logf(last / self.statistics.endings.get(path.keys[0]))
        row[LEMMA_ENDING_UNSEEN] = LONGEST_ENDING + 1 - seen

    cdef int weigh_lemma(self, float *row, Pattern pattern) except -1:
        cdef TagSet tags = pattern.tags
        cdef Edit edit = pattern.edit
        cdef Key lemma = edit.lemma_of_word
        cdef Key lexeme = mix(lemma, tags.part)
        cdef float forms = self.lexeme_forms(edit, tags.part), changes
        cdef int at
        row[UNEDITED] = edit.back == 0 and not edit.new_suffix
        row[LEMMA_KNOWN] = edit.lemma_known
        if not forms:
            self.weigh_ending(row, pattern)
            return 0
        row[LEXEME_KNOWN] = 1
        row[LEXEME_FORMS] = logf(forms)
        row[LEXEME_LENGTH] = logf(max(1, len(self.word) - edit.front - edit.back))
        row[LEXEME_EDITED] = not row[UNEDITED]
        if row[SEEN] or row[SEEN_IN_OTHER_CASE]:
            return 0
        row[SLOT_TAKEN] = self.tally.get(mix(lemma, tags.key)) > 0
        for at in range(tags.features):
            if not self.tally.get(mix(lexeme, tags.names[at])):
                continue
            if not self.tally.get(mix(lexeme, tags.values[at])):
                changes = self.tally.get(mix(tags.names[at], VARIES))
                row[FEATURE_CLASH] += logf((changes + 0.5) / (self.tally.get(tags.names[at]) + 1))
        return 0
