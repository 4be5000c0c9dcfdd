import pytest

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar import limits, parse_grammar, read_grammar


def errors(text):
    with pytest.raises(GrammarError) as caught:
        parse_grammar(text, "g")
    return str(caught.value)


def headlines(text):
    return [line for line in errors(text).splitlines() if line.startswith("g:")]


def test_an_error_shows_its_place_its_line_and_a_suggestion():
    assert errors("LIST Noun = n ;\n\tSELECT Nuon ;") == (
        "g:2:9: the set Nuon is not defined; did you mean Noun?\n  \tSELECT Nuon ;\n  \t       ^"
    )


def test_one_run_reports_each_error_once():
    text = """LIST A = a ;
SELCT A
  (1 A) ;
SET B = A A ;
REMOVE B (1 C) (2 D) ;
SELECT A (1 A
WITH A {
  REMOVE A (1 A BARIER A) ;
} ;
MOVE A UNDER (1 A) ;
"""
    assert [line.split(":")[1] for line in headlines(text)] == ["2", "4", "5", "5", "7", "8", "10"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SELCT (a) ;", "did you mean SELECT?"),
        ("SELECT (a) FI (1 (b)) ;", "did you mean IF?"),
        ("SELECT (a) (*1 (b) BARIER (c)) ;", "did you mean BARRIER?"),
        ("SELECT (a) (NTO 1 (b)) ;", "did you mean NOT?"),
        ("OPTIONS += orderd ;", "did you mean ordered?"),
        ("TEMPLATE near = 1 (a) ;\nSELECT (a) (T:naer) ;", "did you mean near?"),
        ("ANCHOR here ;\nJUMP (heer) (*) ;", "did you mean here?"),
        ("STRICT-TAGS += noun ;\nSELECT (nuon) ;", "not among the STRICT-TAGS; did you mean noun?"),
        ("SELECT A ;\nLIST A = a ;", "used before its definition at g:2"),
        ("LIST A = a ;\nLIST A = b ;", "already defined on line 1"),
        ("LIST A= a ;", "then a space"),
        ("LIST A += a ;", "needs an earlier LIST"),
        ("LIST A = ;", "expected a tag"),
        ("LIST A = a", "before the end of the file"),
        ('LIST A = "a ;', "is not closed"),
        ("LIST A = (a ;", "is not closed"),
        ('LIST A = "a("r ;', "in the regular expression"),
        ('LIST A = "a"v ;', "has no $1"),
        ("LIST A = SET:A ;", "contains itself"),
        ("SELECT (a) (1 (b) AND 2 (c)) ;", "LINK 0"),
        ("SELECT (a) (NONE *1 (b) LINK 1 (c)) ;", "cannot have a LINK"),
        ("SELECT (a) (O (b)) ;", "did you mean 0?"),
        ("SELECT (a) (1 NOT (b)) ;", "write NOT 1"),
        ("SELECT (a) (-1 C (b)) ;", "write -1C"),
        ("SELECT (a) (-1 C + (b)) ;", "the set C is not defined"),
        ("SELECT (a) (1N) ;", "1N is not a position; put a space before the set: 1 N"),
        ("SELECT (a) (\u22121 (b)) ;", "U+2212 MINUS SIGN: type - instead"),
        ("SELECT (a) (1 (b)) AND (2 (c)) ;", "write them one after another"),
        ("SELECT (a) (1L (b)) ;", "take no offset"),
        ("SELECT SAFE UNSAFE (a) ;", "exclude each other"),
        ("MAP (a) + (b) (c) ;", "expected a list of tags"),
        ("MAP SUB:* (a) (c) ;", "cannot have SUB:*"),
        ("SECTION SELECT (a) ;", "line of a section's heading"),
        ("SECTION a ;\nSECTION a ;", "anchor a is already defined"),
        ("OPTIONS += no-inline-sets ;\nSELECT (a) ;", "no-inline-sets"),
        ("INCLUDE missing.cg3 ;", "there is no file"),
        ("INCLUDE . ;", "not a regular file"),
        ("a\0b", "is this file a grammar?"),
        ("", "the grammar is empty"),
    ],
)
def test_messages(text, message):
    (line,) = headlines(text)
    assert message in line


def test_external_is_refused():
    (line,) = headlines("\nEXTERNAL ONCE /bin/true (a) ;")
    assert line.startswith("g:2:")
    assert "not supported" in line


@pytest.mark.parametrize(
    "text",
    [
        "SELECT (a) " + "(" * 5000,
        "SELECT (a) (" + "1 (a) LINK " * 5000 + "1 (a)) ;",
        "SELECT (a) ([" + "(a), " * 5000 + "(a)]) ;",
        "SELECT (" + "a " * 5000 + ") ;",
        "WITH (a) {\n" * 5000,
        "LIST S0 = a b ;" + "".join(f"SET S{n + 1} = S{n} + (x) ;" for n in range(2000)),
        "LIST S0 = a ;" + "".join(f"LIST S{n + 1} = SET:S{n} ;" for n in range(2000)),
        "SELECT (a) (" + "9" * 5000 + " (a)) ;",
    ],
    ids=["parentheses", "links", "brackets", "composite", "with", "sets", "set tags", "offset"],
)
def test_limits(text):
    assert "more than" in headlines(text)[0]


def test_a_repeated_fault_is_reported_at_each_place():
    assert len(headlines("SELECT (a) (1 A) (T:t) ;\n" * 2)) == 4


def test_reporting_stops():
    assert len(headlines("x ;\n" * 1000)) == limits.MAX_ERRORS


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in errors("SELECT \x1b[2J ;")


def test_include_cycle(tmp_path):
    (tmp_path / "a").write_text("INCLUDE b ;")
    (tmp_path / "b").write_text("\nINCLUDE ./a ;")
    with pytest.raises(GrammarError, match=r"b:2:9: \./a includes itself"):
        read_grammar(tmp_path / "a")


@pytest.mark.parametrize(("depth", "copies", "message"), [(30, 1, "nested more than"), (18, 2, "1000 times")])
def test_include_limits(tmp_path, depth, copies, message):
    for number in range(depth):
        (tmp_path / str(number)).write_text(f"INCLUDE {number + 1} ;" * copies)
    (tmp_path / str(depth)).write_text("")
    with pytest.raises(GrammarError, match=message):
        read_grammar(tmp_path / "0")
