import random

import pytest

import fomacg_py
from fomacg_py.streams import conllu_rows
from fomacg_py.streams.conllu_rows import read_sentences

# Cells are parted by a comma here.
TREEBANK = """\
# newdoc id = a<b>/c
# sent_id = 1
# text = Vámonos al "New York".
1-2,Vámonos,_,_,_,_,_,_,_,_
1,Vamos,ir,VERB,v1p,Mood=Imp|Number=Plur,0,root,0:root,_
2,nos,yo,PRON,_,Number[psor]=Plur,1,expl:pv,1:expl:pv,_
2.1,ya,ya,ADV,_,_,_,_,1:advmod,CopyOf=-1
3-4,al,_,_,_,Typo=Yes,_,_,_,Note=a b
3,a,a,ADP,_,_,6,case,6:case,_
4,el,el,DET,_,_,6,det,6:det,_
5,",",PUNCT,``,_,6,punct,6:punct,SpaceAfter=No
6,New York,New York,PROPN,_,_,1,obl,1:obl,SpaceAfter=No
7,",",PUNCT,_,_,6,punct,6:punct,SpaceAfter=No
8,.,.,PUNCT,_,_,1,punct,1:punct,_

# sent_id = 2
# text = ^a/b$ _ #
1,^a/b$,a+b#c,X,_,_,_,_,_,_
2,_,_,_,_,_,_,_,_,_
3,#,#,SYM,_,_,_,_,_,_

""".replace(",", "\t")


def row(number, head="_"):
    return f"{number}\ta\t_\t_\t_\t_\t{head}\t_\t_\t_\n"


def converted(text, to):
    return "".join(fomacg_py.convert(text, to))


@pytest.mark.parametrize("stream", ["conllu", "visl", "apertium", "jsonl"])
def test_everything_comes_back_from_any_stream(stream):
    assert converted(converted(TREEBANK, stream), "conllu") == TREEBANK


def test_a_space_that_does_not_break_stays():
    text = TREEBANK.replace("New York", "New\xa0York")
    assert converted(converted(text, "jsonl"), "conllu") == text


def test_rules_see_the_columns_as_tags():
    assert '\t"ir" VERB Mood=Imp Number=Plur @root #1->0\n' in converted(TREEBANK, "visl")


def test_a_stream_gets_sentences_tokens_and_spacing():
    written = converted(
        "^del/de<pr>+el<det>$ ^sol/sol<NOUN><Number=Sing><guess>$^./.<sent>$ ^x/*x$\n", "conllu"
    )
    assert written.replace("\t", ",").split("\n") == [
        "# sent_id = 1",
        "# text = del sol.",
        "1-2,del,_,_,_,_,_,_,_,_",
        "1,de,de,_,pr,_,_,_,_,_",
        "2,el,el,_,det,_,_,_,_,_",
        "3,sol,sol,NOUN,_,Number=Sing,_,_,_,Guess=Yes|SpaceAfter=No",
        "4,.,.,_,sent,_,_,_,_,_",
        "",
        "# sent_id = 2",
        "# text = x",
        "1,x,_,_,_,_,_,_,_,_",
        "",
        "",
    ]


@pytest.mark.parametrize(
    "saved",
    [
        TREEBANK.replace("\n", "\r\n"),
        TREEBANK.replace("\n", "\r"),
        "\ufeff" + TREEBANK.rstrip("\n"),
        TREEBANK.replace("\n\n", "\n \n\n"),
        TREEBANK.replace("_\n", "_\t\t\n"),
        TREEBANK.replace("\t_\t", "\t\t"),
    ],
    ids=["windows", "old mac", "no last line feed", "blank lines", "spare columns", "empty cells"],
)
def test_a_file_that_an_editor_has_saved(saved):
    assert "".join(map(str, read_sentences(saved.encode()))) == TREEBANK


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row(1) + "2\ta\n", ":2: a line of CoNLL-U has 10 columns with tabs between them, and this has 2"),
        (row(1) + row(1), ":2: word 1 stands where word 2 should; a blank line must come between"),
        (row("one"), ":1: the ID 'one' is not like"),
        (row(1, "-1"), ":1: the HEAD '-1' is not"),
        (row(1) + row(2, 3), ":2: the HEAD is 3, but the sentence ends at word 2"),
        (row("1-2") + row(1), ":1: the token 1-2 does not stand right before its words"),
    ],
)
def test_a_fault_has_its_line_and_its_cause(text, message):
    with pytest.raises(fomacg_py.StreamError, match=message):
        list(read_sentences(text.encode()))


def outcome(text):
    try:
        return list(read_sentences(text.encode()))
    except fomacg_py.StreamError as error:
        return str(error)


def test_the_shortcuts_change_nothing(monkeypatch):
    draw = random.Random(1)
    texts = []
    for _ in range(1000):
        at = draw.randrange(len(TREEBANK))
        slip = draw.choice(["", *"\t\n\r\0 \xa0_09-.#٣\ufeff"])
        texts.append(TREEBANK[:at] + slip + TREEBANK[at + draw.randrange(2) :])
    fast = list(map(outcome, texts))
    assert {type(each) for each in fast} == {list, str}
    monkeypatch.setattr(conllu_rows, "plain_row", lambda *_: None)
    monkeypatch.setattr(conllu_rows, "plainly_numbered", lambda _: False)
    assert list(map(outcome, texts)) == fast
