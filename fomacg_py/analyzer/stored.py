"""The .fma file. docs/formats.md describes the format."""

from __future__ import annotations

import zlib

from fomacg_py.analyzer._lookup import Manner, Transducer
from fomacg_py.analyzer.symbols import FIRST_TAG, tag_text
from fomacg_py.base.errors import FormatError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from mmap import mmap
    from typing import TypeAlias

    from fomacg_py.analyzer._machines import Machine
    from fomacg_py.analyzer.options import Options

    Data: TypeAlias = bytes | memoryview | mmap

MAGIC = b"\x89FMA\r\n\x1a\n"
VERSION = 2
_CHECKED = 16  # the checksum covers the file from here on
_HEADER_SIZES = {1: 36, 2: 48}  # format 1 lacks the last three counts, which are then 0
_WEIGHT_ROW = 12  # bytes

# The names that dictionaries give to the tags that steer compounding. The first that one has counts.
_LEFT_TAGS = (":co:only-L", ":compound:only-L", "@co:only-L", "@compound:only-L", "compound-only-L")
_RIGHT_TAGS = (":co:R", ":compound:R", "@co:R", "@compound:R", "compound-R")


def is_analyzer(head: bytes) -> bool:
    """Whether a file that starts with these bytes is an analyzer in fomacg's own format."""
    return head[:4] == MAGIC[:4]


def _words(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(4, "little") for number in numbers)


def pack(
    machine: Machine,
    tags: Iterable[str],
    alphabet: Iterable[str],
    tag_map: Mapping[str, tuple[str, ...]],
    weighted_symbols: Iterable[tuple[int, float]],
    final_weights: dict[int, float] | None = None,
    as_lt_proc: bool = False,
) -> bytes:
    import struct

    columns, weighted_finals = machine.columns(final_weights or {})
    tables = [
        b"".join(struct.pack("<Id", *row) for row in rows) for rows in (weighted_symbols, weighted_finals)
    ]
    texts = [
        "".join(f"{tag}\n" for tag in tags).encode(),
        "".join(sorted(alphabet)).encode(),
        "".join("\t".join((old, *new)) + "\n" for old, new in sorted(tag_map.items())).encode(),
    ]
    states, arcs = len(columns[4]), len(columns[1]) // 4
    rows = [len(table) // _WEIGHT_ROW for table in tables]
    body = b"".join([_words(states, arcs, *map(len, texts), *rows, as_lt_proc), *columns, *tables, *texts])
    return MAGIC + _words(VERSION, zlib.crc32(body)) + body


class Contents:
    """A stored analyzer, checked whole. `as_lt_proc` says that it was converted from lttoolbox's binary."""

    def __init__(self, data: Data, name: str) -> None:
        self.data = data
        try:
            self._read(memoryview(data), name)
        except _Damage as error:
            raise FormatError(f"{name}: the analyzer is damaged: {error}; build it again") from None

    def _read(self, data: memoryview, name: str) -> None:
        header, counts = _read_header(bytes(data[: _HEADER_SIZES[VERSION]]), name)
        self.states, self.arcs, *sizes, weighted_symbols, weighted_finals, origin = counts
        start = header + 4 + 5 * self.states + 12 * self.arcs
        start += _WEIGHT_ROW * (weighted_symbols + weighted_finals)
        _check_bytes(data, start + sum(sizes))
        if origin > 1:
            raise _Damage(f"its origin is {origin}, which is neither 0 nor 1")
        self.as_lt_proc = bool(origin)
        tags, alphabet, tag_map = _read_texts(data, start, sizes)
        self.tags = tags.split("\n")[:-1]
        rows = [line.split("\t") for line in tag_map.split("\n")[:-1]]
        self.tag_map = {row[0]: tuple(row[1:]) for row in rows}
        # lt-proc escapes nothing in a tag.
        written = [(f"<{tag}>" if self.as_lt_proc else tag_text(tag)).encode() for tag in self.tags]
        shape = self.states, self.arcs, weighted_symbols, weighted_finals
        try:
            self.transducer = Transducer(data[header:], shape, written, alphabet, self.as_lt_proc)
        except FormatError as error:
            raise _Damage(error) from None

    def compound_tags(self) -> tuple[int, int]:
        """The symbols that mark the left and the right part of a compound. 0 is for one that it lacks."""
        return self._first_of(_LEFT_TAGS), self._first_of(_RIGHT_TAGS)

    def _first_of(self, names: tuple[str, ...]) -> int:
        return next((FIRST_TAG + self.tags.index(name) for name in names if name in self.tags), 0)

    def analysis_manner(self, options: Options) -> Manner:
        compound_tags = self.compound_tags() if options.compounds else None
        if compound_tags == (0, 0) and not self.as_lt_proc:
            compound_tags = None
        return Manner(self.transducer, options, compound_tags, False, False)

    def generation_manner(self, options: Options) -> Manner:
        # A generator from `lt-comp rl` already has its readings on the input side.
        inverse = not (self.as_lt_proc and self.transducer.has_tags_in_forms)
        return Manner(self.transducer, options, None, True, inverse)


class _Damage(Exception):
    """The cause alone."""


def _read_header(head: bytes, name: str) -> tuple[int, list[int]]:
    """The size of the header, and its counts."""
    if not head:
        raise FormatError(f"{name}: the file is empty, and so not an analyzer")
    if not MAGIC.startswith(head[:4]):
        raise FormatError(
            f"{name}: not a fomacg analyzer; `fomacg build` makes one from a model, a .dix or AT&T text, "
            "and a whole .automorf.bin needs no building"
        )
    if len(head) < _CHECKED:
        raise _Damage("it is cut off in its header")
    if not head.startswith(MAGIC):
        raise _Damage("it was copied as text")
    version = int.from_bytes(head[8:12], "little")
    if version > VERSION:
        raise FormatError(
            f"{name}: the analyzer has format {version}, and this release reads up to {VERSION}; "
            "upgrade fomacg, or build it again"
        )
    if not version:
        raise _Damage("it has no version")
    size = _HEADER_SIZES[version]
    if len(head) < size:
        raise _Damage("it is cut off in its header")
    counts = head[_CHECKED:size].ljust(_HEADER_SIZES[VERSION] - _CHECKED, b"\0")
    return size, [int.from_bytes(counts[at : at + 4], "little") for at in range(0, len(counts), 4)]


def _check_bytes(data: memoryview, size: int) -> None:
    if len(data) < size:
        raise _Damage(f"it is cut off after {len(data):,} of {size:,} bytes")
    if len(data) > size:
        raise _Damage(f"it has {len(data):,} bytes, and its header says {size:,}")
    if _words(zlib.crc32(data[_CHECKED:])) != data[_CHECKED - 4 : _CHECKED]:
        raise _Damage("its checksum is wrong")


def _read_texts(data: memoryview, start: int, sizes: list[int]) -> list[str]:
    texts = []
    for size in sizes:
        try:
            texts.append(str(data[start : start + size], "utf-8"))
        except UnicodeDecodeError:
            raise _Damage("its text is not UTF-8") from None
        start += size
    return texts
