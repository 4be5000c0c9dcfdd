"""Read the rows of a sheet as runs of one lemma each, and tell of what may not be meant as it is read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.columns import Columns
from fomacg_py.paradigms.headings import DASHES, header_roles, is_gap_beside, resemble
from fomacg_py.paradigms.model import Row, Table
from fomacg_py.paradigms.notation import NEVER, VARIANT
from fomacg_py.paradigms.sheets import Line, Notify
from fomacg_py.paradigms.tags import part_of_speech

_WIDE = re.compile("[\uff21-\uff3a\uff41-\uff5a]")  # full-width Latin letters
_ODD_SIGN = re.compile(rf"[(\[?<&]|[.*]$|{_WIDE.pattern}")  # of a note, of markup, or of a slip


class Run(NamedTuple):
    table: Table
    after_blank: bool


def split_mark(text: str) -> tuple[str, str]:
    """The mark and the form in `!form` or `*form`. A backslash shields a form's own first character."""
    emphasis = text.startswith(NEVER) and text.endswith(NEVER)  # Markdown's **form**
    mark = text[0] if len(text) > 1 and text[0] in (VARIANT, NEVER) and not emphasis else ""
    form = text[len(mark) :]
    return mark, form[1:] if len(form) > 1 and form[0] == "\\" else form


class RowReader:
    def __init__(self, name: str, columns: Columns, stars: str | None, notify: Notify) -> None:
        self._name = name
        self._columns = columns
        self._stars = stars
        self._notify = notify
        self._told: set[str] = set()
        self._starred: list[tuple[int, str, Row]] = []  # line, lemma and row

    def runs(self, lines: list[Line]) -> list[Run]:
        runs = list(self._runs(lines))
        self._tell_of_respelled_lemmas([run.table for run in runs])
        if self._starred and self._stars is None:
            self._tell_of_stars(runs)
        return runs

    def _runs(self, lines: list[Line]) -> Iterator[Run]:
        columns, width = self._columns, len(self._columns.roles)
        lemma_at = columns.lemma_at
        merged = lemma_at is not None and _has_merged_cells(lines, lemma_at)
        table: Table | None = None
        blank = False
        place = 0
        for number, cells in lines:
            if not cells:
                blank = True
                continue
            if len(cells) != width:
                cells = columns.fit(cells, f"{self._name}:{number}")
            lemma = "" if lemma_at is None else cells[lemma_at]
            text = cells[columns.form_at]
            if table is None or blank or (lemma and lemma != table.lemma):
                if table is not None and _repeats_header(cells, columns):
                    continue
                if not lemma and (lemma_at is not None or text in DASHES):
                    raise InputError(f"{self._name}:{number}: the table starts without a lemma")
                table = Table(lemma or self._marked(text, lemma)[1], [], f"{self._name}:{number}")
                place = 0
                yield Run(table, blank)
                blank = False
            mark, form = self._marked(text, lemma)
            place += not mark
            row = Row(form, columns.tags(cells) if columns.tagged else (str(place),), mark)
            if mark == NEVER:
                self._starred.append((number, table.lemma, row))
            elif is_gap_beside(table.lemma, text):
                self._tell_of_gap(text, number)
                continue
            else:
                self._check_form(row, table.lemma, number)
            if not lemma and lemma_at is not None:
                self._check_empty_lemma(table, row, number, merged)
            table.rows.append(row)

    def _marked(self, text: str, lemma: str) -> tuple[str, str]:
        if text[:1] not in "!*\\" or text[:1] == lemma[:1]:
            return "", text
        mark, form = split_mark(text)
        return ("" if mark == NEVER and self._stars == "forms" else mark), form

    def _tell_of_gap(self, text: str, number: int) -> None:
        if text not in DASHES:
            self._tell_once(text, number, f"`{text}` is read as a gap; if it is a form, write `\\{text}`")

    def _check_form(self, row: Row, lemma: str, number: int) -> None:
        form, tags, _ = row
        if not form.isalpha() and any(sign in form and sign not in lemma for sign in ("/", ", ")):
            self._tell_once("/", number, f"`{form}` is read as one form; give each variant a row of its own")
        if (odd := _ODD_SIGN.search(form)) and odd[0] not in lemma and not _WIDE.search(lemma):
            self._tell_once("(", number, f"`{form}` is read as a form, `{odd[0]}` included")
        elif form.isupper() and len(form) > 3 and not lemma.isupper():
            self._tell_once("A", number, f"`{form}` is read as a form, capitals included")
        if not tags:
            raise InputError(f"{self._name}:{number}: the form {form!r} has no tags")

    def _check_empty_lemma(self, table: Table, row: Row, number: int, merged: bool) -> None:
        """An empty lemma repeats the one above, as merged cells are saved. But it may be a slip."""
        taken = not row.mark and row.tags in [above.tags for above in table.rows]
        variant = taken and row.tags == table.rows[-1].tags
        if merged and (variant or not taken):
            return
        similar = any(resemble(row.form, other) for other in (table.lemma, *(one.form for one in table.rows)))
        if not similar or (taken and not merged):
            raise InputError(
                f"{self._name}:{number}: the lemma is empty, and {row.form!r} may not be a form of "
                f"{table.lemma!r} above it; write the lemma in"
            )
        if not merged:
            self._notify(f"{self._name}:{number}: the lemma is empty: read as {table.lemma!r}")

    def _tell_once(self, kind: str, number: int, message: str) -> None:
        if kind not in self._told:
            self._told.add(kind)
            self._notify(f"{self._name}:{number}: {message}")

    def _tell_of_respelled_lemmas(self, tables: list[Table]) -> None:
        """`dog` with a singular and `Dog` with a plural may be one table."""
        for above, table in pairwise(tables):
            if above.lemma == table.lemma or _plain(above.lemma) != _plain(table.lemma):
                continue
            slots, others = ({row.tags for row in one.rows} for one in (above, table))
            if slots.isdisjoint(others) and set(map(part_of_speech, slots)) == set(
                map(part_of_speech, others)
            ):
                self._notify(
                    f"{table.source}: `{table.lemma}` and `{above.lemma}` above it are read as two words"
                )

    def _tell_of_stars(self, runs: list[Run]) -> None:
        """A star on a slot's only form may mean `reconstructed`, as in UniMorph."""
        filled = {(table.lemma, row.tags) for table, _ in runs for row in table.rows if row.mark != NEVER}
        alone = [
            (number, row)
            for number, lemma, row in self._starred
            if row.tags and row.form not in DASHES and (lemma, row.tags) not in filled
        ]
        if alone:
            number, row = alone[0]
            self._notify(
                f"{self._name}:{number}: `*{row.form}` is read as a ban, though its slot has no other form "
                f"(such rows: {len(alone):,}). If stars mark reconstructed forms, as in UniMorph, "
                "give --stars forms; if they are bans, --stars bans"
            )


def _plain(lemma: str) -> str:
    return unicodedata.normalize("NFKC", lemma).casefold().rstrip(".,")


def _has_merged_cells(lines: list[Line], lemma_at: int) -> bool:
    """Whether it is the file's way to write a lemma only once."""
    lemmas = [cells[lemma_at] for _, cells in lines if len(cells) > lemma_at]
    empty = lemmas.count("")
    return 5 * empty >= len(lemmas) and empty > sum(one == other != "" for one, other in pairwise(lemmas))


def _repeats_header(cells: list[str], columns: Columns) -> bool:
    """A header in mid-file, as joining files leaves."""
    return ";" not in cells[-1] and len(cells) > 2 and header_roles(cells) == columns.roles
