# How one form of a word turns into another.
#
# The longest stretch that the two forms share is the anchor. What happens before it is the head of the
# change, and what happens after it the tail: from `sagen` to `gesagt`, the head adds ge and the tail turns
# en into t. They are kept apart since one mostly follows from how a word starts and the other from how it
# ends. Each half is a list of steps from the word's edge inwards. A tail is stored and applied backwards,
# so that the same code serves both.

cdef enum:
    SLACK = 2  # how many letters longer or shorter a kept stretch may be in another word


cdef class Step:
    """Keep some letters, then put `new` in the place of `old`."""

    cdef str kept, old, new
    cdef Py_ssize_t kept_vowels


cdef class Half:
    cdef list steps
    cdef object edits  # the same object for halves that differ only in the letters that they keep


cdef class Change:
    cdef Half head, tail


cdef class Outcome:
    """What a half makes of a word: `text` stands in the place of the `used` letters at the edge."""

    cdef str text
    cdef Py_ssize_t used
    cdef str whole  # the word afterwards
    cdef int other_letters, other_lengths  # how many kept stretches differ from the known word's


ctypedef struct Block:
    Py_ssize_t source, target, size


cdef Block longest_block(str source, str target) noexcept:
    """The first of the longest stretches that both have."""
    cdef Block best = Block(0, 0, 0)
    cdef Py_ssize_t one = 0, other, size, room
    while one + best.size < len(source):
        other = 0
        while other + best.size < len(target):
            room = min(len(source) - one, len(target) - other)
            size = 0
            while size < room and source[one + size] == target[other + size]:
                size += 1
            if size > best.size:
                best = Block(one, other, size)
            other += 1
        one += 1
    return best


cdef str add_steps(list steps, str kept, str source, str target):
    """Add the steps from `source` to `target`, after the letters `kept`. Gives the letters kept last."""
    cdef Block block = longest_block(source, target)
    if block.size:
        kept = add_steps(steps, kept, source[: block.source], target[: block.target])
        kept += source[block.source : block.source + block.size]
        source = source[block.source + block.size :]
        target = target[block.target + block.size :]
        return add_steps(steps, kept, source, target)
    if not source and not target:
        return kept
    cdef Step step = Step.__new__(Step)
    step.kept = kept
    step.kept_vowels = len(vowels(kept.lower()))
    step.old = source
    step.new = target
    steps.append(step)
    return ""


cdef class Changes:
    """Finds changes, and makes each distinct half once."""

    cdef dict halves, edits

    def __cinit__(self):
        self.halves = {}
        self.edits = {}

    cdef Change between(self, str source, str target):
        cdef Block anchor = longest_block(source, target)
        cdef Change change = Change.__new__(Change)
        change.head = self.half(source[: anchor.source], target[: anchor.target])
        source = source[anchor.source + anchor.size :]
        target = target[anchor.target + anchor.size :]
        change.tail = self.half(source[::-1], target[::-1])
        return change

    cdef Half half(self, str source, str target):
        cdef Half half = self.halves.get((source, target))
        cdef Step step
        if half is None:
            half = Half.__new__(Half)
            half.steps = []
            add_steps(half.steps, "", source, target)
            edits = tuple([(step.old, step.new) for step in half.steps])
            half.edits = self.edits.setdefault(edits, edits)
            self.halves[source, target] = half
        return half


cdef Py_ssize_t find_step(Step step, str word, Py_ssize_t start) except -2:
    """Where the step's old letters stand, about as far from `start` as in the known word, or -1."""
    cdef Py_ssize_t distance, at
    cdef Py_ssize_t usual = start + len(step.kept)
    cdef Py_ssize_t slack = SLACK if step.kept and step.old else 0
    for distance in range(slack + 1):
        for at in (usual - distance, usual + distance):
            if distance and at <= start:
                continue
            if at > len(word) or not word.startswith(step.old, at):
                continue
            if at == start or len(vowels(word[start:at].lower())) == step.kept_vowels:
                return at
    return -1


cdef Outcome apply_half(Half half, str word):
    """None if the word lacks the letters that the half replaces."""
    cdef Step step
    cdef Py_ssize_t at, used = 0
    cdef int other_letters = 0, other_lengths = 0
    cdef str kept, text = ""
    for step in half.steps:
        at = find_step(step, word, used)
        if at < 0:
            return None
        kept = word[used:at]
        other_letters += kept != step.kept
        other_lengths += len(kept) != len(step.kept)
        text += kept + step.new
        used = at + len(step.old)
    cdef Outcome outcome = Outcome.__new__(Outcome)
    outcome.text = text
    outcome.used = used
    outcome.whole = text + word[used:]
    outcome.other_letters = other_letters
    outcome.other_lengths = other_lengths
    return outcome
