"""The prefilter: what each rule needs of the cohorts at fixed offsets from its target.

A rule has a slot, which is a bit in a mask. For each offset there is a lane, which maps a cohort's symbol
to the mask of the slots that the cohort permits there. The conditions are necessary, never sufficient.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fomacg_py.compiler import traits as t
from fomacg_py.compiler.automata import Automata
from fomacg_py.compiler.circuit import ANY, SUBREADING, Bits, Circuit, Plane, Probe
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.shapes import CAREFUL, NEGATE, NOT, SCAN, SCANS
from fomacg_py.compiler.tables import Tables, signed
from fomacg_py.grammar.model import ALL_SUBREADINGS, Test
from fomacg_py.image.layout import LAYERS

_UNPLACED = t.position_flags(
    "ABSOLUTE SPAN_LEFT SPAN_RIGHT SPAN_BOTH LEFT_PAREN RIGHT_PAREN SELF NONE ALL JUMP BAG"
    " LOOK_DELETED LOOK_DELAYED LOOK_IGNORED ACTIVE INACTIVE"
)
_FARTHEST = 4


class Condition(NamedTuple):
    offset: int
    probe: Probe
    holds: bool


class Conditions(NamedTuple):
    found: list[Condition]
    complete: bool  # the test is nothing more than these


class Prefilter:
    def __init__(self, circuit: Circuit, automata: Automata, fragile: Fragile) -> None:
        self._circuit, self._automata, self._fragile = circuit, automata, fragile
        self._slots: list[tuple[Probe, set[Condition]]] = []
        self._known: dict[Test, Conditions] = {}

    def add_slot(self, target: Probe, conditions: Iterable[Condition]) -> None:
        kept = {c for c in conditions if abs(c.offset) <= _FARTHEST}
        for condition in kept:
            self._circuit.probe(*condition.probe)
        self._slots.append((self._circuit.probe(*target), kept | {Condition(0, target, True)}))

    def of_test(self, test: Test) -> Conditions:
        """Conditions without which the test fails, and does so before it can rule out a fragile set."""
        if test not in self._known:
            self._known[test] = self._follow(test)
        return self._known[test]

    def _follow(self, test: Test) -> Conditions:
        found: list[Condition] = []
        visited, complete = [0], True
        step: Test | None = test
        while step is not None:
            position = int(step.position)
            if step.target is None or position & _UNPLACED or (position & SCANS and not step.offset):
                return Conditions(found, False)
            offset = visited[-1] + step.offset
            tells = self._fragile.rules_out(step)
            # At its origin a test finds no cohort, and so its negation holds.
            returns = step.offset != 0 and offset in visited
            exact = self._circuit.exact(step.target)
            if position & (NEGATE | NOT):
                veto = self._veto(step, position, exact)
                if veto is not None and not returns and step.barrier not in self._fragile.numbers:
                    found.append(Condition(offset, veto, False))
                if position & (NEGATE | SCANS):
                    return Conditions(found, False)
            elif position & SCANS or step.barrier in self._fragile.numbers:
                return Conditions([*found, Condition(offset, (Plane.SEEN, ANY), True)], False)
            else:
                found.append(Condition(offset, self._need(step, position, tells), True))
            if tells:
                return Conditions(found, False)
            complete = complete and exact is not None and not step.subreading
            visited.append(offset)
            step = step.link
        return Conditions(found, complete)

    def _need(self, step: Test, position: int, tells: bool) -> Probe:
        assert step.target is not None
        node = self._circuit.upper(step.target)
        if step.subreading or tells:
            node = self._circuit.either([node, SUBREADING])
        careful = position & CAREFUL and step.subreading in (0, ALL_SUBREADINGS)
        if careful and step.link is not None and self._automata.has_effects(step.link, False):
            careful = False
        return Plane.ALL if careful else Plane.SEEN, node

    def _veto(self, step: Test, position: int, node: int | None) -> Probe | None:
        if node is None or position & (NOT | NEGATE) == NOT | NEGATE or position & SCANS not in (0, SCAN):
            return None
        if position & NEGATE and step.link is not None:
            return None
        if step.subreading:
            if step.subreading != ALL_SUBREADINGS or position & (CAREFUL | NEGATE):
                return None
            return Plane.SEEN, self._circuit.both([node], [SUBREADING])
        if step.target in self._fragile.numbers and (position & NEGATE or step.barrier is not None):
            return None
        if position & CAREFUL:
            return Plane.FIRST if position & NOT else Plane.ALL, node
        return Plane.SEEN, node

    def write(self, tables: Tables, bits: Bits) -> tuple[int, int]:
        """Write the lanes: those of the offsets from left to right, then one for the targets alone.

        Gives the number of words in a mask, and the farthest offset.
        """
        words = (len(self._slots) + 255) // 256 * 4 or 4
        users = Counter(d for _, found in self._slots for d in {abs(c.offset) for c in found})
        # A lane costs time at each cohort, which a few rules do not repay.
        reach = max((d for d, count in users.items() if count * 25 >= len(self._slots)), default=0)
        lanes: list[dict[tuple[int, int], int]] = [defaultdict(int) for _ in range(2 * reach + 2)]
        for slot, (target, found) in enumerate(self._slots):
            lanes[-1][bits.address(target), 0] |= 1 << slot
            layers, bit = [0] * len(lanes), 1 << slot
            for _, (offset, probe, holds) in sorted([(self._rank(c, target), c) for c in found]):
                lane = offset + reach
                if abs(offset) <= reach and (not holds or layers[lane] < LAYERS):
                    lanes[lane][bits.address(probe), layers[lane] if holds else LAYERS] |= bit
                    layers[lane] += holds
        for masks in lanes:
            _write_lane(tables, masks, words, bits.state_words, len(self._slots))
        return words, reach

    def _rank(self, condition: Condition, target: Probe) -> int:
        if condition.probe == target:
            return 0
        return 1 if self._circuit.is_lexical(condition.probe[1]) else 3 if condition.probe[1] == ANY else 2


def _write_lane(
    tables: Tables, lane: dict[tuple[int, int], int], words: int, state_words: int, slots: int
) -> None:
    """A bit of the symbol triggers effects. Each sets bits of a layer: needs that are met, or vetoes."""
    effects: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
    needed = [0] * LAYERS
    for (address, layer), mask in lane.items():
        if layer < LAYERS:
            needed[layer] |= mask
        while mask:
            word = (mask.bit_length() - 1) // 64
            value = mask >> 64 * word
            mask ^= value << 64 * word
            effects[address].append((layer * words + word, 0, signed(value), signed(value >> 32)))
    triggers = [(0, 0)] * (64 * state_words)
    for address in sorted(effects):
        triggers[address] = tables.extend("effects", effects[address])
    tables.extend("triggers", triggers)
    _write_words(tables, "lane_bits", sum(1 << address for address in effects), state_words)
    for mask in needed:
        _write_words(tables, "lane_needs", (1 << slots) - 1 & ~mask, words)


def _write_words(tables: Tables, table: str, mask: int, words: int) -> None:
    for word in range(words):
        tables.add(table, signed(mask >> 64 * word), signed(mask >> 64 * word + 32))
