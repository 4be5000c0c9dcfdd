"""The grammar model: what the source parser and the CG-3 binary reader both produce.

Tags, sets and tests are shared objects that compare by identity. Equal tags are one object, and so are
sets with equal contents, because unification binds a set, not a mention of it.
"""

from __future__ import annotations

from enum import Enum, IntEnum, IntFlag, auto

from fomacg_py.base.records import dataclass, field
from fomacg_py.grammar.actions import Action as Action

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fomacg_py.base.errors import Fault
    from fomacg_py.grammar.outline import Outline, Phrase


class TagFlag(IntFlag):
    """How a tag matches. A tag with no flag outside `FORM` matches by its text alone."""

    WORDFORM = auto()  # "<form>"
    BASEFORM = auto()  # "lemma"
    ANY = auto()  # *
    FAILFAST = auto()  # ^tag
    REGEX = auto()  # "..."r, <...>r, /.../r: see Tag.pattern
    ICASE = auto()  # "..."i, alone or with REGEX
    LINE = auto()  # /.../l, with REGEX: matches all the tags of a reading joined by spaces
    WILDCARD = auto()  # ".*"r, "<.*>"r and <.*>r, which do not have REGEX
    NUMERIC = auto()  # <key>5>: see Tag.comparison
    VARSTRING = auto()  # "$1"v
    VSTR = auto()  # VSTR:..., with VARSTRING
    KEEP_ESCAPES = auto()  # PSTR:... and "..."p, with VARSTRING
    META = auto()  # META:/.../r
    VARIABLE = auto()  # VAR:key or VAR:key=value
    LOCAL_VARIABLE = auto()  # LVAR:...
    SET = auto()  # SET:name
    LEFT = auto()  # _LEFT_
    RIGHT = auto()  # _RIGHT_
    ENCL = auto()  # _ENCL_
    TARGET = auto()  # _TARGET_
    MARK = auto()  # _MARK_
    ATTACHTO = auto()  # _ATTACHTO_
    SAME_BASIC = auto()  # _SAME_BASIC_
    CONTEXT = auto()  # _C1_ to _C9_: see Tag.context


FORM = TagFlag.WORDFORM | TagFlag.BASEFORM


class Relation(IntEnum):
    EQUAL = 1
    LESS = 2
    GREATER = 3
    AT_MOST = 4
    AT_LEAST = 5
    UNEQUAL = 6


@dataclass(frozen=True, slots=True)
class Comparison:
    """`<key>=value>`. MIN and MAX are minus and plus infinity. A formula such as `MAX-5` replaces `value`."""

    key: str
    relation: Relation
    value: float = 0.0
    formula: str = ""


@dataclass(eq=False, slots=True)
class Tag:
    text: str  # unescaped, without prefixes, suffixes or the slashes of /.../
    flags: TagFlag = TagFlag(0)  # noqa: RUF009
    rank: int = 0  # CG-3's hash of the tag, which fixes the order of a list
    pattern: str = ""  # REGEX: the ICU pattern to search for, with its anchors
    comparison: Comparison | None = None
    key: Tag | None = None  # VARIABLE and LOCAL_VARIABLE
    value: Tag | None = None
    context: int = 0
    named_set: TagSet | None = None  # SET
    slots: tuple[tuple[str, TagSet], ...] = ()  # VARSTRING: each "{name}" in the text, with its set


class Operator(Enum):
    OR = "OR"
    PLUS = "+"
    MINUS = "-"
    FAILFAST = "^"


class Unify(Enum):
    NONE = ""
    TAGS = "$$"
    SETS = "&&"


@dataclass(eq=False, slots=True)
class TagSet:
    """A list of composite tags (`members`), or `operands` joined by `operators`. Never both.

    Members are in CG-3's order (see cg3_order): those of plain tags first, then the others.
    The order shows in unification, in captures and in the tags that a rule adds.
    A `$$` or `&&` set has one operand. A list with fail-fast tags is `positive - negative`.
    """

    name: str = ""  # empty for a set written in place
    members: tuple[tuple[Tag, ...], ...] = ()
    operands: tuple[TagSet, ...] = ()
    operators: tuple[Operator, ...] = ()
    unify: Unify = Unify.NONE
    matches_all: bool = False  # (*)
    file: str = ""
    line: int = 0
    written: str = ""  # the first expression that stood for it, such as `Det OR Pos`


