import dataclasses

from fomacg_py.base.records import NamedTuple, replace
from fomacg_py.grammar.model import Tag


class Point(NamedTuple):
    x: int
    y: int = 2


def test_a_named_tuple_has_its_fields_and_defaults():
    assert Point(1) == (1, 2)
    assert Point(y=4, x=3)._asdict() == {"x": 3, "y": 4}


def test_replace_copies_as_the_standard_one_does():
    tag = Tag("a", rank=7)
    ours, standard = replace(tag, text="b"), dataclasses.replace(tag, text="b")
    assert dataclasses.astuple(ours) == dataclasses.astuple(standard)
    assert (ours.text, ours.rank, tag.text) == ("b", 7, "a")
