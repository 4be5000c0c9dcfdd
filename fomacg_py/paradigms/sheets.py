"""Split text into rows of cells, as editors and spreadsheets save it."""

from __future__ import annotations

import csv
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.segments import normalize
from fomacg_py.paradigms.tags import Tags, split_tags

DELIMITERS = {"tab": "\t", "comma": ",", "semicolon": ";", "bar": "|", "space": " "}

Notify = Callable[[str], None]
Line = tuple[int, list[str]]  # a line's number and its cells; a blank line has none

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*\n')
_TAG = re.compile(r"[=<]|^[A-Z\d.]+$")
_PHRASE = "phrase"  # the vote of a line that has spaces, but nothing like tags
_GAP = re.compile(r" {2,}")
_COMMENT = re.compile(r'\s*(?:"# |#(?![\t,;|]+[^\s,;|]))')
_MARKDOWN = re.compile(r"```\w*\s*|[ |]*:?--+:? *\|[ |:-]*")  # a fence, or the rule under a header
_LIST_COMMENT = re.compile(r'\s*"?# ')
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def refuse_workbook(data: bytes, name: str) -> None:
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name}: this is a workbook or an archive; save it as CSV or as text")
    if data.startswith(_COMPRESSED):
        raise InputError(f"{name}: the file is compressed; unpack it first")


def refuse_controls(text: str, name: str) -> None:
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{name}:{line}: control character U+{ord(control[0]):04X}; "
            "delete it, or name the file's encoding with --encoding"
        )


def decode_sheet(data: bytes, name: str, encoding: str | None = None) -> str:
    refuse_workbook(data, name)
    return clean_sheet(decode_text(data, name, encoding), name)


def clean_sheet(text: str, name: str) -> str:
    """The text of a file, composed, without the invisible characters that editors leave."""
    text = text.removesuffix("\x1a")
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")
    refuse_controls(text, name)
    return normalize(text)


def split_sheet(
    text: str, name: str, delimiter: str | None = None, comments: bool = True
) -> tuple[list[Line], str]:
    """The lines that are not comments, without their empty last cells, and the delimiter."""
    lines = list(enumerate(text.split("\n"), 1))
    if declared := _DECLARED.match(text):
        delimiter = delimiter or declared[1]
        del lines[0]
    if comments and "#" in text:
        lines = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    if "```" in text or "|" in text:
        lines = [(number, line) for number, line in lines if not _MARKDOWN.fullmatch(line)]
    delimiter = DELIMITERS.get(delimiter or "", delimiter) or _find_delimiter(lines, name)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise InputError(f"--delimiter: give one character, or one of {', '.join(DELIMITERS)}")
    rows = []
    for number, line in lines:
        if '"' in line or delimiter == " ":
            try:
                cells = _split_quoted(line, delimiter)
            except csv.Error:
                raise InputError(
                    f"{name}:{number}: a quote is not closed, or a cell holds a line break"
                ) from None
        else:
            cells = line.split(delimiter)
        if " " in line or delimiter != "\t":
            cells = [cell.strip() for cell in cells]
        if delimiter != "\t" and "\t" in line and any("\t" in cell for cell in cells):
            raise InputError(f"{name}:{number}: a cell holds a tab; delete it, or give --delimiter tab")
        while cells and not cells[-1]:
            cells.pop()
        rows.append((number, cells))
    return rows, delimiter


def unquote(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip())
    return quoted[1].replace('""', '"') if quoted else cell


def _split_quoted(line: str, delimiter: str) -> list[str]:
    line = line.strip(" ")
    if delimiter == "\t":  # rows that no spreadsheet wrote may have a bare quote as a word
        return [unquote(cell) for cell in line.split("\t")]
    if delimiter == " " and _GAP.search(line) and '"' not in line and len(line.split()) > 3:
        return _GAP.split(line)
    line = re.sub(f'" +(?={re.escape(delimiter)})', '"', line)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])


