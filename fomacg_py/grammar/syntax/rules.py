# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Parse rules. What each kind of rule has beside its target and tests is read from the table of actions."""

from __future__ import annotations

import re

from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.keywords import ACTIONS, FLAG_NAMES, NO_EXTERNAL, RULE_KEYWORDS, rule_flags
from fomacg_py.grammar.limits import MAX_RULE_DEPTH
from fomacg_py.grammar.model import ALL_SUBREADINGS, BEFORE_SECTIONS, JUMP_MARK, NULL_SECTION, Position, Rule
from fomacg_py.grammar.outline import Kind, Phrase
from fomacg_py.grammar.syntax.contexts import ContextParser
from fomacg_py.grammar.syntax.flags import all_flags, clash, looks, with_implied
from fomacg_py.grammar.syntax.positions import subreading_number
from fomacg_py.grammar.syntax.scanner import Unreadable
from fomacg_py.grammar.tags import is_special

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.grammar.model import TagSet, Test
    from fomacg_py.grammar.syntax.report import Place

NO_SEMICOLON = "this rule does not end with ;"

_RULE = Kind.RULE
_FLAG_PLACES = {name: place for place, name in enumerate(FLAG_NAMES)}
_BEFORE_A_SET = frozenset(("WITHCHILD", "NOCHILD", "BEFORE", "AFTER"))
_SIDES = ("AFTER", "BEFORE")
_NO_FLAGS: frozenset[str] = frozenset()
_JUMP = Position.JUMP.value
_ONE_SUBREADING = Trait.ONE_SUBREADING.value
_READS_DEPENDENCIES = Trait.READS_DEPENDENCIES.value
_READS_RELATIONS = Trait.READS_RELATIONS.value


