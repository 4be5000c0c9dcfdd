import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pyfoma import FST

from fomacg_py import Cohort, read_cohorts
from fomacg_py.api.loading import compile_grammar, load_grammar
from fomacg_py.base.errors import GrammarError, InputError, LimitError
from fomacg_py.cli.main import main
from fomacg_py.machines import Reading, read_windows, rule_machines

DATA = Path(__file__).parent / "data"
GRAMMAR = str(DATA / "version1.rlx")
TEXT = "^a/a<n>/a<v>$ " * 3
START, FIRST = "[m][|][any:Verb=0]", "[m][t][|][any:Verb=1>0]"
ENCODED = START + FIRST * 3
RESULT = START + FIRST + "[m][|][any:Verb=0]" + FIRST


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))


def outputs_of_att(text, word):
    rows = [line.split("\t") for line in text.splitlines()]
    paths = {("0", "")}
    for symbol in re.findall(r"\[.*?\]", word):
        arcs = [row for row in rows if row[2:3] == [symbol]]
        paths = {
            (arc[1], out + arc[3].replace("@0@", "")) for at, out in paths for arc in arcs if arc[0] == at
        }
    return {out for at, out in paths if [at] in rows}


def test_a_rule_sees_its_own_changes():
    grammar = load_grammar(GRAMMAR)
    machines = rule_machines(grammar, "alternate")
    (window,) = read_windows(grammar, TEXT)
    assert "".join(machines.encode(window)) == ENCODED
    assert [len(cohort.readings) for cohort in machines.apply(window)] == [2, 1, 2]
    assert machines.accepts(window)
    assert not machines.accepts(window[:1])
    with pytest.raises(InputError, match="the output has 1 cohorts"):
        machines.decode(window, machines.encode(window[:1]))


def test_the_stored_transducer_still_fits_the_encoding():
    assert outputs_of_att((DATA / "version1.att").read_text(), ENCODED) == {RESULT}


def test_symbols_for_unnamed_sets_are_those_of_version_1():
    grammar = compile_grammar("LIST Det = det ; LIST Pos = pos ; REMOVE (v) IF (1 Det OR Pos) ;")
    assert rule_machines(grammar, 1).encode([]) == ["[m]", "[|]", "[any:pos_OR_det=0]"]


def test_the_machines_take_the_packages_cohorts():
    machines = rule_machines(compile_grammar("REMOVE (v) IF (0 (<<<)) ;"), 1)
    first, last = machines.apply(list(read_cohorts("^a/a<n>/a<v>$ ^b/b<n>/b<v>$")))
    assert isinstance(first, Cohort)
    assert (len(first.readings), [reading.tags for reading in last.readings]) == (2, [("n", "<<<")])


def test_a_reading_can_be_built_with_its_subreading():
    below = Reading("x", ("a",), Reading("y", ("b",)))
    cohort = Cohort("w", (Reading("w", ("v",), below), Reading("w", ("n",))), ("static",))
    assert cohort.readings[0].subreading == below
    (result,) = rule_machines(compile_grammar("REMOVE SUB:2 (b) ;"), 1).apply([cohort])
    assert result.readings == cohort.readings[1:]


def test_standard_output_has_both_machines(capsys):
    assert main(["export", GRAMMAR, "--rule", "2"]) == 0
    automaton, transducer = capsys.readouterr().out.split("--\n")
    assert outputs_of_att(automaton, ENCODED) == {ENCODED}
    assert outputs_of_att(automaton, START + FIRST) == set()
    assert outputs_of_att(transducer, ENCODED) == {RESULT}


def test_pyfoma_loads_the_export(tmp_path):
    assert main(["export", GRAMMAR, "--rule", "alternate", "-o", str(tmp_path / "r.foma")]) == 0
    machines = FST.load_foma(str(tmp_path / "r.foma"))
    assert list(machines["automaton"].generate(ENCODED)) == [ENCODED]
    assert list(machines["transducer"].generate(ENCODED)) == [RESULT]
    assert "any:Verb\t(v)\n" in (tmp_path / "r.legend.tsv").read_text()


