import gzip
import lzma

import pytest

from fomacg_py.api.loading import load_grammar


@pytest.fixture
def score(fomacg, write):
    def score(rules, text, gold, *flags):
        files = write("r.rlx", rules), write("t.txt", text), "--gold", write("t.gold", gold)
        return fomacg("eval", *files, "--json", *flags).json

    return score


def blamed(result):
    return [(entry["rule"]["label"], entry["gold_removed"]) for entry in result["rules"]]


def test_figures_and_the_faulty_rule(fomacg):
    result = fomacg("eval", "g.rlx", "in.txt", "--gold", "gold.txt", "--json").json
    before, after = result["before"], result["after"]
    assert (before["readings_per_cohort"], before["precision"], before["recall"]) == (
        17 / 12,
        11 / 17,
        11 / 12,
    )
    assert (after["readings_per_cohort"], after["precision"], after["recall"]) == (14 / 12, 10 / 14, 10 / 12)
    assert blamed(result) == [("REMOVE:6:after_det", 1)]
    assert (result["rules"][0]["hits"], result["rules"][0]["removed"]) == (2, 2)
    sentence = {"words": ["see", "her", "duck", "."], "at": 2}
    assert result["rules"][0]["errors"] == [{"cohort": 7, "gold": "duck<v>", "sentence": sentence}]


def test_every_kind_of_file_gives_one_score(fomacg, write, as_visl, folder):
    load_grammar("g.rlx").save("g.fcg")
    text = (folder / "in.txt").read_bytes()
    expected = fomacg("eval", "g.rlx", "in.txt", "--gold", "gold.txt", "--json").json["after"]
    for grammar, source, gold in [
        ("g.fcg", "in.txt", "gold.txt"),
        ("g.rlx", as_visl("in.txt"), as_visl("gold.txt")),
        ("g.rlx", as_visl("in.txt"), "gold.txt"),
        ("g.rlx", "in.txt", as_visl("gold.txt")),
        ("g.rlx", write("in.xz", lzma.compress(text)), "gold.txt"),
        ("g.rlx", write("in.0", text.replace(b"\n", b"\0")), "gold.txt"),
        ("g.rlx", write("in.gz", gzip.compress(text)), "gold.txt"),
        ("g.rlx", write("in.16", text.decode().replace("\n", "\r\n").encode("utf-16")), "gold.txt"),
    ]:
        assert fomacg("eval", grammar, source, "--gold", gold, "--json").json["after"] == expected


def test_tokens_that_differ_are_left_out(score):
    text = "^a/a<n>$ ^New/new<adj>$ ^York/York<np>$ ^b/b<n>/b<v>$"
    result = score("REMOVE (v) ;", text, "^a/a<n>$ ^New York/New York<np>$ ^b/b<v>$")
    assert (result["cohorts"], result["left_out"]) == (2, {"input": 2, "gold": 1, "added": 0})
    assert (result["before"]["recall"], result["after"]["recall"]) == (1, 0.5)


def test_rules_are_ranked(score):
    result = score(
        "REMOVE (a) ;\nREMOVE (b) ;", "^x/x<a>/x<n>$" + "^y/y<b>/y<n>$" * 2, "^x/x<a>$" + "^y/y<b>$" * 2
    )
    assert blamed(result) == [("REMOVE:2", 2), ("REMOVE:1", 1)]


