"""Damaged grammars load or raise a FomacgError. FOMACG_FUZZ_ROUNDS makes the run longer."""

import os
import random

import pytest

from fomacg_py.errors import FomacgError
from fomacg_py.grammar import parse_grammar
from fomacg_py.grammar.binary import read_binary
from fomacg_py.grammar.show import show_grammar

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "200"))
SIGNS = [
    *' \n;#"()[]{}\\^*$&:,/<>=+-|∩∆rivlp0\f\0',
    " OR ",
    " LINK ",
    "T:",
    "$$",
    "VAR:",
    "SET:",
    "\\u",
    "WITH ",
]
BYTES = [b"\0", b"\1", b"\x7f", b"\xff", b"\0\0\0\0", b"\xff\xff\xff\xff"]


def mutate(rng, original, pieces):
    result = original
    for _ in range(rng.choice((1, 1, 2, 6))):
        at, other, size = rng.randrange(len(original)), rng.randrange(len(original)), rng.choice((1, 4, 20))
        new = rng.choice((rng.choice(pieces), original[other : other + size]))
        result = result[:at] + new + result[at + rng.choice((len(new), len(new), 0, size)) :]
    return result


def check_mutants(original, pieces, read):
    loaded = 0
    for seed in range(ROUNDS):
        try:
            model = read(mutate(random.Random(seed), original, pieces), "mutant")
        except FomacgError as error:
            assert str(error).startswith("mutant:"), seed
        else:
            assert show_grammar(model).count(";") >= len(model.rules), seed
            loaded += 1
    assert 0 < loaded < ROUNDS


@pytest.mark.parametrize("name", ["classic.cg3", "modern.cg3"])
def test_source(data, name):
    check_mutants((data / name).read_text(encoding="utf-8"), SIGNS, parse_grammar)


@pytest.mark.parametrize("name", ["classic-13892.cg3b", "modern-13898.cg3b"])
def test_binary(data, name):
    check_mutants((data / name).read_bytes(), BYTES, read_binary)
