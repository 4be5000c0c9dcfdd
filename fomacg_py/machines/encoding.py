"""A window as a string of symbols for one rule's machines, and back. docs/machines.md gives the layout."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.model import Action, Rule, RuleFlag, TagSet
from fomacg_py.grammar.show import show_set
from fomacg_py.machines import edits
from fomacg_py.machines.actions import BAR, FAILED, HELD, MISS, REWRITTEN, TARGET, UNCHANGED
from fomacg_py.machines.cohorts import BEGIN, Cohort, Reading
from fomacg_py.machines.formulas import Formulas, Probe
from fomacg_py.machines.matching import Matcher, level_of

VERSION = 1
REWRITING = (Action.MAP, Action.ADD, Action.REPLACE)
_START = Cohort(BEGIN, (Reading(BEGIN, (BEGIN,)),))

Values = tuple[bool, ...]  # of a bit, under each effect that the symbol tells


class Field(NamedTuple):
    """The place of one bit in a cohort's string."""

    name: str
    probe: Probe
    tag_set: TagSet
    symbols: dict[Values, str]


def _symbol(name: str, values: Values) -> str:
    shown = values if len(set(values)) > 1 else values[:1]
    return f"[{name}={'>'.join(str(int(value)) for value in shown)}]"


class Encoding:
    def __init__(
        self, rule: Rule, formulas: Formulas, looked_back: frozenset[int], unsafe: bool, prefix: str
    ):
        """`looked_back` has the bits that a test may read in a cohort which the rule has passed."""
        self._rule, self._unsafe, self._prefix = rule, unsafe, prefix
        self._added = [tag.text for tag in edits.listed_tags(rule.tags)]
        self._effects = (UNCHANGED, HELD, FAILED) if rule.action is Action.IFF else (UNCHANGED, HELD)
        self.fields: list[Field] = []
        names: dict[int, str] = {}
        for variable, probe in enumerate(formulas.probes):
            tag_set = formulas.sets[probe.node]
            if probe.node not in names:
                name = re.sub(r"[^\w@.-]+", "_", tag_set.name or show_set(tag_set)).strip("_")[:24] or "set"
                names[probe.node] = f"{name}#{len(names)}" if name in names.values() else name
            name = f"{probe.plane}:{names[probe.node]}" + f"/{probe.subreading}" * bool(probe.subreading)
            choices = product((False, True), repeat=len(self._effects))
            possible = [v for v in choices if self._can_become(probe, v, variable in looked_back)]
            self.fields.append(Field(name, probe, tag_set, {v: _symbol(name, v) for v in possible}))
        circuit = formulas.circuit
        self._target = circuit.upper(rule.target)
        self._wordform = self._target if rule.wordform is None else circuit.tag(rule.wordform)
        self._matcher = Matcher(circuit, [self._target, self._wordform, *formulas.sets])

    def _can_become(self, probe: Probe, values: Values, seen_again: bool) -> bool:
        if len(set(values)) == 1:
            return True
        if not seen_again or self._unsafe or self._rule.action in REWRITING or probe.plane == "first":
            return seen_again
        # With fewer readings, `any` can only turn false and `all` only true.
        return bool(probe.subreading) or values[0] != (probe.plane == "all")

    def written(self, field: Field, values: Values, effect: int) -> str:
        return field.symbols[values] if effect == UNCHANGED else _symbol(field.name, (values[effect],))

    def targets(self, cohort: Cohort) -> list[bool]:
        """Which readings the rule may take."""
        rule, form, readings = self._rule, cohort.wordform, cohort.readings
        spared = len(readings) == 1 and (readings[0].placeholder or not self._unsafe)
        if (spared and rule.action not in REWRITING) or (
            rule.wordform and not self._matcher.bit(form, cohort, Probe("any", self._wordform))
        ):
            return [False] * len(readings)
        skips_mapped = rule.action in REWRITING or RuleFlag.NOMAPPED in rule.flags
        return [
            level is not None
            and not (skips_mapped and level.mapped)
            and self._target in self._matcher.sets_of(form, level)
            for level in (level_of(r, rule.subreading) if rule.subreading else r for r in readings)
        ]

    def _after(self, cohort: Cohort, targets: list[bool], effect: int) -> Cohort:
        action = self._rule.action
        if effect == UNCHANGED or not any(targets):
            return cohort
        if action in REWRITING:
            return edits.rewrite(cohort, targets, action, self._added, self._prefix)
        if action is not Action.REMOVE and effect == HELD:
            return edits.select(cohort, targets)
        return cohort if all(targets) and not self._unsafe else edits.remove(cohort, targets)

    def encode(self, window: Sequence[Cohort]) -> list[str]:
        symbols = []
        for cohort in (_START, *window):
            form = None if cohort is _START else cohort.wordform
            targets = [False] if cohort is _START else self.targets(cohort)
            symbols += [TARGET if target else MISS for target in targets]
            symbols.append(BAR)
            outcomes = [self._after(cohort, targets, effect) for effect in self._effects[1:]]
            for field in self.fields:
                now = self._matcher.bit(form, cohort, field.probe)
                values = (now,) * len(self._effects)
                if len(field.symbols) > 2 and any(targets):
                    values = (now, *(self._matcher.bit(form, each, field.probe) for each in outcomes))
                symbols.append(field.symbols[values])
        return symbols

    def decode(self, window: Sequence[Cohort], output: Sequence[str]) -> list[Cohort]:
        written: list[list[str]] = [[]]
        for symbol in output:
            if symbol == BAR:
                written.append([])
            elif symbol in (TARGET, MISS, REWRITTEN):
                written[-1].append(symbol)
        if len(written) != len(window) + 2:
            raise InputError(f"the output has {len(written) - 2} cohorts, and the window has {len(window)}")
        result = []
        for cohort, symbols in zip(window, written[1:], strict=False):
            if len(symbols) == len(cohort.readings) and REWRITTEN not in symbols:
                result.append(cohort)
            else:
                failed = self._rule.action is Action.IFF and TARGET not in symbols
                result.append(self._after(cohort, self.targets(cohort), FAILED if failed else HELD))
        return result
