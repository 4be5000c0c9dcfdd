# Known words vote on a missing form.
#
# Each known word that has both the source slot and the target slot offers its change between the two. It
# has three votes: for its head, for its tail, and for the two together. The weight of a vote is the
# exponential of a weighted sum of the features in likeness.pxi. One more vote, with only the feature
# `nothing`, stands for a change that no known word shows, so that shares are low where all are unlike.

cdef enum:
    MOST_EXPONENT = 200  # keeps sums finite under any weights

cdef double LEAST_SHARE = 1e-3


cdef class Weighting:
    """The weights of the features, for each of the three votes."""

    cdef double head[FEATURES]
    cdef double tail[FEATURES]
    cdef double both[FEATURES]

    def __cinit__(self, head, tail, both):
        self.head = head
        self.tail = tail
        self.both = both


cdef inline double weigh(double* weights, Features* features) noexcept:
    cdef double total = 0
    cdef int at
    for at in range(FEATURES):
        total += weights[at] * features.values[at]
    return bounded_exp(total)


cdef inline double bounded_exp(double exponent) noexcept:
    return exp(max(min(exponent, <double>MOST_EXPONENT), -<double>MOST_EXPONENT))


cdef class Side:
    """The outcomes at one edge of the source form, and the votes for them."""

    cdef str word
    cdef dict outcomes, votes

    def __cinit__(self, str word):
        self.word = word
        self.outcomes = {}
        self.votes = {}

    cdef Outcome outcome(self, Half half):
        if half not in self.outcomes:
            self.outcomes[half] = apply_half(half, self.word)
        return self.outcomes[half]

    cdef int add(self, Outcome outcome, double weight) except -1:
        self.votes[outcome] = self.votes.get(outcome, 0.0) + weight
        return 0

    cdef list shares(self, double nothing):
        """(share, outcome) for each distinct result. Of equal ones, that which uses the least stands."""
        cdef Outcome outcome
        cdef dict least = {}, sums = {}
        cdef double total = nothing + sum(self.votes.values())
        for outcome, weight in self.votes.items():
            sums[outcome.whole] = sums.get(outcome.whole, 0.0) + weight / total
            if outcome.used <= (<Outcome>least.get(outcome.whole, outcome)).used:
                least[outcome.whole] = outcome
        return [(share, least[whole]) for whole, share in sums.items() if share > LEAST_SHARE]


cdef str joined(Outcome head, str word, Outcome tail):
    """The word with both halves applied, or nothing if they overlap."""
    if head is None or tail is None or head.used + tail.used > len(word):
        return ""
    return head.text + word[head.used : len(word) - tail.used] + tail.text[::-1]


cdef class Ballot:
    """One vote on a word's form in the slot `start`: how voters change from `source` to `target`.

    `agreements` remembers how the word compares with each voter, from ballot to ballot.
    """

    cdef Lexeme word
    cdef dict agreements
    cdef str source, target
    cdef Form form
    cdef Side heads, tails
    cdef Outcome head, tail  # those of the last voter

    def __cinit__(self, Lexeme word not None, start, str source, str target, dict agreements not None):
        self.word = word
        self.agreements = agreements
        self.source = source
        self.target = target
        self.form = word.forms[start]
        self.heads = Side(self.form.text)
        self.tails = Side(self.form.text[::-1])

    cdef bint hear(self, Lexeme known, Features* features) except -1:
        """Apply a known word's change, and write its features. False if it has no vote."""
        cdef Form other = None if known is None else known.forms.get(self.source)
        if other is None:
            return False
        cdef Change change = known.change(self.source, self.target)
        self.head = self.heads.outcome(change.head)
        self.tail = self.tails.outcome(change.tail)
        if self.head is None and self.tail is None:
            return False
        cdef Agreement agreement = self.agreements.get(known)
        if agreement is None:
            agreement = compare_tables(self.word, known)
            self.agreements[known] = agreement
        features.size = 0
        put_spelling(features, self.form, other)
        put_agreement(features, self.word.lemma, known.lemma, agreement)
        put_half(features, change.head, self.head, shared_start(self.form.lower, other.lower))
        put_half(features, change.tail, self.tail, shared_end(self.form.lower, other.lower))
        put(features, 0)
        return True

    def count(self, list voters not None, Weighting weights not None):
        """The share of each form: by the votes for its halves apart, and by those for both together."""
        cdef Features features
        cdef Lexeme known
        cdef dict together = {}
        for known in voters:
            if not self.hear(known, &features):
                continue
            if self.head is not None:
                self.heads.add(self.head, weigh(weights.head, &features))
            if self.tail is not None:
                self.tails.add(self.tail, weigh(weights.tail, &features))
            if self.head is not None and self.tail is not None:
                pair = self.head, self.tail
                together[pair] = together.get(pair, 0.0) + weigh(weights.both, &features)
        heads = self.heads.shares(bounded_exp(weights.head[NOTHING]))
        tails = self.tails.shares(bounded_exp(weights.tail[NOTHING]))
        apart = {(head, tail): one * other for one, head in heads for other, tail in tails}
        total = bounded_exp(weights.both[NOTHING]) + sum(together.values())
        return self.by_form(apart, 1), self.by_form(together, total)

    cdef dict by_form(self, dict pairs, double total):
        cdef Outcome head, tail
        cdef double weight
        cdef dict shares = {}
        for (head, tail), weight in pairs.items():
            form = joined(head, self.form.text, tail) if weight > LEAST_SHARE * total else ""
            if form:
                shares[form] = shares.get(form, 0.0) + weight / total
        return shares

    def judge(self, list voters not None, str answer not None):
        """For training: each voter's features as doubles, and whether its head, tail and both are right.

        A verdict is None where the voter has no such vote.
        """
        cdef Features features
        cdef Lexeme known
        cdef Change change = self.word.changes.between(self.form.text, answer)
        cdef Outcome head = self.heads.outcome(change.head), tail = self.tails.outcome(change.tail)
        rows = []
        for known in voters:
            if not self.hear(known, &features):
                continue
            form = joined(self.head, self.form.text, self.tail)
            verdicts = (
                None if self.head is None else form == answer or self.head.whole == head.whole,
                None if self.tail is None else form == answer or self.tail.whole == tail.whole,
                form == answer if form else None,
            )
            rows.append(((<char*>features.values)[: sizeof(features.values)], verdicts))
        return rows
