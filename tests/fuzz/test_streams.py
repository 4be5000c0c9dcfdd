"""A damaged stream gives the same output, or the same fault, however it is cut into chunks."""

from contextlib import suppress

import pytest
from fuzzing import mutated, outcome, rounds
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import FomacgError, compile_grammar, convert

pytestmark = pytest.mark.fuzz

PIECES = [bytes([byte]) for byte in b'\0\xff\xc3\\[]^$/<>+#*@";\t\n\r '] + [
    *b'^$ ^/$ [[ ]] [[/]] "< >" <W:1> <<< >>> \xef\xbb\xbf \xf0\x9f\x98\x80'.split(),
    *(b"\n<STREAMCMD:%s>\n" % name for name in b"FLUSH IGNORE RESUME EXIT SETVAR:u=a,v REMVAR:u".split()),
    b"[<STREAMCMD:SETVAR:u>]",
    b'\n; "x" a\n',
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
def test_stream(stream):
    ended = set()
    for generator in rounds(20):
        maker = Generator(generator.random(), [name for name in CG2 + CG3 + RECENT if name != "long_windows"])
        try:
            grammar = compile_grammar(maker.grammar(), warn=ignore)
        except FomacgError:
            continue
        for _ in range(10):
            options = {name: generator.random() < 0.2 for name in SWITCHES}
            options.update(stream=stream, max_runs=5, cache_size=generator.choice((0, 1 << 20)))
            options.update(soft_limit=generator.choice((3, 300)), hard_limit=generator.choice((9, 500)))
            data = mutated(generator, getattr(maker, stream)().encode(), PIECES)
            at = generator.randrange(len(data) + 1)
            session = grammar.session(warn=ignore, **options)
            whole = outcome(session, [data])
            assert outcome(session, [data[:at], data[at:]]) == whole
            with suppress(FomacgError):
                "".join(convert(data, "jsonl", stream=stream, warn=ignore))
            ended.add(whole[1])
    assert ended == {True, False}
