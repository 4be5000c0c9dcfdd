"""Read a grammar that CG-3 has compiled, such as a language pair's `.rlx.bin`."""

from __future__ import annotations

from functools import lru_cache

from fomacg_py.base.errors import FormatError, GrammarError
from fomacg_py.grammar.binary.records import Cursor, translate
from fomacg_py.grammar.binary.sets import SetReader
from fomacg_py.grammar.keywords import FLAG_NAMES, NO_EXTERNAL, rule_flags
from fomacg_py.grammar.limits import (
    MAX_ERRORS,
    MAX_OFFSET,
    MAX_RULE_DEPTH,
    MAX_TEST_DEPTH,
    inner_tests,
    too_deep,
)
from fomacg_py.grammar.model import (
    ALL_SUBREADINGS,
    JUMP_TARGET,
    NULL_SECTION,
    Action,
    GrammarModel,
    Position,
    Rule,
    Test,
)

OLDEST_REVISION, NEWEST_REVISION = 10373, 13898
_ARGUMENTS_SINCE = 13898
_MAX_SECTION = 100_000

# The header's bits.
_PREFIX, _LEFT_TO_RIGHT, _TAGS, _REOPEN, _PREFERRED, _PARENTHESES, _ANCHORS, _SETS = range(1, 9)
_DELIMITERS, _SOFT_DELIMITERS, _TESTS, _RULES = range(9, 13)
_ORDERED, _TEXT_DELIMITERS, _ATTACH = range(15, 18)

