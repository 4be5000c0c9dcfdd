import pytest

from fomacg_py.base.errors import InputError


def att(*lines):
    return "".join(line.replace(" ", "\t").replace("_\t", " \t") + "\n" for line in lines)


@pytest.mark.parametrize(
    "source",
    [
        att("0 1 o o", "1 2 x x", "2 3 @0@ <N>", "3"),
        att("0 1 o o 0.5", "1 2 x x 0.0", "2 3 +N @0@ 0.0", "3 1.5"),
        att("2 3 [N] @0@ 0.0", "0 1 o o 0.0", "1 2 x x 0.0", "3 0.0"),
        att("0 1 o o 0.0 ", "1 2 x x 0.0 ", "2 3 ε <N> 0.0 ", "3 0.0"),
        att("0 1 ox ox", "1 2 @_EPSILON_SYMBOL_@ <N>", "2", "--", "0 1 a a", "1").replace("\n", " \r\n"),
        "5 1 o o\n1 2 x x\n2 3 <eps> <N>\n3",
        "0\t1\to\to\n1\t2\tx\tx\n2\t3\t <N> \t@0@\n3\t0,5\n",
    ],
)
def test_dialects(build, source):
    analyzer = build(source)
    assert analyzer.analyze("Ox") == "^Ox/Ox<N>$"
    assert analyzer.generate("ox<N>") == ["ox"]


def test_the_surface_side_can_be_named(build):
    assert build(att("0 1 a b", "1")).lookup("a") == ["b"]
    assert build(att("0 1 a b", "1"), att_surface="output").lookup("b") == ["a"]


def test_greek_epsilon_is_a_letter(build):
    assert build(att("0 1 ε ε", "1 2 @0@ <N>", "2")).lookup("ε") == ["ε<N>"]


def test_spaces_and_punctuation(build):
    source = "0\t1\ta\ta\n1\t2\t \t \n2\t3\tb\t@_SPACE_@\n0\t3\t.\t.\n3\t4\t@0@\t<X>\n4\n"
    assert build(source).analyze("a b.a bc") == "^a b/a  <X>$^./.<X>$^a/*a$ ^bc/*bc$"


def test_a_loop_that_reads_nothing_is_not_followed(build):
    assert build(att("0 1 a a", "1 1 @0@ <X>", "1")).lookup("a") == ["a"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (att("0 1 a a", "1 x a a", "1"), "source:2: a line of AT&T text"),
        (att("0 1 a a", "1 2 a a heavy", "2"), "source:2: a line of AT&T text"),
        (att("0 1 a a"), "no final state"),
        ("walk\twalks\tV;3\n", "source:1: .*fomacg learn"),
        ("", "source:1: the file is empty"),
    ],
)
def test_faults(build, source, message):
    with pytest.raises(InputError, match=message):
        build(source)


def test_foma_with_flag_diacritics(build, peer, tmp_path):
    flags = ["P.F.a", "N.F.a", "U.F.a", "U.F.b", "R.F.a", "R.F", "D.F.a", "D.F", "C.F"]
    choice = " | ".join(f'"@{flag}@" %{n}' for n, flag in enumerate(flags, 1))
    script = f'regex [{choice}]^3 "+N":0;\nwrite att {tmp_path}/a.att\nsave stack {tmp_path}/a.bin\n'
    (tmp_path / "script").write_text(script)
    peer("foma", "-f", tmp_path / "script")
    analyzer = build((tmp_path / "a.att").read_text())
    words = [str(n) for n in range(111, 1000) if "0" not in str(n)]
    answers = peer("flookup", "-x", tmp_path / "a.bin", stdin="\n".join(words) + "\n").split()
    assert 0 < answers.count("+?") < len(words)
    expected = [[] if answer == "+?" else [answer.replace("+N", "<N>")] for answer in answers]
    assert list(map(analyzer.lookup, words)) == expected


def test_pyfoma(build):
    from pyfoma import FST

    analyzer = build(str(FST.re("(cat|dog) '[N]':'' ('[Sg]':'' | '[Pl]':s)")))
    assert analyzer.analyze("dogs cat") == "^dogs/dog<N><Pl>$ ^cat/cat<N><Sg>$"


def test_a_sign_is_no_part_of_the_word_beside_it(build):
    analyzer = build("0\t1\ta\ta\n1\t3\t@0@\t<n>\n0\t2\t€\t€\n2\t3\t@0@\t<sym>\n3\n")
    assert analyzer.analyze("a€a") == "^a/a<n>$^€/€<sym>$^a/a<n>$"


def test_a_letter_of_several_characters_is_no_tag(build):
    assert build(att("0 1 s Sh", "1 2 a a", "2 3 @0@ +N", "3")).lookup("sa") == ["Sha<N>"]
    warnings = []
    unmarked = build(att("0 1 s Sh", "1 2 a a", "2 3 @0@ Pl", "3"), warn=warnings.append)
    assert unmarked.lookup("sa") == ["Sha<Pl>"]
    assert "taken for tags: Pl;" in warnings[0]


def test_escapes_within_symbols(build):
    analyzer = build(att("0 1 a a@_SPACE_@b", "1 2 @_COLON_@ @_COLON_@", "2 3 @0@ <x@_COLON_@y>", "3"))
    assert analyzer.lookup("a:") == ["a b:<x:y>"]


def test_an_arc_for_any_symbol_is_left_out_with_a_warning(build):
    warnings = []
    source = att("0 1 a a", "0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@", "1 2 @0@ <N>", "2")
    assert build(source, warn=warnings.append).analyze("a b") == "^a/a<N>$ ^b/*b$"
    assert "source:2: warning: arcs for any symbol" in warnings[0]


def test_a_flag_counts_only_on_the_side_that_is_read(build):
    on_output = build(att("0 1 a a", "1 2 @0@ @R.X.Y@", "2 3 @0@ <N>", "3"))
    assert (on_output.lookup("a"), on_output.generate("a<N>")) == (["a<N>"], [])
    on_input = build(att("0 1 a a", "1 2 @R.X.Y@ @0@", "2 3 @0@ <N>", "3"))
    assert (on_input.lookup("a"), on_input.generate("a<N>")) == ([], ["a"])


def test_symbols_can_stay_as_written(build):
    analyzer = build(att("0 1 a a", "1 2 @0@ +N", "2 3 @0@ <sg>", "3"), att_literal=True)
    assert analyzer.lookup("a") == ["a+N<sg>"]


LEXC = "Multichar_Symbols +N Sh\nLEXICON Root\nSha+N:sa # ;\na% b%:+N:a% b # ;\n"


@pytest.mark.parametrize("writer", ["hfst", "foma"])
def test_what_lexc_compilers_write(build, peer, tmp_path, writer):
    lexc, compiled = tmp_path / "a.lexc", tmp_path / "compiled"
    lexc.write_text(LEXC)
    if writer == "hfst":
        peer("hfst-lexc", "-q", lexc, "-o", compiled)
        source = peer("hfst-fst2txt", compiled)
    else:
        peer("foma", "-e", f"read lexc {lexc}", "-e", f"write att {compiled}", "-s")
        source = compiled.read_text()
    assert build(source).analyze("sa a b") == "^sa/Sha<N>$ ^a b/a b:<N>$"


def test_what_lt_print_writes(build, peer, data):
    for flags in ([], ["-H"]):
        analyzer = build(peer("lt-print", *flags, data / "compounds.automorf.bin"))
        assert analyzer.analyze("light.") == "^light/light<v>/light<n>/light<adj>$^./.<sent>$"
