# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Sets whose subreading tests depend on the tests that ran before them.

When a test finds no main reading of a cohort in a plain set, CG-3 rules the set out for that cohort. A
later `/1` or `/*` test of the same set then fails, though a subreading matches. We call such a set fragile,
and say that a test which can rule one out *tells*. It matters which of those run at all, and so in their
rules we follow CG-3's order of tests exactly.
"""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.compiler import positions as p
from fomacg_py.compiler import traits as t
from fomacg_py.grammar.model import TagSet, Test

_NEVER_ASKS = p.NOT | p.LOOKS_AT_REMOVED | p.BAG
_NEVER_TELLS = p.ACTIVITY | p.BAG


class Fragile:
    def __init__(self, steps: Iterable[Test], traits: t.Traits) -> None:
        self.numbers: dict[TagSet | None, int] = {}
        for step in steps:
            asks = step.subreading and not int(step.position) & _NEVER_ASKS
            if asks and step.target is not None and not traits.of_set(step.target) & t.SPECIAL:
                self.numbers.setdefault(step.target, len(self.numbers))

    def rules_out(self, step: Test) -> bool:
        if not self.numbers:
            return False
        if step.barrier in self.numbers:
            return True
        position = int(step.position)
        if position & p.OVERRIDE:  # the position of the template's own first step is void
            return any([inner.target in self.numbers for inner in t.steps([step])])
        asks_any = position & (p.CAREFUL | p.SCAN) != p.CAREFUL
        return step.target in self.numbers and asks_any and not (step.subreading or position & _NEVER_TELLS)
