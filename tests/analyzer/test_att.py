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
