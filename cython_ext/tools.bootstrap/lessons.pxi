# Fits the weights of the evidence: a log-linear model for each kind of word, by AdaGrad.

cdef struct Lesson:
    Py_ssize_t start  # of its evidence
    int candidates
    int kind
    int right
    float count


cdef int check_weights(const float[::1] weights) except -1:
    if weights.shape[0] != KIND_COUNT * EVIDENCES:
        raise ValueError("there must be a weight for each kind of word and each kind of evidence")
    return 0


cdef inline float score_of(const float *row, const float *weights) noexcept:
    """Four sums at a time, which the C compiler makes one instruction. EVIDENCES is a multiple of four."""
    cdef float[4] sums = [0, 0, 0, 0]
    cdef int group, at
    for group in range(EVIDENCES // 4):
        for at in range(4):
            sums[at] += weights[4 * group + at] * row[4 * group + at]
    return sums[0] + sums[1] + sums[2] + sums[3]


cdef float softmax(float *shares, const float *evidence, int candidates, const float *weights) noexcept:
    """Gives the greatest share."""
    cdef float best = -1e30, total = 0
    cdef int at
    for at in range(candidates):
        shares[at] = score_of(&evidence[at * EVIDENCES], weights)
        best = max(best, shares[at])
    for at in range(candidates):
        shares[at] = expf(shares[at] - best)
        total += shares[at]
    for at in range(candidates):
        shares[at] /= total
    return 1 / total if candidates else 0


@cython.final
cdef class Lessons:
    """Words whose right reading is known, with the evidence for each of their candidates."""

    cdef bytearray evidence, lessons

    def __cinit__(self):
        self.evidence = bytearray()
        self.lessons = bytearray()

    cdef int add(self, float *evidence, int candidates, int kind, int right, float count) except -1:
        cdef Lesson lesson = Lesson(len(self.evidence) // sizeof(float), candidates, kind, right, count)
        self.lessons += (<char *>&lesson)[:sizeof(Lesson)]
        self.evidence += (<char *>evidence)[:candidates * EVIDENCES * sizeof(float)]
        return 0

    def __len__(self):
        return len(self.lessons) // sizeof(Lesson)

    def fit(self, float[::1] weights, list order, float rate):
        """Improve the weights in place, by taking the lessons with these numbers in turn."""
        cdef float shares[MOST_CANDIDATES]
        cdef float squares[KIND_COUNT * EVIDENCES]
        cdef double sums[KIND_COUNT * EVIDENCES]
        cdef Py_ssize_t steps[KIND_COUNT]
        cdef Py_ssize_t number, step, total = len(self)
        cdef int at, column, place
        cdef float slope
        cdef const float *evidence
        cdef Lesson lesson
        check_weights(weights)
        memset(steps, 0, sizeof(steps))
        for place in range(KIND_COUNT * EVIDENCES):
            squares[place] = 1
            sums[place] = 0
        for step, number in enumerate(order):
            if not 0 <= number < total:
                raise IndexError(number)
            lesson = (<Lesson *><char *>self.lessons)[number]
            evidence = <float *><char *>self.evidence + lesson.start
            softmax(shares, evidence, lesson.candidates, &weights[lesson.kind * EVIDENCES])
            shares[lesson.right] -= 1
            for column in range(EVIDENCES):
                slope = 0
                for at in range(lesson.candidates):
                    slope += shares[at] * evidence[at * EVIDENCES + column]
                slope *= lesson.count
                place = lesson.kind * EVIDENCES + column
                squares[place] += slope * slope
                weights[place] -= rate * slope / sqrtf(squares[place])
                if 2 * step >= len(order):
                    sums[place] += weights[place]
            steps[lesson.kind] += 2 * step >= len(order)
        # The mean over the second half is steadier than the last step.
        for place in range(KIND_COUNT * EVIDENCES):
            if steps[place // EVIDENCES]:
                weights[place] = sums[place] / steps[place // EVIDENCES]
