"""What all the proofs about one grammar share: its formulas, its assumptions, and the allowance of work."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from fomacg_py.checks.changes import assumptions_of
from fomacg_py.checks.conditions import Conditions
from fomacg_py.checks.prover import Prover, Window
from fomacg_py.checks.readings import Assumptions
from fomacg_py.grammar.model import GrammarModel, Rule
from fomacg_py.machines.bdd import TooLarge
from fomacg_py.machines.formulas import Formulas
from fomacg_py.machines.sets import SetCircuit

GAVE_UP = (TooLarge, RecursionError)
_PREMISES = {
    "one_word": "a word has one wordform and a reading one baseform",
    "begin": "only a window's start has >>>",
    "end": "only a window's last word has <<<",
}


class Reasoning:
    def __init__(self, model: GrammarModel, options: Mapping[str, Any], effort: int) -> None:
        self.model = model
        self.options = options
        self._effort = effort
        circuit = SetCircuit(model.mapping_prefix)
        self.formulas = Formulas(circuit)
        self.conditions = Conditions(model, self.formulas, options)
        self.assumed = assumptions_of(model)
        edges = {tag.text: tag for tag in model.tags if tag.text in (">>>", "<<<") and not tag.flags}
        self.prover = cache(lambda assumed: Prover(self.formulas, assumed, edges))
        # Every tag gets its node now, so that the table of the atoms' tags is made once.
        for tag_set in model.named_sets.values():
            circuit.upper(tag_set)
        for tag in model.tags:
            circuit.tag(tag)

    def start_afresh(self) -> None:
        """Give the next step a whole allowance. It raises one of GAVE_UP when that is spent."""
        self.formulas.bdd.allowance = self._effort

    def acts(self, rule: Rule, earlier: bool = False) -> int:
        """A claim that holds wherever the rule acts. `earlier` is as in `Probe`."""
        condition = self.conditions.of_rule(rule, earlier)
        return self.formulas.bdd.both(condition.target, condition.choice, *condition.tests)

    def window(self, claim: int, assumed: Assumptions | None = None) -> Window | None:
        """A window on which the claim holds, or None if there is none."""
        self.start_afresh()
        return self.prover(self.assumed if assumed is None else assumed).window(claim)

    def can_hold(self, claim: int, assumed: Assumptions | None = None) -> bool:
        """Errs towards yes."""
        try:
            return self.window(claim, assumed) is not None
        except GAVE_UP:
            return True

    def premises(self, claim: int, assumed: Assumptions) -> str:
        """The assumptions without which a refuted claim could hold, as the end of a message."""
        for name in _PREMISES:
            fewer = assumed._replace(**{name: False})
            if fewer != assumed and not self.can_hold(claim, fewer):
                assumed = fewer
        used = [text for name, text in _PREMISES.items() if getattr(assumed, name)]
        return ", since " + " and ".join(used) if used else ""
