"""Nothing that is done for speed changes the output."""

import pytest
from fuzzing import outcome
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import GrammarError, compile_grammar
from fomacg_py.runner.options import TECHNIQUES


@pytest.fixture(scope="module")
def cases():
    found = []
    for seed in range(60):
        maker = Generator(seed, CG2 + CG3 + RECENT if seed % 3 else CG2)
        try:
            grammar = compile_grammar(maker.grammar(), warn=len)
        except GrammarError:
            continue
        options = {"stream": "visl" if seed % 2 else "apertium", "trace": True, "warn": len, "max_runs": 20}
        data = getattr(maker, options["stream"])().encode()
        found.append((seed, grammar, options, data, outcome(grammar.session(**options), [data])))
    assert sum(b"REMOVE:" in output for *_, (output, _) in found) > 20
    return found


@pytest.mark.parametrize("off", [*((name,) for name in TECHNIQUES), TECHNIQUES], ids="+".join)
def test_each_can_be_switched_off(cases, off):
    for seed, grammar, options, data, expected in cases:
        assert outcome(grammar.session(**options, without=off), [data]) == expected, seed


def test_caches_can_be_emptied_at_any_cohort(cases):
    for seed, grammar, options, data, expected in cases:
        if len(data) < 5000:
            assert outcome(grammar.session(**options, cache_size=0), [data]) == expected, seed


def test_input_can_come_a_byte_at_a_time(cases):
    for seed, grammar, options, data, expected in cases:
        chunks = (data[at : at + 1] for at in range(len(data)))
        assert outcome(grammar.session(**options), chunks) == expected, seed


def test_warm_caches_change_nothing(cases):
    for seed, grammar, options, data, expected in cases:
        session = grammar.session(**options)
        assert [outcome(session, [data]) for _ in range(2)] == [expected, expected], seed
