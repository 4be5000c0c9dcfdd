# What every part of the runner works on: symbols, readings, cohorts and windows.
#
# Symbols, readings, classes, profiles and words live in the engine's arena. They do not change once they are
# in a cohort, but for fields that remember what has been worked out. So any number of cohorts can share them.

cdef enum:  # Symbol.traits
    IS_TEXTUAL = 1  # patterns in quotes or brackets look at it
    IS_MAPPING = 2
    IS_NUMBER = 4  # <key:5>
    IS_SPECIAL = 8  # a tag of the grammar that does not match by its text alone
    IS_DEPENDENCY = 16  # #1->2
    IS_RELATION = 32  # ID:1 or R:name:1
    IS_NAMED = 64  # by the grammar

cdef struct Meaning:  # of a symbol that is more than its text
    # <key:5>, in a reading or in the grammar
    int comparison
    int key_size
    double number
    double* formula
    int formula_size
    # #own->other, ID:own or R:key:other
    int64_t own
    int64_t other
    # VAR:key=value
    Symbol* key
    Symbol* value
    # Other tags of the grammar
    Spelling pattern
    int search  # the pattern's number in the matcher, or -1 until it is first used
    Spelling folded
    int context  # the 1 of _C1_
    int set  # that SET:name names, or -1
    Span slots  # a varstring's {sets}

cdef struct Symbol:  # a tag. Plain ones are interned, and so compare by address.
    const char* text
    int size
    int flags  # TAG_*
    uint64_t hash
    uint64_t atom_key  # the sum of a fingerprint for each of its atoms
    int traits
    uint32_t stamp  # marks it as seen, in a walk over some tags
    int* atoms  # the nodes of the circuit that it makes true
    int atom_count
    int plain_atom  # that of the grammar's tag with the very same text, or -1
    Meaning* meaning
    uint32_t rank  # see rank_of

cdef struct Symbols:
    Symbol** items
    int count
    int room

cdef struct Hit:  # a trace mark: a rule's row, or minus the number of an enclosure pass
    int rule
    Hit* previous

cdef struct Class:  # which sets a reading is in
    uint64_t fingerprint
    uint64_t bits[1]  # runs on past the struct

cdef enum:  # Reading.flags
    MAPPED = 1
    MAGIC = 2  # stands in for the readings of a cohort that has none, and is not written
    PROTECTED = 4
    AS_JOINED = 8  # read from the Apertium stream and not edited, so CG-3's hash of it lacks its subreadings
    OUTDONE = 16  # while it is written: it has no mapping, and an equal reading has one

cdef struct Reading:  # or one of its subreadings. Together those are its levels.
    Class* sets  # worked out on first use
    uint64_t atom_key  # of all its tags
    Symbol** tags  # the wordform first
    int count
    int flags
    Symbol* baseform
    Symbol* mapping
    Reading* sub
    Reading* whole  # the tags of all its levels together, made on first use
    Hit* hits
    const char* text  # as the writer spells it, or NULL
    int text_size
    uint32_t number  # its place in the output
    uint64_t plain  # a fingerprint of its distinct tags but the mapping, or 0

cdef struct Readings:
    Reading** items
    int count
    int room

cdef struct Draft:  # a reading that is being made
    Symbols tags
    Symbols mappings  # those that are to be added. They wait, since a reading holds only one.
    Symbol* baseform
    Reading* sub
    Hit* hits
    int flags
    uint32_t number

cdef struct Profile:  # what the grammar can see of a cohort
    SparseMask* own_slots  # for the prefilter, each made on first use
    uint64_t* lanes[2 * MOST_REACH]
    int* filled  # which words of its bits are not zero
    int filled_count
    bint single  # the cohort has one reading
    uint64_t bits[1]  # runs on past the struct

cdef enum:  # Cohort.flags
    REMOVED = 1
    IGNORED = 2
    ENCLOSED = 4
    INACTIVE = REMOVED | IGNORED | ENCLOSED
    HAS_SUBREADINGS = 8
    HAS_EDGE_TAGS = 16  # in its input
    AS_READ = HAS_SUBREADINGS | HAS_EDGE_TAGS  # the flags that its word gives it
    HAS_PROTECTED = 32
    REWRITTEN = 64  # something other than a deletion has happened to its readings
    MAY_BE_DROPPED = 128  # see cg3_effects/dropped.pxi

cdef struct Word:  # a cohort as it was read. It starts as a Spelling.
    const char* text  # in the input
    int size
    int flags
    const char* written  # as the writer spells it, or NULL
    int written_size
    int count
    Profile* profile
    Profile* bare
    Symbol* wordform
    Reading* static_reading
    Word* last  # the same with <<<
    int lines  # the line breaks in its text
    bint verbatim  # its wordform is written as it was read
    bint distinct  # no writer would merge any of its readings
    Reading* readings[1]  # runs on past the struct

cdef struct Words:
    Word** items
    int count
    int room

cdef struct Pair:  # see structure/directory.pxi
    int64_t key
    int64_t value
    Symbol* name