class Position(IntFlag):
    CAREFUL = auto()  # C
    NEGATE = auto()
    NOT = auto()
    SCAN = auto()  # *
    DEEP_SCAN = auto()  # **
    ABSOLUTE = auto()  # @
    SPAN_RIGHT = auto()  # >
    SPAN_LEFT = auto()  # <
    SPAN_BOTH = auto()  # W
    PASS_ORIGIN = auto()  # o
    NO_PASS_ORIGIN = auto()  # O
    LEFT_PAREN = auto()  # L
    RIGHT_PAREN = auto()  # R
    SELF = auto()  # S
    NONE = auto()
    ALL = auto()
    SET_MARK = auto()  # X
    JUMP = auto()  # x, jM, jA, jT, jCn: see Test.jump
    LOOK_DELETED = auto()  # D
    LOOK_DELAYED = auto()  # d
    LOOK_IGNORED = auto()  # I
    OVERRIDE = auto()  # a template used with a position of its own
    UNKNOWN = auto()  # ?
    ATTACH = auto()  # A
    BAG = auto()  # B
    NO_BARRIER = auto()  # N
    WITH = auto()  # w
    INACTIVE = auto()  # t
    ACTIVE = auto()  # T
    LEFT = auto()  # l
    RIGHT = auto()  # r
    LEFTMOST = auto()  # ll, with LEFT only where the position has a third l
    RIGHTMOST = auto()  # rr
    PARENT = auto()  # p
    CHILD = auto()  # c
    SIBLING = auto()  # s
    KIN = auto()  # pp (ancestors) is PARENT with KIN, and cc (descendants) is KIN alone
    DEEP = auto()  # what * and ** become beside c and s: go on from each cohort that is reached
    RELATION = auto()  # r:name, see Test.relation


ALL_SUBREADINGS = 32767  # SUB:* and /*
JUMP_TARGET, JUMP_ATTACH, JUMP_MARK = -2, -1, 0  # a positive jump is a context of the enclosing WITH


@dataclass(eq=False, slots=True)
class Test:
    """A contextual test. It has a `target`, a `template` or `alternatives`. Templates may form cycles."""

    __test__ = False  # not a pytest class

    position: Position = Position(0)  # noqa: RUF009
    offset: int = 0
    subreading: int = 0
    jump: int = JUMP_MARK
    target: TagSet | None = None
    barrier: TagSet | None = None
    careful_barrier: TagSet | None = None
    template: Test | None = None
    alternatives: tuple[Test, ...] = ()
    link: Test | None = None
    line: int = 0
    relation: Tag | None = None  # the name after r:


class RuleFlag(IntFlag):
    DELAYED = auto()
    IGNORED = auto()
    UNSAFE = auto()
    SAFE = auto()
    REMEMBERX = auto()
    RESETX = auto()
    KEEPORDER = auto()  # only as written; the compiler works out where order matters
    ENCL_INNER = auto()
    ENCL_OUTER = auto()
    ENCL_FINAL = auto()
    NOITERATE = auto()  # also set where it is the action's default
    UNMAPLAST = auto()
    OUTPUT = auto()
    REPEAT = auto()
    BEFORE = auto()
    AFTER = auto()
    NOMAPPED = auto()
    NEAREST = auto()
    ALLOWLOOP = auto()
    ALLOWCROSS = auto()
    REVERSE = auto()  # also what FROM means
    NOPARENT = auto()
    DETACH = auto()


BEFORE_SECTIONS, AFTER_SECTIONS, NULL_SECTION = -1, -2, -3  # other sections count from 0


