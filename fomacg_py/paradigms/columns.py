"""Find out which columns of a sheet hold the lemma, the form and the tags."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import combinations, islice

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.grids import grid_rows
from fomacg_py.paradigms.sheets import Line, Notify

_HEADINGS = {
    "lemma": "lemma lemmas lemmata lema lemme lexeme headword base baseform citationform dictionaryform",
    "form": "form forms forma forme word wordform inflected inflectedform inflection surface surfaceform",
    "tags": "tags tag features feature feats msd morphology analysis slot unimorph grammar gram description",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_USUAL = {1: ("form",), 2: ("form", "tags"), 3: ("lemma", "form", "tags")}
_NOTES = re.compile(r"id|(gloss(es)?|meaning|translation|note|remark|comment|source)s?", re.IGNORECASE)
_MOST_TITLES = 5
_MOST_COLUMNS = 8  # of a file without a header whose columns are worked out
GRID = "grid"


@dataclass(frozen=True)
class Layout:
    """How a file of tables is laid out. What is left as None is found from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    columns: str | None = None
    skip_rows: int | None = None


def find_columns(
    lines: list[Line], name: str, delimiter: str, layout: Layout, notify: Notify
) -> tuple[list[Line], tuple[str, ...]]:
    """The lines below any title and header, and the role of each column."""
    if layout.skip_rows:
        lines = [line for line in lines if line[0] > layout.skip_rows]
    sample = list(islice((line for line in lines if line[1]), 500))
    if not sample:
        raise InputError(f"{name}: the file has no tables")
    margin = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in sample)
    widths = Counter(len(cells) - margin for _, cells in sample)
    width = max(widths, key=lambda width: (widths[width], width))
    if delimiter in ";," and max(widths) > 3 and not layout.columns and (delimiter == ";" or len(widths) > 1):
        width = 3 if sum(count for size, count in widths.items() if size >= 3) * 2 > len(sample) else width

    roles: tuple[str, ...] | None = None
    start = 0
    for place, (_, cells) in enumerate(sample[: _MOST_TITLES + 1] if layout.skip_rows != 0 else []):
        if roles := _header(cells):
            start = place + 1
            break
        if width == 1 or len(list(filter(None, cells))) > 1:
            break
        start = place + 1
    for number, cells in sample[: start - bool(roles)]:
        notify(f"{name}:{number}: skipped as a title: {' '.join(cells).strip()}")
    if start:
        lines = [line for line in lines if line[0] > sample[start - 1][0]]
        sample = sample[start:]
    if not sample:
        raise InputError(f"{name}: the file has no tables")
    if layout.columns == GRID or not roles and not layout.columns:
        grid = _lemma_first(sample, margin, sample[0][1])
        if layout.columns or _is_grid(grid):
            corner = grid[0][1][0]
            grid = _lemma_first(lines, margin, sample[0][1])
            return list(grid_rows(grid, name, bool(corner) and not _role(corner))), _USUAL[3]
    if layout.columns:
        return lines, _parse_columns(layout.columns)
    if roles:
        return lines, roles
    rows = [(number, cells[margin:]) for number, cells in sample if len(cells) - margin >= width]
    if (roles := _evident_roles(rows, width)) and roles != _USUAL[3]:
        notify(f"{name}:{rows[0][0]}: read the columns as {','.join(roles)}; --columns overrides this")
    elif width in _USUAL:
        roles = _USUAL[width]
        _check_order(rows, name, width, any(not cells for _, cells in lines[:-1]))
    else:
        raise InputError(
            f"{name}:{sample[0][0]}: {width} columns and no header; say which is which with --columns, "
            f"such as --columns lemma,form,tags,-, or give --columns {GRID} if each row is a whole table"
        )
    if layout.skip_rows is None and "tags" in roles:
        places = [roles.index(role) for role in _USUAL[3] if role in roles]
        ordered = [(number, [cells[at] for at in places] + cells[width:]) for number, cells in rows]
        _check_first_row(ordered, name, len(places))
    return lines, ("-",) * margin + roles


def _role(heading: str) -> str:
    return _ROLES.get(re.sub(r"[\W_]", "", heading.lower()), "")


def _lemma_first(lines: list[Line], margin: int, header: list[str]) -> list[Line]:
    """A grid with the column that is headed `lemma` in front, and without columns of notes."""
    first = next((at for at, heading in enumerate(header) if _role(heading) == "lemma"), margin)
    dropped = {*range(margin), first, *(at for at, heading in enumerate(header) if _NOTES.fullmatch(heading))}
    return [
        (number, [(cells[first:] or [""])[0], *(cell for at, cell in enumerate(cells) if at not in dropped)])
        for number, cells in lines
        if cells
    ]


def _is_grid(sample: list[Line]) -> bool:
    """Whether the first row holds tags, and each row below it the forms of its first cell."""
    (corner, *headings), *rows = (cells for _, cells in sample[:20])
    forms = [(cells[0], cell) for cells in rows for cell in cells[1:] if len(cell) > 1]
    if not headings or any(";" in cell for _, cell in forms):
        return False
    if ";" not in corner and any(_alike(corner, one) or _role(one) == "form" for one in headings):
        return False
    tagged = all(";" in heading or heading.isupper() for heading in headings if heading)
    if not tagged and corner and _role(corner) != "lemma":
        return False
    similar = sum(SequenceMatcher(None, lemma[:50], form[:50]).ratio() >= 0.5 for lemma, form in forms)
    return 3 * similar > 2 * len(forms)


