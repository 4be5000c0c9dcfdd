# The runner's data. One Engine belongs to one thread; only its Program is shared.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from fomacg_py.patterns._matcher cimport Matcher
from fomacg_py.runner._memory cimport Arena, Buffer, Ints, Table
from fomacg_py.runner._program cimport Program, Rule

cdef enum:  # limits, listed in docs/limits.md
    MOST_COHORT_BYTES = 1 << 22
    MOST_TEXT_BYTES = 1 << 28
    MOST_READINGS = 20000
    MOST_TAGS = 10000
    MOST_SUBREADINGS = 1000
    MOST_ADDED_COHORTS = 5000
    MOST_PASSES = 1000
    MOST_REPEATS = 100000
    MOST_DEPTH = 1000
    MOST_WINDOW_BYTES = 1 << 28
    MOST_STEPS = 100000000

cdef extern from *:  # CG-3's MIN and MAX
    const double LOWEST "-281474976710656.0"
    const double HIGHEST "281474976710655.0"

cdef enum:
    MOST_CONTEXTS = 9
    MOST_LANES = 10
    MOST_EXTRA_WINDOWS = 100  # CG-3 runs one window for each that it reads, and so falls behind DELIMIT

# ---- Symbols and readings. They live in the engine's arena, and do not change once they are in a cohort.

cdef enum:  # Symbol.traits
    IS_TEXTUAL = 1  # patterns in quotes or brackets look at it
    IS_MAPPING = 2
    IS_NUMBER = 4

cdef struct Detail:  # of a tag that is not plain
    Matcher* matcher
    int pattern, context, set
    Symbol* key
    Symbol* value
    const char* folded
    size_t folded_size
    double* formula
    int formula_size

cdef struct Symbol:  # a tag. Plain ones are interned, and so compare by address.
    const char* text
    uint64_t hash
    int* atoms
    int size, atom_count
    int flags, traits
    int row  # in Program.tags, or -1
    uint32_t rank, stamp
    short relation, key_size  # of a number
    double number
    Detail* detail
    Symbol* parsed  # what this text means when a varstring makes it

cdef struct Symbols:
    Symbol** items
    int count, room

cdef struct Hit:  # a trace mark: a rule's row, or minus the number of an enclosure pass
    int rule
    Hit* previous

cdef enum:  # Reading.flags
    MAPPED = 1
    MAGIC = 2  # stands in for the readings of a cohort that has none, and is not written
    PROTECTED = 4
    AS_JOINED = 8  # read from the Apertium stream and not edited, so CG-3's hash of it lacks its subreadings

cdef struct Reading:
    uint64_t* sets  # its class: a bit for each set that it is in. Worked out on first use.
    Symbol** tags
    Symbol* baseform
    Symbol* mapping
    Reading* sub
    Reading* whole  # the tags of all its levels together
    Hit* hits
    const char* text  # as the Apertium stream spells it
    uint64_t plain  # a hash of its distinct tags but the mapping, or 0
    int count, text_size, flags
    uint32_t number  # its place in the output

cdef struct Readings:
    Reading** items
    int count, room

cdef struct Profile:  # what the grammar can see of a cohort
    uint64_t* lanes[MOST_LANES]  # prefilter masks, made on first use
    uint64_t bits[1]  # the cohort's symbol; it runs on past the struct

# ---- Cohorts and windows.

cdef enum:  # Cohort.flags
    REMOVED = 1
    IGNORED = 2
    HAS_SUBREADINGS = 4
    REWRITTEN = 8

cdef struct Moment:  # a cohort's profile, up to a point in the run of the rules
    Profile* profile
    int sweep, slot

cdef struct Moments:
    Moment* items
    int count, room

cdef struct Word:  # a cohort as it was read, cached by its bytes
    const char* text
    size_t size
    Symbol* wordform
    Reading* static_reading
    Reading** readings
    int count, flags
    Profile* profile
    Profile* bare
    Word* last  # the same with <<<
    bint verbatim  # unchanged, it is written as it was read
    bint distinct