@dataclass(eq=False, slots=True)
class Rule:
    action: Action
    target: TagSet
    tests: tuple[Test, ...] = ()  # in the order written
    section: int = BEFORE_SECTIONS
    flags: RuleFlag = RuleFlag(0)  # noqa: RUF009
    subreading: int = 0
    wordform: Tag | None = None
    tags: TagSet | None = None  # what the rule adds; the set of RESTORE; the name for JUMP and variables
    other_tags: TagSet | None = None  # what SUBSTITUTE removes; EXCEPT; the value of SETVARIABLE
    spot: TagSet | None = None  # the tags that BEFORE or AFTER names
    merge_tests: tuple[Test, ...] = ()  # the WITH tests of MERGECOHORTS
    rules: tuple[Rule, ...] = ()  # the body of WITH
    number: int = 0  # CG-3's number, which counts nested rules too: anchors and cg-proc -r use it
    name: str = ""
    file: str = ""
    line: int = 0
    source: str = ""  # the rule as written; empty when it comes from a binary grammar
    destination: Test | None = None  # finds the rule's other cohort: after TO, FROM, BEFORE, AFTER or WITH
    destination_tests: tuple[Test, ...] = ()  # those after it, which start from the other cohort
    children: TagSet | None = None  # the WITHCHILD that goes with the target
    destination_children: TagSet | None = None  # the WITHCHILD that goes with the other cohort
    span: Phrase | None = None  # where it is written. It has parts if the model has an outline.


class Origin:
    """All that is needed to read a grammar again, without its files."""

    def __init__(
        self, name: str, content: str | bytes, vislcg_compat: bool, mapping_prefix: str | None
    ) -> None:
        self.name = name
        self.content = content  # source text, or a CG-3 binary
        self.vislcg_compat = vislcg_compat
        self.mapping_prefix = mapping_prefix
        self.included: list[tuple[str, str]] = []  # the name and text that each INCLUDE found, in order


@dataclass(eq=False, slots=True)
class GrammarModel:
    rules: list[Rule] = field(default_factory=list)  # in order, without the bodies of WITH
    delimiters: TagSet | None = None
    soft_delimiters: TagSet | None = None
    text_delimiters: TagSet | None = None
    anchors: dict[str, int] = field(default_factory=dict)  # name -> Rule.number to go on from
    parentheses: list[tuple[Tag, Tag]] = field(default_factory=list)
    reopen_mappings: list[Tag] = field(default_factory=list)
    mapping_prefix: str = "@"
    subreadings_left_to_right: bool = False
    ordered: bool = False
    arguments: str = ""  # CMDARGS
    override_arguments: str = ""  # CMDARGS-OVERRIDE
    named_sets: dict[str, TagSet] = field(default_factory=dict)  # used or not; empty for a binary grammar
    definitions: dict[str, tuple[str, int]] = field(default_factory=dict)  # set name -> file and line
    mentioned: set[str] = field(default_factory=set)  # names of the sets that something refers to
    tags: list[Tag] = field(default_factory=list)  # every tag of the grammar
    files: list[str] = field(default_factory=list)  # the grammar's file, then those that it includes
    includes_vary: bool = False  # an INCLUDE has a variable or a wildcard
    warnings: list[str] = field(default_factory=list)
    static_sets: dict[str, TagSet] = field(default_factory=dict)  # for SET: tags that varstrings generate
    addcohort_attach: bool = False  # OPTIONS += addcohort-attach
    uses_dependencies: bool = False  # CG-3 then reads #1->2 in the input as an edge
    uses_relations: bool = False  # CG-3 then reads ID:1 and R:name:1 as relations
    warning_faults: list[Fault] = field(default_factory=list)  # `warnings` as data
    outline: Outline | None = None  # of a source grammar, if it was asked for
    # What the model was read from. `replace` leaves it out, since the copy may mean something else.
    origin: Origin | None = field(default=None, init=False)

    def all_rules(self) -> Iterator[Rule]:
        """Every rule, each WITH before its body."""
        pending = self.rules[::-1]
        while pending:
            rule = pending.pop()
            yield rule
            pending.extend(reversed(rule.rules))
