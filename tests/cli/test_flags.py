import pytest

from fomacg_py import GrammarError, compile_grammar
from fomacg_py.base.arguments import UsageError, parse, parse_text
from fomacg_py.cli.run import FLAGS
from fomacg_py.runner.misfit import FormatWatch

APERTIUM = "^b/b<n>/b<v><v>$"
VISL = '"<b>"\n\t"b" n\n\t"b" v v\n'


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        ("-tg G", {"trace": True, "grammar": "G"}),
        ("-t 2,4-5 -gG", {"trace": True, "trace_rules": (range(2, 3), range(4, 6)), "grammar": "G"}),
        ("--sections=2 --unsa", {"sections": (1, 2), "unsafe": True}),
        ("-s 1,3 --rules 2", {"sections": (1, 3), "rules": (range(1, 3),)}),
        ("-D -o", {"dep_delimit": 10, "no_pass_origin": True}),
        ("-D3 -v 0", {"dep_delimit": 3, "quiet": True}),
        (r"""--nrules-v "^x y" -T /\d#/r""", {"not_names": "^x y", "text_delimiter": r"/\d#/r"}),
        ("--in-fst --out-cg", {"source_format": "fst", "target_format": "visl"}),
    ],
)
def test_a_command_line(line, settings):
    assert parse_text(line, FLAGS) == settings


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--tracee", "--tracee is not a flag"),
        ("--no-s --dep", "--dep is ambiguous"),
        ("--unsafe=1", "takes no value"),
        ("-g", "-g needs a value"),
        ("--trace=x", "--trace needs a number, or a list"),
        ("--profile out.db", "--profile is not supported: `fomacg report`"),
        ("--out-matxin", "--out-matxin is not supported"),
    ],
)
def test_a_wrong_one(line, message):
    with pytest.raises(UsageError, match=message):
        parse(line.split(), FLAGS)


@pytest.mark.parametrize("statement", ["CMDARGS", "CMDARGS-OVERRIDE"])
@pytest.mark.parametrize("flag", ["--trace", "--trace-name-only", "--trace-no-removed", "--unique-tags"])
def test_a_grammar_cannot_change_what_an_apertium_pipeline_reads(statement, flag):
    grammar = compile_grammar(f"{statement} += {flag} ;\nREMOVE (n) ;\n")
    assert grammar.apply(APERTIUM) == "^b/b<v><v>$"
    assert "REMOVE" in grammar.apply(APERTIUM, trace=True)
    if flag != "--trace-no-removed":
        assert grammar.apply(VISL, stream="visl") != '"<b>"\n\t"b" v v\n'


def test_a_grammar_cannot_name_files():
    with pytest.raises(GrammarError, match="CMDARGS: -O is not a flag"):
        compile_grammar("CMDARGS += -O /tmp/x ;\nREMOVE (n) ;\n").apply(APERTIUM)


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    ("stream", "text", "seen"),
    [
        ("apertium", VISL, "the VISL stream"),
        ("apertium", f"<s>\n{VISL}^a/b$", "the VISL stream"),
        ("visl", f'[<a b="c">]{APERTIUM}', "the Apertium stream"),
        ("visl", '{"w":"b"}\n', "JSON Lines"),
        ("apertium", "b\tb+N\n\n", "the FST format"),
        ("apertium", f'[ "<a>"\n]{APERTIUM}', None),
        ("apertium", '[]\0" \0', None),
        ("visl", f"# 2^3$\n{VISL}", None),
        ("visl", "", None),
    ],
)
def test_a_stream_in_the_wrong_format(stream, text, seen, size):
    warnings = []
    watch = FormatWatch(stream, "in", warnings.append)
    for start in [*range(0, len(text), size), len(text)]:
        watch.see(text[start : start + size].encode())
    assert [warning.partition(",")[0] for warning in warnings] == [
        f"in:1: warning: this looks like {seen}"
    ] * bool(seen)
