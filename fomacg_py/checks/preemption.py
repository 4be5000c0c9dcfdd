"""Proves that an earlier rule leaves a later one nothing to do. docs/check.md gives the argument.

Trying every pair of rules would take too long. But the later rule comes with a window on which it acts, and
an earlier rule that acts wherever it does must act on that window too. Few earlier rules come near.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, reduce
from typing import NamedTuple

from fomacg_py.checks.changes import Change, change_of
from fomacg_py.checks.conditions import DELETING
from fomacg_py.checks.findings import Finding, about_rule, place_of
from fomacg_py.checks.prover import Window
from fomacg_py.checks.readings import Atoms
from fomacg_py.checks.reasoning import GAVE_UP, Reasoning
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import ANY
from fomacg_py.grammar.model import FORM, NULL_SECTION, Action, Rule, RuleFlag, Test
from fomacg_py.machines.formulas import BITS
from fomacg_py.machines.rules import is_unsafe
from fomacg_py.machines.sets import SetCircuit

_PRE_EMPTING = (Action.SELECT, Action.REMOVE, Action.MAP)
_PRE_EMPTED = (Action.SELECT, Action.REMOVE, Action.MAP, Action.ADD, Action.REPLACE)
_ENCLOSED = RuleFlag.ENCL_INNER | RuleFlag.ENCL_OUTER | RuleFlag.ENCL_FINAL
_CHOOSE_RULES = ("rules", "names", "not_names", "sections", "no_mappings")
_ATTACH = t.position_flags("ATTACH")
_NEGATIONS = shapes.NEGATE | shapes.NOT | shapes.NONE
_BARE = frozenset([ANY])  # a reading without tags, which stands for the cohorts that a proof left open
_TAG_COMMONNESS = 1000  # against that of one word

Need = tuple[int | None, int]  # a distance from the target, or None for anywhere; and a set's node


class _Keys(NamedTuple):
    """A reading in a set has one of the `atoms`. `commonness` is a guess at how often a window does."""

    atoms: Atoms
    commonness: int


def _stage(rule: Rule) -> int:
    """Rules of one stage run in the same passes, since each section is run with those before it."""
    return min(rule.section, 0)


class _EarlierRules:
    """Rules, indexed by the sets that a window must have for them to act.

    A group of rules is an integer with a bit for each, so that one need that a window fails rules out all
    the rules that have it. Each rule is filed under the atoms of its rarest need.
    """

    def __init__(self, circuit: SetCircuit) -> None:
        self._circuit = circuit
        self._rules: list[tuple[Rule, list[Need]]] = []
        self._with_need: dict[Need, int] = {}
        self._filed: dict[tuple[int | None, int], int] = {}  # by place and atom
        self._known: dict[Atoms, dict[int, bool]] = {}
        self._keys = cache(self._find_keys)

    def add(self, rule: Rule, needs: list[Need]) -> None:
        needs = [need for need in needs if not self._holds(need[1], _BARE)]
        needs.sort(key=lambda need: (self._keys(need[1]).commonness, need[0] is None))
        bit = 1 << len(self._rules)
        self._rules.append((rule, needs))
        for need in needs:
            self._with_need[need] = self._with_need.get(need, 0) | bit
        place, node = needs[0] if needs else (None, ANY)
        for atom in self._keys(node).atoms:
            self._filed[place, atom] = self._filed.get((place, atom), 0) | bit

    def fitting(self, window: Window) -> Iterator[Rule]:
        """The rules whose needs the window meets, the latest first."""
        readings_at: dict[int | None, set[Atoms]] = {place: set(each) for place, each in window.items()}
        readings_at[None] = {_BARE}.union(*window.values())
        group = 0
        for place, readings in readings_at.items():
            for atom in _BARE.union(*readings):
                group |= self._filed.get((place, atom), 0)
        while group:
            latest = group.bit_length() - 1
            rule, needs = self._rules[latest]
            for place, node in needs:
                if not any(self._holds(node, reading) for reading in readings_at.get(place, ())):
                    group &= ~self._with_need[place, node]
                    break
            else:
                group &= ~(1 << latest)
                yield rule

    def _holds(self, node: int, reading: Atoms) -> bool:
        if self._keys(node).atoms.isdisjoint(reading):
            return False
        return self._circuit.holds(node, reading, self._known.setdefault(reading, {}))

    def _find_keys(self, node: int) -> _Keys:
        atoms, inner, needs, _ = self._circuit.gate(node)
        if needs:
            return min(map(self._keys, needs), key=lambda keys: keys.commonness)
        below = [self._keys(each) for each in inner]
        commonness = sum(map(self._commonness, atoms)) + sum(keys.commonness for keys in below)
        return _Keys(atoms.union(*(keys.atoms for keys in below)), commonness)

    def _commonness(self, atom: int) -> int:
        tag = self._circuit.tag_of(atom)
        if tag is None:
            return _TAG_COMMONNESS**2  # it stands for any reading, or nearly
        return 1 if tag.flags & FORM else _TAG_COMMONNESS


class PreEmption:
    """Takes a grammar's rules in order."""

    def __init__(self, reasoning: Reasoning) -> None:
        self._reasoning = reasoning
        self._model = reasoning.model
        self._circuit = reasoning.formulas.circuit
        self._bdd = reasoning.formulas.bdd
        options = reasoning.options
        rules = list(self._model.all_rules())
        actions = {rule.action for rule in rules}
        skips_rules = Action.JUMP in actions or any(options[name] for name in _CHOOSE_RULES)
        self._every_rule_has_its_turn = not skips_rules and Action.PROTECT not in actions
        self._changes = {rule: change_of(rule, is_unsafe(rule, options)) for rule in rules}
        self._all_changes = Change()
        if not actions <= set(DELETING):
            self._all_changes = reduce(Change.joined, self._changes.values())
        self._index = {rule: index for index, rule in enumerate(self._model.rules)}
        self._earlier = _EarlierRules(self._circuit)
        self.undecided: list[Rule] = []

    def judge(self, rule: Rule, window: Window) -> Finding | None:
        """`window` is one on which the rule acts."""
        if rule not in self._index or rule.section == NULL_SECTION or rule.flags & _ENCLOSED:
            return None
        acts_elsewhere = any(int(step.position) & _ATTACH for step in t.rule_steps(rule))
        finding = None
        if rule.action in _PRE_EMPTED and not acts_elsewhere:
            finding = self._against_earlier_rules(rule, window)
        is_safe = not is_unsafe(rule, self._reasoning.options)
        if rule.action in _PRE_EMPTING and is_safe and self._reasoning.conditions.of_rule(rule).exact:
            self._earlier.add(rule, list(self._needs(rule)))
        return finding

    def _needs(self, rule: Rule) -> Iterator[Need]:
        yield 0, self._reasoning.conditions.target_node(rule)
        if rule.wordform:
            yield 0, self._circuit.tag(rule.wordform)
        for first in rule.tests:
            place: int | None = 0
            test: Test | None = first
            while test and test.target and not int(test.position) & _NEGATIONS:
                is_fixed = not int(test.position) & ~shapes.CAREFUL
                place = place + test.offset if is_fixed and place is not None else None
                yield place, self._circuit.upper(test.target)
                test = test.link

    def _against_earlier_rules(self, rule: Rule, window: Window) -> Finding | None:
        reasoning = self._reasoning
        subsumer = None
        gave_up = False
        for earlier in self._earlier.fitting(window):
            if _stage(earlier) != _stage(rule):
                continue
            try:
                claim = self._acts_alone(rule, earlier, as_it_was=False)
                if reasoning.window(claim) is not None:
                    continue
                subsumer = subsumer or earlier
                if self._leaves_nothing(earlier, rule):
                    message = f"the rule never acts: {place_of(earlier, rule)} always comes first"
                    message += " and leaves it nothing to do" + reasoning.premises(claim, reasoning.assumed)
                    return about_rule(rule, "pre-empted", message, dead=True)
            except GAVE_UP:
                gave_up = True
        if gave_up:
            self.undecided.append(rule)
        if subsumer is None:
            return None
        message = (
            f"{place_of(subsumer, rule)} would act wherever this rule can, "
            "so this rule matters only if the window changes between the two"
        )
        return about_rule(rule, "subsumed", message)

    def _acts_alone(self, rule: Rule, earlier: Rule, as_it_was: bool) -> int:
        """The claim that `rule` acts and `earlier` does not: on this window, or on it as it was before."""
        self._reasoning.start_afresh()
        earlier_acts = self._reasoning.acts(earlier, as_it_was)
        return self._bdd.both(self._reasoning.acts(rule), self._bdd.negate(earlier_acts))

    def _leaves_nothing(self, earlier: Rule, rule: Rule) -> bool:
        """Given that `earlier` can act wherever `rule` can: whether it already could when it had its turn."""
        if not self._every_rule_has_its_turn or RuleFlag.NOMAPPED in earlier.flags:
            return False
        circuit = self._circuit
        prefix = self._model.mapping_prefix
        # CG-3 does not always go back to a cohort that has had no target for a rule.
        if self._all_changes.affects(circuit, [circuit.upper(earlier.target)], prefix):
            return False
        stretch = self._model.rules[self._index[earlier] : self._index[rule] + 1]
        stretch = [each for each in stretch if _stage(each) == _stage(rule)]
        change = reduce(Change.joined, [self._changes[each] for each in stretch])
        if change.affects(circuit, self._sets_read(earlier) | self._sets_read(rule), prefix):
            return False
        if len(stretch) == 2 and all(map(_looks_back_only, earlier.tests)):
            return True  # up to the first cohort where `rule` would act, it sees what `earlier` saw
        return self._reasoning.window(self._acts_alone(rule, earlier, as_it_was=True)) is None

    def _sets_read(self, rule: Rule) -> set[int]:
        formulas = self._reasoning.formulas
        variables = formulas.reached(self._bdd.support(self._reasoning.acts(rule)))
        return {formulas.probes[variable].node for variable in variables if variable in BITS}


def _looks_back_only(test: Test) -> bool:
    for step in t.steps([test]):
        position = int(step.position)
        scans_both_ways = step.offset == 0 and position & shapes.SCANS
        if step.offset > 0 or scans_both_ways or position & shapes.ABSOLUTE:
            return False
    return True
