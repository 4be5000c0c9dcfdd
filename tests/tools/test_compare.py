import random
import shutil
import subprocess

import pytest

from fomacg_py.api.loading import load_grammar
from fomacg_py.tools.compare.minimizing import shrink


@pytest.fixture
def edit(folder, write):
    return lambda old, new: write("other.rlx", (folder / "g.rlx").read_text().replace(old, new))


def labels(side):
    return [rule["label"] for rule in side["rules"]]


def test_a_grammar_agrees_with_itself(fomacg):
    done = fomacg("compare", "g.rlx", "in.txt", "--against", "g.rlx", "--minimize")
    assert (done.status, done.out) == (0, "g.rlx and g.rlx agree on 12 cohorts, byte for byte.\n")


@pytest.mark.parametrize("visl", [False, True])
def test_an_edit(fomacg, edit, as_visl, visl):
    source = as_visl("in.txt") if visl else "in.txt"
    done = fomacg("compare", "g.rlx", source, "--against", edit("-1 Det", "-1C Det"), "--json")
    [difference] = done.json["differences"]
    assert (done.status, difference["cohort"], difference["sentence"]["words"][0]) == (1, 7, "see")
    assert [(len(s["readings"]), labels(s)) for s in difference["sides"]] == [
        (1, ["REMOVE:6:after_det"]),
        (2, []),
    ]


def test_cohorts_that_one_side_lacks(fomacg, edit):
    other = edit("REMOVE:unused (adv)", 'REMCOHORT (adj) ; ADDCOHORT ("<x>" "x" y) AFTER ("see") (NOT 1 (y))')
    differences = fomacg("compare", "g.rlx", "in.txt", "--against", other, "--json").json["differences"]
    assert [[side["word"] for side in each["sides"]] for each in differences][:2] == [
        [None, "x"],
        ["old", None],
    ]
    assert labels(differences[1]["sides"][1]) == ["REMCOHORT:9"]


@pytest.mark.parametrize("visl", [False, True])
def test_minimize_keeps_the_rule_that_feeds_the_edited_one(fomacg, edit, as_visl, visl):
    source, other = as_visl("in.txt") if visl else "in.txt", edit("*-1C Noun", "*1C Noun")
    flags = "--against", other, "--minimize", "--json", "-o", "small"
    small = fomacg("compare", "g.rlx", source, *flags).json["minimized"]
    assert small["cohorts"] == 3
    assert [labels(grammar) for grammar in small["grammars"]] == [
        ["REMOVE:6:after_det", "SELECT:7:clause"]
    ] * 2
    again = fomacg("compare", "small/grammar.cg3", "small/input.txt", "--against", "small/against.cg3")
    assert again.status == 1 and "[swims]" in again.out
    assert "is there already" in fomacg("compare", "g.rlx", source, *flags).err


def test_minimize_finds_that_order_matters(fomacg, write):
    rules = ["REMOVE (n) ;\n", "REMOVE (det) ;\n", "REMOVE (v) ;\n"]
    first, second = write("a.rlx", "".join(rules)), write("b.rlx", "".join(rules[::-1]))
    small = fomacg("compare", first, "in.txt", "--against", second, "--minimize", "--json").json["minimized"]
    assert small["input"] == "^duck/duck<n>/duck<v>$\n"
    assert [labels(grammar) for grammar in small["grammars"]] == [["REMOVE:1", "REMOVE:3"]] * 2


def test_minimize_across_windows(fomacg, edit):
    other = edit("REMOVE:unused (adv)", 'REMOVE Verb IF (*-1W ("her") LINK *-1W ("swim"))')
    done = fomacg("compare", "g.rlx", "in.txt", "--against", other, "--minimize")
    assert "3 cohorts\n^swims/swim<n>/swim<v>$^her/her<det>/she<prn>$ ^man/man<n>/man<v>$\n" in done.out


