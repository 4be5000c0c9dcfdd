import pytest

from fomacg_py import LimitError, StreamError, compile_grammar

RULES = 'DELIMITERS = "<.>" ;\nSELECT (n) IF (-1 (det)) ;\n'
GOOD, TAGGED = b"^a/a<det>$ ^x/x<v>/x<n>$", b"^a/a<det>$ ^x/x<n>$"


@pytest.fixture(scope="module")
def grammar():
    return compile_grammar(RULES)


@pytest.mark.parametrize("text", ["", "^$", "^/$", "^a$ ^a/$", "[^a$]\\^ é\r\n", "[[t:b:1]]^*a/*a$[[/]]"])
def test_odd_text_passes_through(grammar, text):
    assert grammar.apply(text) == text


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (b"\n^cut/cu", "in:2: byte 26: the stream is cut off"),
        (b"\n^a\xe9/a$", "in:2: byte 28: the stream is not UTF-8"),
        (b"\n\xc3", "in:2: byte 26: the stream is not UTF-8"),
        (b"\n$", r"in:2: byte 26: a \$ has no \^"),
    ],
)
def test_all_before_a_fault_is_written(grammar, rest, message):
    with pytest.raises(StreamError, match=message) as caught:
        grammar.apply(GOOD + rest, name="in")
    assert caught.value.output == TAGGED + b"\n"


def test_a_bad_request_spoils_no_other(grammar):
    said = []
    output = grammar.apply(
        b"\0".join([b"^cut", GOOD, b"\xff ^a$", GOOD, b""]), null_flush=True, warn=said.append
    )
    assert output.split(b"\0") == [b"", TAGGED, b"", TAGGED, b""]
    assert len(said) == 2


@pytest.mark.parametrize(
    ("rules", "text", "message"),
    [
        ("", "^" + "a" * 5_000_000, "more than 4,194,304 bytes"),
        ("", "^a" + "".join(f"/{n}" for n in range(20_001)) + "$", "more than 20,000 readings"),
        ("", "^a/a" + "<b>" * 10_001 + "$", "more than 10,000 tags"),
        ("", "^a/a" + "<b>+a" * 1_001 + "$", "more than 1,000 subreadings"),
        ('ADDCOHORT REPEAT ("<b>" "b" n) AFTER (n) ;', "^a/a<n>$", "g:3: the rule loops"),
        ("ANCHOR a ; JUMP (a) (n) ; SUBSTITUTE (n) (n) (n) ;", "^a/a<n>$", None),
        ("TEMPLATE t = (T:t) ; REMOVE (n) (T:t) ;", "^a/a<n>/a<v>$", "g:3: .*nested more than"),
        (
            "REMOVE (n) (" + "**1 (*) LINK **-1 (*) LINK " * 5 + "NEGATE 0 (*)) ;",
            "^a/a<n>/a<v>$" * 200,
            "g:3: a test takes more than 100,000,000 steps",
        ),
        (
            'ADDCOHORT REPEAT ("<b>" "b" n) AFTER (n) (NOT 1* (z)) (NEGATE -1** (n) LINK 1* (z)) ;',
            "^a/a<n>$",
            "g:3: the rule loops: one window has taken more than 100,000,000 further steps",
        ),
        (
            'ADDCOHORT ("<b>" "b" n) AFTER (n) (-1 (>>>)) (NOT 1 (*)) (0 (<<<)) ; DELIMIT (n) ;',
            "^a/a<n>$",
            "loops",
        ),
    ],
    ids=[
        "bytes",
        "readings",
        "tags",
        "subreadings",
        "cohorts",
        "jump",
        "template",
        "scans",
        "slow loop",
        "new windows",
    ],
)
def test_limits(rules, text, message):
    grammar = compile_grammar(RULES + rules, "g")
    if message is None:
        assert grammar.apply(text, warn=len) == text
    else:
        with pytest.raises(LimitError, match=message):
            grammar.apply(text)
    assert grammar.apply("^b/b<adj>$") == "^b/b<adj>$"


@pytest.mark.parametrize("cohort", [b"^b/b<n\0>$", b"^b\xff$", b"^b/b"])
def test_a_wordbound_blank_before_a_faulty_cohort_is_written(cohort):
    before = b"^a/a<n>$ [[t:i:1]]"
    with pytest.raises(StreamError) as caught:
        compile_grammar(RULES).apply(before + cohort)
    assert caught.value.output == before
