"""The part of a whole-sentence transducer that reads one cohort's readings.

It runs the runner's own transducers for both verdicts of the tests, and ends by telling which verdicts
account for what it has written.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from fomacg_py.compiler.transducers import transducer, transducer_names
from fomacg_py.grammar.model import Action

TARGET, MISS, REWRITTEN, BAR = "[t]", "[m]", "[r]", "[|]"
# What the rule does to a cohort: nothing, its action where the tests hold, or an IFF's where they fail.
UNCHANGED, HELD, FAILED = range(3)
_NO_PATH = -1

# An IFF that cannot remove a cohort's readings goes on counting them against later cohorts. No finite
# machine can compare two counts, so there is no path where the carried count reaches this and the
# cohort has more readings than this outside the target.
MOST_CARRIED = 10


class Ending(NamedTuple):
    """One way to account for what was written for a cohort."""

    effect: int
    verdict: bool | None  # what the tests must say, if it matters
    carried: int


class Progress(NamedTuple):
    """A state in the middle of a cohort's readings."""

    held: Any  # the state of the transducer for tests that hold, or None where it has no path
    failed: Any
    effects: frozenset[int]  # those that would have written the output so far
    carried: int  # from earlier cohorts; see MOST_CARRIED
    total: int  # `carried`, and the targets
    misses: int


class Actions:
    def __init__(self, action: Action, unsafe: bool) -> None:
        names = transducer_names(action)
        self._held = transducer(names[unsafe])
        self._failed = transducer(names[2 + unsafe]) if action is Action.IFF else None
        self._counts = action is Action.IFF and not unsafe
        self.arcs = cache(self._arcs)
        self.endings = cache(self._endings)

    def start(self, carried: int) -> Progress:
        failed = self._failed.initialstate if self._failed is not None else None
        return Progress(self._held.initialstate, failed, frozenset(range(3)), carried, carried, 0)

    def _arcs(self, at: Progress) -> list[tuple[str, str, Progress]]:
        """For the next reading: the symbol read, the symbol written, and the state after it."""
        arcs = []
        for symbol, if_held, if_failed in ((TARGET, "h", "t"), (MISS, "m", "m")):
            written = {"c": symbol, "d": "", "r": REWRITTEN, None: None}
            held, held_output = _follow(at.held, if_held)
            failed, failed_output = _follow(at.failed, if_failed)
            outputs = (symbol, written[held_output], written[failed_output])  # by effect
            total = min(at.total + (self._counts and symbol == TARGET), MOST_CARRIED)
            misses = min(at.misses + (self._counts and symbol == MISS), at.carried + 1)
            for output in (symbol, "", REWRITTEN):
                if effects := frozenset(effect for effect in at.effects if outputs[effect] == output):
                    arcs.append((symbol, output, Progress(held, failed, effects, at.carried, total, misses)))
        return arcs

    def _endings(self, at: Progress) -> list[Ending]:
        """At the end of the readings. Each verdict has an effect, and a count to carry on."""
        held = (HELD if at.held in self._held.finalstates else UNCHANGED, at.carried)
        failed = (UNCHANGED, at.carried)
        removes = self._failed is not None and at.failed in self._failed.finalstates
        if self._counts and at.misses <= at.carried:
            failed = (UNCHANGED, at.total)
        elif removes:
            failed = (FAILED if at.carried < MOST_CARRIED else _NO_PATH, 0)
        endings = [Ending(held[0], True, held[1]), Ending(failed[0], False, failed[1])]
        if held == failed:
            endings = [Ending(held[0], None, held[1])]
        return [ending for ending in endings if ending.effect in at.effects]


def _follow(state: Any, symbol: str) -> tuple[Any, str | None]:
    for label, arc in state.all_transitions() if state is not None else ():
        if label[0] == symbol:
            return arc.targetstate, label[-1]
    return None, None
