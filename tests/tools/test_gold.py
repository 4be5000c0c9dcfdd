"""The kinds of gold file, and when two words or readings count as the same."""

import unicodedata

import pytest

import fomacg_py
from fomacg_py.tools.eval.usage import Corpus

ACCENTS = "^él/él<prn>$ ^cantó/cantar<v><pretérito>/cantón<n>$ ^allí/allí<adv>$"
ACCENTS_GOLD = "^él/él<prn>$ ^cantó/cantar<v><pretérito>$ ^allí/allí<adv>$"
TREEBANK = """\
# text = Dogs bark.
1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\t_
2\tbark\tbark\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No
3\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_

1\tBark\tbark\tNOUN\t_\t_\t0\troot\t_\t_

"""
ANALYSED = (
    "^Dogs/dog<NOUN><Number=Plur>$ ^bark/bark<NOUN>/bark<VERB>$^./.<PUNCT>$ ^Bark/bark<NOUN>/bark<VERB>$"
)


@pytest.fixture
def evaluate(fomacg, write):
    def evaluate(rules, text, gold, *flags):
        return fomacg(
            "eval", write("r.rlx", rules), write("t.txt", text), "--gold", write("t.gold", gold), *flags
        )

    return evaluate


@pytest.mark.parametrize("match", ["written", "parsed"])
@pytest.mark.parametrize("forms", [("NFC", "NFD"), ("NFD", "NFC")])
def test_decomposed_accents(evaluate, forms, match):
    text, gold = map(unicodedata.normalize, forms, (ACCENTS, ACCENTS_GOLD))
    done = evaluate("REMOVE (v) ;", text, gold, "--min-recall", 100, "--match", match, "--json")
    assert (done.status, done.json["cohorts"], done.json["gold_removed"]) == (1, 3, 1)
    assert (done.json["before"]["recall"], done.json["after"]["recall"]) == (1, 2 / 3)


def test_words_that_are_spelled_otherwise_pass_no_limit(evaluate):
    files = "REMOVE (v) ;", "^y/y<cnj>$ " + ACCENTS, ("^y/y<cnj>$ " + ACCENTS_GOLD).encode().decode("latin-1")
    done = evaluate(*files)
    assert (
        done.status == 0 and "3 tokens not scored" in done.err and "cohort 2 has 'él cantó allí'" in done.err
    )
    done = evaluate(*files, "--min-recall", 100)
    assert done.status == 1 and "75.00% of the gold is spelled otherwise" in done.err
    assert evaluate(*files, "--min-recall", 100, "--max-mismatched", 75).status == 0


def test_words_that_are_only_split_otherwise_are_no_mismatch(evaluate):
    gold = "^a/a<n>$ ^New York/New York<np>$ ^b/b<n>$ ^more/more<adv>$"
    done = evaluate(
        "REMOVE (v) ;", "^a/a<n>$ ^New/new<adj>$ ^York/York<np>$ ^b/b<n>$", gold, "--min-recall", 100
    )
    assert (done.status, done.err) == (0, "")


def test_gold_in_another_tagset(evaluate):
    assert "'a<NOUN>' where cohort 1 has 'a<n>'" in evaluate("REMOVE (v) ;", "^a/a<n>$", "^a/a<NOUN>$").err


@pytest.mark.parametrize("slip", ["N", "n.", "ｎ"])
def test_a_slip_in_a_gold_tag(evaluate, slip):
    done = evaluate("REMOVE (v) ;", "^a/a<n>$^b/b<n>$^c/c<n>$", f"^a/a<n>$^b/b<{slip}>$^c/c<adj>$")
    assert done.err.endswith(f"no tag '{slip}', which the gold has at cohort 2; did you mean 'n'?\n")


def test_a_secondary_tag_counts_only_if_the_gold_has_it(evaluate):
    text = '"<a>"\n\t"a" n <first> <mass>\n"<b>"\n\t"b" n <mass>\n'
    gold = '"<a>"\n\t"a" n <mass>\n"<b>"\n\t"b" n\n'
    assert evaluate("REMOVE (v) ;", text, gold, "--json").json["after"]["recall"] == 0.5


def test_a_space_that_does_not_break(evaluate):
    done = evaluate("REMOVE (v) ;", "^el que/el que<rel>$", "^el\xa0que/el\xa0que<rel>$", "--json")
    assert done.json["after"]["recall"] == 1


