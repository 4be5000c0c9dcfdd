"""Parse rules."""

from __future__ import annotations

import re
from typing import NamedTuple

from fomacg_py.grammar.actions import Trait
from fomacg_py.grammar.limits import MAX_RULE_DEPTH
from fomacg_py.grammar.model import (
    ALL_SUBREADINGS,
    BEFORE_SECTIONS,
    JUMP_MARK,
    NULL_SECTION,
    Action,
    Position,
    Rule,
    TagSet,
    Test,
)
from fomacg_py.grammar.outline import Kind, Phrase
from fomacg_py.grammar.parse_tests import Needs, TestParser
from fomacg_py.grammar.positions import subreading_number
from fomacg_py.grammar.report import Place, suggest
from fomacg_py.grammar.rule_syntax import (
    ACTIONS,
    FLAG_NAMES,
    NO_EXTERNAL,
    RULE_KEYWORDS,
    rule_flags,
)
from fomacg_py.grammar.scanner import BREAKS, SPACES, WORD, Unreadable, keywords, run, token
from fomacg_py.grammar.tags import is_special

_EXCLUSIVE = (
    {"NEAREST", "ALLOWLOOP"},
    {"DELAYED", "IMMEDIATE", "IGNORED"},
    {"UNSAFE", "SAFE"},
    {"REMEMBERX", "RESETX"},
    {"KEEPORDER", "VARYORDER"},
    {"ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL", "ENCL_ANY"},
    {"WITHCHILD", "NOCHILD"},
    {"ITERATE", "NOITERATE"},
    {"BEFORE", "AFTER"},
)
_LAST_FLAGS = {"WITHCHILD", "NOCHILD", "BEFORE", "AFTER"}  # a set may follow these
_LOOKS = {
    "LOOKDELETED": Position.LOOK_DELETED.value,
    "LOOKDELAYED": Position.LOOK_DELAYED.value,
    "LOOKIGNORED": Position.LOOK_IGNORED.value,
}


def statement_keywords(*words: str) -> re.Pattern[str]:
    """A keyword that starts a statement ends where the letters and digits end."""
    return token(rf"(?ai:{'|'.join(sorted(words, key=len, reverse=True))})(?![^\W_])")


_RULE = statement_keywords(*RULE_KEYWORDS)
_NAME = token(run("(#"))
_FLAG = re.compile("|".join(FLAG_NAMES), re.IGNORECASE | re.ASCII)
_SIDE, _CHILDREN = keywords("AFTER", "BEFORE"), keywords("WITHCHILD", "NOCHILD")
_EXCEPT, _TARGET, _IF = keywords("EXCEPT"), keywords("TARGET"), keywords("IF")
_JUMP = Position.JUMP.value


class Flags(NamedTuple):
    names: frozenset[str] = frozenset()
    subreading: int = 0


