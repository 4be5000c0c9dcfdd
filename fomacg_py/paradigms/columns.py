"""Find out how a sheet is laid out: its titles, its header, and what each column holds."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import combinations, islice

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.grids import Grid, holds_forms
from fomacg_py.paradigms.headings import (
    ROLES,
    SKIPPED,
    USUAL,
    alike,
    header_roles,
    is_gap,
    is_tag_column,
    looks_like_tags,
    names_a_slot,
    resemble,
    role_of,
    with_part_of_speech,
)
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.sheets import Line, Notify
from fomacg_py.paradigms.tags import Tags, derivation_target, part_of_speech, split_tags

GRID = "grid"
STARS = ("bans", "forms")

_SAMPLE = 500
_MOST_TITLES = 5
_MOST_COLUMNS = 8  # of a file without a header whose columns are worked out


@dataclass(frozen=True)
class Layout:
    """How a file of tables is laid out. What is left as None is found from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    columns: str | None = None
    skip_rows: int | None = None
    stars: str | None = None  # what `*form` stands for: one of STARS


class Columns:
    """The columns of a sheet that has one form in each row."""

    def __init__(self, roles: tuple[str, ...], delimiter: str) -> None:
        self.roles = roles
        self.form_at = roles.index("form")
        self.lemma_at = roles.index("lemma") if "lemma" in roles else None
        self.tagged = "tags" in roles or "pos" in roles
        self._tags_at = [at for at, role in enumerate(roles) if role == "tags"]
        self._pos_at = roles.index("pos") if "pos" in roles else None
        self._delimiter = delimiter

    def tags(self, cells: list[str]) -> Tags:
        tags: Tags = ()
        for at in self._tags_at:
            if ";" in cells[at] or not is_gap(cells[at]):
                tags += split_tags(cells[at])
        if self._pos_at is None or derivation_target(tags):
            return tags
        return with_part_of_speech(cells[self._pos_at], tags)

    def fit(self, cells: list[str], source: str) -> list[str]:
        """A row with a cell for each column."""
        roles, width = self.roles, len(self.roles)
        if len(cells) == width:
            return cells
        if len(cells) > width and roles[-1] == "tags" and self._delimiter in ";,":  # tags that nobody quoted
            return [*cells[: width - 1], self._delimiter.join(cells[width - 1 :])]
        missing = set(roles[len(cells) :]) - {SKIPPED, "form"}
        if {"tags", "pos"} & set(roles[: len(cells)]):
            missing -= {"tags", "pos"}
        starred = len(cells) > self.form_at and cells[self.form_at].startswith(NEVER)
        if len(cells) < width and (not missing or (starred and "lemma" not in missing)):
            return cells + [""] * (width - len(cells))
        raise InputError(
            f"{source}: expected {width} columns ({', '.join(roles)}), found {len(cells)}; "
            "mend the row, or describe the file with --delimiter, --columns and --skip-rows"
        )


def find_columns(
    lines: list[Line], name: str, delimiter: str, layout: Layout, notify: Notify
) -> tuple[list[Line], Columns | Grid]:
    """The lines below any title and header, and their columns."""
    if layout.skip_rows:
        lines = [line for line in lines if line[0] > layout.skip_rows]
    sample = list(islice((line for line in lines if line[1]), _SAMPLE))
    if not sample:
        raise InputError(f"{name}: the file has no tables")
    margin = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in sample)
    width = _usual_width(sample, margin, delimiter, layout)
    may_have_head = layout.skip_rows != 0
    if may_have_head and width > 1:
        sample = _without_titles(sample, name, notify)
    top, header = sample[0]
    below = [line for line in lines if line[0] > top]

    roles = header_roles(header) if may_have_head and layout.columns != GRID else None
    if roles:
        if not layout.columns:
            _tell_of_skipped(roles, header, f"{name}:{top}", notify)
        return below, Columns(_parse_columns(layout.columns) if layout.columns else roles, delimiter)
    named = set(map(role_of, header[margin:]))
    if may_have_head and not layout.columns and {"lemma"} < named <= {"lemma", "pos", "tags"}:
        raise InputError(f"{name}:{top}: no column is headed `form`; add one, or say which with --columns")
    grid = Grid(sample[0], margin)
    if layout.columns == GRID:
        return below, grid
    lines = [sample[0], *below]
    if layout.columns:
        return lines, Columns(_parse_columns(layout.columns), delimiter)
    _check_not_turned(sample, margin, name)
    if grid.fits(sample[1:]):
        grid.check_header(sample[1:], name, delimiter)
        grid.tell_of_lemmas(name, notify)
        return below, grid
    rows = [(number, cells[margin:]) for number, cells in sample if len(cells) - margin >= width]
    has_blanks = any(not cells for _, cells in lines[:-1])
    roles = _work_out_roles(rows or sample, name, width, has_blanks, notify)
    if layout.skip_rows is None and "tags" in roles:
        _check_first_row(rows, name, roles)
    return lines, Columns((SKIPPED,) * margin + roles, delimiter)


