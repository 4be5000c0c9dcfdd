"""Many patterns at once, the cache, and the limits."""

import pickle
import random
import re
import subprocess
import sys

import pytest

from fomacg_py.base.errors import GrammarError, LimitError
from fomacg_py.patterns import PatternSet, compile_patterns
from fomacg_py.patterns._matcher import LoadedProgram


def word(rng, least, most):
    return "".join(rng.choices("abéAÉ", k=rng.randint(least, most)))


def random_pattern(rng, depth=0):
    """Only syntax where Python agrees with ICU. No repeated group can be empty."""
    terms = []
    for _ in range(rng.randint(1, 3)):
        if depth < 2 and rng.random() < 0.3:
            atom = f"(b{random_pattern(rng, depth + 1)}|a{random_pattern(rng, depth + 1)})"
        else:
            atom = rng.choice([word(rng, 1, 2), ".", "[aé]", "[^b]"])
        terms.append(atom + rng.choice(["", "", "", "*", "+", "?", "*?", "{2}", "{1,2}?", "(?!a)", "(?<=b)"]))
    return "".join(terms)


def test_random_patterns_agree_with_python():
    rng = random.Random(1)
    sources = [
        (rng.choice(["", "^"]) + random_pattern(rng) + rng.choice(["", "$"]), rng.random() < 0.3)
        for _ in range(400)
    ]
    patterns = PatternSet(sources)
    peers = [re.compile(source, re.IGNORECASE if ignore_case else 0) for source, ignore_case in sources]
    for _ in range(150):
        text = word(rng, 0, 7)
        expected = [list(found.groups()) if (found := peer.search(text)) else None for peer in peers]
        assert [patterns.search(number, text) for number in range(len(peers))] == expected
        assert patterns.matching(text) == [at for at, groups in enumerate(expected) if groups is not None]


def test_prefixes_infixes_and_suffixes_together():
    rng = random.Random(2)
    shapes = ['^"{}.*"$', '^".*{}.*"$', '^".*{}"$', '^"(.+)({}|b)a?"$', '^"{0}.*|.*{0}"$', "{}"]
    sources = [(rng.choice(shapes).format(word(rng, 4, 5)), rng.random() < 0.5) for _ in range(600)]
    patterns = PatternSet(sources)
    peers = [re.compile(source, re.IGNORECASE if ignore_case else 0) for source, ignore_case in sources]
    for _ in range(500):
        text = f'"{word(rng, 3, 9)}"' + rng.choice(["", "", "\n"])
        assert patterns.matching(text) == [at for at, peer in enumerate(peers) if peer.search(text)]


def wild_pattern(rng, depth=0):
    """Any syntax, with enough literals for the filter."""
    atoms = ["ab", "ss", "ßt", "Éa", "stab", "abssÉa", ".", "[aé]", "[sß]", "^", "$", r"(?:\b)", r"\v"]
    openers = ["(", "(?:", "(?>", "(?i:", "(?:(?=a)", "(?:(?<!b)", r"(a|b)(?:\1"]
    terms = []
    for _ in range(rng.randint(1, 3)):
        term = rng.choice(atoms)
        if depth < 2 and rng.random() < 0.3:
            branches = [wild_pattern(rng, depth + 1) for _ in range(rng.randint(1, 3))]
            term = rng.choice(openers) + "|".join(branches) + ")"
        terms.append(term + rng.choice(["", "", "", "", "?", "*", "+", "{2}", "{0}", "++", "??"]))
    return "".join(terms)


