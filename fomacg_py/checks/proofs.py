"""Proves that a set is empty, or that a rule's target and tests never hold together.

A rule for which the search does find a window goes on to `preemption`, with that window.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fomacg_py.checks.findings import Finding, about_rule
from fomacg_py.checks.preemption import PreEmption
from fomacg_py.checks.readings import Assumptions
from fomacg_py.checks.reasoning import GAVE_UP, Reasoning
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.grammar.model import ALL_SUBREADINGS, Action, GrammarModel, Rule, TagSet, Test, Unify
from fomacg_py.grammar.show import as_written, show_set, show_tag
from fomacg_py.machines.structure import all_tests

Part = Test | str  # of a rule's condition: one of its tests, "target" or "choice"


class Proofs:
    """Takes a grammar's rules in order."""

    def __init__(self, model: GrammarModel, options: Mapping[str, Any], effort: int) -> None:
        self._reasoning = Reasoning(model, options, effort)
        self._pre_emption = PreEmption(self._reasoning)
        self._protects = any(rule.action is Action.PROTECT for rule in model.all_rules())
        self._pools_readings = any(map(_pools_readings, model.all_rules()))
        self.too_large = self._pre_emption.undecided
        self.partly_checked: list[Rule] = []

    def is_empty(self, tag_set: TagSet) -> bool:
        reasoning = self._reasoning
        reasoning.start_afresh()
        readings = reasoning.prover(Assumptions() if self._pools_readings else reasoning.assumed).readings
        is_member = (reasoning.formulas.circuit.upper(tag_set), True)
        try:
            return readings.reading(frozenset([is_member])) is None
        except GAVE_UP:
            return False

    def judge(self, rule: Rule) -> Finding | None:
        reasoning = self._reasoning
        reasoning.start_afresh()
        try:
            if not reasoning.conditions.of_rule(rule).exact_tests:
                self.partly_checked.append(rule)
            window = reasoning.window(reasoning.acts(rule), reasoning.assumed._replace(no_static=True))
            if window is None:
                return self._contradiction(rule)
            return self._pre_emption.judge(rule, window)
        except GAVE_UP:
            self.too_large.append(rule)
            return None

    def _contradiction(self, rule: Rule) -> Finding:
        reasoning = self._reasoning
        both = reasoning.formulas.bdd.both
        condition = reasoning.conditions.of_rule(rule)
        parts: dict[Part, int] = {"choice": condition.choice, "target": condition.target}
        parts.update(zip(rule.tests, condition.tests, strict=True))
        static_tags_escape = reasoning.can_hold(both(*parts.values()))
        assumed = reasoning.assumed._replace(no_static=static_tags_escape)
        for part in list(parts):  # keep only what the proof needs
            others = [claim for other, claim in parts.items() if other is not part]
            if not reasoning.can_hold(both(*others), assumed):
                del parts[part]

        cause = _clash(rule, list(parts))
        cause += reasoning.premises(both(*parts.values()), assumed)
        cause += _flat_unifications(rule, list(parts))
        if rule.action is Action.IFF:
            dead, verdict = False, "the IFF never selects"
        elif rule.action is Action.SELECT and self._protects:
            dead, verdict = False, "the rule can only select protected readings"
        else:
            dead, verdict = True, "the rule never acts"
        if static_tags_escape:
            dead, verdict = False, f"unless a cohort has static tags, {verdict}"
        return about_rule(rule, "contradiction", f"{verdict}: {cause}", dead)


def _pools_readings(rule: Rule) -> bool:
    """Whether the rule reads several readings as one, which then has several baseforms."""
    return rule.subreading == ALL_SUBREADINGS or any(
        step.subreading == ALL_SUBREADINGS or int(step.position) & shapes.BAG
        for step in t.steps(all_tests(rule))
    )


def _clash(rule: Rule, parts: list[Part]) -> str:
    """In words: that these parts cannot all hold."""
    target = as_written(rule, rule.target)
    subject = f"{show_tag(rule.wordform)} with {target}" if rule.wordform else target
    tests = [as_written(rule, part) for part in parts if isinstance(part, Test)]
    if not tests:
        return f"every reading is in {target}" if "choice" in parts else f"no reading matches {subject}"
    clash = " and ".join(tests) + (" never hold together" if len(tests) > 1 else " never holds")
    if "choice" in parts:
        return f"{clash} where some readings are in {target} and some are not"
    return f"{clash} at a cohort with {subject}" if "target" in parts else clash


def _flat_unifications(rule: Rule, parts: list[Part]) -> str:
    """The end of a message, for each && in these parts that can never match."""
    sets = [step.target for step in t.steps(part for part in parts if isinstance(part, Test))]
    if "target" in parts:
        sets.append(rule.target)
    return "".join(
        f"; &&{name} has no sets to choose from, since CG-3 reads {name} as one list"
        for name in dict.fromkeys(_unified_lists(sets))
    )


def _unified_lists(sets: Iterable[TagSet | None]) -> Iterator[str]:
    """The names of the sets under && that have no sets inside."""
    for tag_set in filter(None, sets):
        if tag_set.unify is Unify.SETS and not tag_set.operands[0].operands:
            yield tag_set.operands[0].name or show_set(tag_set.operands[0])
        else:
            yield from _unified_lists(tag_set.operands)
