import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from peers import cg3, needs_cg3

from fomacg_py.cli import comp

TEXT = "^The/the<det>$ ^RUN/run<v>/run<n><sg>/run<n><pl>$ ^oh/oh<ij>/oh<n2>$^./.<sent>$\n"
TAGGED = "^The/the<det>$ ^RUN/run<n><sg>/run<n><pl>$ ^oh/oh<n2>$^./.<sent>$\n"


def read_until(process, end):
    got = b""
    while not got.endswith(end):
        assert select.select([process.stdout], [], [], 60)[0], f"nothing comes after {got}"
        chunk = process.stdout.read(4096)
        assert chunk, process.stderr.read()
        got += chunk
    return got.decode()


def test_an_image_and_its_source_do_the_same(proc):
    assert comp.main(["g.rlx", "g.fcg"]) == 0
    Path("in").write_text(TEXT)
    assert proc("g.fcg", "in", "out").returncode == 0
    assert Path("out").read_text() == proc("g.rlx", text=TEXT).stdout == TAGGED


@needs_cg3
@pytest.mark.parametrize("flags", ["-d", "-s 1", "-t", "-w", "-n", "-g", "-1", "-z", "-f 1", "-wn1"])
def test_flags_mean_what_they_do_to_cg_proc(proc, folder, flags):
    theirs = cg3(folder, Path("g.rlx").read_text(), TEXT, flags=flags.split())
    assert proc(*flags.split(), "peer.bin", text=TEXT).stdout == theirs


def test_long_flags(proc):
    long = proc("--first", "--wordform-case", "--sections=1", "--null", "g.rlx", text=TEXT)
    assert long.stdout == proc("-1wzs1", "g.rlx", text=TEXT).stdout != TAGGED


def test_the_visl_stream(proc):
    done = proc("-f", "0", "-r", "noun", "g.rlx", text='"<a>"\n\t"a" det\n"<x>"\n\t"x" v\n\t"x" n\n')
    assert done.stdout == '"<a>"\n\t"a" det\n"<x>"\n\t"x" n\n'


@pytest.mark.parametrize("flags", [["-z"], [], ["-j2"]])
def test_a_nul_flushes_while_the_input_is_open(start, flags):
    process = start(*flags, "g.rlx")
    for _ in range(3):
        process.stdin.write(b"^a/a<det>$ ^x/x<v>/x<n>$\0")
        assert read_until(process, b"\0") == "^a/a<det>$ ^x/x<n>$\0"


@pytest.mark.parametrize("flags", [[], ["-j2"]])
def test_a_window_comes_out_while_the_input_is_open(start, flags):
    process = start(*flags, "g.rlx")
    process.stdin.write(TEXT.encode())
    assert read_until(process, b"\n") == TAGGED
    process.send_signal(signal.SIGINT)
    assert (process.wait(60), process.stderr.read()) == (130, b"")


def test_a_bad_request_is_reported_and_the_next_is_served(proc):
    done = proc("-z", "g.rlx", text=f"^cut\0{TEXT}\0")
    assert (done.returncode, done.stdout) == (1, f"\0{TAGGED}\0")
    assert done.stderr == "<stdin>:1: the stream is cut off inside a cohort: a ^ has no $\n"


def test_a_closed_pipe_ends_quietly(start):
    process = start("g.rlx")
    process.stdout.close()
    process.stdin.write(TEXT.encode())
    assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_an_error(proc):
    with open("/dev/full", "w") as full:
        done = proc("g.rlx", text=TEXT, stdout=full)
    assert done.returncode == 1 and "No space left" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("flags", [[], ["-z"]])
def test_a_fault_never_costs_the_input(proc, flags):
    Path("in").write_text(TEXT + "^cut")
    assert proc(*flags, "g.rlx", "in", "in").returncode == 1
    assert Path("in").read_text() == TEXT + "^cut"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("", 2, "GRAMMAR is missing"),
        ("-x g.rlx", 2, "-x is not a flag"),
        ("-f 2 g.rlx", 2, "not supported"),
        ("none.rlx", 1, "none.rlx: cannot read"),
        ("g.rlx none.txt", 1, "none.txt: cannot read"),
        ("-r none g.rlx", 1, "no rule has the name"),
        ("-j 0 g.rlx", 1, "jobs: 0 is not from 1 to 256"),
    ],
)
def test_bad_arguments(proc, arguments, status, message):
    done = proc(*arguments.split())
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr and "Traceback" not in done.stderr


def test_a_faulty_grammar_leaves_the_old_image(capsys):
    Path("g.fcg").write_text("old")
    Path("g.rlx").write_text("LIST A = a ;\nEXTERNAL ONCE cat A ;\n")
    assert comp.main(["g.rlx", "g.fcg"]) == 1
    message = capsys.readouterr().err
    assert message.startswith("g.rlx:2:1: ") and "not supported" in message
    assert Path("g.fcg").read_text() == "old"


def test_running_an_image_imports_nothing_heavy():
    comp.main(["g.rlx", "g.fcg"])
    code = (
        "import sys; before = set(sys.modules); from fomacg_py.cli.proc import main;"
        "main(['g.fcg', '/dev/null']); print(*set(sys.modules) - before)"
    )
    imported = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "fomacg_py.runner._runner" in imported
    assert imported.isdisjoint({"pyfoma", "numpy", "argparse", "re", "typing", "collections", "threading"})


def test_a_second_thread_imports_nothing_heavy():
    comp.main(["g.rlx", "g.fcg"])
    Path("long.txt").write_text("^a/a<n>$^./.<sent>$\n" * 50_000)
    code = (
        "import sys; before = set(sys.modules); from fomacg_py.cli.proc import main;"
        "main(['--jobs=2', 'g.fcg', 'long.txt', 'out.txt']); print(*set(sys.modules) - before)"
    )
    imported = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "fomacg_py.runner.workers" in imported
    assert imported.isdisjoint({"re", "typing", "logging"})
