import random
from itertools import combinations, pairwise

import pytest

from fomacg_py.base.errors import LimitError
from fomacg_py.paradigms.extract import generalize
from fomacg_py.paradigms.segments import fill, fits
from fomacg_py.paradigms.writer import pattern_text


@pytest.mark.parametrize(
    ("forms", "values", "patterns"),
    [
        ("ring,rang,rung", ("r", "ng"), "x1+i+x2,x1+a+x2,x1+u+x2"),
        ("comprar,compra,compro", ("compr",), "x1+ar,x1+a,x1+o"),
        ("segel,seglen,seglet", ("seg", "l"), "x1+e+x2,x1+x2+en,x1+x2+et"),
        ("go,went", (), "go,went"),
        ("hole,geholt,hol es", ("hol",), "x1+e,ge+x1+t,x1+ es"),
        # Unicode has no single character for these letters with their tones.
        ("\u1eb9\u0301ja,\u1eb9\u0300ja", ("ja",), "\u1eb9\u0301+x1,\u1eb9\u0300+x1"),
    ],
)
def test_known_tables(forms, values, patterns):
    [(found, by_form)] = generalize(forms.split(","))
    assert found == values
    assert ",".join(pattern_text(by_form[form]) for form in forms.split(",")) == patterns


def test_equal_paradigms_collapse_and_keep_their_values(learned):
    [paradigm] = learned("katabtu\nkatabta\nkutibu\nkutibna\n\ndarastu\ndarasta\ndurisu\ndurisna\n").paradigms
    assert [word.values for word in paradigm.words] == [("k", "t", "b"), ("d", "r", "s")]


def places(common, form):
    return [
        at for at in combinations(range(len(form)), len(common)) if "".join(form[i] for i in at) == common
    ]


def brute_force(forms):
    """The best values and their infixed segments, from every subsequence, cut and alignment."""
    for length in range(len(forms[0]), 0, -1):
        found = {}
        for common in set(map("".join, combinations(forms[0], length))):
            alignments = [places(common, form) for form in forms]
            for cuts in (cuts for size in range(length) for cuts in combinations(range(1, length), size)):
                infixed = [
                    [
                        at[-1] - at[0] + 1 - length
                        for at in ways
                        if all(i in cuts or at[i] == at[i - 1] + 1 for i in range(1, length))
                    ]
                    for ways in alignments
                ]
                if all(infixed):
                    values = tuple(common[start:end] for start, end in pairwise((0, *cuts, length)))
                    found[values] = len(values), sum(map(min, infixed))
        if found:
            best = min(found.values())
            return {values for values, cost in found.items() if cost == best}, best[1]
    return {()}, 0


def test_extraction_equals_brute_force():
    chance = random.Random(1)
    for _ in range(400):
        forms = ["".join(chance.choices("abc", k=chance.randint(1, 7))) for _ in range(chance.randint(1, 4))]
        analyses = generalize(forms)
        best, infixed = brute_force(forms)
        assert {values for values, _ in analyses} == best, forms
        for values, patterns in analyses:
            assert [fill(patterns[form], values) for form in forms] == forms
            assert sum(len("".join(patterns[form][1:-1])) for form in forms) == infixed


def test_fits_gives_every_way_to_fill_the_variables():
    assert fits(("", "a", "en"), "banaten") == [("ban", "t"), ("b", "nat")]
    assert fits(("ge", "t"), "get") == []
    assert fits(("", "\u1eb9", ""), "b\u1eb9\u0301l") == []


def test_limits_name_the_table(learned):
    with pytest.raises(LimitError, match=r"input:1: a+: a form is longer than 200"):
        learned(f"{'a' * 201}\t{'a' * 201}s\tN;PL\n")
    chance = random.Random(2)
    noise = ["".join(chance.choices("abcd", k=150)) for _ in range(6)]
    with pytest.raises(LimitError, match=r"input:1: .* too many ways"):
        learned("".join(f"{noise[0]}\t{form}\tN;{place}\n" for place, form in enumerate(noise)))
