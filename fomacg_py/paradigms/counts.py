"""Count the words of a text, or read their counts from a frequency list."""

from __future__ import annotations

import csv
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import log

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.segments import normalize
from fomacg_py.paradigms.sheets import refuse_controls, refuse_workbook, unquote

_NUMBER = r'"?(?P<count>\d{1,3}(?:[.,\'\xa0\u202f]\d{3})+|\d{1,18}(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?)"?'
_GAP = r"(?:\s*[,;]\s*|\s+)"
_WORD = r"(?P<word>[^\s,;]+|[^\s,;][^\t]{0,200}?[^\s,;]|[,;])"
_ORDERS = (
    re.compile(rf'"?\d+\.?"?{_GAP}(?=\D){_WORD}{_GAP}{_NUMBER}[\s,;]*'),  # a rank comes first
    re.compile(rf"{_WORD}{_GAP}{_NUMBER}(?:\t.*|[\s,;]*)"),
    re.compile(rf"{_NUMBER}{_GAP}{_WORD}[\s,;]*"),
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:\D\d{3})+")
_NOT_A_COUNT = re.compile(r"[\s,;]\W*(?:n/?a|nan|inf\w*|null|div/0|value|ref)\W*$|\d", re.IGNORECASE)
_HEADER = re.compile(r'(?=.*\w"?[\t,;]\W*\w)(?:.*[\t,;])?\W*(?:count|freq\w*)\W*(?:[\t,;].*)?', re.IGNORECASE)
_UNITS = re.compile(r"[,;]|[^\t,;\"]+$|.*[)\]]$")  # a second row of headings: no word, or a bracket
_PAIR = re.compile(rf"[^\s,;]+{_GAP}{_NUMBER}")
_COUNT = re.compile(_NUMBER)
_CELLS = re.compile(r"[^\W\d][,;]\s*(?:[^\W\d]|[~<>])")
_MOST_HEADINGS = 3


def read_counts(paths: StrPath | Iterable[StrPath], encoding: str | None = None) -> dict[str, float]:
    """The count of each form, in lower case, over texts and frequency lists."""
    counts: dict[str, float] = defaultdict(float)
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        for form, count in count_forms(read_bytes(path), os.fspath(path), encoding).items():
            counts[form.lower()] += count
    return dict(counts)


def attestation(forms: Iterable[str], counts: Mapping[str, float]) -> float:
    """The sum of log(count + 1) over the distinct forms."""
    return sum(log(count_of(form, counts) + 1) for form in sorted({form.lower() for form in forms}))


def count_of(form: str, counts: Mapping[str, float]) -> float:
    """Some lists fold case further than to lower case: ß becomes ss."""
    return counts.get(form.lower()) or counts.get(form.casefold(), 0)


def count_forms(data: bytes, name: str, encoding: str | None = None) -> Mapping[str, float]:
    """The count of each form as it is spelled. Lines of a word and a number make a frequency list."""
    refuse_workbook(data, name)
    text = normalize(decode_text(data, name, encoding))
    text = _without_other_columns(text)
    sample = _first_lines(text)
    for order in _ORDERS:
        matches = [match for line in sample if len(line) < 300 and (match := order.fullmatch(line))]
        words = sum(len(match["word"].split()) == 1 for match in matches)
        if 2 * words > len(sample) and len(sample) - len(matches) <= _MOST_HEADINGS + len(sample) // 10:
            return _read_list(text, sample, name, order)
    import regex  # slow to import, and only text needs it

    word = regex.compile(r"\p{L}[\p{L}\p{M}]*(?:[-'\u2019\u200c\u200d][\p{L}\p{M}]+)*")
    counts: Counter[str] = Counter()
    for line in text.replace("\xad", "").split("\n"):
        counts.update(word.findall(line))
    return counts


def _first_lines(text: str) -> list[str]:
    return [line for line in map(str.strip, text[:20_000].split("\n")[:200]) if line.strip(",;")]


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == "\t" or '"' not in line or len(line) > csv.field_size_limit():
        return [unquote(cell).strip() for cell in line.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]


