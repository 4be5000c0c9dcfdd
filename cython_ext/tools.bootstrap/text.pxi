# A text under disambiguation, and what a rule does to it.

ctypedef uint64_t Readings  # a bit for each reading of a cohort; the first reading is the lowest

cdef struct Member:
    # Which readings of a cohort are in a set. `owner` is the set or the cohort, whichever is not implied.
    int owner
    Readings readings

cdef struct Cohort:
    Readings alive, right
    int size
    int before, after  # how many cohorts of its window stand on each side, with the opening >>>
    Member *members
    int member_count
    const float *shares
    const uint64_t *bands
    int *facts  # what a test can find here now, as set * MODES + mode
    int fact_count

cdef struct Place:
    int offset
    int anchor  # a fact to scan for in the direction of the offset, or -1

cdef struct Test:
    int place
    int fact
    bint negated

cdef struct Rule:
    bint select
    int target
    int band
    int test_count
    Test tests[MOST_TESTS]


cdef Rule rule_from(object spelled) except *:
    cdef Rule rule
    cdef int at
    rule.select, rule.target, rule.band, tests = spelled
    if len(tests) > MOST_TESTS:
        raise ValueError(f"a rule has at most {MOST_TESTS} tests")
    rule.test_count = len(tests)
    for at, (place, set_number, mode, negated) in enumerate(tests):
        rule.tests[at] = Test(place, set_number * MODES + mode, negated)
    return rule


cdef inline bint has_fact(Cohort *cohort, int fact) noexcept:
    """The facts are in rising order."""
    cdef int low = 0, high = cohort.fact_count, middle
    while low < high:
        middle = (low + high) // 2
        if cohort.facts[middle] < fact:
            low = middle + 1
        else:
            high = middle
    return low < cohort.fact_count and cohort.facts[low] == fact


cdef void keep(Cohort *cohort, Readings alive) noexcept:
    cdef int at, fact, count = 0
    cdef Readings inside
    cohort.alive = alive
    for at in range(cohort.member_count):
        inside = cohort.members[at].readings & alive
        fact = cohort.members[at].owner * MODES
        if inside:
            cohort.facts[count] = fact + ANY
            count += 1
        if inside == alive:
            cohort.facts[count] = fact + CAREFUL
            count += 1
        if inside & cohort.bands[FIRST_BAND]:
            cohort.facts[count] = fact + FIRST
            count += 1
    cohort.fact_count = count


cdef inline Cohort *cohort_at(Cohort *cohort, Place place) noexcept:
    cdef int step = 1 if place.offset > 0 else -1
    cdef int offset = place.offset
    while -cohort.before <= offset <= cohort.after:
        if place.anchor < 0 or has_fact(cohort + offset, place.anchor):
            return cohort + offset
        offset += step
    return NULL


cdef inline Readings left_by(Rule *rule, Cohort *cohort, Readings target) noexcept:
    """What the rule would leave if its tests held. As in CG, the last reading always stays."""
    target &= cohort.bands[rule.band]
    cdef Readings left = cohort.alive & (target if rule.select else ~target)
    return left if left else cohort.alive


