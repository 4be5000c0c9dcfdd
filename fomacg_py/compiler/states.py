"""Writes each shape's automaton into the image, once. The steps that have the shape share its states."""

from __future__ import annotations

from fomacg_py.compiler import positions as p
from fomacg_py.compiler.shapes import BLIND, Ask, Row, Shape, shape_rows
from fomacg_py.compiler.tables import Tables
from fomacg_py.image import layout

_ROLES = {
    "any": layout.ROLE_ANY,
    "all": layout.ROLE_CAREFUL,
    "first": layout.ROLE_CAREFUL,
    "barrier": layout.ROLE_BARRIER,
    "careful_barrier": layout.ROLE_CAREFUL_BARRIER,
    "target": layout.ROLE_TARGET,
}
_BITS = (Ask.BIT, Ask.BARE_BIT)
# What a scan may leave out at a cohort that it passes, since it does the same again at the next.
_PASSABLE = (*_BITS, Ask.NOTHING, Ask.AT_ORIGIN, Ask.SET_DEEP, Ask.SET_MARK, Ask.SET_WITH)


def write_states(tables: Tables, shape: Shape) -> int:
    """Gives the start state."""
    start, rows = shape_rows(shape)
    base = tables.count("states")
    for index, row in enumerate(rows):
        ask, _, role = row.question
        flags = _move_flags(rows, index)
        if ask in _BITS:
            flags |= _changes(role, shape.steps[0].position)
        if shape.steps[0].careful_barrier is not None:
            flags |= layout.SKIP_MAY_CHANGE
        move = 0
        if row.move is not None:
            move = layout.BY_OFFSET if row.move.by == "offset" else row.move.direction
        origin = layout.REJECT if row.origin == BLIND else row.origin
        arcs = [arc + base if arc >= 0 else arc for arc in (row.no, row.yes, row.outside, origin)]
        stored_role = int(role) if ask is Ask.TEMPLATE else _ROLES.get(role, layout.ROLE_TARGET)
        tables.add("states", [ask, stored_role, move, flags, *arcs])
    return start + base if start >= 0 else start


def _changes(role: str, position: int) -> int:
    """Which answers to a question can change when the cohort loses readings."""
    if role in ("any", "barrier"):
        return layout.YES_MAY_CHANGE
    if position & p.NOT:  # it asks of the first reading
        return layout.YES_MAY_CHANGE | layout.NO_MAY_CHANGE
    return layout.NO_MAY_CHANGE


def _move_flags(rows: tuple[Row, ...], index: int) -> int:
    row = rows[index]
    if row.move is None:
        return 0
    flags = 0 if row.origin == BLIND else layout.MOVE_MEETS_ORIGIN
    if row.move.by == "offset":
        return flags | layout.MOVE_MAY_SPAN
    if row.move.by == "start":
        return flags
    flags |= layout.MOVE_MAY_SPAN | layout.MOVE_SCANS
    after = _after_clear_cohort(rows, index)
    if after == index:
        return flags | layout.MOVE_SKIPS
    other = _after_swap(rows, after)
    if row.move.direction < 0 and other >= 0 and _after_swap(rows, _after_clear_cohort(rows, other)) == index:
        return flags | layout.MOVE_SKIPS_BOTH_WAYS
    return flags


def _after_clear_cohort(rows: tuple[Row, ...], index: int) -> int:
    """Where the automaton next moves or acts, if a row's move meets a cohort with none of the step's bits."""
    if rows[index].question.ask not in _PASSABLE:
        return layout.REJECT
    index = rows[index].no
    while index >= 0 and rows[index].move is None and rows[index].question.ask in _PASSABLE:
        index = rows[index].no
    return index


def _after_swap(rows: tuple[Row, ...], index: int) -> int:
    """The move of the other cursor, if this row does nothing but turn to it."""
    if index < 0 or rows[index].move is not None or rows[index].question.ask is not Ask.SWAP:
        return layout.REJECT
    following = rows[index].yes
    return following if following >= 0 and rows[following].move is not None else layout.REJECT
