import os
import subprocess
import sys

import pytest

CAT = b"^cat/cat<n><sg>$"


def test_build_analyze_and_generate(fomacg, data, tmp_path):
    (tmp_path / "in").write_text("Cats walkt")
    assert fomacg("build", data / "small.dix", "-o", "a.fma", cwd=tmp_path).returncode == 0
    assert fomacg("analyze", "a.fma", "-w", "in", "out", cwd=tmp_path).returncode == 0
    assert (tmp_path / "out").read_text() == "^Cats/cat<n><pl>$ ^walkt/walk<v><past>$"
    assert fomacg("generate", "a.fma", "out", cwd=tmp_path).stdout == b"cats walked"


def test_export_and_guess(fomacg, model, tmp_path):
    model.save(tmp_path / "model")
    for flag in ("--dix", "--att"):
        (tmp_path / "exported").write_bytes(fomacg("export", "model", flag, cwd=tmp_path).stdout)
        fomacg("build", "exported", "-o", "a.fma", cwd=tmp_path, check=True)
        done = fomacg("analyze", "a.fma", "--guess=model", "--guesses=1", stdin=b"bin krache", cwd=tmp_path)
        assert done.stdout == b"^bin/sein<V><PRS>$ ^krache/krachen<V><PRS><guess>$"
    assert b"--guess needs the model" in fomacg("analyze", "a.fma", "--guess", cwd=tmp_path).stderr


def test_a_fault_keeps_the_text_before_it(fomacg, small_file):
    done = fomacg("analyze", small_file, stdin=b"cat \xff cat")
    assert (done.returncode, done.stdout) == (1, CAT + b" ")
    assert done.stderr.startswith(b"<stdin>:1:5: byte 0xff")


def test_no_input_is_overwritten_with_less(fomacg, small_file, tmp_path):
    path = tmp_path / "text"
    path.write_bytes(b"cat \xff cat")
    assert fomacg("analyze", small_file, path, path).returncode == 1
    assert b"would replace" in fomacg("build", path, "-o", path).stderr
    assert b"would replace" in fomacg("export", path, "--dix", "-o", path).stderr
    assert path.read_bytes() == b"cat \xff cat"


def test_requests_are_answered_while_the_pipe_is_open(small_file):
    command = [sys.executable, "-m", "fomacg_py", "analyze", "-z", small_file]
    with subprocess.Popen(command, stdin=-1, stdout=-1, stderr=-1, bufsize=0) as process:
        for request, answer in [(b"", b""), (b"cat", CAT), (b"cat\xff", CAT), (b"in", b"^in/in<pr>$")]:
            process.stdin.write(request + b"\0")
            assert process.stdout.read(1000) == answer + b"\0"
        rest, messages = process.communicate()
    assert (process.returncode, rest) == (1, b"")
    assert b"request 3: byte 0xff" in messages


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error(fomacg, small_file):
    done = fomacg("analyze", small_file, "-", "/dev/full", stdin=b"cat")
    assert done.returncode == 1
    assert b"No space left" in done.stderr


def test_failed_requests_do_not_replace_their_input(fomacg, small_file, tmp_path):
    path = tmp_path / "requests"
    path.write_bytes(b"cat \xff cat\0cat\0")
    assert b"left as it was" in fomacg("analyze", "-z", small_file, path, path).stderr
    assert path.read_bytes() == b"cat \xff cat\0cat\0"


def test_foma_and_pyfoma_load_an_export(fomacg, model, peer, tmp_path):
    from pyfoma import FST

    model.save(tmp_path / "model")
    for flag in ("att", "foma"):
        fomacg("export", "model", f"--{flag}", "-o", flag, cwd=tmp_path, check=True)
    fst = FST.load_foma(str(tmp_path / "foma"))["analyzer"]
    for lemma, form, tags in model.entries():
        assert list(fst.apply(form)) == [lemma + "".join(f"<{tag}>" for tag in tags)]
    for load in (f"read att {tmp_path / 'att'}", f"load stack {tmp_path / 'foma'}"):
        output = peer("foma", "-q", "-e", load, "-e", "down höre auf", "-e", "up sein<V><PRS>", "-s")
        assert output.splitlines()[-2:] == ["aufhören<V><PRS>", "bin"]