cdef struct Pairs:
    Pair* items
    int count
    int room

cdef enum:
    NO_PARENT = -1

cdef struct Edges:  # a cohort's dependencies and relations. Other cohorts are named by their numbers.
    int64_t parent  # until it is resolved, in the input's own numbering
    int64_t given  # the number that the input gives the cohort, or 0
    Pairs children
    Pairs relations
    Pairs unresolved  # relations of the input whose IDs have not been seen yet
    bint renumbered  # `given` has become its own number
    bint attached  # `parent` is final, and tags no longer change it
    bint related  # it is written with an ID
    bint awaits_parent  # it is among Structure.unresolved

cdef struct Moment:  # see cg3_effects/dropped.pxi
    Profile* profile
    int sweep
    int rule
    int first_added
    bint shielded
    bint drops

cdef struct Moments:
    Moment* items
    int count
    int room

cdef struct Arrival:  # from when on the passes have tried a cohort that came, or came to have a choice, late
    int64_t epoch
    int sweep
    int rule
    bint is_new

cdef struct Past:  # what cg3_effects has to remember of a cohort
    Moments history
    Ints added  # the atoms of the tags that rules have added
    Ints ruled_out  # fragile sets
    Readings weighed  # those that MIN and MAX range over: CG-3 fixes them when it first needs them
    # See cg3_effects/tried.pxi
    Arrival arrival
    int64_t reparented_epoch
    int order

cdef struct Cohort:
    const uint64_t* bits  # of its profile
    int position  # among the window's active cohorts. An inactive one keeps the position that it last had.
    int flags
    Window* window
    Profile* profile
    Profile* bare  # the profile without the static reading
    Readings readings
    Word* word  # that it was read as, or NULL
    Symbol* wordform
    Reading* static_reading
    Buffer text  # that follows it
    Buffer blank  # its wordbound blank
    int order  # among all the window's cohorts
    int enclosed  # in so many parentheses
    int64_t number  # counts all cohorts from 0, each >>> too. It is the ID that CG-3 writes.
    int64_t index  # its place in the input, from 1; 0 if it was not read
    Readings deleted
    Readings delayed
    Readings ignored
    Past past
    Cohort* next_free
    Symbol* left_paren
    Symbol* right_paren
    Edges edges
    Cohort* next_made

cdef struct Cohorts:
    Cohort** items
    int count
    int room

cdef struct Variables:
    Symbols keys
    Symbols values  # NULL removes the variable

cdef struct Window:
    Cohorts cohorts  # the active ones, from >>> on
    Cohorts all  # also the removed, ignored and enclosed ones
    Window* previous
    Window* next
    Buffer text_after  # from a text delimiter on
    Variables variables
    Symbols announced  # the variables to write before it
    Reading* bag  # of all the tags that it has had
    int64_t number  # from 1, in the order of their making
    bint has_enclosures
    bint is_waiting  # to be run
    bint written
    bint bag_is_stale
    bint is_rest  # DELIMIT has cut it off the window before, whose limits it shares

cdef struct Place:  # a reading, or one of its subreadings
    Cohort* cohort
    int index  # -1 for a reading that is not among those left
    int depth

cdef enum:  # a depth that is no level
    ALL_LEVELS = -1
    NO_LEVEL = -2

cdef struct CohortPool:  # released cohorts and windows are used again, with the arrays that they have grown
    Cohort* free_cohorts
    Cohort* made_cohorts
    Window* free_windows

cdef struct Work:  # counts steps, so that a rule that runs away is stopped and Ctrl-C is heard
    int64_t steps
    int64_t limit
    int64_t loop_limit  # 0, or the step at which a window that seems to loop is given up
    int64_t next_signal_check
    int depth  # of calls that may recurse

cdef struct Options:  # runner/plan.py fills these in by their names
    int soft_limit
    int hard_limit
    int windows
    int max_runs
    int dep_delimit
    size_t cache_size
    # The meaning of the rules
    bint unsafe
    bint always_span
    bint no_pass_origin
    bint no_magic
    bint no_mappings
    bint no_corrections
    bint restart
    bint ordered
    bint plain_subreadings
    bint dep_allow_loops
    bint dep_no_crossing
    # Reading and writing
    bint read_deleted
    bint trace
    bint trace_names
    bint trace_no_removed
    bint trace_enclosures
    bint wordform_case
    bint no_wordforms
    bint generation
    bint first_only
    bint split_mappings
    bint unique_tags
    bint show_end_tags
    bint no_break
    bint mark_windows
    bint dep_absolute
    bint dep_original
    bint print_dep
    bint print_ids
    bint unicode_tags
    # Techniques, which change nothing but the speed
    bint prefilter
    bint far_filter
    bint sleep
    bint word_cache
    bint tail_cache
    bint class_cache
    bint profile_cache
    bint scan_skip
    bint glances
    bint early_tests
    bint pattern_filter
    bint pattern_cache
    # For the tools
    bint timed
    bint observed
    bint logged