class RuleParser(TestParser):
    def __init__(self, vislcg_compat: bool) -> None:
        super().__init__(vislcg_compat)
        self.section = BEFORE_SECTIONS
        self.section_flags = Flags()
        self.only_sets = False  # inside INCLUDE STATIC
        self.numbered: list[Rule] = []
        self.open_blocks = 0
        self._last_look = self.source, 0, 0  # saves looking back over a long line again
        self._jumps: list[tuple[TagSet, Place]] = []

    def flags(self) -> Flags:
        start = self.at
        names: set[str] = set()
        subreading = index = 0
        while match := _FLAG.match(self.text, self.at):
            name, end = match[0].upper(), match.end()
            if names & _LAST_FLAGS and FLAG_NAMES.index(name) <= index:
                break
            index = FLAG_NAMES.index(name)
            if name == "SUB" and self.text.startswith(":", end):
                self.at = end + 1
                subreading = self._subreading()
            elif name != "SUB" and self.text[end : end + 1] in SPACES + "(;":
                self.move(end)
            else:
                # A set whose name starts like a flag. In CG-3 it cancels that flag.
                if name in names and name != "SUB":
                    self.warn(self.at, f"a set whose name starts with {name} cancels the flag {name}")
                names.discard(name)
                break
            names.add(name)
        if names:
            for group in (*_EXCLUSIVE, {"SAFE", "UNMAPLAST"}):
                if len(names & group) > 1:
                    self.error(start, f"the flags {' and '.join(sorted(names & group))} exclude each other")
            if "UNMAPLAST" in names:
                names.add("UNSAFE")
            if "REMEMBERX" in names:
                names.add("KEEPORDER")
        return Flags(frozenset(names), subreading)

    def _subreading(self) -> int:
        start = self.at
        word = self.take(WORD)
        if word.startswith("*"):
            return ALL_SUBREADINGS
        number = re.match(r"([-+]?)([0-9]+)", word)
        if number is None:
            self.warn(start, "SUB: has no number, so it is read as SUB:0")
            return 0
        return subreading_number(number[2], number[1] == "-")

    def _all_flags(self, action: Action) -> tuple[set[str], int]:
        """A rule's own flags, then its section's, then its action's."""
        own, subreading = self.flags()
        names = set(own)
        for name in sorted(self.section_flags.names, key=FLAG_NAMES.index):
            if not any(name in group and names & group for group in _EXCLUSIVE):
                names.add(name)
        if Trait.ITERATES not in action.traits and "ITERATE" not in names:
            names.add("NOITERATE")
        if action is Action.UNMAP and "UNSAFE" not in names:
            names.add("SAFE")
        if action is Action.SETPARENT and not names & {"SAFE", "UNSAFE"}:
            names.add("SAFE" if "safe-setparent" in self.options else "UNSAFE")
        return names, subreading or self.section_flags.subreading

    def rule(self, keyword: str, start: int, depth: int = 0) -> Rule:
        """Read the rule whose keyword is at `start`, up to its semicolon, and number it."""
        self.needs = Needs() if self.only_sets else self.rule_needs
        earlier = len(self.parts or ())
        rule = Rule(ACTIONS.get(keyword, Action.MATCH), self.faulty_set)
        rule.section = NULL_SECTION if depth else self.section
        rule.file, rule.line = self.source.name, self.source.traced_line(start)
        first = start if depth else self._wordform(rule, start)  # CG-3 ignores that of an inner rule
        if keyword == "EXTERNAL":
            self.refuse(start, NO_EXTERNAL)
        if self.peek() == ":":
            self.at += 1
            rule.name = self.take(_NAME)
        if keyword == "EXTERNAL":
            self._one_of("ONCE", "ALWAYS")
            self.spelling()
        action = rule.action
        flags, rule.subreading = self._all_flags(action)
        if "WITHCHILD" in flags:
            rule.children = self._children()
        if rule.subreading == ALL_SUBREADINGS and Trait.ONE_SUBREADING in action.traits:
            self.error(start, f"{keyword} cannot have SUB:*")
        if keyword == action.keyword:
            self._operands(rule, action.head, flags)
        self.take(_TARGET)
        rule.children = self._optional_children(rule.children)
        rule.target = self.set_expression()
        self.take(_IF)
        rule.tests = self._test_group(flags)
        self._operands(rule, action.tail, flags)
        # CG-3 has one place for the set of WITHCHILD and that of BEFORE or AFTER.
        if "spot" in action.operands:
            rule.spot = rule.children
        if "children" not in action.operands:
            rule.children = None
        if "SIDE" in action.head and not flags & {"BEFORE", "AFTER"}:
            flags.add("AFTER")
        self.model.uses_dependencies |= Trait.READS_DEPENDENCIES in action.traits
        self.model.uses_relations |= Trait.READS_RELATIONS in action.traits
        if keyword == "WITH":
            flags.add("KEEPORDER")
            if self.skip("{"):
                rule.rules = self._block(depth + 1)
        rule.flags = rule_flags(frozenset(flags))
        end = self.at + 1 if self.peek() == ";" else self.end
        rule.source = self.text[first:end]
        rule.span = Phrase(Kind.RULE, self.source, first, end, rule)
        rule.span.name = rule.name
        if self.parts is not None:
            rule.span.parts = sorted(self.parts[earlier:][::-1], key=lambda part: (part.start, -part.end))
            if depth:
                self.parts.append(rule.span)
        if self.peek() != ";":
            self.warn(start, "this rule does not end with ;")
        if not self.only_sets:
            rule.number = len(self.numbered)
            self.numbered.append(rule)
        return rule

    def _wordform(self, rule: Rule, start: int) -> int:
        """Take the first word since the last line break or semicolon, and return where the rule starts."""
        text, first = self.text, start
        source, last_start, last_first = self._last_look
        while first and text[first - 1] not in BREAKS:
            if text[first - 1] == ";" and text[first - 2 : first] != "\\;":
                break
            first -= 1
            if first == last_start and source is self.source:
                first = last_first
                break
        if first == start:
            return start
        resume = self.at
        self.move(first)
        first = self.at
        self._last_look = self.source, start, first
        if first < start:
            spelling = self.spelling()
            rule.wordform = self.tag(spelling, first)
            if not spelling.startswith('"'):
                self.warn(start, f"CG-3 takes {spelling} for this rule's wordform: start it on a new line")
        adjoins, self.at = self.at == start, resume
        return first if adjoins else start

    def _one_of(self, *words: str) -> str:
        word = self.take(keywords(*words))
        if not word:
            raise self.unexpected(" or ".join(words), words)
        return word.upper()

    def _children(self) -> TagSet:
        self.model.uses_dependencies = True
        return self.set_expression()

    def _optional_children(self, earlier: TagSet | None) -> TagSet | None:
        word = self.take(_CHILDREN).upper()
        if not word:
            return earlier
        return self._children() if word == "WITHCHILD" else None

    def _operands(self, rule: Rule, form: tuple[str, ...], flags: set[str]) -> None:
        skips = False
        for word in form:
            start = self.at
            if skips:
                skips = False
            elif word in ("tags", "other_tags"):
                setattr(rule, word, self._writable_set())
                if rule.action is Action.JUMP and rule.tags and not self.only_sets:
                    self._jumps.append((rule.tags, self.place(start)))
            elif word == "EXCEPT":
                skips = not self.take(_EXCEPT)
            elif word in ("AFTER", "BEFORE"):
                rule.action = Action[f"{rule.action.keyword}_{self._one_of('AFTER', 'BEFORE')}"]
            elif word in ("spot", "SIDE"):
                if side := self.take(_SIDE):
                    flags.add(side.upper())
                if word == "spot" and flags & {"BEFORE", "AFTER"}:
                    rule.children = self.set_expression()
            elif word == "TO":
                if self._one_of("TO", "FROM") == "FROM":
                    flags.add("REVERSE")
            elif word == "WITH":
                self._one_of(word)
            elif word == "destination_children":
                rule.destination_children = self._optional_children(None)
            elif word in ("destination", "merge_tests"):
                tests = self._test_group(flags)
                if not tests:
                    raise self.unexpected("a test")
                if word == "merge_tests":
                    rule.merge_tests = tests
                else:
                    rule.destination, rule.destination_tests = tests[0], tests[1:]

    def _writable_set(self) -> TagSet:
        start = self.at
        tag_set = self.set_expression(inline=True)
        if not tag_set.members and not tag_set.operands:
            self.error(start, "this set is empty")
        elif not self.sets.is_writable(tag_set):
            self.error(start, "expected a list of tags here, with no operator but OR and no ^ or /.../l tags")
        return tag_set

    def _test_group(self, flags: set[str]) -> tuple[Test, ...]:
        looks = sum(_LOOKS.get(name, 0) for name in flags)
        tests = []
        while self.text.startswith("(", self.at):
            test = self.rule_test(looks)
            if int.__and__(test.position, _JUMP) and test.jump == JUMP_MARK:
                flags.update(("REMEMBERX", "KEEPORDER"))
            tests.append(self.branched(test))
        return tuple(tests)

    def _block(self, depth: int) -> tuple[Rule, ...]:
        self.open_blocks += 1
        if depth > MAX_RULE_DEPTH:
            raise Unreadable(self.at, f"WITH is nested more than {MAX_RULE_DEPTH} deep")
        rules: list[Rule] = []
        while not rules or not self.skip("}"):
            start = self.at
            keyword = self.take(_RULE).upper()
            if not keyword:
                raise self.unexpected("a rule or }" if rules else "a rule", RULE_KEYWORDS)
            rules.append(self.rule(keyword, start, depth))
            self.skip(";")
        self.open_blocks -= 1
        return tuple(rules)

    def finish_rules(self) -> None:
        anchors = self.model.anchors
        anchors["END"] = max(len(self.numbered) - 1, 0)
        for rule in self.numbered:
            if rule.name:
                anchors.setdefault(rule.name, rule.number)
        if self.report.errors:
            return  # the anchor may be the name of a rule that could not be read
        for names, place in self._jumps:
            tag = names.members[0][0] if names.members else None
            if tag and not is_special(tag) and tag.text not in anchors and not self.report.is_full():
                self.report.error(place, f"there is no anchor {tag.text}{suggest(tag.text, anchors)}")
