"""Read text as people save it, and write files whole or not at all."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from fomacg_py.base.errors import InputError

StrPath = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def detect_encoding(head: bytes, encoding: str | None = None) -> str:
    """The codec for a file that starts with `head`. A byte-order mark beats `encoding`."""
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return codec
    if encoding is not None:
        try:
            "a".encode(encoding)
        except LookupError:
            raise InputError(f"--encoding: {encoding!r} is not a known text encoding") from None
        return encoding
    # UTF-16 without a mark: spaces, tabs and newlines put NULs on one side of the byte pairs.
    sample = head[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) >= max(2, len(sample) // 24) and min(even, odd) * 8 <= max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decode a whole file, and turn CRLF and CR into LF."""
    codec = detect_encoding(data, encoding)
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name}:{line}: byte 0x{error.object[error.start]:02x} is not valid {codec}; "
            "save the file as UTF-8, or name its encoding with --encoding (such as cp1252)"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_bytes(path: StrPath) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot read: {error.strerror}") from None


def read_text(path: StrPath, encoding: str | None = None) -> str:
    return decode_text(read_bytes(path), os.fspath(path), encoding)


@contextmanager
def atomic_output(path: StrPath) -> Iterator[BinaryIO]:
    """A file that replaces `path` only when the block ends without an error."""
    name = os.fspath(path)
    try:
        mode: int | None = os.stat(name).st_mode
    except OSError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        # Pipes and devices such as /dev/stdout cannot be replaced.
        with open(name, "wb") as file:
            yield file
        return
    target = os.path.realpath(name)
    folder, base = os.path.split(target)
    partial = os.path.join(folder, f".{base[:100]}.{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as file:
            if mode is not None:
                os.chmod(partial, stat.S_IMODE(mode))
            yield file
        os.replace(partial, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(partial)
        if isinstance(error, OSError) and error.filename in (None, partial):
            error.filename = name
        raise


def write_atomic(path: StrPath, data: bytes | str) -> None:
    with atomic_output(path) as file:
        file.write(data.encode() if isinstance(data, str) else data)
