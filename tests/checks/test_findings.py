import json

import pytest

from fomacg_py.api.loading import compile_grammar
from fomacg_py.checks import check_grammar
from fomacg_py.cli.main import main

SETS = "LIST Noun = n ; LIST Det = det ; LIST Verb = v ; SET Nominal = Noun OR (prn) ;\n"


def findings(*rules, **options):
    """Rules start on line 2."""
    report = check_grammar(compile_grammar(SETS + "\n".join(rules)), **options)
    return [finding for finding in report.findings if finding.line > 1]


def verdicts(*rules):
    return [(finding.line, finding.kind, finding.dead) for finding in findings(*rules)]


@pytest.mark.parametrize(
    "rule",
    [
        "REMOVE Verb IF (1 Noun) (NOT 1 Nominal) ;",
        "REMOVE Verb IF (2 Det) (NOT *1 Det) ;",
        "REMOVE Verb IF (-1C Noun) (*-1 Det BARRIER Nominal) (NOT -1 Det) ;",
        "REMOVE Verb IF (*1 Det LINK NOT *-1 Verb) ;",
        "REMOVE Verb IF (-1 Det LINK 3 Det LINK -1 Noun) (NOT 1 Nominal) ;",
        "REMOVE Verb IF ((1 Noun) OR (-1 Noun)) (NEGATE 0* Nominal) ;",
        "REMOVE Verb IF (0C Verb) ;",
        "REMOVE Verb IF (1 (<<<)) (2 Det) ;",
        "REMOVE Verb IF (-1 (>>>)) (@1C Noun - Verb) ;",
        'REMOVE Verb IF (1 ("<a>")) (1 ("<b>")) ;',
        'REMOVE ("a" "b") ;',
        "REMOVE $$Nominal IF (1 $$Nominal) (NOT 1 (*)) ;",
        "MAP (@x) TARGET Noun - Nominal ;",
    ],
)
def test_contradictions(rule):
    assert verdicts(rule) == [(2, "contradiction", True)]


@pytest.mark.parametrize(
    "rule",
    [
        "REMOVE Verb IF (1 Nominal) (NOT 1 Noun) ;",
        "REMOVE Verb IF (1C Noun) (1C Det) ;",
        "REMOVE Verb IF (1 Det) (NOT *2 Det) ;",
        "REMOVE Verb IF (*1W Det) (NOT *1 Det) ;",
        "REMOVE Verb IF (1/1 Det) (NOT 1 Det) ;",
        "REMOVE UNSAFE Verb IF (0C Verb) ;",
        "CMDARGS += --unsafe ; REMOVE Verb IF (0C Verb) ;",
        'ADD ("b") TARGET ("a") ; REMOVE ("a" "b") ;',
        'REMOVE Verb IF (1 ("a")) (1 ("b")) ;',
    ],
)
def test_rules_that_can_act_are_left_alone(rule):
    assert verdicts(rule) == []


def test_the_message_names_only_the_tests_at_fault():
    (finding,) = findings("REMOVE Verb IF (-1 Det) (1 Noun) (NOT 1 Nominal) ;")
    assert finding.message == "the rule never acts: (1 Noun) and (NOT 1 Nominal) never hold together"
    (finding,) = findings("REMOVE Verb IF (-1 (<<<)) ;")
    assert finding.message.endswith("since only a window's last word has <<<")


def test_a_barrier_is_blind_to_static_tags():
    (finding,) = findings("REMOVE Verb IF (-1 Noun) (*-1 Det BARRIER Nominal) (NOT -1 Det) ;")
    assert finding.message.startswith("unless a cohort has static tags, the rule never acts")
    assert not finding.dead


def test_rules_that_act_when_their_tests_fail_are_not_dead():
    assert verdicts("IFF Verb IF (1 Noun) (NOT 1 Noun) ;") == [(2, "contradiction", False)]
    assert verdicts("SELECT Verb IF (1 Noun) (NOT 1 Noun) ;", "PROTECT Det ;") == [
        (2, "contradiction", False)
    ]


