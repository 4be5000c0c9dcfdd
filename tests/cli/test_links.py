import os
import re
import sys
from pathlib import Path

import pytest

from fomacg_py import load_grammar
from fomacg_py.cli.main import main
from fomacg_py.runner.compiled import model_of

APERTIUM = "^a/a<det>$ ^x/x<v>/x<n>$"
VISL = '"<a>"\n\t"a" det\n"<x>"\n\t"x" v\n\t"x" n\n'
TAGGED = '"<a>"\n\t"a" det\n"<x>"\n\t"x" n\n'
HEAVY = {"argparse", "collections", "dataclasses", "re", "threading", "typing", "fomacg_py.compiler"}


def test_only_what_link_has_made_is_replaced(capsys):
    assert main(["link", "my bin"]) == main(["link", "my bin"]) == 0
    assert f"export APERTIUM_PATH='{Path('my bin').absolute()}':" in capsys.readouterr().out
    Path("bin").mkdir()
    Path("bin/vislcg3").write_text("mine")
    Path("bin/cg-proc").symlink_to("nowhere")
    assert main(["link", "bin"]) == 1
    assert re.search("cg-proc, .*vislcg3: not made by", capsys.readouterr().err)
    assert sorted(os.listdir("bin")) == ["cg-proc", "vislcg3"] and Path("bin/vislcg3").read_text() == "mine"


def test_an_interpreter_with_a_space_in_its_path(monkeypatch, shell):
    Path("my env").symlink_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", os.path.abspath("my env/bin/python3"))
    assert main(["link", "bin"]) == 0
    assert shell("bin/cg-proc --version").stdout.startswith("VISL CG-3")


def test_a_service_without_a_cache_compiles_nothing(shell):
    Path("bad.rlx").write_text("SELECT Missing ;")
    assert main(["link", "bin", "--precompile", "bad.rlx", "g.rlx"]) == 1
    for command, text in (("cg-proc g.rlx", APERTIUM), ("cg-mwesplit", VISL)):
        done = shell(f"FOMACG_CACHE= PYTHONPROFILEIMPORTTIME=1 bin/{command}", text)
        assert done.stdout and "fomacg_py.compiler" not in done.stderr


def test_the_links_outlive_their_precompiled_grammars(shell):
    assert main(["link", "bin"]) == 0
    image = Path("bin/precompiled/no-rules.fcg")
    image.write_bytes(image.read_bytes()[:-8])
    assert shell("bin/cg-conv -c", VISL).stdout == VISL
    image.unlink()
    assert shell("bin/cg-conv -c", VISL).stdout == VISL


@pytest.mark.parametrize("command", ["cg-proc g.fcg", "vislcg3 -t -g g.fcg", "cg-conv -a", "cg-mwesplit"])
def test_a_short_run_imports_nothing_heavy(shell, command):
    def imported(line):
        return set(re.findall(r"(?m)\| +(\S+)$", shell(f"PYTHONPROFILEIMPORTTIME=1 {line}").stderr))

    Path("g.rlx").write_text("CMDARGS += --unsafe ; REMOVE (v) ;")
    shell("cg-comp g.rlx g.fcg")
    added = imported(command) - imported(f"'{sys.executable}' -c pass")
    assert "fomacg_py.runner._runner" in added and added.isdisjoint(HEAVY)


@pytest.mark.parametrize("grammar", ["g.rlx", "g.fcg"])
def test_a_grammar_can_come_through_a_pipe(shell, grammar):
    Path("in").write_text(VISL)
    shell("cg-comp g.rlx g.fcg")
    assert shell(f"cat {grammar} | vislcg3 -g /dev/stdin -I in").stdout == TAGGED


@pytest.mark.parametrize("program", ["vislcg3", "cg-proc", "cg-comp"])
def test_the_version_as_configure_scripts_read_it(shell, program):
    said = shell(f"{program} --version").stdout
    assert re.findall(r"[0-9]+\.[0-9.]+", said) == ["1.6.7.13898"]
    assert re.findall(r"(?m)[0-9]+$", said) == ["13898"] and "fomacg" in said


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("vislcg3 -g g.rlx --profile p.db", "--profile is not supported: `fomacg report`"),
        ("cg-conv -Z", "-Z is not supported"),
        ("cg-relabel a b c", "cg-relabel is not supported"),
        ("CG3_DEFAULT=--nope cg-proc g.rlx", "CG3_DEFAULT: --nope is not a flag"),
        ("vislcg3", "the grammar is missing"),
    ],
)
def test_a_refusal_names_what_is_refused(shell, command, message):
    assert message in shell(command, status=2).stderr


