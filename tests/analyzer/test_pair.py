"""`fomacg tag --pair`."""

import shlex

import pytest

TAGGED = b"^A/A<det>$ ^Walk/Walk<n>$ ^sunseed/sun<n>+seed<n>$"


@pytest.fixture
def tag(fomacg, data, tmp_path, monkeypatch):
    """Install a pipeline as the mode xx-yy, and tag by it. A stands for the analyzer, and G for a grammar."""
    monkeypatch.setenv("APERTIUM_DATADIR", str(tmp_path))
    (tmp_path / "modes").mkdir()
    files = {"A": data / "compounds.automorf.bin", "G": tmp_path / "a b.rlx", "H": tmp_path / "h.rlx"}
    files["G"].write_text('DELIMITERS = "<.>" ;\nSECTION\nSELECT (n) IF (-1 (det)) ;\n')
    files["H"].write_text('DELIMITERS = "<.>" ;\nSECTION\nSUBSTITUTE (det) (art) (det) ;\n')

    def tag(pipeline, *flags, pair="xx-yy"):
        words = [shlex.quote(str(files[word])) if word in files else word for word in pipeline.split(" ")]
        (tmp_path / "modes" / "xx-yy.mode").write_text(f"\n{' '.join(words)}\n")
        return fomacg("tag", "--pair", pair, *flags, stdin=b"A Walk sunseed")

    return tag


def test_the_flags_of_both_steps_are_taken(tag):
    assert tag("lt-proc -w -e A | cg-proc -w G | apertium-tagger -g $2 x.prob | cg-proc H").stdout == TAGGED
    assert tag("lt-proc -we A | cg-proc G").stdout == TAGGED.replace(b"/A", b"/a").replace(b"/W", b"/w")


def test_grammars_in_a_row_all_run(tag):
    assert tag("lt-proc -e A | cg-proc G | cg-proc H").stdout == TAGGED.replace(b"det", b"art")


def test_the_command_line_adds_flags(tag):
    assert tag("lt-proc A | cg-proc G", "-e").stdout == TAGGED


def test_a_mode_may_be_given_by_its_path(tag, tmp_path):
    assert tag("lt-proc -e A | cg-proc G", pair=tmp_path / "modes" / "xx-yy.mode").stdout == TAGGED


@pytest.mark.parametrize(
    ("pipeline", "message"),
    [
        ("hfst-proc A | cg-proc G", "cannot follow step 1, hfst-proc"),
        ("lt-proc -b A | cg-proc G", "step 1, lt-proc: -b is not"),
        ("lt-proc A | apertium-tagger -g x | cg-proc G", "step 2, apertium-tagger: no grammar comes before"),
        ("lt-proc A | cg-proc", "step 2, cg-proc: it has to name one grammar"),
        ("lt-proc A", "no grammar follows step 1"),
        ("lt-proc 'A", "a quote is not closed"),
    ],
)
def test_a_step_that_cannot_be_followed_is_named(tag, pipeline, message):
    done = tag(pipeline)
    assert (done.returncode, done.stdout) == (1, b"")
    assert "xx-yy.mode" in done.stderr.decode()
    assert message in done.stderr.decode()


def test_a_missing_mode_lists_the_installed_ones(tag):
    done = tag("lt-proc A", pair="yy-xx")
    assert done.returncode == 1
    assert b"no mode 'yy-xx'" in done.stderr
    assert b"xx-yy" in done.stderr