@pytest.mark.parametrize("count", [5, 600], ids=["one DFA", "filter"])
def test_the_filter_changes_no_result(count):
    rng = random.Random(count)
    pieces = ["a", "b", "ab", "AB", "ss", "ß", "t", "ﬆ", "Éa", "é", "stab", " ", "\n", "\r\n"]
    hits = 0
    for _ in range(1200 // count):
        program = compile_patterns([(wild_pattern(rng), rng.random() < 0.3) for _ in range(count)])
        filtered, plain = PatternSet(program), PatternSet(program, use_filter=False)
        for _ in range(150):
            text = "".join(rng.choices(pieces, k=rng.randint(0, 6)))
            assert filtered.matching(text) == plain.matching(text), text
            hits += len(plain.matching(text))
    assert 0.1 < hits / (1200 * 150) < 0.9


def test_the_filter_spares_a_pattern_whose_literal_is_missing():
    sources = [(r"^(a+)+\1needle|^(a+)+\2thread", False), *((f"filler{n}", False) for n in range(50))]
    assert PatternSet(sources).matching("a" * 60 + "filler7") == [8]


def test_expanding_folds_pass_the_filter():
    filler = [(f"^.*suffix{number}$", True) for number in range(100)]
    patterns = PatternSet([("^.*strasse$", True), ("^.*stras(s)+e$", True), ("^.*office$", True), *filler])
    assert patterns.matching("Hauptstraße") == [0]
    assert patterns.matching("HAUPTSTRASSE") == [0, 1]
    assert patterns.matching("boxoﬃce") == [2]


def test_results_survive_a_full_cache():
    # The DFA of the first pattern has a million states.
    patterns = PatternSet([("^[ab]*a[ab]{19}$", False), ("^b", False)])
    rng = random.Random(3)
    for _ in range(6000):
        text = "".join(rng.choices("ab", k=60))
        assert patterns.matching(text) == [0] * (text[-20] == "a") + [1] * (text[0] == "b")


def test_no_patterns():
    patterns = PatternSet([])
    assert (len(patterns), patterns.matching("a")) == (0, [])
    with pytest.raises(IndexError):
        patterns.search(0, "a")


def test_a_regular_pattern_fails_in_linear_time():
    patterns = PatternSet([("^([0-9]+)*x$", False)])
    assert patterns.matching("1" * 200) == []
    assert patterns.search(0, "1" * 200) is None


def test_a_runaway_pattern_is_named_and_spoils_nothing():
    patterns = PatternSet([("b", False), (r"^(a+)+\1(?<!b)$", False)])
    with pytest.raises(LimitError, match=re.escape(r"^(a+)+\1(?<!b)$")):
        patterns.matching("a" * 60 + "b")
    assert patterns.matching("aa") == [1]


def test_long_text():
    patterns = PatternSet([("^(a|b)*c$", False), ("^(.*)c$", False)])
    assert patterns.search(0, "ab" * 20_000 + "c") == ["b"]
    text = "ab" * 1_000_000
    assert patterns.matching(text + "c") == [0, 1]
    assert patterns.search(1, text + "c") == [text]
    with pytest.raises(LimitError):
        patterns.search(0, text + "c")


def test_huge_counts_are_not_unrolled():
    patterns = PatternSet(
        [("^{16000000}a", False), ("((a{1000}){1000}){1000}", False), ("b{0,9999}c", False)]
    )
    assert patterns.matching("bc") == [2]


def test_goes_to_another_process():
    assert pickle.loads(pickle.dumps(PatternSet([("a", True)]))).matching("A") == [0]


def test_patterns_are_added_while_running():
    program = LoadedProgram(compile_patterns([("a", False)]))
    assert [program.add(rb'^"\Qa.\E(.*)"$', False), program.add("É+".encode(), True)] == [1, 2]
    assert program.search(1, b'"a.bc"') == [(3, 5)]
    assert program.search(1, b'"axbc"') is None
    assert program.search(2, "café".encode()) == []
    assert program.matching("café".encode()) == [0]
    with pytest.raises(GrammarError, match=re.escape("expression (a: missing )")):
        program.add(b"(a", False)


def modules_after(code):
    script = f"import sys; from fomacg_py.patterns import *; {code}; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return set(done.stdout.split())


def test_common_patterns_need_no_python():
    pattern = r"\b\p{Lu}[\p{Letter}\p{Pd}\d[:lower:]]\w\s"
    modules = modules_after(f"assert PatternSet([({pattern!r}, True)]).matching('a-b ')")
    assert not {"regex", "fomacg_py.patterns.properties"} & modules


def test_a_rare_property_is_stored_with_its_pattern():
    program = compile_patterns([(r"\p{Ogham}", False)])
    assert "regex" not in modules_after(f"assert PatternSet({program!r}).matching(chr(0x1681))")
