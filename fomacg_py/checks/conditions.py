"""What must hold at a cohort for a rule to act there, as formulas.

What the formulas cannot say, such as unification or a test that follows a dependency, is replaced by
something weaker or left out. So a condition may hold where its rule does not act, but never the other way.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import MAPPED
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.grammar.model import Action, GrammarModel, Position, Rule, RuleFlag, Test
from fomacg_py.machines.bdd import TRUE
from fomacg_py.machines.formulas import Formulas, Inexpressible, Probe, require_expressible, scans_both_ways
from fomacg_py.machines.rules import is_unsafe
from fomacg_py.machines.structure import all_tests, structure_in

DELETING = (Action.SELECT, Action.REMOVE, Action.IFF)
_SKIPS_MAPPED = (Action.MAP, Action.ADD, Action.REPLACE)
_SIMPLE = shapes.CAREFUL | shapes.SCANS | shapes.ABSOLUTE


class Condition(NamedTuple):
    """`target`, `choice` and `tests` all hold wherever the rule acts. If `exact`, the reverse is true too."""

    target: int  # a reading is a target, and the wordform fits
    choice: int  # a reading is not a target, where the rule needs that
    tests: tuple[int, ...]
    exact: bool
    exact_tests: bool


class Conditions:
    def __init__(self, model: GrammarModel, formulas: Formulas, options: Mapping[str, Any]) -> None:
        self._formulas = formulas
        self._circuit = formulas.circuit
        self._options = options
        steps = t.steps(test for rule in model.all_rules() for test in all_tests(rule))
        self._fragile = Fragile(steps, self._circuit.traits).numbers
        self.of_rule = cache(self._of_rule)
        self._of_test = cache(self._translate)

    def target_node(self, rule: Rule) -> int:
        node = self._circuit.upper(rule.target)
        skips = rule.action in _SKIPS_MAPPED or RuleFlag.NOMAPPED in rule.flags
        return self._circuit.both([node], [MAPPED]) if skips else node

    def _of_rule(self, rule: Rule, earlier: bool = False) -> Condition:
        formulas = self._formulas
        traits = self._circuit.traits
        node = self.target_node(rule)
        exact = not rule.subreading and not traits.of_set(rule.target) & t.DYNAMIC and not structure_in(rule)
        target = TRUE if rule.subreading else formulas.bit(Probe("bare", node, 0, earlier))
        if rule.wordform is not None:
            exact &= not traits.of_tag(rule.wordform) & t.DYNAMIC
            has_wordform = formulas.bit(Probe("any", self._circuit.tag(rule.wordform), 0, earlier))
            target = formulas.bdd.both(target, has_wordform)
        translated = [self._of_test(test, earlier) for test in rule.tests]
        tests = tuple(formula for formula, _ in translated)
        exact_tests = all(is_exact for _, is_exact in translated)
        # A test that cannot be decided may tell the readings apart, or hand the rule to another cohort.
        exact &= exact_tests
        choice = TRUE
        if exact and rule.action in DELETING and not is_unsafe(rule, self._options):
            choice = formulas.bdd.negate(formulas.bit(Probe("all", node, 0, earlier)))
        return Condition(target, choice, tests, exact, exact_tests)

    def _translate(self, test: Test, earlier: bool) -> tuple[int, bool]:
        """A formula that holds wherever the test does, and whether it holds only there."""
        steps = list(t.steps([test]))
        scans = any(int(step.position) & shapes.SCANS for step in steps)
        may_pass_origin = len(steps) > 1 or int(test.position) & shapes.ABSOLUTE or scans_both_ways(test)
        if (self._options["always_span"] and scans) or (self._options["no_pass_origin"] and may_pass_origin):
            return TRUE, False
        try:
            require_expressible(self._circuit.traits, test)
            sets = {each for step in steps for each in (step.target, step.barrier)}
            if not any(step.subreading for step in steps) and sets.isdisjoint(self._fragile):
                return self._formulas.of_test(test, earlier=earlier), True
        except Inexpressible:
            pass
        loose = _loosened(test)
        return TRUE if loose is None else self._formulas.of_test(loose, earlier=earlier), False


def _loosened(test: Test | None) -> Test | None:
    """A test that only asks for some reading at each step, for as long as the steps are plain."""
    if test is None or test.target is None or test.subreading or int(test.position) & ~_SIMPLE:
        return None
    position = test.position & Position.ABSOLUTE
    if int(test.position) & shapes.SCANS:
        if position:
            return None
        position = Position.DEEP_SCAN
    return replace(test, position=position, barrier=None, careful_barrier=None, link=_loosened(test.link))
