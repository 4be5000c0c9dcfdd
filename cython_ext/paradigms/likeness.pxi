# How alike two words are. FEATURE_NAMES lists the features in the order in which they are written.

FEATURE_NAMES = (
    # What the two source forms share. A letter's kind is vowel, consonant or second half of a double.
    *(f"last {size} letters" for size in range(1, 7)),
    *(f"first {size} letters" for size in range(1, 6)),
    *(f"last {size} vowels" for size in range(1, 4)),
    *(f"last {size} kinds" for size in range(1, 6)),
    *(f"first {size} kinds" for size in range(1, 4)),
    *("compound", "shape", "syllables", "capital", "spaces"),
    *("harmony", "near harmony", "backness", "rounding"),
    # What the lemmas share, and the other forms that both words have.
    *("lemma end", "lemma start", "same heads", "same tails", "other heads", "other tails"),
    *("all heads", "all tails", "form starts", "form ends"),
    # How each half of the change suits the word.
    *(
        f"{half} {name}"
        for half in ("head", "tail")
        for name in "applies,steps,used,other letters,other lengths,context 0,context 1,context 2".split(",")
    ),
    "nothing",
)

cdef enum:
    FEATURES = 58
    HALF_FEATURES = 8
    NOTHING = FEATURES - 1

assert len(FEATURE_NAMES) == FEATURES

LEMMA = ""  # the name of the lemma among a word's slots

cdef tuple BACK_VOWELS = tuple("aouıâûáóúàòùāōūąųаоуыұяюαοω")
cdef tuple ROUND_VOWELS = tuple("ouöüőűûóúøоуөүұ")
cdef str NEUTRAL_VOWELS = "eiéí"


ctypedef struct Features:
    double values[FEATURES]
    int size


cdef inline void put(Features* features, double value) noexcept:
    features.values[features.size] = value
    features.size += 1


cdef inline void put_thresholds(Features* features, Py_ssize_t count, int most) noexcept:
    """Whether the count reaches 1, 2 and so on."""
    cdef int least
    for least in range(1, most + 1):
        put(features, count >= least)


cdef Py_ssize_t shared_start(str one, str other) noexcept:
    cdef Py_ssize_t size = 0, most = min(len(one), len(other))
    while size < most and one[size] == other[size]:
        size += 1
    return size


cdef Py_ssize_t shared_end(str one, str other) noexcept:
    cdef Py_ssize_t size = 0, most = min(len(one), len(other))
    while size < most and one[len(one) - 1 - size] == other[len(other) - 1 - size]:
        size += 1
    return size


cdef str letter_kinds(str word, str own_vowels):
    """V for a vowel, and C for any other letter, in lower case if it repeats the letter before."""
    cdef list kinds = []
    cdef Py_UCS4 letter, before = 0
    for letter in word:
        if letter in own_vowels:
            kinds.append("v" if letter == before else "V")
        else:
            kinds.append("c" if letter == before else "C")
        before = letter
    return "".join(kinds)


cdef class Form:
    """A form, with what is compared of it."""

    cdef str text, lower, vowels
    cdef str kinds
    cdef bint capital
    cdef bint back  # the last vowel that is not neutral
    cdef bint near_back  # either of the last two vowels: a compound's harmony is that of its last part
    cdef bint last_back, last_round
    cdef Py_ssize_t spaces

    def __cinit__(self, str text not None):
        self.text = text
        self.lower = text.lower()
        self.vowels = vowels(self.lower)
        self.kinds = letter_kinds(self.lower, self.vowels)
        self.capital = text[:1].isupper()
        self.spaces = text.count(" ")
        self.back = self.vowels.rstrip(NEUTRAL_VOWELS).endswith(BACK_VOWELS)
        self.last_back = self.vowels.endswith(BACK_VOWELS)
        self.near_back = self.last_back or self.vowels.endswith(BACK_VOWELS, 0, len(self.vowels) - 1)
        self.last_round = self.vowels.endswith(ROUND_VOWELS)


