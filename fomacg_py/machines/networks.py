"""Machines as plain lists of arcs: exploring, minimising, and writing out.

pyfoma's own algorithms are too slow for the many thousands of states that a real rule can have.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

from pyfoma.fst import FST, State  # where both 1.0 and 1.1 have them

from fomacg_py.machines.bdd import TooLarge

Key = TypeVar("Key", bound=Hashable)
Label = tuple[str, str]  # in and out; "" is the empty string


class Network(NamedTuple):
    arcs: list[list[tuple[Label, int]]]  # state 0 is the start
    finals: set[int]


def explore(
    start: Key,
    arcs_of: Callable[[Key], Iterable[tuple[Label, Key]]],
    is_final: Callable[[Key], bool],
    most_states: int,
) -> Network:
    """The states that can be reached from `start`, numbered as they are met."""
    keys = [start]
    numbers = {start: 0}
    network = Network([], set())
    for number, key in enumerate(keys):
        arcs = []
        for label, target in arcs_of(key):
            reached = numbers.setdefault(target, len(keys))
            if reached == len(keys):
                keys.append(target)
            arcs.append((label, reached))
        if len(keys) > most_states:
            raise TooLarge
        network.arcs.append(arcs)
        if is_final(key):
            network.finals.add(number)
    return network


def _useful(finals: set[int], sources: list[list[int]]) -> set[int]:
    """The states from which a final one can be reached."""
    useful = set(finals)
    pending = list(finals)
    while pending:
        fresh = set(sources[pending.pop()]) - useful
        useful |= fresh
        pending += fresh
    return useful


def minimized(network: Network) -> Network:
    """Drop the states that lead nowhere and merge those that behave alike. A DFA comes out minimal.

    States start in two blocks, final and not. A block is split until all its states have the same arcs to
    the same blocks.
    """
    sources: list[list[int]] = [[] for _ in network.arcs]
    for state, arcs in enumerate(network.arcs):
        for _, target in arcs:
            sources[target].append(state)
    useful = _useful(network.finals, sources)
    if 0 not in useful:
        return Network([[]], set())
    kept = [[arc for arc in arcs if arc[1] in useful] for arcs in network.arcs]
    block_of = [int(state in network.finals) for state in range(len(kept))]
    blocks = [useful - network.finals, set(network.finals)]
    stale = useful
    while stale:
        # Only the states with an arc to one that has moved can differ from the rest of their block.
        splits: dict[int, dict[frozenset[tuple[Label, int]], list[int]]] = {}
        for state in stale:
            signature = frozenset([(label, block_of[target]) for label, target in kept[state]])
            splits.setdefault(block_of[state], {}).setdefault(signature, []).append(state)
        stale = set()
        for block, groups in splits.items():
            parts = sorted(groups.values(), key=len)
            if sum(map(len, parts)) == len(blocks[block]):
                parts.pop()  # the largest part keeps the block
            for part in parts:
                blocks[block].difference_update(part)
                for state in part:
                    block_of[state] = len(blocks)
                    stale.update(sources[state])
                blocks.append(set(part))

    first = [min(block, default=0) for block in blocks]

    def merged(state: int) -> list[tuple[Label, int]]:
        return sorted({(label, first[block_of[target]]) for label, target in kept[state]})

    return explore(0, merged, network.finals.__contains__, len(kept))


def to_att(network: Network) -> str:
    lines = [
        f"{state}\t{target}\t{upper}\t{lower or '@0@'}\n"
        for state, arcs in enumerate(network.arcs)
        for (upper, lower), target in arcs
    ]
    return "".join(lines + [f"{state}\n" for state in sorted(network.finals)])


class _Machine(FST):  # type: ignore[misc]
    def tokenize_against_alphabet(self, word: str | list[str]) -> Any:
        """pyfoma 1.1 takes a list of symbols as it is. This has 1.0 do the same."""
        return super().tokenize_against_alphabet(word) if isinstance(word, str) else word


def to_pyfoma(network: Network, alphabet: Iterable[str]) -> Any:
    machine = _Machine(alphabet=set(alphabet))
    states = [machine.initialstate, *(State() for _ in network.arcs[1:])]
    machine.states = set(states)
    for state, arcs in zip(states, network.arcs, strict=True):
        for label, target in arcs:
            state.add_transition(states[target], label[:1] if label[0] == label[1] else label)
    for number in network.finals:
        states[number].finalweight = 0.0
        machine.finalstates.add(states[number])
    return machine
