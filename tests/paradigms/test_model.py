import pickle
import random
from contextlib import suppress

import pytest

from fomacg_py.base.errors import FomacgError, FormatError, InputError, LimitError
from fomacg_py.paradigms import Guesser, Inflector, learn, load_model
from fomacg_py.paradigms.reader import parse_model
from fomacg_py.paradigms.writer import model_text

HEAD = "fomacg paradigms 1\nparadigm walk\nform x1 V;NFIN\nform x1+ed V;PST\n"
VERBS = "walk\twalk\tV;NFIN\nwalk\twalked\tV;PST\ndream\tdream\tV;NFIN\ndream\tdreamed\tV;PST\n"
NOUNS = "cat\tcat\tN;SG\ncat\tcats\tN;PL\n"


def test_any_table_is_regenerated_from_the_saved_model(learned, tmp_path):
    chance = random.Random(3)
    pieces = ["a", "b", "ö", "x1", "+", "\\", '"', "#", "=", " ", "!", "*", "<", "\u1eb9\u0301"]

    def word():
        return "a" + "".join(chance.choices(pieces, k=chance.randint(0, 5))).rstrip()

    lemmas = sorted({word() for _ in range(150)})
    entries = {(lemma, word(), ("N", str(slot))) for lemma in lemmas for slot in range(chance.randint(1, 4))}
    text = "".join(f"{lemma}\t{form}\t{';'.join(tags)}\n" for lemma, form, tags in sorted(entries))
    learned(text, columns="lemma,form,tags").save(tmp_path / "model")
    assert set(load_model(tmp_path / "model").entries()) == entries


def test_the_stored_format_gives_the_same_results(stored, english, rows):
    assert rows(english) < rows(stored)
    assert {"dream dreamt V;PST", "seek sought V;PST", "hunter hunters N;PL"} <= rows(stored)
    assert "ice cream ice creams N;PL" in rows(stored)
    assert not {"seek seeked V;PST", "quoth quothing V.PTCP;PRS"} & rows(stored)
    assert Inflector(stored, "best").inflect("pony") == [("pony", ("N", "SG")), ("ponies", ("N", "PL"))]
    assert Guesser(stored).guess("rotating")[0][:2] == ("rotate", ("V.PTCP", "PRS"))
    assert parse_model(model_text(stored), "copy").weights == stored.weights


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_model_saved_by_another_editor(encoding, stored, write, rows):
    text = "\n" + model_text(stored).replace("\n", " \r\n").rstrip()
    assert rows(load_model(write(text.encode(encoding)))) == rows(stored)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERBS, ":1: not a paradigm model"),
        ("fomacg paradigms 3\nend\n", ":1: the model has format 3.*upgrade"),
        (HEAD + "word walk\n", "cut off"),
        (HEAD + "end\nword walk\n", ":6: text after `end`"),
        (HEAD + "wrod walk\nend", ":5: 'wrod' is not one of"),
        (HEAD + "word walk x1=talk\nend", ":5: these values spell 'talk'"),
        (HEAD + "form x1+a+x2 V;PST\nend", ":5: .* must have the variables of the lemma"),
        (HEAD + "form x1+er >noun\nend", ":5: there is no paradigm named 'noun'"),
        (HEAD + "paradigm walk\nend", ":5: .* already defined on line 2"),
        (HEAD + "list went V;PST\nend", ":5: a `list` line must follow"),
        (HEAD + 'weights ["ranker",{"svm":NaN}]\nend', ":5: these weights are damaged"),
    ],
)
def test_a_faulty_model_is_refused_with_its_line(text, message, write):
    with pytest.raises(FormatError, match=message):
        load_model(write(text))


