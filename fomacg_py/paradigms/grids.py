"""Read a grid: a row for each lemma, under a header that gives the tags of each column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import zip_longest

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.sheets import Line

_ALTERNATIVES = re.compile(r"\s*[,/]\s*")


def grid_rows(lines: list[Line], name: str, first_is_slot: bool) -> Iterator[Line]:
    """The rows of lemma, form and tags that the grid stands for. Its first column holds the lemmas."""
    (top, header), *rows = lines
    for number, cells in rows:
        if cells == header:
            continue
        for place, (tags, cell) in enumerate(zip_longest(header, cells, fillvalue="")):
            if not cell or not (place or first_is_slot):
                continue
            if not tags:
                raise InputError(f"{name}:{number}: the column of {cell!r} has no tags on line {top}")
            for form in _ALTERNATIVES.split(cell) if place else [cell]:
                yield number, [cells[0], form, tags]
        yield number, []
