# From strings to verdicts: the symbols, the classes and profiles, and the registers of the rule being tried.

cdef struct Lexicon:  # gives each string its symbol
    Table symbols
    const TagIndex* index
    Symbol** grammar_tags  # by row, each made on first use
    Table generated  # what varstrings have spelled
    Table searched  # the results of single patterns
    Symbol* begin  # >>>
    Symbol* end  # <<<
    Symbol* star
    Matcher* patterns  # all those that sort strings into sets, or NULL
    Matcher* line_patterns  # the same for whole readings
    Matcher* searches  # those that are tried one at a time
    uint32_t stamp
    Ints atoms  # scratch
    Buffer spelling  # scratch
    Buffer folded  # scratch

cdef struct Classifier:  # gives each reading its class, and each cohort its profile
    Table by_atoms
    Table classes
    Table profiles
    SparseMask** closures  # by node, each made on first use
    uint64_t* row  # in which the circuit is evaluated
    uint64_t* closure_row  # zero between uses
    MaskWord* closure_words
    uint32_t* node_stamps
    uint32_t stamp
    Ints pending  # scratch
    Ints line_atoms  # scratch

cdef struct Binding:  # what unification has bound a set to: a member, or under && an operand
    int set
    int value

cdef struct Bindings:
    Binding* items
    int count
    int room

cdef struct Captures:
    Spelling* items
    int count
    int room

cdef enum:  # Match.verdict: what the tests make of a reading. It is the input of the rule's transducer.
    MISS = 0  # not a target
    TARGET = 1  # a target whose tests failed
    HIT = 2
    SHIELDED = 3  # protected

cdef enum:  # Match.output: what the transducer makes of it
    COPY = 0
    DELETE = 1
    REWRITE = 2

cdef struct Match:  # the registers of a rule, for one reading
    int verdict
    int output
    Place target
    Place attach  # A
    Cohort* mark  # X
    int bindings_start  # its own part of the trial's stacks
    int bindings_end
    int captures_start
    int captures_end

cdef struct Matches:
    Match* items
    int count
    int room

cdef struct Frame:  # one rule at one cohort
    const Rule* rule
    Frame* outer  # the enclosing WITH
    Match match  # of the reading in hand
    int first_match  # where those of all the cohort's readings start
    Reading* reading  # the target, while it is tested
    Reading* level  # its subreading that the rule looks at
    int context_count
    Cohort* contexts[MOST_CONTEXTS]  # where each test of a WITH ended

cdef struct PendingLink:  # what must hold where a template ends
    int step
    PendingLink* outer

cdef struct Stretch:  # the cohorts that a template has covered. Both ends are NULL while it is empty.
    Cohort* leftmost
    Cohort* rightmost

cdef struct Wildcards:  # what $$ has bound each of "<.*>"r, ".*"r and <.*>r to
    Symbol* wordform
    Symbol* baseform
    Symbol* textual

cdef struct Glance:  # all that a step does, if it starts at this state and only asks for one bit
    unsigned char is_possible
    unsigned char moves  # by the step's offset
    unsigned char role
    unsigned char may_change[2]  # for no and yes: by the loss of a reading
    signed char ends[2]  # the arc that ends the step

cdef struct Trial:
    Frame* frame
    Glance* glances  # for each state
    # Positions modulo 64. A spurious one only wakes a rule for nothing.
    uint64_t looked  # the cohorts that the tests have looked at
    uint64_t touched  # those whose loss of a reading could change the answer
    bint read_edges  # the answer depends on some dependency or relation
    bint watching  # an observer hears each step
    bint careful  # the target must be matched before any test runs
    bint set_matched  # in the last guard, whatever its link did
    bint met_barrier
    Cohort* deep  # the last cohort that a measured test reached
    Cohort* landed  # where the last automaton ended
    Cohort* chosen  # by the position w
    Stretch covered
    PendingLink* pending
    Wildcards same
    Matches matches
    Bindings bindings
    int* latest_bindings  # for each set, how many there were with its last, or 0
    Captures captures
    Symbols listed  # a stack of the tags that sets have listed
    Ints case_markers  # scratch
    Frame no_frame  # stands in while no rule is tried


cdef int start_matching(Engine* e, const TagIndex* index) except -1 nogil:
    cdef const Program* p = &e.program
    cdef Classifier* classifier = &e.classifier
    e.lexicon.index = index
    e.lexicon.patterns = _open_patterns(e, p.patterns, p.count.patterns, p.count.pattern_atoms)
    e.lexicon.line_patterns = _open_patterns(e, p.line_patterns, p.count.line_patterns, p.count.line_atoms)
    reserve(&e.lexicon.spelling, 64)
    classifier.row = take_mask(&e.lasting, p.facts.circuit_bits)
    classifier.closure_row = take_mask(&e.lasting, p.facts.circuit_bits)
    classifier.closure_words = <MaskWord*>take(&e.lasting, words_for(p.facts.circuit_bits) * sizeof(MaskWord))
    classifier.node_stamps = <uint32_t*>take(&e.lasting, p.count.nodes * sizeof(uint32_t))
    e.trial.latest_bindings = <int*>take(&e.lasting, p.count.sets * sizeof(int))
    e.trial.careful = e.options.no_magic or e.options.observed or not e.options.early_tests
    return list_glances(e)


cdef Matcher* _open_patterns(Engine* e, const char* program, size_t size, int count) except? NULL nogil:
    if count == 0:
        return NULL
    cdef Matcher* matcher = matcher_new(<const unsigned char*>program, size)
    if matcher_count(matcher) != count:
        matcher_free(matcher)
        bad_image(e)
    matcher_use_filter(matcher, e.options.pattern_filter)
    return matcher


cdef void reset_trial(Trial* trial) noexcept nogil:
    trial.frame = &trial.no_frame
    trial.no_frame.rule = NULL
    trial.pending = NULL
    trial.watching = False
    trial.matches.count = 0
    trial.bindings.count = 0
    trial.captures.count = 0
    trial.listed.count = 0


cdef void free_matcher(Matcher** matcher) noexcept nogil:
    if matcher[0]:
        matcher_free(matcher[0])
    matcher[0] = NULL


cdef void free_lexicon(Lexicon* lexicon) noexcept nogil:
    free_matcher(&lexicon.patterns)
    free_matcher(&lexicon.line_patterns)
    free_matcher(&lexicon.searches)
    free(lexicon.atoms.items)
    free(lexicon.spelling.data)
    free(lexicon.folded.data)


cdef void free_classifier(Classifier* classifier) noexcept nogil:
    free(classifier.pending.items)
    free(classifier.line_atoms.items)


cdef void free_trial(Trial* trial) noexcept nogil:
    free(trial.matches.items)
    free(trial.bindings.items)
    free(trial.captures.items)
    free(trial.listed.items)
    free(trial.case_markers.items)
