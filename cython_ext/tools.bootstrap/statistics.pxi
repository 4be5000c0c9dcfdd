# What a list of counted readings says about words in general. Each distinct reading counts once here,
# however frequent it is, since new words are like rare ones.

cdef struct Path:
    # A word's affixes that the list has seen, from the empty one up.
    int length
    Key keys[LONGEST_AFFIX + 1]
    Affix *affixes[LONGEST_AFFIX + 1]


cdef inline Key letter(str word, Py_ssize_t at) noexcept:
    """All digits are alike. Unchecked: `at` is within the word."""
    cdef Py_UCS4 character = PyUnicode_READ_CHAR(word, at)
    if not "a" <= character <= "z" and Py_UNICODE_ISDIGIT(character):
        return ord("0")
    return character


cdef void affixes(Path *path, Key kind, str word, int longest, bint suffixes) noexcept:
    cdef int size
    cdef Py_ssize_t end = len(word)
    path.length = min(longest, end) + 1
    path.keys[0] = mix(kind, 0)
    for size in range(1, path.length):
        path.keys[size] = mix(path.keys[size - 1], letter(word, end - size if suffixes else size - 1))


cdef void lemma_ending(Path *path, Key kind, Edit edit, str word) noexcept:
    """The suffixes of the word's lemma. To spell the lemma out would take longer than all the rest."""
    cdef Py_ssize_t size, added = len(edit.new_suffix), stem_end = len(word) - edit.back
    cdef Key character
    path.length = min(LONGEST_ENDING, added + stem_end - edit.front) + 1
    path.keys[0] = mix(kind, 0)
    for size in range(1, path.length):
        if size <= added:
            character = letter(edit.new_suffix, added - size)
        else:
            character = letter(word, stem_end + added - size)
        path.keys[size] = mix(path.keys[size - 1], character)


cdef inline int longest_shaped(Shape shape) noexcept:
    """Most words are small, so their longer suffixes would only repeat those of all words."""
    return 1 if shape == SMALL else LONGEST_SHAPED


