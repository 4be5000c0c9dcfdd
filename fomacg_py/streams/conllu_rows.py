# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""CoNLL-U as the file has it: sentences of comments and ten-column rows. conllu.py makes cohorts of these."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fomacg_py.base.errors import StreamError
from fomacg_py.base.log import log_warning
from fomacg_py.base.sources import Source, chunks_of, name_of
from fomacg_py.streams._plain_rows import plain_row, plainly_numbered
from fomacg_py.streams.detection import decoded
from fomacg_py.streams.items import MOST_COHORT, NUL, Context, lines_of

NOTHING = "_"
_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_NUMBER = "(?:0|[1-9][0-9]{0,8})"
_ID = re.compile(rf"{_NUMBER}(?:[-.]{_NUMBER})?")
_HEAD = re.compile(f"_|{_NUMBER}")


class Row(NamedTuple):
    """A word (id `3`), a multiword token (`3-4`) or an empty node (`3.1`). An empty column is `_`."""

    id: str
    form: str
    lemma: str = NOTHING
    upos: str = NOTHING
    xpos: str = NOTHING
    feats: str = NOTHING
    head: str = NOTHING
    deprel: str = NOTHING
    deps: str = NOTHING
    misc: str = NOTHING
    line: int = 0

    def __str__(self) -> str:
        return "\t".join(self[:10])


class Sentence(NamedTuple):
    """Comments keep their `#`. `flush` says that a NUL followed, and then there may be no rows."""

    comments: list[str]
    rows: list[Row]
    flush: bool = False

    @property
    def words(self) -> list[Row]:
        return [row for row in self.rows if row.id.isdigit()]

    def __str__(self) -> str:
        lines = [*self.comments, *map(str, self.rows)]
        return "\n".join(lines) + "\n\n" if lines else ""


def _row(text: str, line: int) -> Row:
    cells = [cell.strip() or NOTHING for cell in text.split("\t")]
    while len(cells) > len(_COLUMNS) and cells[-1] == NOTHING:
        cells.pop()
    if len(cells) != len(_COLUMNS):
        raise StreamError(
            f"a line of CoNLL-U has 10 columns with tabs between them, and this has {len(cells)}"
        )
    row = Row._make([*cells, line])
    if not _ID.fullmatch(row.id):
        raise StreamError(f"the ID {row.id[:60]!r} is not like 3, 3-4 or 3.1")
    if not _HEAD.fullmatch(row.head):
        raise StreamError(f"the HEAD {row.head[:60]!r} is not a word's number, 0 or _")
    return row


def _check_numbers(rows: list[Row], context: Context) -> None:
    if plainly_numbered(rows):
        return
    total = sum(row.id.isdigit() for row in rows)
    last = covered = 0
    for row in rows:
        if row.id.isdigit():
            last += 1
            if int(row.id) != last:
                advice = "; a blank line must come between sentences" if row.id == "1" else ""
                raise context.fault(row.line, f"word {row.id} stands where word {last} should{advice}")
        elif "-" in row.id:
            start, end = map(int, row.id.split("-"))
            if start != last + 1 or not covered < start <= end <= total:
                raise context.fault(row.line, f"the token {row.id} does not stand right before its words")
            covered = end
    for row in rows:
        if row.head != NOTHING and int(row.head) > total:
            raise context.fault(row.line, f"the HEAD is {row.head}, but the sentence ends at word {total}")
    if rows and not total:
        raise context.fault(rows[0].line, "the sentence has no words")


def _with_line_feeds(texts: Iterable[str]) -> Iterator[str]:
    """A file that starts with carriage returns alone has them for line ends, as on an old Mac."""
    old_mac = None
    for text in texts:
        if old_mac is None and ("\n" in text or "\r" in text[:-1]):
            old_mac = "\n" not in text
        yield text.replace("\r", "\n") if old_mac else text


def sentences_in(texts: Iterable[str], context: Context) -> Iterator[Sentence]:
    """Comments that no row follows go to the next sentence, or make one of their own at the end."""
    comments: list[str] = []
    rows: list[Row] = []
    for number, line in lines_of(_with_line_feeds(texts), context, MOST_COHORT):
        if (row := plain_row(Row, line, number)) is not None:
            rows.append(row)
            continue
        text = line.rstrip("\r\n\0").lstrip("\ufeff")  # joined files have a byte-order mark each
        blank = not text.strip()
        if text.lstrip().startswith("#"):
            comments.append(text.lstrip())
        elif not blank:
            try:
                rows.append(_row(text, number))
            except StreamError as cause:
                raise context.fault(number, cause) from None
        if (blank and rows) or line[-1] == NUL:
            _check_numbers(rows, context)
            yield Sentence(comments, rows, line[-1] == NUL)
            comments, rows = [], []
    if rows or comments:
        _check_numbers(rows, context)
        yield Sentence(comments, rows)


def read_sentences(
    source: Source, *, name: str | None = None, encoding: str | None = None
) -> Iterator[Sentence]:
    """The sentences of a file or a text, lazily."""
    context = Context(name or name_of(source), log_warning)
    texts = decoded(chunks_of(source), context.name, "utf-8" if isinstance(source, str) else encoding)
    return sentences_in(texts, context)
