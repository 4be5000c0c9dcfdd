"""Write tests, rules and a grammar's settings as CG source."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import indent

from fomacg_py.grammar.actions import Trait
from fomacg_py.grammar.model import (
    AFTER_SECTIONS,
    ALL_SUBREADINGS,
    BEFORE_SECTIONS,
    JUMP_MARK,
    NULL_SECTION,
    GrammarModel,
    Position,
    Rule,
    RuleFlag,
    TagSet,
    Test,
)
from fomacg_py.grammar.show.sets import SetWriter, show_tag
from fomacg_py.grammar.syntax.flags import LOOKS
from fomacg_py.grammar.syntax.positions import JUMPS, LETTERS, PREFIXES

_HEADINGS = {
    BEFORE_SECTIONS: "BEFORE-SECTIONS",
    AFTER_SECTIONS: "AFTER-SECTIONS",
    NULL_SECTION: "NULL-SECTION",
}
_JUMPS = {jump: text for text, jump in JUMPS.items()} | {JUMP_MARK: "x"}
_SIDES = {"BEFORE": RuleFlag.BEFORE, "AFTER": RuleFlag.AFTER}
_DEPENDENCIES = Position.PARENT | Position.CHILD | Position.SIBLING
_UNNUMBERED = (
    _DEPENDENCIES
    | Position.RELATION
    | Position.LEFT_PAREN
    | Position.RIGHT_PAREN
    | Position.BAG
    | Position.UNKNOWN
)
_LEADING, _EDGE_LETTERS = ("@", "*", "**"), ("p", "c", "s", "l", "r")


def _subreading(number: int) -> str:
    return "*" if number == ALL_SUBREADINGS else str(number)


def _edges(flags: Position) -> str:
    """The letters that choose among dependencies. A doubled letter comes before the single one."""
    kin = ("p" if Position.PARENT in flags else "cc") if Position.KIN in flags else ""
    steps = "".join(letter for letter in "pcs" if LETTERS[letter] in flags)
    left = "ll" * (Position.LEFTMOST in flags) + "l" * (Position.LEFT in flags)
    right = "rr" * (Position.RIGHTMOST in flags) + "r" * (Position.RIGHT in flags)
    return left + right + kin + steps


def _position(test: Test) -> str:
    flags = test.position
    letters = [letter for letter, flag in LETTERS.items() if flag in flags and letter not in _EDGE_LETTERS]
    lead = "".join(letter for letter in letters if letter in _LEADING) + "*" * (Position.DEEP in flags)
    tail = "".join(letter for letter in letters if letter not in _LEADING)
    numbered = test.offset or not flags & (_UNNUMBERED | Position.KIN)
    text = lead + (str(test.offset) if numbered else "") + _edges(flags) + tail
    if Position.JUMP in flags:
        text += _JUMPS[test.jump]
    if test.relation:
        # A minus does nothing here. It parts an r from r:, and keeps the letters from spelling NOT.
        if (text.endswith("r") and Position.RIGHT in flags) or text.upper().startswith(tuple(PREFIXES)):
            text = text + "-" if text.endswith("r") else "-" + text
        return f"{text}r:{show_tag(test.relation)}"
    return f"{text}/{_subreading(test.subreading)}" if test.subreading else text


def _has_position(test: Test) -> bool:
    return test.target is not None or Position.OVERRIDE in test.position


def _sides(rule: Rule) -> list[str]:
    return [word for word, flag in _SIDES.items() if flag in rule.flags]


def _further_tests(rule: Rule) -> tuple[Test, ...]:
    return (rule.destination, *rule.destination_tests) if rule.destination else rule.merge_tests


def _looks(rule: Rule) -> list[str]:
    """The rule flags that account for D, d and I on tests that cannot be written with those letters."""
    found = Position(0)
    pending, seen = [*rule.tests, *_further_tests(rule)], set()
    while pending:
        test = pending.pop()
        if test not in seen:
            seen.add(test)
            if not _has_position(test):
                found |= test.position
            pending += [*test.alternatives, *([test.link] if test.link else [])]
    return [word for word, flag in LOOKS.items() if flag in found]


class RuleWriter(SetWriter):
    def __init__(self, defining: bool) -> None:
        super().__init__(defining)
        self.templates: dict[Test, str] = {}
        self._undefined: list[Test] = []
        # Whether what has been written makes CG-3 read these from its input.
        self._has_dependencies = False
        self._has_relations = False

    def chain(self, start: Test) -> str:
        steps = []
        test: Test | None = start
        while test:
            steps.append(self._step(test))
            test = test.link
        return " LINK ".join(steps)

    def _step(self, test: Test) -> str:
        words = [word for word, flag in PREFIXES.items() if flag in test.position]
        if _has_position(test):
            self._has_dependencies |= bool(test.position & _DEPENDENCIES)
            self._has_relations |= test.relation is not None
            words.append(_position(test))
        if test.target:
            words.append(self.expression(test.target))
        elif test.template:
            words.append(self._call(test.template))
        else:
            words.append(" OR ".join(f"({self.chain(each)})" for each in test.alternatives))
        for word, barrier in (("CBARRIER", test.careful_barrier), ("BARRIER", test.barrier)):
            if barrier:
                words += [word, self.expression(barrier)]
        return " ".join(words)

    def _call(self, template: Test) -> str:
        if template not in self.templates:
            self.templates[template] = f"t{len(self.templates) + 1}"
            self._undefined.append(template)
        return "T:" + self.templates[template]

    def template_definitions(self) -> Iterator[str]:
        while self._undefined:
            template = self._undefined.pop(0)
            yield f"TEMPLATE {self.templates[template]} = {self.chain(template)} ;"

    def rule(self, rule: Rule) -> str:
        action = rule.action
        self._has_dependencies |= Trait.READS_DEPENDENCIES in action.traits
        self._has_relations |= Trait.READS_RELATIONS in action.traits
        words = [show_tag(rule.wordform)] if rule.wordform else []
        words.append(f"{action.keyword}:{rule.name}" if rule.name else action.keyword)
        words += self._flags(rule)
        operands = [text for word in action.head for text in self._operand_words(rule, word)]
        if operands:
            words += [*operands, "TARGET"]
        # A set that says where to add tags, with no side, was written as WITHCHILD.
        words += self._children(rule.children or (None if _sides(rule) else rule.spot))
        words.append(self.expression(rule.target))
        if rule.tests:
            words += ["IF", *self._tests(rule.tests)]
        words += self._tail(rule)
        if rule.rules:
            words.append("{\n" + indent("\n".join(map(self.rule, rule.rules)), "  ") + "\n}")
        return " ".join(words) + " ;"

    def _tests(self, tests: tuple[Test, ...]) -> list[str]:
        return [f"({self.chain(test)})" for test in tests]

    def _children(self, children: TagSet | None) -> list[str]:
        self._has_dependencies |= children is not None
        return ["WITHCHILD", self.expression(children)] if children else []

    def _operand_words(self, rule: Rule, word: str) -> list[str]:
        """What one word of an action's form stands for, before the target."""
        if word in ("tags", "other_tags"):
            tag_set = getattr(rule, word)
            if tag_set is None:
                return [] if "EXCEPT" in rule.action.head else ["(*)"]
            return [self.expression(tag_set)]
        if word == "EXCEPT":
            return [word] if rule.other_tags else []
        if word == "spot":
            return [_sides(rule)[0], self.expression(rule.spot)] if rule.spot and _sides(rule) else []
        if word == "SIDE":
            return _sides(rule)[:1] if RuleFlag.REVERSE in rule.flags or len(_sides(rule)) > 1 else []
        return [word] if word in _SIDES else []

    def _tail(self, rule: Rule) -> list[str]:
        words = []
        reverse = RuleFlag.REVERSE in rule.flags
        for word in rule.action.tail:
            if word == "TO":
                words.append("FROM" if reverse else "TO")
            elif word == "SIDE":
                words += [] if reverse else _sides(rule)[-1:]
            elif word == "destination_children":
                words += self._children(rule.destination_children)
            elif word in ("destination", "merge_tests"):
                words += self._tests(_further_tests(rule))
            elif word.isupper():
                words.append(word)
        return words

    def _flags(self, rule: Rule) -> list[str]:
        """Those that neither follow from the rest of the rule nor are written in another place."""
        flags = rule.flags & ~(RuleFlag.BEFORE | RuleFlag.AFTER)
        if "TO" in rule.action.tail:
            flags &= ~RuleFlag.REVERSE
        words = _looks(rule)
        if Trait.ITERATES not in rule.action.traits:
            words += ["ITERATE"] * (RuleFlag.NOITERATE not in flags)
            flags &= ~RuleFlag.NOITERATE
        if RuleFlag.REMEMBERX in flags and RuleFlag.RESETX in flags:
            flags &= ~RuleFlag.REMEMBERX  # it follows from an x in a test
        if RuleFlag.UNMAPLAST in flags:
            flags &= ~RuleFlag.UNSAFE
        words += [name for name, flag in RuleFlag.__members__.items() if flag in flags]
        if rule.subreading:
            words.append("SUB:" + _subreading(rule.subreading))
        return words

    def sections(self, model: GrammarModel, rules: list[Rule]) -> Iterator[str]:
        # Rules' names are anchors too, but need writing out where their rule is left out or is not first.
        named = {rule.name: rule.number for rule in reversed(list(GrammarModel(rules).all_rules()))}
        anchors = sorted(
            (number, name)
            for name, number in model.anchors.items()
            if name not in ("START", "END") and named.get(name) != number
        )[::-1]
        section, opened = BEFORE_SECTIONS, 0
        for rule in rules:
            if rule.section != section:
                section = rule.section
                if section < 0:
                    yield _HEADINGS[section]
                while opened <= section:
                    opened += 1
                    yield "SECTION"
            while anchors and anchors[-1][0] <= rule.number:
                yield f"ANCHOR {anchors.pop()[1]} ;"
            yield self.rule(rule)
        for _, name in reversed(anchors):
            yield f"ANCHOR {name} ;"

    def declarations(self, model: GrammarModel) -> Iterator[str]:
        """Ask for these once the rules and templates have been written."""
        if model.ordered:
            yield "OPTIONS += ordered ;"
        if model.addcohort_attach:
            yield "OPTIONS += addcohort-attach ;"
        # A template that no rule uses is enough to have the input's edges read.
        if model.uses_dependencies and not (self._has_dependencies or model.addcohort_attach):
            yield "TEMPLATE reads-dependencies = p (*) ;"
        if model.uses_relations and not self._has_relations:
            yield "TEMPLATE reads-relations = r:* (*) ;"
        if model.mapping_prefix != "@":
            yield f"MAPPING-PREFIX = {model.mapping_prefix} ;"
        if model.subreadings_left_to_right:
            yield "SUBREADINGS = LTR ;"
        for word, arguments in (("CMDARGS", model.arguments), ("CMDARGS-OVERRIDE", model.override_arguments)):
            if arguments:
                yield f"{word} += {arguments}{chr(10) if '#' in arguments else ' '};"
        if model.parentheses:
            pairs = (f"({show_tag(left)} {show_tag(right)})" for left, right in model.parentheses)
            yield f"PARENTHESES = {' '.join(pairs)} ;"
        if model.reopen_mappings:
            yield f"REOPEN-MAPPINGS = {' '.join(map(show_tag, model.reopen_mappings))} ;"
        yield from self.set_declarations(model)
