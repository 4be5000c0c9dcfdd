import math

import pytest

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.cg3_order.tags import TagTable
from fomacg_py.grammar.model import Comparison, Relation
from fomacg_py.grammar.model import TagFlag as F
from fomacg_py.grammar.tags import parse_tag


@pytest.mark.parametrize(
    ("spelling", "text", "flags", "pattern"),
    [
        ("n", "n", 0, ""),
        ('"go"', '"go"', F.BASEFORM, ""),
        ('"<go>"i', '"<go>"', F.WORDFORM | F.ICASE, ""),
        (r'"a\\.b"r', r'"a\.b"', F.BASEFORM | F.REGEX, r'^"a\.b"$'),
        ("/^a/ri", "^a", F.REGEX | F.ICASE, "^a"),
        ("/a__b/l", "a(?:^|$| | .+? )b", F.REGEX | F.LINE, "a(?:^|$| | .+? )b"),
        ("/a/", "/a/", 0, ""),
        ("<pr", "<pr", 0, ""),
        ('"a"rr', '"a"rr', 0, ""),
        ('".*"r', '".*"', F.BASEFORM | F.WILDCARD, ""),
        ("^^n", "n", F.FAILFAST, ""),
        ("META:/x/r", "x", F.META | F.REGEX, "x"),
        ('"$1"p', '"$1"', F.BASEFORM | F.VARSTRING | F.KEEP_ESCAPES, ""),
        (r'VSTR:"\$1"r', r'"\$1"r', F.VARSTRING | F.VSTR, ""),
        (r"\u00e6\u{1F600}\ud83d\ude00", "æ😀😀", 0, ""),
        ("*", "*", F.ANY, ""),
    ],
)
def test_spellings(spelling, text, flags, pattern):
    tag = parse_tag(spelling)
    assert (tag.text, tag.flags, tag.pattern) == (text, flags, pattern)


@pytest.mark.parametrize(
    ("spelling", "comparison"),
    [
        ("<W:5>", Comparison("W", Relation.EQUAL, 5)),
        ("<W=>-.5>", Comparison("W", Relation.AT_LEAST, -0.5)),
        ("<W<>MIN>", Comparison("W", Relation.UNEQUAL, -math.inf)),
        ("<W<999999999999999999>", Comparison("W", Relation.LESS, math.inf)),
        ("<W>sqrt(MAX)-2>", Comparison("W", Relation.GREATER, formula="sqrt(MAX)-2")),
        ("<W>MAX->", None),
        ("<sem:well-known>", None),
        ("<W:5x>", None),
        ("<W>", None),
    ],
)
def test_comparisons(spelling, comparison):
    tag = parse_tag(spelling)
    assert tag.comparison == comparison
    assert (F.NUMERIC in tag.flags) == (comparison is not None)


def test_variable_has_key_and_value():
    tag = parse_tag("VAR:/^k/r=v")
    assert (tag.key.pattern, tag.value.text) == ("^k", "v")


def test_escapes_can_be_kept():
    assert parse_tag(r"a\ b", unescape=False).text == r"a\ b"


@pytest.mark.parametrize(
    "spelling", ["", "(a", "^", "\\", "VSTR:", "//r", '"$1"rv', r"\ud800", r"\u{110000}", "VAR:" * 500 + "a"]
)
def test_faulty_tags(spelling):
    with pytest.raises(GrammarError):
        parse_tag(spelling)


def test_a_tag_whose_rank_is_taken_gets_the_next():
    table, first, second = TagTable(), parse_tag("a"), parse_tag("b")
    second.rank = first.rank
    assert table.add(first) is first
    assert table.add(second).rank == first.rank + 1
    assert table.add(parse_tag("a")) is first
