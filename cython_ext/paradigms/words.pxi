# A word in lower case, spelled from a pattern and the values of its variables.

cdef enum:
    MOST_LETTERS = 200
    MOST_VARIABLES = 16
    CLASSIFIED = 0x700  # Latin, Greek, Cyrillic and Arabic

LONGEST_WORD = MOST_LETTERS
VARIABLE_LIMIT = MOST_VARIABLES

ctypedef struct Spans:
    int count
    int starts[MOST_VARIABLES]
    int ends[MOST_VARIABLES]

ctypedef struct Spelling:
    int size
    bint capital
    Spans variables
    Py_UCS4 letters[MOST_LETTERS]

_VOWELS = "aeiouyæøœıəɛɔаеиоуыэюяієәөүαεηιουω\u064b\u064c\u064d\u064e\u064f\u0650"
cdef bytes IS_VOWEL = bytes([normalize("NFD", chr(code))[0] in _VOWELS for code in range(CLASSIFIED)])


cdef inline bint is_vowel(Py_UCS4 letter) noexcept:
    return <int>letter < CLASSIFIED and IS_VOWEL[<int>letter]


def vowels(str word not None):
    """The vowels of a lower-case word, which harmony and the number of syllables depend on."""
    return "".join([letter for letter in word if is_vowel(letter)])


cdef bint append(Spelling* word, str text, Py_ssize_t begin, Py_ssize_t end) except -1:
    cdef Py_ssize_t at
    if word.size + end - begin > MOST_LETTERS:
        return False
    if not word.size and begin < end:
        word.capital = Py_UNICODE_ISUPPER(text[begin])
    for at in range(begin, end):
        word.letters[word.size] = Py_UNICODE_TOLOWER(text[at])
        word.size += 1
    return True


cdef bint spell(Spelling* word, tuple pattern, str source, Spans* spans) except -1:
    """Fill the pattern with pieces of `source`. False if the word would be too long."""
    cdef int place
    cdef str fixed
    if len(pattern) != spans.count + 1:
        raise ValueError("the values do not match the pattern")
    word.size, word.variables.count = 0, spans.count
    for place in range(spans.count + 1):
        fixed = pattern[place]
        if not append(word, fixed, 0, len(fixed)):
            return False
        if place < spans.count:
            word.variables.starts[place] = word.size
            if not append(word, source, spans.starts[place], spans.ends[place]):
                return False
            word.variables.ends[place] = word.size
    return True


cdef bint spell_values(Spelling* word, tuple pattern, tuple values) except -1:
    cdef Spans spans
    cdef int place, end = 0
    cdef str source = "".join(values)
    if not 0 < len(values) <= MOST_VARIABLES or not all(values):
        raise ValueError("a variable is empty, or there are too many")
    if len(source) > MOST_LETTERS:
        return False
    spans.count = len(values)
    for place in range(spans.count):
        spans.starts[place] = end
        end += len(<str?>values[place])
        spans.ends[place] = end
    return spell(word, pattern, source, &spans)


cdef inline Key letter_at(Spelling* word, int at) noexcept:
    return <Key>word.letters[at] if 0 <= at < word.size else <Key>EDGE


cdef int contexts(Spelling* word, Kind kind, int most, Key* keys) noexcept:
    """Up to `most` ever longer contexts of a kind, and how many there are."""
    cdef Key key = start(kind, 0), letter = 0
    cdef int count = 0, step = 0
    while count < most and letter != EDGE:
        letter = letter_at(word, step if kind == PREFIX else word.size - 1 - step)
        step += 1
        if letter != EDGE and (kind == VOWELS or kind == HARMONY):
            if not is_vowel(<Py_UCS4>letter) or (kind == HARMONY and <Py_UCS4>letter in "ei"):
                continue
        key = keys[count] = extend(key, letter)
        count += 1
    return count


cdef Key value_key(Spelling* word, int place) noexcept:
    cdef Key key = 0
    cdef int at
    for at in range(word.variables.starts[place], word.variables.ends[place]):
        key = extend(key, word.letters[at])
    return key
