import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import Guesser, Inflector, read_counts, train
from fomacg_py.paradigms.guesser.collector import collect
from fomacg_py.paradigms.segments import fits


def forms(table):
    return " ".join(form for form, _ in table)


@pytest.mark.parametrize("method", ["best", "svm", "suffix"])
def test_each_method_inflects_known_and_unseen_lemmas(method, trained):
    inflector = Inflector(trained, method)
    assert forms(inflector.inflect("mouse")) == "mouse mice"
    assert forms(inflector.inflect("history")) == "history histories"
    assert forms(inflector.inflect("rotate")) == "rotate rotates rotated rotating"
    assert forms(inflector.inflect("postman")) == "postman postmen"


def test_the_suffix_method_takes_the_longest_suffix_then_the_most_words(learned):
    plurals = {"kata": "katas", "bama": "bamas", "loma": "lomas", "sema": "semata"}
    inflector = Inflector(learned("".join(f"{one}\t{two}\tN;PL\n" for one, two in plurals.items())))
    assert [forms(inflector.inflect(lemma)) for lemma in ("tema", "tuma")] == ["temata", "tumas"]


def test_hints_choose_the_table(stored):
    inflector = Inflector(stored)
    assert forms(inflector.inflect("blink", "N")) == "blink blinks"
    assert forms(inflector.inflect("blink", parts=["blank"])) == "blink blinks blank blinking"
    assert inflector.inflect("blink", parts=["blunk"]) == []


@pytest.mark.parametrize("method", ["best", "suffix"])
def test_a_corpus_favours_the_attested_table(method, stored):
    for past in ("stank", "stinked"):
        assert past in forms(Inflector(stored, method, {past: 1e15}).inflect("stink", "V"))


def test_a_corpus_may_be_case_folded(learned):
    model = learned("Gruß\tGrüße\tN;PL\nRuß\tRuße\tN;PL\nSpaß\tSpaße\tN;PL\n")
    for plural, folded in (("Füße", "füsse"), ("Fuße", "fusse")):
        assert forms(Inflector(model, counts={folded: 1e9}).inflect("Fuß")) == plural


def test_a_method_needs_its_classifier(english):
    with pytest.raises(InputError, match="needs a trained model"):
        Inflector(english, "svm")


@pytest.mark.parametrize("text", ["go\twent\tV;PST\n", "cat\tcats\tN;PL\n"])
def test_training_on_next_to_nothing(text, learned, trained):
    lemma, form, _ = text.split()
    assert forms(Inflector(train(learned(text))).inflect(lemma)) == form


def test_training_sees_the_same_lemmas_fit(trained):
    from fomacg_py.paradigms.guesser.training import _matcher

    chance = random.Random(5)
    for _ in range(500):
        pattern = tuple(chance.choices(["", "a", "b", "a.", "1"], k=chance.randint(2, 4)))
        lemma = "".join(chance.choices("ab.1", k=chance.randint(1, 8)))
        assert bool(_matcher(pattern)(lemma)) == bool(fits(pattern, lemma))


