import pickle

import pytest

from fomacg_py.base.errors import Fault, GrammarError
from fomacg_py.grammar import parse_grammar
from fomacg_py.grammar.draft import Draft
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.show import as_written, show_set, show_test

SOURCE = """LIST Det = det ; LIST Pos = pos ;
LIST Article = det ;
SECTION
"<a>" SELECT:r Article IF (-1 Det OR Pos  # a comment
    LINK *1 $$Det BARRIER (cm)) ;
"""


def place(phrase):
    return phrase.line, phrase.column, phrase.end_line, phrase.end_column


def test_statements_and_their_parts_have_spans():
    model = parse_grammar(SOURCE, "g", outline=True)
    statements = model.outline.statements
    assert [(each.kind.name, each.name) for each in statements] == [
        *(("LIST", "Det"), ("LIST", "Pos"), ("LIST", "Article"), ("SECTION", ""), ("RULE", "r"))
    ]
    assert place(statements[1]) == (1, 18, 1, 34)
    assert statements[-1] is model.rules[0].span
    assert place(model.rules[0].span) == (4, 1, 5, 34)
    assert [place(test) for test in model.outline.find(Kind.TEST)] == [(4, 28, 5, 31), (5, 10, 5, 31)]
    assert [place(use)[:2] for use in model.outline.named("Det", Kind.SET_USE)] == [(4, 31), (5, 15)]
    kinds = [phrase.kind.name for phrase in model.outline.at("g", 5, 28)]
    assert kinds == ["RULE", "TEST", "TEST", "EXPRESSION", "COMPOSITE", "TAG"]


def test_sets_are_shown_in_the_authors_words():
    rule = parse_grammar(SOURCE, outline=True).rules[0]
    assert as_written(rule, rule.target) == "Article"
    assert as_written(rule, rule.tests[0]) == "(-1 Det OR Pos LINK *1 $$Det BARRIER (cm))"
    assert show_set(rule.tests[0].target) == "Det OR Pos"
    assert show_test(rule.tests[0]).startswith("(-1 Det OR Pos LINK")


def test_errors_and_warnings_are_data():
    with pytest.raises(GrammarError) as caught:
        parse_grammar("SELECT Noun ;\n REMOVE Verb ;", "g")
    faults = [
        Fault("g", 1, 8, "the set Noun is not defined", 12),
        Fault("g", 2, 9, "the set Verb is not defined", 13),
    ]
    assert caught.value.faults == pickle.loads(pickle.dumps(caught.value)).faults == faults
    assert parse_grammar("SELECT (a)", "g").warning_faults == [
        Fault("g", 1, 1, "this rule does not end with ;", 7)
    ]


def test_a_draft_reads_past_errors_and_takes_unsaved_includes(tmp_path):
    sets = tmp_path / "sets.cg3"
    sets.write_text("")
    model = Draft(str(tmp_path / "g")).update(
        "INCLUDE sets.cg3 ;\nSELECT N (1 N BARIER N) ;\nREMOVE N ;", {str(sets): "\nLIST N = n ;"}
    )
    assert [fault.line for fault in model.outline.faults] == [2]
    assert [(each.file, each.line) for each in model.outline.named("N", Kind.SET_DEFINITION)] == [
        (str(sets), 2)
    ]
    assert [use.line for use in model.outline.named("N", Kind.SET_USE)] == [2, 2, 3]
    assert [rule.line for rule in model.rules] == [3]
