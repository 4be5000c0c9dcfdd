import gzip
import json
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fomacg_py import FomacgError, convert, read_cohorts

COMMAND = [sys.executable, "-m", "fomacg_py", "convert"]
STORED = Path(__file__).parent / "data" / "version1.jsonl"
APERTIUM = "^del/de<pr>+el<det>$ ^mar<s>/mar<n>/*mar$\n"
VISL = '"<del>"\n\t"el" det\n\t\t"de" pr\n"<mar>" s\n\t"mar" n\n\t"*mar"\n\n'


def to(target, source, **settings):
    return "".join(convert(source, target, **settings))


def run(*arguments, data=b""):
    return subprocess.run([*COMMAND, *map(str, arguments)], input=data, capture_output=True)


def test_the_usual_forms():
    assert to("visl", APERTIUM) == VISL
    assert to("apertium", VISL) == APERTIUM
    assert to("apertium", VISL.replace("\n", "\r\n")) == APERTIUM
    assert to("apertium", VISL.encode("utf-16-le")) == APERTIUM
    assert to("visl", "") == ""


def test_the_stored_file():
    assert to("jsonl", STORED) == STORED.read_text()
    warnings = []
    assert to("apertium", STORED, warn=warnings.append) == (
        "[<p>][[t:b]]^gave up<s>/give<v># up$ ^del/de<pr>+el<det>/¬del<n>$\n[<STREAMCMD:SETVAR:a=b>]\0"
    )
    assert len(warnings) == 1 and "version1.jsonl:5: warning" in warnings[0]
    assert to("visl", STORED).endswith('; "<um>"\n;\t"um" ij\n\0')


def test_an_edit_beats_the_remembered_spelling():
    fields = json.loads(to("jsonl", "^a/b<v># c/d<n>$"))
    del fields["rs"][1]
    assert to("apertium", json.dumps(fields)) == "^a/b# c<v>$"


def test_dependencies_become_tags():
    assert to("visl", '{"w":"a","rs":[{"l":"a"}],"ds":1,"dp":2}') == '"<a>"\n\t"a" #1->2\n'


@pytest.mark.parametrize(
    "text",
    ['[\n"<x>"\n]^a/a<n>$', '# ^x$\n"<a>"\n\t"a" n\n', '\n{"t":"^x/x$"}\n{"w":"a"}', "^a$\0^a$\0", '"<a>"'],
)
def test_the_format_is_told_by_content(text):
    assert {cohort.wordform for cohort in read_cohorts(text)} == {"a"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"^a/a$\n\n^b/b", "3: the stream is cut off inside a cohort"),
        (b"^a/a$\n^b/b\0", "2: the stream is cut off inside a cohort"),
        (b"^a/a$\n[\n\n", "2: the stream is cut off: a [ has no ]"),
        (b"^a/a$\n$", "2: a $ has no ^"),
        (b"^a/a$\n\xff", "2: byte 0xff is not valid utf-8"),
        (b"\xef\xbb\xbf^a/a$\n\xc3", "2: byte 0xc3 is not valid utf-8"),
        (b"^a/a$\n^b/" + b"+" * 1000 + b"$", "2: a reading has more than 1,000 subreadings"),
        (b'"<a>"\n\t"a"\n\t"\xe9"\n', "3: byte 0xe9"),
        (b'{"w":"a"}\n{"w":', "2: not JSON at column 6"),
        (b'{"w":"a"}\n[]', "2: a line must be an object"),
        (b'{"w":"a"}\n{"w":1}', '2: "w" must be a string'),
        (b'{"w":"a"}\n{"w":"b","rs":[null]}', "2: a reading must be an object"),
        (b'{"w":"a"}\n{"w":"b","sts":[1]}', '2: "sts" must be a list of strings'),
        (b'{"w":"a"}\n{"w":"\\ud800"}', '2: "w" holds a lone surrogate'),
        (b'{"w":"a"}\n{"cmd":"x"}', "2: 'x' is not a stream command"),
        (b'{"w":"a"}\n' + b"[" * 100_000, "2: the line is nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_names_its_line_after_all_before_it(data, message):
    cohorts = read_cohorts(data, name="in")
    assert next(cohorts).wordform == "a"
    with pytest.raises(FomacgError) as caught:
        next(cohorts)
    assert str(caught.value).startswith(f"in:{message}")


def test_what_visl_cannot_hold_is_told():
    warnings = []
    assert to("visl", "^a/a$\n^b\nc/d<e f>$", warn=warnings.append).endswith('"<b c>"\n\t"d" e_f\n')
    assert [warning[:19] for warning in warnings] == ["<input>:2: warning:"] * 2


def test_files(tmp_path):
    source, target = tmp_path / "in.gz", tmp_path / "out.gz"
    source.write_bytes(gzip.compress(APERTIUM.encode()))
    assert run(source, "-t", "visl", target).returncode == 0
    assert gzip.decompress(target.read_bytes()).decode() == VISL


def test_a_fault_does_not_replace_the_input(tmp_path):
    path = tmp_path / "in"
    path.write_text("^a/a$ ^b")
    done = run(path, path)
    assert (done.returncode, path.read_text()) == (1, "^a/a$ ^b")
    assert run(path).stdout == b'"<a>"\n\t"a"\n'


def test_raw_text_is_refused():
    done = run(data=b"Just words.\n")
    assert done.returncode == 1 and done.stderr.startswith(b"<stdin>:1: no cohort")


def test_a_nul_is_answered_with_the_input_open():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([*COMMAND, "-t", "apertium"], **pipes) as process:
        for _ in range(2):
            process.stdin.write(b'"<a>"\n\t"a" n\n\0')
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.read(100) == b"^a/a<n>$\0"


def test_cg_conv_reads_and_writes_the_same():
    if not shutil.which("cg-conv"):
        pytest.skip("cg-conv is not installed")

    def peer(text, *flags):
        return subprocess.run(["cg-conv", *flags], input=text, capture_output=True, text=True).stdout

    assert peer(APERTIUM, "-a", "-C").strip() == to("visl", APERTIUM).strip()
    if "jsonl" in peer("", "--help"):
        assert peer(to("jsonl", VISL), "-j", "-C").strip() == VISL.strip()
        assert to("visl", peer(VISL, "-c", "-J")).strip() == VISL.strip()
