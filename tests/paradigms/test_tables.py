import unicodedata

import pytest

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import read_tag_map

ROWS = [
    (lemma, form, f"N;NOM;{number}")
    for lemma, plural in [("Bär", "Bären"), ("Fuß", "Füße"), ("Tag", "Tage"), ("Café", "Cafés")]
    for form, number in [(lemma, "SG"), (plural, "PL")]
]
EXPECTED = set(map(" ".join, ROWS))


def sheet(row="{0}\t{1}\t{2}\n"):
    return "".join(row.format(*cells) for cells in ROWS)


def grid(row):
    return "".join(row.format(lemma, form) for lemma, form, _ in ROWS[1::2])


SAVED = {
    "plain": sheet(),
    "bom": sheet().encode("utf-8-sig"),
    "utf-16": sheet().encode("utf-16"),
    "utf-16 without a mark": sheet().encode("utf-16-be"),
    "crlf": sheet("{0}\t{1}\t{2}\r\n"),
    "cr cr lf": sheet("{0}\t{1}\t{2}\r\r\n"),
    "trailing spaces": sheet("{0} \t{1} \t{2}  \n") + "\n\n",
    "no last newline": sheet().rstrip(),
    "decomposed": unicodedata.normalize("NFD", sheet()),
    "commas": sheet("{0},{1},{2}\n"),
    "semicolons": sheet('{0};{1};"{2}"\n'),
    "semicolons unquoted": sheet("{0};{1};{2}\n"),
    "spaces": sheet("{0}  {1} {2}\n"),
    "quotes": sheet('"{0}","{1}","{2}"\n'),
    "declared delimiter": "sep=|\n" + sheet("{0}|{1}|{2}\n"),
    "header": "Lemma\tForm\tTags\n" + sheet(),
    "title and header": "German nouns,,\n,,\nlemma,form,features\n" + sheet("{0},{1},{2}\n"),
    "header in another order": "tags,form,lemma,note\n" + sheet("{2},{1},{0},seen\n"),
    "no header, another order": sheet("{2}\t{1}\t{0}\n"),
    "no header, another column": sheet("{0}\t{1}\t{2}\tseen\n"),
    "empty first column": sheet(",{0},{1},{2}\n"),
    "comments": "# nouns\n" + sheet(),
    "sorted by slot": "".join("\t".join(row) + "\n" for row in sorted(ROWS, key=lambda row: row[2])),
    "merged lemma cells": grid("{0}\t{0}\tN;NOM;SG\n\t{1}\tN;NOM;PL\n"),
    "blocks of form and tags": grid("{0}\tN;NOM;SG\n{1}\tN;NOM;PL\n\n"),
    "apertium tags": grid("{0}\t{0}\t<N><NOM><SG>\n{0}\t{1}\t<N><NOM><PL>\n"),
    "grid": "lemma,N;NOM;SG,N;NOM;PL\n" + grid("{0},{0},{1}\n"),
    "grid without lemmas": "Nouns\nN;NOM;SG\tN;NOM;PL\n" + grid("{0}\t{1}\n"),
    "grid with notes": "N;NOM;PL,Gloss,N;NOM;SG,Lemma\n" + grid("{1},thing,{0},{0}\n"),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name, learned, rows):
    assert rows(learned(SAVED[name])) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message", "layout"),
    [
        (sheet().encode("cp1252"), "input:1: byte 0xe4 .* --encoding", {"encoding": "cp1252"}),
        (
            "Stichwort\tGestalt\tMerkmale\n" + sheet(),
            "input:1: .* a header.* --skip-rows 1",
            {"skip_rows": 1},
        ),
        (sheet("{0}\t{0}\t{1}\t{2}\n"), "input:1: 4 columns .* --columns", {"columns": "-,lemma,form,tags"}),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(content, message, layout, learned, rows):
    with pytest.raises(InputError, match=message):
        learned(content)
    assert rows(learned(content, **layout)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no tables"),
        (sheet() + "Weg\tWege\n", "input:9: expected 3 columns"),
        (sheet() + "Weg\tWe\x00ge\tN;PL\n", "input:9: control character"),
        ('Weg,"Wege,N;PL\n', "input:1: a quote is not closed"),
        (b"PK\x03\x04", "workbook"),
        ("ring inf\nrang past\n\nsing inf\nsang past\n", "input:1: .* --delimiter"),
        ("lemma\tN;SG\ncat\tcat\tcats\n", "input:2: the column of 'cats' has no tags"),
    ],
)
def test_faults_have_their_line(content, message, learned):
    with pytest.raises(InputError, match=message):
        learned(content)


def test_guesses_about_a_file_are_told(learned):
    notes = []
    learned("Nouns\n" + sheet("{2}\t{1}\t{0}\n"), notes.append)
    assert "skipped as a title: Nouns" in notes[0]
    assert "read the columns as tags,form,lemma" in notes[1]


@pytest.mark.parametrize("table", [("give up", "gave up"), ("aufgeben", "gebe auf", "gab auf")])
def test_blocks_may_have_forms_with_spaces(table, learned, rows):
    expected = {f"{table[0]} {form} {place}" for place, form in enumerate(table, 1)}
    assert rows(learned("\n".join(table))) == expected


def test_blocks_may_have_one_form_each(learned, rows):
    assert rows(learned("sheep\n\ndeer\n")) == {"sheep sheep 1", "deer deer 1"}


def test_missing_slots_and_several_forms_in_one(learned, rows):
    expected = {"dream dream V;NFIN", "dream dreamed V;PST", "dream dreamt V;PST", "beware beware V;NFIN"}
    assert rows(learned("\n".join(sorted(expected)).replace(" ", "\t") + "\nbeware\t-\tV;PST")) == expected
    assert rows(learned("V;NFIN\tV;PST\ndream\tdreamed, dreamt\nbeware\t\n")) == expected


@pytest.mark.parametrize("gap", ["", "\n", "cut\tcut\tV;NFIN\n"])
def test_one_lemma_with_several_tables(gap, learned):
    model = learned(gap.join(f"hang\thang\tV;NFIN\nhang\t{past}\tV;PST\n" for past in ("hung", "hanged")))
    tables = [[form for form, _ in one.table(word)] for one, word in model.lexemes() if word.lemma == "hang"]
    assert sorted(tables) == [["hang", "hanged"], ["hang", "hung"]]


def test_a_stray_blank_line_does_not_split_a_table(learned):
    model = learned(grid("{0}\t{0}\tN;NOM;SG\n{0}\t{1}\tN;NOM;PL\n\n").replace("SG\n", "SG\n\t\t\n", 1))
    assert [len(paradigm.slots) for paradigm in model.paradigms] == [2, 2, 2, 2]


def test_parts_of_speech_make_separate_tables(learned):
    model = learned("walk\twalks\tN;PL\nwalk\twalked\tV;PST\n")
    assert [paradigm.name for paradigm in model.paradigms] == ["walk__N", "walk__V"]


def test_tag_map(write):
    assert read_tag_map(write("# note\nV\tvblex\nPRS,pres p3\nIND\n")) == {
        "V": ("vblex",),
        "PRS": ("pres", "p3"),
        "IND": (),
    }
    with pytest.raises(InputError, match="input:2: the tag V is already renamed"):
        read_tag_map(write("V a\nV b\n"))
