"""Rule transducers. Each reads what the tests made of a cohort's readings, and says what becomes of each.

In: m (not a target), t (a target whose tests failed), h (a hit), p (protected).
Out: c (copy), d (delete), r (rewrite). A cohort outside the transducer's domain stays as it is.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from pyfoma import FST

from fomacg_py.compiler.tables import Tables
from fomacg_py.grammar.model import Action

INPUTS, OUTPUTS = "mthp", "cdr"

_EXPRESSIONS = {
    "select": "([hp]+ [mt] | [mt]+ [hp]) [mthp]* @ ([hp]:c | [mt]:d)*",
    "remove": "([mthp]* h [mthp]*) & ([mthp]* [mt] [mthp]*) @ (h:d | [mtp]:c)*",
    "remove all": "([mtp]:c)* h:d (h:d | [mtp]:c)*",
    "remove targets": "([mthp]* t [mthp]*) & ([mthp]* [mp] [mthp]*) @ (t:d | [mhp]:c)*",
    "remove all targets": "([mhp]:c)* t:d (t:d | [mhp]:c)*",
    "rewrite": "([mtp]:c)* h:r (h:r | [mtp]:c)*",
    "rewrite first": "([mtp]:c)* h:r ([mthp]:c)*",
}
_ONCE = {
    Action.APPEND,
    Action.RESTORE,
    Action.WITH,
    Action.ADDCOHORT_AFTER,
    Action.ADDCOHORT_BEFORE,
    Action.MERGECOHORTS,
}


def transducer_names(action: Action) -> tuple[str, str, str, str]:
    """The safe and the unsafe transducer for a cohort with a hit, then the same for one without."""
    if action is Action.SELECT:
        return ("select",) * 4
    if action is Action.REMOVE:
        return ("remove", "remove all") * 2
    if action is Action.IFF:
        return ("select", "select", "remove targets", "remove all targets")
    return ("rewrite first" if action in _ONCE else "rewrite",) * 4


@cache
def transducer(name: str) -> Any:
    domain, _, mapping = _EXPRESSIONS[name].rpartition("@")
    machine = FST.re(f"({domain}) @ ({mapping})" if domain else mapping)
    return machine.epsilon_remove().trim().determinize_unweighted().minimize()


class Transducers:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._starts: dict[str, int] = {}
        tables.add("transducers", *[0] * 9)  # the dead state

    def starts(self, action: Action) -> list[int]:
        return [self._starts.get(name) or self._write(name) for name in transducer_names(action)]

    def _write(self, name: str) -> int:
        machine = transducer(name)
        base = self._starts[name] = len(self._tables.rows["transducers"])
        order = [machine.initialstate]
        for state in order:
            arcs = {label[0]: (arc.targetstate, label[-1]) for label, arc in state.all_transitions()}
            targets, outputs = [0] * len(INPUTS), [0] * len(INPUTS)
            for index, symbol in enumerate(INPUTS):
                if symbol in arcs:
                    target, output = arcs[symbol]
                    if target not in order:
                        order.append(target)
                    targets[index], outputs[index] = base + order.index(target), OUTPUTS.index(output)
            self._tables.add("transducers", state in machine.finalstates, *targets, *outputs)
        return base
