"""Nothing that is done for speed changes the output, under any option."""

import os
import random

import pytest
from fuzzing import mutated, outcome
from random_cg import CG2, CG3, RECENT, Generator
from random_edges import EdgeGenerator
from random_options import EVERY, some_options

from fomacg_py import GrammarError, compile_grammar
from fomacg_py.runner.options import TECHNIQUES

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "100"))


@pytest.fixture(scope="module", params=[Generator, EdgeGenerator])
def cases(request):
    found = []
    for seed in range(ROUNDS):
        maker = request.param(seed, CG2 + CG3 + RECENT if seed % 3 else CG2)
        try:
            grammar = compile_grammar(maker.grammar(), warn=len)
        except GrammarError:
            continue
        options = {"stream": "visl" if seed % 2 else "apertium", "trace": seed % 5 > 0, "max_runs": 20}
        options.update(some_options(seed, EVERY), warn=len)
        data = getattr(maker, options["stream"])().encode()
        expected = outcome(grammar.session(**options), [data])
        if len(expected[0]) < 1000 * len(data):  # the trace of rules that loop takes too long to repeat
            found.append((seed, grammar, options, data, expected))
    assert sum(b"REMOVE:" in output for *_, (output, _) in found) > ROUNDS // 8
    assert {name for _, _, options, *_ in found for name in options} >= set(EVERY)
    return found


def differing(cases, **changes):
    return [
        seed
        for seed, grammar, options, data, expected in cases
        if outcome(grammar.session(**options, **changes), [data]) != expected
    ]


@pytest.mark.parametrize("off", [*((name,) for name in TECHNIQUES), TECHNIQUES], ids="+".join)
def test_each_can_be_switched_off(cases, off):
    assert differing(cases, without=off) == []


ODD_PIECES = [
    *(sign.encode() for sign in '\\<>/$+#"@ \t\n\r\x01é\xa0\u2003'),
    *(b"<@x>", b" @x", b"<>", b'""', b'"<w>"', b"\xc3", b"x" * 70),
]


def test_odd_readings_are_the_same_without_their_tails(cases):
    for seed, grammar, options, data, _ in cases:
        odd = [mutated(random.Random(seed), data[:3000], ODD_PIECES)]
        plain = grammar.session(**options, without=["tail_cache", "word_cache"])
        assert outcome(grammar.session(**options), odd) == outcome(plain, odd), seed


@pytest.mark.parametrize(
    ("stream", "kept", "removed", "end"),
    [("apertium", "^{0}/{0}<{0}>", "/x<v>", "$ "), ("visl", '"<{0}>"\n\t"{0}" {0}\n', '\t"x" v\n', "")],
)
def test_words_of_any_length_that_differ_in_their_last_letter(stream, kept, removed, end):
    """Texts are hashed, compared and copied 16, 32 or 64 bytes at a time."""
    words = [kept.format("a" * length + last) for length in range(140) for last in "bcé"] * 2
    grammar = compile_grammar('DELIMITERS = "<ab>" ;\nSECTION\nREMOVE (v) ;')
    output = grammar.apply("".join(word + removed + end for word in words), stream=stream)
    assert output.split() == "".join(word + end for word in words).split()


def test_caches_can_be_emptied_at_any_cohort(cases):
    assert differing([case for case in cases if len(case[3]) < 5000], cache_size=0) == []


def test_input_can_come_a_byte_at_a_time(cases):
    for seed, grammar, options, data, expected in cases:
        chunks = (data[at : at + 1] for at in range(len(data)))
        assert outcome(grammar.session(**options), chunks) == expected, seed


def test_warm_caches_change_nothing(cases):
    for seed, grammar, options, data, expected in cases:
        session = grammar.session(**options)
        assert [outcome(session, [data]) for _ in range(2)] == [expected, expected], seed
