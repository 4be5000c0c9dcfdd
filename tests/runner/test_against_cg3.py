"""Random grammars on random streams, against the installed CG-3 and against results recorded from 1.6.7.

FOMACG_FUZZ_ROUNDS gives more of the former. To record anew, run this file with 1.6.7 first in PATH.
"""

import hashlib
import json
import os
import tempfile
from pathlib import Path

import pytest
from peers import cg3, needs_cg3
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import LimitError, compile_grammar

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "50"))
RECORDED = Path(__file__).parent / "data" / "cg3-1.6.7.json"


def without(features, names):
    return [name for name in features if name not in names.split()]


# docs/compatibility.md has the reasons for what is left out.
SHARED = without(CG2 + CG3, "attach static iff marks patterns remcohort outer_sections parentheses unsafe")
LIVE = {  # where 1.3.9 and 1.6.7 agree: the features, the stream, and whether to trace
    "cg2": (without(CG2, "iff"), "apertium", False),
    "cg3": (SHARED, "apertium", False),
    "visl": (without(CG2, "iff map add replace mapped_input"), "visl", False),
}
ALL = {
    "cg2": (CG2, "apertium", False),
    "cg3": (without(CG2 + CG3 + RECENT, "attach static"), "apertium", False),
    "traces": (without(CG2 + CG3 + RECENT, "attach static iff"), "visl", True),
}
KNOWN = {
    "traces": [98],  # REMOVE and RESTORE undo each other until the passes run out
}


def digest(output, stream):
    if stream == "visl":  # CG-3 1.3.9 writes a blank line after each window
        output = "\n".join(filter(None, output.split("\n")))
    return hashlib.sha256(output.encode()).hexdigest()[:12]


def case(seed, features, stream):
    maker = Generator(seed, features)
    return maker.grammar(), getattr(maker, stream)()


def ours(seed, features, stream, trace):
    source, text = case(seed, features, stream)
    try:
        return digest(
            compile_grammar(source, warn=len).apply(text, stream=stream, trace=trace, warn=len), stream
        )
    except LimitError:  # the rules loop
        return None


def theirs(folder, seed, features, stream, trace):
    output = cg3(folder, *case(seed, features, stream), stream, ["-t"] * trace)
    return None if output is None else digest(output, stream)


def differing(expected, kind):
    pairs = {seed: (ours(seed, *kind), want) for seed, want in enumerate(expected) if want}
    pairs = {seed: pair for seed, pair in pairs.items() if pair[0]}
    assert len(pairs) > 0.8 * len(expected)
    return [seed for seed, (got, want) in pairs.items() if got != want]


@needs_cg3
@pytest.mark.parametrize("name", LIVE)
def test_the_installed_version(tmp_path, name):
    assert differing([theirs(tmp_path, seed, *LIVE[name]) for seed in range(ROUNDS)], LIVE[name]) == []


@pytest.mark.parametrize("name", ALL)
def test_recorded_results(name):
    assert differing(json.loads(RECORDED.read_text())[name], ALL[name]) == KNOWN.get(name, [])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        results = {name: [theirs(Path(scratch), seed, *ALL[name]) for seed in range(120)] for name in ALL}
    RECORDED.write_text(json.dumps(results, indent=0) + "\n")