def test_a_damaged_model_is_refused_or_works(data):
    chance = random.Random(4)
    lines = (data / "format-1.model").read_text(encoding="utf-8").split("\n")
    worked = 0
    for _ in range(300):
        damaged = list(lines)
        at = chance.randrange(len(lines))
        cut = chance.randint(0, len(lines[at]))
        extra = chance.choice(["", "-", '"', "x2", "+", " ", "\\", "9e9", "\n", "*"])
        damaged[at] = chance.choice(
            ["", chance.choice(lines), lines[at][:cut] + extra + lines[at][cut + 1 :]]
        )
        with suppress(FomacgError):
            model = parse_model("\n".join(damaged), "damaged")
            worked += bool(Inflector(model).inflect("pony") and Guesser(model).guess("ponies"))
    assert 0 < worked < 300


def test_a_cut_model_is_refused(data):
    text = (data / "format-1.model").read_text(encoding="utf-8")
    for size in range(0, len(text) - 2, 97):
        with pytest.raises(FormatError):
            parse_model(text[:size], "cut")


def test_a_model_can_be_pickled(stored, rows):
    copy = pickle.loads(pickle.dumps(stored))
    assert (rows(copy), copy.weights) == (rows(stored), stored.weights)


def test_a_variant_stays_with_its_word(learned, rows):
    model = learned(VERBS + "dream\t!dreamt\tV;PST\n")
    assert len(model.paradigms) == 1
    assert {"dream dreamt V;PST", "dream dreamed V;PST"} <= rows(model)
    assert [form for form, _ in Inflector(model).inflect("scream")] == ["scream", "screamed"]


def test_a_starred_form_is_never_produced_wherever_it_stands(write, rows):
    star = "dream\t*dreamed\tV;PST\n"
    learn(write(VERBS)).save(model := write("", "model"))
    for files in (
        [write(VERBS + NOUNS + star, "a")],
        [write(VERBS, "b"), write(star, "c")],
        [model, write(star)],
    ):
        grown = learn(files)
        assert {row for row in rows(grown) if "dream" in row} == {"dream dream V;NFIN"}
        assert "dream" not in [guess.lemma for guess in Guesser(grown).guess("dreamed")]


def test_a_derivation_leads_into_another_paradigm(learned, rows):
    model = learned(VERBS + NOUNS + "walk\twalker\t>N\n")
    assert rows(model) - rows(learned(VERBS + NOUNS)) == {"walker walker N;SG", "walker walkers N;PL"}
    assert "talker talkers N;PL" in rows(
        parse_model(model_text(model).replace("word  walk x1=walk", "word talk"), "edited")
    )
    with pytest.raises(InputError, match="'walker' fits no paradigm of 'ADJ'"):
        learned(VERBS + "walk\twalker\t>ADJ\n")


def test_derivations_that_feed_each_other_end(write, rows):
    assert "aererer aererered V;PST" in rows(load_model(write(HEAD + "form x1+er >walk\nword a\nend")))
    cycle = "".join(f"form x1+s{number} >walk\n" for number in range(300))
    with pytest.raises(LimitError, match="input:5: .* cycle"):
        load_model(write(HEAD + cycle + "word a\nend"))


def test_a_new_word_needs_only_its_principal_parts(english, data, write, rows):
    parts = write("sink\tsank\tV;PST\nblink\tblinked\tV;PST\nseek\tsought\tV;PST\n")
    added = rows(learn(data / "english.tsv", parts=[parts])) - rows(english)
    assert {"sink sinking V.PTCP;PRS", "blink blinks V;PRS;3;SG", "seek seeks V;PRS;3;SG"} <= added
    pasts = {"sink sank V;PST", "blink blinked V;PST", "seek sought V;PST"}
    assert {row for row in added if row.endswith("PST")} == pasts
    edited = parse_model(model_text(english).replace("\nend", "\nnew shrink shrank\nend"), "edited")
    assert "shrink shrinks V;PRS;3;SG" in rows(edited)


def test_a_model_grows_and_keeps_its_names(english, write, rows):
    english.save(path := write("", "model"))
    grown = learn([path, write("ox\tox\tN;SG\nox\toxen\tN;PL\nu\tu\tN;SG\nu\tus\tN;PL\n")])
    assert set(grown.by_name) == {*english.by_name, "ox__N"}
    assert rows(grown) - rows(english) == {"ox ox N;SG", "ox oxen N;PL", "u u N;SG", "u us N;PL"}
