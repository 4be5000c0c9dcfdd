"""Sets whose subreading tests depend on the tests that ran before them.

When a test finds no main reading of a cohort in a plain set, CG-3 rules the set out for that cohort. A
later `/1` or `/*` test of the same set then fails, though a subreading matches. So it matters which tests
run at all, and for the rules that can rule a set out we follow CG-3's order of tests exactly.
"""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.compiler import traits as t
from fomacg_py.grammar.model import TagSet, Test

_NEVER_ASKS = t.position_flags("NOT LOOK_DELETED LOOK_DELAYED LOOK_IGNORED BAG")
_NEVER_TELLS = t.position_flags("ACTIVE INACTIVE BAG")
_CAREFUL, _SCAN, _OVERRIDE = map(t.position_flags, ("CAREFUL", "SCAN", "OVERRIDE"))


class Fragile:
    def __init__(self, steps: Iterable[Test], traits: t.Traits) -> None:
        self.numbers: dict[TagSet, int] = {}
        for step in steps:
            asks = step.subreading and not int(step.position) & _NEVER_ASKS
            if asks and step.target is not None and not traits.of_set(step.target) & t.SPECIAL:
                self.numbers.setdefault(step.target, len(self.numbers))

    def number(self, tag_set: TagSet) -> int:
        return self.numbers.get(tag_set, -1)

    def target_rules_out(self, step: Test) -> bool:
        position = int(step.position)
        asks_any = position & (_CAREFUL | _SCAN) != _CAREFUL
        return (
            step.target in self.numbers and asks_any and not step.subreading and not position & _NEVER_TELLS
        )

    def rules_out(self, step: Test) -> bool:
        if not self.numbers:
            return False
        if int(step.position) & _OVERRIDE:  # the position of the template's own first step is void
            return (
                any(inner.target in self.numbers for inner in t.steps([step])) or step.barrier in self.numbers
            )
        return self.target_rules_out(step) or step.barrier in self.numbers
