import random
import subprocess
import sys
from pathlib import Path

import pytest

# Each stem is a noun and a verb, so only the context tells `walks` from `walks`.
STEMS = "walk jump drink paint plant cook dream trick farm guard hunt lift print rest".split()
STEMS += [start + end for start in "bl fr gl pr sn sk tw".split() for end in "ad elp im olt ump arf".split()]
STEMS += [start + end for start in "b d f g l m n".split() for end in "and eck ilt omb urn arp".split()]
NAMES = [first + last for first in ("Ab", "Kor", "Len", "Tus", "Vim") for last in ("by", "ton", "ning", "a")]


def toy_sentence(choose):
    noun, verb, name = choose(STEMS), choose(STEMS), choose(NAMES)
    the = [("the", "the", "DET", "_")]
    singular, plural = (noun, noun, "NOUN", "Number=Sing"), (noun + "s", noun, "NOUN", "Number=Plur")
    thing = choose(
        [[*the, singular], [*the, plural], [("Mr.", "Mr.", "PROPN", "_"), (name, name, "PROPN", "_")]]
    )
    she, they = ("She", "she", "PRON", "Number=Sing"), ("They", "they", "PRON", "Number=Plur")
    negation = [("do", "do", "AUX", "_"), ("n't", "not", "PART", "_")]
    start = choose(
        [
            [she, (verb + "s", verb, "VERB", "Number=Sing")],
            [they, (verb, verb, "VERB", "Number=Plur")],
            [they, *negation, (verb, verb, "VERB", "Number=Plur")],
        ]
    )
    return [*start, *thing, (".", ".", "PUNCT", "_")]


def toy_treebank(seed, size):
    choose = random.Random(seed).choice
    lines = []
    for number in range(1, size + 1):
        words = toy_sentence(choose)
        lines.append(f"# sent_id = {number}")
        for at, (form, lemma, upos, feats) in enumerate(words, 1):
            if form == "do":
                lines.append(f"{at}-{at + 1}\tdon't" + "\t_" * 8)
            misc = "SpaceAfter=No" if at == len(words) - 1 else "_"
            lines.append(f"{at}\t{form}\t{lemma}\t{upos}\t_\t{feats}\t{at - 1}\tdep\t_\t{misc}")
        lines.append("")
    return "\n".join(lines) + "\n"


def run(*arguments, text="", status=0):
    command = [sys.executable, "-c", "from fomacg_py.cli.main import main; raise SystemExit(main())"]
    done = subprocess.run(
        [*command, *map(str, arguments)], input=text, capture_output=True, encoding="utf-8", timeout=120
    )
    assert "Traceback" not in done.stderr
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fomacg():
    return run


@pytest.fixture
def treebank():
    return toy_treebank


@pytest.fixture(scope="session")
def learnt(tmp_path_factory):
    """A folder that no test changes."""
    folder = tmp_path_factory.mktemp("learnt") / "tagger"
    run("bootstrap", "-", "-o", folder, text=toy_treebank(1, 200))
    return folder


@pytest.fixture
def tagger(learnt):
    """A copy to edit."""
    Path("tagger").mkdir()
    for file in learnt.iterdir():
        Path("tagger", file.name).write_bytes(file.read_bytes())
    return Path("tagger")
