"""The .fma file. docs/analyzer.md describes the format."""

from __future__ import annotations

import mmap
import zlib

from fomacg_py.analyzer._lookup import Transducer
from fomacg_py.analyzer.symbols import tag_text
from fomacg_py.base.errors import FormatError, InputError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

MAGIC = b"\x89FMA\r\n\x1a\n"
VERSION = 1
_CHECKED = 16  # the checksum covers the file from here on
_HEADER = 36

Data = bytes | mmap.mmap


def is_analyzer(head: bytes) -> bool:
    """Whether a file that starts with these bytes is an analyzer."""
    return head[:4] == MAGIC[:4]


def _words(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(4, "little") for number in numbers)


def pack(
    columns: tuple[bytes, bytes, bytes, bytes, bytes],
    tags: Iterable[str],
    alphabet: Iterable[str],
    tag_map: Mapping[str, tuple[str, ...]],
) -> bytes:
    texts = [
        "".join(f"{tag}\n" for tag in tags).encode(),
        "".join(sorted(alphabet)).encode(),
        "".join("\t".join((old, *new)) + "\n" for old, new in sorted(tag_map.items())).encode(),
    ]
    counts = _words(len(columns[4]), len(columns[1]) // 4, *map(len, texts))
    body = b"".join([counts, *columns, *texts])
    return MAGIC + _words(VERSION, zlib.crc32(body)) + body


def map_file(name: str) -> Data:
    try:
        with open(name, "rb") as file:
            try:
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            except (OSError, ValueError):  # a pipe, or an empty file
                head = file.read(len(MAGIC))
                return head + file.read() if head == MAGIC else head
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None


class Contents:
    """A stored analyzer, checked whole."""

    def __init__(self, data: Data, name: str) -> None:
        self.data = data
        states, arcs, *sizes = _read_header(data, name)
        start = _HEADER + 4 + 5 * states + 12 * arcs
        size = start + sum(sizes)
        try:
            if len(data) < size:
                raise FormatError(f"it is cut off after {len(data):,} of {size:,} bytes")
            if len(data) > size:
                raise FormatError(f"it has {len(data):,} bytes, and its header says {size:,}")
            if _words(zlib.crc32(memoryview(data)[_CHECKED:])) != data[_CHECKED - 4 : _CHECKED]:
                raise FormatError("its checksum is wrong")
            texts = []
            for length in sizes:
                texts.append(data[start : start + length].decode())
                start += length
            self.tags = texts[0].split("\n")[:-1]
            rows = [line.split("\t") for line in texts[2].split("\n")[:-1]]
            self.tag_map = {row[0]: tuple(row[1:]) for row in rows}
            written = [tag_text(tag).encode() for tag in self.tags]
            self.transducer = Transducer(data, _HEADER, states, arcs, written, texts[1])
        except (FormatError, UnicodeDecodeError) as error:
            cause = error if isinstance(error, FormatError) else "its text is not UTF-8"
            raise FormatError(f"{name}: the analyzer is damaged: {cause}; build it again") from None
        self.states, self.arcs = states, arcs


def _read_header(data: Data, name: str) -> list[int]:
    head = data[:_HEADER]
    if not head:
        raise FormatError(f"{name}: the file is empty, and so not an analyzer")
    if not MAGIC.startswith(head[:4]):
        raise FormatError(
            f"{name}: not a fomacg analyzer; `fomacg build` makes one from a model, a .dix or AT&T text"
        )
    if len(head) < _HEADER:
        raise FormatError(f"{name}: the analyzer is damaged: it is cut off in its header; build it again")
    if not head.startswith(MAGIC):
        raise FormatError(f"{name}: the analyzer is damaged: it was copied as text; build it again")
    version, _, *counts = (int.from_bytes(head[at : at + 4], "little") for at in range(8, _HEADER, 4))
    if version > VERSION:
        raise FormatError(
            f"{name}: the analyzer has format {version}, and this release reads up to {VERSION}; "
            "upgrade fomacg, or build it again"
        )
    if not version:
        raise FormatError(f"{name}: the analyzer is damaged: it has no version; build it again")
    return counts
