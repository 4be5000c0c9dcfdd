# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Writes the prefilter, which tells from the profiles around a cohort which rules are worth trying there.

A slot is a rule with its conditions, and a bit in a mask. A rule has one slot; or, if its tests change
places, one for each test that may be at the front.

What a slot needs of the target itself is its demand, and its rarest need is its key. The slots are sorted by
these, and neighbours with the same demand share a row. So a profile's bits lead straight to the few demands
that it could meet.

For each neighbour there is a lane, which maps that neighbour's profile to the mask of the slots that it
permits. Each bit of the profile triggers effects: it meets the need of some slots, and vetoes others.
cython_ext/runner/schedule/prefilter.pxi is the other side.
"""

from __future__ import annotations

from itertools import accumulate

from fomacg_py.compiler.circuit import ANY, NEVER, SEEN, Circuit, probe_of
from fomacg_py.compiler.conditions import Condition
from fomacg_py.compiler.tables import Tables, halves
from fomacg_py.compiler.wiring import Wiring, whole_words
from fomacg_py.image.layout import MOST_REACH

NO_RIVAL = probe_of(SEEN, NEVER)
_ALWAYS = probe_of(SEEN, ANY)
_BITS = [pow(2, place) for place in range(64)]
_WORTH_A_LANE = 25  # a lane costs time at each cohort, which pays if one slot in so many has a use for it


class Slot:
    def __init__(self, rule: int, gate: int, rival: int, needs_choice: bool, conditions: list[Condition]):
        self.rule = rule
        self.gate = gate  # some reading may be a target
        self.rival = rival  # every reading is one, so that a safe rule has nothing to do
        self.needs_choice = needs_choice
        self.conditions = conditions
        self.number = -1


class _Lane:
    def __init__(self) -> None:
        self.met: dict[int, list[int]] = {}  # by probe, the slots that need it
        self.vetoed: dict[int, list[int]] = {}


class Prefilter:
    def __init__(self, circuit: Circuit) -> None:
        self.slots: list[Slot] = []
        self._lexical = circuit.lexical

    def _rarity(self, probe: int) -> int:
        """A guess: words are rarer than tags, and all the readings agree less often than one does."""
        node = probe // 4
        plane = probe % 4
        return 0 if node == ANY else 3 if node in self._lexical else 1 if plane == SEEN else 2

    def write(self, tables: Tables, wiring: Wiring) -> tuple[int, int]:
        """Gives the number of bits in a mask, and the farthest offset that has a lane."""
        slot_bits = whole_words(len(self.slots)) or 64
        lanes = {offset: _Lane() for offset in range(-MOST_REACH, MOST_REACH + 1)}
        users = [0] * (MOST_REACH + 1)
        for slot in self._write_slots(tables, wiring):
            needs: dict[int, int] = {}
            for offset, probe, holds in slot.conditions:
                if not holds:
                    lane = lanes[offset]
                    lane.vetoed.setdefault(probe, []).append(slot.number)
                    users[abs(offset)] += 1
                elif offset not in needs or self._rarity(probe) > self._rarity(needs[offset]):
                    needs[offset] = probe
            for offset, probe in needs.items():
                lane = lanes[offset]
                lane.met.setdefault(probe, []).append(slot.number)
                users[abs(offset)] += 1
        reach = max([d for d, count in enumerate(users) if count * _WORTH_A_LANE > len(self.slots) or not d])
        for offset in range(-reach, reach + 1):
            if offset:
                _write_lane(tables, wiring, lanes[offset], slot_bits)
        tables.add("triggers", [tables.count("effects")])
        return slot_bits, reach

    def _write_slots(self, tables: Tables, wiring: Wiring) -> list[Slot]:
        """Those that need no choice of readings come first, and have keys of their own."""
        at = wiring.address_of
        demands = []  # each with its key first
        for slot in self.slots:
            needs = [slot.gate]
            vetoes: list[int] = []
            for offset, probe, holds in slot.conditions:
                if not offset:
                    (needs if holds else vetoes).append(probe)
            if len(needs) > 1:
                needs.sort(key=self._rarity, reverse=True)
            needs += (_ALWAYS, _ALWAYS)
            vetoes += (NO_RIVAL, NO_RIVAL)
            key = at[needs[0]] + (wiring.profile_bits if slot.needs_choice else 0)
            demands.append((key, at[needs[1]], at[needs[2]], at[vetoes[0]], at[vetoes[1]], at[slot.rival]))
        order = sorted(range(len(demands)), key=demands.__getitem__)
        slots = [self.slots[index] for index in order]
        for number, slot in enumerate(slots):
            slot.number = number
        tables.extend("slots", [slot.rule for slot in slots])
        _write_demands(tables, [demands[index] for index in order], 2 * wiring.profile_bits)
        return slots


def _write_demands(tables: Tables, demands: list[tuple[int, ...]], key_count: int) -> None:
    """`demands` has one for each slot. A row is for those in one word of a mask that have the same."""
    rows: dict[tuple[tuple[int, ...], int], int] = {}
    for slot, demand in enumerate(demands):
        row = (demand, slot >> 6)
        rows[row] = rows.get(row, 0) | _BITS[slot & 63]
    counts = [0] * key_count
    cells = tables.cells["demands"]
    for (demand, word), bits in rows.items():
        counts[demand[0]] += 1
        cells += demand[1:]
        cells.append(word)
        cells += halves(bits)
    tables.extend("keys", list(accumulate(counts, initial=0)))
    tables.add_masks("heard", [_mask([demand[0] for demand in demands])], key_count)


def _write_lane(tables: Tables, wiring: Wiring, lane: _Lane, slot_bits: int) -> None:
    """An effect sets bits in one word of two masks that lie end to end: the needs met, and the vetoes."""
    effects: dict[int, dict[int, int]] = {}  # by address, then by word
    for first, by_probe in ((0, lane.met), (slot_bits, lane.vetoed)):
        for probe, slots in by_probe.items():
            words = effects.setdefault(wiring.address_of[probe], {})
            for slot in slots:
                word = (first + slot) >> 6
                words[word] = words.get(word, 0) | _BITS[slot & 63]
    starts: list[int] = []  # by address, the row of its first effect
    cells = tables.cells["effects"]
    for address in sorted(effects):
        starts += [tables.count("effects")] * (address + 1 - len(starts))
        for word, bits in effects[address].items():
            cells.append(word)
            cells += halves(bits)
    starts += [tables.count("effects")] * (wiring.profile_bits - len(starts))
    tables.extend("triggers", starts)
    tables.add_masks("heard", [_mask(list(effects))], wiring.profile_bits)
    needy = _mask([slot for slots in lane.met.values() for slot in slots])
    tables.add_masks("free_slots", [(1 << slot_bits) - 1 - needy], slot_bits)


def _mask(bits: list[int]) -> int:
    digits = bytearray(b"0" * (max(bits, default=0) + 1))
    for bit in bits:
        digits[bit] = ord("1")
    return int(digits[::-1], 2)