def with_cells(line: str, delimiter: str, new: Mapping[int, str]) -> str:
    """The line with other text in some of its cells."""
    plain = delimiter == "\t" or ('"' not in line and delimiter != " ")
    cells = line.split(delimiter) if plain else _split_quoted(line, delimiter)
    cells += [""] * (max(new) + 1 - len(cells))
    for place, text in enumerate(cells):
        text = new.get(place, text)
        if delimiter != "\t" and (delimiter in text or '"' in text):
            text = '"' + text.replace('"', '""') + '"'
        cells[place] = text
    return delimiter.join(cells)


def _find_delimiter(lines: list[tuple[int, str]], name: str) -> str:
    """The delimiter that most lines vote for."""
    sample = [(number, line.strip(" ")) for number, line in lines[:2000]]
    votes = Counter(_vote(line) for _, line in sample if line.strip())
    delimiter = max(votes, key=lambda vote: (votes[vote], vote != _PHRASE), default="\t")
    if delimiter != _PHRASE:
        return delimiter
    # `gave up` is one form and `rang past` is two cells. The forms of a phrase have a word in common.
    pairs = [(one.split(), other.split()) for (_, one), (_, other) in pairwise(sample) if one and other]
    if len(votes) == 1 and 2 * sum(not set(one) & set(other) for one, other in pairs) > len(pairs):
        number, line = next(line for line in sample if line[1])
        raise InputError(
            f"{name}:{number}: is `{line}` one form? "
            "Give --delimiter tab if it is, and --delimiter space if the space parts columns"
        )
    return "\t"


def _vote(line: str) -> str:
    if "\t" in line.strip():
        return "\t"
    bare = _QUOTED.sub("q", line).strip()
    first = re.search("[,;|]", bare)
    words = (bare[: first.start()] if first else bare).split()
    if first and (len(words) < 2 or " " in bare[first.start() :] or first[0] != ";"):
        # Tags hold semicolons too, and they may come first.
        return "," if bare.count(",") > 1 and first[0] == ";" else first[0]
    if len(words) < 2:
        return "\t"
    repeats = len(words) > 2 and words[0][:2] == words[1][:2]
    return " " if first or repeats or _TAG.search(words[-1]) else _PHRASE


def read_word_list(data: bytes, name: str, encoding: str | None = None) -> list[Line]:
    """The lines of a list that are neither blank nor comments.

    A word may have a comma, so commas and semicolons part cells only if every line has one.
    """
    text = decode_sheet(data, name, encoding)
    filled = [line for line in text.split("\n") if line.strip() and not _LIST_COMMENT.match(line)]
    bare = [_QUOTED.sub("q", line) for line in filled] if "\t" not in text else []
    delimiter = next((mark for mark in ",;" if len(bare) > 1 and all(mark in line for line in bare)), "\t")
    text = "\n".join("" if _LIST_COMMENT.match(line) else line for line in text.split("\n"))
    rows, _ = split_sheet(text, name, None if _DECLARED.match(text) else delimiter, comments=False)
    return [(number, list(filter(None, cells))) for number, cells in rows if any(cells)]


def read_tag_map(path: StrPath, encoding: str | None = None) -> dict[str, Tags]:
    """Read lines of a tag and the tags that replace it. A tag alone on its line is dropped."""
    name = os.fspath(path)
    tag_map: dict[str, Tags] = {}
    for number, line in enumerate(decode_sheet(read_bytes(path), name, encoding).split("\n"), 1):
        cells = [] if _COMMENT.match(line) else re.findall(r'[^\s,;"<>]+', line)
        if not cells or _DECLARED.match(line + "\n"):
            continue
        old, new = cells[0], split_tags(";".join(cells[1:]))
        if re.match(r'\s*(?:"[^"]*;[^"]*"|[^\s,;"]+;[^\s,"]+[\t ]+\S)', line):
            raise InputError(f"{name}:{number}: a line renames one tag; give each tag a line of its own")
        if tag_map.setdefault(old, new) != new:
            raise InputError(f"{name}:{number}: the tag {old} is already renamed on an earlier line")
    return tag_map