cdef class Lexeme:
    """A word's forms by the names of their slots, and the changes between them once they are asked for."""

    cdef dict forms, known_changes
    cdef Form lemma
    cdef Changes changes

    def __cinit__(self, dict forms not None, Changes changes not None):
        self.forms = {slot: Form(text) for slot, text in forms.items()}
        self.lemma = self.forms[LEMMA]
        self.changes = changes
        self.known_changes = {}

    cdef Change change(self, str source, str target):
        key = source, target
        change = self.known_changes.get(key)
        if change is None:
            change = self.changes.between((<Form>self.forms[source]).text, (<Form>self.forms[target]).text)
            self.known_changes[key] = change
        return change


cdef class Agreement:
    """How two words compare in the slots that both have."""

    cdef double slots, heads, tails, starts, ends


cdef Agreement compare_tables(Lexeme word, Lexeme known):
    cdef Agreement agreement = Agreement.__new__(Agreement)
    cdef Form own, other
    cdef str slot, lemma = LEMMA
    cdef Change ours, theirs
    for slot, own in word.forms.items():
        other = known.forms.get(slot)
        if other is None or slot == lemma:
            continue
        ours = word.change(lemma, slot)
        theirs = known.change(lemma, slot)
        agreement.slots += 1
        agreement.heads += ours.head.edits is theirs.head.edits
        agreement.tails += ours.tail.edits is theirs.tail.edits
        agreement.starts += min(shared_start(own.lower, other.lower), 4)
        agreement.ends += min(shared_end(own.lower, other.lower), 4)
    return agreement


cdef void put_spelling(Features* features, Form own, Form other) noexcept:
    cdef Py_ssize_t end = shared_end(own.lower, other.lower)
    put_thresholds(features, end, 6)
    put_thresholds(features, shared_start(own.lower, other.lower), 5)
    put_thresholds(features, shared_end(own.vowels, other.vowels), 3)
    put_thresholds(features, shared_end(own.kinds, other.kinds), 5)
    put_thresholds(features, shared_start(own.kinds, other.kinds), 3)
    put(features, end == min(len(own.lower), len(other.lower)))
    put(features, len(own.kinds) == len(other.kinds) == shared_start(own.kinds, other.kinds))
    put(features, len(own.vowels) == len(other.vowels))
    put(features, own.capital == other.capital)
    put(features, own.spaces == other.spaces)
    put(features, own.back == other.back)
    put(features, own.near_back == other.near_back)
    put(features, own.last_back == other.last_back)
    put(features, own.last_round == other.last_round)


cdef void put_agreement(Features* features, Form lemma, Form other, Agreement agreement) noexcept:
    cdef double slots = max(agreement.slots, 1)
    put(features, min(shared_end(lemma.lower, other.lower), 4))
    put(features, min(shared_start(lemma.lower, other.lower), 4))
    put(features, agreement.heads / slots)
    put(features, agreement.tails / slots)
    put(features, min(agreement.slots - agreement.heads, 3))
    put(features, min(agreement.slots - agreement.tails, 3))
    put(features, 0 < agreement.slots == agreement.heads)
    put(features, 0 < agreement.slots == agreement.tails)
    put(features, agreement.starts / slots)
    put(features, agreement.ends / slots)


cdef void put_half(Features* features, Half half, Outcome outcome, Py_ssize_t shared) noexcept:
    """How well a half suits a word that has `shared` letters at that edge in common with its own word."""
    cdef int _
    if outcome is None:
        for _ in range(HALF_FEATURES):
            put(features, 0)
        return
    put(features, 1)
    put(features, min(<Py_ssize_t>len(half.steps), 3))
    put(features, min(outcome.used, 5))
    put(features, outcome.other_letters)
    put(features, outcome.other_lengths)
    put_thresholds(features, shared - outcome.used + 1, 3)
