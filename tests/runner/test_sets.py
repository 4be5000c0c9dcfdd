"""Sets that are compiled to something simpler than their text. tests/support/worked.py has the notation."""

import random

import pytest
from worked import as_stream

from fomacg_py import compile_grammar
from fomacg_py.compiler.unions import lone_unions
from fomacg_py.grammar import parse_grammar
from fomacg_py.runner.compiled import bytes_of

CASES = "LIST Nom = nom nm ; LIST Gen = gen ; LIST Dat = dat ; SET Case = Nom OR Gen ; "


def test_a_union_is_unified_by_its_member_and_not_by_its_list(run):
    rules = CASES + "SELECT $$Case IF (1 $$Case) ;"
    assert run(rules, "big/nom/nm/gen dog/nm") == "big/nm dog/nm"


def test_a_union_gives_the_member_that_it_is_bound_to(run):
    rules = CASES + "ADD $$Case (a) IF (1 $$Case) ;"
    assert run(rules, "big/a dog/gen") == "big/a,gen dog/gen"


def test_a_union_binds_its_lists_too(run):
    rules = CASES + "SELECT $$Case IF (1 $$Nom) ;"
    assert run(rules, "big/nom/nm/gen dog/nom") == "big/nom dog/nom"


@pytest.mark.parametrize(
    ("other", "is_lone"),
    [
        ("Nom", True),
        ("$$Dat", True),
        ("$$Nom", False),
        ("&&Case", False),
        ("$$Wider", False),
        ("$$Other", False),
    ],
)
def test_a_union_is_one_list_only_if_nothing_else_binds_its_lists(other, is_lone):
    sets = CASES + "SET Wider = Case OR Dat ; SET Other = Nom OR Dat ; "
    first, second = parse_grammar(f"{sets} SELECT $$Case ; SELECT {other} ;").rules
    assert (first.target.operands[0] in lone_unions([first.target, second.target], [])) == is_lone


@pytest.mark.parametrize(
    "rule",
    [
        "SELECT $$Case IF (1 $$Case) ;",
        "REMOVE $$Case IF (NOT -1 $$Case) ;",
        "SELECT $$Case IF (-1C $$Case) ;",
        "SELECT (a) + $$Case IF (*1 $$Case BARRIER Dat LINK 1 $$Case) ;",
        "ADD $$Case (a) IF (1 $$Case) ;",
    ],
)
def test_a_union_as_one_list_changes_no_output(rule, monkeypatch):
    pick = random.Random(0)

    def cohort():
        readings = [",".join(pick.sample(["a", "nom", "nm", "gen", "dat"], 2)) for _ in range(3)]
        return "/".join(["w", *readings[: pick.randint(1, 3)]])

    text = as_stream(" ".join(cohort() for _ in range(200)))
    source = f"{CASES}\nSECTION\n{rule}"
    as_list = compile_grammar(source, warn=len)
    monkeypatch.setattr("fomacg_py.compiler.sets.lone_unions", lambda spelled, named: [])
    as_union = compile_grammar(source, warn=len)
    assert bytes_of(as_list) != bytes_of(as_union)
    traces = [grammar.apply(text, stream="visl", trace=True, max_runs=3) for grammar in (as_list, as_union)]
    assert traces[0] == traces[1]
    assert f" {rule.split()[0]}:" in traces[0]


@pytest.mark.parametrize("missing", "abcd")
def test_a_long_composite_tag_needs_all_its_tags(run, missing):
    others = ",".join(tag for tag in "abcd" if tag != missing)
    text = f"w/a,b,c,d/{others}/a,b,c,d,e"
    assert run('SELECT ("w" a b c d) - (e) ;', text) == "w/a,b,c,d"
