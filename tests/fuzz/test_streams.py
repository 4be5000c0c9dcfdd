"""A damaged stream gives the same output, or the same fault, however it is cut up or shared by threads."""

from contextlib import suppress

import pytest
from fuzzing import mutated, outcome, rounds
from random_cg import CG2, CG3, RECENT, Generator
from random_edges import EdgeGenerator
from random_options import EVERY, some_options

from fomacg_py import FomacgError, compile_grammar, convert
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.plan import can_relay
from fomacg_py.runner.relay import Relay

pytestmark = pytest.mark.fuzz

EDGE_TAGS = (
    b"#1->1 #0->0 #1->2 #2->1 #3->4294967295 #99999999999->1 ID:0 ID:1 ID:4294967296 R:m:0 R::1".split()
)
PIECES = [bytes([byte]) for byte in b'\0\xff\xc3\\[]^$/<>+#*@";\t\n\r '] + [
    *b'^$ ^/$ [[ ]] [[/]] "< >" <W:1> <<< >>> \xef\xbb\xbf \xf0\x9f\x98\x80'.split(),
    *(b"\n<STREAMCMD:%s>\n" % name for name in b"FLUSH IGNORE RESUME EXIT SETVAR:u=a,v REMVAR:u".split()),
    b"[<STREAMCMD:SETVAR:u>]",
    b'\n; "x" a\n',
    *(b" %s " % tag for tag in EDGE_TAGS),
    *(b"<%s>" % tag.replace(b"->", "→".encode()) for tag in EDGE_TAGS),
]
SWITCHES = [
    "trace",
    "null_flush",
    "wordform_case",
    "generation",
    "first_only",
    "unique_tags",
    "read_deleted",
    "unsafe",
]


def ignore(message):
    pass


@pytest.mark.parametrize("stream", ["apertium", "visl"])
@pytest.mark.parametrize("kind", [Generator, EdgeGenerator])
def test_stream(stream, kind):
    ended = set()
    for generator in rounds(20):
        maker = kind(generator.random(), [name for name in CG2 + CG3 + RECENT if name != "long_windows"])
        try:
            grammar = compile_grammar(maker.grammar(), warn=ignore)
        except FomacgError:
            continue
        for _ in range(10):
            options = {name: generator.random() < 0.2 for name in SWITCHES}
            options.update(some_options(generator.random(), EVERY))
            options.update(stream=stream, max_runs=5, cache_size=generator.choice((0, 1 << 20)))
            options.update(soft_limit=generator.choice((3, 300)), hard_limit=generator.choice((9, 500)))
            data = mutated(generator, getattr(maker, stream)().encode(), PIECES)
            at = generator.randrange(len(data) + 1)
            session = grammar.session(warn=ignore, **options)
            whole = outcome(session, [data])
            assert outcome(session, [data[:at], data[at:]]) == whole
            settled = settle(image_of(grammar), {**options, "jobs": 3})
            if can_relay(image_of(grammar), settled):
                relay = Relay(image_of(grammar), settled, warn=ignore, block_size=2000, run_in=100)
                assert outcome(relay, [data]) == whole
            with suppress(FomacgError):
                "".join(convert(data, "jsonl", stream=stream, warn=ignore))
            ended.add(whole[1])
    assert ended == {True, False}
