"""Reads a stream by chunks, from wherever a caller has it, and packs or unpacks compressed files."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, TypeAlias

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath

# The stream itself, a path, an open file, or pieces of the stream.
Source: TypeAlias = str | bytes | os.PathLike[str] | IO[bytes] | IO[str] | Iterable[bytes] | Iterable[str]

CHUNK = 1 << 16  # Ctrl-C is heard between chunks
_WHOLE = (str, bytes, bytearray, memoryview)
_UNPACKERS: dict[str, tuple[bytes | tuple[bytes, ...], Callable[..., Any]]] = {
    ".gz": (b"\x1f\x8b", gzip.open),
    ".xz": (b"\xfd7zXZ\0", lzma.open),
    ".bz2": (tuple(b"BZh%d%s" % (n, m) for n in range(1, 10) for m in (b"1AY&SY", b"\x17rE8P")), bz2.open),
}


def compression_of(path: StrPath) -> str:
    """The suffix that says how a file is compressed, or nothing."""
    suffix = os.path.splitext(path)[1].lower()
    return suffix if suffix in _UNPACKERS else ""


def packing(file: IO[bytes], suffix: str) -> AbstractContextManager[Any]:
    """Compresses into `file`, and leaves it open. Equal content gives equal bytes."""
    if suffix == ".gz":
        return gzip.GzipFile("", "wb", 6, file, mtime=0)
    return _UNPACKERS[suffix][1](file, "wb") if suffix else nullcontext(file)


def name_of(source: object) -> str:
    name = os.fspath(source) if isinstance(source, os.PathLike) else getattr(source, "name", None)
    return name if isinstance(name, str) else "<input>"


def chunks_of(source: Source) -> Iterator[bytes]:
    """The type is checked at once, and nothing is read until it is needed."""
    if isinstance(source, os.PathLike):
        return file_chunks(source)
    if isinstance(source, _WHOLE):
        return _slices([source])
    if hasattr(source, "read"):
        return _slices(_reads(source))
    if not isinstance(source, Iterable):
        raise TypeError(
            f"expected text, bytes, a Path, an open file or a list of pieces, not {type(source).__name__}"
        )
    return _slices(source)


def _reads(file: Any) -> Iterator[bytes | str]:
    # A pipe must not be kept waiting for a full chunk.
    read = file.readline if isinstance(file, io.TextIOBase) else getattr(file, "read1", file.read)
    try:
        while piece := read(CHUNK):
            yield piece
    except (OSError, EOFError, UnicodeError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{name_of(file)}: cannot read: {error}") from error


def _slices(pieces: Iterable[object]) -> Iterator[bytes]:
    for piece in pieces:
        if not isinstance(piece, _WHOLE):
            raise TypeError(f"each piece of a stream must be str or bytes, not {type(piece).__name__}")
        for start in range(0, len(piece), CHUNK):
            part = piece[start : start + CHUNK]
            # A lone surrogate is left for the reader, which names its place.
            yield part.encode("utf-8", "surrogatepass") if isinstance(part, str) else bytes(part)


def file_chunks(
    path: StrPath, name: str | None = None, progress: Callable[[int], object] | None = None
) -> Iterator[bytes]:
    """The content of a file, unpacked. `progress` is told how many of the stored bytes have been read."""
    name = name or os.fspath(path)
    try:
        with open(path, "rb") as file:
            head, claimed = file.peek(10), compression_of(name)
            unpack = next((opener for mark, opener in _UNPACKERS.values() if head.startswith(mark)), None)
            if claimed and not unpack:
                raise InputError(f"{name}: the name ends in {claimed}, but the file is not compressed so")
            with unpack(file) if unpack else file as content:
                while chunk := content.read1(CHUNK):
                    yield chunk
                    if progress:
                        progress(file.tell())
    except EOFError:
        raise InputError(f"{name}: the compressed file is cut off") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"{name}: cannot read: {error.strerror}") from None
        raise InputError(f"{name}: the compressed file is damaged: {error}") from None
