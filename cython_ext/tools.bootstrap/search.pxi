# Finds the best tests for a rule whose action and target are given.

cdef struct Goal:
    # What a cohort is worth, by what is left in it, and what a rule must pay.
    float share  # times the root of the right readings' part of the shares
    float kept  # if a right reading is there
    float right  # for each right reading
    float surplus  # taken off for each wrong reading
    float caution  # a loss counts this many times
    float least  # the score that a rule needs

cdef struct Case:
    # A cohort that the rule would change, and what that would gain or lose.
    Cohort *cohort
    float gain, loss

cdef struct Sums:
    float gain, loss

cdef struct Lead:
    Test test
    float promise


cdef float worth(Goal *goal, Cohort *cohort, Readings alive) noexcept:
    cdef float right = 0, total = 0, value = 0
    cdef int at
    for at in range(cohort.size):
        if alive >> at & 1:
            total += cohort.shares[at]
            if cohort.right >> at & 1:
                right += cohort.shares[at]
                value += goal.right
            else:
                value -= goal.surplus
    if alive & cohort.right:
        value += goal.kept + goal.share * sqrtf(right / total)
    return value


cdef void offer(Lead *leads, int width, Test test, float promise) noexcept:
    """Keep the `width` most promising tests, best first."""
    cdef int at = width - 1
    if promise <= leads[at].promise:
        return
    while at and promise > leads[at - 1].promise:
        leads[at] = leads[at - 1]
        at -= 1
    leads[at] = Lead(test, promise)


@cython.final
cdef class Search(Text):
    """`set_costs` and `place_costs` are what a test takes from its rule's score, so that plain rules win."""

    cdef Goal goal
    cdef float[::1] set_costs, place_costs
    cdef float negation_cost
    cdef Sums *sums  # for each place and fact; all zero between two counts
    cdef int *touched
    cdef Case *cases  # a row for each number of tests
    cdef Rule rule, best
    cdef float best_score

    def __init__(self, words, windows, set_costs, places, place_costs, float negation_cost):
        super().__init__(words, windows, len(set_costs), places)
        self.set_costs = set_costs
        self.place_costs = place_costs
        self.negation_cost = negation_cost
        self.sums = <Sums *>self.allocate(self.place_count * self.sets * MODES * sizeof(Sums))
        self.touched = <int *>self.allocate(self.place_count * self.sets * MODES * sizeof(int))
        self.cases = <Case *>self.allocate(MOST_TESTS * self.size * sizeof(Case))

    def aim(self, Goal goal):
        """`goal` is a dictionary with the fields of a Goal."""
        self.goal = goal

    def worth(self, int number, Readings alive):
        return worth(&self.goal, &self.cohorts[number], alive)

    def best_rule(self, bint select, int target, int band):
        """The score and the tests of the best rule, or None if no rule has the least score."""
        cdef Cohort *cohort
        cdef Readings left
        cdef float change
        cdef int at, count = 0
        self.rule.select = select
        self.rule.target = target
        self.rule.band = band
        self.rule.test_count = 0
        self.best_score = self.goal.least
        for at in range(self.first_posting[target], self.first_posting[target + 1]):
            cohort = &self.cohorts[self.postings[at].owner]
            left = left_by(&self.rule, cohort, self.postings[at].readings)
            if left != cohort.alive and cohort.right:
                change = worth(&self.goal, cohort, left) - worth(&self.goal, cohort, cohort.alive)
                if change:
                    self.cases[count] = Case(cohort, max(change, 0), max(-change, 0) * self.goal.caution)
                    count += 1
        self.refine(self.cases, count, 0)
        if self.best_score == self.goal.least:
            return None
        tests = [self.best.tests[at] for at in range(self.best.test_count)]
        spelled = [(each["place"], *divmod(each["fact"], MODES), each["negated"]) for each in tests]
        return self.best_score, tuple(sorted(spelled))

    cdef void refine(self, Case *cases, int count, float cost) noexcept:
        """Tries each further test, and goes on from the best few. In `cases`, the tests so far hold."""
        cdef Lead leads[WIDEST]
        cdef Sums total = Sums(0, 0)
        cdef Case *fewer = cases + self.size
        cdef int at, lead, kept, depth = self.rule.test_count
        cdef int width = 0 if depth + 1 == MOST_TESTS else WIDEST - depth
        for at in range(count):
            total.gain += cases[at].gain
            total.loss += cases[at].loss
        if total.gain - total.loss - cost > self.best_score:
            self.best_score = total.gain - total.loss - cost
            self.best = self.rule
        if total.gain - cost <= self.best_score or total.loss == 0:
            return
        memset(leads, 0, sizeof(leads))
        self.weigh_tests(self.count_facts(cases, count), total, cost, leads, width)
        for lead in range(width):
            if leads[lead].promise == 0:
                break
            kept = 0
            for at in range(count):
                if self.holds(cases[at].cohort, leads[lead].test):
                    fewer[kept] = cases[at]
                    kept += 1
            self.rule.tests[depth] = leads[lead].test
            self.rule.test_count = depth + 1
            self.refine(fewer, kept, cost + self.cost_of(leads[lead].test))
        self.rule.test_count = depth

    cdef inline float cost_of(self, Test test) noexcept:
        cdef float cost = self.place_costs[test.place] + self.set_costs[test.fact // MODES]
        return cost + self.negation_cost * test.negated

    cdef int count_facts(self, Case *cases, int count) noexcept:
        """Add each case to the sums of the facts around it. Gives how many sums that touched."""
        cdef int place, at, fact, start, touched = 0
        cdef Cohort *other
        cdef Sums *sums
        cdef Case case
        for place in range(self.place_count):
            start = place * self.sets * MODES
            for at in range(count):
                case = cases[at]
                other = cohort_at(case.cohort, self.places[place])
                if other == NULL:
                    continue
                for fact in range(other.fact_count):
                    sums = &self.sums[start + other.facts[fact]]
                    if sums.gain + sums.loss == 0:
                        self.touched[touched] = start + other.facts[fact]
                        touched += 1
                    sums.gain += case.gain
                    sums.loss += case.loss
        return touched

    cdef void weigh_tests(self, int touched, Sums total, float cost, Lead *leads, int width) noexcept:
        cdef int at, facts = self.sets * MODES
        cdef Test test
        cdef Sums sums, others
        for at in range(touched):
            sums = self.sums[self.touched[at]]
            self.sums[self.touched[at]] = Sums(0, 0)
            test = Test(self.touched[at] // facts, self.touched[at] % facts, False)
            self.weigh(test, sums, total, cost, leads, width)
            # CG-3 gives NOT a meaning of its own beside C, and beside a scan.
            if test.fact % MODES != CAREFUL and self.places[test.place].anchor < 0:
                test.negated = True
                others = Sums(total.gain - sums.gain, total.loss - sums.loss)
                self.weigh(test, others, total, cost, leads, width)

    cdef inline void weigh(
        self, Test test, Sums sums, Sums total, float cost, Lead *leads, int width
    ) noexcept:
        cdef float purer
        cost += self.cost_of(test)
        if sums.gain - cost <= self.best_score:
            return
        if sums.gain - sums.loss - cost > self.best_score:
            self.best_score = sums.gain - sums.loss - cost
            self.best = self.rule
            self.best.tests[self.best.test_count] = test
            self.best.test_count += 1
        if width:
            # FOIL's information gain (Quinlan 1990): it favours a test that keeps the gains and sheds losses.
            purer = sums.gain / (sums.gain + sums.loss) * (total.gain + total.loss) / total.gain
            if purer > 1.01:
                offer(leads, width, test, sums.gain * logf(purer) - cost)