def test_gold_in_an_old_encoding(evaluate):
    files = "REMOVE (n) ;", ACCENTS, ACCENTS_GOLD.encode("cp1252")
    assert "--encoding" in evaluate(*files).err
    assert evaluate(*files, "--encoding", "cp1252", "--json").json["after"]["recall"] == 1


@pytest.mark.parametrize("text", ["^a/a<n><guess>/a<v><guess>$", '"<a>"\n\t"a" n <guess>\n\t"a" v <guess>\n'])
def test_a_right_guess_is_right(evaluate, text):
    result = evaluate("REMOVE (v) ;", text, "^a/a<n>$", "--json").json
    assert (result["before"]["recall"], result["after"]["precision"]) == (1, 1)


@pytest.mark.parametrize("gold_stream", ["conllu", "jsonl", "visl", "apertium"])
@pytest.mark.parametrize("stream", ["apertium", "visl", "jsonl"])
def test_a_treebank_in_any_format(evaluate, stream, gold_stream):
    text = "".join(fomacg_py.convert(ANALYSED, stream))
    gold = "".join(fomacg_py.convert(TREEBANK, gold_stream))
    result = evaluate("REMOVE (NOUN) ;", text, gold, "--json").json
    assert (result["cohorts"], result["attachments"], result["gold_removed"]) == (4, 4, 1)
    assert (result["before"]["recall"], result["after"]["recall"], result["after"]["attached"]) == (
        1,
        0.75,
        0,
    )


def test_a_treebank_as_both_input_and_gold(fomacg, write):
    gold = write("t.conllu", TREEBANK)
    fomacg_py.build_analyzer([fomacg_py.learn([gold])]).save("t.fma")
    flags = "--analyzer", "t.fma", "-w", "--gold", gold, "--json"
    result = fomacg("eval", write("r.rlx", "REMOVE (NOUN) ;"), gold, *flags).json
    assert (result["cohorts"], result["before"]["recall"], result["after"]["recall"]) == (4, 1, 0.75)


def test_attachments_and_labels_that_the_input_has(evaluate):
    text = TREEBANK.replace("2\tnsubj", "2\tobj").replace("2\tpunct", "1\tpunct")
    after = evaluate("REMOVE (x) ;", text, TREEBANK, "--json").json["after"]
    assert [after[name] for name in ("recall", "attached", "labelled", "attached_and_labelled")] == [
        1,
        0.75,
        0.75,
        0.5,
    ]
    assert [evaluate("REMOVE (x) ;", text, TREEBANK, "--min-attached", n).status for n in (75, 76)] == [0, 1]
    assert "has no attachments" in evaluate("REMOVE (x) ;", ACCENTS, ACCENTS_GOLD, "--min-attached", 1).err


def test_the_public_function(folder):
    old = fomacg_py.load_grammar("g.rlx")
    new = fomacg_py.compile_grammar((folder / "g.rlx").read_text().replace("-1 Det", "-1C Det"))
    texts = folder / "in.txt", (folder / "gold.txt").read_text()
    error = fomacg_py.Change(
        7, "duck", "see her [duck] .", "duck<v>", fomacg_py.Hit("REMOVE", 6, "after_det", "g.rlx")
    )
    score = fomacg_py.score_grammar(old, *texts)
    assert (score.cohorts, score.before.recall, score.after.recall, score.lost) == (
        12,
        11 / 12,
        10 / 12,
        (error,),
    )
    score = fomacg_py.score_grammar(new, *texts, against=old)
    assert (score.lost, score.fixed, score.broken) == ((), (error,), ())
    with pytest.raises(TypeError, match="load_grammar"):
        fomacg_py.score_grammar("g.rlx", *texts)
    with pytest.raises(fomacg_py.InputError, match="<gold>: no token"):
        fomacg_py.score_grammar(old, texts[0], "^zzz/z<n>$")


def test_what_each_rule_does_on_a_corpus():
    grammar = fomacg_py.load_grammar("g.rlx")
    usage = Corpus("in.txt", "gold.txt").usage(grammar)
    assert [(rule.line, rule.hits, len(rule.lost)) for rule in usage] == [(6, 2, 1), (7, 1, 0), (9, 0, 0)]
    assert [(rule.hits, rule.lost) for rule in Corpus("in.txt").usage(grammar)] == [(2, ()), (1, ()), (0, ())]