def _without_other_columns(text: str) -> str:
    """A sheet with further columns, cut down to its words and counts. Other text is left as it is."""
    sample = _first_lines(text)
    if 2 * sum(bool(_PAIR.fullmatch(line)) for line in sample if len(line) < 300) >= len(sample):
        return text
    for delimiter in "\t;,":
        rows = [_cells(line, delimiter) for line in sample]
        width, usual = Counter(map(len, rows)).most_common(1)[0]
        if width < 3 or usual < 3 or 2 * usual <= len(rows):
            continue
        if places := _word_and_count([cells for cells in rows if len(cells) == width]):
            lines = text.split("\n")
            for number, line in enumerate(lines):
                if len(cells := _cells(line.strip(), delimiter)) > max(places):
                    lines[number] = "\t".join(cells[place] for place in places)
            return "\n".join(lines)
    return text


def _word_and_count(rows: list[list[str]]) -> tuple[int, int] | None:
    """The first column of distinct words, and the nearest column of numbers that are not ranks."""
    words, counts = [], []
    for place, column in enumerate(zip(*rows, strict=True)):
        if 2 * sum(bool(_COUNT.fullmatch(cell)) for cell in column) > len(rows):
            whole = [int(cell) for cell in column if cell.isdecimal() and len(cell) < 19]
            if len(whole) < 3 or any(after != before + 1 for before, after in pairwise(whole)):
                counts.append(place)
        elif 5 * len({cell for cell in column if len(cell.split()) == 1}) >= 4 * len(rows):
            words.append(place)
    if not words or not counts:
        return None
    return words[0], next((place for place in counts if place > words[0]), counts[-1])


def _read_list(text: str, sample: list[str], name: str, order: re.Pattern[str]) -> dict[str, float]:
    refuse_controls(text, name)
    rows: list[tuple[str, str]] = []
    headed = False
    delimited = 2 * sum("," in line or ";" in line for line in sample) > len(sample)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if len(line) < 300 and (match := order.fullmatch(line)) and not (delimited and _spans_cells(match)):
            word, digits = match.group("word", "count")
            rows.append((unquote(word).strip() if word[0] == '"' else word, digits))
        elif not line.strip(",;") or line[0] == "#":
            continue
        elif not rows and len(line) < 300 and _HEADER.fullmatch(line):
            headed = True
        elif rows or (headed and not _UNITS.match(line)) or ("\t" in line and _NOT_A_COUNT.search(line)):
            raise InputError(f"{name}:{number}: expected a word and its count, as on the other lines")
    # 1.200 is a fraction only where the list has other numbers that must be fractions.
    fractions = any(not digits.isdigit() and not _THOUSANDS.fullmatch(digits) for _, digits in rows)
    numbers = [_number(digits, fractions) for _, digits in rows]
    if len(rows) > 2 and rows[-1][0].lower() in ("total", "sum") and 2 * numbers[-1] == sum(numbers):
        del rows[-1], numbers[-1]
    counts: dict[str, float] = defaultdict(float)
    for (word, _), count in zip(rows, numbers, strict=True):
        counts[word] += count
    if 0 < max(counts.values()) < 1:  # relative frequencies: the rarest word was seen once
        rarest = min(filter(None, counts.values()))
        return {form: count / rarest for form, count in counts.items()}
    return dict(counts)


def _spans_cells(match: re.Match[str]) -> bool:
    """In `cat,about 12` the word is not `cat,about`."""
    word, line = match["word"], match.string
    return word[0] != '"' and bool(_CELLS.search(word)) and not set(line.replace(word, "", 1)) & set("\t,;")


def _number(digits: str, fractions: bool) -> float:
    try:
        if digits.isdigit() or fractions or not _THOUSANDS.fullmatch(digits):
            return float(digits.replace(",", "."))
    except ValueError:  # several separators, so they part thousands after all
        pass
    return float(re.sub(r"\D", "", digits))
