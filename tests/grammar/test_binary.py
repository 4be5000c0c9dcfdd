import struct

import pytest

from fomacg_py.base.errors import FormatError, GrammarError
from fomacg_py.grammar import is_cg3_binary, parse_grammar, read_grammar
from fomacg_py.grammar.binary.reader import read_binary


@pytest.fixture
def stored(data):
    return (data / "modern-13898.cg3b").read_bytes()


@pytest.mark.parametrize("name", ["classic-13892", "classic-13898", "modern-13898", "structure-13898"])
def test_a_stored_binary_gives_the_model_of_its_source(data, describe, name):
    source, binary = data / f"{name.split('-')[0]}.cg3", data / f"{name}.cg3b"
    assert is_cg3_binary(binary.read_bytes())
    assert not is_cg3_binary(source.read_bytes())
    assert describe(read_grammar(binary)) == describe(read_grammar(source))


def test_random_grammars_give_the_model_that_cg3_compiles(cg_comp, describe, random_grammar):
    for seed in range(30):
        text = random_grammar(seed)
        assert describe(parse_grammar(text)) == describe(read_grammar(cg_comp(text))), seed


def test_the_mapping_prefix_is_fixed(data):
    assert read_grammar(data / "classic-13898.cg3b", mapping_prefix="§").mapping_prefix == "§"
    with pytest.raises(GrammarError, match="cannot be changed"):
        read_grammar(data / "classic-13898.cg3b", mapping_prefix="@")


@pytest.mark.parametrize(("revision", "word"), [(10372, "older"), (13899, "newer")])
def test_other_revisions(stored, revision, word):
    with pytest.raises(FormatError, match=f"revision {revision}, which is {word}"):
        read_binary(b"CG3B" + struct.pack(">I", revision) + stored[8:], "g")


def test_cut_files(stored):
    for size in range(0, len(stored), 7):
        with pytest.raises(FormatError, match="cut off"):
            read_binary(stored[:size], "g")


def test_trailing_bytes(stored):
    with pytest.raises(FormatError, match="2 bytes follow"):
        read_binary(stored + b"\r\n", "g")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((1 << 8, 1, 32, 1, 0), "a set contains itself"),
        ((1 << 8, 1, 32, 1, 9), "there is no set 9"),
        ((1 << 8, 1, 8, 1, 5), "there is no tag 5"),
        ((1 << 11, 1, 1 | 1024, 7, 1, 7), "a test contains itself"),
        ((1 << 11, 1, 1 | 8, 7, 8), "there is no test 8"),
        ((1 << 3, 2**32 - 1), "cut off"),
    ],
)
def test_bad_references(words, cause):
    with pytest.raises(FormatError, match=cause):
        read_binary(b"CG3B" + struct.pack(f">{len(words) + 1}I", 13145, *words), "g")


def test_a_line_that_no_source_has(cg_comp):
    binary = cg_comp("\n" * 776 + "SELECT (a) ;").read_bytes()
    assert read_binary(binary, "g").rules[0].line == 777
    with pytest.raises(FormatError, match="line 4294967295 is malformed"):
        read_binary(binary.replace(struct.pack(">I", 777), b"\xff" * 4), "g")
