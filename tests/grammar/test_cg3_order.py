"""An example of each behaviour that cg3_order states. Every expected value is what CG-3 1.6.7 compiles."""

import pytest

from fomacg_py.grammar import parse_grammar, read_grammar
from fomacg_py.grammar.show import show_tag
from fomacg_py.grammar.tags import parse_tag

# Each sentence has a definition of A, and A's members. By rank, the tags come in the order c a e d b.
LISTS = {
    "members are in the order of their ranks": ("LIST A = a b c d e ;", "c, a, e, d, b"),
    "members with a special tag come last": ('LIST A = "x.*"r a b ;', 'a, b, "x.*"r'),
    "a composite's tags are in the order of their ranks": ("LIST A = (a b c) ;", "c a b"),
    "tags that more members have come first": ("LIST A = (a b) (a c) (a d) ;", "a c, a d, a b"),
    "an OLIST keeps the order of a composite": ("OLIST A = (a b c) ;", "a b c"),
    "a member that an earlier one starts is dropped": ("SET A = (a) OR (a b) OR (c) ;", "c, a"),
    "a composite displaces those that it starts": ("SET A = (a b c) OR (a b) OR (d) ;", "a b, d"),
    "a single tag leaves earlier composites in place": ("SET A = (d e) OR (d) OR (c) ;", "c, d, d e"),
    "an OR of single members is a list": ("LIST B = b ; SET A = (a) OR B OR (c d) ;", "c d, a, b"),
    "a hash does not tell where members end": ("SET A = (d e) OR (d) ;", "d e"),
    "tags leak between copied composites": ("LIST B = (a b) (c d) ; SET A = B \\ (e) ;", "c a b, c d"),
    "a copy loses a member that another starts": ("SET B = (d e) OR (d) OR (c) ; SET A = B \\ (a) ;", "c, d"),
    "operators between lists do not count in a copy": ("SET B = (a) - (b) ; SET A = B ∩ (b) ;", "b"),
    "+= leaks nothing between different heads": ("LIST A = (a b) (c d) ; LIST A += e ;", "c d, a b, e"),
}


def members(tag_set):
    return ", ".join(" ".join(map(show_tag, member)) for member in tag_set.members)


@pytest.mark.parametrize("sentence", LISTS)
def test_lists(sentence):
    text, expected = LISTS[sentence]
    assert members(parse_grammar(text).named_sets["A"]) == expected


@pytest.mark.parametrize("sentence", [each for each in LISTS if "OLIST" not in each])  # 1.3.9 has no OLIST
def test_cg3_has_the_same_lists(cg_comp, sentence):
    text, expected = LISTS[sentence]
    assert members(read_grammar(cg_comp(f"{text}\nSELECT A ;\n")).rules[0].target) == expected


@pytest.mark.parametrize(
    ("spelling", "rank"),
    [
        ("a", 587603950),
        ("ab", 2160131675),
        ("abc", 3907969235),
        ('"æ😀"', 2245050),
        ("^a", 768238094),
        ('"a"ri', 3859195023),
        ("VAR:a", 3744268666),
        ("META:/a/r", 2602267090),
        ('"$1"v', 2911912045),
    ],
)
def test_a_rank_is_the_hash_of_the_text_and_its_marks(spelling, rank):
    assert parse_tag(spelling).rank == rank


def test_tags_with_one_text_and_one_rank_are_the_first_of_them():
    model = parse_grammar("SELECT (/a/r) ;\nSELECT (/a/l) ;")
    assert model.rules[1].target is model.rules[0].target
    assert "for an earlier tag" in model.warnings[0]


def test_a_fail_fast_tag_takes_the_composites_that_it_starts():
    positive, negative = parse_grammar("OLIST A = a (^b c) ^b ;").named_sets["A"].operands
    assert (members(positive), members(negative)) == ("a", "b")


def test_extending_a_list_keeps_its_fail_fast_tags():
    positive, negative = parse_grammar("LIST A = a ^b ; LIST A += c ;").named_sets["A"].operands
    assert (members(positive), members(negative)) == ("c, a", "b")


def test_extending_a_set_makes_an_or():
    extended = parse_grammar("SET A = (a) + (b) ; LIST A += c ;").named_sets["A"]
    assert [operator.value for operator in extended.operators] == ["OR"]
    assert members(extended.operands[1]) == "c"


def test_a_list_of_nothing_but_numbers_is_anything_without_them():
    careful, _ = parse_grammar("SELECT (a) (1f (<W>5>)) ;").rules[0].tests[0].alternatives
    assert members(careful.target) == "*"
