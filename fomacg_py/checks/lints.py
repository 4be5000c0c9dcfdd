"""Findings about rules and sets that need no proof."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from fomacg_py.checks.findings import Finding, about_phrase, about_rule, place_of
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.grammar.model import GrammarModel, Rule, Test
from fomacg_py.grammar.outline import Kind, Phrase
from fomacg_py.grammar.show import one_line, show_test
from fomacg_py.machines.structure import all_tests, edges_followed

_REGISTERS = t.position_flags("SET_MARK JUMP ATTACH WITH")
_LEADING_NOT = re.compile(r"(?i)NOT\b")


def parser_warnings(model: GrammarModel) -> Iterator[Finding]:
    for each in model.warning_faults:
        end_line = each.line if each.column else 0
        yield Finding(
            each.file, each.line, "warning", each.message, False, each.column, end_line, each.end_column
        )


def _surprises(step: Test) -> dict[str, str]:
    """What a step with NOT does that its author is unlikely to expect, by kind of finding."""
    position = int(step.position)
    if not position & shapes.NOT or step.target is None or edges_followed(step):
        return {}
    causes = {}
    if position & shapes.CAREFUL:
        causes["not-careful"] = "looks only at a cohort's first reading"
    if position & shapes.SCANS and (step.barrier or step.careful_barrier):
        causes["not-barrier"] = "negates its barrier too, so the scan stops at a cohort that lacks it"
    return causes


def misleading_tests(statement: Phrase, typos: Sequence[Finding]) -> Iterator[Finding]:
    """Those of one rule or template. `typos` are its findings so far, which a rewrite must not keep."""
    for test in statement.parts:
        if test.kind is not Kind.TEST or not test.meaning:
            continue
        for kind, cause in _surprises(test.meaning).items():
            step = _first_step(test, statement)
            corrected = _corrected(step, typos)
            fix = None
            if corrected and _LEADING_NOT.match(corrected):
                fix = _LEADING_NOT.sub("NEGATE", corrected, 1)
            message = f"({one_line(step.text)}) {cause}; did you mean "
            message += f"({one_line(fix)})?" if fix else "NEGATE?"
            if test.meaning.link:
                message += " NEGATE would cover the LINK too"
            yield about_phrase(step, kind, message, fix)


def misleading_compiled_tests(rule: Rule) -> Iterator[Finding]:
    """The same for a rule whose source is not at hand."""
    for step in reversed(list(t.steps(all_tests(rule)))):
        for kind, cause in _surprises(step).items():
            yield about_rule(
                rule, kind, f"{show_test(replace(step, link=None))} {cause}; did you mean NEGATE?"
            )


def _first_step(test: Phrase, statement: Phrase) -> Phrase:
    """A test up to its LINK. Its last word is that of a set."""
    inside = [part for part in statement.parts if test.start < part.start < test.end]
    link_start = min((part.start for part in inside if part.kind is Kind.TEST), default=test.end)
    end = max((part.end for part in inside if part.start < link_start), default=test.end)
    return Phrase(Kind.TEST, test.source, test.start, end)


def _corrected(phrase: Phrase, typos: Sequence[Finding]) -> str | None:
    """The phrase with the typos in it fixed, or None if one of them has no fix."""
    text = phrase.text
    for typo in reversed(typos):
        start = phrase.source.offset(typo.line, typo.column) - phrase.start
        end = phrase.source.offset(typo.end_line, typo.end_column) - phrase.start
        if 0 <= start < len(phrase.text):
            if typo.fix is None:
                return None
            text = text[:start] + typo.fix + text[end:]
    return text


def _test_key(test: Test | None) -> Hashable:
    """Equal for tests that are written alike."""
    if test is None:
        return None
    sets = (test.target, test.barrier, test.careful_barrier, test.template, test.relation)
    inner = (*map(_test_key, test.alternatives), _test_key(test.link))
    return (int(test.position), test.offset, test.subreading, test.jump, sets, inner)


class Repeats:
    """Is shown a grammar's rules in order, and knows those that repeat one which runs in the same passes."""

    def __init__(self, model: GrammarModel) -> None:
        self._traits = t.Traits(model.mapping_prefix)
        self._enclosing = {inner: rule for rule in model.all_rules() for inner in rule.rules}
        self._firsts: dict[Hashable, Rule] = {}

    def finding(self, rule: Rule) -> Finding | None:
        if rule.rules:
            return None
        first = self._firsts.setdefault(self._key(rule), rule)
        if first is rule:
            return None
        return about_rule(rule, "duplicate", f"the rule repeats {place_of(first, rule)}")

    def _key(self, rule: Rule) -> Hashable:
        order_matters = any(
            int(step.position) & _REGISTERS or self._traits.of_step(step) & (t.DYNAMIC | t.CAPTURES)
            for step in t.steps(rule.tests)
        )
        keys = tuple(map(_test_key, all_tests(rule)))
        own, of_other_cohorts = keys[: len(rule.tests)], keys[len(rule.tests) :]
        return (
            (self._enclosing.get(rule), min(rule.section, 0)),
            (rule.action, rule.flags, rule.subreading, rule.wordform),
            (rule.target, rule.tags, rule.other_tags, rule.spot, rule.children, rule.destination_children),
            (own if order_matters else frozenset(own), of_other_cohorts),
        )


class Definitions:
    """Places findings at the definitions of named sets."""

    def __init__(self, model: GrammarModel) -> None:
        self._model = model
        statements = model.outline.statements if model.outline else []
        defining = [each for each in statements if each.kind in (Kind.LIST, Kind.SET)]
        self._statements = {each.name: each for each in defining}
        self._counts = Counter(each.name for each in defining)

    def finding(self, name: str, kind: str, message: str, fix: str | None = None) -> Finding:
        if name not in self._statements:
            return Finding(*self._model.definitions[name], kind, message)
        return about_phrase(self._statements[name], kind, message, fix)

    def unused(self) -> Iterator[Finding]:
        for name in self._model.definitions:
            if name not in self._model.mentioned and not name.startswith("_S_"):
                deletion = "" if self._counts[name] == 1 else None
                yield self.finding(name, "unused-set", f"the set {name} is never used", deletion)
