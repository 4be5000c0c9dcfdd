import pickle
from dataclasses import replace

import pytest

from fomacg_py import Cohort, Reading, format_cohorts, read_cohorts
from fomacg_py.streams.structure import structure_tags

STREAM = (
    '"<a>"\n\t"a" n #1→2 @x ID:4 R:subj:5\n\t"a" v #1→2 ID:4 R:subj:5\n"<b>"\n\t"b" v #2->0\n"<.>" #3->3\n'
)


def test_tags_fill_the_fields_and_stay():
    first, second, third = read_cohorts(STREAM)
    assert (first.number, first.parent, first.id, first.relations) == (1, 2, 4, (("subj", 5),))
    assert (second.parent, second.id, third.number, third.parent) == (0, None, 3, None)
    assert first.readings[0].tags == ("n", "#1→2", "@x", "ID:4", "R:subj:5")
    assert structure_tags(first) == ("#1->2", "ID:4", "R:subj:5")
    assert format_cohorts([first, second, third], "visl") == STREAM


def test_fields_win_over_stale_tags():
    edited = replace(next(read_cohorts(STREAM)), parent=3, relations=())
    assert format_cohorts([edited], "visl") == '"<a>"\n\t"a" n @x #1->3 ID:4\n\t"a" v #1->3 ID:4\n'


def test_tags_alone_or_fields_alone_are_written():
    tagged, filled = Cohort("a", [Reading("a", ["#1->0"])]), Cohort("a", [Reading("a")], number=1, parent=0)
    assert format_cohorts([tagged], "visl") == format_cohorts([filled], "visl") == '"<a>"\n\t"a" #1->0\n'


def test_the_span_is_left_out_of_comparison():
    assert {Cohort("a", span=(0, 1))} == {Cohort("a")}
    assert pickle.loads(pickle.dumps(Cohort("a", span=(0, 1), id=2))).span == (0, 1)


def test_a_pickle_from_version_0_1_opens():
    saved = b"cfomacg_py.cohorts\nCohort\n)\x81](Va\n))V \nV\n)I00\neb."
    assert pickle.loads(saved) == Cohort("a", text=" ")


@pytest.mark.parametrize("fields", [{"number": "1"}, {"parent": 1}, {"id": 0}, {"relations": ["ab"]}])
def test_wrong_fields_are_refused(fields):
    with pytest.raises((TypeError, ValueError), match=next(iter(fields))):
        Cohort("a", **fields)
