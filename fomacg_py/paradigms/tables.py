"""Read inflection tables: UniMorph rows, or blocks between blank lines."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import pairwise

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.columns import Layout, find_columns
from fomacg_py.paradigms.model import NEVER, VARIANT, Row, Table
from fomacg_py.paradigms.sheets import Line, Notify, clean_sheet, refuse_workbook, split_sheet
from fomacg_py.paradigms.tags import derivation_target, part_of_speech, split_tags
from fomacg_py.paradigms.treebanks import is_treebank, treebank_tables

_GAPS = frozenset(("", "-", "--", "\u2013", "\u2014"))


def split_mark(text: str) -> tuple[str, str]:
    """The mark and the form in `!form` or `*form`. A backslash shields a form's own first character."""
    mark = text[0] if len(text) > 1 and text[0] in (VARIANT, NEVER) else ""
    form = text[len(mark) :]
    return mark, form[1:] if len(form) > 1 and form[0] == "\\" else form


def read_tables(path: StrPath, layout: Layout | None = None, notify: Notify | None = None) -> list[Table]:
    """The tables of a file. `notify` is told of each title row that is skipped."""
    return parse_tables(read_bytes(path), os.fspath(path), layout, notify)


def parse_tables(
    data: bytes, name: str, layout: Layout | None = None, notify: Notify | None = None
) -> list[Table]:
    layout = layout or Layout()
    notify = notify or (lambda _: None)
    refuse_workbook(data, name)
    text = decode_text(data, name, layout.encoding)
    if not layout.columns and is_treebank(text, name):
        return treebank_tables(text, name, notify)
    lines, delimiter = split_sheet(clean_sheet(text, name), name, layout.delimiter)
    lines, roles = find_columns(lines, name, delimiter, layout, notify)
    if lines and _double_spaced(lines, "lemma" in roles):
        lines = [line for line, after in pairwise([*lines, lines[-1]]) if line[1] or not after[1]]
    tables = _group(list(_runs(lines, name, roles, delimiter)))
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


def _runs(
    lines: list[Line], name: str, roles: tuple[str, ...], delimiter: str
) -> Iterator[tuple[Table, bool]]:
    """Each run of rows with one lemma, and whether a blank line comes before it."""
    form_at = roles.index("form")
    lemma_at = roles.index("lemma") if "lemma" in roles else None
    tags_at = roles.index("tags") if "tags" in roles else None
    width = len(roles)
    run: Table | None = None
    blank = False
    place = 0
    for number, cells in lines:
        if not cells:
            blank = True
            continue
        if len(cells) != width:
            cells = _fit_row(cells, roles, delimiter, f"{name}:{number}")
        form, mark = cells[form_at], ""
        lemma = "" if lemma_at is None else cells[lemma_at]
        if form[:1] in "!*\\" and form[:1] != lemma[:1]:
            mark, form = split_mark(form)
        if run is None or blank or (lemma and lemma != run.lemma):
            # An empty lemma cell repeats the one above, as merged cells are saved.
            if not lemma and (lemma_at is not None or form in _GAPS):
                raise InputError(f"{name}:{number}: the table starts without a lemma")
            if run is not None and run.rows and _repeats_header(run):
                run.rows.clear()
            run, place = Table(lemma or form, [], f"{name}:{number}"), 0
            yield run, blank
            blank = False
        place += not mark
        tags = (str(place),) if tags_at is None else split_tags(cells[tags_at])
        if form in _GAPS and form != run.lemma:
            continue
        if not tags and mark != NEVER:
            raise InputError(f"{name}:{number}: the form {form!r} has no tags")
        run.rows.append(Row(form, tags, mark))


def _repeats_header(run: Table) -> bool:
    """A header in mid-file, as joining files leaves."""
    row = run.rows[0]
    return len(run.rows) == 1 and f"{run.lemma} {row.form} {row.tags}".lower() == "lemma form ('tags',)"


def _fit_row(cells: list[str], roles: tuple[str, ...], delimiter: str, source: str) -> list[str]:
    width = len(roles)
    if len(cells) > width and roles[-1] == "tags" and delimiter in ";,":  # tags that nobody quoted
        return [*cells[: width - 1], delimiter.join(cells[width - 1 :])]
    missing = set(roles[len(cells) :])
    starred = "form" not in missing and cells[roles.index("form")].startswith(NEVER)
    if len(cells) < width and (missing <= {"-", "form"} or (starred and "lemma" not in missing)):
        return cells + [""] * (width - len(cells))
    raise InputError(
        f"{source}: expected {width} columns ({', '.join(roles)}), found {len(cells)}; "
        "mend the row, or describe the file with --delimiter, --columns and --skip-rows"
    )


def _group(runs: list[tuple[Table, bool]]) -> list[Table]:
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
