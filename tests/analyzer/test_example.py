import re

import pytest

from fomacg_py.api.example import copy_example, example_analyzer, example_path
from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError


def read(name):
    return example_path(name).read_text(encoding="utf-8")


def cohorts(stream):
    return [cohort.split("/") for cohort in re.findall(r"\^([^$]*)\$", stream)]


def test_the_analysed_text_is_current_and_holds_the_gold():
    stream = example_analyzer().analyze(read("english.txt"))
    assert stream == read("english.analysed.txt")
    assert "*" not in stream
    for (form, *readings), gold in zip(cohorts(stream), cohorts(read("english.gold.txt")), strict=True):
        assert gold in [[form, reading] for reading in readings]


@pytest.fixture(scope="module")
def tagged():
    session = load_grammar(example_path("english.rlx"), cache=False).session()
    return (session.feed(read("english.analysed.txt").encode()) + session.finish()).decode()


def test_the_grammar_does_the_same_under_cg3(tagged, peer, tmp_path):
    peer("cg-comp", example_path("english.rlx"), tmp_path / "grammar")
    assert peer("cg-proc", tmp_path / "grammar", stdin=read("english.analysed.txt")) == tagged


def test_the_grammar_against_the_gold(tagged):
    output = cohorts(tagged)
    gold = cohorts(read("english.gold.txt"))
    assert sum(right[1] in cohort[1:] for right, cohort in zip(gold, output, strict=True)) == 477
    assert sum(len(cohort) - 1 for cohort in output) == 482


def test_a_copy_never_replaces_an_edited_file(fomacg, tmp_path):
    assert b"fomacg tag" in fomacg("example", cwd=tmp_path, check=True).stdout
    grammar = tmp_path / "fomacg-example/grammars/english.rlx"
    assert grammar in copy_example(tmp_path / "fomacg-example")
    assert grammar.read_text(encoding="utf-8") == read("english.rlx")
    grammar.write_text("# mine")
    with pytest.raises(InputError, match="english.rlx: it differs"):
        copy_example(tmp_path / "fomacg-example")
    assert grammar.read_text() == "# mine"
