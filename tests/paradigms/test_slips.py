"""Sheets that are easy to misread. Each is read rightly, or a message names the cause."""

import pytest

from fomacg_py.analyzer import build_analyzer
from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import Inflector, learn

DOG = "dog\tdog\tN;SG\ndog\tdogs\tN;PL\n"
DOG_ROWS = {"dog dog N;SG", "dog dogs N;PL"}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("lemma,ADJ;CMPR,ADJ;SPRL\nbig,bigger,biggest\n", {"big bigger ADJ;CMPR", "big biggest ADJ;SPRL"}),
        ("lemma,ADJ;CMPR,ADJ;SPRL\ngood,better,best\n", {"good better ADJ;CMPR", "good best ADJ;SPRL"}),
        (
            "infinitive,past,participle\ngo,went,gone\n",
            {"go go infinitive", "go went past", "go gone participle"},
        ),
        ("singular,plural\ncat,cats\n", {"cat cat singular", "cat cats plural"}),
    ],
)
def test_a_narrow_grid_is_not_taken_for_rows(content, expected, learned, rows):
    assert rows(learned(content)) == expected


def test_a_grid_under_unknown_headings_gets_advice_that_works(learned, rows):
    content = "Infinitiv,Präteritum,Partizip\ngehen,ging,gegangen\nsehen,sah,gesehen\n"
    with pytest.raises(InputError, match=r"input:1: .* --columns grid"):
        learned(content)
    assert "gehen ging Präteritum" in rows(learned(content, columns="grid"))


def test_a_table_with_its_tags_down_the_side_is_refused(learned):
    with pytest.raises(InputError, match="input:1: the first column holds tags"):
        learned("dog,singular,plural\nnominative,dog,dogs\ngenitive,dog's,dogs'\n")


@pytest.mark.parametrize(
    "content",
    [
        "lemma,pos,form,tags\ndog,N,dog,SG\ndog,N,dogs,PL\n",
        "lemma,form,tags,POS\ndog,dog,N;SG,N\ndog,dogs,N;PL,N\n",
        "lemma,form,part of speech,number\ndog,dog,N,SG\ndog,dogs,N,PL\n",
        "lemma,pos,SG,PL\ndog,N,dog,dogs\n",
    ],
)
def test_a_column_of_parts_of_speech_leads_the_tags(content, learned, rows):
    assert rows(learned(content)) == DOG_ROWS


def test_a_skipped_column_is_told(learned):
    notes = []
    learned("lemma,form,tags,class\ndog,dogs,N;PL,weak\n", notes.append)
    assert "`class` is skipped" in notes[0] and "--columns=lemma,form,tags,tags" in notes[0]


@pytest.mark.parametrize("mark", ["n/a", "N/A", "#N/A", "NA", "?", "none", "x", "(no plural)"])
@pytest.mark.parametrize(
    "layout", ["lemma,N;SG,N;PL\ndog,dog,dogs\nmilk,milk,{}\n", DOG + "milk\tmilk\tN;SG\nmilk\t{}\tN;PL\n"]
)
def test_a_mark_of_a_gap_is_no_form(mark, layout, learned, rows):
    notes = []
    assert rows(learned(layout.format(mark), notes.append)) == DOG_ROWS | {"milk milk N;SG"}
    assert f"`{mark}` is read as a gap" in notes[0]


def test_a_form_that_looks_like_a_gap_can_be_kept(learned, rows):
    assert rows(learned("nona\tnone\tN;PL\nan\t\\na\tN;PL\n")) == {"nona none N;PL", "an na N;PL"}


def test_tags_in_another_order_are_the_same_slot(learned, rows):
    notes = []
    model = learned("dog\tdogs\tN;NOM;PL\nhen\thens\tN;NOM;PL\ncat\tcats\tN;PL;NOM\n", notes.append)
    assert len(model.paradigms) == 1 and "cat cats N;NOM;PL" in rows(model)
    assert notes[0].endswith("input:3: read N;PL;NOM as N;NOM;PL")


def test_the_order_of_tags_follows_a_model_among_the_inputs(learned, write, rows):
    learned(DOG).save(model := write("", "model"))
    assert "cat cats N;PL" in rows(learn([model, write("cat\tcat\tSG;N\ncat\tcats\tPL;N\n")]))


def test_an_order_that_tells_subject_from_object_is_kept(learned, rows):
    expected = {"ona ninakuona V;1;SG;2;SG", "ona unaniona V;2;SG;1;SG"}
    assert rows(learned("\n".join(sorted(expected)).replace(" ", "\t"))) == expected


def test_a_stray_empty_lemma_does_not_join_the_word_above(learned):
    with pytest.raises(InputError, match="input:3: the lemma is empty"):
        learned(DOG + "\tcat\tN;SG\ncat\tcats\tN;PL\n")


def test_stars_that_may_mean_reconstructed_are_told(learned, rows):
    content, notes = "dog\tdog\tN;SG\ndog\t*dogs\tN;PL\n", []
    assert rows(learned(content, notes.append)) == {"dog dog N;SG"}
    assert "input:2:" in notes[0] and "--stars forms" in notes[0]
    assert rows(learned(content, notes.append, stars="forms")) == DOG_ROWS
    assert rows(learned(content, notes.append, stars="bans")) == {"dog dog N;SG"}
    assert len(notes) == 1


def test_the_forms_of_a_starred_lemma_are_no_bans(learned, rows):
    assert rows(learned("*wulfaz\t*wulfos\tN;PL\n")) == {"*wulfaz *wulfos N;PL"}


def test_markdown_emphasis_is_no_ban(learned, rows):
    notes = []
    assert rows(learned("dog\t**dogs**\tN;PL\n", notes.append)) == {"dog **dogs** N;PL"}
    assert "`*` included" in notes[0]


@pytest.mark.parametrize("lemma", ["_", ".", "&"])
def test_a_sign_as_a_lemma_cuts_no_word(lemma, learned, write):
    learned(DOG + f"{lemma}\td\tN;SG\n").save(model := write("", "model"))
    assert build_analyzer(model).analyze("dog dig") == "^dog/dog<N><SG>$ ^dig/*dig$"


def test_a_corpus_overrules_the_suffix_method(learned):
    model = learned(
        DOG + "".join(f"{x}man\t{x}man\tN;SG\n{x}man\t{x}men\tN;PL\n" for x in ("", "wo", "post"))
    )
    assert Inflector(model).inflect("human")[1][0] == "humen"
    assert Inflector(model, counts={"humans": 500}).inflect("human")[1][0] == "humans"
