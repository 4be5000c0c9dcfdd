"""lt-proc's flags, weights, variants and optional marks."""

import pytest

from fomacg_py.analyzer import build_analyzer
from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import learn

LISTS = {
    "a.icx": '<ignored-chars><char value="_"/></ignored-chars>',
    "a.rcx": '<restore-chars><char value="e"><restore-char value="é"/></char></restore-chars>',
}
CASES = [
    ("-e", "Sunflowerseed seed", "^Sunflowerseed/Sun<n>+flower<n>+seed<n>$ ^seed/seed<n>$"),
    ("-e", "cran cranseed seedcran", "^cran/*cran$ ^cranseed/cran<n>+seed<n>$ ^seedcran/*seedcran$"),
    ("-c", "A a", "^A/*A$ ^a/a<det>$"),
    ("-W", "light", "^light/light<v><W:0.500000>/light<n><W:1.000000>/light<adj><W:2.500000>$"),
    ("-N 2", "light", "^light/light<v>/light<n>$"),
    ("-L 1", "light walk", "^light/light<v>$ ^walk/walk<n>/walk<v>$"),
    ("-a", "wa\xadlk", "^walk/walk<n>/walk<v>$"),
    ("-I", "wa\xadlk", "^wa/*wa$\xad^lk/*lk$"),
    ("-ia.icx", "wa_lk", "^walk/walk<n>/walk<v>$"),
    ("-ra.rcx", "cafe", "^cafe/café<n><compound-R>/café<n><compound-only-L>$"),
]
NOUN = '<p><l/><r><s n="n"/></r></p>'


@pytest.fixture
def lists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in LISTS.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("source", ["compounds.automorf.bin", "compounds.dix"])
@pytest.mark.parametrize(("flag", "text", "stream"), CASES)
def test_flags(fomacg, data, lists, source, flag, text, stream):
    build_analyzer(data / source).save("a.fma")
    assert fomacg("analyze", flag, "a.fma", stdin=text.encode()).stdout.decode() == stream


@pytest.mark.parametrize(("flag", "text", "stream"), CASES)
def test_lt_proc_agrees(lt_proc, data, lists, flag, text, stream):
    assert lt_proc(flag, data / "compounds.automorf.bin", stdin=text + "\n") == stream + "\n"


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("-N0", b"not a number from 1 up"),
        ("-ia.rcx", b"a.rcx:1: this list starts with"),
        ("-rb", b"b: cannot"),
    ],
)
def test_faulty_flags(fomacg, small_file, lists, flag, message):
    done = fomacg("analyze", flag, small_file)
    assert done.returncode
    assert message in done.stderr


def test_compounds_need_their_tags(fomacg, small_file):
    done = fomacg("analyze", "-e", small_file, stdin=b"catcat")
    assert done.stdout == b"^catcat/*catcat$"
    assert b"-e needs the tags" in done.stderr


def test_lookup_takes_the_same_options(data):
    analyzer = build_analyzer(data / "compounds.dix")
    assert analyzer.lookup("sunseed") == []
    assert analyzer.lookup("sunseed", compounds=True) == ["sun<n>+seed<n>"]
    assert analyzer.lookup("li_ght", ignore="_", max_readings=1) == ["light<v>"]


def test_weights_of_arcs_and_final_states_add_up(build):
    source = "0\t1\ta\ta\t1\n1\t2\t@0@\t<a>\t1\n1\t3\t@0@\t<b>\t2\n2\t2\n3\t0.5\n"
    assert build(source).lookup("a", show_weights=True) == ["a<b><W:3.500000>", "a<a><W:4.000000>"]


@pytest.mark.parametrize(("flags", "known"), [([], "cd"), (["--var-right", "x"], "acd")])
def test_var_right(fomacg, dix, tmp_path, flags, known):
    attributes = {"a": 'vr="x"', "b": 'vr="y"', "c": 'vl="y"', "d": ""}
    (tmp_path / "a.dix").write_text(
        dix("".join(f"<e {v}><i>{w}</i>{NOUN}</e>" for w, v in attributes.items()))
    )
    fomacg("build", tmp_path / "a.dix", *flags, "-o", tmp_path / "a.fma", check=True)
    stream = fomacg("analyze", tmp_path / "a.fma", stdin=b"a b c d").stdout.decode()
    assert "".join(word for word in attributes if f"{word}<n>" in stream) == known


@pytest.mark.parametrize("marks", ["all", "U+064B-U+0652", "\u064e\u064f\u0650"])
def test_text_may_leave_out_optional_marks(tmp_path, marks):
    kataba, kutiba = "ك\u064eت\u064eب\u064e", "ك\u064fت\u0650ب\u064e"
    (tmp_path / "a.tsv").write_text(f"{kataba}\t{kataba}\tACT\n{kataba}\t{kutiba}\tPASS\n", encoding="utf-8")
    model = learn(tmp_path / "a.tsv")
    assert build_analyzer(model).lookup("كتب") == []
    analyzer = build_analyzer(model, optional_marks=marks)
    assert analyzer.lookup("كتب") == [f"{kataba}<ACT>", f"{kataba}<PASS>"]
    assert analyzer.lookup("ك\u064fتب") == [f"{kataba}<PASS>"]  # a mark that is written still counts
    assert analyzer.generate(f"{kataba}<PASS>") == [kutiba]


def test_an_optional_mark_may_be_part_of_a_letter(data):
    analyzer = build_analyzer(data / "small.dix", optional_marks="U+0301")
    assert analyzer.lookup("cafes") == analyzer.lookup("cafés") == ["café<n><pl>"]


@pytest.mark.parametrize(("marks", "message"), [("é", "'e' is not a mark"), ("U+064E", "no form has any")])
def test_faulty_marks(data, marks, message):
    with pytest.raises(InputError, match=message):
        build_analyzer(data / "small.dix", optional_marks=marks)
