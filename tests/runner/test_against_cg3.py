"""Random grammars on random streams, against the installed CG-3 and against results recorded from 1.6.7.

FOMACG_FUZZ_ROUNDS gives more of the former. To record anew, run this file with 1.6.7 first in PATH and
tests/support in PYTHONPATH.
"""

import hashlib
import json
import os
import re
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pytest
from peers import cg3, needs_cg3
from random_cg import CG2, CG3, RECENT, Generator
from random_edges import EdgeGenerator
from random_options import CG_PROC, VISLCG3, flags_for, some_options

from fomacg_py import GrammarError, LimitError, compile_grammar
from fomacg_py.runner.options import TECHNIQUES

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "50"))
RECORDED = Path(__file__).parent / "data" / "cg3-1.6.7.json"


class Kind(NamedTuple):
    features: list
    stream: str
    trace: bool = False
    generator: type = Generator
    options: dict | None = None

    def case(self, seed):
        maker = self.generator(seed, self.features)
        options = some_options(seed, self.options) if self.options else {}
        return maker.grammar(), getattr(maker, self.stream)(), options


def without(features, names):
    return [name for name in features if name not in names.split()]


def only(options, names):
    return {name: options[name] for name in names.split()}


# docs/compatibility.md has the reasons for what is left out.
SHARED = without(CG2 + CG3, "attach static iff marks patterns remcohort outer_sections parentheses unsafe")
PLAIN = without(CG2, "iff map add replace mapped_input")
TRACEABLE = without(CG2 + CG3 + RECENT, "attach static iff")
BESIDE_EDGES = [*without(CG2, "iff"), "self", "spans", "negate"]
LIVE = {  # where 1.3.9 and 1.6.7 agree
    "cg2": Kind(without(CG2, "iff"), "apertium"),
    "cg3": Kind(SHARED, "apertium"),
    "visl": Kind(PLAIN, "visl"),
    "options": Kind(PLAIN, "visl", options=only(VISLCG3, "always_span no_pass_origin sections hard_limit")),
}
ALL = {
    "cg2": Kind(CG2, "apertium"),
    "cg3": Kind(without(CG2 + CG3 + RECENT, "attach static"), "apertium"),
    "traces": Kind(TRACEABLE, "visl", trace=True),
    "edges": Kind(BESIDE_EDGES, "visl", True, EdgeGenerator),
    "edges and all else": Kind(TRACEABLE, "visl", True, EdgeGenerator),
    "edges in cg-proc": Kind(BESIDE_EDGES, "apertium", True, EdgeGenerator),
    "options": Kind(TRACEABLE, "visl", options=VISLCG3),
    "options with edges": Kind(TRACEABLE, "visl", True, EdgeGenerator, VISLCG3),
    "options of cg-proc": Kind(TRACEABLE, "apertium", options=CG_PROC),
}
# The seeds that differ, and those that stop at a limit although CG-3 came to an end.
KNOWN = {
    "traces": {"different": [98]},  # REMOVE and RESTORE undo each other until the passes run out
    "options": {
        "different": [82],  # --rules names no rule's line
        "at a limit": [33],  # RESTORE and REMOVE undo each other, with costly tests
    },
    "options with edges": {
        "different": [
            56,  # the place of a stream command under --dep-delimit
        ]
    },
}


def digest(output, stream):
    if stream == "visl":  # CG-3 1.3.9 writes a blank line after each window
        output = "\n".join(filter(None, output.split("\n")))
    return hashlib.sha256(output.encode()).hexdigest()[:12]


def theirs(folder, seed, kind):
    source, text, options = kind.case(seed)
    output = cg3(folder, source, text, kind.stream, ["-t"] * kind.trace + flags_for(options, kind.stream))
    return None if output is None else digest(output, kind.stream)


def verdict(seed, kind, expected):
    """`expected` is None where CG-3 refused the grammar, crashed or hung."""
    source, text, options = kind.case(seed)
    options.update(stream=kind.stream, trace=kind.trace or "trace_rules" in options, warn=len)
    try:
        grammar = compile_grammar(source, "random", warn=len)
    except GrammarError:
        return "refused" if expected else "no result from either"
    try:
        output = grammar.apply(text, **options)
    except LimitError as error:
        line = int(re.match(r"random:(\d+): ", str(error))[1])
        assert re.search(r"[A-Z]{3}", source.splitlines()[line - 1]), "the message names the line of a rule"
        with pytest.raises(LimitError):  # so no fast path has made the loop
            grammar.apply(text, **options, without=TECHNIQUES)
        return "at a limit" if expected else "no result from either"
    if expected is None:
        return "no result from CG-3"
    return "same" if digest(output, kind.stream) == expected else "different"


def disagreements(expected, kind):
    seeds = defaultdict(list)
    for seed, want in enumerate(expected):
        seeds[verdict(seed, kind, want)].append(seed)
    assert len(seeds["same"]) > 0.7 * len(expected), {name: len(found) for name, found in seeds.items()}
    agreed_on = {name for seed in seeds["same"] for name in kind.case(seed)[2]}
    assert agreed_on == set(kind.options or ()), "each option was compared"
    return {name: seeds[name] for name in ("different", "at a limit", "refused") if seeds[name]}


@needs_cg3
@pytest.mark.parametrize("name", LIVE)
def test_the_installed_version(tmp_path, name):
    assert disagreements([theirs(tmp_path, seed, LIVE[name]) for seed in range(ROUNDS)], LIVE[name]) == {}


@pytest.mark.parametrize("name", ALL)
def test_recorded_results(name):
    assert disagreements(json.loads(RECORDED.read_text())[name], ALL[name]) == KNOWN.get(name, {})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        results = {name: [theirs(Path(scratch), seed, ALL[name]) for seed in range(120)] for name in ALL}
    RECORDED.write_text(json.dumps(results, indent=0) + "\n")
