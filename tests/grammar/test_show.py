import pytest

from fomacg_py.grammar import parse_grammar, read_grammar
from fomacg_py.grammar.show import show_grammar, show_rule, show_set, show_tag, show_test
from fomacg_py.grammar.tags import parse_tag


@pytest.mark.parametrize(
    "name", ["classic.cg3", "modern.cg3", "structure.cg3", "classic-13892.cg3b", "modern-13898.cg3b"]
)
def test_round_trip(data, describe, name):
    model = read_grammar(data / name)
    assert describe(parse_grammar(show_grammar(model)), lines=False) == describe(model, lines=False)


def test_cg3_reads_what_is_shown(data, describe, cg_comp):
    model = read_grammar(data / "classic-13892.cg3b")
    assert describe(read_grammar(cg_comp(show_grammar(model))), lines=False) == describe(model, lines=False)


@pytest.mark.parametrize(
    "spelling",
    [
        r"\#a",
        r"\^a",
        r"\VAR:a",
        r"\<a>r",
        r'"a\"b; c"',
        r"/a\ b/ri",
        "/<a>/r",
        r"a\u000ab",
        r'"\\\u00750041"r',
    ],
)
def test_tags_survive(spelling):
    tag = parse_tag(spelling)
    ((again,),) = parse_grammar(f"LIST A = {show_tag(tag)} ;").named_sets["A"].members
    assert (again.text, again.flags, again.pattern) == (tag.text, tag.flags, tag.pattern)


def test_parts_for_reading():
    text = 'LIST N = n np ; SET X = N - (pl) ;\n"<a>" remove:r unsafe X (not -1*C N + (sg) barrier (v)) ;'
    rule = parse_grammar(text).rules[0]
    assert show_set(rule.target) == "N - (pl)"
    assert show_test(rule.tests[0]) == "(NOT *-1C N + (sg) BARRIER (v))"
    assert show_rule(rule) == '"<a>" REMOVE:r UNSAFE X IF (NOT *-1C N + (sg) BARRIER (v)) ;'


def test_a_choice_of_rules_keeps_their_sections_and_anchors_and_only_their_sets():
    model = parse_grammar(
        "LIST A = a b ; LIST B = c d ;\nSECTION\nSELECT:x A ;\nSECTION\nREMOVE B ;\nJUMP (x) (e) ;"
    )
    part = parse_grammar(show_grammar(model, model.rules[1:]))
    assert list(part.named_sets) == ["B"]
    assert [rule.section for rule in part.rules] == [1, 1]
    assert part.anchors["x"] == 0
