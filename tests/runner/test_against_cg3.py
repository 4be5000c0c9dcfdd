"""Random grammars on random streams. FOMACG_FUZZ_ROUNDS gives more of them."""

import os
import subprocess

import pytest
from peers import cg3, needs_cg3
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import LimitError, compile_grammar

pytestmark = needs_cg3

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "60"))
# docs/compatibility.md says how CG-3 damages cohorts under these.
DAMAGING = {"attach", "static"}


def without(features, names):
    return [name for name in features if name not in names]


def differing(folder, features, stream="apertium", trace=False):
    """The seeds on which the engines differ."""
    seeds, compared = [], 0
    for seed in range(ROUNDS):
        maker = Generator(seed, features)
        source, text = maker.grammar(), getattr(maker, stream)()
        theirs = cg3(folder, source, text, stream, ["-t"] * trace)
        if theirs is None:
            continue
        try:
            ours = compile_grammar(source, warn=len).apply(text, stream=stream, trace=trace, warn=len)
        except LimitError:  # the rules loop
            continue
        if stream == "visl":  # CG-3 1.3.9 writes a blank line after each window
            ours, theirs = (list(filter(None, output.split("\n"))) for output in (ours, theirs))
        compared += 1
        seeds += [seed] * (ours != theirs)
    assert compared > ROUNDS * 0.8
    return seeds


def test_cg2(tmp_path):
    assert differing(tmp_path, CG2) == []


def test_cg3(tmp_path):
    assert differing(tmp_path, without(CG2 + CG3, DAMAGING)) == []


def test_traces_in_the_visl_stream(tmp_path):
    assert differing(tmp_path, without(CG2 + CG3, {*DAMAGING, "iff", "variables"}), "visl", trace=True) == []


def test_what_recent_versions_have_added(tmp_path):
    version = subprocess.run(["vislcg3", "--version"], capture_output=True, text=True).stdout
    if "version 1.6." not in version:
        pytest.skip("the installed CG-3 is not 1.6")
    assert differing(tmp_path, without(CG2 + RECENT, {"iff"})) == []
