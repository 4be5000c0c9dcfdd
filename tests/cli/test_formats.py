"""cg-conv, and vislcg3's other formats, on streams that have dependencies and relations."""

import json
from pathlib import Path

import pytest

PLAIN = '"<a>"\n\t"a" det\n"<x>"\n\t"x" n\n'
PARSED = '"<a>"\n\t"a" det #1->2\n"<x>"\n\t"x" n #2->0\n'
PARSER = "SETPARENT (det) TO (1 (n)) ;\nSETPARENT (n) TO (@0 (*)) ;\nADDRELATION (spec) (n) TO (-1 (det)) ;\n"


def test_json_lines_carry_what_rules_have_attached(shell):
    Path("g.rlx").write_text(PARSER)
    lines = shell("vislcg3 -g g.rlx --out-jsonl", PLAIN).stdout.splitlines()
    article, noun = map(json.loads, lines)
    assert (article["ds"], article["dp"], noun["ds"], noun["dp"]) == (1, 2, 2, 0)
    assert noun["rel"] == [["spec", article["id"]]]


def test_rules_follow_the_edges_of_json_lines(shell):
    Path("g.rlx").write_text("ADD (child) (*) IF (p (n)) ;\nADD (owner) (*) IF (r:spec (det)) ;\n")
    cohorts = [
        {"w": "a", "ds": 1, "dp": 2, "id": 7, "rs": [{"l": "a", "ts": ["det"]}]},
        {"w": "x", "ds": 2, "dp": 0, "id": 8, "rel": [["spec", 7]], "rs": [{"l": "x", "ts": ["n"]}]},
    ]
    said = shell("vislcg3 -g g.rlx --in-jsonl", "\n".join(map(json.dumps, cohorts))).stdout
    assert '"a" det child #1->2' in said and '"x" n owner #2->0' in said


def test_the_fst_format_has_neither_edges_nor_a_trace(shell):
    Path("g.rlx").write_text(PARSER)
    done = shell("vislcg3 -g g.rlx -t --out-fst", PLAIN)
    assert done.stdout == "a\ta+det\n\nx\tx+n\n\n\n"
    assert "cannot hold a dependency or a relation" in done.stderr


@pytest.mark.parametrize(
    ("flags", "numbers"),
    [("", "1->2 2->0 1->2 2->0"), ("-D", "1->2 2->0 3->4 4->0"), ("--dep-delimit", "1->2 2->0 1->2 2->0")],
)
def test_cg_conv_reads_dependencies_on_request(shell, flags, numbers):
    said = shell(f"cg-conv -c {flags}", PARSED * 2).stdout
    assert [word[1:] for word in said.split() if word.startswith("#")] == numbers.split()


@pytest.mark.parametrize(("flag", "expected"), [("-N", "\na\t[a] n @x\n\n"), ("-F", "a\ta+n+@x\n\n\n")])
def test_a_reading_that_its_mapped_twin_outdoes_is_not_text(shell, flag, expected):
    assert shell(f"cg-conv -c {flag}", '"<a>"\n\t"a" n\n\t"a" n @x\n').stdout == expected
