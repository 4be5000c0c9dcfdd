"""What people type by mistake, and what only looks like it."""

import json

import pytest

from fomacg_py.api.example import example_path
from fomacg_py.api.loading import compile_grammar
from fomacg_py.checks import check_grammar
from fomacg_py.cli.main import main

SETS = "LIST Noun = n ; LIST Verb = vblex ; LIST Sg = sg ;\n"


def findings(source, **options):
    report = check_grammar(compile_grammar(SETS + source, warn=lambda _: None), **options)
    return [each for each in report.findings if each.kind != "unused-set"]


def fixed(source):
    """One line of source, with every fix made."""
    for each in reversed(findings(source)):
        source = source[: each.column - 1] + each.fix + source[each.end_column - 1 :]
    return source


@pytest.mark.parametrize(
    ("typed", "kind", "meant"),
    [
        ("(Noun)", "set-as-tag", "Noun"),
        ("Verb - (Noun)", "set-as-tag", "Verb - Noun"),
        ("(Noun pl)", "set-as-tag", "Noun + (pl)"),
        ("(Noun Sg)", "set-as-tag", "Noun + Sg"),
        ("($$Noun)", "set-as-tag", "$$Noun"),
        ("(“run”)", "typo", '("run")'),
        ("(„<run>“i)", "typo", '("<run>"i)'),
        ("(«run»)", "typo", '("run")'),
        ("('run')", "typo", '("run")'),
        ("(<V>)", "typo", "(V)"),
        ("(<n><pl>)", "typo", "(n pl)"),
        ("(run<vblex>)", "typo", '("run" vblex)'),
        ("(n+sg)", "typo", "(n sg)"),
        ("(n.sg)", "typo", "(n sg)"),
        ("(+n)", "typo", "(n)"),
        ("(n, sg)", "typo", "(n sg)"),
        ('("<run>i")', "typo", '("<run>"i)'),
        ('("<run">i)', "typo", '("<run>"i)'),
        ('(<"run">)', "typo", '("<run>")'),
        ('(r"<[A-Z].*>")', "typo", '("<[A-Z].*>"r)'),
        ('("run"I)', "typo", '("run"i)'),
        ('("<run")', "typo", '("<run>")'),
        ('("run ")', "typo", '("run")'),
        ('(".*ing")', "typo", '(".*ing"r)'),
        ("(/Der.*/)", "typo", "(/Der.*/r)"),
        ('("<<<")', "typo", "(<<<)"),
        ('("ru\u200bn")', "typo", '("run")'),
        ('("вод\u0065")', "typo", '("воде")'),
        ('("r\u043ed")', "typo", '("rod")'),
        ('("cafe\u0301")', "decomposed", '("café")'),
    ],
)
def test_a_slip_in_a_rule_is_fixed(typed, kind, meant):
    assert [each.kind for each in findings(f"REMOVE {typed} ;")] == [kind]
    assert fixed(f"REMOVE {typed} ;") == f"REMOVE {meant} ;"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("LIST X = N, V ;", "LIST X = N V ;"),
        ("LIST X = N,V ;", "LIST X = N V ;"),
        ('LIST X = "a", "b" ;', 'LIST X = "a" "b" ;'),
        ("LIST X = (a b), (c d) ;", "LIST X = (a b) (c d) ;"),
        ("LIST X = <n><pl> adj ;", "LIST X = (n pl) adj ;"),
        ("DELIMITERS = <.> ! ;", 'DELIMITERS = "<.>" "<!>" ;'),
    ],
)
def test_a_slip_in_a_list_is_fixed(typed, meant):
    assert fixed(typed) == meant


def test_a_suggested_rewrite_does_not_keep_a_slip():
    barrier, _ = findings("REMOVE Verb (NOT *1 (a) OR Sg BARRIER (Noun) LINK 1 Sg) ;")
    assert barrier.fix == "NEGATE *1 (a) OR Sg BARRIER Noun"
    assert f"did you mean ({barrier.fix})?" in barrier.message


@pytest.mark.parametrize(
    ("source", "kind", "cause"),
    [
        ("LIST X = Noun adj ;", "set-as-tag", "join sets with SET and OR"),
        ("REMOVE Verb - (Noun pl) ;", "set-as-tag", "read as a tag"),
        ('LIST X = "a""b" ;', "typo", "a space or a quote is missing"),
        ('LIST X = "a" b" ;', "typo", "a quote out of place"),
        ('LIST X = a ("b" "c") ;', "two-forms", "2 baseforms on one reading"),
        ("REMOVE Verb OR (NOT 1 Noun) ;", "typo", "looks like a test"),
        ("LIST X = a b\nREMOVE Verb IF (1 Noun) ;", "typo", "is a ; missing?"),
        ("REMOVE (a AND b) ;", "typo", "operators go between sets"),
    ],
)
def test_a_slip_with_no_safe_fix(source, kind, cause):
    (finding,) = findings(source)
    assert (finding.kind, finding.fix) == (kind, None)
    assert cause in finding.message


def test_a_rewrite_is_not_offered_round_a_slip_that_has_no_fix():
    careful, _ = findings('REMOVE Verb (NOT 1C ("a""b")) ;')
    assert (careful.kind, careful.fix) == ("not-careful", None)


def test_a_tag_in_another_case_than_usual():
    usual = "".join(f"REMOVE (adj x{number}) ;\n" for number in range(10))
    assert [each.fix for each in findings(usual + "REMOVE (Adj) ;")] == ["adj"]


@pytest.mark.parametrize(
    "source",
    [
        "LIST N = N ; SET Wide = N OR (Prop) ; REMOVE (N Pl) ;",
        "LIST-TAGS += Noun <V> ; REMOVE (Noun <V>) ;",
        "ADD (Noun <V>) Verb ; REMOVE (Noun <V>) ;",
        'LIST X = "<“>" "«" "<\\">" "\'s" "<,>" "," "<" "->" "..." "a b" « \'\' ;',
        'LIST X = ".*ing"r "<[A-Z].*>"ri /"a"\\ N/l <W<5> @+FMAINV Sem/Hum <title> ;',
        'LIST X = "cafe\u0301" "café" "за\u0301мок" "می\u200cرود" "IT-отдел" ;',
        "LIST X = , ; LIST Y = . , : ;",
        "LIST X = " + " ".join(f"<frame{number}>" for number in range(11)) + " <nom> ;",
    ],
)
def test_what_is_meant_is_left_alone(source):
    assert findings(source) == []


def test_the_analyzer_has_the_last_word():
    tags = ["n", "vblex", "Noun"]
    assert findings("REMOVE (Noun) ;", tags=tags) == []
    assert [each.kind for each in findings("REMOVE (Verb) (1 (vbelx)) ;", tags=tags)] == [
        *("set-as-tag", "unknown-tag")
    ]


def test_warnings_are_findings_whether_cached_or_not(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))
    (grammar := tmp_path / "g.rlx").write_text("\nREMOVE (v) IF (1 (n) BARRIER (cm)) ;")
    for _ in range(2):
        assert main(["check", str(grammar)]) == 1
        out, err = capsys.readouterr()
        assert out == f"{grammar}:2: this barrier has no effect, since the test does not scan [warning]\n"
        assert "findings: 1 warning" in err
    assert main(["check", str(grammar), "--ignore", "warning"]) == 0


def test_the_bundled_grammar_is_clean(capsys):
    assert main(["check", str(example_path("english.rlx")), "--json", "--no-cache"]) == 0
    assert json.loads(capsys.readouterr().out)["findings"] == []
