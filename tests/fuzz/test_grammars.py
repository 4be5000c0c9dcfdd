"""A damaged grammar of any kind runs, or raises a FomacgError that names it."""

from pathlib import Path

import pytest
from fuzzing import mutated, outcome, rounds
from random_cg import CG2, CG3, RECENT, Generator
from random_edges import EdgeGenerator

from fomacg_py import FomacgError, Grammar, compile_grammar
from fomacg_py.compiler import compile_model
from fomacg_py.grammar import parse_grammar
from fomacg_py.grammar.binary.reader import read_binary
from fomacg_py.grammar.show import show_grammar
from fomacg_py.image.file import pack, unpack
from fomacg_py.image.layout import TABLES
from fomacg_py.runner.compiled import bytes_of

pytestmark = pytest.mark.fuzz

DATA = Path(__file__).parents[1] / "grammar" / "data"
FEATURES = [name for name in CG2 + CG3 + RECENT if name != "long_windows"]
SIGNS = [
    *' \n;#"()[]{}\\^*$&:,/<>=+-|∩∆rivlp0\f\0',
    *["T:", "$$", "VAR:", "SET:", "\\u"],
    " OR ",
    " LINK ",
    "WITH ",
    *["r:", "cc", "pp", "s", " ALL ", " NONE ", " TO ", " FROM ", " WITHCHILD (*) ", "1->2", "c->p"],
]
BYTES = [b"\0", b"\1", b"\x7f", b"\xff", b"\0\0\0\0", b"\xff\xff\xff\xff"]
SAMPLE = (
    "^the/the<det><#1→2>$ ^x/x<adj><#2→3><ID:1>/y<n><sg><W:3>+z<a>$"
    " ^runs/run<n><pl><#3→0><R:m:1>/run<vblex><@x>$^./.<sent>$\n"
).encode()


def ignore(message):
    pass


def some_maker(generator):
    return generator.choice((Generator, EdgeGenerator))(generator.random(), FEATURES)


def run(grammar, generator, text):
    session = grammar.session(warn=ignore, max_runs=5, trace=generator.random() < 0.3)
    outcome(session, [text + SAMPLE])


def loads(read, mutant, generator, text=b""):
    try:
        model = read(mutant, "mutant")
        assert show_grammar(model).count(";") >= len(model.rules)
        run(Grammar(compile_model(model), "mutant"), generator, text)
    except FomacgError as error:
        assert "mutant" in str(error)
        return False
    return True


def test_source():
    sources = [path.read_text(encoding="utf-8") for path in sorted(DATA.glob("*.cg3"))]
    loaded = set()
    for generator in rounds(150):
        maker = some_maker(generator)
        mutant = mutated(generator, generator.choice([maker.grammar(), generator.choice(sources)]), SIGNS)
        loaded.add(loads(parse_grammar, mutant, generator, maker.apertium().encode()))
    assert loaded == {True, False}


def test_binary():
    binaries = [path.read_bytes() for path in sorted(DATA.glob("*.cg3b"))]
    loaded = set()
    for generator in rounds(200):
        loaded.add(loads(read_binary, mutated(generator, generator.choice(binaries), BYTES), generator))
    assert loaded == {True, False}


def test_image():
    """The checksum is made right again, since it guards only against accidents."""
    loaded = set()
    for generator in rounds(25):
        maker = some_maker(generator)
        try:
            parts = unpack(bytes_of(compile_grammar(maker.grammar(), warn=ignore)), "sound")
        except FomacgError:
            continue
        text = maker.apertium().encode()[:600].rpartition(b" ")[0]
        names = [name for name in (*TABLES, "patterns", "line_patterns", "text") if len(parts[name]) >= 4]
        for _ in range(40):
            damaged = {name: bytearray(part) for name, part in parts.items()}
            for name in generator.choices([*names, "rules", "rules", "facts"], k=generator.choice((1, 1, 3))):
                at = generator.randrange(len(damaged[name]) // 4) * 4
                old = int.from_bytes(damaged[name][at : at + 4], "little")
                near = (old + 1, old - 1, old ^ 1 << generator.randrange(32), generator.randrange(24))
                value = generator.choice((*near, *near, 0, -1, -2, 2**31, 2**31 - 1)) % 2**32
                damaged[name][at : at + 4] = value.to_bytes(4, "little")
            try:
                run(Grammar(bytes(pack(damaged)), "mutant"), generator, text)
                loaded.add(True)
            except FomacgError:
                loaded.add(False)
    assert loaded == {True, False}
