"""Fill in the empty forms of a sheet, and leave the rest of it as it is."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import decode_text
from fomacg_py.paradigms.columns import Columns, Layout, find_columns
from fomacg_py.paradigms.grids import Grid, alternatives
from fomacg_py.paradigms.headings import is_gap_beside
from fomacg_py.paradigms.model import Cell, Model, Row
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.pooling.filler import Filler, is_banned
from fomacg_py.paradigms.rows import split_mark
from fomacg_py.paradigms.sheets import Line, Notify, clean_sheet, refuse_workbook, split_sheet, with_cells
from fomacg_py.paradigms.tags import Tags, unordered

BLANKS = ("", "?")


class _Place(NamedTuple):
    """A cell of the sheet that is meant for a form."""

    line: int
    column: int
    lemma: str
    text: str
    tags: Tags


def fill_sheet(
    model: Model,
    data: bytes,
    name: str,
    layout: Layout,
    notify: Notify,
    progress: Callable[[Sequence[str]], Iterable[str]] = iter,
    counts: Mapping[str, float] | None = None,
) -> str:
    """The text of a sheet, with a form in each blank. `progress` wraps the lemmas."""
    refuse_workbook(data, name)
    text = decode_text(data, name, layout.encoding)
    lines, delimiter = split_sheet(clean_sheet(text, name), name, layout.delimiter)
    if not any(cells for _, cells in lines):
        return text
    given: dict[str, list[Cell]] = defaultdict(list)
    blanks: dict[str, list[_Place]] = defaultdict(list)
    bans: dict[str, list[Row]] = defaultdict(list)
    as_in_model = _spelling_of(model)
    for place in _places(*find_columns(lines, name, delimiter, layout, notify), name):
        place = place._replace(tags=as_in_model(place.tags))
        if place.text in BLANKS:
            blanks[place.lemma].append(place)
        elif not is_gap_beside(place.lemma, place.text):
            mark, form = split_mark(place.text) if place.text[0] != place.lemma[0] else ("", place.text)
            if mark != NEVER or layout.stars == "forms":
                given[place.lemma].append((form, place.tags))
            else:
                bans[place.lemma].append(Row(form, place.tags, NEVER))

    filler = Filler(model, given.items(), counts)
    decomposed = unicodedata.is_normalized("NFD", text) and not unicodedata.is_normalized("NFC", text)
    answers: dict[int, dict[int, str]] = defaultdict(dict)
    for lemma in progress(list(blanks)):
        forms = filler.fill(lemma, given.get(lemma, ()), [place.tags for place in blanks[lemma]])
        for place, form in zip(blanks[lemma], forms, strict=True):
            if is_banned(form, place.tags, bans[lemma]):
                notify(f"{name}:{place.line}: left empty: the likeliest form, {form}, is starred")
            elif form:
                answers[place.line][place.column] = unicodedata.normalize("NFD", form) if decomposed else form
            else:
                notify(f"{name}:{place.line}: left empty: no known form leads to {';'.join(place.tags)}")
    written = text.removesuffix("\n").split("\n")
    for number, cells in answers.items():
        written[number - 1] = with_cells(written[number - 1], delimiter, cells)
    return "\n".join(written) + "\n"


def _spelling_of(model: Model) -> Callable[[Tags], Tags]:
    """Finds the model's slot for tags in another order, or in other capitals."""
    slots = dict.fromkeys(tags for paradigm in model.paradigms for _, tags in paradigm.slots)

    def folded(tags: Tags) -> Tags:
        return unordered(tuple(map(str.lower, tags)))

    known = {folded(tags): tags for tags in slots}
    exact = set(map(unordered, slots))

    @cache
    def spelling(tags: Tags) -> Tags:
        return tags if unordered(tags) in exact else known.get(folded(tags), tags)

    return spelling


def _places(lines: list[Line], columns: Columns | Grid, name: str) -> Iterator[_Place]:
    lemma = ""
    for number, cells in lines:
        if not cells:
            lemma = ""
        elif isinstance(columns, Grid):
            yield from _grid_places(columns, number, cells, name)
        elif columns.lemma_at is None or not columns.tagged:
            raise InputError(
                f"{name}:{number}: --fill needs a lemma, a form and tags in each row; "
                "leave the form's column empty, or name the order as in --columns lemma,tags,form"
            )
        else:
            cells = columns.fit(cells, f"{name}:{number}")
            lemma = cells[columns.lemma_at] or lemma
            text, tags = cells[columns.form_at], columns.tags(cells)
            if not lemma or not (tags or text.startswith(NEVER)):
                raise InputError(f"{name}:{number}: the row has no {'tags' if lemma else 'lemma'}")
            yield _Place(number, columns.form_at, lemma, text, tags)


def _grid_places(grid: Grid, number: int, cells: list[str], name: str) -> Iterator[_Place]:
    lemma = grid.lemma(cells)
    if not lemma:
        raise InputError(f"{name}:{number}: the row has no lemma")
    for column, cell, tags in grid.slots(cells):
        if tags and cells != grid.header:
            for text in filter(None, alternatives(lemma, cell)) if cell else [""]:
                yield _Place(number, column, lemma, text, tags)
