"""Mutated input gives a result or a FomacgError. FOMACG_FUZZ_SECONDS makes each target run that long."""

import os
import random
import time
import zlib
from contextlib import suppress
from itertools import count, takewhile

import pytest

from fomacg_py.analyzer import Analyzer
from fomacg_py.errors import FomacgError

TEXT = "Cats walked in front of l'cafe\u0301-ci[<b>] 3.5 \\^ [[x]]LOOKED up.\0\r\n☃ cat's"
READINGS = "^Cat<n><pl>$ [^x$]^looked up/look# up<v><past>$\0a<det>\n^*wug$"
ATT = "0\t1\tc\tc\n1\t2\t@P.A.B@\t@P.A.B@\n2\t3\t@0@\t<n>\t1.5\n3\t0\t@R.A@\t@0@\n3\n--\n0\t1\t.\t+S\n1\n"
PIECES = [bytes([byte]) for byte in b'\0\xff\\[]^$/<>()*+|&"\t\n 019A'] + [b"\xcc\x81", b"\xff\xfe", b"</e>"]


def rounds(quick):
    seconds = float(os.environ.get("FOMACG_FUZZ_SECONDS", "0"))
    end = time.monotonic() + seconds
    return map(random.Random, takewhile(lambda seed: seed < quick or time.monotonic() < end, count()))


def mutated(generator, data):
    data = bytearray(data)
    for _ in range(generator.randint(1, 4)):
        at, source = generator.randrange(len(data) + 1), generator.randrange(len(data) + 1)
        copy = data[source : source + generator.randrange(40)] * generator.choice([1, 1, 1, 300])
        data[at : at + generator.randrange(3)] = generator.choice([b"", copy, generator.choice(PIECES)])
    return bytes(data)


def use(analyzer):
    with suppress(FomacgError):
        analyzer.analyze(TEXT)
    with suppress(FomacgError):
        analyzer.generate("look<v><past># up")


def outcome(session, chunks):
    output = b""
    try:
        for chunk in chunks:
            output += session.feed(chunk)
        return output + session.finish(), True
    except FomacgError as error:
        return output + error.output, False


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


@pytest.mark.parametrize("kind", ["raw", "deformatted", "readings"])
def test_streams(small, kind):
    for generator in rounds(300):
        options = {"null_flush": generator.random() < 0.5, "on_error": str, "encoding": "utf-8"}
        if kind == "readings":
            data, session = mutated(generator, READINGS.encode()), small.generation_session(**options)
        else:
            data = mutated(generator, TEXT.encode())
            session = small.session(deformatted=kind == "deformatted", **options)
        at = generator.randrange(len(data) + 1)
        assert outcome(session, [data[:at], data[at:]]) == outcome(session, [data]), data


@pytest.mark.parametrize("kind", ["dix", "att"])
def test_sources(build, data, kind):
    source, built = (data / "small.dix").read_bytes() if kind == "dix" else ATT.encode(), 0
    for generator in rounds(200):
        with suppress(FomacgError):
            use(build(mutated(generator, source)))
            built += 1
    assert built