def test_applying_a_model_imports_no_training_library(data):
    code = f"""
import sys
from fomacg_py.paradigms import Guesser, Inflector, load_model
model = load_model({str(data / "format-1.model")!r})
assert Inflector(model, "best").inflect("pony") and Guesser(model).guess("ponies")
assert not {{"numpy", "sklearn"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", ["english", "stored"])
def test_guesses(name, request):
    guesser = Guesser(request.getfixturevalue(name))
    best = [guesser.guess(form)[0].lemma for form in ("histories", "rotating", "went", "Mice", "postmen")]
    assert best == ["history", "rotate", "go", "mouse", "postman"]
    scores = [guess.score for guess in guesser.guess("blanks", 4)]
    assert len(scores) == 4 and scores == sorted(scores, reverse=True) and 0 < sum(scores) <= 1


def test_every_guess_gives_the_form_back(stored):
    chance = random.Random(6)
    guesser = Guesser(stored)
    for _ in range(200):
        form = "".join(chance.choices(["a", "i", "n", "k", "s", "ed", "ing", "ж", "😀", "-"], k=4))
        guesses = guesser.guess(form)
        assert guesses
        for lemma, tags, name, _ in guesses:
            paradigm = stored.by_name[name]
            words = [paradigm.words[0]._replace(values=way, listed=()) for way in fits(paradigm.lemma, lemma)]
            assert any((form, tags) in paradigm.table(word) for word in words)


def test_words_past_the_limit_get_nothing(stored):
    assert Guesser(stored).guess("a" * 201) == Guesser(stored).guess("") == []
    assert Inflector(stored).inflect("a" * 201) == Inflector(stored).inflect("") == []


def test_threads_and_pickles_give_the_same_results(stored):
    words = [start + end for start in ("bl", "pr", "st", "gr") for end in ("ink", "ates", "ies", "ox")] * 5
    for make, call in ((Guesser, Guesser.guess), (Inflector, Inflector.inflect)):
        shared, copy = make(stored), pickle.loads(pickle.dumps(make(stored)))
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(call, [shared] * len(words), words)) == [call(copy, word) for word in words]


@pytest.mark.parametrize(
    "content",
    [
        "füße\t1200\nberg\t30\nsee\t2\n",
        "Füße 1200\r\nberg 30 \r\n\r\nsee 2".encode("utf-16"),
        "   1200 füße\n     30 berg\n      2 see\n",
        'Counts,\nword,count\n"füße","1,200"\nberg,30\nsee,2\nTotal,1232\n',
        "füße;1.200\nberg;30\nsee;2\n",
        "1\tfüße\t1200\n2\tberg\t30\n3\tsee\t2\n",
        "füße\t1200\tN\nberg\t30\tN\nsee\t2\tN\n",
        "word,count,remarks\n,(tokens),\nfüße,1200,seen\nberg,30,\nsee,2,seen\n",
        'füße,"1,200",0.97\nberg,30,0.02\nsee,2,0.01\n',
        "füße;N;1;1200\nberg;N;2;30\nsee;N;3;2\n",
        "1200\tN\tfüße\n30\tN\tberg\n2\tN\tsee\n",
        "Füße, " * 1200 + "\n" + "Berg. " * 30 + "See? See!",
    ],
    ids=range(12),
)
def test_texts_and_frequency_lists(content, write):
    assert read_counts(write(content)) == {"füße": 1200, "berg": 30, "see": 2}


def test_numbered_sentences_are_text(write):
    assert read_counts(write("7\ten\tA cat.\n19\ten\tA dog.\n45\ten\tThe cat.\n"))["cat"] == 2


def test_relative_frequencies_become_counts(write):
    assert read_counts(write("the\t0.5\ncat\t2.5e-01\n")) == {"the": 2, "cat": 1}


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("a\t3\nb\t2\nc\t1\nd\n", 4),
        ("a\tn/a\nb\t2\nc\t1\nd\t1\n", 1),
        ("word,count\na,\nb,2\nc,1\nd,1\n", 2),
        ("a,3\nb,about 12\nc,1\nd,1\n", 2),
    ],
)
def test_a_faulty_count_has_its_line(content, line, write):
    with pytest.raises(InputError, match=f"input:{line}: expected a word and its count"):
        read_counts(write(content))


def test_collect_prefers_a_full_table_to_a_few_common_words(stored):
    counts = {"th": 900, "thing": 500, "rotate": 2, "rotates": 1, "rotated": 3, "rotating": 1, "cats": 9}
    entries = collect(stored, {**counts, "the": 9000})
    by_lemma = {entry.word.lemma: entry for entry in entries}
    assert set(by_lemma["rotate"].attested) == {"rotate", "rotates", "rotated", "rotating"}
    assert entries[0].word.lemma == "rotate"
    assert not any("cats" in entry.attested for entry in entries)


def test_collect_restores_the_capitals_of_a_folded_list(learned):
    model = learned(
        "".join(f"{noun}\t{noun}e\tN;PL\n" for noun in ["Tag", "Weg", "Hund", "Arm", "Tisch", "Fisch"])
    )
    assert [entry.word.lemma for entry in collect(model, {"berge": 3})] == ["Berg"]


def test_svms_solved_together_equal_those_solved_alone(trained):
    import numpy as np
    from scipy.sparse import csr_matrix
    from sklearn.svm import LinearSVC

    from fomacg_py.paradigms.solver import Problem, separate

    chance = np.random.default_rng(7)
    problems = []
    for name, rows in (("a", 40), ("b", 25), ("c", 60)):
        cells = chance.random((rows, 9)) < 0.4
        problems.append(Problem(name, csr_matrix(cells * 1.0), cells[:, rows % 7], chance.random(9) < 0.8))
    for (name, examples, own, used), (solved, weights) in zip(problems, separate(problems, 0.5), strict=True):
        alone = LinearSVC(C=0.5, dual=True, fit_intercept=False, random_state=0).fit(examples[:, used], own)
        assert solved == name and not weights[~used].any()
        assert weights[used] == pytest.approx(alone.coef_[0], abs=0.05)
