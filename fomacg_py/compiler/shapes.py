"""The automaton of a test's shape: the test without its sets and distances.

`*1 A BARRIER B` has one shape whatever A and B are. The automaton reads a cohort's profile one bit at a
time, and only the bits that it needs. Its alphabet is the answers to questions (is any reading in A?) and
the outcomes of moves (a cohort, the window's edge, the origin). A word of its language is one run of the
test, with the verdict last. walks.py builds it, and graphs.py makes it minimal.
"""

from __future__ import annotations

from functools import cache

from fomacg_py.compiler.graphs import BLIND, Move, Question, Row
from fomacg_py.compiler.positions import (
    ABSOLUTE,
    ALL,
    BAG,
    CAREFUL,
    NEGATE,
    NONE,
    NOT,
    PARENS,
    ROUTED,
    SCAN,
    SCANS,
    SELF,
)
from fomacg_py.compiler.walks import Read, Shape, Step, Walker
from fomacg_py.image.questions import Ask

__all__ = [
    "ABSOLUTE",
    "BAG",
    "BLIND",
    "CAREFUL",
    "NEGATE",
    "NONE",
    "NOT",
    "SCANS",
    "Ask",
    "Move",
    "Question",
    "Read",
    "Row",
    "Shape",
    "Step",
    "goes_straight_on",
    "shape_rows",
]


def goes_straight_on(step: Step) -> bool:
    """Whether the step's link decides it, so that the automaton need not come back from the link."""
    position = step.position
    if step.target is None or step.target.guarded or position & (SELF | ALL | NONE | BAG | PARENS | ROUTED):
        return False
    if any(read and (read.guarded or read.fragile) for read in (step.barrier, step.careful_barrier)):
        return False
    if not position & SCANS:
        return True
    return position & (SCANS | NOT) == SCAN and step.direction != 0


@cache
def shape_rows(shape: Shape) -> tuple[int, tuple[Row, ...]]:
    """The start state and the states of the shape's minimal automaton."""
    walker = Walker(shape)
    return walker.graph.rows(walker.start())
