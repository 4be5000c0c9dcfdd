"""The tools on random grammars that attach, relate and move. FOMACG_FUZZ_ROUNDS gives more of them."""

import os
import random

import pytest

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "20"))
POSITIONS = "1 -1 *1 *-1 *1W *-1W @0 p c s pp cc p* c* lc rs Sc r:x r:* NONE_p ALL_c NOT_p".split()
RULES = (
    *["SETPARENT {set} {tests} TO {other} {tests}", "SETCHILD {set} {tests} TO {other} {tests}"] * 3,
    "ADDRELATION (x) {set} {tests} TO {other} {tests}",
    "SETRELATIONS (x) (y) {set} FROM {other}",
    "REMRELATION (x) {set} TO {other}",
    "REMPARENT {set} {tests}",
    "SWITCHPARENT {set} {tests}",
    "MOVE {set} {tests} AFTER {other}",
    "MOVE WITHCHILD (*) {set} BEFORE {other}",
    "SWITCH {set} WITH {other}",
    "COPYCOHORT (new) {set} - (new) TO AFTER {other}",
    'ADDCOHORT ("<new>" "new" new) AFTER {set} - (new) {tests}',
    'SPLITCOHORT ("<l>" "l" new c->p "<r>" "r" new 2->1) {set} - (new)',
    'MERGECOHORTS ("<m>" "m" new) {set} - (new) WITH (1 {set})',
    "REMCOHORT {set} {tests}",
    "REMOVE {set} {tests}",
    "ADD (@f) {set} {tests}",
)


def random_case(seed):
    rng = random.Random(seed)

    def test(positions):
        return f"({rng.choice(positions).replace('_', ' ')} ({rng.choice('abc*')}))"

    parts = {
        "{set}": lambda: f"({rng.choice('abc')})",
        "{tests}": lambda: " ".join(test(POSITIONS) for _ in range(rng.randrange(2))),
        "{other}": lambda: test(POSITIONS[:10]),
    }
    rules = []
    for template in rng.choices(RULES, k=6):
        for name, make in parts.items():
            while name in template:
                template = template.replace(name, make(), 1)
        rules.append(template + " ;\n")
    words = []
    for number in range(1, 19):
        readings = "".join(f"/w<{tag}>" for tag in rng.sample("abc", rng.randint(1, 2)))
        words.append(f"^w{number}{readings}$ " if number % 6 else "^./.<sent>$\n")
    return rules, "".join(words)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_the_tools_agree_with_the_run(fomacg, write, seed):
    rules, text = random_case(seed)
    head = 'DELIMITERS = "<.>" ;\n'
    files = write("r.cg3", head + "".join(rules)), write("t.txt", text)
    sentences = fomacg("explain", *files, "--limit", 0, "--json").json["sentences"]
    steps = [step for sentence in sentences for step in sentence["steps"]]
    assert [test for step in steps for test in step["tests"] if not (test["held"] and test["findings"])] == []

    reported = fomacg("report", *files, "--gold", "t.txt", "-o", "r.html", "--json").json["rules"]
    assert {each["line"] for each in reported if each["hits"]} == {step["rule"]["line"] for step in steps}

    for sentence in fomacg("explain", *files, "--rule", 7, "--json").json["sentences"]:
        assert all(step["fired"] or step["reason"] for step in sentence["steps"])

    shorter = write("s.cg3", head + "".join(rules[:-1]))
    compared = fomacg("compare", *files, "--against", shorter, "--json").json
    assert not (compared["identical"] and compared["differing"])
    assert reported[-1]["hits"] or not compared["differing"]
