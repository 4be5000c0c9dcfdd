"""The tests and rules of a CG-3 binary grammar."""

from __future__ import annotations

from functools import lru_cache

from fomacg_py.grammar.binary import layout
from fomacg_py.grammar.binary.records import Cursor, names_of, translate
from fomacg_py.grammar.binary.sets import SetReader
from fomacg_py.grammar.keywords import FLAG_NAMES, NO_EXTERNAL, rule_flags
from fomacg_py.grammar.limits import MAX_OFFSET, MAX_RULE_DEPTH, MAX_TEST_DEPTH, inner_tests, too_deep
from fomacg_py.grammar.model import ALL_SUBREADINGS, JUMP_TARGET, NULL_SECTION, Action, Position, Rule, Test

_MAX_SECTION = 100_000
_KNOWN_POSITION_BITS = max(layout.POSITION_BITS) + 1
_ACTIONS = dict(Action.__members__)


@lru_cache(maxsize=1024)
def _position(bits: int) -> Position:
    return Position(translate(bits, layout.POSITION_BITS))


class RuleReader(SetReader):
    def __init__(self, cursor: Cursor, revision: int) -> None:
        super().__init__(cursor, revision)
        self.refusals: dict[tuple[int, str], None] = {}  # each with its line
        self._tests: dict[int, Test] = {}
        self._templates: dict[int, Test] = {} if self.first_layout else self._tests

    def _test(self, reference: int) -> Test:
        return self.cursor.pick(self._tests, reference, "test")

    def read_tests(self, count: int) -> None:
        # A test may name one that comes later, so they are joined afterwards.
        for test, template, alternatives, link in [self._read_test(place + 1) for place in range(count)]:
            test.template = self.cursor.pick(self._templates, template, "test") if template else None
            test.alternatives = tuple(map(self._test, alternatives))
            test.link = self._test(link) if link else None
        # The position f adds a level for each link.
        if too_deep(self._tests.values(), inner_tests, 2 * MAX_TEST_DEPTH):
            raise self.cursor.damaged("a test contains itself, or is nested too deeply")

    def _read_test(self, place: int) -> tuple[Test, int, tuple[int, ...], int]:
        """A test, and its references to its template, its alternatives and its link."""
        cursor = self.cursor
        fields = cursor.fields(layout.TEST)
        hashed = cursor.optional("hash" in fields)
        bits = cursor.optional("position" in fields)
        if bits & layout.WIDE_POSITION:
            bits |= cursor.u32() << 32
        test = Test(_position(bits), cursor.integer(4, True) if "offset" in fields else 0)
        template = cursor.optional("template" in fields)
        test.target = self.optional_set("target" in fields)
        test.line = cursor.optional("line" in fields)
        test.relation = self.tag(cursor.u32()) if "relation" in fields else None
        test.barrier = self.optional_set("barrier" in fields)
        test.careful_barrier = self.optional_set("careful_barrier" in fields)
        test.subreading = cursor.integer(4, True) if "subreading" in fields else 0
        if "jump_or_name" in fields and self.first_layout:
            self._templates[cursor.u32()] = test
        elif "jump_or_name" in fields:
            test.jump = cursor.integer(1, True)
        alternatives = cursor.numbers() if "alternatives" in fields else ()
        link = cursor.optional("link" in fields)
        if (
            self._tests.setdefault(place if self.first_layout else hashed, test) is not test
            or bool(test.target) + bool(template) + bool(alternatives) != 1
            or ("relation" not in fields and Position.RELATION in test.position)
            or abs(test.offset) > MAX_OFFSET
            or abs(test.subreading) > ALL_SUBREADINGS
            or not JUMP_TARGET <= test.jump <= 9
        ):
            raise cursor.damaged(f"a test from line {test.line} is malformed")
        if bits.bit_length() > _KNOWN_POSITION_BITS:
            self.refusals[test.line, "a test has a position that is not supported"] = None
        return test, template, alternatives, link

    def read_rules(self, count: int) -> list[Rule]:
        loose: dict[int, Rule] = {}  # those that no WITH has claimed so far
        for number in range(count):
            loose[number] = self._read_rule(number, loose)
        if too_deep(loose.values(), lambda rule: list(rule.rules), MAX_RULE_DEPTH + 1):
            raise self.cursor.damaged(f"WITH is nested more than {MAX_RULE_DEPTH} deep")
        return list(loose.values())

    def _read_rule(self, number: int, loose: dict[int, Rule]) -> Rule:
        cursor = self.cursor
        fields = cursor.fields(layout.RULE)
        section = cursor.integer(4, True) if "section" in fields else 0
        keyword = cursor.pick(layout.KEYWORDS, cursor.optional("keyword" in fields), "kind of rule")
        line = cursor.optional("line" in fields)
        flags = cursor.integer(8 if "wide_flags" in fields else 4) if "flags" in fields else 0
        name = cursor.text() if "name" in fields else ""
        target = self.set(cursor.optional("target" in fields))
        rule = Rule(_ACTIONS.get(keyword, Action.MATCH), target, name=name, file=cursor.name, line=line)
        rule.section = section
        names = names_of(flags, FLAG_NAMES)
        if rule.action is Action.SETPARENT and "SAFE" not in names:
            names |= {"UNSAFE"}  # older revisions leave the default out
        rule.flags = rule_flags(names)
        self._read_operands(rule, fields)
        rule.number = cursor.optional("number" in fields)
        self._read_rule_tests(rule)
        body = []
        for inner in cursor.numbers() if "rules" in fields else ():
            body.append(cursor.pick(loose, inner, "earlier rule"))
            del loose[inner]
            body[-1].wordform = None  # CG-3 stores what precedes an inner rule on its line, but ignores it
        rule.rules = tuple(body)
        if keyword == "EXTERNAL":
            self.refusals[line, NO_EXTERNAL] = None
        elif rule.number != number or not _is_whole(rule):
            raise cursor.damaged(f"the rule from line {line} is malformed")
        return rule

    def _read_operands(self, rule: Rule, fields: frozenset[str]) -> None:
        cursor = self.cursor
        rule.wordform = cursor.pick(self.tags, cursor.u32(), "tag") if "wordform" in fields else None
        cursor.optional("program" in fields)
        cursor.optional("unused" in fields)
        rule.subreading = cursor.optional("subreading" in fields)
        if rule.subreading & layout.NEGATIVE_SUBREADING:
            rule.subreading = layout.NEGATIVE_SUBREADING - rule.subreading
        children = self.optional_set("children" in fields)
        rule.spot = children if "spot" in rule.action.operands else None
        rule.children = children if "children" in rule.action.operands else None
        rule.destination_children = self.optional_set("destination_children" in fields)
        rule.tags = self.numbered_set(cursor.u32()) if "tags" in fields else None
        rule.other_tags = self.numbered_set(cursor.u32()) if "other_tags" in fields else None

    def _read_rule_tests(self, rule: Rule) -> None:
        """The destination, the tests that follow it, and the rule's own. Each list is stored last first."""
        destination = self.cursor.u32()
        further = tuple(map(self._test, reversed(self.cursor.numbers())))
        if destination:
            rule.destination = self._test(destination)
            rule.destination_tests = further
        else:
            rule.merge_tests = further
        rule.tests = tuple(map(self._test, reversed(self.cursor.numbers())))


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
