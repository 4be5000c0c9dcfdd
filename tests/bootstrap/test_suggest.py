"""`fomacg suggest`. Its figures are checked against those of `fomacg eval`."""

import json
import random
from pathlib import Path

import pytest

GRAMMAR = 'DELIMITERS = "<.>" ;\nLIST Pronoun = prn ;\nSECTION\nREMOVE (ij) ;'
FILES = "g.rlx", "in.txt", "--gold", "gold.txt"


def write_texts(size, slips=0.0):
    """A noun follows `the`, and a verb `we`, but for the gold's slips."""
    draw = random.Random(1)
    text, gold = [], []
    for _ in range(size):
        word = draw.choice(["walk", "jump", "cook", "rest"])
        first, right = draw.choice([("^the/the<det>$", "n"), ("^we/we<prn>$", "v")])
        if draw.random() < slips:
            right = "v" if right == "n" else "n"
        text.append(f"{first} ^{word}/{word}<n>/{word}<v>/{word}<ij>$^./.<sent>$\n")
        gold.append(f"{first} ^{word}/{word}<{right}>$^./.<sent>$\n")
    for name, content in (("g.rlx", GRAMMAR), ("in.txt", "".join(text)), ("gold.txt", "".join(gold))):
        Path(name).write_text(content)


def files_here():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_the_rules_settle_what_the_grammar_leaves_and_no_file_changes(fomacg):
    write_texts(200)
    before = files_here()
    rules = fomacg("suggest", *FILES).stdout
    assert files_here() == before
    assert "Held out 40 sentences: 40 of 40 surplus readings removed (100.0%)" in rules
    assert "(-1 Pronoun)" in rules and "(ij)" not in rules
    Path("g.rlx").write_text(GRAMMAR + rules)
    after = json.loads(fomacg("eval", *FILES, "--json").stdout)["after"]
    assert (after["precision"], after["recall"]) == (1, 1)


def test_the_counts_are_what_the_rules_do(fomacg):
    write_texts(300, slips=0.05)
    result = json.loads(fomacg("suggest", *FILES, "--caution", 3, "--json").stdout)
    removed, lost = (
        result["learnt"][key] + result["held_out"][key] for key in ("surplus_removed", "gold_lost")
    )
    old = json.loads(fomacg("eval", *FILES, "--json").stdout)["after"]
    Path("g.rlx").write_text(GRAMMAR + fomacg("suggest", *FILES, "--caution", 3).stdout)
    new = json.loads(fomacg("eval", *FILES, "--json").stdout)["after"]
    assert old["correct"] - new["correct"] == lost > 0
    assert old["readings"] - new["readings"] == removed + lost


def test_held_out_gold_has_no_say(fomacg):
    write_texts(200)
    first = json.loads(fomacg("suggest", *FILES, "--json").stdout)
    lines = Path("gold.txt").read_text().splitlines(keepends=True)
    lines[-10:] = [line.replace("<v>", "<n>") for line in lines[-10:]]
    Path("gold.txt").write_text("".join(lines))
    second = json.loads(fomacg("suggest", *FILES, "--json").stdout)
    assert [rule["text"] for rule in first["rules"]] == [rule["text"] for rule in second["rules"]]
    assert second["held_out"]["gold_lost"] > first["held_out"]["gold_lost"] == 0


def test_random_gold_gives_no_rule(fomacg):
    write_texts(200, slips=0.5)
    assert "No rule to suggest" in fomacg("suggest", *FILES).stdout


def test_the_most_rules(fomacg):
    write_texts(200)
    assert len(json.loads(fomacg("suggest", *FILES, "--max-rules", 1, "--json").stdout)["rules"]) == 1


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [(["--held-out", 100], 1, "lower --held-out"), (["--caution", 0], 2, "from 1 to 10000")],
)
def test_bad_flags(fomacg, flags, status, message):
    write_texts(10)
    assert message in fomacg("suggest", *FILES, *flags, status=status).stderr
