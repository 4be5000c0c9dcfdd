"""Mutated input gives a result or a FomacgError."""

import zlib
from contextlib import suppress

import pytest
from fuzzing import mutated, outcome, rounds

from fomacg_py.analyzer import Analyzer
from fomacg_py.base.errors import FomacgError

pytestmark = pytest.mark.fuzz

TEXT = "Cats walked in front of l'cafe\u0301-ci[<b>] 3.5 \\^ [[x]]LOOKED up.\0\r\n☃ cat's"
READINGS = "^Cat<n><pl>$ [^x$]^looked up/look# up<v><past>$\0a<det>\n^*wug$"
ATT = "0\t1\tc\tc\n1\t2\t@P.A.B@\t@P.A.B@\n2\t3\t@0@\t<n>\t1.5\n3\t0\t@R.A@\t@0@\n3\n--\n0\t1\t.\t+S\n1\n"
PIECES = [bytes([byte]) for byte in b'\0\xff\\[]^$/<>()*+|&"\t\n 019A'] + [b"\xcc\x81", b"\xff\xfe", b"</e>"]


def use(analyzer):
    with suppress(FomacgError):
        analyzer.analyze(TEXT)
    with suppress(FomacgError):
        analyzer.generate("look<v><past># up")


def test_stored_analyzers(small):
    stored, loaded = small.to_bytes(), set()
    values = [0, 1, 5, 97, small.states, small.arcs, 0xD800, 0x110000, 0x11000C, 2**31, 2**32 - 1]
    for generator in rounds(2000):
        data = bytearray(stored)
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(16, len(data) - 4, 4)
            value = generator.choice([generator.choice(values), generator.randrange(small.states)])
            data[at : at + 4] = value.to_bytes(4, "little")
        data[12:16] = zlib.crc32(data[16:]).to_bytes(4, "little")  # a right checksum is not trusted
        try:
            use(Analyzer(data))
            loaded.add(True)
        except FomacgError:
            loaded.add(False)
    assert loaded == {True, False}


def test_compiled_dictionaries(data):
    whole, loaded = (data / "compounds.automorf.bin").read_bytes(), set()
    pieces = [bytes([byte]) for byte in (0, 1, 2, 7, 30, 63, 64, 128, 192, 255)]
    for generator in rounds(3000):
        try:
            analyzer = Analyzer(mutated(generator, whole, pieces))
        except FomacgError:
            loaded.add(False)
            continue
        loaded.add(True)
        use(analyzer)
        with suppress(FomacgError):
            analyzer.analyze("Sunflowerseed l'café light.", compounds=True, show_weights=True)
    assert loaded == {True, False}


def test_streams(small):
    for generator in rounds(900):
        kind = generator.choice(["raw", "deformatted", "readings"])
        options = {"null_flush": generator.random() < 0.5, "on_error": str, "encoding": "utf-8"}
        if kind == "readings":
            data, session = mutated(generator, READINGS.encode(), PIECES), small.generation_session(**options)
        else:
            data = mutated(generator, TEXT.encode(), PIECES)
            session = small.session(deformatted=kind == "deformatted", **options)
        at = generator.randrange(len(data) + 1)
        assert outcome(session, [data[:at], data[at:]]) == outcome(session, [data]), data


def test_sources(build, data):
    sources, built = [(data / "small.dix").read_bytes(), ATT.encode()], set()
    for generator in rounds(400):
        source = generator.choice(sources)
        with suppress(FomacgError):
            use(build(mutated(generator, source, PIECES)))
            built.add(source)
    assert built == set(sources)
