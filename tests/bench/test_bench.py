"""What bench reports, and when it refuses a ratio. How long anything takes is not tested."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from peers import needs_cg3

from fomacg_py import load_grammar
from fomacg_py.cli.main import main
from fomacg_py.runner.options import TECHNIQUES
from fomacg_py.streams import convert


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
    assert main(["bench", "g.rlx", "in", "--runs", "1", "--cg3", "bin"]) == 0
    table = capsys.readouterr().out
    assert "peak memory" in table and "is a link to fomacg" in table


def test_every_step_gives_the_same_output(capsys):
    status, result = bench(capsys, "--steps")
    assert status == 0
    assert {(step["cohorts"], step["agrees"]) for step in result["steps"]} == {(60, True)}
    assert sorted(step["technique"] for step in result["steps"][2:]) == sorted(TECHNIQUES)


def test_raw_text_is_refused(capsys):
    Path("in").write_text("just words\n")
    assert main(["bench", "g.rlx", "in"]) == 1
    assert capsys.readouterr().err.startswith("in: there is no cohort")


@pytest.fixture
def visl():
    Path("in").write_text("".join(convert(Path("in"), "visl")))


@needs_cg3
def test_the_visl_stream_is_timed_beside_vislcg3(capsys, visl):
    Path("g.rlx").write_text('DELIMITERS = "<.>" ;\nMAP (@x) (det) ;\n')
    Path("right").write_bytes(
        load_grammar("g.rlx").apply(Path("in").read_bytes(), stream="visl", no_mappings=True)
    )
    status, result = bench(capsys, "--flags=--no-mappings", "--expected", "right")
    assert (status, result["stream"], result["cohorts"], result["outputs_agree"]) == (0, "visl", 60, True)
    assert result["whole_ratio"] == result["vislcg3"]["whole_seconds"] / result["fomacg"]["whole_seconds"]
    status, result = bench(capsys, "--expected", "right")
    assert (status, result["as_expected"], result["whole_ratio"]) == (1, False, None)


def test_the_steps_on_the_visl_stream(capsys, visl):
    status, result = bench(capsys, "--steps")
    assert status == 0 and all(step["agrees"] for step in result["steps"])


def test_the_summary_keeps_the_families_apart():
    costs = ("compile", "start", "median_request", "p99_request")
    engine = {"cohorts_per_second": 1, "peak_megabytes": 1, **{f"{name}_seconds": None for name in costs}}
    for name, stream, ratio in [("a", "apertium", 50), ("b", "apertium", 200), ("c&d", "visl", 30)]:
        result = {"stream": stream, "cohorts": 1, "net_ratio": ratio, "whole_ratio": ratio / 2}
        Path(f"{name}.json").write_text(json.dumps({**result, "peer": "p", "p": engine, "fomacg": engine}))
    script = Path(__file__).parents[2] / "benchmarks" / "summarize.py"
    said = subprocess.check_output(
        [sys.executable, script, "c.svg", "a.json", "b.json", "c&d.json"], text=True
    )
    means = [line.split("**")[3::2] for line in said.splitlines() if "Geometric mean" in line]
    assert means == [["100", "50"], ["30", "15"]]
    assert {"c&d", "100", "15"} <= set(ElementTree.parse("c.svg").getroot().itertext())
