"""`eval --against` and `eval --watch`."""

import json
import shutil
import subprocess
import sys
import threading
from itertools import takewhile

import pytest

FILES = "in.txt", "--gold", "gold.txt"


@pytest.fixture
def careful(folder):
    """The grammar with its one fault mended."""
    return (folder / "g.rlx").read_text().replace("-1 Det", "-1C Det")


@pytest.fixture
def judge(fomacg, write):
    def judge(new, old, text, gold):
        files = write("new.rlx", new), write("t.txt", text), "--gold", write("t.gold", gold)
        return fomacg("eval", *files, "--against", write("old.rlx", old), "--json").json["against"]

    return judge


@pytest.fixture
def git():
    if not shutil.which("git"):
        pytest.skip("git is not installed")

    def git(*arguments):
        settings = "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false".split()
        subprocess.run(["git", *settings, *arguments], check=True, capture_output=True)

    git("init")
    return git


def told(changes):
    return [(each["cohort"], each["gold"], each["version"], each["rule"]["label"]) for each in changes]


def test_a_fix_is_shown_with_its_sentence_and_rule(fomacg, write, careful):
    done = fomacg("eval", write("new.rlx", careful), *FILES, "--against", "g.rlx", "--max-broken", 0)
    assert done.status == 0
    assert done.out.endswith(
        "fixed   cohort 7: see her [duck] .\n"
        "        gold: duck<v>\n"
        "        old rule: g.rlx:6  REMOVE:after_det Verb IF (-1 Det) ;\n\n"
        "1 fixed, 0 broken, against g.rlx.\n"
    )


def test_what_breaks_can_fail_a_job(fomacg, write, careful):
    command = "eval", "g.rlx", *FILES, "--against", write("old.rlx", careful)
    assert fomacg(*command).status == fomacg(*command, "--max-broken", 1).status == 0
    done = fomacg(*command, "--max-broken", 0)
    assert done.status == 1 and "0 fixed, 1 broken" in done.out and "new rule: g.rlx:6" in done.out
    assert "needs the version" in fomacg("eval", "g.rlx", *FILES, "--max-broken", 0).err


def test_an_even_score_hides_no_change(judge):
    found = judge("REMOVE (n) ;", "\nREMOVE (v) ;", "^a/a<n>/a<v>$^b/b<n>/b<v>$", "^a/a<n>$^b/b<v>$")
    assert told(found["fixed"]) == [(2, "b<v>", "old", "REMOVE:2")]
    assert told(found["broken"]) == [(1, "a<n>", "new", "REMOVE:1")]


def test_ambiguity_is_counted_apart(judge):
    found = judge(
        "REMOVE (x) ;", "REMOVE (y) ;", "^a/a<n>/a<x>$" * 2 + "^b/b<n>/b<y>$", "^a/a<n>$" * 2 + "^b/b<n>$"
    )
    assert (found["fixed"], found["broken"], found["less_ambiguous"], found["more_ambiguous"]) == (
        [],
        [],
        2,
        1,
    )


@pytest.mark.parametrize(
    ("rule", "gold", "outcome"),
    [
        ("SUBSTITUTE (v) (x) (v) ;", "a<x>", "fixed"),
        ("SUBSTITUTE (v) (x) (v) ;", "a<v>", "broken"),
        ('APPEND ("a" x) (v) ;', "a<x>", "fixed"),
        ("MAP (@S) (v) ;", "a<v><@S>", "fixed"),
        ("REMCOHORT (v) ;", "a<v>", "broken"),
    ],
)
def test_a_rule_is_named_whichever_version_has_it(judge, rule, gold, outcome):
    texts = "^z/z<n>$ ^a/a<v>$", f"^z/z<n>$ ^a/{gold}$"
    label, opposite = rule.split()[0] + ":1", {"fixed": "broken", "broken": "fixed"}[outcome]
    assert told(judge(rule, "REMOVE (q) ;", *texts)[outcome]) == [(2, gold, "new", label)]
    assert told(judge("REMOVE (q) ;", rule, *texts)[opposite]) == [(2, gold, "old", label)]


@pytest.mark.parametrize(
    "rule",
    [
        "SELECT Verb ;",
        "REMCOHORT (adj) ;",
        'ADDCOHORT ("<x>" "x" y) BEFORE (det) ;',
        "SUBSTITUTE (n) (v) (n) ;",
    ],
)
def test_scoring_only_the_changes_gives_the_whole_score(fomacg, write, folder, rule):
    new = write("new.rlx", (folder / "g.rlx").read_text().replace("SECTION", rule + "\nSECTION", 1))
    both = fomacg("eval", new, *FILES, "--against", "g.rlx", "--json").json
    alone = [fomacg("eval", grammar, *FILES, "--json").json["after"] for grammar in (new, "g.rlx")]
    assert [both["after"], both["against"]["after"]] == alone


def test_a_git_revision_with_its_included_files(fomacg, write, folder, git):
    (folder / "rules").mkdir()
    write("rules/main.rlx", "INCLUDE ../sets.rlx ;\nINCLUDE made.rlx ;\nREMOVE (v) IF (-1 Before) ;\n")
    write("sets.rlx", "LIST Before = det ;\n")
    git("add", "rules", "sets.rlx")
    git("commit", "-m", "first")
    write("rules/made.rlx", "LIST Untracked = x ;\n")
    write("sets.rlx", "LIST Before = adj ;\n")
    for old in ("HEAD", "HEAD:rules/main.rlx", "HEAD:./rules/main.rlx"):
        found = fomacg("eval", "rules/main.rlx", *FILES, "--against", old, "--json").json["against"]
        assert [[each["cohort"] for each in found[outcome]] for outcome in ("fixed", "broken")] == [[7], [11]]
    assert "has no such file" in fomacg("eval", "g.rlx", *FILES, "--against", "HEAD").err
    done = fomacg("eval", "rules/main.rlx", *FILES, "--against", "HEAD~5")
    assert done.status == 1 and done.err.startswith("HEAD~5: there is no such file, and no such revision")


def test_an_old_version_that_is_nowhere(fomacg, monkeypatch, folder):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(folder.parent))
    assert "--against is empty" in fomacg("eval", "g.rlx", *FILES, "--against", "").err
    done = fomacg("eval", "g.rlx", *FILES, "--against", "olf.rlx")
    assert done.status == 1 and done.err.startswith("olf.rlx: there is no such file")


def test_each_save_gets_a_verdict(write, folder, careful):
    write("main.rlx", "INCLUDE g.rlx ;\n")
    command = [sys.executable, "-m", "fomacg_py", "eval", "main.rlx", *FILES, "--watch", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        patience = threading.Timer(60, process.terminate)  # a missed save would wait for ever
        patience.start()

        def said():
            return "".join(takewhile(lambda line: not line.startswith("Watching"), process.stdout))

        def verdict():
            found = json.loads(said())["against"]
            return len(found["fixed"]), len(found["broken"])

        try:
            assert verdict() == (0, 0)
            write("g.rlx", "REMOVE Nothing ;\n")
            assert "g.rlx:1" in said()
            (folder / write("g.new", careful)).replace(folder / "g.rlx")  # as many editors save
            assert verdict() == (1, 0)
            write("gold.txt", (folder / "gold.txt").read_text().replace("duck<v>", "duck<n>"))
            assert verdict() == (0, 0)
        finally:
            patience.cancel()
            process.terminate()
