"""Tests along dependencies and relations. tests/support/worked.py has the notation."""

import re

import pytest

TREE = "the>3 big>3 dog/n>4 saw/v>0 a>6 cat/n/v>4 today>4"
READ_EDGES = "REMOVE (absent) IF (p (*)) ;"
WORDS = re.findall(r"(?:^| )(\w+)", TREE)


@pytest.mark.parametrize(
    ("start", "position", "reached"),
    [
        pytest.param("big", "p", "dog", id="p is the parent"),
        pytest.param("big", "pp", "dog saw", id="pp is any ancestor"),
        pytest.param("big", "p*", "dog saw", id="a scan goes on upward"),
        pytest.param("saw", "c", "dog cat today", id="c is any child"),
        pytest.param("saw", "cc", "the big dog a cat today", id="cc is any descendant"),
        pytest.param("saw", "c*", "the big dog a cat today", id="a scan goes on downward"),
        pytest.param("cat", "s", "dog today", id="s is any sibling"),
        pytest.param("cat", "sS", "dog cat today", id="S adds the cohort itself"),
        pytest.param("saw", "lc", "dog", id="l keeps those to the left"),
        pytest.param("saw", "rc", "cat today", id="r keeps those to the right"),
        pytest.param("the", "c", "", id="a leaf has no child"),
    ],
)
def test_what_a_position_reaches(run, start, position, reached):
    rules = "".join(f'ADD (to-{word}) ("{start}") IF ({position} ("{word}")) ; ' for word in WORDS)
    output = run(rules + READ_EDGES, TREE.replace("cat/n/v", "cat"))
    assert re.findall(r"to-(\w+)", output) == reached.split()


@pytest.mark.parametrize(
    ("position", "first"),
    [
        pytest.param("llcc", "the", id="ll starts with the leftmost"),
        pytest.param("rrc", "today", id="rr starts with the rightmost"),
    ],
)
def test_which_cohort_is_found_first(run, position, first):
    output = run(f'ADDRELATION (x) ("saw") TO ({position} (*)) ; {READ_EDGES}', TREE)
    assert f"R:x:{WORDS.index(first) + 1}>" in output


def test_cc_alone_does_not_make_a_grammar_read_dependencies(run):
    assert run('ADD (yes) (*) IF (cc ("the")) ;', TREE) == TREE


@pytest.mark.parametrize(
    ("test", "holds_at"),
    [
        pytest.param("p (>>>)", "saw", id="the parent 0 is the cohort before the first word"),
        pytest.param("p (n)", "the big a", id="one reading of the parent is enough"),
        pytest.param("pC (n)", "the big", id="C asks for all its readings"),
        pytest.param('ALL c ("a")', "cat", id="ALL asks for every child, and for one at least"),
        pytest.param("NONE c (*)", "the big a today", id="NONE asks for no such child"),
        pytest.param("NEGATE c (n)", "the big dog a cat today", id="NEGATE turns the result round"),
        pytest.param('p (*) LINK 1 ("saw")', "the big", id="a link starts from the cohort that was found"),
        pytest.param('c (n) LINK c ("a")', "saw", id="where the link fails, the next child is tried"),
        pytest.param('p* ("saw") BARRIER (n)', "dog cat today", id="a barrier stops a scan along edges"),
    ],
)
def test_where_a_test_holds(run, test, holds_at):
    assert re.findall(r"(\w+)/\S*yes", run(f"ADD (yes) (*) IF ({test}) ;", TREE)) == holds_at.split()


@pytest.mark.parametrize(
    ("position", "reached"),
    [
        pytest.param("r:subj", "a", id="r: follows the relations of that name"),
        pytest.param("r:*", "a c", id="a star is any name"),
        pytest.param("r:/o.*/r", "c", id="a name can be a pattern"),
        pytest.param("r:other", "", id="an unused name leads nowhere"),
    ],
)
def test_what_a_relation_reaches(run, position, reached):
    rules = "".join(f'ADD (to-{word}) ("b") IF ({position} ("{word}")) ; ' for word in "abc")
    output = run(rules, "a/ID:1 b/ID:2,R:subj:1,R:obj:3 c/ID:3")
    assert re.findall(r"to-(\w+)", output) == reached.split()


def test_an_edge_into_another_window_is_followed_only_by_a_test_that_spans(run):
    rules = 'SETPARENT ("a") TO (*1W ("b")) ; ADD (near) ("a") (p ("b")) ; ADD (far) ("a") (pW ("b")) ;'
    assert run(rules, "a . b").startswith("a/far>")


@pytest.mark.parametrize("position", ["p*", "p**", "pp", "c*", "cc", "s*", "ALL cc", "r:*"])
def test_a_walk_round_a_cycle_ends(run, position):
    text = "a/ID:1,R:x:2>2 b/ID:2,R:x:3>3 c/ID:3,R:x:1>1"
    assert "yes" not in run(f"ADD (yes) (*) IF ({position} (absent)) ; {READ_EDGES}", text)


def test_a_cycle_in_the_input_is_kept(run):
    assert run('ADD (yes) ("a") IF (pp ("c")) ;', "a>2 b>3 c>1") == "a/yes>2 b>3 c>1"


def test_a_parent_that_the_sentence_lacks_is_no_parent(run):
    assert run("ADD (yes) (*) IF (p (*)) ;", "a>9 b>1") == "a b/yes>1"


def test_a_relation_to_a_missing_cohort_leads_nowhere(run):
    assert "yes" not in run("ADD (yes) (*) IF (r:x (*)) ;", "a/ID:1,R:x:9 b/ID:2")


def test_a_relation_to_a_removed_cohort_leads_nowhere(run):
    rules = 'ADDRELATION (x) ("a") TO (1 (*)) ; REMCOHORT ("b") ; ADD (yes) (*) IF (r:x (*)) ;'
    assert "yes" not in run(rules, "a b c")
