import random
from itertools import product

import pytest

from fomacg_py.analyzer._machines import Nfa, Pairs


def closure(states, arcs):
    while more := {t for s, symbol, t in arcs if s in states and not symbol} - states:
        states = states | more
    return states


@pytest.mark.parametrize("seed", range(60))
def test_machines_are_equivalent_and_minimal(seed):
    generator = random.Random(seed)
    nfa = Nfa(Pairs())
    finality = [0] + [generator.choice([0, 0, 1, 2]) for _ in range(6)]
    for flags in finality[1:]:
        nfa.state(flags)
    arcs = [(generator.randrange(7), generator.randrange(3), generator.randrange(7)) for _ in range(14)]
    for source, symbol, target in arcs:
        nfa.path(source, (symbol,), (symbol,), target)
    machine = nfa.minimal()
    moves = [{symbol: target for symbol, _, target in machine.arcs(s)} for s in range(machine.states)]

    for word in product((1, 2), repeat=7):
        states, state = closure({0}, arcs), 0
        for symbol in word:
            states = closure({t for s, other, t in arcs if s in states and other == symbol}, arcs)
            state = None if state is None else moves[state].get(symbol)
            assert (0 if state is None else machine.finality(state)) == sum({finality[s] for s in states})

    # Moore's refinement finds no two states alike.
    classes = [machine.finality(state) for state in range(machine.states)]
    for _ in moves:
        keys = [
            (own, *((s, classes[t]) for s, t in move.items()))
            for own, move in zip(classes, moves, strict=True)
        ]
        classes = list(map(keys.index, keys))
    assert len(set(classes)) == machine.states
