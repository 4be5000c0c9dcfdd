"""The actions on edges and on whole cohorts. tests/support/worked.py has the notation."""

import os
import subprocess
import sys

import pytest
from worked import as_stream

# ---- Dependencies


def test_setparent_attaches_the_target_to_the_cohort_that_is_found(run):
    assert run('SETPARENT ("a") TO (*1 (n)) ;', "a b c/n") == "a>3 b c/n"


def test_setchild_attaches_the_cohort_that_is_found_to_the_target(run):
    assert run('SETCHILD ("a") TO (*1 (n)) ;', "a b c/n") == "a b c/n>1"


def test_from_and_reverse_turn_the_edge_round(run):
    assert run('SETPARENT ("a") FROM (1 (*)) ;', "a b") == "a b>1"
    assert run('SETPARENT REVERSE ("a") TO (1 (*)) ;', "a b") == "a b>1"


def test_the_root_is_at_the_absolute_position_0(run):
    assert run('SETPARENT ("b") TO (@0 (*)) ;', "a b") == "a b>0"


def test_a_new_parent_replaces_the_old_one_unless_the_rule_is_safe(run):
    assert run('SETPARENT ("a") TO (2 (*)) ;', "a>2 b>0 c>2") == "a>3 b>0 c>2"
    assert run('SETPARENT SAFE ("a") TO (2 (*)) ;', "a>2 b>0 c>2") == "a>2 b>0 c>2"


def test_where_a_later_test_fails_the_scan_looks_on_unless_the_rule_has_nearest(run):
    rule, text = 'SETPARENT {} ("a") TO (*1 (n)) (0 (pl)) ;', "a>0 b/n c/n,pl"
    assert run(rule.format(""), text) == "a>3 b/n c/n,pl"
    assert run(rule.format("NEAREST"), text) == text


def test_a_parent_that_would_make_a_loop_is_passed_over(run):
    rule, text = 'SETPARENT {} ("a") TO (*1 (n)) ;', "a>0 b/n>1 c/n>0"
    assert run(rule.format(""), text) == "a>3 b/n>1 c/n>0"
    assert run(rule.format("ALLOWLOOP"), text) == "a>2 b/n>1 c/n>0"
    assert run(rule.format(""), text, dep_allow_loops=True) == "a>2 b/n>1 c/n>0"


def test_dep_no_crossing_passes_over_a_parent_whose_grandparent_lies_outside_the_new_edge(run):
    rule, text = 'SETPARENT {} ("a") TO (2 ("c")) ;', "a>0 b>0 c>4 d>5 e>0"
    assert run(rule.format(""), text) == "a>3 b>0 c>4 d>5 e>0"
    assert run(rule.format(""), text, dep_no_crossing=True) == text
    assert run(rule.format("ALLOWCROSS"), text, dep_no_crossing=True) == "a>3 b>0 c>4 d>5 e>0"


def test_remparent_leaves_a_cohort_without_a_parent(run):
    assert run('REMPARENT ("a") (p (*)) ;', "a>2 b>0") == "a b>0"


def test_switchparent_puts_the_target_above_its_parent(run):
    assert run('SWITCHPARENT ("a") (p ("b")) ;', "a>2 b>4 c>2 d>0") == "a>4 b>1 c>2 d>0"


def test_switchparent_takes_the_siblings_that_withchild_names(run):
    assert run('SWITCHPARENT WITHCHILD (k) ("a") (p ("b")) ;', "a>2 b>0 c/k>2 d>2") == "a>0 b>1 c/k>1 d>2"


def test_a_new_edge_wakes_a_rule_that_had_failed(run):
    rules = 'SECTION\nREMOVE (n) IF (p ("b")) ; SETPARENT ITERATE ("a") (NONE p (*)) TO (1 (*)) ;'
    assert run(rules, "a/n/v b") == "a/v>2 b"


def test_a_grammar_without_edges_takes_them_for_tags(run):
    assert run("ADD (x) (*) ;", "a>9 b>1") == "a/x>9 b/x>1"


