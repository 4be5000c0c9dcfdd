"""The tables of an image, and the codes in them. The runner's structs and checks are generated from this.

A table is the name of its C struct, then its columns. A column is a 32-bit little-endian integer, and its
suffix tells the loader what to check:

    name        anything
    name:64     a 64-bit mask
    name>t      a row of the table t
    name?t      the same, or -1
    name^t      the same, or the end of t
    name!t      the same, or one of the arcs that end a step
    name*t      two columns: the start and the length of a run of rows in t
    name[2]>t   two such columns

In place of a table, t may be a size that `facts` gives. A table with one column needs no struct.
docs/architecture.md explains the words. This file imports nothing, since every run loads it.
"""

MAGIC = b"\x89FCG\r\n\x1a\n"
VERSION = 3

BLOBS = ("model", "text", "patterns", "line_patterns")

TABLES = {
    "facts": "Facts traits top_rules reach"
    " class_bits seen_bits every_bits first_bits profile_bits circuit_bits gate_bits slot_bits lane_words"
    " any_atom>nodes baseform_atom>nodes textual_atom>nodes subreading_atom>nodes mapped_atom>nodes"
    " delimiters?sets soft_delimiters?sets text_delimiters*tag_lists reopen*tag_lists parentheses*tag_lists"
    " prefix*text arguments*text override_arguments*text",
    # Tags
    "plain_tags": "PlainTag text*text atom?nodes",
    "tags": "TagRow text*text flags atom?nodes pattern*text key?tags value?tags context set?sets"
    " slots*string_slots",
    "string_slots": "NamedSet name*text set>sets",
    "static_sets": "NamedSet name*text set>sets",
    "pattern_atoms": "PatternAtom atom>nodes bare",
    "line_atoms": "atom>nodes",
    "tag_lists": "tag>tags",
    # The circuit, and the sets that guards match and rules list
    "nodes": "Node marks*marks unions*links gates*links",
    "gates": "node>nodes",
    "marks": "bit>circuit_bits",
    "links": "node>nodes",
    "sets": "SetRow traits exact?class_bits upper?class_bits node?nodes members*members operands*operands",
    "members": "Member tags*tag_lists bit?class_bits shared",
    "operands": "Operand set>sets operator",
    "fragile_sets": "node>nodes",
    # Tests
    "states": "State question role move flags next[2]!states outside!states origin!states",
    "steps": "Step start!states offset link?steps detail>details bits[4]>profile_bits",
    "details": "Detail position:64 subreading jump relation?tags sets[3]?sets fragile[2]?fragile_sets"
    " bodies*bodies",
    "bodies": "step>steps",
    "tests": "Test step>steps flags slot?slots index",
    # Rules
    "transducers": "TransducerState final next[4]>transducers output[4]",
    "rules": "Rule traits gate>profile_bits wordform?profile_bits sought[2]?profile_bits sides[2]"
    " tests*tests early action flags subreading target>sets section number line name*text mark*text"
    " tags?sets other_tags?sets spot?sets children?sets destination_children?sets"
    " destination?steps onward?steps later_tests*tests body*rules contexts transducers[4]>transducers",
    "anchors": "AnchorRow name>tags rule",
    # The prefilter
    "slots": "rule>rules",
    "demands": "Demand needs[2]>profile_bits vetoes[2]>profile_bits rival>profile_bits"
    " word>lane_words slots:64",
    "keys": "start^demands",
    "triggers": "start^effects",
    "effects": "Effect word>lane_words bits:64",
    "heard": "bits:64",
    "free_slots": "bits:64",
}

MOST_REACH = 4  # the farthest neighbour that the prefilter may look at

# facts.traits
SUBREADINGS_LTR = 1
ORDERED = 2
LOOKS_AHEAD = 4  # a window cannot be run until the next ones are read
LOOKS_BACK = 8
CHANGES_OTHER_WINDOWS = 16
NEEDS_TEXT = 32  # the text after a cohort matters to the rules
USES_VARIABLES = 64
REORDERS_TESTS = 128
REWRITES = 256
USES_BAGS = 512
READS_DEPENDENCIES = 1024  # #1->2 in the input is an edge
READS_RELATIONS = 2048
USES_STRUCTURE = 4096  # a rule or a test has to do with edges
ADDCOHORT_ATTACHES = 8192

# sets.traits
SET_ALL = 1
SET_UNIFY_TAGS = 2
SET_UNIFY_SETS = 4
SET_CAPTURES = 8
SET_UNIFIES = 16
SET_SPECIAL = 32
SET_MAPPING = 64

# rules.traits
RULE_PER_READING = 1  # the tests can hold for one reading and fail for the next
RULE_CAPTURES = 2
RULE_REORDERS = 4  # a failed test moves to the front
RULE_VOLATILE = 8  # the target depends on more than the reading
RULE_NEEDS_CHOICE = 16  # unless it is run as unsafe, it is never tried on a cohort with one reading
RULE_COMMUTES = 32  # only the sets that its tests rule out depend on their order
RULE_INDEPENDENT = 64  # while the test that failed keeps failing, the others do not matter
RULE_TELLS = 128  # one of its tests can rule out a fragile set
RULE_PICKY = 256  # there are cohorts that it passes over for a reason other than their readings
RULE_MOVES = 512  # it, or a rule inside it, changes the order of the cohorts

# tests.flags
TEST_MEETS_ORIGIN = 1  # O
TEST_PASSES_ORIGIN = 2  # o

# states.move, beside 0 for none and -1 and 1 for a neighbour
BY_OFFSET = 2

# states.flags
MOVE_MAY_SPAN = 1  # the step's position says whether the move goes on into the next window
MOVE_SCANS = 2
MOVE_MEETS_ORIGIN = 4
MOVE_SKIPS = 8  # the automaton comes back to this move from every cohort that has none of the step's bits
MOVE_SKIPS_BOTH_WAYS = 16  # the same, with a turn of the second cursor between
NO_MAY_CHANGE = 32  # deleting readings can change this answer
YES_MAY_CHANGE = 64
SKIP_MAY_CHANGE = 128  # deleting readings can make a careful barrier of a cohort that was skipped

# states.role: what a question is about. The first four index steps.bits.
ROLE_ANY = 0
ROLE_CAREFUL = 1  # all the readings, or under NOT the first
ROLE_BARRIER = 2
ROLE_CAREFUL_BARRIER = 3
ROLE_TARGET = 4
# An observer hears one number: the index of a role here (3 bits), then how many LINKs follow.
ROLES = ("", "any", "all", "first", "target", "barrier", "careful_barrier")

# The arcs that end a step. After the last two, the step's link has the word.
REJECT = -1
ACCEPT = -2
FOLLOW = -3
FOLLOW_NEGATED = -4


def columns(table: str) -> list[tuple[str, str, str, int]]:
    """Each column's name, its kind of check, the table that it refers to, and how often it is repeated."""
    found = []
    for column in TABLES[table].split():
        if column[0].isupper():
            continue
        kind = next((sign for sign in ":>?^!*" if sign in column), "")
        name, _, target = column.partition(kind or " ")
        name, _, repeats = name.rstrip("]").partition("[")
        found.append((name, kind, target, int(repeats or 1)))
    return found


def width(table: str) -> int:
    """How many 32-bit integers a row has."""
    return sum(repeats * (2 if kind in (":", "*") else 1) for _, kind, _, repeats in columns(table))
