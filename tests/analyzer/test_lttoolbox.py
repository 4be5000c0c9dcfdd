"""Dictionaries that lt-comp has compiled. The expected streams are those of lt-proc 3.7.1."""

import pickle
import random
import re

import pytest

from fomacg_py.analyzer import Analyzer, build_analyzer, load_analyzer, lttoolbox
from fomacg_py.base.errors import FormatError

TEXT = "Walk light l'sun·s."
STREAM = "^Walk/Walk<n>/Walk<v>$ ^light/light<v>/light<n>/light<adj>$ ^l'/le<det>$ ^sun·s/*sun·s$^./.<sent>$"
FLAGS = {
    "-w": {"dictionary_case": True},
    "-e": {"compounds": True},
    "-c": {"case_sensitive": True},
    "-W": {"show_weights": True},
    "-N2": {"max_readings": 2},
    "-L2": {"weight_classes": 2},
    "-I": {"keep_soft_hyphens": True},
}


@pytest.fixture
def binary(data):
    return data / "compounds.automorf.bin"


def old_layout(section=b"main@standard"):
    """`a` as `a<v>` and then `a<n>`, with no marks, as lttoolbox wrote it before 3.5."""

    def text(letters):
        return [len(letters), *letters]

    tags = [2, *text(b"v"), *text(b"n")]
    pairs = [3, *(2 + ord("a"),) * 2, 2, 1, 2, 0]
    states = [3, 1, 0, 1, 2, 1, 1, 1, 1, 0]
    numbers = [*text(b"ab"), *tags, *pairs, 1, *text(section), 0, 1, 2, *states]
    return b"".join(bytes([number] if number < 64 else [64, number]) for number in numbers)


def test_the_alphabet_the_sections_and_the_weights_are_kept(binary):
    analyzer = load_analyzer(binary)
    assert analyzer.analyze(TEXT) == STREAM
    assert pickle.loads(pickle.dumps(analyzer)).analyze(TEXT) == STREAM
    assert Analyzer(binary.read_bytes()).analyze(TEXT) == STREAM


def test_the_old_layout_keeps_the_order_of_its_readings():
    assert Analyzer(old_layout()).analyze("a ab") == "^a/a<v>/a<n>$ ^ab/*ab$"
    assert Analyzer(old_layout(b"x@inconditional")).analyze("ab") == "^a/a<v>/a<n>$^b/*b$"


def test_lt_proc_reads_the_old_layout_alike(lt_proc, tmp_path):
    (tmp_path / "old.bin").write_bytes(old_layout())
    assert lt_proc(tmp_path / "old.bin", stdin="a ab\n") == Analyzer(old_layout()).analyze("a ab\n")


def test_it_is_converted_once(binary, tmp_path, monkeypatch):
    load_analyzer(binary, cache=False)
    assert not (tmp_path / "cache").exists()
    load_analyzer(binary)
    monkeypatch.delattr(lttoolbox, "Dictionary")
    assert load_analyzer(binary).analyze(TEXT) == STREAM


def test_the_cache_follows_the_file_and_mends_itself(binary, tmp_path):
    path = tmp_path / "a.bin"
    path.write_bytes(binary.read_bytes())
    load_analyzer(path)
    (entry,) = (tmp_path / "cache").iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(whole[:-9])
    assert load_analyzer(path).analyze(TEXT) == STREAM
    assert entry.read_bytes() == whole
    path.write_bytes(old_layout())
    assert load_analyzer(path).lookup("a") == ["a<v>", "a<n>"]


def test_every_cut_is_noticed(binary):
    for whole in (binary.read_bytes(), old_layout()):
        for size in range(len(whole)):
            with pytest.raises(FormatError, match="^a.bin: "):
                Analyzer(whole[:size], "a.bin")


def test_features_of_a_later_lttoolbox_are_refused(binary):
    data = binary.read_bytes()
    with pytest.raises(FormatError, match="features that this release does not know"):
        Analyzer(data[:11] + b"\2" + data[12:])


