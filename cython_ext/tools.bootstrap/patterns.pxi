# What words have in common: their tags, the edit that leads from form to lemma, and their shape.

cdef enum Shape:
    SMALL
    OPENING_CAPITAL  # at the start of a sentence, where a capital says little
    CAPITAL
    ALL_CAPITALS
    WITH_DIGITS
    SIGNS
    SHAPES


cdef Shape shape_of(str form, bint opening) noexcept:
    cdef Py_UCS4 character
    cdef int letters = 0, capitals = 0
    for character in form:
        if "a" <= character <= "z":
            letters += 1
        elif Py_UNICODE_ISDIGIT(character):
            return WITH_DIGITS
        elif Py_UNICODE_ISALPHA(character):
            letters += 1
            capitals += Py_UNICODE_ISUPPER(character)
    if letters == 0:
        return SIGNS
    if capitals == 0:
        return SMALL
    if capitals == letters > 1:
        return ALL_CAPITALS
    return OPENING_CAPITAL if opening else CAPITAL


cdef str small(str text):
    """In small letters, and as long as it was, so that an edit fits both spellings."""
    cdef str lowered = text.lower()
    if len(lowered) == len(text):
        return lowered
    return "".join([character.lower()[0] for character in text])


@cython.final
@cython.no_gc
cdef class Outcome:
    """Tags, or a part of speech. Many candidates share one, so it keeps its evidence for the word in hand."""

    cdef Key key
    cdef size_t word  # the number of the word that the rest is about
    cdef float alone, by_short_suffix, by_suffix, by_shape_alone, by_shape, by_prefix

    def __cinit__(self, Key key):
        self.key = key


@cython.final
cdef class TagSet:
    """A reading's tags, with spaces between. The first is its part of speech."""

    cdef str text
    cdef Key key, part
    cdef Outcome outcome, part_outcome
    cdef list alike  # the others that a form and lemma have had beside these
    cdef int features
    cdef Key values[MOST_FEATURES]  # such as Case=Nom
    cdef Key names[MOST_FEATURES]  # such as Case, within this part of speech

    def __cinit__(self, str text, dict parts):
        cdef str feature
        part, *features = text.split(" ")
        self.text = text
        self.key = mix(key_of(text), TAGS)
        self.part = mix(key_of(part), PART)
        self.outcome = Outcome(self.key)
        self.part_outcome = parts.setdefault(part, Outcome(self.part))
        self.alike = []
        for feature in features[:MOST_FEATURES]:
            self.values[self.features] = key_of(feature)
            self.names[self.features] = mix(self.part, key_of(feature.partition("=")[0]))
            self.features += 1


@cython.final
@cython.no_gc
cdef class Edit:
    """Replaces a form's prefix and suffix to give its lemma: from `ge-spiel-t`, `spiel-en`."""

    cdef str prefix, new_prefix, suffix, new_suffix
    cdef Key key
    cdef Py_ssize_t front, back
    # As in an Outcome, these are about the word with this number.
    cdef size_t word
    cdef bint fits, lemma_known
    cdef Key lemma_of_word
    cdef float by_suffix  # 0 until it is needed

    def __cinit__(self, str prefix, str new_prefix, str suffix, str new_suffix):
        self.prefix = prefix
        self.new_prefix = new_prefix
        self.suffix = suffix
        self.new_suffix = new_suffix
        self.front = len(prefix)
        self.back = len(suffix)
        self.key = mix(mix(mix(key_of(prefix), key_of(new_prefix)), key_of(suffix)), key_of(new_suffix))

    cdef Key lemma_key(self, str word) noexcept:
        cdef Key key = mix_text(TEXT, self.new_prefix, 0, len(self.new_prefix))
        key = mix_text(key, word, self.front, len(word) - self.back)
        return mix_text(key, self.new_suffix, 0, len(self.new_suffix))

    cdef str lemma(self, str word):
        return self.new_prefix + word[self.front:len(word) - self.back] + self.new_suffix


cdef tuple edit_between(str word, str lemma):
    """The arguments of the Edit that keeps their common start, or a much longer piece elsewhere."""
    cdef Py_ssize_t size = 0, in_word = 0, in_lemma = 0, i, j, length
    cdef Py_ssize_t word_end = len(word), lemma_end = len(lemma)
    while size < word_end and size < lemma_end and word[size] == lemma[size]:
        size += 1
    if size < 2:
        for i in range(min(word_end, LONGEST_AFFIX)):
            for j in range(min(lemma_end, LONGEST_AFFIX)):
                length = 0
                while (
                    i + length < word_end and j + length < lemma_end and word[i + length] == lemma[j + length]
                ):
                    length += 1
                if length > max(size, 2):
                    size, in_word, in_lemma = length, i, j
    return word[:in_word], lemma[:in_lemma], word[in_word + size:], lemma[in_lemma + size:]


@cython.final
@cython.no_gc
cdef class Pattern:
    """An edit and tags: a reading, apart from its word."""

    cdef Edit edit
    cdef TagSet tags
    cdef Key key


cdef Pattern new_pattern(Edit edit, TagSet tags):
    cdef Pattern pattern = Pattern.__new__(Pattern)
    pattern.edit = edit
    pattern.tags = tags
    pattern.key = mix(edit.key, tags.key)
    return pattern


cdef struct Offer:
    # A pattern that a suffix was seen with. The entries own it. Its edit and part are repeated here, since
    # most offers are turned down by those alone.
    PyObject *pattern
    PyObject *edit
    Key part
    float share  # of the words with the suffix


@cython.final
@cython.no_gc
cdef class Entry:
    """A reading that a form had in the treebank, `count` times, of which `opening` began a sentence."""

    cdef str form, lemma
    cdef Pattern pattern
    cdef float count, opening
