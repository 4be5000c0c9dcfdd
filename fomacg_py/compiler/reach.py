# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""What a test has, with its links, templates and alternatives. Each is worked out once."""

from __future__ import annotations

from fomacg_py.compiler import positions as p
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.grammar.model import TagSet, Test


class Reach:
    def __init__(self, traits: int, positions: int, tells: bool) -> None:
        self.traits = traits  # of all its sets
        self.positions = positions
        self.tells = tells  # it can rule out a fragile set


def visited_traits(captures: bool) -> int:
    """The traits of a set whose bit is too little, in a rule that does or does not use captures."""
    return t.DYNAMIC | t.CAPTURES if captures else t.DYNAMIC


class Reaches:
    def __init__(self, traits: t.Traits, fragile: Fragile) -> None:
        self._traits = traits
        self._fragile = fragile
        self._known: dict[Test, Reach] = {}

    def of(self, test: Test) -> Reach:
        reach = self._known.get(test)
        if reach is not None:
            return reach
        reach = self._known[test] = Reach(0, 0, False)
        is_alone = test.link is None and test.target is not None
        for step in [test] if is_alone else t.steps([test]):
            reach.traits |= self._traits.of_step(step)
            reach.positions |= int(step.position)
            reach.tells = reach.tells or self._fragile.rules_out(step)
        return reach

    def has_effects(self, test: Test, captures: bool) -> bool:
        """Whether running the test can leave something behind: a binding, a capture, a register."""
        reach = self.of(test)
        lasting = t.UNIFIES | t.CAPTURES if captures else t.UNIFIES
        return bool(reach.tells or reach.positions & p.WRITES_REGISTERS or reach.traits & lasting)

    def visits(self, tag_set: TagSet | None, position: int, captures: bool) -> bool:
        """Whether a step has to look at a cohort's readings one by one for this set."""
        return bool(position & p.BY_READING or self._traits.of_set(tag_set) & visited_traits(captures))

    def is_guarded(self, test: Test, position: int, captures: bool) -> bool:
        """The same for the step's own set, where its position and its link count too."""
        if test.subreading or position & p.ATTACH or self.visits(test.target, position, captures):
            return True
        # CG-3 runs the link of a careful test after the first reading, even if the second fails.
        return bool(position & p.CAREFUL) and test.link is not None and self.has_effects(test.link, captures)
