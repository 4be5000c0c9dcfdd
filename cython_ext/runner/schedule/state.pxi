# Which window is run when, which rule comes next, and where each rule is still worth trying.

cdef struct Queue:  # the windows in memory: those that are done, the current one, and those that wait
    Window* first
    Window* last
    Window* current  # NULL between windows
    Window* waiting  # the first that has not been run
    Window* open  # the one that the reader is filling, or NULL
    int waiting_count
    int done_count
    int64_t window_count
    int64_t cohort_count
    Word* begin_word  # >>>
    Variables variables
    Variables incoming  # what stream commands have set for the next window
    bint looks_ahead  # a window is not run until the next ones are read
    bint looks_back  # a window is kept after it is written
    bint writes_late  # a window is not written until no rule can reach it
    bint waits_for_text  # a window is not run until the text after it is read
    bint uses_variables
    bint has_ended  # no more windows will come before these are flushed

cdef struct Stage:  # BEFORE-SECTIONS, AFTER-SECTIONS, or a section together with those before it
    uint64_t* rules
    int words  # of that mask, up to the last that has a rule
    bint repeats  # until a pass changes nothing
    bint is_final  # none of its rules is run after its first pass, so none need sleep

cdef struct Enclosure:  # the parentheses that were opened last. Both positions are 0 where there are none.
    int left
    int right
    Symbol* left_tag
    Symbol* right_tag
    bint is_final  # all are open, and the rules with ENCL_FINAL run

cdef enum:  # Run.enabled; runner/plan.py writes these
    DISABLED = 0
    ENABLED = 1
    BREAKPOINT = 2  # once the rule has changed a window, no other runs there

cdef enum:
    NO_JUMP = -1
    PAST_THE_END = 1 << 30

cdef struct Run:  # the way of the rules through the current window
    Stage* stages
    int stage_count
    unsigned char* enabled  # for each rule
    Test* tests  # a copy of the image's, since some change places
    bint reordered
    int64_t* nanoseconds  # for each rule, under `timed`
    int stage
    int rule  # the row of the top rule
    Cohort* top  # the cohort at which it is tried, or NULL
    int resume  # the position at which it goes on
    int jump  # the row at which the pass goes on
    bint changed  # by this rule
    bint delimited
    bint halted  # by a breakpoint
    bint gives_up  # this rule is not to repeat
    int repeats  # jumps and repeats in this window
    int added_cohorts
    size_t window_bytes  # the size of the arena at which the window is given up
    Enclosure enclosure
    Cohorts snapshot  # the cohorts as they stood before a rule that moves them

cdef struct Positions:  # 64 positions of the window, for one rule
    uint64_t offered  # the prefilter has not said no
    uint64_t asleep  # the rule did nothing, and would do nothing again

cdef struct Watch:  # wakes a rule at one position
    uint64_t cohorts  # if one of these changes. They are positions modulo 64.
    int rule
    int position

cdef struct Watches:
    Watch* items
    int count
    int room

cdef struct Profiles:
    Profile** items
    int count
    int room

cdef struct Offer:  # one word of the slots that the prefilter permits at a position
    uint64_t slots
    int word
    int position

cdef struct Offers:
    Offer* items
    int count
    int room

cdef struct Agenda:
    int width  # how many Positions each rule has
    Py_ssize_t rule_count
    Positions* positions  # those of every rule for the first 64, then for the next
    int room
    uint64_t* planned  # the rules that have any position offered
    Ints planned_rows  # the same as a list
    uint64_t* wanted  # those of them that may be awake somewhere
    uint64_t* narrowed  # the rules that the far filter has kept from some position
    uint64_t* ambiguous  # the positions that have several readings
    uint64_t watchable  # modulo 64, the cohorts that can lose a reading or rule out a set
    Watches on_deletion
    Watches on_rewrite
    Watches on_edges
    bint has_protected  # some cohort
    # The prefilter
    uint64_t* open_slots  # those of the rules that run, and of the tests that are at the front
    Profiles profiles  # by position, with MOST_REACH that are outside at either end
    Profile* outside  # stands for the positions beyond the window
    uint64_t* present  # the sets that some reading of the window is in, or has been in
    int64_t narrowings  # in this window. `present` is valid from FEW_NARROWINGS on.
    SparseMask* no_slots  # shared by all the profiles that permit none
    Table lanes
    Offers offers  # scratch
    Ints places  # scratch
    Ints rows  # scratch
    uint64_t* lane_row  # scratch
    MaskWord* slot_words  # scratch