@pytest.mark.parametrize(
    ("rules", "readings", "culprit"),
    [
        ("SELECT (a) OR (b) ;\nSELECT (b) ;", "w<a>/w<b>/w<c>", "SELECT:2"),
        ("SELECT (b) OR (c) ;\nSELECT (b) ;", "w<a>/w<b>/w<c>", "SELECT:1"),
        ("SUBSTITUTE (a) (z) (a) ;", "w<a>/w<b>", "SUBSTITUTE:1"),
        ("REMCOHORT (b) ;", "w<a>/w<b>", "REMCOHORT:1"),
        ("WITH (a) {\nREMOVE (a) ;\n} ;", "w<a>/w<b>", "REMOVE:2"),
        ("SELECT (a) OR (b) ;\nREMOVE SUB:1 (p) ;", "u<p>+w<a>/w<b>/w<c>", "REMOVE:2"),
        ("SELECT SUB:1 (p) OR (q) ;\nSELECT (b) ;", "u<p>+w<a>/u<q>+w<b>/u<r>+w<c>", "SELECT:2"),
        ("SELECT SUB:1 (p) ;", "w<a>/u<p>+w<b>", "SELECT:1"),
    ],
)
def test_the_rule_that_lost_the_first_reading(score, rules, readings, culprit):
    assert blamed(score(rules, f"^w/{readings}$", f"^w/{readings.partition('/')[0]}$")) == [(culprit, 1)]


def test_a_moved_queue_is_no_fault_of_a_rule(score):
    files = "REMOVE (n) ;", "^go on/go<v># on/go on<n>$", "^go on/go<v># on$"
    result = score(*files)
    assert (result["before"]["recall"], result["after"]["recall"], result["rules"]) == (1, 0, [])
    assert (result["after"]["respelled"], result["after"]["recall_parsed"]) == (1, 1)
    assert score(*files, "--match", "parsed")["after"]["recall"] == 1


def test_mapping_tags_count_only_if_the_gold_has_them(score):
    result = score("MAP (@S) (n) ;", "^a/a<n>$", "^a/a<n>$")
    assert (result["after"]["recall"], result["mappings_ignored"]) == (1, True)
    assert score("MAP (@S) (n) ;", "^a/a<n>$", "^a/a<n><@O>$")["after"]["recall"] == 0
    assert score("MAP (@S) (n) ;", "^a/a<n>$", "^a/a<n><@S>$")["after"]["recall"] == 1


def test_letter_case(score):
    files = "REMOVE (v) ;", "^A/a<n>$", "^A/A<n>$"
    assert [score(*files, *flags)["after"]["recall"] for flags in ([], ["--ignore-case"])] == [0, 1]


@pytest.mark.parametrize(
    ("flag", "met", "missed"),
    [("--min-recall", 83.33, 83.34), ("--min-precision", 71.43, 71.44), ("--max-readings", 1.167, 1.166)],
)
def test_limits_set_the_exit_status(fomacg, flag, met, missed):
    assert fomacg("eval", "g.rlx", "in.txt", "--gold", "gold.txt", flag, met).status == 0
    done = fomacg("eval", "g.rlx", "in.txt", "--gold", "gold.txt", flag, missed)
    assert done.status == 1 and str(missed) in done.err


@pytest.mark.parametrize(
    ("gold", "message"),
    [
        ("raw text", "bad: there is no cohort"),
        (" \n", "bad: there is no cohort in it: it is empty"),
        ('[\n{"w": "the"}\n]', "bad:1: not JSON"),
        ("^zzz/z<n>$", "bad: no token of it is in in.txt"),
        ("^the<det>$ ^duck<n>$", "bad: its cohorts have no readings"),
        ("^the/the<det>$\n^duck/du", "bad:2"),
        (b"\x1f\x8bcut", "bad: the compressed file is cut off"),
    ],
)
def test_bad_gold(fomacg, write, gold, message):
    done = fomacg("eval", "g.rlx", "in.txt", "--gold", write("bad", gold))
    assert (done.status, done.out) == (1, "") and done.err.startswith(message)


def test_the_flag_outranks_the_content(fomacg):
    done = fomacg("eval", "g.rlx", "in.txt", "--gold", "gold.txt", "--stream", "visl")
    assert done.status == 1 and "no cohort of the VISL stream" in done.err


def test_standard_input_serves_only_once(fomacg, monkeypatch, folder):
    with open(folder / "in.txt", encoding="utf-8") as text:
        monkeypatch.setattr("sys.stdin", text)
        done = fomacg("eval", "g.rlx", "-", "--gold", "-")
    assert done.status == 1 and "standard input is taken" in done.err