@cython.final
cdef class Statistics:
    cdef Tally tally
    cdef Tally known_lemmas, endings  # apart, so that they stay in the cache: every candidate asks them
    cdef Affixes by_affix
    cdef dict parts, tag_sets, edits
    cdef dict entries  # by the form in small letters
    cdef dict lemmas  # the usual spelling, by the key of a lemma and its part of speech
    cdef dict by_suffix  # the patterns seen with each suffix, until they are made offers
    cdef bytearray offers  # a run for each suffix, commonest first, that ends with an empty one

    def __cinit__(self, list rows):
        self.tally = Tally(5 * len(rows))
        self.by_affix = Affixes(4 * len(rows))
        self.endings = Tally(len(rows) // 4)
        self.known_lemmas = Tally(len(rows) // 2)
        self.parts, self.tag_sets, self.edits = {}, {}, {}
        self.entries, self.lemmas, self.by_suffix = {}, {}, {}
        for form, lemma, tags, count, opening in rows:
            self.count_entry(self.entry(form, lemma, tags, count, opening))
        for entries in self.entries.values():
            self.count_alike(entries)
        self.offers = bytearray(sizeof(Offer))
        for suffix, patterns in self.by_suffix.items():
            self.offer_commonest(self.by_affix.find(suffix), patterns)
        self.by_suffix = None
        for tag_set in self.tag_sets.values():
            self.keep_alike(tag_set)

    cdef Entry entry(self, str form, str lemma, str tags, float count, float opening):
        cdef Entry entry = Entry.__new__(Entry)
        cdef tuple parts = edit_between(small(form), small(lemma))
        edit = self.edits.get(parts)
        if edit is None:
            edit = self.edits[parts] = Edit(*parts)
        tag_set = self.tag_sets.get(tags)
        if tag_set is None:
            tag_set = self.tag_sets[tags] = TagSet(tags, self.parts)
        entry.form = form
        entry.lemma = lemma
        entry.pattern = new_pattern(edit, tag_set)
        entry.count = count
        entry.opening = opening
        return entry

    cdef int count_entry(self, Entry entry) except -1:
        cdef str word = small(entry.form)
        cdef Shape shape = shape_of(entry.form, 2 * entry.opening > entry.count)
        cdef TagSet tags = entry.pattern.tags
        cdef Path path
        (<list>self.entries.setdefault(word, [])).append(entry)
        if self.tally.add(mix(key_of(word), entry.pattern.key), 1):
            self.count_suffixes(word, entry.pattern)
            affixes(&path, PREFIX, word, LONGEST_PREFIX, False)
            self.count_tags(&path, tags)
        affixes(&path, SHAPE + shape, word, longest_shaped(shape), True)
        self.count_tags(&path, tags)
        self.count_lemma(entry, word)
        if shape != SMALL:
            self.tally.add(mix(mix(mix(CASING, shape), tags.part), casing_of(entry.form, entry.lemma)), 1)
        return 0

    cdef int count_tags(self, Path *path, TagSet tags) except -1:
        cdef int size
        for size in range(path.length):
            self.count_affix(path.keys[size], tags)
        return 0

    cdef Affix *count_affix(self, Key key, TagSet tags) except NULL:
        cdef Affix *affix = self.by_affix.count_word(key)
        self.by_affix.count_outcome(affix, tags.key)
        self.by_affix.count_outcome(affix, tags.part)
        return affix

    cdef int count_suffixes(self, str word, Pattern pattern) except -1:
        cdef Path path
        cdef Affix *suffix
        cdef int size
        affixes(&path, SUFFIX, word, LONGEST_AFFIX, True)
        for size in range(path.length):
            suffix = self.count_affix(path.keys[size], pattern.tags)
            if size >= pattern.edit.back:
                self.by_affix.count_outcome(suffix, pattern.edit.key)
                if self.by_affix.count_outcome(suffix, pattern.key):
                    (<list>self.by_suffix.setdefault(path.keys[size], [])).append(pattern)
        return 0

    cdef int count_lemma(self, Entry entry, str word) except -1:
        cdef TagSet tags = entry.pattern.tags
        cdef Key lemma = entry.pattern.edit.lemma_key(word)
        cdef Key lexeme = mix(lemma, tags.part)
        cdef Path path
        cdef int at
        self.known_lemmas.add(lemma, 1)
        self.tally.add(mix(lemma, tags.key), 1)
        if self.tally.add(lexeme, 1):
            self.lemmas[lexeme] = entry.lemma
            lemma_ending(&path, mix(ENDING, tags.part), entry.pattern.edit, word)
            for at in range(path.length):
                self.endings.add(path.keys[at], 1)
        # How often a lexeme's next form brings a new value of a feature: seldom for a noun's gender.
        for at in range(tags.features):
            if not self.tally.add(mix(lexeme, tags.names[at]), 1):
                self.tally.add(tags.names[at], 1)
                self.tally.add(mix(tags.names[at], VARIES), self.tally.get(mix(lexeme, tags.values[at])) == 0)
            self.tally.add(mix(lexeme, tags.values[at]), 1)
        return 0

    cdef int count_alike(self, list entries) except -1:
        cdef Entry one, other
        for one in entries[:MOST_CANDIDATES]:
            if one.count > 1 or len(entries) > 1:
                self.tally.add(mix(one.pattern.tags.key, ALIKE), 1)
            for other in entries[:MOST_CANDIDATES]:
                if other.pattern.edit is one.pattern.edit and other.pattern.tags is not one.pattern.tags:
                    if self.tally.add(mix(mix(one.pattern.tags.key, ALIKE), other.pattern.tags.key), 1):
                        one.pattern.tags.alike.append(other.pattern.tags)
        return 0

    cdef void follow(self, Path *path, Key kind, str word, int longest, bint suffixes) noexcept:
        """Find the word's affixes, as far as any other word has them."""
        cdef int size
        affixes(path, kind, word, longest, suffixes)
        for size in range(path.length):
            path.affixes[size] = self.by_affix.find(path.keys[size])
            if path.affixes[size].total == 0:
                path.length = size
                break

    cdef inline float share(self, Path *path, Key outcome, int shortest, int longest, float share) noexcept:
        """Of the words with these affixes, the share that has the outcome. Each affix refines the last."""
        cdef float count = 1
        cdef int size
        for size in range(shortest, min(path.length, longest + 1)):
            if count:  # what a short affix lacks, a longer one lacks too
                count = self.by_affix.get(path.affixes[size], outcome)
            share = (count + SMOOTHING * share) / (path.affixes[size].total + SMOOTHING)
        return share

    cdef float alike_share(self, TagSet seen, TagSet other) noexcept:
        cdef Key key = mix(seen.key, ALIKE)
        return self.tally.get(mix(key, other.key)) / (self.tally.get(key) + 2)

    cdef int keep_alike(self, TagSet tags) except -1:
        tags.alike = [other for other in tags.alike if self.alike_share(tags, other) >= LEAST_ALIKE]
        return 0

    cdef int offer_commonest(self, Affix *suffix, list patterns) except -1:
        cdef Pattern pattern
        cdef Offer offer
        cdef float share
        if len(patterns) > 1:
            counts = [-self.by_affix.get(suffix, pattern.key) for pattern in patterns]
            order = sorted(range(len(patterns)), key=counts.__getitem__)
            patterns[:] = [patterns[at] for at in order[:MOST_CANDIDATES]]
        suffix.first_offer = len(self.offers) // sizeof(Offer)
        for pattern in patterns:
            share = self.by_affix.get(suffix, pattern.key) / suffix.total
            offer = Offer(<PyObject *>pattern, <PyObject *>pattern.edit, pattern.tags.part, share)
            self.offers += (<char *>&offer)[:sizeof(Offer)]
        self.offers += bytes(sizeof(Offer))
        return 0

    cdef inline Offer *offers_of(self, Affix *suffix) noexcept:
        """A suffix that has none gets the empty one that all start with."""
        return <Offer *><char *>self.offers + suffix.first_offer

    cdef str spelled_lemma(self, str form, str word, Shape shape, Pattern pattern):
        """The lemma with the capitals that it is known with, or that words of this kind give theirs."""
        known = None
        if pattern.edit.lemma_known:
            known = self.lemmas.get(mix(pattern.edit.lemma_of_word, pattern.tags.part))
        if known is not None:
            return known
        if shape == SMALL:
            return pattern.edit.lemma(word)
        cdef Key kind = mix(mix(CASING, shape), pattern.tags.part)
        cdef float kept = self.tally.get(mix(kind, KEPT))
        cdef float lowered = self.tally.get(mix(kind, LOWERED))
        cdef float titled = self.tally.get(mix(kind, TITLED))
        if kept >= max(lowered, titled):
            return pattern.edit.lemma(form)
        return pattern.edit.lemma(word) if lowered >= titled else pattern.edit.lemma(word).capitalize()


cdef Key casing_of(str form, str lemma) except 0:
    if small(form) == form:
        return UNCASED
    if small(lemma) == lemma:
        return LOWERED
    return KEPT if form[:2] == lemma[:2] or len(lemma) == 1 else TITLED