def test_the_oslo_bergen_taggers_line(shell):
    done = shell("vislcg3 -C latin1 --codepage-input utf-8 -g g.rlx --codepage-output utf-8 -o -e", VISL)
    assert done.stdout == TAGGED.replace(" n\n", " n <<<\n")
    assert "codepage flags have no effect" in done.stderr


def test_uralicnlps_line(shell):
    done = shell("cg-conv -f | vislcg3 --grammar g.rlx", "a\ta+det\t0.0\n\nx\tx+v\t1.0\nx\tx+n\t2.0\n\n")
    assert done.stdout == '"<a>"\n\t"a" det <W:0.000000>\n"<x>"\n\t"x" n <W:2.000000>\n'


def test_a_release_grammar_as_giellalt_builds_it(shell):
    Path("g.rlx").write_text("MAPPING-PREFIX = & ;\nREMOVE:xdraft (n) ;\nREMOVE:sure (v) ;\n")
    shell('vislcg3 --grammar g.rlx --grammar-bin g.bin --grammar-out g.cg3 --grammar-only --nrules-v "^x"')
    assert shell("vislcg3 -p '&' -g g.bin", VISL).stdout == shell("vislcg3 -g g.cg3", VISL).stdout == TAGGED
    assert [rule.name for rule in model_of(load_grammar("g.bin")).rules] == ["sure"]
    assert "cannot be changed" in shell("vislcg3 -p @ -g g.bin", status=1).stderr
    assert "would replace" in shell("vislcg3 -g g.rlx --grammar-out ./g.rlx", status=1).stderr


def test_what_emacs_looks_for(shell):
    check = "vislcg3 --grammar-only --show-unused-sets --grammar g.rlx"
    Path("g.rlx").write_text("LIST Used = a ;\nLIST Spare = b ;\nREMOVE Used ;\n")
    assert re.findall("(?m)^Line .*", shell(check).stdout) == ["Line 2 set Spare"]
    Path("g.rlx").write_text("LIST A = a ;\nREMUVE A ;\n")
    assert re.match("g.rlx: Error: .* on line 2\n", shell(check, status=1).stderr)


@pytest.mark.parametrize(
    ("default", "own", "override", "forced", "winner"),
    [
        ("", "", "", "", "a"),
        ("--rule b", "", "", "", "b"),
        ("--rule b", "--rule c", "", "", "c"),
        ("", "--rule c", "--rule d", "", "d"),
        ("", "--rule c", "--rule d", "--rule e", "e"),
    ],
)
def test_which_setting_wins(shell, default, own, override, forced, winner):
    rules = "".join(f"ADD:{name} ({name}) (n) ;\n" for name in "abcde")
    Path("g.rlx").write_text(f"CMDARGS += --rule a ;\nCMDARGS-OVERRIDE += -u {override} ;\n{rules}")
    variables = f"CG3_DEFAULT='{default}' CG3_OVERRIDE='{forced}'"
    assert shell(f"{variables} vislcg3 -g g.rlx {own}", VISL).stdout.endswith(f'"x" n {winner}\n')
    assert shell(f"{variables} cg-proc {own} g.rlx", APERTIUM).stdout.endswith(f"<n><{winner}>$")


def test_only_cg_procs_own_flag_gives_a_trace(shell):
    assert shell("CG3_OVERRIDE=--trace cg-proc -f 0 g.rlx", VISL).stdout == TAGGED


def test_the_wrong_format_passes_through_with_a_warning(shell):
    for command, text in (("cg-proc g.rlx", VISL), ("vislcg3 -g g.rlx", APERTIUM)):
        done = shell(command, text)
        assert done.stdout == text and "warning: this looks like" in done.stderr


def test_files_for_the_streams_and_the_messages(shell):
    Path("in").write_text(APERTIUM)
    assert shell("vislcg3 -g g.rlx -I in -O out -E said").stderr == ""
    assert Path("out").read_text() == APERTIUM and "looks like" in Path("said").read_text()