cdef struct Cohort:
    const uint64_t* bits
    Profile* profile
    Profile* bare  # without the static reading
    Readings readings
    Window* window
    int position  # among the window's active cohorts
    int order, flags, enclosed
    uint64_t* todo  # the slots to try here
    uint64_t* asleep  # the slots that have failed, and will again until something changes
    uint64_t* dropped  # the slots whose rules CG-3 has struck this cohort from, or NULL
    Symbol* wordform
    Reading* static_reading
    Word* word
    Readings deleted, delayed, ignored
    Readings weighed  # those that MIN and MAX range over: CG-3 fixes them when it first needs them
    Buffer text, blank  # the text after it, and its wordbound blank
    Ints ruled_out
    Moments history
    Symbol* left_paren
    Symbol* right_paren
    int64_t number, restored_epoch
    int64_t index  # its place in the input, from 1; 0 if it was not read
    Cohort* next_free
    Cohort* next_made

cdef struct Cohorts:
    Cohort** items
    int count, room

cdef struct Variables:
    Symbols keys, values  # a NULL value removes the variable

cdef struct Window:
    Cohorts cohorts  # the active ones, from >>> on
    Cohorts all  # also the removed, ignored and enclosed ones
    Window* previous
    Window* next
    Buffer text_after  # from a text delimiter on
    Variables variables
    Symbols announced  # the variables to write before it
    Reading* bag  # of all the tags that it has had
    int64_t number
    int64_t start  # the byte of the input from which a reader could start afresh and get this window, or -1
    int64_t line  # of that byte, from 0
    int leg  # the one that it begins, or -1
    bint has_enclosures, written, bag_is_stale
    bint is_rest  # DELIMIT has cut it off the window before, whose limits it shares
    bint tied  # a test has crossed from it to the window before, or from there to it

# ---- The state of a rule while it is tried.

cdef struct Place:  # a reading, or one of its subreadings
    Cohort* cohort
    int index, depth

cdef struct Binding:
    int set, value

cdef struct Bindings:
    Binding* items
    int count, room

cdef struct Capture:
    const char* text
    int size

cdef struct Captures:
    Capture* items
    int count, room

cdef enum:  # what the tests make of a reading: the input of a rule transducer
    MISS = 0
    TARGET = 1
    HIT = 2
    SHIELDED = 3

cdef enum:  # its output
    COPY = 0
    DELETE = 1
    REWRITE = 2

cdef struct Match:  # the registers of a rule, for one reading
    int verdict, output
    Place target, attach
    Cohort* mark
    int bindings_start, bindings_end, captures_start, captures_end

cdef struct Matches:
    Match* items
    int count, room

cdef struct Frame:
    const Rule* rule
    Frame* outer  # the enclosing WITH
    Match match
    Reading* reading  # the target, while it is tested
    Reading* level  # its subreading that the rule looks at
    Cohort* contexts[MOST_CONTEXTS]
    int context_count

cdef struct Link:  # what must hold where a template ends
    int machine
    Link* outer

cdef struct Watch:  # wake a slot at a cohort when one of the cohorts in `positions` changes
    uint64_t positions
    Cohort* cohort
    int slot

cdef struct Watches:
    Watch* items
    int count, room

cdef struct Sweep:  # a stretch of one pass: from one slot and cohort up to another
    int stage
    int64_t start, end

cdef struct Sweeps:
    Sweep* items
    int count, room

cdef struct Stage:  # the rules that one pass runs
    uint64_t* slots
    bint repeats

cdef struct Stages:
    Stage* items
    int count, room

cdef struct Reader:
    Window* open  # the window that the next cohort joins
    Cohort* latest  # the cohort that text follows, until it is written
    Buffer blank, line
    size_t at  # in the chunk that is being read
    int64_t offset  # of that chunk in the input
    int64_t start, start_line  # of the last cohort, as for Window.start
    int64_t line_number, cohorts_read
    bint faulty  # the last error was the stream's, and not a rule's
    # Apertium
    bint in_blank, in_wordbound, blank_begun
    # VISL
    Cohort* unfinished
    Readings levels
    Ints indents, mapped
    Symbols mappings
    bint ignoring, ended, looked_back

cdef struct Leg:  # windows that one thread has run ahead of their turn: see _relay.pyx
    int64_t start, line, output  # where it begins in the input, and in the thread's output
    bint tied, spoilt

cdef struct Legs:
    Leg* items
    int count, room

cdef struct Options:
    int soft_limit, hard_limit, windows, max_runs
    size_t cache_size
    bint unsafe, always_span, no_pass_origin, no_magic, restart, ordered, plain_subreadings
    bint trace, trace_names, trace_no_removed, trace_enclosures
    bint wordform_case, no_wordforms, generation, first_only
    bint split_mappings, unique_tags, show_end_tags, read_deleted, no_break
    bint prefilter, sleep, word_cache, class_cache, profile_cache
    bint timed, observed

