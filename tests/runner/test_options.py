"""The options and flags that change what a rule means. tests/support/worked.py has the notation."""

import pytest

from fomacg_py import compile_grammar
from fomacg_py.runner.options import TECHNIQUES


def test_unsafe_lets_remove_take_the_last_reading(run):
    assert run("REMOVE (n) ;", "a/n b/n/v") == "a/n b/v"
    assert run("REMOVE (n) ;", "a/n b/n/v", unsafe=True) == "a/- b/v"


@pytest.mark.parametrize("off", [(), *((name,) for name in TECHNIQUES)], ids="".join)
def test_unsafe_needs_no_technique_off(off):
    output = compile_grammar("REMOVE (n) ;").apply(
        '"<a>"\n\t"a" n\n', stream="visl", unsafe=True, without=off
    )
    assert output.split() == ['"<a>"']


def test_a_rule_s_own_flag_comes_before_the_option(run):
    assert run("REMOVE SAFE (n) ;", "a/n", unsafe=True) == "a/n"
    assert run("REMOVE UNSAFE (n) ;", "a/n") == "a/-"


def test_unmaplast_takes_the_mapping_tag_of_a_last_reading_that_it_may_not_remove(run):
    assert run("REMOVE (@x) ;", "a/n,@x") == "a/n,@x"
    assert run("REMOVE UNMAPLAST (@x) ;", "a/n,@x b/n,@x/v") == "a/n b/v"


def test_unmaplast_opens_the_reading_to_map_again(run):
    assert run("REMOVE UNMAPLAST (@x) ; MAP (@y) (n) ;", "a/n,@x") == "a/n,@y"


def test_always_span_lets_a_scan_into_the_next_window(run):
    rules, text = "REMOVE (n) IF (*1 (k)) ;", "a/n/v . b/k"
    assert run(rules, text) == text
    assert run(rules, text, always_span=True) == "a/v . b/k"


def test_split_mappings_writes_a_reading_for_each_mapping_tag(run):
    assert run("MAP (@z) (v) ;", "a/n,@x/n,@y") == "a/n,@x,@y"
    assert run("MAP (@z) (v) ;", "a/n,@x/n,@y", split_mappings=True) == "a/n,@x/n,@y"


def test_no_magic_tries_no_rule_on_a_cohort_without_readings(run):
    rules = 'APPEND ("a" new) ("<a>") ;'
    assert run(rules, "a/-") == "a/new"
    assert run(rules, "a/-", no_magic=True) == "a/-"


def test_no_pass_origin_stops_a_linked_scan_at_the_target(run):
    rules, text = "REMOVE (n) IF (-1 (*) LINK *1 (k)) ;", "a b/n/v c/k"
    assert run(rules, text) == "a b/v c/k"
    assert run(rules, text, no_pass_origin=True) == text


def test_the_position_o_passes_the_origin_all_the_same(run):
    assert run("REMOVE (n) IF (-1 (*) LINK *1o (k)) ;", "a b/n/v c/k", no_pass_origin=True) == "a b/v c/k"