def test_a_grammar_in_a_code_page_is_exported(tmp_path):
    (source := tmp_path / "g.rlx").write_text("LIST Négation = neg ; SELECT Négation ;", "latin-1")
    output = str(tmp_path / "r.att")
    assert main(["export", str(source), "--rule", "1", "--encoding", "latin-1", "-o", output]) == 0
    assert "Négation" in (tmp_path / "r.legend.tsv").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("foma"), reason="foma is not installed")
@pytest.mark.parametrize(
    ("output", "command", "expected"),
    [
        ("r.att", "read att r.att", RESULT),
        ("r.att", "read att r.automaton.att", ENCODED),
        ("r.foma", "load stack r.foma", RESULT),
    ],
)
def test_foma_loads_the_export(tmp_path, output, command, expected):
    assert main(["export", GRAMMAR, "--rule", "alternate", "-o", str(tmp_path / output)]) == 0
    script = ["foma", "-q", "-e", command, "-e", f"apply down {ENCODED}", "-s"]
    done = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.split()[-1] == expected


def test_iff_counts_what_it_could_not_remove():
    grammar = compile_grammar("IFF (v) IF (1 (x)) ;")
    machines = rule_machines(grammar, 1)
    (window,) = read_windows(grammar, "^a/a<v>/b<v>$ ^b/a<v>/a<n>$ ^c/a<v>/a<n>/b<n>/c<n>/d<n>$")
    assert [len(cohort.readings) for cohort in machines.apply(window)] == [2, 2, 4]
    verbs, nouns = ("/".join(f"w{n}<{tag}>" for n in range(11)) for tag in "vn")
    (window,) = read_windows(grammar, f"^a/{verbs}$ ^b/a<v>/{nouns}$")
    with pytest.raises(LimitError, match="more than 10 readings"):
        machines.apply(window)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("REMOVE $$A IF (1 $$A) ;", "unifies"),
        ("REMOVE A IF (*1W A) ;", "other windows"),
        ("REMOVE A IF (NOT 0* A BARRIER (c)) ;", "not finite-state"),
        ("TEMPLATE t = (1 A) OR (1 (c) LINK T:t) ; REMOVE A IF (T:t) ;", "calls itself"),
        ("SUBSTITUTE (a) (b) A ;", "SUBSTITUTE is not a rule of CG-2"),
        ("REMOVE (<W<5>) ;", "compares numbers"),
    ],
)
def test_a_refusal_gives_the_line_and_the_cause(rule, cause):
    with pytest.raises(GrammarError, match=f"^g:2: .*not supported: .*{cause}"):
        rule_machines(compile_grammar(f"LIST A = a b ;\n{rule}", "g"), 2)


@pytest.mark.parametrize("test", ["(-20 (a))", "(1000000 (a))"])
def test_the_state_limit(test):
    with pytest.raises(LimitError, match=r"^g:1: .*limit of 500 states"):
        rule_machines(compile_grammar(f"REMOVE (a) IF {test} ;", "g"), 1, max_states=500)


def test_choosing_a_rule():
    grammar = compile_grammar("REMOVE (a) ; REMOVE (b) ;", "g")
    assert "REMOVE (b)" in rule_machines(grammar, "1.2").legend()
    with pytest.raises(InputError, match=r"choose one with 1\.1 to 1\.2"):
        rule_machines(grammar, 1)
    with pytest.raises(InputError, match="no rule has the name or the line x"):
        rule_machines(grammar, "x")


@pytest.mark.parametrize("name", ["late", "3", "g:2", "REMOVE:2:late"])
def test_a_rule_is_named_as_for_explain(name):
    grammar = compile_grammar("REMOVE (a) ;\nREMOVE:late (b)\n  IF (1 (c)) ;", "g")
    assert "(b)" in rule_machines(grammar, name).legend()