@pytest.mark.parametrize(
    ("rules", "kind", "dead"),
    [
        (
            ["SELECT Verb (1 Nominal) ;", "REMOVE Det ;", "SELECT Verb (1C Noun) (-1 Det) ;"],
            "pre-empted",
            True,
        ),
        (["REMOVE Verb (*1 Det) ;", "SECTION", "REMOVE Verb (2 Det) ;"], None, None),
        (["SECTION", "REMOVE Verb (*1 Det) ;", "SECTION", "SELECT Verb (2 Det) ;"], "pre-empted", True),
        (["MAP (@a) Nominal ;", "MAP (@b) Noun (1 Det) ;"], "pre-empted", True),
        (["REMOVE Verb (-1C Det) ;", "REMOVE Verb (-1C Det) (1 Noun) ;"], "pre-empted", True),
        (["REMOVE Verb (1 Det) (2 Det) ;", "REMOVE Verb (2 Det) (1 Det) ;"], "duplicate", True),
        # The first rule, or one between, can make the context what the last one needs.
        (["REMOVE Verb (1C Det) ;", "REMOVE Verb (1C Det) ;"], "duplicate", False),
        (["REMOVE Verb (-1C Det) ;", "REMOVE Noun ;", "REMOVE Verb (-1C Det) (1 Det) ;"], "subsumed", False),
        (["REMOVE Verb (1 Det) ;", "ADD (det) Noun ;", "REMOVE Verb (1 Det) (2 Det) ;"], "subsumed", False),
        (["JUMP (x) Noun ;", "REMOVE Verb ;", "REMOVE:x Verb (1 Det) ;"], "subsumed", False),
        # The first rule cannot remove all of a cohort's readings.
        (["REMOVE Nominal ;", "REMOVE Noun ;"], None, None),
    ],
)
def test_pre_emption(rules, kind, dead):
    assert verdicts(*rules) == ([(len(rules) + 1, kind, dead)] if kind else [])


def test_misleading_tests():
    careful, barrier = findings("REMOVE Verb IF (NOT 1C Det) ;", "REMOVE Noun IF (NOT *1 Det BARRIER Verb) ;")
    assert (careful.kind, barrier.kind) == ("not-careful", "not-barrier")
    assert careful.message.endswith("did you mean (NEGATE 1C Det)?")
    assert barrier.message.endswith("did you mean (NEGATE *1 Det BARRIER Verb)?")


def test_sets():
    assert verdicts("SET None = Noun - Nominal ;", "LIST Idle = x ;", "REMOVE Verb IF (NOT 1 None) ;") == [
        (2, "empty-set", False),
        (3, "unused-set", False),
    ]


def test_a_proof_that_runs_out_of_work_is_counted_and_claims_nothing():
    report = check_grammar(compile_grammar("REMOVE (v) IF (2 (a)) (NOT *1 (a)) ;", "g"), effort=5)
    assert (report.findings, report.too_large) == ((), (("g", 1),))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_command(folder, capsys):
    for name in ("g.rlx", "copy.rlx"):  # the copy comes from the cache
        (folder / name).write_text("LIST Idle = x ;\nREMOVE (v) IF (2 (a)) (NOT *1 (a)) ;\n")
        assert main(["check", name]) == 1
        out, err = capsys.readouterr()
        assert [line.split(" ")[0] for line in out.splitlines()] == [f"{name}:1:", f"{name}:2:"]
        assert "proved dead: 1; too large to decide: 0" in err
    assert main(["check", "g.rlx", "--json", "--dead"]) == 1
    (finding,) = json.loads(capsys.readouterr().out)["findings"]
    assert (finding["line"], finding["kind"], finding["dead"]) == (2, "contradiction", True)
    assert main(["check", "g.rlx", "--ignore", "unused-set,contradiction"]) == 0


def test_tags_that_the_analyzer_never_produces(folder, capsys):
    (folder / "a.att").write_text("0\t1\ta\ta\n1\t2\t@0@\t<vblex>\n2\n")
    (folder / "g.rlx").write_text('ADD (new) (vblex) ;\nREMOVE (vbelx) IF (1 (new)) (-1 (>>>) OR ("x")) ;\n')
    assert main(["build", "a.att", "-o", "a.fma"]) == 0
    for analyzer in ("a.att", "a.fma"):
        capsys.readouterr()
        assert main(["check", "g.rlx", "--analyzer", analyzer]) == 1
        assert capsys.readouterr().out == (
            "g.rlx:2: the analyzer never produces the tag vbelx; did you mean vblex? [unknown-tag]\n"
        )


def test_unifying_sets_that_were_merged_into_a_list():
    source = "SET A = (a b) ; SET B = (c d) ; SET C = A OR B ;\nSELECT (v) IF (0 (v) + &&C) ;"
    [finding] = check_grammar(compile_grammar(source)).findings
    assert finding.dead and "&&C has no sets to choose from" in finding.message
