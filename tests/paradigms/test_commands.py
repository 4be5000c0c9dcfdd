import pytest

from fomacg_py.analyzer import build_analyzer
from fomacg_py.cli.commands import learn as learn_command
from fomacg_py.paradigms import load_model, to_dix

PONY = "pony\tpony\tN;SG\npony\tponies\tN;PL\n"


@pytest.fixture
def model(data):
    return data / "format-1.model"


def test_learn_trains_where_it_can(fomacg, write, tmp_path, trained):
    assert fomacg("learn", write(PONY), "-o", tmp_path / "model")[0] == 0
    assert load_model(tmp_path / "model").weights


def test_without_the_extra_the_suffix_method_is_used_and_named(fomacg, data, tmp_path, monkeypatch):
    monkeypatch.setattr(learn_command, "can_train", lambda: False)
    status, _, said = fomacg("learn", data / "english.tsv", "-o", tmp_path / "model")
    assert status == 0 and "suffix method" in said
    status, out, said = fomacg("inflect", tmp_path / "model", stdin="pony\n")
    assert status == 0 and out.startswith("pony\tpony\t") and "suffix method" in said
    status, _, said = fomacg("learn", data / "english.tsv", "--method", "best", "-o", tmp_path / "model")
    assert status == 1 and "fomacg[guess]" in said


def test_a_failed_learn_keeps_the_old_model(fomacg, write):
    old = write("old", "model")
    status, _, said = fomacg("learn", write(PONY + "ox\toxen\n"), "-o", old)
    assert (status, old.read_text()) == (1, "old") and "input:3:" in said


def test_paradigms_by_size_with_coverage(fomacg, write, learned):
    learned("ox\toxen\tN;PL\n" + "".join(f"{n}\t{n}s\tN;PL\n" for n in ("cat", "dog", "hen"))).save(
        path := write("", "model")
    )
    lines = [line.split() for line in fomacg("paradigms", path)[1].splitlines()]
    assert [line[:5] for line in lines[2:]] == [
        ["1", "3", "75.0%", "cat__N", "cat,"],
        ["2", "1", "100.0%", "ox__N", "ox"],
    ]
    assert "N;PL x1+s dogs" in " ".join(fomacg("paradigms", path, "dog")[1].split())
    assert fomacg("paradigms", path, "yak")[0] == 1


@pytest.mark.parametrize(
    "words",
    [
        "pony\nmouse\n",
        "\ufeffpony \r\n\r\nmouse",
        "pony\nmouse\n".encode("utf-16"),
        'sep=;\n"pony";\n"mouse";\n',
        "# nouns\npony,N\nmouse,N\n",
        "pony\tponies\nmouse\tN\n",
    ],
)
def test_inflect_reads_word_lists_as_people_save_them(words, fomacg, model):
    assert fomacg("inflect", model, stdin=words) == (0, PONY + "mouse\tmouse\tN;SG\nmouse\tmice\tN;PL\n", "")


def test_inflect_tells_of_a_lemma_that_nothing_fits(fomacg, model):
    assert fomacg("inflect", model, stdin="ox\toxen\npony\n")[1:] == (
        PONY,
        "<stdin>:1: no paradigm fits ox, oxen\n",
    )


def test_guess_prints_a_row_for_each_entry(fomacg, model):
    rows = [line.split("\t") for line in fomacg("guess", model, "-n", 3, stdin="ponies\n")[1].splitlines()]
    assert [len(row) for row in rows] == [5, 5, 5]
    assert rows[0][:4] == ["ponies", "pony", "N;PL", "body__N"]


def test_guessed_entries_can_be_pasted_into_the_dictionary(fomacg, model, stored, write):
    entries = fomacg("guess", model, "-n", 1, "--dix", stdin="postmen\nR&D--<b>ies\n")[1]
    analyzer = build_analyzer(write(to_dix(stored).replace("</section>", entries + "</section>", 1)))
    assert analyzer.lookup("postman") == ["postman<N><SG>"]
    assert analyzer.lookup("R&D--<b>ies")


def test_collected_entries_feed_back_into_learn(fomacg, model, stored, write, rows, tmp_path):
    text = write("The pony rotates. Ponies rotated, and cats kept rotating.")
    found, grown = tmp_path / "found", tmp_path / "grown"
    assert fomacg("collect", model, text, "--min-forms", 2, "-o", found)[0] == 0
    assert "attested: rotated (1), rotates (1), rotating (1)" in found.read_text()
    assert fomacg("learn", model, found, "--method", "suffix", "-o", grown)[0] == 0
    assert {row.split()[0] for row in rows(load_model(grown)) - rows(stored)} == {"pony", "rotate"}


def test_score_with_the_oracle(fomacg, model, write):
    held = PONY + "human\thuman\tN;SG\nhuman\thumans\tN;PL\n" + "ox\tox\tN;SG\nox\toxen\tN;PL\n"
    lines = [" ".join(line.split()) for line in fomacg("score", model, write(held))[1].splitlines()]
    assert lines[1:3] == [
        "inflect, best per table 33.3 per form 66.67",
        "oracle per table 66.7 per form 83.33",
    ]
    assert lines[3].startswith("guess among 6 66.7") and lines[3].endswith("on 6 forms")
