import pytest

from fomacg_py import example_analyzer, example_path

TEXT = "^the/the<det>$ ^old/old<adj>/old<n>$ ^w/w<n>/w<v>$ ^and/and<cnj>$ ^runs/run<v>$"


@pytest.fixture
def explain(fomacg, write):
    def explain(rules, *flags, text=TEXT):
        done = fomacg("explain", write("r.rlx", rules), write("t.txt", text), "--word", "w", "--json", *flags)
        return done.json["cohorts"][0]

    return explain


def found(test):
    return [(finding["kind"], finding["word"]) for finding in test["findings"]]


@pytest.mark.parametrize("visl", [False, True])
def test_who_removed_a_reading_and_what_met_the_tests(fomacg, as_visl, visl):
    source = as_visl("in.txt") if visl else "in.txt"
    [cohort] = fomacg("explain", "g.rlx", source, "--word", "swims", "--json").json["cohorts"]
    assert [(r["kept"], r["removed_by"]) for r in cohort["readings"]] == [
        (False, "SELECT:7:clause"),
        (True, None),
    ]
    [finding] = cohort["rules"][0]["tests"][0]["findings"]
    assert (finding["cohort"], finding["offset"]) == (2, -1)
    assert finding["text"] == 'every reading of "duck" (-1) is Noun'


@pytest.mark.parametrize(
    ("test", "held", "findings"),
    [
        ("(-1 (det))", False, [("miss", "old")]),
        ("(-1C (adj))", False, [("miss", "old")]),
        ("(NOT -1 (adj))", False, [("match", "old")]),
        ("(5 (v))", False, [("edge", "w")]),
        ("(-3 (>>>))", True, [("match", ">>>")]),
        ("(*-1 (det))", True, [("match", "the")]),
        ("(*1 (det))", False, [("edge", "runs")]),
        ("(*1 (v) BARRIER (cnj))", False, [("barrier", "and")]),
        ("(*1 (v) CBARRIER (cnj))", False, [("barrier", "and")]),
        ("(*-1C (n))", False, [("ambiguous", "old")]),
        ("(NOT *1 (v) BARRIER (x))", True, [("barrier", "and")]),
        ("(NEGATE *1 (v))", False, [("match", "runs")]),
        ("(1 (cnj) LINK 1 (n))", False, [("match", "and"), ("miss", "runs")]),
        ("(*-1 (det) LINK *1 (v) BARRIER (adj))", False, [("match", "the"), ("barrier", "old")]),
        ("(**-1 (det) OR (adj) LINK -1 (>>>))", True,
            [("match", "old"), ("miss", "the"), ("match", "the"), ("match", ">>>")]),
        ("((1 (det)) OR (-1 (adj)))", True, [("miss", "and"), ("match", "old")]),
        ("(-1 $$Pos LINK -1 $$Pos)", False, [("match", "old"), ("miss", "the")]),
        ("(*1/* (v) BARRIER (cnj))", False, [("barrier", "and")]),
        ("(1 (cnj) LINK T:verb)", True, [("match", "and"), ("match", "runs")]),
    ],
)  # fmt: skip
def test_where_a_test_was_decided(explain, test, held, findings):
    rules = f'LIST Pos = adj n ; TEMPLATE verb = 1 (v) ;\n"<w>" REMOVE (v) IF {test} ;'
    [rule] = explain(rules, "--rule", 2)["rules"]
    assert (rule["fired"], rule["tests"][0]["held"], found(rule["tests"][0])) == (held, held, findings)


