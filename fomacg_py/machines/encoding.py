"""A window as a string of symbols for one rule's machines, and back. docs/machines.md gives the layout."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.model import Action, Rule, RuleFlag, TagSet
from fomacg_py.grammar.show.sets import SetWriter
from fomacg_py.machines import edits
from fomacg_py.machines.actions import BAR, FAILED, HELD, MISS, REWRITTEN, TARGET, UNCHANGED
from fomacg_py.machines.formulas import Formulas, Probe
from fomacg_py.machines.matching import Matcher, level_of
from fomacg_py.machines.windows import BEGIN, Reading, marked, readings_of
from fomacg_py.streams.cohorts import Cohort

VERSION = 1
REWRITING = (Action.MAP, Action.ADD, Action.REPLACE)
_START = Cohort(BEGIN, (Reading(BEGIN, (BEGIN,)),))
_LONGEST_NAME = 24

Values = tuple[bool, ...]  # of a bit, under each effect that the symbol tells


class Field(NamedTuple):
    """The place of one bit in a cohort's string."""

    name: str
    probe: Probe
    tag_set: TagSet
    symbols: dict[Values, str]


def _symbol(name: str, values: Values) -> str:
    """Such as `[any:Verb=1]`, or `[any:Verb=1>0]` where the rule's effect would change the bit."""
    shown = values if len(set(values)) > 1 else values[:1]
    return f"[{name}={'>'.join(str(int(value)) for value in shown)}]"


def spelt_out(tag_set: TagSet) -> str:
    """What a set holds. Stored machines have this in their symbols, so it cannot be the author's words."""
    return SetWriter(defining=False).contents(tag_set)


def _set_names(formulas: Formulas) -> dict[int, str]:
    """For the node of each set that is read, a name that no other has and that fits in a symbol."""
    names: dict[int, str] = {}
    for node in dict.fromkeys(probe.node for probe in formulas.probes):
        tag_set = formulas.sets[node]
        name = re.sub(r"[^\w@.-]+", "_", tag_set.name or spelt_out(tag_set))
        name = name.strip("_")[:_LONGEST_NAME] or "set"
        names[node] = f"{name}#{len(names)}" if name in names.values() else name
    return names


class Encoding:
    def __init__(
        self, rule: Rule, formulas: Formulas, looked_back: frozenset[int], unsafe: bool, prefix: str
    ):
        """`looked_back` has the bits that a test may read in a cohort which the rule has passed."""
        self._rule, self._unsafe, self._prefix = rule, unsafe, prefix
        self._added = [tag.text for tag in edits.listed_tags(rule.tags)]
        self._effects = (UNCHANGED, HELD, FAILED) if rule.action is Action.IFF else (UNCHANGED, HELD)
        self.fields: list[Field] = []
        names = _set_names(formulas)
        for variable, probe in enumerate(formulas.probes):
            name = f"{probe.plane}:{names[probe.node]}"
            if probe.subreading:
                name += f"/{probe.subreading}"
            symbols = {
                values: _symbol(name, values)
                for values in product((False, True), repeat=len(self._effects))
                if self._can_become(probe, values, variable in looked_back)
            }
            self.fields.append(Field(name, probe, formulas.sets[probe.node], symbols))
        circuit = formulas.circuit
        self._target = circuit.upper(rule.target)
        self._wordform = self._target if rule.wordform is None else circuit.tag(rule.wordform)
        self._matcher = Matcher(circuit, [self._target, self._wordform, *formulas.sets])

    def _can_become(self, probe: Probe, values: Values, seen_again: bool) -> bool:
        """Whether a bit needs a symbol for these values. A change counts only if a test may see it."""
        if len(set(values)) == 1:
            return True
        if not seen_again:
            return False
        if self._unsafe or self._rule.action in REWRITING or probe.plane == "first":
            return True
        # With fewer readings, `any` can only turn false and `all` only true.
        return bool(probe.subreading) or values[0] != (probe.plane == "all")

    def written(self, field: Field, values: Values, effect: int) -> str:
        """The symbol that the transducer writes for a bit."""
        return field.symbols[values] if effect == UNCHANGED else _symbol(field.name, (values[effect],))

    def targets(self, cohort: Cohort) -> list[bool]:
        """Which readings the rule may take."""
        rule, form = self._rule, cohort.wordform
        readings = readings_of(cohort)
        is_last_reading = len(readings) == 1 and (readings[0].placeholder or not self._unsafe)
        if is_last_reading and rule.action not in REWRITING:
            return [False]
        if rule.wordform and not self._matcher.bit(form, cohort, Probe("any", self._wordform)):
            return [False] * len(readings)
        skips_mapped = rule.action in REWRITING or RuleFlag.NOMAPPED in rule.flags
        return [
            level is not None
            and not (skips_mapped and level.mapped)
            and self._target in self._matcher.sets_of(form, level)
            for level in (level_of(reading, rule.subreading) for reading in readings)
        ]

    def _after(self, cohort: Cohort, targets: list[bool], effect: int) -> Cohort:
        """The cohort once the rule has had an effect on it."""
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
        for cohort in (_START, *marked(window, self._prefix)):
            form = None if cohort is _START else cohort.wordform
            targets = [False] if cohort is _START else self.targets(cohort)
            symbols += [TARGET if target else MISS for target in targets]
            symbols.append(BAR)
            outcomes = [self._after(cohort, targets, effect) for effect in self._effects[1:]]
            for field in self.fields:
                now = self._matcher.bit(form, cohort, field.probe)
                values = (now,) * len(self._effects)
                can_change = len(field.symbols) > 2
                if can_change and any(targets):
                    values = (now, *(self._matcher.bit(form, each, field.probe) for each in outcomes))
                symbols.append(field.symbols[values])
        return symbols

    def decode(self, window: Sequence[Cohort], output: Sequence[str]) -> list[Cohort]:
        written: list[list[str]] = [[]]  # the symbols of each cohort's readings
        for symbol in output:
            if symbol == BAR:
                written.append([])
            elif symbol in (TARGET, MISS, REWRITTEN):
                written[-1].append(symbol)
        if len(written) != len(window) + 2:
            raise InputError(f"the output has {len(written) - 2} cohorts, and the window has {len(window)}")
        result = []
        for cohort, symbols in zip(marked(window, self._prefix), written[1:], strict=False):
            if len(symbols) == len(cohort.readings) and REWRITTEN not in symbols:
                result.append(cohort)
            else:
                failed = self._rule.action is Action.IFF and TARGET not in symbols
                result.append(self._after(cohort, self.targets(cohort), FAILED if failed else HELD))
        return result