def _usual_width(sample: list[Line], margin: int, delimiter: str, layout: Layout) -> int:
    widths = Counter(len(cells) - margin for _, cells in sample)
    # Tags that nobody quoted fall into several cells.
    cut_tags = delimiter == ";" or (delimiter == "," and len(widths) > 1)
    wide = sum(count for size, count in widths.items() if size >= 3)
    if cut_tags and max(widths) > 3 and not layout.columns and 2 * wide > len(sample):
        return 3
    return max(widths, key=lambda width: (widths[width], width))


def _without_titles(sample: list[Line], name: str, notify: Notify) -> list[Line]:
    """A title is a first line with one filled cell."""
    for place, (number, cells) in enumerate(sample[:_MOST_TITLES]):
        if len(list(filter(None, cells))) > 1 or place + 1 == len(sample):
            return sample[place:]
        notify(f"{name}:{number}: skipped as a title: {' '.join(cells).strip()}")
    return sample[_MOST_TITLES:]


def _tell_of_skipped(roles: tuple[str, ...], header: list[str], source: str, notify: Notify) -> None:
    for place, (role, heading) in enumerate(zip(roles, header, strict=True)):
        if role == SKIPPED and heading:
            wanted = ",".join([*roles[:place], "tags", *roles[place + 1 :]])
            notify(f"{source}: the column `{heading}` is skipped; if it holds tags, give --columns={wanted}")


def _parse_columns(text: str) -> tuple[str, ...]:
    roles = tuple(role.strip() for role in text.split(","))
    once = [role for role in roles if role not in (SKIPPED, "tags")]
    if "form" not in once or len(set(once)) < len(once) or not set(once) <= set(ROLES):
        raise InputError(
            f"--columns: {text!r} must name `form`, and may name `lemma` and `pos` once and `tags` often; "
            f"`-` skips a column, and `{GRID}` alone means a row for each table"
        )
    return roles


def _work_out_roles(
    rows: list[Line], name: str, width: int, has_blanks: bool, notify: Notify
) -> tuple[str, ...]:
    """The roles in a file without a header."""
    source = f"{name}:{rows[0][0]}"
    filled = [cells for _, cells in rows if len(cells) >= width and (width != 3 or not is_gap(cells[1]))]
    columns = [list(column) for column in zip(*(cells[:width] for cells in filled), strict=True)]
    roles = _evident_roles(columns)
    if roles and roles != USUAL[3]:
        notify(f"{source}: read the columns as {','.join(roles)}; --columns overrides this")
        return roles
    if width not in USUAL:
        raise InputError(
            f"{source}: {width} columns and no header that we know; say which is which with --columns, "
            f"such as --columns lemma,form,tags,-, or give --columns {GRID} if each row is a whole table"
        )
    if columns:
        _check_not_a_grid(columns, source)
        _check_order(columns, source)
        if not has_blanks:
            _check_one_table(columns, source)
    return USUAL[width]


def _evident_roles(columns: list[list[str]]) -> tuple[str, ...] | None:
    """The roles, if one column has semicolons, and one repeats a word that another inflects."""
    if not 3 <= len(columns) <= _MOST_COLUMNS:
        return None
    half = len(columns[0]) / 2
    tags = [at for at, column in enumerate(columns) if sum(";" in cell for cell in column) > half]
    words = [at for at, column in enumerate(columns) if at not in tags and not column[0].isdigit()]
    pairs = [
        sorted(pair, key=lambda at: len(set(columns[at])))
        for pair in combinations(words, 2)
        if sum(map(alike, columns[pair[0]], columns[pair[1]])) > half
    ]
    if len(tags) != 1 or not pairs:
        return None
    lemma, form = pairs[0]
    repeated = len(set(columns[form])) > 1.5 * len(set(columns[lemma]))
    if (lemma, form, *tags) != (0, 1, 2) and (len(pairs) > 1 or not repeated):
        return None
    categories = [at for at in words if sum(bool(part_of_speech((cell,))) for cell in columns[at]) > half]
    named = dict.fromkeys(categories[:1], "pos") | {lemma: "lemma", form: "form", tags[0]: "tags"}
    return tuple(named.get(at, SKIPPED) for at in range(len(columns)))