class RuleParser(ContextParser):
    def __init__(self, vislcg_compat: bool) -> None:
        ContextParser.__init__(self, vislcg_compat)
        self.section = BEFORE_SECTIONS
        self.section_flags = _NO_FLAGS
        self.section_subreading = 0
        self.only_sets = False  # inside INCLUDE STATIC
        self.numbered: list[Rule] = []
        self.open_blocks = 0
        self._flags = _NO_FLAGS  # of the rule being read
        self._last_look = self.source, 0, 0  # saves looking back over a long line again
        self._jumps: list[tuple[TagSet, Place]] = []

    def flags(self) -> tuple[frozenset[str], int]:
        """The flags that come next, and the number after SUB:. A space, ( or ; must follow a flag."""
        start = self.at
        names = _NO_FLAGS
        subreading = 0
        last = ""
        while True:
            name = self.letters()
            end = self.at + len(name)
            following = self.text[end]
            if not (following == ":" if name == "SUB" else following in "(;\0" or self.space_at(end)):
                name = ""
            if name not in _FLAG_PLACES:
                names = self._without_cancelled(names, last) if names else names
                break
            if not _may_follow(names, last, name):
                break
            self.move(end)
            if name == "SUB":
                subreading = self._subreading()
            names |= {name}
            last = name
        if names:
            if fault := clash(names):
                self.error(start, fault)
            names = with_implied(names)
        return names, subreading

    def _without_cancelled(self, names: frozenset[str], last: str) -> frozenset[str]:
        """A set whose name starts with one of the rule's flags, and comes straight after them, cancels it."""
        for name in names:
            if self.sees(name) and _may_follow(names, last, name):
                if name != "SUB":
                    self.warn(self.at, f"a set whose name starts with {name} cancels the flag {name}")
                return names - {name}
        return names

    def _subreading(self) -> int:
        """What follows SUB, from the colon on."""
        self.at += 1
        start = self.at
        word = self.word()
        if word.startswith("*"):
            return ALL_SUBREADINGS
        number = re.match(r"([-+]?)([0-9]+)", word)
        if number is None:
            self.warn(start, "SUB: has no number, so it is read as SUB:0")
            self.move(self.at)
            return 0
        return subreading_number(number[2], number[1] == "-")

    def rule(self, keyword: str, depth: int) -> Rule:
        """Read the rule whose keyword comes next, up to its semicolon, and number it."""
        start = self.at
        earlier_parts = 0 if self.parts is None else len(self.parts)
        rule = Rule(ACTIONS.get(keyword, Action.MATCH), self.faulty_set)
        rule.section = NULL_SECTION if depth else self.section
        rule.file = self.source.name
        rule.line = self.line_at(start)
        first = start if depth else self._wordform(rule, start)  # CG-3 ignores that of an inner rule
        self.move(start + len(keyword))
        self._heading(rule, keyword, start)
        self._body(rule, keyword)
        flags = self._flags
        if keyword == "WITH":
            flags |= {"KEEPORDER"}
            if self.skip("{"):
                rule.rules = self._block(depth + 1)
        rule.flags = rule_flags(flags)
        if self.peek() != ";":
            self.warn(start, NO_SEMICOLON)
        span = rule.span = Phrase(
            _RULE, self.source, first, self.at + 1 if self.peek() == ";" else self.end, rule
        )
        span.name = rule.name
        rule.source = self.text[first : span.end]
        if self.parts is not None:
            span.parts = self.parts[earlier_parts:]
            self.parts.insert(earlier_parts, span)
        if not self.only_sets:
            rule.number = len(self.numbered)
            self.numbered.append(rule)
        return rule

    def _heading(self, rule: Rule, keyword: str, start: int) -> None:
        """The name and the flags."""
        if self.peek() == ":":
            end = self.word_end(self.at, "(", True)
            rule.name = self.text[self.at + 1 : end]
            self.move(end)
        if keyword == "EXTERNAL":
            if not self.only_sets:
                self.error(start, NO_EXTERNAL)
            self._required(("ONCE", "ALWAYS"))
            self.spelling(";")
        own, subreading = self.flags()
        self._flags = all_flags(own, self.section_flags, rule.action, "safe-setparent" in self.options)
        rule.subreading = subreading or self.section_subreading
        traits = int(rule.action.traits)
        if traits & _ONE_SUBREADING and rule.subreading == ALL_SUBREADINGS:
            self.error(start, f"{keyword} cannot have SUB:*")
        if traits & _READS_DEPENDENCIES:
            self.model.uses_dependencies = True
        if traits & _READS_RELATIONS:
            self.model.uses_relations = True

    def _body(self, rule: Rule, keyword: str) -> None:
        """The operands, the target and the tests."""
        action = rule.action
        if "WITHCHILD" in self._flags:
            rule.children = self._children()
        if action.head and keyword == action.keyword:
            self._operands(rule, action.head)
        self.skip("TARGET")
        rule.children = self._optional_children(rule.children)
        rule.target = self.set_expression(False)
        self.skip("IF")
        rule.tests = self._test_group()
        if action.tail:
            self._operands(rule, action.tail)
        # WITHCHILD and the set after BEFORE or AFTER are one operand: whichever is written last counts.
        if rule.children is not None:
            rule.spot = rule.children if "spot" in action.operands else None
            rule.children = rule.children if "children" in action.operands else None
        if "SIDE" in action.head and self._flags.isdisjoint(_SIDES):
            self._flags |= {"AFTER"}

    def _wordform(self, rule: Rule, start: int) -> int:
        """Take the first word since the last line break or semicolon, and return where the rule starts."""
        text = self.text
        first = start
        source, last_start, last_first = self._last_look
        while first and not self.break_at(first - 1):
            if text[first - 1] == ";" and (first == 1 or text[first - 2] != "\\"):
                break
            first -= 1
            if first == last_start and source is self.source:
                first = last_first
                break
        self.move(first)
        first = self.at
        if first >= start:
            return start
        self._last_look = self.source, start, first
        if self.peek() != '"':
            word = text[first : self.word_end(first, ";", False)]
            self.warn(start, f"CG-3 takes {word} for this rule's wordform: start it on a new line")
        spelling = self.spelling(";")
        if self.at != start:
            rule.wordform = self.tag(spelling, first, True)
            return start
        rule.wordform = self.written_tag(spelling, first, True)
        return first

    def _required(self, words: tuple[str, ...]) -> str:
        word = self.one_of(words)
        if not word:
            raise self.unexpected(" or ".join(words), words)
        return word

    def _children(self) -> TagSet:
        self.model.uses_dependencies = True
        return self.set_expression(False)

    def _optional_children(self, earlier: TagSet | None) -> TagSet | None:
        if self.skip("WITHCHILD"):
            return self._children()
        return None if self.skip("NOCHILD") else earlier

    def _operands(self, rule: Rule, form: tuple[str, ...]) -> None:
        """Read what the words of an action's form stand for."""
        skips = False
        for word in form:
            if skips:
                skips = False
            elif word in ("tags", "other_tags"):
                setattr(rule, word, self._writable_set(rule))
            elif word == "EXCEPT":
                skips = not self.skip(word)
            elif word in _SIDES:
                rule.action = Action[f"{rule.action.keyword}_{self._required(_SIDES)}"]
            elif word in ("spot", "SIDE"):
                self._side(rule, word)
            elif word == "TO":
                if self._required(("TO", "FROM")) == "FROM":
                    self._flags |= {"REVERSE"}
            elif word == "WITH":
                self._required((word,))
            elif word == "destination_children":
                rule.destination_children = self._optional_children(None)
            elif word in ("destination", "merge_tests"):
                self._further_tests(rule, word)

    def _side(self, rule: Rule, word: str) -> None:
        side = self.one_of(_SIDES)
        if side:
            self._flags |= {side}
        if word == "spot" and not self._flags.isdisjoint(_SIDES):
            rule.children = self.set_expression(False)

    def _further_tests(self, rule: Rule, word: str) -> None:
        tests = self._test_group()
        if not tests:
            raise self.unexpected("a test", ())
        if word == "merge_tests":
            rule.merge_tests = tests
        else:
            rule.destination = tests[0]
            rule.destination_tests = tests[1:]

    def _writable_set(self, rule: Rule) -> TagSet:
        start = self.at
        tag_set = self.set_expression(True)
        if tag_set is self.faulty_set:
            return tag_set
        if not tag_set.members and not tag_set.operands:
            self.error(start, "this set is empty")
        elif not self.sets.is_writable(tag_set):
            self.error(start, "expected a list of tags here, with no operator but OR and no ^ or /.../l tags")
        if rule.action.keyword == "JUMP" and not self.only_sets:
            self._jumps.append((tag_set, (self.source, start)))
        return tag_set

    def _test_group(self) -> tuple[Test, ...]:
        """Tests that follow each other. One that starts at the mark, x, gives its rule REMEMBERX."""
        added = looks(self._flags)
        tests = []
        while self.peek() == "(":
            test = self.rule_test(added)
            if int(test.position) & _JUMP and test.jump == JUMP_MARK:
                self._flags |= {"REMEMBERX", "KEEPORDER"}
            tests.append(self.branched(test))
        return tuple(tests)

    def _block(self, depth: int) -> tuple[Rule, ...]:
        self.open_blocks += 1
        if depth > MAX_RULE_DEPTH:
            raise Unreadable(self.at, f"WITH is nested more than {MAX_RULE_DEPTH} deep")
        rules: list[Rule] = []
        while not rules or not self.skip("}"):
            keyword = self.keyword(RULE_KEYWORDS)
            if not keyword:
                raise self.unexpected("a rule or }" if rules else "a rule", sorted(RULE_KEYWORDS))
            rules.append(self.rule(keyword, depth))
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
                from fomacg_py.grammar.syntax.advice import suggest

                self.report.error(place, f"there is no anchor {tag.text}{suggest(tag.text, anchors)}")


def _may_follow(names: frozenset[str], last: str, name: str) -> bool:
    """Once a flag has come that a set may follow, further flags must keep to the order of FLAG_NAMES."""
    return names.isdisjoint(_BEFORE_A_SET) or _FLAG_PLACES[name] > _FLAG_PLACES[last]
