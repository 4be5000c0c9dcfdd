"""What hfst-lookup and flookup print: `wordform TAB lemma+Tag+Tag TAB weight`, a line for each reading.

A blank line ends a cohort. `a+N#b+N` is a compound, and `+?` says that there is no analysis.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable, Iterator
from itertools import groupby

from fomacg_py.base.errors import LimitError
from fomacg_py.streams import tabular
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import MOST_COHORT, Context, Item, Token, Word, as_lines, joined

_UNKNOWN = "+?"
_EMPTY_TAG = "_"
_INFINITE = float((1 << 48) - 1)  # CG-3's largest number
_LEMMA = re.compile(r"[^+]*(?:\+*(?=\+))?")  # of several plus signs, the last ends it, as in C+++N


def _weight_tag(field: str, number: int, context: Context) -> str:
    """HFST's weights have single precision, which shows in the last digits."""
    weight = _INFINITE
    if field != "inf":
        try:
            [single] = struct.unpack("f", struct.pack("f", float(field.replace(",", "."))))
        except (ValueError, OverflowError):
            context.warn_once(number, "a weight is not a number, so it counts as 0")
            single = 0.0
        weight = single * context.weight_factor
    return f"<{context.weight_tag}:{weight:f}>"


def _parts(analysis: str, marks: str) -> list[list[str]]:
    """The lemma and the tags of each part of a compound. A mark counts where more tags follow it."""
    lemma = next(_LEMMA.finditer(analysis))[0]
    *inner, last = [lemma, *analysis[len(lemma) :].split("+")[1:]]
    parts: list[list[str]] = [[]]
    for piece in inner:
        while cut := next((at for at, letter in enumerate(piece) if letter in marks), 0):
            parts[-1].append(piece[:cut])
            parts.append([])
            piece = piece[cut + 1 :]
        parts[-1].append(piece)
    if last:
        parts[-1].append(last)
    return parts


def _reading(wordform: str, analysis: str, weight: list[str], context: Context) -> Reading:
    levels = [
        Reading(lemma, [*(tag or _EMPTY_TAG for tag in tags), *weight])
        for lemma, *tags in _parts(analysis, context.compound_marks)
    ]
    if not levels[-1].baseform:
        levels[-1] = Reading(wordform, levels[-1].tags)
    return joined(levels if context.left_to_right else levels[::-1])


def _token(rows: Iterator[tuple[int, str, str]], context: Context) -> Token:
    first = size = 0
    wordform = ""
    readings = []
    for number, line, _ in rows:
        form, analysis, *more = line.split("\t")[:3]
        if not first:
            first, wordform = number, form
        elif form != wordform:
            context.warn_once(number, "no blank line comes before this word, so it joins the one above")
        size += len(line)
        try:
            if size > MOST_COHORT:
                raise LimitError(f"a cohort has more than {MOST_COHORT:,} characters")
            if [analysis, *more][-1] != _UNKNOWN:
                weight = [_weight_tag(field, number, context) for field in more]
                readings.append(_reading(wordform, analysis, weight, context))
        except LimitError as cause:
            raise context.fault(number, cause) from None
    return Token(Word(wordform, (), tuple(readings), ()), line=first)


def _items(lines: Iterator[tuple[int, str]], context: Context) -> Iterator[Item]:
    rows = ((number, tabular.squeezed(line), line) for number, line in lines)
    for is_cohort, group in groupby(rows, lambda row: "\t" in row[1]):
        if is_cohort:
            yield _token(group, context)
            continue
        for number, content, line in group:
            if content and not content.startswith("<"):
                context.warn_once(number, "a line has no tab, so it is taken as text")
            if content:
                yield line


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    return tabular.read_requests(texts, context, _items)


def _analysis(reading: Reading, context: Context) -> str:
    levels = ["+".join((level.baseform, *level.tags)) for level in (reading, *reading.subreadings)]
    return context.compound_marks[:1].join(levels if context.left_to_right else levels[::-1])


def _spell(token: Token, context: Context) -> str:
    if token.removed:
        return as_lines(token.text)
    form = tabular.one_field(token.word.wordform, token, context)
    analyses = [_analysis(reading, context) for reading in token.word.readings] or [_UNKNOWN]
    lines = [f"{form}\t{tabular.one_field(analysis, token, context)}\n" for analysis in analyses]
    return "".join([as_lines(token.wordbound), *lines, "\n", as_lines(token.text)])


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    return tabular.write_window(items, context, "the FST format", _spell)