def _check_not_turned(sample: list[Line], margin: int, name: str) -> None:
    """Refuse a table as grammars print it, with cases or persons down its side."""
    top, header = sample[0]
    corner = header[margin]
    side = [cells[margin] for _, cells in sample[1:]]
    labelled = len(header) > margin + 1 and role_of(corner) != "lemma" and ";" not in corner
    slots = len(side) == len(set(side)) > 1 and all(map(names_a_slot, side))
    if labelled and slots and not names_a_slot(corner):
        raise InputError(
            f"{name}:{top}: the first column holds tags, such as {side[0]}, where a grid has its lemmas; "
            f"give each word a row, or each form. If these are lemmas, give --columns {GRID}"
        )


def _check_not_a_grid(columns: list[list[str]], source: str) -> None:
    """Refuse rows that have forms where their tags should be."""
    lemmas = columns[0]
    if len(columns) == 1 or 3 * len(set(lemmas)) <= 2 * len(lemmas):
        return
    if holds_forms(lemmas, columns[-1]) and not any(map(is_tag_column, columns[1:])):
        usual = ",".join(USUAL[len(columns)])
        raise InputError(
            f"{source}: each row looks like a whole table, with forms in its last column; "
            f"give --columns {GRID}, and keep or add a first row that names the slots. "
            f"If the last column holds tags, give --columns {usual}"
        )


def _check_order(columns: list[list[str]], source: str) -> None:
    """Refuse columns that seem to be in another order than the usual one."""
    width, half = len(columns), len(columns[0]) // 2
    distinct = [len(set(column)) for column in columns]
    tagged = [sum(";" in cell for cell in column) for column in columns]

    def related(one: int, other: int) -> int:
        return sum(map(alike, columns[one], columns[other]))

    order = ""
    if width == 3:
        if related(0, 2) > max(2 * related(0, 1), half) or tagged[1] > max(tagged[2], half):
            order = "lemma,tags,form"
        elif related(1, 2) > max(2 * related(0, 1), half) or tagged[0] > max(tagged[2], half):
            order = "tags,form,lemma" if distinct[1] > distinct[2] else "tags,lemma,form"
        elif tagged[0] + tagged[1] > half:
            raise InputError(f"{source}: the words have semicolons in them; name the --delimiter")
        elif distinct[0] > max(1.5 * distinct[1], 2):
            order = "form,lemma,tags"
    elif width == 2:
        if related(0, 1) > half:
            order = "lemma,form"
        elif tagged[0] > tagged[1]:
            order = "tags,form"
    if order:
        raise InputError(
            f"{source}: the columns look like {order} rather than {','.join(USUAL[width])}; "
            "say which with --columns"
        )


def _check_one_table(columns: list[list[str]], source: str) -> None:
    """Refuse many words that nothing parts: no lemmas, and no blank lines."""
    width, rows = len(columns), len(columns[0])
    if width == 3 or rows <= 8:
        return
    slots_repeat = width == 2 and 2 * len(set(columns[1])) <= rows
    starts_differ = width == 1 and 2 * len({form[:2] for form in columns[0]}) > rows
    if slots_repeat or starts_differ:
        raise InputError(
            f"{source}: no lemma column, and no blank lines between tables; add either, "
            f"name the --delimiter, or give --columns {','.join(USUAL[width])} if this is one table"
        )


def _check_first_row(rows: list[Line], name: str, roles: tuple[str, ...]) -> None:
    """Refuse a first row that may be a header in words that we do not know."""
    if len(rows) < 3 or len(rows[0][1]) > len(roles):
        return
    (number, first), rest = rows[0], [cells for _, cells in rows[1:]]
    form_at, tags_at = roles.index("form"), roles.index("tags")
    word_at = roles.index("lemma") if "lemma" in roles else form_at
    word, form, tags, next_word = first[word_at], first[form_at], first[tags_at], rest[0][word_at]
    heads_slots = ";" in form and not any(";" in cells[form_at] for cells in rest[:1])
    if heads_slots and ";" in tags:
        raise InputError(
            f"{name}:{number}: there are tags where a form should be; for a header, give --columns {GRID}"
        )
    if ";" in tags or tags in {tag for cells in rest for tag in cells[tags_at].split(";")}:
        return
    inflects = word_at != form_at and (is_gap(form) or alike(word, form))
    if inflects or alike(word, next_word) or word[:1] == next_word[:1]:
        return
    if word_at != form_at and resemble(word, form) and looks_like_tags(tags):
        return
    grid = (
        "" if is_tag_column([cells[tags_at] for cells in rest]) else f"--columns {GRID} if it names slots, "
    )
    raise InputError(
        f"{name}:{number}: is `{', '.join(first)}` a header? "
        f"Give {grid}--skip-rows {number} if it names the columns, and --skip-rows 0 if it is no header"
    )