def test_alternatives_are_told_apart(explain):
    [rule] = explain("REMOVE (v) IF ((1 (det)) OR (-1 (adv))) (2 (v)) ;", "--rule", 1)["rules"]
    assert [finding["text"] for finding in rule["tests"][0]["findings"]] == [
        'no reading of "and" (+1) is (det)',
        'no reading of "old" (-1) is (adv)',
    ]
    assert rule["reason"] == "the test ((1 (det)) OR (-1 (adv))) failed"


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ("REMOVE:r (adv) ;", "no reading is its target, (adv)"),
        ('"<x>" REMOVE:r (v) ;', 'it is only for "<x>"'),
        ("REMOVE (v) ;\nSELECT:r (v) ;", "its target, (v), had been removed by REMOVE:1"),
        ("REMOVE (v) ;\nSELECT:r (n) ;", "only one reading was left after REMOVE:1"),
        ("REMOVE:r (n) OR (v) ;", "the last must stay"),
        ("SELECT:r (n) OR (v) ;", "none to remove"),
        ("MAP (@a) (n) ;\nMAP:r (@b) (n) ;", "see MAP:1"),
        ("NULL-SECTION\nREMOVE:r (v) ;", "NULL-SECTION"),
        ("WITH (v) IF (1 (x)) {\nREMOVE:r (v) ;\n} ;", "inside WITH:1"),
    ],
)
def test_why_a_rule_did_not_fire(explain, rules, reason):
    [rule] = explain(rules, "--rule", "r")["rules"]
    assert not rule["fired"] and reason in rule["reason"]


def test_a_rule_that_acts_from_another_cohort(explain):
    [rule] = explain("ADD (x) (cnj) IF (-1A (v)) ;")["rules"]
    assert (rule["from"]["word"], found(rule["tests"][0])) == ("and", [("match", "w")])


def test_a_variable_that_was_set_many_windows_ago(explain):
    rules = 'DELIMITERS = "<.>" ;\nSETVARIABLE (seen) (*) (first) ;\nREMOVE (v) IF (0 (VAR:seen)) ;'
    [rule] = explain(rules, text="^a/a<first>$" + "^./.<sent>$" * 40 + "^w/w<n>/w<v>$")["rules"]
    assert rule["fired"] and rule["tests"][0]["held"]


@pytest.mark.parametrize("name", ["clause", "7", "g.rlx:7", "SELECT:7", "SELECT:7:clause", "7.1"])
def test_ways_to_name_a_rule(fomacg, name):
    out = fomacg("explain", "g.rlx", "in.txt", "--word", "MAN", "--rule", name).out
    assert "FAILED (*-1C Noun BARRIER Det)" in out and 'BARRIER Det stops the scan at "the" (-2)' in out


def test_exit_statuses(fomacg):
    def status(*flags):
        return fomacg("explain", "g.rlx", "in.txt", "--word", "duck", *flags).status

    assert status("--rule", "clause") == status("--rule", "clause", "--expect", "idle") == 0
    assert status("--rule", "after_det", "--expect", "fired") == 0
    assert status("--rule", "clause", "--expect", "fired") == status("--expect", "idle") == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--word", "dukc"], "did you mean duck?"),
        (["--word", "duck", "--rule", "claus"], "did you mean clause?"),
        (["--cohort", "99"], "from 1 to 12"),
        (["--sentence", "4"], "from 1 to 3"),
        (["--sentence", "old duck"], "no sentence has the words"),
        (["--sentence", "1", "--cohort", "7"], "not in that sentence"),
    ],
)
def test_what_is_not_there(fomacg, flags, message):
    done = fomacg("explain", "g.rlx", "in.txt", *flags)
    assert done.status == 1 and message in done.err


def test_a_word_cannot_drive_the_terminal(fomacg, write):
    out = fomacg("explain", "g.rlx", write("t.txt", "^a\x1b\\[2J/a<n>$"), "--cohort", 1).out
    assert "\x1b" not in out and "a\\x1b[2J" in out


def test_a_rewritten_reading_tells_what_it_was(explain):
    readings = explain("SUBSTITUTE (v) (verb) (v) ;")["readings"]
    assert [(each["reading"], each["was"]) for each in readings] == [("w<n>", None), ("w<verb>", "w<v>")]