def test_dep_delimit_ends_a_window_where_the_numbers_start_again(run):
    rules = "ADD (last) (<<<) (p (*)) ;"
    assert run(rules, "a>0 b>1 | c>0 d>1") == "a>0 b>1 c>0 d/last>3"
    assert run(rules, "a>0 b>1 | c>0 d>1", dep_delimit=10) == "a>0 b/last>1 c>0 d/last>1"


# ---- Relations


def test_addrelation_names_an_edge_and_gives_both_ends_an_id(run):
    assert run('ADDRELATION (x) ("a") TO (2 (*)) ;', "a b c") == "a/ID:1,R:x:3 b c/ID:3"


def test_addrelation_keeps_the_others_of_that_name_and_setrelation_does_not(run):
    rules = 'ADDRELATION (x) ("a") TO (1 (*)) ; {}RELATION (x) ("a") TO (2 (*)) ;'
    assert run(rules.format("ADD"), "a b c") == "a/ID:1,R:x:2,R:x:3 b/ID:2 c/ID:3"
    assert run(rules.format("SET"), "a b c") == "a/ID:1,R:x:3 b/ID:2 c/ID:3"


def test_remrelation_takes_one_edge_away_and_leaves_the_ids(run):
    output = run('REMRELATION (x) ("a") TO (1 (*)) ;', "a/ID:1,R:x:2,R:x:3 b/ID:2 c/ID:3")
    assert output == "a/ID:1,R:x:3 b/ID:2 c/ID:3"


@pytest.mark.parametrize("verb", ["ADD", "SET"])
def test_the_plural_makes_an_edge_in_each_direction(run, verb):
    assert run(f'{verb}RELATIONS (x) (y) ("a") TO (1 (*)) ;', "a b") == "a/ID:1,R:x:2 b/ID:2,R:y:1"


def test_remrelations_takes_both_away(run):
    assert run('REMRELATIONS (x) (y) ("a") TO (1 (*)) ;', "a/ID:1,R:x:2 b/ID:2,R:y:1") == "a/ID:1 b/ID:2"


def test_a_relation_can_be_named_by_a_varstring(run):
    assert run('ADDRELATION (VSTR:to-$1) ("(a)"r) TO (1 (*)) ;', "a b") == "a/ID:1,R:to-a:2 b/ID:2"


# ---- Moves


def test_move_puts_the_target_after_or_before_the_cohort_that_is_found(run):
    assert run('MOVE ("a") AFTER (*1 ("c")) ;', "a b c d") == "b c a d"
    assert run('MOVE ("d") BEFORE (*-1 ("b")) ;', "a b c d") == "a d b c"


def test_switch_exchanges_two_cohorts(run):
    assert run('SWITCH ("a") WITH (*1 ("c")) ;', "a b c d") == "c b a d"


def test_edges_follow_a_moved_cohort(run):
    assert run('MOVE ("b") AFTER (1 ("c")) (p (*)) ;', "a>2 b>0 c>2") == "a>3 c>3 b>0"


def test_withchild_moves_a_subtree(run):
    rules = 'MOVE WITHCHILD (*) ("b") (p (*)) AFTER (1 ("c")) ;'
    assert run(rules, "a>2 b>3 c>0 d>3") == "c>0 a>3 b>1 d>1"


def test_withchild_after_the_side_moves_past_the_destination_s_subtree(run):
    rules = 'MOVE ("a") (p (*)) AFTER WITHCHILD (*) (1 ("b")) ;'
    assert run(rules, "a>4 b>4 c>2 d>0") == "b>4 c>1 a>4 d>0"


# ---- New and removed cohorts


def test_splitcohort_chains_its_pieces_between_the_old_parent_and_the_children(run):
    rules = 'SPLITCOHORT ("<x>" "x" k "<y>" "y" k) ("b") ;'
    assert run(rules, "a>0 b>1 c>2") == "a>0 x/k>1 y/k>2 c>3"


