import pytest

from fomacg_py.grammar import parse_grammar, read_grammar
from fomacg_py.grammar.model import NULL_SECTION, Action, Operator, Position, RuleFlag


def members(tag_set):
    return {" ".join(tag.text for tag in member) for member in tag_set.members}


def sets_of(text):
    return parse_grammar(text).named_sets


def test_equal_sets_and_tests_are_one_object():
    first, second = parse_grammar("LIST A = a b ; SELECT A (1 (x)) ;\nREMOVE (b) OR (a) (1 (x)) ;").rules
    assert first.target is second.target
    assert first.tests[0] is second.tests[0]


def test_fail_fast_tags_split_a_list():
    split = sets_of("LIST A = a ^b ;")["A"]
    assert split.operators == (Operator.MINUS,)
    assert [members(operand) for operand in split.operands] == [{"a"}, {"b"}]


@pytest.mark.parametrize(("sign", "result"), [("\\", {"a"}), ("∩", {"b"}), ("∆", {"a", "c"})])
def test_operators_resolved_at_once(sign, result):
    assert members(sets_of(f"LIST A = a b ; LIST B = b c ; SET C = A {sign} B ;")["C"]) == result


def test_extending_a_list_leaves_earlier_uses_alone():
    model = parse_grammar("LIST A = a ;\nSELECT A ;\nLIST A += b ;\nSELECT A ;")
    assert [members(rule.target) for rule in model.rules] == [{"a"}, {"a", "b"}]


def test_a_repeated_test_sees_later_definitions_and_its_own_rule():
    text = "LIST A = a ;\nSELECT A (1 A) ;\nLIST A += b ;\nSELECT A (1 A) ;\nSELECT LOOKDELETED A (1 A) ;"
    tests = [rule.tests[0] for rule in parse_grammar(text).rules]
    assert [members(test.target) for test in tests] == [{"a"}, {"a", "b"}, {"a", "b"}]
    assert [test.position for test in tests] == [0, 0, Position.LOOK_DELETED]


def test_reordered_composites_that_collide_in_cg3_are_one_set():
    first, second = parse_grammar("ADD (a b c) (x) ;\nADD (b a c) (x) ;").rules
    assert members(second.tags) == members(first.tags) == {"a b c"}


def test_numbered_unifications_are_separate():
    rule = parse_grammar("LIST A = a b ;\nSELECT $$A (1 $$1:A) (2 $$A) ;").rules[0]
    assert rule.tests[0].target is not rule.target
    assert rule.tests[1].target is rule.target


def test_inner_rules_are_numbered_first_and_have_no_wordform():
    model = parse_grammar("SECTION\nWITH:w (a) { REMOVE (b) ; SELECT:s (c) ; } ;\nANCHOR x ;\nREMOVE (d) ;")
    outer = model.rules[0]
    assert (outer.number, [rule.number for rule in outer.rules]) == (2, [0, 1])
    assert {(rule.section, rule.wordform) for rule in outer.rules} == {(NULL_SECTION, None)}
    assert model.anchors == {"START": 0, "END": 3, "s": 1, "w": 2, "x": 3}


def test_section_flags_last_until_the_next_ones():
    text = (
        "SECTION : UNSAFE ;\nREMOVE (a) ;\nREMOVE SAFE (a) ;\n"
        "SECTION\nREMOVE (a) ;\nSECTION : ;\nREMOVE (a) ;"
    )
    flags = [rule.flags for rule in parse_grammar(text).rules]
    assert flags == [RuleFlag.UNSAFE, RuleFlag.SAFE, RuleFlag.UNSAFE, 0]


def test_position_f_becomes_two_alternatives():
    careful, loose = parse_grammar("SELECT (a) (1f (n <W>5>)) ;").rules[0].tests[0].alternatives
    assert (careful.position, members(careful.target)) == (Position.CAREFUL, {"n"})
    assert (loose.position, members(loose.target)) == (0, {"n <W>5>"})


def test_templates_may_recur_and_be_defined_later():
    call = parse_grammar("SELECT (a) (T:t) ;\nTEMPLATE t = (1 (b)) OR (1 (c) LINK T:t) ;").rules[0].tests[0]
    assert call.template.alternatives[1].link.template is call.template


def test_vislcg_compat_reads_not_as_negate():
    test = parse_grammar("SELECT (a) (NOT 1 (b) LINK NOT 1 (c)) ;", vislcg_compat=True).rules[0].tests[0]
    assert (test.position, test.link.position) == (Position.NEGATE, Position.NOT)


def test_mapping_prefix_can_be_overridden():
    assert parse_grammar("MAPPING-PREFIX = § ;", mapping_prefix="%").mapping_prefix == "%"


def test_a_rule_keeps_its_text_and_line():
    rule = parse_grammar('# c\n\n "<a>" select:x (b)\n  (1 (c)) ; # d\nEND\nnot read').rules[0]
    assert (rule.action, rule.name, rule.line, rule.wordform.text) == (Action.SELECT, "x", 3, '"<a>"')
    assert rule.source == '"<a>" select:x (b)\n  (1 (c)) ;'


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("SELECT (a)\nREMOVE (b) ;", "1:1: warning: this rule does not end with ;"),
        ('"<a>"\nSELECT (a) ;', '1:1: warning: "<a>" is ignored'),
        ("SELECT (a) (1 (b) BARRIER (c)) ;", "1:19: warning: this barrier has no effect"),
        ("LIST A = a\nLIST B = b ;", "2:1: warning: this is read as tags"),
        ("LIST A = a OR b ;", "OR is a tag here"),
        ("LIST A = a ; LIST B = a ; LIST B = b ;", "this definition is ignored"),
        ("SELECT (a b) OR (a) ;", "has the same hash"),
    ],
)
def test_warnings(text, warning):
    (found,) = parse_grammar(text).warnings
    assert warning in found


def test_include(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "sets.cg3").write_text("LIST A = a ;\nSECTION\nSETPARENT A TO (p A) ;\n")
    (tmp_path / "sub" / "rules.cg3").write_text("INCLUDE STATIC sets.cg3 ;\n\nREMOVE A ;\n")
    (tmp_path / "main.cg3").write_text("INCLUDE sub/rules.cg3 ;\nSELECT A ;\n")
    model = read_grammar(tmp_path / "main.cg3")
    assert model.files == [str(tmp_path / name) for name in ("main.cg3", "sub/rules.cg3", "sub/sets.cg3")]
    places = [(rule.file, rule.line, rule.section) for rule in model.rules]
    assert places == [(model.files[1], 3, -1), (model.files[0], 2, -1)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n"])
def test_files_as_people_save_them(data, describe, tmp_path, encoding, ending):
    text = (data / "classic.cg3").read_text(encoding="utf-8")
    (tmp_path / "g").write_bytes(text.rstrip().replace("\n", ending).encode(encoding))
    assert describe(read_grammar(tmp_path / "g")) == describe(parse_grammar(text))
