"""Read inflection tables: rows of one form each, blocks between blank lines, grids, or a treebank."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import pairwise

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.columns import STARS, Columns, Layout, find_columns
from fomacg_py.paradigms.grids import Grid
from fomacg_py.paradigms.headings import USUAL
from fomacg_py.paradigms.model import Row, Table
from fomacg_py.paradigms.orders import respell, respellings
from fomacg_py.paradigms.rows import RowReader, Run
from fomacg_py.paradigms.sheets import Line, Notify, clean_sheet, refuse_workbook, split_sheet
from fomacg_py.paradigms.tags import derivation_target, part_of_speech
from fomacg_py.paradigms.treebanks import is_treebank, treebank_tables


def read_tables(path: StrPath, layout: Layout | None = None, notify: Notify | None = None) -> list[Table]:
    """The tables of a file. `notify` is told of what is skipped, and of what may be meant otherwise."""
    return parse_tables(read_bytes(path), os.fspath(path), layout, notify)


def parse_tables(
    data: bytes, name: str, layout: Layout | None = None, notify: Notify | None = None
) -> list[Table]:
    layout = layout or Layout()
    notify = notify or (lambda _: None)
    if layout.stars not in (None, *STARS):
        raise InputError(f"--stars: give {' or '.join(STARS)}, not {layout.stars!r}")
    refuse_workbook(data, name)
    text = decode_text(data, name, layout.encoding)
    if not layout.columns and is_treebank(text, name):
        return treebank_tables(text, name, notify)
    lines, delimiter = split_sheet(clean_sheet(text, name), name, layout.delimiter)
    lines, columns = find_columns(lines, name, delimiter, layout, notify)
    if isinstance(columns, Grid):
        lines = list(columns.rows(lines, name, notify))
        columns = Columns(USUAL[3], delimiter)
    elif lines and _double_spaced(lines, columns.lemma_at is not None):
        lines = [line for line, after in pairwise([*lines, lines[-1]]) if line[1] or not after[1]]
    runs = RowReader(name, columns, layout.stars, notify).runs(lines)
    unjoined = [run.table for run in runs]
    respell(unjoined, respellings(unjoined), notify)
    tables = _group(runs)
    if not tables:
        raise InputError(f"{name}: the file has no tables")
    return tables


def _double_spaced(lines: list[Line], has_lemmas: bool) -> bool:
    """Whether a blank line follows every row, as when CR CR LF ends the lines."""
    if any(one[1] and other[1] for one, other in pairwise(lines)):
        return False
    filled = [number for number, cells in lines if cells]
    # Without lemmas, only wider gaps between the tables tell this from tables of one form each.
    return has_lemmas or any(after - before > 2 for before, after in pairwise(filled))


def _group(runs: list[Run]) -> list[Table]:
    """Join the runs of each lemma and part of speech, unless blank lines set them apart."""
    changes = [blank for (before, _), (run, blank) in pairwise(runs) if run.lemma != before.lemma]
    blanks_part_tables = 2 * sum(changes) >= len(changes)
    whole = {frozenset(row.tags for row in run.rows) for run, _ in runs}

    def apart(one: list[Row], other: list[Row]) -> bool:
        """A blank line is a stray one where it cuts in two the slots that another table has."""
        first, second = ({row.tags for row in rows} for rows in (one, other))
        stray = first.isdisjoint(second) and first | second in whole
        return _overlap(one, other) or (blanks_part_tables and not stray)

    tables: list[Table] = []
    latest: dict[tuple[str, str], Table] = {}
    last: dict[str, Table] = {}
    for run, blank in runs:
        for category, rows in _by_part_of_speech(run.rows).items():
            table = latest.get((run.lemma, category))
            if run.lemma in last and all(row.mark or derivation_target(row.tags) for row in rows):
                table = table or last[run.lemma]  # such rows add to a table, wherever they stand
            elif table is None or (blank and apart(table.rows, rows)):
                table = latest[run.lemma, category] = last[run.lemma] = Table(run.lemma, [], run.source)
                tables.append(table)
            table.rows.extend(rows)
    return [part for table in tables for part in _split_repeats(table)]


def _by_part_of_speech(rows: list[Row]) -> dict[str, list[Row]]:
    categories = [part_of_speech(row.tags) for row in rows]
    if len(set(categories)) == 1:
        return {categories[0]: rows}
    groups: dict[str, list[Row]] = {}
    current = next(filter(None, categories), "")
    for category, row in zip(categories, rows, strict=True):
        current = category or current  # derivations and starred forms go with the row above
        groups.setdefault(current, []).append(row)
    return groups


def _overlap(one: Iterable[Row], other: list[Row]) -> bool:
    return len(other) > 1 and other[0].tags in {row.tags for row in one if not derivation_target(row.tags)}


def _split_repeats(table: Table) -> Iterator[Table]:
    """Rows that go through all the same slots again are another table of the lemma."""
    slots = [row.tags for row in table.rows]
    size = len(set(slots))
    if size == len(slots):
        yield table
        return
    if size == 1 or slots != slots[:size] * (len(slots) // size) or any(row.mark for row in table.rows):
        size = len(slots)
    for start in range(0, len(slots), size):
        yield table._replace(rows=list(dict.fromkeys(table.rows[start : start + size])))
