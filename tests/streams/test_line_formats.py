import json
from pathlib import Path

import pytest

from fomacg_py import Cohort, FomacgError, Reading, convert, format_cohorts, read_cohorts
from fomacg_py.streams.items import Context
from fomacg_py.streams.multiwords import Splitter

DATA = Path(__file__).parent / "data"
VISL = '"<Old>"\n\t"old" A @>N\n\t"old" N Sg\n"<ships>"\n\t"ship" N Pl\n<p>\n"<zzz>"\n'


def to(target, source, **settings):
    return "".join(convert(source, target, **settings))


@pytest.mark.parametrize(
    ("stream", "text"),
    [
        ("fst", "Old\told+A+@>N\nOld\told+N+Sg\n\nships\tship+N+Pl\n\n<p>\nzzz\t+?\n\n\n"),
        ("niceline", "\nOld\t[old] A @>N\t[old] N Sg\nships\t[ship] N Pl\n<p>\nzzz\n\n"),
    ],
)
def test_a_format_is_written_and_told_and_read(stream, text):
    assert to(stream, VISL) == text
    assert to("visl", text) == VISL
    assert to("visl", [bytes([byte]) for byte in text.replace("\n", "\r\n").encode("utf-8-sig")]) == VISL
    assert to("visl", f"{text}\0{text}") == f"{VISL}\0{VISL}"


@pytest.mark.parametrize(
    ("analysis", "reading"),
    [
        ("C+++N", '"C++" N'),
        ("+Sym", '"w" Sym'),
        ("a++N+#+Sg", '"a+" N # Sg'),
        ("a+N++Sg", '"a" N _ Sg'),
        ("a+N#b#c+V\t1,5", '"c" V <W:1.500000>\n\t\t"b" <W:1.500000>\n\t\t\t"a" N <W:1.500000>'),
        ("a+N#b", '"a" N#b'),
        ("a+N\t12345.678", '"a" N <W:12345.677734>'),
        ("w+?\tinf", '"w" ? <W:281474976710655.000000>'),
    ],
)
def test_an_analysis_of_an_fst(analysis, reading):
    assert to("visl", f"w\t{analysis}\n", stream="fst") == f'"<w>"\n\t{reading}\n'


def test_compounds_keep_their_order():
    for left_to_right, main in ((False, "b"), (True, "a")):
        [cohort] = read_cohorts("ab\ta+N#b+N\n", left_to_right=left_to_right)
        assert cohort.readings[0].baseform == main
        assert format_cohorts([cohort], "fst", left_to_right=left_to_right) == "ab\ta+N#b+N\n\n\n"


def test_plain_text():
    assert (
        to("plain", "<s>\n(Well-known,  isn't\tit?)\n", stream="plain")
        == "<s>\n( Well-known , isn't it ? ) \n"
    )


@pytest.mark.parametrize(
    ("source", "stream", "target", "warning"),
    [
        ("a\ta+N\nb\tb+N\n", "fst", "visl", "2: warning: no blank line"),
        ("a\ta+N\tlow\n", "fst", "visl", "1: warning: a weight is not a number"),
        ("a\ta+N\n\nstray\n", "fst", "visl", "3: warning: a line has no tab"),
        ('"<a>"\r\t"a" n\r', "visl", "visl", "1: warning: a carriage return"),
        ("a\tN Sg\n", "niceline", "visl", "1: warning: a reading has no [baseform]"),
        ("^a/a<n>+b<v>$", None, "niceline", "1: warning: Niceline cannot hold subreadings"),
        ("^a<s>/a<n>$", None, "fst", "1: warning: the FST format cannot hold static tags"),
        ("^a\tb/a<n>$", None, "fst", "1: warning: a tab or a line break"),
    ],
)
def test_what_is_lost_or_doubtful_is_told(source, stream, target, warning):
    warnings = []
    to(target, source, stream=stream, warn=warnings.append)
    assert [told[: len(warning) + 8] for told in warnings] == [f"<input>:{warning}"]


def test_a_fault_comes_after_the_cohorts_before_it():
    cohorts = read_cohorts(b"a\ta+N\n\nb\t\xff", stream="fst")
    assert next(cohorts).wordform == "a"
    with pytest.raises(FomacgError, match=":3: byte 0xff"):
        next(cohorts)


def test_json_lines_has_parents_and_relations():
    stored = DATA / "version2.jsonl"
    assert to("jsonl", stored) == stored.read_text()
    found = [(each.number, each.parent, each.id, each.relations) for each in read_cohorts(stored)]
    assert found == [(1, 2, 1, ()), (2, 0, 2, (("subj", 1),)), (3, None, None, ())]
    cohort = Cohort("a", [Reading("a")], number=1, parent=0, id=4, relations=[("to", 5)])
    assert '"ds":1,"dp":0,"id":4,"rel":[["to",5]]' in format_cohorts([cohort], "jsonl")


def test_a_dependency_in_the_apertium_stream_has_an_arrow():
    assert to("apertium", '"<a>"\n\t"a" n #1->2 x->y\n') == "^a/a<n><#1→2><x-\\>y>$"


def test_an_edited_parent_beats_the_tag():
    fields = json.loads(to("jsonl", '"<a>"\n\t"a" n #1->2\n'))
    assert to("visl", json.dumps({**fields, "dp": 3})) == '"<a>"\n\t"a" n #1->3\n'


@pytest.mark.parametrize("keys", ['"dp":1', '"ds":-1', '"id":"1"', '"rel":[["a:b",1]]', '"rel":[1]'])
def test_bad_structure_is_refused(keys):
    with pytest.raises(FomacgError, match=f":1: .*{keys.partition(':')[0]}"):
        to("visl", f'{{"w":"a",{keys}}}')


def split(text):
    warnings = []
    return Splitter(Context("in", warnings.append)).split(text), warnings


def test_a_multiword_is_split():
    whole = """"<by sea>"
\t"sea" N "< sea>"
\t\t"by" Pr "<by>"
\t"sea" N "< sea>"
\t\t"by" Adv "<by>"
\t\t\t"b" Cmp
;\t"gone" N "<by sea>" REMOVE:1
:\\n
"""
    parts = '"<by>"\n\t"by" Pr\n\t"by" Adv\n\t\t"b" Cmp\n: \n"<sea>"\n\t"sea" N\n' + whole[whole.index(";") :]
    assert split(VISL + whole + VISL) == (VISL + parts + VISL, [])
    ignored = f"<STREAMCMD:IGNORE>\n{VISL}{whole}<STREAMCMD:RESUME>\n"
    assert split(ignored + whole) == (ignored + parts, [])


@pytest.mark.parametrize("other", ['\t"ab" N\n', '\t"ab" N "<ab>"\n'])
def test_a_multiword_that_is_still_ambiguous_stays(other):
    whole = f'"<ab>"\n\t"b" N "<b>"\n\t\t"a" N "<a>"\n{other}'
    text, [warning] = split(whole)
    assert text == whole and '"<ab>" is not split' in warning
