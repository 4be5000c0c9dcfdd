from pathlib import Path

import pytest
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import FormatError, Grammar, GrammarError, compile_grammar, load_grammar
from fomacg_py.compiler import compile_model
from fomacg_py.grammar import parse_grammar
from fomacg_py.grammar.show import show_grammar
from fomacg_py.runner.compiled import bytes_of, model_of

DATA = Path(__file__).parent / "data"
STORED = (DATA / "format-1.fcg").read_bytes()
TEXT = (
    "^a/a<det><sg>$ ^sheep/sheep<noun><sg>/sheep<noun><pl>/sheep<vblex>$"
    " ^so/so<adv>/so<cnj>$ ^of/of<pr>+it<prn>$"
)


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_format_opens_whole(version):
    stored = DATA / f"format-{version}.fcg"
    assert stored.read_bytes()[8] == version
    grammar = load_grammar(stored)
    assert grammar.apply(TEXT) == "^a/a<det><sg>$ ^sheep/sheep<n><sg><@s>$ ^so/so<cnj>$ ^of/of<pr>+it<prn>$"
    source = (DATA / "format-1.rlx").read_text(encoding="utf-8")
    assert show_grammar(model_of(grammar)) == show_grammar(parse_grammar(source))


def test_an_image_carries_all_that_is_needed_to_compile_it_again():
    compared = 0
    for seed in range(25):
        try:
            grammar = compile_grammar(Generator(seed, CG2 + CG3 + RECENT).grammar(), warn=len)
        except GrammarError:
            continue
        assert compile_model(model_of(grammar)) == bytes_of(grammar), seed
        compared += 1
    assert compared > 20


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (STORED[:10], "cut off"),
        (STORED[:-8], "cut off after"),
        (STORED + b"\n", "header is wrong"),
        (STORED[:8] + b"\x63" + STORED[9:], "format 99, newer"),
        (STORED[:999] + bytes([STORED[999] ^ 1]) + STORED[1000:], "checksum"),
        (STORED.replace(b"\r\n", b"\n"), "text mode"),
    ],
    ids=["header", "body", "longer", "newer", "bit", "newlines"],
)
def test_damage_is_refused_with_its_cause(data, cause):
    with pytest.raises(FormatError, match=f"^g.fcg: .*{cause}"):
        Grammar(data, "g.fcg")
