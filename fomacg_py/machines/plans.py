"""The runner's automaton for a test, together with the steps that fill in its shape."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fomacg_py.compiler import shapes
from fomacg_py.compiler.traits import position_flags
from fomacg_py.grammar.model import TagSet, Test

_NOT_IN_SHAPE = position_flags(
    "LOOK_DELETED LOOK_DELAYED LOOK_IGNORED ACTIVE INACTIVE ATTACH OVERRIDE SPAN_LEFT SPAN_RIGHT SPAN_BOTH"
)
_BY_BITS = shapes.Read(guarded=False, fragile=False)
_LONGEST = 12  # steps of one automaton


class Plan(NamedTuple):
    """The states are `rows`. They refer to a step, for its sets and its offset, by its index in `steps`."""

    steps: tuple[Test, ...]
    start: int
    rows: tuple[shapes.Row, ...]


def _step(test: Test) -> shapes.Step:
    target, barrier, careful = (
        None if tag_set is None else _BY_BITS for tag_set in (test.target, test.barrier, test.careful_barrier)
    )
    direction = (test.offset > 0) - (test.offset < 0) if target else 0
    alternatives = 0 if target else len(test.alternatives) or 1
    position = int(test.position) & ~_NOT_IN_SHAPE
    return shapes.Step(position, direction, target, barrier, careful, alternatives, test.link is not None)


def plan_of(
    test: Test,
    *,
    is_link: bool = False,
    in_template: bool = False,
    apart: Callable[[Test], bool] = lambda _: False,
) -> Plan:
    """The automaton covers the links that it can, up to one that should stay `apart`, and calls the rest."""
    chain = [test]
    steps = [_step(test)]
    while (link := chain[-1].link) and len(chain) < _LONGEST:
        if apart(link) or not shapes.goes_straight_on(steps[-1]):
            break
        chain.append(link)
        steps.append(_step(link))
    return Plan(tuple(chain), *shapes.shape_rows(shapes.Shape(tuple(steps), is_link, in_template, False)))


def asked(test: Test, role: str) -> tuple[str, TagSet, int]:
    """Of which readings a state asks (any, bare, all or first), for which set, and at which subreading."""
    if role == "barrier":
        plane, tag_set = "bare", test.barrier
    elif role == "careful_barrier":
        plane = "first" if int(test.position) & shapes.NOT else "all"
        tag_set = test.careful_barrier
    else:
        plane, tag_set = role, test.target
    assert tag_set is not None
    return plane, tag_set, test.subreading if plane == role else 0
