"""The tools on rules that attach, relate and move cohorts."""

import shutil

import pytest

PARSER = """\
DELIMITERS = "<.>" ;
SECTION
SETPARENT:det (det) TO (1* (n)) ;
SETCHILD:subject (v) TO (-1* (n)) ;
SETPARENT:root (v) TO (@0 (*)) ;
SETPARENT:adverb (adv) TO (-1* (v)) (NOT 0 (aux)) ;
ADDRELATION:agent (agent) (v) TO (c (n)) ;
AFTER-SECTIONS
MAP:label (@det) (det) IF (p (n)) ;
"""
TEXT = "^the/the<det>$ ^duck/duck<n>$ ^swims/swim<v>$ ^fast/fast<adv>$^./.<sent>$\n" * 2
TREEBANK = (
    "1\tthe\tthe\tdet\t_\t_\t2\tdet\t_\t_\n"
    "2\tduck\tduck\tn\t_\t_\t3\tnsubj\t_\t_\n"
    "3\tswims\tswim\tv\t_\t_\t0\troot\t_\t_\n"
    "4\tfast\tfast\tadv\t_\t_\t3\tadvmod\t_\t_\n"
    "5\t.\t.\tsent\t_\t_\t3\tpunct\t_\t_\n\n"
) * 2
MISATTACHING = PARSER.replace("(-1* (v))", "(-1* (n))")


@pytest.fixture(autouse=True)
def files(write):
    write("p.cg3", PARSER)
    write("t.txt", TEXT)
    write("t.conllu", TREEBANK)


@pytest.fixture(params=["apertium", "visl"])
def text(request, as_visl):
    return as_visl("t.txt") if request.param == "visl" else "t.txt"


def names(rules):
    return [rule["name"] for rule in rules]


def test_attachments_are_scored(fomacg, write, text):
    result = fomacg("eval", write("bad.cg3", MISATTACHING), text, "--gold", "t.conllu", "--json").json
    after = result["after"]
    assert (after["attached"], after["labelled"], after["attached_and_labelled"]) == (0.6, 0.2, 0.2)
    [entry] = result["attachment_rules"]
    assert (entry["rule"]["name"], entry["errors"][1]["cohort"]) == ("adverb", 9)
    assert entry["errors"][1]["gold"] == 'attached to "swims" (-1)'


def test_an_edit_of_an_attachment(fomacg, write):
    old = write("old.cg3", MISATTACHING.replace("@det", "@x"))
    found = fomacg("eval", "p.cg3", "t.txt", "--gold", "t.conllu", "--against", old, "--json").json["against"]
    told = [(each["cohort"], each["kind"], each["rule"]["name"]) for each in found["fixed"]]
    assert told[:2] == [(1, "label", "label"), (4, "attachment", "adverb")]
    assert (len(told), found["broken"]) == (4, [])


def test_attachments_are_scored_after_a_move(fomacg, write):
    moving = write("m.cg3", PARSER + "MOVE (adv) BEFORE (-1* (det)) ;")
    assert fomacg("eval", moving, "t.txt", "--gold", "t.conllu", "--json").json["after"]["attached"] == 0.8


def test_a_cohort_tells_its_links(fomacg, text):
    out = fomacg("explain", "p.cg3", text, "--cohort", 7).out
    assert 'parent: "swims" (cohort 8), set by SETCHILD:4:subject' in out
    [cohort] = fomacg("explain", "p.cg3", text, "--cohort", 8, "--json").json["cohorts"]
    assert cohort["parent"] == {"cohort": None, "word": ">>>"}
    assert cohort["relations"] == [{"name": "agent", "cohort": 7, "word": "duck"}]
    assert names(step["rule"] for step in cohort["rules"]) == ["subject", "root", "agent"]
    [test] = cohort["rules"][2]["tests"]
    assert (test["test"], test["destination"]) == ("(c (n))", True)
    assert [each["text"] for each in test["findings"]] == ['"duck" (-1) has a reading that is (n)']


@pytest.mark.parametrize(
    ("rule", "reason", "finding"),
    [
        ("SETPARENT:r (det) TO (1* (x)) ;", "the test (1* (x)) failed", "the scan for (x) reaches the end"),
        ("SETPARENT:r (det) TO (1 (n)) (0 (x)) ;", "the test (0 (x)) failed",
            'no reading of "duck" (+1) is (x)'),
        ("ADD:r (x) (det) IF (p (v)) ;", "the test (p (v)) failed", 'no reading of "duck" (+1) is (v)'),
        ("ADD:r (x) (det) IF (c (*)) ;", "the test (c (*)) failed", '"the" (0) has no child'),
        ("ADD:r (x) (det) IF (r:agent (*)) ;", "the test (r:agent (*)) failed",
            '"the" (0) has no relation agent'),
        ("MOVE:r (det) AFTER (1 (v)) ;", "the test (1 (v)) failed", 'no reading of "duck" (+1) is (v)'),
    ],
)  # fmt: skip
def test_why_such_a_rule_did_not_fire(fomacg, write, rule, reason, finding):
    done = fomacg(
        "explain",
        write("r.cg3", PARSER.replace("MAP:label (@det) (det) IF (p (n)) ;", rule)),
        "t.txt",
        "--cohort",
        1,
        "--rule",
        "r",
        "--json",
    )
    [step] = done.json["cohorts"][0]["rules"]
    assert step["reason"] == reason and step["tests"][-1]["findings"][-1]["text"].startswith(finding)