def _evident_roles(rows: list[Line], width: int) -> tuple[str, ...] | None:
    """The roles, if one column has semicolons, and one repeats a word that another inflects."""
    if not 3 <= width <= _MOST_COLUMNS:
        return None
    columns = list(zip(*(cells[:width] for _, cells in rows), strict=True))
    tags = [at for at, column in enumerate(columns) if 2 * sum(";" in cell for cell in column) > len(rows)]
    words = [at for at, column in enumerate(columns) if at not in tags and not column[0].isdigit()]
    pairs = [
        sorted(pair, key=lambda at: len(set(columns[at])))
        for pair in combinations(words, 2)
        if 2 * sum(map(_alike, columns[pair[0]], columns[pair[1]])) > len(rows)
    ]
    if len(tags) != 1 or not pairs:
        return None
    lemma, form = pairs[0]
    if (lemma, form, *tags) != (0, 1, 2) and (
        len(pairs) > 1 or len(set(columns[form])) <= 1.5 * len(set(columns[lemma]))
    ):
        return None
    named = {lemma: "lemma", form: "form", tags[0]: "tags"}
    return tuple(named.get(at, "-") for at in range(width))


def _header(cells: list[str]) -> tuple[str, ...] | None:
    roles = [_role(cell) or "-" for cell in cells]
    if "lemma" not in roles and roles.count("form") == 2:  # word, form, tags
        roles[roles.index("form")] = "lemma"
    roles = ["-" if role in roles[:place] else role for place, role in enumerate(roles)]
    if {"form", "tags"} <= set(roles) and ("lemma" in roles or len(list(filter(None, cells))) == 2):
        return tuple(roles)
    usual = _USUAL[3]
    # One heading may be unknown. But `form, form, N;SG` and `lemma, lemmas, N;PL` are rows.
    if len(cells) == 3 and sum(map(str.__eq__, roles, usual)) == 2 and not _alike(cells[0], cells[1]):
        return usual
    return None


def _parse_columns(text: str) -> tuple[str, ...]:
    roles = tuple(role.strip() for role in text.split(","))
    named = [role for role in roles if role != "-"]
    if "form" not in named or len(set(named)) < len(named) or not set(named) <= set(_HEADINGS):
        raise InputError(
            f"--columns: {text!r} must name `form`, and may name `lemma` and `tags`, once each; "
            f"`-` skips a column, and `{GRID}` alone means a row for each table"
        )
    return roles


def _alike(one: str, other: str) -> bool:
    """Whether two cells could be forms of one word."""
    other = other.lstrip("!*")
    return bool(one) and 2 * sum(letter in other for letter in one) > len(one) and one[:2] in other


def _check_order(rows: list[Line], name: str, width: int, has_blanks: bool) -> None:
    """Refuse columns that seem to be in another order than the usual one."""

    def alike(one: int, other: int) -> int:
        return sum(_alike(cells[one], cells[other]) for _, cells in rows)

    def distinct(column: int) -> int:
        return len({cells[column] for _, cells in rows})

    def tagged(column: int) -> int:
        return sum(";" in cells[column] for _, cells in rows)

    order = ""
    if width == 3:
        if alike(0, 2) > max(2 * alike(0, 1), len(rows) // 2) or tagged(1) > max(tagged(2), len(rows) // 2):
            order = "lemma,tags,form"
        elif alike(1, 2) > max(2 * alike(0, 1), len(rows) // 2) or tagged(0) > max(tagged(2), len(rows) // 2):
            order = "tags,form,lemma" if distinct(1) > distinct(2) else "tags,lemma,form"
        elif tagged(0) + tagged(1) > len(rows) // 2:
            raise InputError(f"{name}:{rows[0][0]}: the words have semicolons in them; name the --delimiter")
        elif distinct(0) > max(1.5 * distinct(1), 2):
            order = "form,lemma,tags"
    elif width == 2:
        if alike(0, 1) > len(rows) // 2:
            order = "lemma,form"
        elif tagged(0) > tagged(1):
            order = "tags,form"
    if order:
        raise InputError(
            f"{name}:{rows[0][0]}: the columns look like {order} rather than {','.join(_USUAL[width])}; "
            "say which with --columns"
        )
    if width < 3 and not has_blanks and len(rows) > 8:
        repeats = width == 2 and distinct(1) * 2 <= len(rows)
        if repeats or (width == 1 and len({cells[0][:2] for _, cells in rows}) * 2 > len(rows)):
            raise InputError(
                f"{name}:{rows[0][0]}: no lemma column, and no blank lines between tables; add either, "
                f"name the --delimiter, or give --columns {','.join(_USUAL[width])} if this is one table"
            )


def _check_first_row(rows: list[Line], name: str, width: int) -> None:
    """Refuse a first row that may be a header in words that we do not know."""
    if len(rows) < 3:
        return
    (number, first), rest = rows[0], [cells for _, cells in rows[1:]]
    tags = {tag for cells in rest for tag in cells[width - 1].split(";")}
    if (
        len(first) > width
        or ";" in first[-1]
        or first[-1] in tags
        or _alike(first[0], first[width - 2])
        and width == 3
    ):
        return
    if not any(_alike(first[0], cells[0]) or first[0][:1] == cells[0][:1] for cells in rest[:1]):
        raise InputError(
            f"{name}:{number}: is `{', '.join(first)}` a header? "
            f"Give --skip-rows {number} if it is, and --skip-rows 0 if it is not"
        )