def test_it_is_a_source_like_any_other(binary, data):
    assert build_analyzer(binary).analyze(TEXT) == STREAM
    joined = build_analyzer([binary, data / "small.dix"], tag_map={"adj": ["a"]})
    assert (
        joined.analyze("light l'cats") == "^light/light<v>/light<n>/light<a>$ ^l'/le<det>$ ^cats/cat<n><pl>$"
    )


def test_the_commands_take_it(fomacg, binary, tmp_path):
    grammar = tmp_path / "grammar.rlx"
    grammar.write_text('DELIMITERS = "<.>" ;\nSECTION\nSELECT (n) IF (-1 (det)) ;\nREMOVE (noun) ;\n')
    (tmp_path / "text.txt").write_text("a walk")
    tagged = b"^a/a<det>$ ^walk/walk<n>$"
    assert fomacg("analyze", binary, stdin=TEXT.encode()).stdout.decode() == STREAM
    assert fomacg("tag", binary, grammar, stdin=b"a walk").stdout == tagged
    fomacg("build", binary, "-o", tmp_path / "a.fma", check=True)
    assert load_analyzer(tmp_path / "a.fma").analyze(TEXT) == STREAM
    checked = fomacg("check", grammar, "--analyzer", binary)
    assert re.search(rb"rlx:4:.*noun", checked.stdout + checked.stderr)
    fomacg("corpus", tmp_path / "text.txt", "-a", binary, "-g", grammar, "-o", tmp_path / "out", check=True)
    assert (tmp_path / "out" / "text.txt.tagged").read_bytes() == tagged


def random_dictionary(generator):
    def letters(least):
        return "".join(generator.choices("aabbB", k=generator.randint(least, 2)))

    def entry(start):
        weight = generator.choice(["", "", "", ' w="1"', ' w="0.25"'])
        tags = [generator.choice("nvx"), *generator.choice([[], ["compound-only-L"], ["compound-R"]])]
        written = "".join(f'<s n="{tag}"/>' for tag in tags)
        return f"<e{weight}>{start}<p><l>{letters(0)}</l><r>{letters(0)}{written}</r></p></e>"

    def section(kind, count, gaps):
        starts = [f"<i>{letters(1)}{generator.choice(gaps)}</i>" for _ in range(count)]
        return f'<section id="{kind}" type="{kind}">{"".join(map(entry, starts))}</section>'

    tags = "".join(f'<sdef n="{tag}"/>' for tag in ("v", "x", "n", "compound-only-L", "compound-R"))
    sections = section("standard", 60, ["", "", "", "<b/>a", "-b"]) + section("inconditional", 2, ".,")
    sections += section("postblank", 2, "'") + section("preblank", 1, "1")
    return f"<dictionary><alphabet>abAB</alphabet><sdefs>{tags}</sdefs>{sections}</dictionary>"


@pytest.mark.parametrize("seed", range(12))
def test_random_dictionaries_give_the_bytes_of_lt_proc(peer, lt_proc, tmp_path, seed):
    generator = random.Random(seed)
    (tmp_path / "a.dix").write_text(random_dictionary(generator))
    peer("lt-comp", "lr", tmp_path / "a.dix", tmp_path / "a.bin")
    analyzer = load_analyzer(tmp_path / "a.bin")
    pieces = [*"aaaabbbbAB1-.,'\xad    \n", "[x]", "\\$"]
    text = "".join(generator.choices(pieces, k=3000)) + " .\n"
    for flags in ([], ["-e"], *(generator.sample(list(FLAGS), 3) for _ in range(3))):
        options = {name: value for flag in flags for name, value in FLAGS[flag].items()}
        theirs = lt_proc(*flags, tmp_path / "a.bin", stdin=text)
        assert analyzer.analyze(text, deformatted=True, **options) == theirs, flags
        assert analyzer.analyze(text, deformatted=True, without=["word_memory"], **options) == theirs, flags