def test_a_rule_that_looks_on_for_its_other_cohort(fomacg, write):
    grammar = write("r.cg3", "SETPARENT (det) TO (1* (*)) (0 (adv)) ;")
    [step] = fomacg("explain", grammar, "t.txt", "--cohort", 1, "--json").json["cohorts"][0]["rules"]
    assert step["fired"] and [test["held"] for test in step["tests"]] == [True, True]
    found = [[each["word"] for each in test["findings"]] for test in step["tests"]]
    assert found == [["duck", "swims", "fast"], ["fast"]]


def test_the_rule_that_set_a_parent_last_is_named(fomacg, write, text):
    rules = "SETPARENT:a (n) TO (-1 (det)) ;\nSETCHILD:b (v) TO (-1 (n)) ;\nSETCHILD:c (v) TO (1 (adv)) ;"
    [sentence] = fomacg("explain", write("r.cg3", rules), text, "--json").json["sentences"]
    setters = [cohort["attached_by"] for cohort in sentence["cohorts"][:4]]
    assert setters == [None, "SETCHILD:2:b", None, "SETCHILD:3:c"]


def test_a_sentence_with_a_move(fomacg, write):
    moving = write("m.cg3", PARSER + "MOVE:front (adv) BEFORE (-1* (det)) ;")
    [sentence] = fomacg("explain", moving, "t.txt", "--sentence", 2, "--json").json["sentences"]
    assert sentence["words"] == ["fast", "the", "duck", "swims", "."]
    assert (
        names(step["rule"] for step in sentence["steps"])
        == "det subject root adverb agent label front".split()
    )
    assert [(each["word"], each["offset"]) for each in sentence["steps"][-1]["tests"][0]["findings"]] == [
        ("the", -3)
    ]


def test_parents_that_differ(fomacg, write, text):
    done = fomacg(
        "compare", "p.cg3", text, "--against", write("bad.cg3", MISATTACHING), "--minimize", "--json"
    )
    difference = done.json["differences"][0]
    assert (done.status, done.json["differing"], difference["word"]) == (1, 2, "fast")
    assert [side["parent"]["word"] for side in difference["sides"]] == ["swims", "duck"]
    assert names(done.json["minimized"]["grammars"][0]["rules"]) == ["adverb"]


def test_relations_that_differ(fomacg, write, text):
    out = fomacg(
        "compare", "p.cg3", text, "--against", write("b.cg3", PARSER.replace("(agent)", "(doer)"))
    ).out
    assert '+ relation agent: "duck" (cohort 2)' in out and "differ on 2 of 10" in out


def test_a_move_is_one_difference(fomacg, write, text):
    moving = write("m.cg3", PARSER + "MOVE:front (adv) BEFORE (-1* (det)) ;")
    found = fomacg("compare", "p.cg3", text, "--against", moving, "--json").json["differences"]
    assert [(each["cohort"], each["moved"]) for each in found] == [(4, True), (9, True)]
    assert [side["sentence"]["at"] for side in found[0]["sides"]] == [3, 0]
    assert names(found[0]["sides"][1]["rules"]) == ["adverb", "front"]


def test_a_parent_that_differs_from_cg3s(fomacg, cg3, write, folder, text):
    """This CG-3 is given another grammar."""
    programs = folder / "odd"
    programs.mkdir()
    for name in ("cg-proc", "vislcg3"):
        (programs / name).symlink_to(shutil.which(name))
    bad = folder / write("bad.cg3", MISATTACHING)
    (programs / "cg-comp").write_text(f'#!/bin/sh\nexec "{shutil.which("cg-comp")}" "{bad}" "$2"\n')
    (programs / "cg-comp").chmod(0o755)
    assert fomacg("compare", "p.cg3", text).status == 0
    found = fomacg("compare", "p.cg3", text, "--cg3", programs, "--json").json["differences"]
    assert [(each["cohort"], each["sides"][1]["parent"]["cohort"]) for each in found] == [(4, 2), (9, 7)]
    assert names(found[0]["sides"][1]["rules"]) == ["adverb"]


def test_the_report_draws_arcs(page, write):
    browser = page(write("bad.cg3", MISATTACHING.replace("(agent)", "(<i>)")), "t.txt", "--gold", "t.conllu")
    tree = "#sentences .example:first-child .tree"
    assert browser.texts(f"{tree} .token") == ["the", "duck", "swims", "fast", "."]
    labels = {kind: browser.texts(f"{tree} .{kind}") for kind in ("parent", "wrong", "right", "relation")}
    assert labels == {
        "parent": ["@det", "", "root"],
        "wrong": [""],
        "right": ["@advmod"],
        "relation": ["<i>"],
    }

    def middles(selector):
        boxes = f"[...document.querySelectorAll('{tree} {selector}')].map(e => e.getBBox())"
        return browser.evaluate(f"{boxes}.map(box => box.x + box.width / 2)")

    assert middles(".parent .head") == pytest.approx(middles(".token")[:3], abs=1)
