import os
import subprocess
import sys
from pathlib import Path

import pytest

from fomacg_py.cli.main import main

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


@pytest.fixture(scope="session")
def links(tmp_path_factory):
    folder = tmp_path_factory.mktemp("links")
    assert main(["link", str(folder)]) == 0
    return folder


@pytest.fixture
def shell(links):
    def run(command, text="", status=0):
        environment = {**os.environ, "PATH": f"{links}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(
            command,
            shell=True,
            input=text,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=60,
        )
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done

    return run
