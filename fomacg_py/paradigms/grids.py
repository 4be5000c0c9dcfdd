"""Read a grid: a row for each lemma, under a header that gives the tags of each column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import zip_longest

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.headings import (
    alike,
    is_citation_slot,
    is_gap,
    is_note,
    is_tag_column,
    looks_like_tags,
    names_a_slot,
    resemble,
    role_of,
    with_part_of_speech,
)
from fomacg_py.paradigms.sheets import Line, Notify
from fomacg_py.paradigms.tags import Tags, part_of_speech, split_tags

_SAMPLE = 40


class Grid:
    """The columns of a grid. Lemmas are in the one headed `lemma`, or else in the first."""

    def __init__(self, header: Line, margin: int) -> None:
        self.line, self.header = header
        roles = list(map(role_of, self.header))
        self.lemma_at = roles.index("lemma") if "lemma" in roles else margin
        others = [at for at in range(margin, len(roles)) if at != self.lemma_at]
        self.pos_at = next((at for at in others if roles[at] == "pos"), None)
        # A column such as `gender` holds tags for the whole row.
        self.tags_at = [at for at in others if roles[at] == "tags"]
        self.notes_at = [at for at in others if is_note(self.header[at])]
        self._not_slots = {*range(margin), self.pos_at, *self.tags_at, *self.notes_at}
        if roles[self.lemma_at] or not self.header[self.lemma_at]:
            self._not_slots.add(self.lemma_at)

    def lemma(self, cells: list[str]) -> str:
        cell = _cell(cells, self.lemma_at)
        return cell if self.lemma_at in self._not_slots else cell.partition(", ")[0]

    def slots(self, cells: list[str]) -> Iterator[tuple[int, str, Tags]]:
        """The place, the text and the tags of each cell that is meant for forms."""
        shared = [_cell(cells, at) for at in self.tags_at]
        category = "" if self.pos_at is None else _cell(cells, self.pos_at)
        for place, (heading, cell) in enumerate(zip_longest(self.header, cells, fillvalue="")):
            if place not in self._not_slots:
                tags = split_tags(";".join([heading, *(tag for tag in shared if not is_gap(tag))]))
                yield place, cell, with_part_of_speech(category, tags) if heading else ()

    def rows(self, lines: list[Line], name: str, notify: Notify) -> Iterator[Line]:
        """The rows of lemma, form and tags that the lines below the header stand for."""
        for at in self.notes_at:
            notify(f"{name}:{self.line}: the column `{self.header[at]}` is skipped as notes")
        for number, cells in lines:
            if not cells or cells == self.header:
                continue
            lemma = self.lemma(cells)
            for _, cell, tags in self.slots(cells):
                if cell and not tags:
                    raise InputError(
                        f"{name}:{number}: the column of {cell!r} has no tags on line {self.line}"
                    )
                for form in alternatives(lemma, cell):
                    yield number, [lemma, form, ";".join(tags)]
            yield number, []

    def check_header(self, lines: list[Line], name: str, delimiter: str) -> None:
        """Refuse a header whose tags fell into several cells, so that it is wider than every row."""
        too_wide = all(len(cells) < len(self.header) for _, cells in lines)
        bare = [cell for cell in self.header if cell and part_of_speech((cell,)) == cell]
        if delimiter == ";" and too_wide and bare:
            raise InputError(
                f"{name}:{self.line}: semicolons part both the columns and the tags of the header; "
                'put each heading in quotes, as in "N;PL", or give --columns grid to read it as it is'
            )

    def tell_of_lemmas(self, name: str, notify: Notify) -> None:
        heading = self.header[self.lemma_at]
        if self.lemma_at not in self._not_slots and not is_citation_slot(heading):
            notify(
                f"{name}:{self.line}: the lemmas are taken from the first column, `{heading}`; "
                "if they are in another, move it there or add a column headed `lemma`"
            )

    def fits(self, lines: list[Line]) -> bool:
        """Whether the header names slots, and the lines below it hold their forms."""
        rows = [cells for _, cells in lines[:_SAMPLE] if cells != self.header]
        places = [at for at, _, tags in self.slots(self.header) if tags and at != self.lemma_at]
        columns = [[_cell(cells, at) for cells in rows] for at in places]
        if not places or any(map(_has_joined_tags, columns)):
            return False
        corner, headings = self.header[self.lemma_at], [self.header[at] for at in places]
        if any(role_of(one) == "form" for one in headings):
            return False
        if not any(map(any, columns)) and "" in self.header[self.lemma_at + 1 :]:
            return False  # a row whose form is left for --fill
        if not rows:
            return all(map(looks_like_tags, headings)) and (
                role_of(corner) == "lemma" or names_a_slot(corner)
            )
        if all(map(looks_like_tags, headings)) and not any(map(is_tag_column, columns)):
            return True
        if ";" not in corner and any(alike(corner, one) for one in headings):
            return False
        if not all(map(looks_like_tags, headings)) and corner and role_of(corner) != "lemma":
            return False
        lemmas = list(map(self.lemma, rows))
        return all(holds_forms(lemmas, column) for column in columns if not all(map(is_gap, column)))


def _has_joined_tags(column: list[str]) -> bool:
    """Whether most cells are like `N;PL`. Forms that a semicolon parts have a space after it."""
    filled = [cell for cell in column if not is_gap(cell)]
    return 2 * sum(";" in cell.replace("; ", "") for cell in filled) > len(filled)


def holds_forms(lemmas: list[str], column: list[str]) -> bool:
    """Whether a third or more of a column's cells look like forms of the lemmas beside them."""
    pairs = [(lemma, cell) for lemma, cell in zip(lemmas, column, strict=True) if not is_gap(cell)]
    similar = sum(resemble(lemma, cell) and not looks_like_tags(cell) for lemma, cell in pairs)
    return 3 * similar >= len(pairs) > 0


def alternatives(lemma: str, cell: str) -> list[str]:
    """The forms in a cell. `,`, `;` and `/` part them, unless the lemma has that mark too, as `km/h` does."""
    separators = "".join(mark for mark in ",;/" if mark not in lemma)
    if not cell or is_gap(cell) or not separators:
        return [cell] if cell else []
    return re.split(rf"\s*[{separators}]\s*", cell)


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
