"""The numbers of CG-3's binary format. They are facts about the files that VISL CG-3 writes and 1.6.7 loads.

A file is `CG3B`, its revision, a header, and then its tags, declarations, sets, tests and rules.
A record starts with a number whose bits say which of its fields follow. A field that is left out is 0.
"""

from __future__ import annotations

from fomacg_py.grammar.model import Position, TagFlag

# In the first layout, most references to a set are its hash, and a reference to a test is its place from 1.
# In the second, they are the set's place from 0 and the test's hash.
FIRST_LAYOUT = range(10043, 10297 + 1)
SECOND_LAYOUT = range(10373, 13898 + 1)
LOCAL_VARIABLES_SINCE = 13893  # before, their bit marked every tag of the grammar
ARGUMENTS_SINCE = 13898

# What each bit of the header or of a record stands for, from the lowest up.
HEADER = (
    *("dependencies", "prefix", "left_to_right", "tags", "reopened", "preferred", "parentheses", "anchors"),
    *("sets", "delimiters", "soft_delimiters", "tests", "rules", "relations", "bags", "ordered"),
    *("text_delimiters", "addcohort_attach"),
)
TAG = (
    *("number", "hash", "plain_hash", "seed", "flags", "key_hash", "relation", "integer", "text", "pattern"),
    *("slot_sets", "slot_names", "real", "variable_hash", "context"),
)
SET = ("number", "wide_flags_or_hash", "flags", "members", "operators", "operands", "name")
TEST = (
    *("hash", "position", "offset", "template", "target", "line", "relation", "barrier", "careful_barrier"),
    *("subreading", "alternatives", "link", "jump_or_name"),
)
RULE = (
    *("section", "keyword", "line", "flags", "name", "target", "wordform", "program", "unused", "subreading"),
    *("children", "destination_children", "tags", "other_tags", "number", "rules", "wide_flags"),
)

REAL_SIZE = 12  # bytes
SET_MATCHES_ALL, SET_UNIFIES_TAGS, SET_UNIFIES_SETS = 1 << 0, 1 << 2, 1 << 3
NEGATIVE_SUBREADING = 1 << 31  # of a rule. The other bits are the number's size.
WIDE_POSITION = 1 << 31  # 32 more bits follow
PLACEHOLDER_TAG = "__CG3_DUMMY_STRINGBIT__"  # the member of set 0

TAG_BITS = {
    0: TagFlag.ANY,
    1: TagFlag.NUMERIC,
    3: TagFlag.VARIABLE,
    4: TagFlag.META,
    5: TagFlag.WORDFORM,
    6: TagFlag.BASEFORM,
    9: TagFlag.SAME_BASIC,
    10: TagFlag.FAILFAST,
    11: TagFlag.ICASE,
    12: TagFlag.REGEX,
    13: TagFlag.LEFT,
    14: TagFlag.RIGHT,
    15: TagFlag.WILDCARD,
    16: TagFlag.VARSTRING,
    17: TagFlag.TARGET,
    18: TagFlag.MARK,
    19: TagFlag.ATTACHTO,
    22: TagFlag.LOCAL_VARIABLE,
    23: TagFlag.SET,
    24: TagFlag.VSTR,
    25: TagFlag.ENCL,
    27: TagFlag.CONTEXT,
    29: TagFlag.KEEP_ESCAPES,
    31: TagFlag.LINE,
}
POSITION_BITS = {
    0: Position.CAREFUL,
    1: Position.NEGATE,
    2: Position.NOT,
    3: Position.SCAN,
    4: Position.DEEP_SCAN,
    5: Position.ABSOLUTE,
    6: Position.SPAN_RIGHT,
    7: Position.SPAN_LEFT,
    8: Position.SPAN_BOTH,
    9: Position.PARENT,
    10: Position.SIBLING,
    11: Position.CHILD,
    12: Position.PASS_ORIGIN,
    13: Position.NO_PASS_ORIGIN,
    14: Position.LEFT_PAREN,
    15: Position.RIGHT_PAREN,
    16: Position.SELF,
    17: Position.NONE,
    18: Position.ALL,
    19: Position.DEEP,
    20: Position.SET_MARK,
    21: Position.JUMP,
    22: Position.LOOK_DELETED,
    23: Position.LOOK_DELAYED,
    24: Position.OVERRIDE,
    25: Position.UNKNOWN,
    26: Position.RELATION,
    27: Position.ATTACH,
    29: Position.BAG,
    30: Position.KIN,
    32: Position.LEFT,
    33: Position.RIGHT,
    34: Position.LEFTMOST,
    35: Position.RIGHTMOST,
    36: Position.NO_BARRIER,
    37: Position.WITH,
    38: Position.LOOK_IGNORED,
    39: Position.INACTIVE,
    40: Position.ACTIVE,
}
KEYWORDS = {
    **dict(enumerate(("ADD", "MAP", "REPLACE", "SELECT", "REMOVE", "IFF", "APPEND", "SUBSTITUTE"), 15)),
    **dict(enumerate(("EXECUTE", "JUMP", "REMVARIABLE", "SETVARIABLE", "DELIMIT", "MATCH"), 26)),
    **dict(enumerate(("SETPARENT", "SETCHILD", "ADDRELATION", "SETRELATION", "REMRELATION"), 32)),
    **dict(enumerate(("ADDRELATIONS", "SETRELATIONS", "REMRELATIONS"), 37)),
    **dict(enumerate(("MOVE_AFTER", "MOVE_BEFORE", "SWITCH", "REMCOHORT"), 42)),
    **{
        47: "UNMAP",
        48: "COPY",
        50: "ADDCOHORT_AFTER",
        51: "ADDCOHORT_BEFORE",
        53: "EXTERNAL",
        54: "EXTERNAL",
    },
    **dict(enumerate(("SPLITCOHORT", "PROTECT", "UNPROTECT", "MERGECOHORTS", "RESTORE", "WITH"), 59)),
    **dict(enumerate(("COPYCOHORT", "REMPARENT", "SWITCHPARENT"), 69)),
}
