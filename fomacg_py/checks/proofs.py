"""Proves that a rule's tests never hold, or that an earlier rule leaves it nothing to do.

docs/check.md gives the argument for each kind of finding.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, reduce
from typing import Any

from fomacg_py.checks.changes import Change, assumptions_of, change_of
from fomacg_py.checks.conditions import DELETING, Conditions
from fomacg_py.checks.findings import Finding
from fomacg_py.checks.prover import Prover, Window
from fomacg_py.checks.readings import Assumptions, Atoms
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import ANY
from fomacg_py.grammar.model import (
    ALL_SUBREADINGS,
    NULL_SECTION,
    Action,
    GrammarModel,
    Rule,
    RuleFlag,
    TagSet,
    Test,
    Unify,
)
from fomacg_py.grammar.show import show_set, show_tag, show_test
from fomacg_py.machines.bdd import TooLarge
from fomacg_py.machines.formulas import BITS, Formulas
from fomacg_py.machines.rules import is_unsafe
from fomacg_py.machines.sets import SetCircuit

_PRE_EMPTING = (Action.SELECT, Action.REMOVE, Action.MAP)
_PRE_EMPTED = (Action.SELECT, Action.REMOVE, Action.MAP, Action.ADD, Action.REPLACE)
_ENCLOSED = RuleFlag.ENCL_INNER | RuleFlag.ENCL_OUTER | RuleFlag.ENCL_FINAL
_CHOOSE_RULES = ("rules", "names", "not_names", "sections", "no_mappings")
_ATTACH = t.position_flags("ATTACH")
_BARE = frozenset([ANY])  # a reading without tags, which stands for the cohorts that a proof left open
_PREMISES = {
    "one_word": "a word has one wordform and a reading one baseform",
    "begin": "only a window's start has >>>",
    "end": "only a window's last word has <<<",
}


def place_of(earlier: Rule, rule: Rule) -> str:
    return f"line {earlier.line}" if earlier.file == rule.file else f"{earlier.file}:{earlier.line}"


def _stage(rule: Rule) -> int:
    """Rules of one stage run in the same passes, since each section is run with those before it."""
    return min(rule.section, 0)


class Proofs:
    """Takes a grammar's rules in order."""

    def __init__(self, model: GrammarModel, options: Mapping[str, Any], effort: int) -> None:
        self._model, self._options, self._effort = model, options, effort
        self._circuit = SetCircuit(model.mapping_prefix)
        self._formulas = Formulas(self._circuit)
        self._bdd = self._formulas.bdd
        self._conditions = Conditions(model, self._formulas, options)
        edges = {tag.text: tag for tag in model.tags if tag.text in (">>>", "<<<") and not tag.flags}
        self._assumed = assumptions_of(model)
        self._prover = cache(lambda assumed: Prover(self._formulas, assumed, edges))
        rules = list(model.all_rules())
        actions = {rule.action for rule in rules}
        self._protects = Action.PROTECT in actions
        self._skips = Action.JUMP in actions or any(options[name] for name in _CHOOSE_RULES)
        # Such a test reads several readings as one, which then has several baseforms.
        self._pools = any(rule.subreading == ALL_SUBREADINGS for rule in rules) or any(
            step.subreading == ALL_SUBREADINGS or int(step.position) & shapes.BAG
            for rule in rules
            for step in t.rule_steps(rule)
        )
        self._changes = {rule: change_of(rule, is_unsafe(rule, options)) for rule in rules}
        rewrites = not actions <= set(DELETING)
        self._ever = reduce(Change.joined, self._changes.values(), Change()) if rewrites else Change()
        self._top = {rule: index for index, rule in enumerate(model.rules)}
        self._by_target: dict[int, list[Rule]] = {}  # the rules so far that might pre-empt another
        self._targets_with: dict[int, list[int]] = {}  # by atom
        self._needs: dict[Rule, list[tuple[int | None, int]]] = {}
        self._known: dict[Atoms, dict[int, bool]] = {}
        # Every set gets its nodes now, so that the table of the atoms' tags is made once.
        for tag_set in model.named_sets.values():
            self._circuit.upper(tag_set)
        for tag in model.tags:
            self._circuit.tag(tag)
        self.too_large: list[Rule] = []
        self.partly_checked: list[Rule] = []

    def is_empty(self, tag_set: TagSet) -> bool:
        self._bdd.allowance = self._effort
        try:
            literals = frozenset([(self._circuit.upper(tag_set), True)])
            return (
                self._prover(Assumptions() if self._pools else self._assumed).readings.reading(literals)
                is None
            )
        except (TooLarge, RecursionError):
            return False

    def judge(self, rule: Rule) -> Finding | None:
        self._bdd.allowance = self._effort
        try:
            condition = self._conditions.of_rule(rule)
            if not condition.exact_tests:
                self.partly_checked.append(rule)
            window = self._window(self._acts(rule), self._assumed._replace(no_static=True))
            if window is None:
                return self._contradiction(rule)
            if rule not in self._top or rule.section == NULL_SECTION or rule.flags & _ENCLOSED:
                return None
            finding = self._pre_emption(rule, window) if rule.action in _PRE_EMPTED else None
        except (TooLarge, RecursionError):
            self.too_large.append(rule)
            return None
        if condition.exact and rule.action in _PRE_EMPTING and not is_unsafe(rule, self._options):
            self._remember(rule)
        return finding

    def _window(self, claim: int, assumed: Assumptions | None = None) -> Window | None:
        self._bdd.allowance = self._effort
        return self._prover(self._assumed if assumed is None else assumed).window(claim)

    def _acts(self, rule: Rule, earlier: bool = False) -> int:
        condition = self._conditions.of_rule(rule, earlier)
        return self._bdd.both(condition.target, condition.choice, *condition.tests)

    def _can_hold(self, claim: int, assumed: Assumptions | None = None) -> bool:
        """Errs towards yes."""
        try:
            return self._window(claim, assumed) is not None
        except (TooLarge, RecursionError):
            return True

    def _premises(self, claim: int, assumed: Assumptions) -> str:
        """The assumptions that the proof cannot do without, as the end of a message."""
        for name in _PREMISES:
            fewer = assumed._replace(**{name: False})
            if fewer != assumed and not self._can_hold(claim, fewer):
                assumed = fewer
        used = [text for name, text in _PREMISES.items() if getattr(assumed, name)]
        return ", since " + " and ".join(used) if used else ""

    def _contradiction(self, rule: Rule) -> Finding:
        condition = self._conditions.of_rule(rule)
        target = rule.target.name or show_set(rule.target)
        parts = {"choice": condition.choice, "target": condition.target}
        parts |= {str(index): function for index, function in enumerate(condition.tests)}
        by_static_tags = self._can_hold(self._bdd.both(*parts.values()))
        assumed = self._assumed._replace(no_static=by_static_tags)
        for name in list(parts):  # keep only what the proof needs
            if not self._can_hold(
                self._bdd.both(*(f for other, f in parts.items() if other != name)), assumed
            ):
                del parts[name]
        needed = [rule.tests[int(name)] for name in parts if name.isdigit()]
        tests = list(map(show_test, needed))
        cause = " and ".join(tests) + (" never hold together" if tests[1:] else " never holds")
        subject = f"{show_tag(rule.wordform)} with {target}" if rule.wordform else target
        if not tests:
            cause = f"every reading is in {target}" if "choice" in parts else f"no reading matches {subject}"
        elif "choice" in parts:
            cause += f" where some readings are in {target} and some are not"
        elif "target" in parts:
            cause += f" at a cohort with {subject}"
        cause += self._premises(self._bdd.both(*parts.values()), assumed)
        sets = [step.target for step in t.steps(needed)] + [rule.target] * ("target" in parts)
        for name in dict.fromkeys(_flat_unifications(sets)):
            cause += f"; &&{name} has no sets to choose from, since CG-3 reads {name} as one list"
        dead, verdict = True, "the rule never acts"
        if rule.action is Action.IFF:
            dead, verdict = False, "the IFF never selects"
        elif rule.action is Action.SELECT and self._protects:
            dead, verdict = False, "the rule can only select protected readings"
        if by_static_tags:
            dead, verdict = False, f"unless a cohort has static tags, {verdict}"
        return Finding(rule.file, rule.line, "contradiction", f"{verdict}: {cause}", dead)

    def _remember(self, rule: Rule) -> None:
        node = self._conditions.target_node(rule)
        if node not in self._by_target:
            for atom in self._circuit.leaves(node):
                self._targets_with.setdefault(atom, []).append(node)
        self._by_target.setdefault(node, []).append(rule)
        needs = [need for test in rule.tests for need in self._positive_steps(test)]
        self._needs[rule] = [(0, self._circuit.tag(rule.wordform)), *needs] if rule.wordform else needs

    def _positive_steps(self, first: Test) -> Iterator[tuple[int | None, int]]:
        """The sets that a window must have for a test to hold, and where, if that is fixed."""
        place: int | None = 0
        test: Test | None = first
        while test and test.target and not int(test.position) & (shapes.NEGATE | shapes.NOT | shapes.NONE):
            place = None if place is None or int(test.position) & ~shapes.CAREFUL else place + test.offset
            yield place, self._circuit.upper(test.target)
            test = test.link

    def _candidates(self, rule: Rule, window: Window) -> list[Rule]:
        """An earlier rule that acts wherever this one does must act on this window. Few come near."""
        everywhere = [reading for readings in window.values() for reading in readings]

        def has(place: int | None, node: int) -> bool:
            for reading in everywhere if place is None else window.get(place, ()):
                if self._circuit.holds(node, reading, self._known.setdefault(reading, {})):
                    return True
            return self._circuit.holds(node, _BARE, self._known.setdefault(_BARE, {}))

        targets = {
            node for atom in frozenset[int]().union(*window[0]) for node in self._targets_with.get(atom, ())
        }
        found = [
            earlier
            for node in targets
            if has(0, node)
            for earlier in self._by_target[node]
            if _stage(earlier) == _stage(rule) and all(has(*need) for need in self._needs[earlier])
        ]
        return sorted(found, key=self._top.__getitem__, reverse=True)

    def _pre_emption(self, rule: Rule, window: Window) -> Finding | None:
        bdd, acts, subsumer, undecided = self._bdd, self._acts(rule), None, False
        if any(int(step.position) & _ATTACH for step in t.rule_steps(rule)):
            return None  # it acts on another cohort
        for earlier in self._candidates(rule, window):
            bdd.allowance = self._effort
            try:
                claim = bdd.both(acts, bdd.negate(self._acts(earlier)))
                if self._window(claim) is not None:
                    continue
                subsumer = subsumer or earlier
                if self._leaves_nothing(earlier, rule):
                    message = f"the rule never acts: {place_of(earlier, rule)} always comes first"
                    message += " and leaves it nothing to do" + self._premises(claim, self._assumed)
                    return Finding(rule.file, rule.line, "pre-empted", message, True)
            except (TooLarge, RecursionError):
                undecided = True
        if undecided:
            self.too_large.append(rule)
        if subsumer is None:
            return None
        message = (
            f"{place_of(subsumer, rule)} would act wherever this rule can, "
            "so this rule matters only if the window changes between the two"
        )
        return Finding(rule.file, rule.line, "subsumed", message)

    def _leaves_nothing(self, earlier: Rule, rule: Rule) -> bool:
        """Given that `earlier` can act wherever `rule` can: whether it already could when it had its turn."""
        if self._protects or self._skips or RuleFlag.NOMAPPED in earlier.flags:
            return False
        bdd, formulas, circuit = self._bdd, self._formulas, self._circuit
        prefix, acts = self._model.mapping_prefix, self._acts(rule)
        # CG-3 does not always go back to a cohort that has had no target for a rule.
        if self._ever.affects(circuit, [circuit.upper(earlier.target)], prefix):
            return False
        run = self._model.rules[self._top[earlier] : self._top[rule] + 1]
        run = [each for each in run if _stage(each) == _stage(rule)]
        both = formulas.reached(bdd.support(acts) | bdd.support(self._acts(earlier)))
        nodes = {formulas.probes[variable].node for variable in both if variable in BITS}
        change = reduce(Change.joined, map(self._changes.__getitem__, run))
        if change.affects(circuit, nodes, prefix):
            return False
        if len(run) == 2 and all(map(_looks_back_only, earlier.tests)):
            return True  # up to the first cohort where `rule` would act, it sees what `earlier` saw
        bdd.allowance = self._effort
        return self._window(bdd.both(acts, bdd.negate(self._acts(earlier, True)))) is None


def _flat_unifications(sets: Iterable[TagSet | None]) -> Iterator[str]:
    """The names of the sets under && that have no sets inside."""
    for tag_set in filter(None, sets):
        if tag_set.unify is Unify.SETS and not tag_set.operands[0].operands:
            yield tag_set.operands[0].name or show_set(tag_set.operands[0])
        else:
            yield from _flat_unifications(tag_set.operands)


def _looks_back_only(test: Test) -> bool:
    return all(
        not int(step.position) & shapes.ABSOLUTE
        and (step.offset < 0 or not (step.offset or int(step.position) & shapes.SCANS))
        for step in t.steps([test])
    )