@pytest.mark.parametrize("seed", range(10))
def test_shrink_finds_the_items_that_matter(seed):
    needed = set(random.Random(seed).sample(range(100), seed))
    assert shrink(list(range(100)), needed.issubset) == sorted(needed)


@pytest.mark.parametrize("grammar", ["g.rlx", "g.fcg", "g.bin", "g.16"])
def test_cg3_agrees(fomacg, cg3, as_visl, write, folder, grammar):
    load_grammar("g.rlx").save("g.fcg")
    write("g.16", (folder / "g.rlx").read_text().encode("utf-16"))
    subprocess.run(["cg-comp", "g.rlx", "g.bin"], check=True, capture_output=True)
    for source in ("in.txt", as_visl("in.txt")):
        done = fomacg("compare", grammar, source, "--json")
        assert (done.status, done.json["cohorts"], done.json["differences"]) == (0, 12, [])


@pytest.fixture
def odd_cg3(cg3, folder):
    """A CG-3 that reads each `det` of its input as another tag."""
    programs = folder / "odd"
    programs.mkdir()
    (programs / "cg-comp").symlink_to(shutil.which("cg-comp"))
    for name in ("cg-proc", "vislcg3"):
        real = shutil.which(name)
        (programs / name).write_text(f'#!/bin/sh\nsed s/det/DET/g | "{real}" "$@" | sed s/DET/det/g\n')
        (programs / name).chmod(0o755)
    return programs


@pytest.mark.parametrize(("grammar", "visl"), [("g.rlx", False), ("g.rlx", True), ("g.fcg", False)])
def test_a_difference_from_cg3(fomacg, odd_cg3, as_visl, edit, grammar, visl):
    shutil.move(edit("REMOVE:unused (adv)", "SELECT:a/b Verb"), "g.rlx")
    load_grammar("g.rlx").save("g.fcg")
    source = as_visl("in.txt") if visl else "in.txt"
    done = fomacg("compare", grammar, source, "--cg3", odd_cg3, "--minimize", "--json")
    assert (done.status, [each["cohort"] for each in done.json["differences"]]) == (1, [2, 7])
    ours, theirs = done.json["differences"][0]["sides"]
    assert (labels(ours), labels(theirs)) == (["REMOVE:6:after_det"], ["SELECT:9:a/b"])
    assert [each["reading"] for each in theirs["removed"]] == ours["readings"]
    small = done.json["minimized"]
    assert (small["cohorts"], labels(small["grammars"][0])) == (2, ["REMOVE:6:after_det"])


def test_without_cg3(fomacg, folder):
    done = fomacg("compare", "g.rlx", "in.txt", "--cg3", folder)
    assert done.status == 1 and "cg-comp is not in" in done.err


def test_a_cg3_that_fails(fomacg, odd_cg3):
    (odd_cg3 / "cg-proc").write_text("#!/bin/sh\necho broken >&2\nexit 3\n")
    done = fomacg("compare", "g.rlx", "in.txt", "--cg3", odd_cg3)
    assert (done.status, done.err) == (1, "in.txt: cg-proc ended with status 3\n  broken\n")


def test_a_difference_that_a_trace_hides(fomacg, odd_cg3):
    real = shutil.which("cg-proc")
    script = f'#!/bin/sh\n[ "$1" = -t ] && exec "{real}" "$@"\n"{real}" "$@" | sed s/adj/ADJ/\n'
    (odd_cg3 / "cg-proc").write_text(script)
    done = fomacg("compare", "g.rlx", "in.txt", "--cg3", odd_cg3, "--minimize")
    assert done.status == 1 and "+ old<ADJ>" in done.out and "agree when they trace" in done.err


def test_cohorts_are_counted_in_the_input(fomacg, odd_cg3, edit):
    grammar = edit("REMOVE:unused (adv)", 'REMCOHORT ("see")')
    done = fomacg("compare", grammar, "in.txt", "--cg3", odd_cg3, "--cohort", 7, "--json")
    assert [(each["cohort"], each["word"]) for each in done.json["differences"]] == [(7, "duck")]
