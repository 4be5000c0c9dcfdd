"""Count the words of a text, or read their counts from a frequency list."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from fomacg_py.errors import InputError
from fomacg_py.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.segments import normalize
from fomacg_py.paradigms.sheets import refuse_workbook, unquote

_NUMBER = r'"?(?P<count>\d{1,3}(?:[,\xa0\u202f]\d{3})+|\d+(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?)"?'
_ORDERS = (
    re.compile(rf"(?P<word>.{{1,200}}?)\s*[\s,;]\s*{_NUMBER}[\s,;]*"),
    re.compile(rf"{_NUMBER}\s*[\s,;]\s*(?P<word>\S+?|\S.{{0,60}}?)[\s,;]*"),
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:\D\d{3})+")
_MOST_HEADINGS = 3


def read_counts(paths: StrPath | Iterable[StrPath], encoding: str | None = None) -> dict[str, float]:
    """The count of each form, in lower case, over texts and frequency lists."""
    counts: dict[str, float] = defaultdict(float)
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        for form, count in count_forms(read_bytes(path), os.fspath(path), encoding).items():
            counts[form.lower()] += count
    return dict(counts)


def count_forms(data: bytes, name: str, encoding: str | None = None) -> Mapping[str, float]:
    """The count of each form as it is spelled. Lines of a word and a number make a frequency list."""
    refuse_workbook(data, name)
    text = normalize(decode_text(data, name, encoding))
    sample = [line for line in map(str.strip, text[:20_000].split("\n")[:200]) if line.strip(",;")]
    for order in _ORDERS:
        matches = [match for line in sample if len(line) < 300 and (match := order.fullmatch(line))]
        words = sum(len(match["word"].split()) == 1 for match in matches)
        if 2 * words > len(sample) and len(sample) - len(matches) <= _MOST_HEADINGS + len(sample) // 10:
            return _read_list(text, name, order)
    import regex  # slow to import, and only text needs it

    word = regex.compile(r"\p{L}[\p{L}\p{M}]*(?:[-'\u2019\u200c\u200d][\p{L}\p{M}]+)*")
    counts: Counter[str] = Counter()
    for line in text.replace("\xad", "").split("\n"):
        counts.update(word.findall(line))
    return counts


def _read_list(text: str, name: str, order: re.Pattern[str]) -> dict[str, float]:
    counts: dict[str, float] = defaultdict(float)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if len(line) < 300 and (match := order.fullmatch(line)):
            digits = match["count"]
            digits = (
                re.sub(r"\D", "", digits) if _THOUSANDS.fullmatch(digits) and "." not in digits else digits
            )
            counts[unquote(match["word"]).strip()] += float(digits.replace(",", "."))
        elif counts and line.strip(",;") and not line.startswith("#"):
            raise InputError(f"{name}:{number}: expected a word and its count, as on the lines above")
    if 0 < max(counts.values()) < 1:  # relative frequencies: the rarest word was seen once
        rarest = min(filter(None, counts.values()))
        return {form: count / rarest for form, count in counts.items()}
    return dict(counts)
