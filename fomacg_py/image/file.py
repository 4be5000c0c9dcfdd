"""Pack tables into an image, and find them again. docs/formats.md describes the file."""

import sys
import zlib

from fomacg_py.base.errors import FormatError
from fomacg_py.image.layout import BLOBS, MAGIC, TABLES, VERSION

_PARTS = (*BLOBS, *TABLES)
_HEADER = 24  # magic, version, size, checksum, number of parts


def is_image(head: bytes) -> bool:
    return head[:4] == MAGIC[:4]


def is_outdated(data: bytes | memoryview) -> bool:
    """Whether an earlier release wrote the image. Its tables are of no use, but its model is."""
    return data[:8] == MAGIC and 0 < int.from_bytes(data[8:12], "little") < VERSION


def pack(parts: dict[str, bytes]) -> bytes:
    directory, body = bytearray(), bytearray()
    start = _HEADER + 8 * len(_PARTS)
    for name in _PARTS:
        directory += _number(start + len(body)) + _number(len(parts[name]))
        body += parts[name] + bytes(-len(parts[name]) % 8)
    checksum = zlib.crc32(body, zlib.crc32(directory))
    header = MAGIC + b"".join(map(_number, (VERSION, start + len(body), checksum, len(_PARTS))))
    return header + directory + body


def unpack(data: memoryview, name: str) -> dict[str, memoryview]:
    """The parts of an image, once its version, size and checksum are found good.

    Of an outdated image there is only the model, which has been the first part in every version.
    """

    def number(offset: int) -> int:
        return int.from_bytes(data[offset : offset + 4], "little")

    def refuse(cause: str) -> FormatError:
        return FormatError(f"{name}: {cause}; compile the grammar again with fomacg-comp")

    if len(data) < _HEADER:
        raise refuse("the image is cut off")
    if data[:8] != MAGIC:
        raise refuse("the image is damaged, perhaps by a transfer in text mode")
    if number(8) > VERSION:
        raise refuse(f"the image has format {number(8)}, newer than this release's {VERSION}")
    if len(data) < number(12):
        raise refuse(f"the image is cut off after {len(data)} of {number(12)} bytes")
    is_current = (number(8), number(20)) == (VERSION, len(_PARTS))
    if number(12) != len(data) or not (is_current or is_outdated(data)):
        raise refuse("the image is damaged: its header is wrong")
    if zlib.crc32(data[_HEADER:]) != number(16):
        raise refuse("the image is damaged: its checksum is wrong")
    if sys.byteorder != "little":
        raise FormatError(f"{name}: big-endian machines are not supported")
    parts = {}
    for index, part in enumerate(_PARTS if is_current else _PARTS[:1]):
        start, size = number(_HEADER + 8 * index), number(_HEADER + 8 * index + 4)
        if start % 8 or start + size > len(data):
            raise refuse(f"the image is damaged: its part {part!r} is out of place")
        parts[part] = data[start : start + size]
    return parts


def _number(value: int) -> bytes:
    return value.to_bytes(4, "little")