def test_splitcohort_takes_edges_and_the_old_tags_where_its_list_says(run):
    rules = 'SPLITCOHORT ("<x>" "x" k 1->2 "<y>" "y" * c->p) ("b") ;'
    assert run(rules, "a>0 b/n>1 c>2") == "a>0 x/k>3 y/n>1 c>3"


def test_copycohort_adds_tags_to_the_copy_and_leaves_out_others(run):
    rules = 'COPYCOHORT (k) EXCEPT (sg) ("a") - (k) TO AFTER (1 ("b")) ;'
    assert run(rules, "a/n,sg b c") == "a/n,sg b a/n,k c"


def test_copycohort_tries_the_destination_with_the_bindings_of_each_reading(run):
    rules = 'LIST U = m f ; COPYCOHORT (k) $$U (0 ("a")) (NOT 0 (k)) TO AFTER (1 $$U) ;'
    assert run(rules, "a/m/f b/f") == "a/m/f b/f a/m,k/f,k"


def test_addcohort_gives_the_new_cohort_no_parent_and_renumbers_the_others(run):
    rules = 'ADDCOHORT ("<x>" "x" k) AFTER ("a") (p (*)) ;'
    assert run(rules, "a>2 b>0") == "a>3 x/k b>0"


def test_addcohort_withchild_goes_past_the_target_s_subtree(run):
    rules = 'ADDCOHORT ("<x>" "x" k) AFTER WITHCHILD (*) ("a") (p (*)) ;'
    assert run(rules, "a>0 b>1 c>0") == "a>0 b>1 x/k c>0"


def test_remcohort_hands_the_children_to_their_grandparent(run):
    assert run('REMCOHORT ("b") (p (*)) ;', "a>2 b>3 c>0") == "a>2 c>0"


def test_an_ignored_cohort_is_hidden_from_later_rules_and_is_written(run):
    assert run('REMCOHORT IGNORED ("b") ; ADD (yes) ("a") (1 ("c")) ;', "a b c") == "a/yes b c"


def test_mergecohorts_gives_the_new_cohort_the_outer_edges_of_the_old_ones(run):
    rules = 'MERGECOHORTS ("<x>" "x" k) ("b") WITH (1 ("c")) ;'
    assert run(rules, "a>2 b>3 c>4 d>0") == "a>2 x/k>3 d>0"


# ---- Long input

_FEEDER = """
import re, sys
from fomacg_py import compile_grammar

def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])

rules, sentence = sys.argv[1:]
session = compile_grammar(rules).session(stream="visl", cache_size=1 << 20, warn=len)
written = 0
for batch in range(120):
    numbers = range(batch * 500, batch * 500 + 500)
    text = "".join(sentence.replace("@@", str(number + 1)) for number in numbers)
    written += session.feed(text.encode()).count(b"R:far:")
    if batch == 19:
        early = peak()
print(written, peak() - early)
"""


@pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="needs Linux's /proc")
def test_memory_stays_level_with_edges_within_and_between_windows():
    rules = """DELIMITERS = "<.>" ;
        SETPARENT ("c") TO (*-1W ("d")) ;
        ADDRELATION (far) ("a") TO (*1W ("a")) ;
        MOVE WITHCHILD (*) ("b") AFTER (1 ("c")) ;
        SPLITCOHORT ("<x>" "x" "<y>" "y") ("e") ;
        COPYCOHORT (k) ("x") - (k) TO AFTER (1 ("y")) ;
        REMCOHORT ("y") ;"""
    sentence = as_stream("a/ID:@@,R:lost:99999999>2 b/tag@@>0 c>2 d>9 e>4 .>2")
    said = subprocess.check_output([sys.executable, "-c", _FEEDER, rules, sentence], text=True)
    relations, kilobytes = map(int, said.split())
    assert relations > 59_000
    assert kilobytes < 1000, "that is 20 bytes for each of the 50,000 later sentences"
