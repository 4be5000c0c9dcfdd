import subprocess
import sys
from pathlib import Path

import pytest

PROC = [sys.executable, Path(__file__).parents[2] / "bin" / "fomacg-proc"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.rlx").write_text(
        'DELIMITERS = "<.>" ;\nSECTION\nSELECT:noun (n) IF (-1 (det)) ;\nSECTION\nREMOVE (ij) ;\n'
    )
    return tmp_path


@pytest.fixture
def proc():
    def run(*arguments, text="", stdout=subprocess.PIPE):
        return subprocess.run(
            [*PROC, *arguments],
            input=text,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            timeout=60,
        )

    return run


@pytest.fixture
def start():
    started = []

    def popen(*arguments):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen([*PROC, *arguments], bufsize=0, **pipes))
        return started[-1]

    yield popen
    for process in started:
        with process:
            process.kill()
