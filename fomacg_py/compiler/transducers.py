"""Rule transducers. Each reads what the tests made of a cohort's readings, and says what becomes of each.

In: m (not a target), t (a target whose tests failed), h (a hit), p (protected).
Out: c (copy), d (delete), r (rewrite). A cohort outside the transducer's domain stays as it is.

The expressions define them. The image gets them from the tables below, so that compiling a grammar does not
have to load pyfoma, and a test proves that the two agree.
"""

from __future__ import annotations

from functools import cache

from fomacg_py.compiler.tables import Tables
from fomacg_py.grammar.actions import Action, Trait

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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
# A word for each state: for m, t, h and p in turn, the output and the next state. The last state is final.
TABLES = {
    "select": "d1d1c2c2 d1d1c3c3 d3d3c2c2 d3d3c3c3",
    "remove": "c1c1d2c0 c1c1d3c1 c3c3d2c2 c3c3d3c3",
    "remove all": "c0c0d1c0 c1c1d1c1",
    "remove targets": "c1d2c0c1 c1d3c1c1 c3d2c2c3 c3d3c3c3",
    "remove all targets": "c0d1c0c0 c1d1c1c1",
    "rewrite": "c0c0r1c0 c1c1r1c1",
    "rewrite first": "c0c0r1c0 c1c1c1c1",
}


def transducer_names(action: Action) -> tuple[str, str, str, str]:
    """The safe and the unsafe transducer for a cohort with a hit, then the same for one without."""
    if action is Action.SELECT:
        return ("select",) * 4
    if action is Action.REMOVE:
        return ("remove", "remove all") * 2
    if action is Action.IFF:
        return ("select", "select", "remove targets", "remove all targets")
    return ("rewrite first" if action.traits & Trait.ONCE else "rewrite",) * 4


@cache
def transducer(name: str) -> Any:
    """As pyfoma's FST."""
    from pyfoma import FST

    domain, _, mapping = _EXPRESSIONS[name].rpartition("@")
    machine = FST.re(f"({domain}) @ ({mapping})" if domain else mapping)
    return machine.epsilon_remove().trim().determinize_unweighted().minimize()


def write_transducers(tables: Tables) -> dict[str, int]:
    """Gives the start state of each."""
    starts = {}
    for name, table in TABLES.items():
        start = starts[name] = tables.count("transducers")
        states = table.split()
        for number, arcs in enumerate(states, 1):
            targets = [start + int(digit) for digit in arcs[1::2]]
            outputs = [OUTPUTS.index(letter) for letter in arcs[::2]]
            tables.add("transducers", [number == len(states), *targets, *outputs])
    return starts