cdef int start_schedule(Engine* e, list stages, bytes enabled) except -1:
    """Each stage is its sections and whether it repeats. `enabled` has a byte for each rule, or is None."""
    cdef const Program* p = &e.program
    cdef Run* run = &e.run
    cdef uint64_t* rules
    cdef int words, i
    run.enabled = <unsigned char*>take(&e.lasting, p.count.rules)
    for i in range(p.count.rules):
        run.enabled[i] = ENABLED if enabled is None else enabled[i]
        if ACTION_TRAITS[p.rules[i].action] & _barred_traits(&e.options):
            run.enabled[i] = DISABLED
    run.stage_count = len(stages)
    run.stages = <Stage*>take(&e.lasting, run.stage_count * sizeof(Stage))
    for i, (sections, repeats) in enumerate(stages):
        rules = _rules_of_sections(e, sections)
        words = words_for(p.facts.top_rules)
        while words and rules[words - 1] == 0:
            words -= 1
        run.stages[i] = Stage(rules, words, repeats, False)
    for i in range(run.stage_count):
        run.stages[i].is_final = _is_final(e, i)
    run.tests = <Test*>take(&e.lasting, p.count.tests * sizeof(Test))
    run.nanoseconds = <int64_t*>take(&e.lasting, p.count.rules * sizeof(int64_t))
    start_queue(e)
    start_agenda(e)
    run.reordered = True
    reset_test_order(e)
    return 0


cdef int _barred_traits(const Options* options) noexcept:
    cdef int traits = TRAIT_MAPPING if options.no_mappings else 0
    return traits | TRAIT_CORRECTION if options.no_corrections else traits


cdef uint64_t* _rules_of_sections(Engine* e, sections) except NULL:
    cdef uint64_t* rules = take_mask(&e.lasting, e.program.facts.top_rules)
    cdef int section = 0
    cdef bint inside = section in sections
    cdef int i
    for i in range(e.program.facts.top_rules):
        if e.program.rules[i].section != section:
            section = e.program.rules[i].section
            inside = section in sections
        if inside and e.run.enabled[i]:
            set_bit(rules, i)
    return rules


cdef bint _is_final(const Engine* e, int index) noexcept:
    cdef const Stage* stage = &e.run.stages[index]
    cdef const Rule* rule
    cdef int row
    if stage.repeats and index + 1 < e.run.stage_count and e.run.stages[index + 1].repeats:
        return False
    for row in range(e.program.facts.top_rules):
        rule = &e.program.rules[row]
        if not has_bit(stage.rules, row):
            continue
        if rule.flags & FLAG_REPEAT or rule.action in (ACTION_JUMP, ACTION_WITH):
            return False
        if stage.repeats and not rule.flags & FLAG_NOITERATE:
            return False
    return True


cdef void free_schedule(Queue* queue, Run* run, Agenda* agenda) noexcept nogil:
    free_variables(&queue.variables)
    free_variables(&queue.incoming)
    free(run.snapshot.items)
    free(agenda.positions)
    free(agenda.ambiguous)
    free(agenda.on_deletion.items)
    free(agenda.on_rewrite.items)
    free(agenda.on_edges.items)
    free(agenda.profiles.items)
    free(agenda.planned_rows.items)
    free(agenda.offers.items)
    free(agenda.places.items)
    free(agenda.rows.items)


cdef inline int row_of(const Engine* e, const Rule* rule) noexcept nogil:
    return <int>(rule - e.program.rules)
