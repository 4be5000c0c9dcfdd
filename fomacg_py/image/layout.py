"""The tables of an image. cython_ext/runner/_program.pxd has a struct for each, with the same columns.

A column is a 32-bit little-endian integer. Its suffix tells the loader what to check:
`>t` indexes table t, `?t` does so or is -1, `!t` does so or is -1 or -2, and `*t` is two columns,
the start and length of a run of rows in t. A few targets are sizes that `facts` gives, not tables.
"""

MAGIC = b"\x89FCG\r\n\x1a\n"
VERSION = 1

BLOBS = ("model", "text", "patterns", "searches")

TABLES = {
    "facts": "traits slot_words class_words seen_words all_words first_words reach top_rules"
    " any_atom>nodes baseform_atom>nodes textual_atom>nodes subreading_atom>nodes mapped_atom>nodes"
    " delimiters?sets soft_delimiters?sets text_delimiters*tag_lists reopen*tag_lists parentheses*tag_lists"
    " prefix*text arguments*text override_arguments*text",
    "tags": "text*text flags rank atom?nodes search key?tags value?tags context set?sets"
    " slots*string_slots rules*mentions fragile*numbers",
    "string_slots": "name*text set>sets",
    "static_sets": "name*text set>sets",
    "pattern_atoms": "atom>nodes bare",
    "tag_lists": "tag>tags",
    "mentions": "rule>rules",
    "numbers": "number",
    "nodes": "bit?class_bits needs*links vetoes*links parents*links",
    "links": "node>nodes",
    "sets": "traits exact?class_bits upper?class_bits members*members operands*operands",
    "members": "tags*tag_lists bit?class_bits shared",
    "operands": "set>sets operator",
    "states": "question operand move flags no!states yes!states outside!states origin!states",
    "machines": "start!states",
    "calls": "machine>machines link?machines offset position",
    "guards": "set>sets position subreading link!machines fragile barrier",
    "tests": "machine>machines position index",
    "transducers": "final miss>transducers target>transducers hit>transducers protected>transducers"
    " on_miss on_target on_hit on_protected",
    "rules": "action flags traits section number line name*text subreading target>sets gate>state_bits"
    " wordform?state_bits tests*tests merge_tests*tests tags?sets other_tags?sets spot?sets body*rules"
    " contexts slots*slots safe>transducers unsafe>transducers else_safe>transducers else_unsafe>transducers",
    "slots": "rule>rules",
    "anchors": "name>tags rule",
    "triggers": "effects*effects",
    "effects": "word>layer_words unused low high",
    "lane_bits": "low high",
    "lane_needs": "low high",
}

LAYERS = 3  # how many conditions that must hold the prefilter checks for a rule at one offset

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
RULE_GATED = 16  # `gate` tells exactly whether some reading is a target
RULE_NEEDS_CHOICE = 32  # never tried on a cohort with one reading
RULE_COMMUTES = 64  # only the sets that its tests rule out depend on their order

# states.flags
MOVE_SPANS_LEFT = 1
MOVE_SPANS_RIGHT = 2
MOVE_SCANS = 4
MOVE_MEETS_ORIGIN = 8
NO_MAY_CHANGE = 16  # deleting readings can change this answer
YES_MAY_CHANGE = 32
# From this bit on, for an observer: the index of the question's role (3 bits), then how many LINKs follow.
ROLE_SHIFT = 20
ROLES = ("", "any", "all", "first", "target", "barrier", "careful_barrier")

REJECT, ACCEPT = -1, -2
NO_LINK, PENDING_LINK = -1, -2


def columns(table: str) -> list[tuple[str, str, str]]:
    """Each column's name, kind of check, and the table that it refers to."""
    found = []
    for column in TABLES[table].split():
        for kind in ">?!*":
            name, mark, target = column.partition(kind)
            if mark:
                break
        found.append((name, mark, target))
        if mark == "*":
            found.append((f"{name}_count", "", ""))
    return found
