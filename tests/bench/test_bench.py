"""What bench reports, and when it refuses a ratio. How long anything takes is not tested."""

import json
import os
from pathlib import Path

import pytest
from peers import needs_cg3

from fomacg_py.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.rlx").write_text('DELIMITERS = "<.>" ;\nSECTION\nSELECT (n) IF (-1 (det)) ;\n')
    Path("in").write_text("^a/a<det>$ ^run/run<v>/run<n>$^./.<sent>$\n" * 20)


def bench(capsys, *flags):
    status = main(["bench", "g.rlx", "in", "--runs", "1", "--json", *flags])
    return status, json.loads(capsys.readouterr().out)


def fake_cg3(monkeypatch, proc):
    Path("bin").mkdir()
    for name, script in (("cg-comp", "true"), ("cg-proc", proc)):
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}{os.pathsep}{os.environ['PATH']}")


@needs_cg3
def test_a_ratio_is_given_where_the_outputs_agree(capsys):
    status, result = bench(capsys)
    assert (status, result["cohorts"], result["outputs_agree"]) == (0, 60, True)
    assert result["whole_ratio"] == result["cg_proc"]["whole_seconds"] / result["fomacg"]["whole_seconds"]


def test_no_ratio_is_given_where_they_differ(capsys, monkeypatch):
    fake_cg3(monkeypatch, "exec cat")
    status, result = bench(capsys)
    assert (status, result["outputs_agree"], result["whole_ratio"], result["net_ratio"]) == (
        1,
        False,
        None,
        None,
    )


def test_a_link_to_fomacg_is_not_a_peer(capsys, monkeypatch):
    fake_cg3(monkeypatch, "echo fomacg-proc 0")
    assert main(["bench", "g.rlx", "in", "--runs", "1"]) == 0
    table = capsys.readouterr().out
    assert "peak memory" in table and "CG-3 is not installed" in table


def test_every_step_gives_the_same_output(capsys):
    status, result = bench(capsys, "--steps")
    assert status == 0
    assert [(step["cohorts"], step["agrees"]) for step in result["steps"]] == [(60, True)] * 7


def test_raw_text_is_refused(capsys):
    Path("in").write_text("just words\n")
    assert main(["bench", "g.rlx", "in"]) == 1
    assert capsys.readouterr().err.startswith("in: there is no cohort")