def test_a_frequent_word_shows_both_outcomes(fomacg, write):
    text = write("t.txt", "^w/w<n>$" * 3 + "^w/w<n>/w<v>$" * 6 + "^the/the<det>$^w/w<n>/w<v>$")
    done = fomacg("explain", "g.rlx", text, "--word", "w", "--rule", "after_det", "--limit", 3, "--json")
    assert [cohort["cohort"] for cohort in done.json["cohorts"]] == [4, 5, 11]


@pytest.mark.parametrize(
    "flags", [["--sentence", "2"], ["--sentence", "HER duck."], ["--sentence", "see", "--rule", "after_det"]]
)
def test_ways_to_name_a_sentence(fomacg, flags):
    [sentence] = fomacg("explain", "g.rlx", "in.txt", *flags, "--json").json["sentences"]
    assert (sentence["sentence"], sentence["words"]) == (2, ["see", "her", "duck", "."])
    assert [(step["cohort"], step["rule"]["name"]) for step in sentence["steps"]] == [(7, "after_det")]


def test_every_sentence_of_a_text(fomacg):
    done = fomacg("explain", "g.rlx", "in.txt")
    assert 'fired on "swims" (cohort 3), and removed swim<n>' in done.out
    assert done.out.endswith("Rules fired in 2 of 3 sentences.\n")
    done = fomacg("explain", "g.rlx", "in.txt", "--sentence", 3, "--rule", "clause", "--expect", "fired")
    assert done.status == 1 and 'did not fire on "man" (cohort 11): the test' in done.out


def test_raw_text(fomacg, write):
    example_analyzer().save("en.fma")
    grammar, raw = example_path("english.rlx"), "The man saw a duck."
    typed = fomacg("explain", grammar, "--analyzer", "en.fma", "--sentence", raw)
    assert typed.out.startswith("sentence 1: The man saw a duck .\n") and 'fired on "saw"' in typed.out
    assert fomacg("explain", grammar, write("raw.txt", raw), "--analyzer", "en.fma").out == typed.out
    assert "an analyzer" in fomacg("explain", grammar, "--sentence", raw).err
    assert "needs --analyzer" in fomacg("explain", "g.rlx", "in.txt", "-e").err
    assert "give an INPUT" in fomacg("explain", grammar).err


def test_sets_are_named_as_the_rule_names_them(explain):
    sets = "LIST Det = det ; LIST Article = det ; LIST Pos = pos ; LIST And = cnj ; LIST Adv = adv ;\n"
    rules = sets + "REMOVE:a (v) IF (*1 Article OR Pos BARRIER And) (-2 Det  OR Pos) ; REMOVE:b Adv OR Pos ;"
    [rule] = explain(rules, "--rule", "a")["rules"]
    assert rule["reason"] == "the test (*1 Article OR Pos BARRIER And) failed"
    [rule] = explain(rules.replace("*1 Art", "*-1 Art"), "--rule", "a")["rules"]
    assert [test["findings"][0]["text"] for test in rule["tests"]] == [
        '"the" (-2) has a reading that is Article OR Pos',
        '"the" (-2) has a reading that is Det OR Pos',
    ]
    assert explain(rules, "--rule", "b")["rules"][0]["reason"] == "no reading is its target, Adv OR Pos"


def test_rules_come_in_the_order_in_which_they_fired(fomacg, write):
    """The order is neither that of the lines, nor of the readings, nor of the cohorts."""
    rules = (
        "SECTION\nREMOVE:third (a) IF (1C (y)) ;\nREMOVE:first (c) ;\nREMOVE:second (x) IF (NOT -1 (c)) ;\n"
        "BEFORE-SECTIONS\nREMOVE:early (d) ;"
    )
    files = write("r.rlx", rules), write("t.txt", "^w/w<a>/w<b>/w<c>/w<d>$ ^v/v<x>/v<y>$")
    [cohort] = fomacg("explain", *files, "--word", "w", "--json").json["cohorts"]
    assert [step["rule"]["name"] for step in cohort["rules"]] == ["early", "first", "third"]
    [sentence] = fomacg("explain", *files, "--json").json["sentences"]
    assert [step["rule"]["name"] for step in sentence["steps"]] == ["early", "first", "second", "third"]
