"""`fomacg bootstrap`, and `fomacg tag --folder` with what it writes."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from peers import cg3, needs_cg3

import fomacg_py

OWN_TOKENS = "--from", "conllu", "--format", "conllu"
ODD_FORMS = ['"', "<a>", 'a" b', "%0022", "#", "\\", "a\\", "^a/b$", "_", "</s>"]
ODD_FORMS += ["New York", "10\xa0000", "a  b", "İİ", "x" * 300, "3.5", "猫"]


def blinded(text):
    """Without lemmas, UPOS and features."""
    return re.sub(r"(?m)^(\d+\t[^\t]*)\t[^\t]*\t[^\t]*(\t[^\t]*)\t[^\t]*", r"\1\t_\t_\2\t_", text)


def sentence_of(forms):
    return "".join(f"{at}\t{form}" + "\t_" * 8 + "\n" for at, form in enumerate(forms, 1)) + "\n"


def columns(text, *numbers):
    rows = [line.split("\t") for line in text.split("\n") if line[:1].isdigit()]
    return [" ".join(row[number] for number in numbers) for row in rows]


def add_rules(tagger, rules):
    with open(tagger / "grammar.cg3", "a", encoding="utf-8") as grammar:
        grammar.write(rules)


def test_new_sentences_get_their_readings_and_keep_all_else(fomacg, learnt, treebank):
    gold = treebank(2, 50)
    assert blinded(gold) != gold
    assert fomacg("tag", "--folder", learnt, *OWN_TOKENS, text=blinded(gold)).stdout == gold


def test_only_the_rules_look_at_the_context(fomacg, treebank):
    fomacg("bootstrap", "-", "-o", "bare", "--max-rules", 0, text=treebank(1, 200))
    tagged = fomacg("tag", "--folder", "bare", "--format", "conllu", text="She walks the walks.").stdout
    _, first, _, second, _ = columns(tagged, 2, 3, 5)
    assert first == second


def test_each_rule_has_its_counts_and_an_example(learnt):
    grammar = (learnt / "grammar.cg3").read_text(encoding="utf-8")
    rules = re.findall(r"(?m)^(.*)\n(?:SELECT|REMOVE) ", grammar)
    assert 0 < len(rules) < 10
    for comment in rules:
        assert re.fullmatch(r'# right [1-9]\d*, wrong 0: .*\[\w+\].* => "\w+" .*', comment)
    assert grammar.count("\nSECTION") == 2


def test_the_same_treebank_gives_the_same_files(fomacg, learnt, treebank):
    Path("windows.conllu").write_bytes(treebank(1, 200).replace("\n", "\r\n").encode("utf-16"))
    fomacg("bootstrap", "windows.conllu", "-o", "again")
    for file in learnt.iterdir():
        assert Path("again", file.name).read_bytes() == file.read_bytes()


def test_the_model_and_the_analyzer_serve_the_other_commands(fomacg, learnt):
    analyzer = fomacg_py.load_analyzer(learnt / "analyzer.fma")
    assert analyzer.lookup("n't") == ["not<PART>"]
    assert "blorfs" in fomacg("inflect", learnt / "paradigms.model", text="blorf\n").stdout


def test_raw_text_is_cut_as_the_treebank_is_and_new_words_are_guessed(fomacg, learnt):
    text = "They don't blorf Mr. Fenning. She blorfs\nthe blorfs."
    tagged = fomacg("tag", "--folder", learnt, "--format", "conllu", text=text).stdout
    assert re.findall("# text = (.*)", tagged) == ["They don't blorf Mr. Fenning.", "She blorfs the blorfs."]
    assert columns(tagged, 0, 1, 2, 3) == [
        *("1 They they PRON", "2-3 don't _ _", "2 do do AUX", "3 n't not PART", "4 blorf blorf VERB"),
        *("5 Mr. Mr. PROPN", "6 Fenning Fenning PROPN", "7 . . PUNCT"),
        *("1 She she PRON", "2 blorfs blorf VERB", "3 the the DET", "4 blorfs blorf NOUN", "5 . . PUNCT"),
    ]


def test_the_stream_marks_a_guess(fomacg, learnt):
    assert fomacg("tag", "--folder", learnt, "-1", text="She blorfs.").stdout == (
        "^She/she<PRON><Number=Sing>$ ^blorfs/blorf<VERB><Number=Sing><guess>$^./.<PUNCT>$\n"
    )


@pytest.mark.parametrize("technique", ["rows", "checksums", "batches"])
def test_a_shortcut_changes_nothing(fomacg, learnt, treebank, technique):
    text = blinded(treebank(3, 200)) + sentence_of(ODD_FORMS) + "# the end\n"
    tagged = fomacg("tag", "--folder", learnt, *OWN_TOKENS, text=text).stdout
    assert columns(tagged, 1)[-len(ODD_FORMS) :] == ODD_FORMS
    assert fomacg("tag", "--folder", learnt, *OWN_TOKENS, "--without", technique, text=text).stdout == tagged


@needs_cg3
def test_cg3_gives_the_same_result(fomacg, learnt, treebank, tmp_path):
    text = treebank(4, 30) + sentence_of(ODD_FORMS)
    command = "tag", "--folder", learnt, "--from", "conllu"
    analyses = fomacg(*command, "--no-rules", text=text).stdout
    ours = fomacg(*command, "--format", "visl", text=text).stdout
    theirs = cg3(tmp_path, (learnt / "grammar.cg3").read_text(encoding="utf-8"), analyses, "visl")
    assert ours.split() == theirs.split() != analyses.split()


def test_odd_forms_can_be_learnt(fomacg):
    rows = [f"1\t{form}\t{form}x\tNOUN" + "\t_" * 6 + "\n\n" for form in ODD_FORMS]
    fomacg("bootstrap", "-", "-o", "odd", text="".join(rows * 10))
    for flags in ([], ["--without", "checksums"]):
        assert fomacg("tag", "--folder", "odd", *OWN_TOKENS, *flags, text="".join(rows)).stdout == "".join(
            rows
        )


def test_a_treebank_without_lemmas_gives_none(fomacg, treebank):
    text = re.sub(r"(?m)^(\d+\t[^\t]*)\t[^\t]*", r"\1\t_", treebank(1, 100))
    fomacg("bootstrap", "-", "-o", "bare", text=text)
    tagged = fomacg("tag", "--folder", "bare", "--format", "conllu", text="She walks.").stdout
    assert columns(tagged, 2, 3) == ["_ PRON", "_ VERB", "_ PUNCT"]


def test_added_rules_give_heads_and_relations(fomacg, tagger):
    rules = "MAP (@nsubj) (PRON) ; SETPARENT (PRON) TO (1 (VERB)) ; SETPARENT (VERB) TO (@0 (*)) ;"
    add_rules(tagger, f"AFTER-SECTIONS\n{rules}")
    tagged = fomacg("tag", "--folder", tagger, "--format", "conllu", text="She walks").stdout
    assert columns(tagged, 1, 6, 7) == ["She 2 nsubj", "walks 0 _"]


def test_a_removed_cohort_leaves_the_other_sentences_whole(fomacg, tagger):
    add_rules(tagger, "AFTER-SECTIONS\nREMCOHORT (PUNCT) ;")
    done = fomacg("tag", "--folder", tagger, "--format", "conllu", text="She walks. They walk. She rests.")
    assert [columns(each, 1) for each in done.stdout.split("\n\n")] == [
        ["She", "walks"],
        ["They", "walk"],
        ["She", "rests"],
        [],
    ]
    assert "rules have changed a sentence's words" in done.stderr


def test_a_rebuilt_analyzer_is_obeyed(fomacg, tagger):
    Path("more.tsv").write_text("goose\tgeese\tNOUN;Number=Plur\n")
    fomacg("learn", "more.tsv", "-o", "more.model")
    fomacg("build", tagger / "paradigms.model", "more.model", "-o", tagger / "analyzer.fma")
    tagged = fomacg("tag", "--folder", tagger, "--format", "conllu", text="She walks the geese").stdout
    assert columns(tagged, 2, 3, 5)[-1] == "goose NOUN Number=Plur"


def test_an_edited_grammar_is_not_replaced(fomacg, tagger, treebank):
    command = "bootstrap", "-", "-o", tagger
    fomacg(*command, text=treebank(5, 20))
    add_rules(tagger, "# mine\n")
    assert "grammar.cg3: it has been edited" in fomacg(*command, text=treebank(5, 20), status=1).stderr
    assert "# mine" in (tagger / "grammar.cg3").read_text(encoding="utf-8")
    fomacg(*command, "--force", text=treebank(5, 20))
    assert "# mine" not in (tagger / "grammar.cg3").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "<stdin>:1: no word has both a FORM and a UPOS"),
        (sentence_of(["a"]), "<stdin>:1: no word has both a FORM and a UPOS"),
        ("# a\n1 a a NOUN\n", "<stdin>:2: a line of CoNLL-U has 10 columns"),
    ],
)
def test_a_bad_treebank_leaves_no_folder(fomacg, text, message):
    assert message in fomacg("bootstrap", "-", "-o", "new", text=text, status=1).stderr
    assert not Path("new").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tagger.json", '"version": 1', '"version": 9', "tagger.json:1: it has format 9"),
        ("tagger.json", '"weights"', '"w"', "tagger.json:1: the file is damaged: 'weights' is missing"),
        ("tagger.json", '"version": 1', '"version": ', "tagger.json:3: the file is damaged"),
        ("counts.tsv", "\t200\t", "\tmany\t", "counts.tsv:2: a row has a form, a lemma"),
        ("grammar.cg3", "DELIMITERS", "DELIMITER", "grammar.cg3:"),
    ],
)
def test_a_damaged_folder(fomacg, tagger, name, old, new, message):
    path = tagger / name
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    assert message in fomacg("tag", "--folder", tagger, text="She walks.", status=1).stderr


def test_a_treebank_is_not_taken_for_raw_text(fomacg, learnt, treebank):
    assert "give --from conllu" in fomacg("tag", "--folder", learnt, text=treebank(1, 1), status=1).stderr


def test_the_sentences_before_a_fault_are_written(fomacg, learnt, treebank):
    gold = treebank(2, 3)
    done = fomacg("tag", "--folder", learnt, *OWN_TOKENS, text=blinded(gold) + "1\tcut", status=1)
    assert done.stdout == gold


def test_any_analyzer_keeps_a_treebanks_own_tokens(fomacg):
    forms = ["The", "New York", "dogs", "a/b"]
    tagged = fomacg("tag", "--example", *OWN_TOKENS, text=sentence_of(forms)).stdout
    assert columns(tagged, 1) == forms
    assert columns(tagged, 2, 4)[2] == "dog n|pl"


def test_the_progress_bar_is_for_a_terminal_or_on_request(fomacg, treebank):
    command = "bootstrap", "-", "-o", "new"
    assert "%|" not in fomacg(*command, text=treebank(1, 5)).stderr
    assert "%|" in fomacg(*command, "--progress", text=treebank(1, 5)).stderr


def test_an_edited_count_is_obeyed(fomacg, tagger):
    with open(tagger / "counts.tsv", "a", encoding="utf-8") as counts:
        counts.write("geese\tgoose\tNOUN Number=Plur\t6\t0\n")
    tagged = fomacg("tag", "--folder", tagger, "--format", "conllu", text="She walks the geese").stdout
    assert columns(tagged, 2, 3, 5)[-1] == "goose NOUN Number=Plur"


def test_a_folder_of_version_1(fomacg):
    folder = Path(__file__).parent / "data" / "version1"
    tagged = fomacg("tag", "--folder", folder, "--format", "conllu", text="She blorfs the blorfs.").stdout
    assert columns(tagged, 2, 3) == ["she PRON", "blorf VERB", "the DET", "blorf NOUN", ". PUNCT"]


@pytest.mark.parametrize("own_folder", [True, False])
def test_the_output_passes_the_validator(fomacg, learnt, own_folder):
    pytest.importorskip("udtools", reason="UD's validator is not installed")
    tagger = ["--folder", learnt] if own_folder else ["--example"]
    text = 'They don\'t walk  "Mr. Kora".\n\n# Cafe\u0301\t(3.5) _ |\n'
    fomacg("tag", *tagger, "--format", "conllu", "-", "out.conllu", text=text)
    validate = "import sys; from udtools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", validate, "--lang", "ud", "--level", "1", "out.conllu"]
    assert "PASSED" in subprocess.run(command, capture_output=True, encoding="utf-8").stderr


def test_a_nul_ends_a_batch(fomacg, learnt):
    tagged = fomacg("tag", "--folder", learnt, "--format", "conllu", text="She walks\0\0They walk.").stdout
    assert [columns(part, 1) for part in tagged.split("\0")] == [["She", "walks"], [], ["They", "walk", "."]]
