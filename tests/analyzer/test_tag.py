import os
import random
import select
import subprocess
import sys

import pytest

GRAMMAR = 'DELIMITERS = "<.>" ;\nSECTION\nSELECT:noun (n) IF (-1 (det)) ;\n'
WALK = b"^a/a<det>$ ^walk/walk<n><sg>$"


@pytest.fixture
def files(small_file, tmp_path, monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path))
    (tmp_path / "grammar.rlx").write_text(GRAMMAR)
    return small_file, tmp_path / "grammar.rlx"


def test_a_pipe_gets_the_stream(fomacg, files):
    assert fomacg("tag", *files, stdin=b"a walk").stdout == WALK
    assert b"<SELECT:3:noun>" in fomacg("tag", *files, "--trace", stdin=b"a walk").stdout


def test_a_fault_keeps_the_tagged_text_before_it(fomacg, files):
    done = fomacg("tag", *files, stdin=b"a walk \xff cat")
    assert (done.returncode, done.stdout) == (1, WALK + b" ")
    assert done.stderr.startswith(b"<stdin>:1:8: byte 0xff")


def test_requests_are_tagged_apart(fomacg, files):
    done = fomacg("tag", "-z", *files, stdin=b"a\xff\0walk\0a walk\0")
    assert done.stdout.split(b"\0") == [b"^a/a<det>$", b"^walk/walk<n><sg>/walk<v><inf>$", WALK, b""]
    assert done.returncode == 1


def test_a_terminal_gets_a_table_for_each_typed_line(files):
    keyboard, typed = os.openpty()
    screen, shown = os.openpty()
    os.write(keyboard, b"a walk\ncats\n\4")
    command = [sys.executable, "-m", "fomacg_py", "tag", *files]
    subprocess.run(command, stdin=typed, stdout=shown, timeout=120, check=True)
    output = b""
    while select.select([screen], [], [], 0.2)[0]:
        output += os.read(screen, 1000)
    for descriptor in (keyboard, typed, screen, shown):
        os.close(descriptor)
    rows = [" ".join(line.split()) for line in output.decode().splitlines()]
    assert rows == ["a a det", "walk walk n sg", "", "cats cat n pl"]


def test_the_example_guesses_with_its_own_model(fomacg, files):
    output = fomacg("tag", "--example", "--guess", stdin=b"The wugs swim.", check=True).stdout
    assert b"^wugs/wug<n><pl><guess>$ ^swim/swim<vblex><pres>$" in output
    output = fomacg("tag", "--example", "--guess", stdin=b"Mr Fenning left Kalamaria.", check=True).stdout
    assert b"/Fenning<np><guess>" in output and b"/Kalamaria<np><guess>" in output


@pytest.mark.parametrize(
    "flags", [[], ["-t"], ["-w", "--wordform-case"], ["-z", "-1"], ["--deformatted", "-n"]]
)
def test_it_gives_the_bytes_of_two_processes(fomacg, files, flags):
    """The text is longer than a chunk, and its words recur, so most of them reach the grammar by number."""
    analyzer, grammar = files
    pieces = ["a ", "A ", "walk", "Walk ", "cat's ", "in ", "front ", "of ", "looked up", "l'", "-ci", "wug "]
    pieces += [". ", " ", "\n", "and\\/or ", "3.5", "[x]", "\0" if "-z" in flags else "\t"]
    text = "".join(random.Random(1).choices(pieces, k=30_000)).encode()
    for_analysis = [flag for flag in flags if flag in ("-w", "-z", "--deformatted")]
    for_grammar = [
        flag.replace("--wordform-case", "-w") for flag in flags if flag not in ("-w", "--deformatted")
    ]
    analysed = fomacg("analyze", *for_analysis, analyzer, stdin=text, check=True).stdout
    proc = [sys.executable, "-c", "import sys, fomacg_py.cli.proc as proc; sys.exit(proc.main())"]
    expected = subprocess.check_output([*proc, *for_grammar, grammar], input=analysed)
    assert expected != analysed
    for without in ([], ["--without", "word_numbers"], ["--without", "word_memory"]):
        assert fomacg("tag", *flags, *without, *files, stdin=text, check=True).stdout == expected


def test_numbers_are_given_anew_when_the_memory_of_words_fills_up(fomacg, files):
    text = "".join(f"a walk {'x' * 200}{number}. " for number in range(8000)).encode()
    plain = fomacg("tag", "--without", "word_numbers", *files, stdin=text, check=True).stdout
    assert fomacg("tag", *files, stdin=text).stdout == plain