_POSITION_BITS = {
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
_WIDE_POSITION = 1 << 31
_REFUSED_POSITIONS = ((-1 << 41, "a test has a position that is not supported"),)
_KEYWORDS = {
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


@lru_cache(maxsize=1024)
def _position(bits: int) -> Position:
    return Position(translate(bits, _POSITION_BITS))


@lru_cache(maxsize=256)
def _flag_names(bits: int) -> frozenset[str]:
    return frozenset(name for bit, name in enumerate(FLAG_NAMES) if bits >> bit & 1)


def read_binary(data: bytes, name: str) -> GrammarModel:
    cursor = Cursor(data, name)
    if cursor.take(4) != b"CG3B":
        raise FormatError(f"{name}: not a CG-3 binary grammar")
    revision = cursor.u32()
    if not OLDEST_REVISION <= revision <= NEWEST_REVISION:
        raise FormatError(
            f"{name}: this CG-3 binary grammar has revision {revision}, which is "
            f"{'older' if revision < OLDEST_REVISION else 'newer'} than those that fomacg reads "
            f"({OLDEST_REVISION} to {NEWEST_REVISION}); use the grammar's source"
        )
    return _Reader(cursor, revision).read()


class _Reader(SetReader):
    def __init__(self, cursor: Cursor, revision: int) -> None:
        super().__init__(cursor, revision)
        self.model = GrammarModel(files=[cursor.name])
        self.header = cursor.fields(18)
        self.tests: dict[int, Test] = {}
        self.refusals: dict[tuple[int, str], None] = {}

    def has(self, bit: int) -> int:
        return self.header >> bit & 1

    def count(self, bit: int, part: str) -> int:
        self.cursor.part = part
        return self.cursor.optional(self.has(bit))

    def read(self) -> GrammarModel:
        cursor, model = self.cursor, self.model
        model.subreadings_left_to_right = bool(self.has(_LEFT_TO_RIGHT))
        model.addcohort_attach = bool(self.has(_ATTACH))
        model.uses_dependencies = bool(self.has(0))
        model.uses_relations = bool(self.has(13))
        model.ordered = bool(self.has(_ORDERED))
        if self.has(_PREFIX):
            model.mapping_prefix = cursor.text()
            if len(model.mapping_prefix) != 1:
                raise cursor.damaged("the mapping prefix is not one character")
        if self.revision >= _ARGUMENTS_SINCE:
            model.arguments, model.override_arguments = cursor.text().strip(), cursor.text().strip()
        self.read_tags(self.count(_TAGS, "tags"))
        self._read_declarations()
        self.read_sets(self.count(_SETS, "sets"))
        model.delimiters = self.optional_set(self.has(_DELIMITERS))
        model.soft_delimiters = self.optional_set(self.has(_SOFT_DELIMITERS))
        model.text_delimiters = self.optional_set(self.has(_TEXT_DELIMITERS))
        self._read_tests(self.count(_TESTS, "tests"))
        count = self.count(_RULES, "rules")
        self._read_rules(count)
        if cursor.at < len(cursor.data):
            raise cursor.damaged(f"{len(cursor.data) - cursor.at} bytes follow the last rule")
        if any(number > count for number in model.anchors.values()):
            raise cursor.damaged("an anchor lies past the last rule")
        self._raise_refusals()
        model.tags, model.static_sets = self.grammar_tags(), self.static
        return model

    def _raise_refusals(self) -> None:
        name = self.cursor.name
        lines = [f"{name}: line {line} of its source: {cause}" for line, cause in sorted(self.refusals)]
        if len(lines) > MAX_ERRORS:
            lines[MAX_ERRORS:] = [f"stopped after {MAX_ERRORS} errors"]
        if lines:
            raise GrammarError("\n".join(lines))

    def _read_declarations(self) -> None:
        cursor, model = self.cursor, self.model
        cursor.part = "declarations"
        reopened, _, pairs, anchors = [
            cursor.numbers(width) if self.has(bit) else ()
            for bit, width in ((_REOPEN, 1), (_PREFERRED, 1), (_PARENTHESES, 2), (_ANCHORS, 2))
        ]
        model.reopen_mappings = [self.tag(rank) for rank in sorted(reopened)]
        for left, right in sorted(zip(pairs[::2], pairs[1::2], strict=True)):
            model.parentheses.append((self.tag(left), self.tag(right)))
        for number, rank in sorted(zip(anchors[1::2], anchors[::2], strict=True)):
            model.anchors[self.tag(rank).text] = number

    def _test(self, key: int) -> Test:
        return self.cursor.pick(self.tests, key, "test")

    def _read_tests(self, count: int) -> None:
        # A test may name one that comes later, so they are joined afterwards.
        for test, template, alternatives, link in [self._read_test() for _ in range(count)]:
            test.template = self._test(template) if template else None
            test.alternatives = tuple(map(self._test, alternatives))
            test.link = self._test(link) if link else None
        # The position f adds a level for each link.
        if too_deep(self.tests.values(), inner_tests, 2 * MAX_TEST_DEPTH):
            raise self.cursor.damaged("a test contains itself, or is nested too deeply")

    def _read_test(self) -> tuple[Test, int, tuple[int, ...], int]:
        cursor = self.cursor
        fields = cursor.fields(13)
        key, bits = cursor.optional(fields & 1), cursor.optional(fields & 2)
        bits |= cursor.optional(bits & _WIDE_POSITION) << 32
        test = Test(_position(bits), cursor.integer(4, True) if fields & 4 else 0)
        template = cursor.optional(fields & 8)
        test.target = self.optional_set(fields & 16)
        test.line = cursor.optional(fields & 32)
        test.relation = self.tag(cursor.u32()) if fields & 64 else None
        test.barrier = self.optional_set(fields & 128)
        test.careful_barrier = self.optional_set(fields & 256)
        test.subreading = cursor.integer(4, True) if fields & 512 else 0
        test.jump = cursor.integer(1, True) if fields & 4096 else 0
        alternatives = cursor.numbers() if fields & 1024 else ()
        link = cursor.optional(fields & 2048)
        if (
            self.tests.setdefault(key, test) is not test
            or bool(test.target) + bool(template) + bool(alternatives) != 1
            or abs(test.offset) > MAX_OFFSET
            or abs(test.subreading) > ALL_SUBREADINGS
            or not JUMP_TARGET <= test.jump <= 9
        ):
            raise cursor.damaged(f"a test from line {test.line} is malformed")
        for mask, cause in _REFUSED_POSITIONS:
            if bits & mask:
                self.refusals[test.line, cause] = None
        return test, template, alternatives, link

    def _read_rules(self, count: int) -> None:
        loose: dict[int, Rule] = {}  # those that no WITH has claimed so far
        for number in range(count):
            loose[number] = self._read_rule(number, loose)
        self.model.rules = list(loose.values())
        if too_deep(self.model.rules, lambda rule: list(rule.rules), MAX_RULE_DEPTH + 1):
            raise self.cursor.damaged(f"WITH is nested more than {MAX_RULE_DEPTH} deep")

    def _read_rule(self, number: int, loose: dict[int, Rule]) -> Rule:
        cursor = self.cursor
        fields = cursor.fields(17)
        section = cursor.integer(4, True) if fields & 1 else 0
        keyword = cursor.pick(_KEYWORDS, cursor.optional(fields & 2), "kind of rule")
        line = cursor.optional(fields & 4)
        flags = _flag_names(cursor.integer(8 if fields & 1 << 16 else 4) if fields & 8 else 0)
        name = cursor.text() if fields & 16 else ""
        rule = Rule(Action.__members__.get(keyword, Action.MATCH), self.set(cursor.optional(fields & 32)))
        rule.section, rule.flags, rule.number = section, rule_flags(flags), number
        rule.name, rule.file, rule.line = name, cursor.name, line
        rule.wordform = cursor.pick(self.tags, cursor.u32(), "tag") if fields & 64 else None
        cursor.optional(fields & 128)  # the program of EXTERNAL
        cursor.optional(fields & 256)
        subreading = cursor.optional(fields & 512)
        rule.subreading = 2**31 - subreading if subreading >> 31 else subreading
        spot = self.optional_set(fields & 1024)
        rule.spot = spot if "spot" in rule.action.operands else None
        rule.children = spot if "children" in rule.action.operands else None
        rule.destination_children = self.optional_set(fields & 2048)
        rule.tags, rule.other_tags = self.optional_set(fields & 4096), self.optional_set(fields & 8192)
        stored_number = cursor.optional(fields & 16384)
        destination = cursor.u32()
        rule.destination = self._test(destination) if destination else None
        # Tests are stored last first.
        rule.merge_tests = tuple(map(self._test, cursor.numbers()))[::-1]
        if rule.destination:
            rule.destination_tests, rule.merge_tests = rule.merge_tests, ()
        rule.tests = tuple(map(self._test, cursor.numbers()))[::-1]
        body = []
        for inner in cursor.numbers() if fields & 32768 else ():
            body.append(cursor.pick(loose, inner, "earlier rule"))
            del loose[inner]
            body[-1].wordform = None  # CG-3 stores what precedes an inner rule on its line, but ignores it
        rule.rules = tuple(body)
        if keyword == "EXTERNAL":
            self.refusals[line, NO_EXTERNAL] = None
        elif stored_number != number or not _is_whole(rule):
            raise cursor.damaged(f"the rule from line {line} is malformed")
        return rule


def _is_whole(rule: Rule) -> bool:
    operands = rule.action.operands
    return (
        NULL_SECTION <= rule.section <= _MAX_SECTION
        and rule.line < 2**31
        and abs(rule.subreading) <= ALL_SUBREADINGS
        and (rule.tags is not None) == ("tags" in operands)
        and (rule.other_tags is not None or "other_tags" not in operands or "EXCEPT" in rule.action.head)
        and (rule.destination is not None) == ("destination" in operands)
        and bool(rule.merge_tests) == (rule.action is Action.MERGECOHORTS)
        and (not rule.rules or rule.action is Action.WITH)
    )
