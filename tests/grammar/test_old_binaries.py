"""CG-3's first layout, of revisions 10043 to 10297. No release that writes it is at hand, so this does."""

import struct
import subprocess

import pytest
from peers import needs_cg3

from fomacg_py.grammar import parse_grammar, read_grammar
from fomacg_py.grammar.tags import parse_tag

SOURCE = """LIST N = np n ; SET Bare = N - (pl) ;
TEMPLATE after = -1 (det) ;
SECTION
SELECT Bare IF (T:after) ;
ADD (x) N IF (-1 (det) LINK 2 (pl)) ;
"""
TAGS = ["*", "n", "np", "pl", "det", "x"]
N, PLURAL, DET, X, BARE = 901, 902, 903, 904, 905  # the hashes of the sets
AFTER = 77  # the hash of the template's name


def numbers(*values):
    return struct.pack(f">{len(values)}I", *(value % 2**32 for value in values))


def tag(number, text):
    rank = parse_tag(text).rank
    return numbers(0b1_0001_0111, number, rank, rank, text == "*", len(text)) + text.encode()


def tag_list(number, hashed, *texts):
    trie = b"".join(numbers(TAGS.index(text)) + b"\1" + numbers(0) for text in texts)
    return numbers(0b1011, number, hashed, len(texts)) + trie + numbers(0)


def old_binary(revision):
    sets = [
        tag_list(0, X + 100, "x"),
        tag_list(1, N, "np", "n"),
        tag_list(2, PLURAL, "pl"),
        tag_list(3, DET, "det"),
        tag_list(4, X, "x"),
        numbers(0b11_0011, 5, BARE, 1, 5, 2, N, PLURAL),
    ]
    tests = [
        numbers(0b1_0000_0001_0101, 11, -1, DET, AFTER),
        numbers(0b1001, 12, AFTER),
        numbers(0b1_0101, 13, 2, PLURAL),
        numbers(0b1000_0001_0101, 14, -1, DET, 3),
    ]
    rules = [
        numbers(0b100_0000_0010_0110, 18, 4, BARE, 0, 0, 0, 1, 2),
        numbers(0b101_0000_0010_1110, 15, 5, 1 << 20, N, 4, 1, 0, 0, 1, 4),
    ]
    parts = [tag(number, text) for number, text in enumerate(TAGS)], sets, tests, rules
    header = b"CG3B" + numbers(revision, 1 << 3 | 1 << 8 | 1 << 11 | 1 << 12)
    return header + b"".join(numbers(len(part)) + b"".join(part) for part in parts)


@pytest.mark.parametrize("revision", [10043, 10297])
def test_an_old_binary_gives_the_rules_of_its_source(tmp_path, describe, revision):
    (tmp_path / "g").write_bytes(old_binary(revision))
    source = parse_grammar(SOURCE)
    source.anchors.clear()
    assert describe(read_grammar(tmp_path / "g")) == describe(source)


@needs_cg3
def test_cg3_runs_the_old_binary_as_it_runs_the_source(tmp_path):
    text = '"<a>"\n\t"a" det\n"<b>"\n\t"b" n\n\t"b" n pl\n\t"b" v\n"<c>"\n\t"c" pl\n'
    outputs = []
    for content in (old_binary(10297), SOURCE.encode()):
        (tmp_path / "g").write_bytes(content)
        command = ["vislcg3", "-g", tmp_path / "g"]
        outputs.append(subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout)
    assert outputs[0] == outputs[1]
    assert '"<b>"\n\t"b" n x x\n"<c>"' in outputs[0]  # the section runs twice
