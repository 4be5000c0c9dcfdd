"""Stored and damaged programs."""

import random
from pathlib import Path

import pytest

from fomacg_py.base.errors import FormatError, LimitError
from fomacg_py.patterns import PatternSet, compile_patterns
from fomacg_py.patterns._matcher import LoadedProgram

# Compiled from these, where * marks ignore_case, and then ^.*suffix0$ to ^.*suffix29$:
#   ^"<(.*)ing>"$    *^straße$    (a|b)+?\1(?<!c)$    ^[^a-z]{2,3}+(?=x)
VERSION_1 = Path(__file__).with_name("version1.fpat").read_bytes()
CURRENT = compile_patterns(
    [
        ('^"<(.*)ing>"$', False),
        ("^straße$", True),
        (r"(a|b)+?\1(?<!c)$", False),
        (r"^[\p{Ogham}a]", False),
        *((f"^.*suffix{number}$", False) for number in range(30)),
    ]
)


def test_version_1_still_runs():
    patterns = PatternSet(VERSION_1)
    texts = ['"<sing>"', "STRASSE", "xabb", "12x", "a suffix7", "none"]
    assert [patterns.matching(text) for text in texts] == [[0], [1], [2], [3], [11], []]
    assert patterns.search(0, '"<sing>"') == ["s"]


@pytest.mark.parametrize("program", [VERSION_1, CURRENT], ids=["version 1", "current"])
def test_a_cut_program_is_refused(program):
    for size in range(0, len(program) - 8, 29):
        with pytest.raises(FormatError, match="cut off"):
            PatternSet(program[:size])


def test_a_newer_or_foreign_program_is_refused():
    with pytest.raises(FormatError, match="newer"):
        PatternSet(CURRENT[:4] + b"\3" + CURRENT[5:])
    with pytest.raises(FormatError, match="header"):
        PatternSet(b"JUNK" + CURRENT[4:])


def test_a_damaged_version_1_is_refused_or_runs():
    rng = random.Random(2)
    refused = 0
    for _ in range(80):
        data = bytearray(VERSION_1)
        data[rng.randrange(len(data) // 2)] = rng.choice([0, 1, 11, 20, 255])
        try:
            PatternSet(bytes(data)).matching("xabb")
        except (FormatError, LimitError):
            refused += 1
    assert 0 < refused < 80


def test_a_damaged_program_is_refused_or_stays_in_bounds():
    rng = random.Random(1)
    refused = 0
    for _ in range(1500):
        data = bytearray(CURRENT)
        data[rng.randrange(len(data))] = rng.choice([0, 1, 5, 20, 255])
        try:
            program = LoadedProgram(bytes(data))
            for text in (b'"<sing>"', b"abb\n", "straße".encode(), b"\xff\x80\xe2\x80x\xf0", b"suffix1"):
                for number in program.matching(text):
                    assert number < len(program)
                    assert all(start <= end <= len(text) for start, end in program.search(number, text) or [])
        except (FormatError, LimitError):
            refused += 1
    assert 0 < refused < 1500
