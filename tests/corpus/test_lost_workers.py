import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

psutil = pytest.importorskip("psutil", reason="it comes with the extra dask")


def test_a_local_worker_is_killed(corpus):
    expected = corpus.write_large(4)
    with corpus.start("-j", "2") as run:
        corpus.wait(lambda: corpus.writer_among(psutil.Process(run.pid).children())).kill()
        assert run.stderr.read() == "out: 4 tagged, 0 up to date, 0 failed\n"
    assert corpus.outputs() == expected and not corpus.partials()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes(corpus, ending):
    expected = corpus.write_large(6)
    with corpus.start("-j", "2") as run:
        corpus.wait(lambda: list(Path("out").glob("*.tagged")))
        (os.killpg if ending == signal.SIGINT else os.kill)(run.pid, ending)
        assert run.stderr.read() == ""  # it ends only when the workers are gone too
    assert run.returncode == (130 if ending == signal.SIGINT else -ending)
    done = corpus.outputs()
    assert done.items() < expected.items()
    assert corpus.run() == f"{6 - len(done)} tagged, {len(done)} up to date, 0 failed"
    assert corpus.outputs() == expected and not corpus.partials()


def test_a_dask_worker_is_killed(corpus):
    pytest.importorskip("distributed", reason="the extra dask is not installed")
    expected = corpus.write_large(4)
    corpus.write("in/bad", "^a/a")
    corpus.run("in", "-o", "single")
    assert corpus.outputs("single") == expected
    with ExitStack() as stack:

        def start(part, *arguments):
            command = [
                sys.executable,
                "-m",
                f"distributed.cli.dask_{part}",
                "--host",
                "127.0.0.1",
                *arguments,
            ]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd="cluster"))
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        os.mkdir("cluster")
        start("scheduler", "--port", "0", "--scheduler-file", "address")
        file = Path("cluster/address")
        corpus.wait(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = ("--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = [start("worker", address, *options) for _ in range(2)]
        run = stack.enter_context(corpus.start("--scheduler", address))
        stack.callback(run.kill)
        corpus.wait(lambda: corpus.writer_among(workers)).kill()
        errors = run.communicate(timeout=120)[1]
    assert "in/bad:1" in errors and errors.endswith("out: 4 tagged, 0 up to date, 1 failed\n")
    assert corpus.outputs() == expected and not corpus.partials()


def test_no_scheduler_answers(corpus, monkeypatch):
    pytest.importorskip("distributed", reason="the extra dask is not installed")
    monkeypatch.setattr("fomacg_py.tools.corpus.cluster._CONNECT_SECONDS", 0.2)
    corpus.write("in/a")
    with socket.socket() as held:  # bound, so that it is nobody else's, but not listening
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in corpus.run(
            "in", "--scheduler", address, base=("-g", "g.rlx")
        )


def test_the_extra_is_missing(corpus, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    corpus.write("in/a")
    assert "fomacg[dask]" in corpus.run("in", "--scheduler", "unused", base=("-g", "g.rlx"))