cdef class Text:
    """`words` are the distinct cohorts: tuples of their size, members, shares and bands.

    A word's members are pairs of a set's number, in rising order, and the readings in that set. `windows`
    hold pairs of a word's number and its right readings, and each starts with the word that stands for >>>.
    """

    cdef Cohort *cohorts
    cdef int size, sets, place_count
    cdef Place *places
    cdef Member *postings  # the ambiguous cohorts that have readings in each set
    cdef int *first_posting
    cdef list memory

    def __init__(self, list words, list windows, int sets, list places):
        cdef int at
        self.memory = []
        self.sets = sets
        self.place_count = len(places)
        self.places = <Place *>self.allocate(len(places) * sizeof(Place))
        for at, (offset, anchor) in enumerate(places):
            self.places[at] = Place(offset, -1 if anchor is None else anchor[0] * MODES + anchor[1])
        self.lay_out(self.templates(words), windows)
        self.index()
        self.reset()

    cdef void *allocate(self, size_t size) except NULL:
        """Zeroed, and freed with the text."""
        block = bytearray(size + 1)
        self.memory.append(block)
        return <char *>block

    cdef Cohort *templates(self, list words) except NULL:
        cdef Cohort *made = <Cohort *>self.allocate(len(words) * sizeof(Cohort))
        cdef Cohort *word = made
        cdef float *shares
        cdef uint64_t *bands
        cdef int at
        for size, members, given_shares, given_bands in words:
            if not 0 < size == len(given_shares) <= MOST_READINGS or len(given_bands) > BANDS:
                raise ValueError("a word has too many readings or bands, or no share for a reading")
            word.size = size
            word.member_count = len(members)
            word.members = <Member *>self.allocate(len(members) * sizeof(Member))
            word.shares = shares = <float *>self.allocate(size * sizeof(float))
            word.bands = bands = <uint64_t *>self.allocate(BANDS * sizeof(uint64_t))
            for at, (set_number, readings) in enumerate(members):
                word.members[at] = Member(set_number, readings)
            for at, share in enumerate(given_shares):
                shares[at] = share
            for at, readings in enumerate(given_bands):
                bands[at] = readings
            word += 1
        return made

    cdef int lay_out(self, Cohort *words, list windows) except -1:
        cdef int at, number
        cdef size_t facts = 0
        self.size = sum(map(len, windows))
        self.cohorts = <Cohort *>self.allocate(self.size * sizeof(Cohort))
        cdef Cohort *cohort = self.cohorts
        for window in windows:
            for at, (number, right) in enumerate(window):
                cohort[0] = words[number]
                cohort.right = right
                cohort.before = at
                cohort.after = len(window) - at - 1
                facts += MODES * cohort.member_count
                cohort += 1
        cdef int *room = <int *>self.allocate(facts * sizeof(int))
        for at in range(self.size):
            self.cohorts[at].facts = room
            room += MODES * self.cohorts[at].member_count
        return 0

    cdef int index(self) except -1:
        """A counting sort. A set that holds all of a cohort's readings can still part them by a band."""
        cdef int at, number
        cdef Member member
        cdef int *ends = <int *>self.allocate((self.sets + 2) * sizeof(int))
        for number in range(self.size):
            if self.cohorts[number].size > 1:
                for at in range(self.cohorts[number].member_count):
                    ends[self.cohorts[number].members[at].owner + 2] += 1
        for at in range(self.sets):
            ends[at + 2] += ends[at + 1]
        self.postings = <Member *>self.allocate(ends[self.sets + 1] * sizeof(Member))
        for number in range(self.size):
            if self.cohorts[number].size > 1:
                for at in range(self.cohorts[number].member_count):
                    member = self.cohorts[number].members[at]
                    self.postings[ends[member.owner + 1]] = Member(number, member.readings)
                    ends[member.owner + 1] += 1
        self.first_posting = ends
        return 0

    def reset(self):
        """Give every cohort all its readings again."""
        cdef int at
        for at in range(self.size):
            keep(&self.cohorts[at], ~<Readings>0 >> (MOST_READINGS - self.cohorts[at].size))

    def alive(self):
        """The readings that each cohort has left, the opening ones included."""
        return [self.cohorts[at].alive for at in range(self.size)]

    cdef inline bint holds(self, Cohort *cohort, Test test) noexcept:
        cdef Cohort *other = cohort_at(cohort, self.places[test.place])
        return (other != NULL and has_fact(other, test.fact)) != test.negated

    def apply(self, spelled):
        """Run a rule once. Gives each cohort that it changed, with its readings before and after."""
        cdef Rule rule = rule_from(spelled)
        cdef Cohort *cohort
        cdef Readings left
        cdef int at, test
        cdef list changes = []
        for at in range(self.first_posting[rule.target], self.first_posting[rule.target + 1]):
            cohort = &self.cohorts[self.postings[at].owner]
            left = left_by(&rule, cohort, self.postings[at].readings)
            if left == cohort.alive:
                continue
            for test in range(rule.test_count):
                if not self.holds(cohort, rule.tests[test]):
                    break
            else:
                changes.append((self.postings[at].owner, cohort.alive, left))
                keep(cohort, left)
        return changes
