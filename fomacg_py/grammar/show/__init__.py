"""Write a model, or a part of one, as CG source."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from fomacg_py.grammar.actions import Trait
from fomacg_py.grammar.model import (
    AFTER_SECTIONS,
    ALL_SUBREADINGS,
    BEFORE_SECTIONS,
    JUMP_MARK,
    NULL_SECTION,
    Action,
    GrammarModel,
    Position,
    Rule,
    RuleFlag,
    TagSet,
    Test,
)
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.show.sets import SetWriter, one_line, show_set, show_tag
from fomacg_py.grammar.syntax.positions import JUMPS, LETTERS, PREFIXES

__all__ = ["as_written", "one_line", "show_grammar", "show_rule", "show_set", "show_tag", "show_test"]

_HEADINGS = {
    BEFORE_SECTIONS: "BEFORE-SECTIONS",
    AFTER_SECTIONS: "AFTER-SECTIONS",
    NULL_SECTION: "NULL-SECTION",
}
_JUMPS = {jump: text for text, jump in JUMPS.items()} | {JUMP_MARK: "x"}
_LOOKS = {
    Position.LOOK_DELETED: "LOOKDELETED",
    Position.LOOK_DELAYED: "LOOKDELAYED",
    Position.LOOK_IGNORED: "LOOKIGNORED",
}
_SIDES = RuleFlag.BEFORE | RuleFlag.AFTER


def show_test(test: Test) -> str:
    """A test in its parentheses, for reading. Templates get numbers, since they have no names."""
    return f"({_Writer(defining=False).chain(test)})"


def as_written(rule: Rule, part: TagSet | Test) -> str:
    """A set or test of a rule in the author's words, on one line. A test has its LINKs and parentheses.

    Where those words are not known, as in a binary grammar, it is made up from the model.
    """
    for phrase in rule.span.parts if rule.span else ():
        if phrase.meaning is part:
            return f"({one_line(phrase.text)})" if phrase.kind is Kind.TEST else one_line(phrase.text)
    return show_test(part) if isinstance(part, Test) else SetWriter(defining=False).expression(part)


def show_rule(rule: Rule) -> str:
    """A rule, for reading. `show_grammar` gives one together with the definitions that it needs."""
    return _Writer(defining=False).rule(rule)


def show_grammar(model: GrammarModel, rules: Iterable[Rule] | None = None) -> str:
    """Source that means what the model means, or what it would with only `rules`, which are top-level."""
    writer = _Writer(defining=True)
    writer.reserve_names(model)
    body = list(writer.sections(model, model.rules if rules is None else list(rules)))
    head = list(writer.declarations(model))
    templates = list(writer.template_definitions())
    writer.define_referenced()
    return "\n".join([*head, *writer.definitions, *templates, *body]) + "\n"


def _subreading(number: int) -> str:
    return "*" if number == ALL_SUBREADINGS else str(number)


def _position(test: Test) -> str:
    flags = test.position
    letters = [letter for letter, flag in LETTERS.items() if flag in flags]
    lead = "".join(letter for letter in letters if letter in ("@", "*", "**"))
    tail = "".join(letter for letter in letters if letter not in ("@", "*", "**"))
    unnumbered = flags & (Position.LEFT_PAREN | Position.RIGHT_PAREN | Position.BAG | Position.UNKNOWN)
    jump = _JUMPS[test.jump] if Position.JUMP in flags else ""
    subreading = "/" + _subreading(test.subreading) if test.subreading else ""
    return f"{lead}{'' if unnumbered else test.offset}{tail}{jump}{subreading}"


def _has_position(test: Test) -> bool:
    return test.target is not None or Position.OVERRIDE in test.position


def _looks(rule: Rule) -> list[str]:
    """The rule flags that account for D, d and I on tests that cannot be written with those letters."""
    found = Position(0)
    pending, seen = [*rule.tests, *rule.merge_tests], set()
    while pending:
        test = pending.pop()
        if test not in seen:
            seen.add(test)
            if not _has_position(test):
                found |= test.position
            pending += [*test.alternatives, *([test.link] if test.link else [])]
    return [word for flag, word in _LOOKS.items() if flag in found]


class _Writer(SetWriter):
    def __init__(self, defining: bool) -> None:
        super().__init__(defining)
        self.templates: dict[Test, str] = {}
        self._undefined: list[Test] = []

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
        keyword, _, side = rule.action.name.partition("_")
        words = [show_tag(rule.wordform)] if rule.wordform else []
        words.append(f"{keyword}:{rule.name}" if rule.name else keyword)
        words += self._flags(rule, keyword)
        if rule.other_tags and rule.action is Action.SUBSTITUTE:
            words.append(self.expression(rule.other_tags))
        if rule.tags:
            words.append(self.expression(rule.tags))
        if rule.other_tags and rule.action is not Action.SUBSTITUTE:
            words += ["EXCEPT"] * (rule.action is not Action.SETVARIABLE) + [self.expression(rule.other_tags)]
        if rule.spot:
            words += ["BEFORE" if RuleFlag.BEFORE in rule.flags else "AFTER", self.expression(rule.spot)]
        words += [
            side,
            "TARGET" if rule.tags else "",
            self.expression(rule.target),
            "IF" if rule.tests else "",
        ]
        words += [f"({self.chain(test)})" for test in rule.tests]
        if rule.merge_tests:
            words += ["WITH", *(f"({self.chain(test)})" for test in rule.merge_tests)]
        if rule.rules:
            body = "\n".join(map(self.rule, rule.rules))
            words.append("{\n" + re.sub("(?m)^", "  ", body) + "\n}")
        return " ".join(filter(None, words)) + " ;"

    def _flags(self, rule: Rule, keyword: str) -> list[str]:
        flags = rule.flags & ~_SIDES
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
        if model.ordered:
            yield "OPTIONS += ordered ;"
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