ctypedef int (*RunMachine)(Engine* e, int machine, Cohort* cohort, Cohort* origin) except -1 nogil
ctypedef int (*Read)(Engine* e, const char* data, size_t size, bint last) except -1 nogil
ctypedef int (*Write)(Engine* e, Window* window) except -1 nogil
ctypedef int (*WriteText)(Engine* e, const char* text, size_t size) except -1 nogil

cdef struct Relay:  # used only where several threads share a stream
    Write before_window, write
    Legs legs
    Buffer trails
    Ints rules  # those that reorder their tests
    int width  # how many tests these have
    bint scouted  # there may be output to take over in the anchor's block
    bint alone  # a stream command, or a split window that delays all later ones, bears on the rest

cdef struct Engine:
    const Program* program
    Options options
    void* owner  # the Python object
    Reader reader
    Buffer output
    Write write
    WriteText write_text  # NULL where text is copied to the output
    RunMachine run  # guards run links, and automata run guards
    Relay relay

    # The caches, which are dropped together when the arena passes options.cache_size.
    Arena arena, old_arena
    size_t cache_limit
    Table symbols, words, atom_sets, classes, class_lists, profiles, lanes
    Symbol** tag_symbols
    Symbol* begin
    Symbol* end
    Symbol* star
    Word* begin_word
    Profile* outside
    Ints matchers  # of Matcher*, made for generated patterns
    Matcher* patterns
    Matcher* searches
    Matcher* text_delimiter

    # Scratch space.
    Buffer scratch, folded, spelling
    Symbols draft, mappings, listed, matched
    Readings sorted
    Cohorts merged
    Ints atoms, symbol_atoms, markers
    Ints owned  # of the blocks that live as long as the engine
    uint32_t* atom_stamps
    uint32_t stamp
    uint64_t* node_bits
    uint64_t* pending_nodes
    uint64_t* new_bits
    uint64_t* layers

    # The windows, oldest first.
    Window* first
    Window* last
    Window* current
    Window* waiting  # the first that has not been run
    int waiting_count, done_count
    Window* free_windows
    Cohort* free_cohorts
    Cohort* made_cohorts
    int64_t cohort_count, window_count
    Variables variables, incoming
    bint uses_variables, looks_ahead, looks_back, writes_late, merges

    # The rule that is being tried.
    Frame* frame
    Frame base_frame
    Matches matches
    Bindings bindings
    Captures captures
    Symbol* same_wordform
    Symbol* same_baseform
    Symbol* same_textual
    Link* pending
    Cohort* deep
    Cohort* landed
    Cohort* chosen  # by the position w
    Cohort* leftmost
    Cohort* rightmost
    uint64_t touched  # the positions, modulo 64, of cohorts whose change could alter the last answer
    bint set_matched, ruled_out, rehearsing, watching
    bint careful  # a reading may be passed over or protected, so the target comes before the tests
    int depth, spaces
    int64_t steps, step_limit, next_signal_check
    int64_t loop_limit  # 0, or the step at which a window that seems to loop is given up

    # The agenda of the current window.
    Stages stages
    int* test_order
    int* test_depth  # at a reordering rule's first test: the most of its tests that were run
    bint reordered
    uint64_t* front  # the slots in use: of a rule that reorders its tests, that of the first
    uint64_t* all_slots
    uint64_t* no_slots
    uint64_t* wanted  # a superset of every cohort's todo
    uint64_t* ever_wanted  # under a relay: in earlier plans
    uint64_t* needs_choice
    bint only_choices  # no rule is tried on a cohort with one reading
    unsigned char* rule_enabled
    Cohorts live  # those that had something to do when the window was planned
    uint64_t ambiguous  # positions, modulo 64
    Buffer masks
    Watches watches, sleepers
    Sweeps sweeps, tried
    Ints nested_tried
    int64_t epoch, tried_since
    int stage, slot
    Cohort* top  # where the rule of `slot` is being tried
    Cohort* resume_after
    int left_paren, right_paren, added_cohorts, repeats, stale_removals
    size_t window_bytes
    Symbol* left_paren_tag
    Symbol* right_paren_tag
    bint final_enclosure, changed, delimited, replanned
    int jump  # the rule to go on from, or -1
    int64_t* rule_ticks


cdef inline void tie(Engine* e, Window* window) noexcept nogil:
    if window:
        window.tied = True
        if window.leg >= 0:
            e.relay.legs.items[window.leg].tied = True
