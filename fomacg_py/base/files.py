"""Read text as people save it, and write files whole or not at all."""

from __future__ import annotations

import codecs
import os
import stat

from fomacg_py.base.errors import InputError

TYPE_CHECKING = False  # these modules take longer to import than a short run takes
if TYPE_CHECKING:
    from contextlib import AbstractContextManager
    from typing import BinaryIO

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


class _Replacement:
    """A file beside `name`, which takes its place when the block ends without an error."""

    def __init__(self, name: str, mode: int | None) -> None:
        self._name = name
        self._mode = mode
        self._target = os.path.realpath(name)
        folder, base = os.path.split(self._target)
        self._partial = os.path.join(folder, f".{base[:100]}.{os.urandom(6).hex()}.part")

    def __enter__(self) -> BinaryIO:
        try:
            self._file = open(self._partial, "xb")
            if self._mode is not None:
                os.chmod(self._partial, stat.S_IMODE(self._mode))
        except BaseException as error:
            self._give_up(error)
            raise
        return self._file

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        try:
            self._file.close()
            if error is None:
                os.replace(self._partial, self._target)
        except BaseException as failure:
            self._give_up(failure)
            raise
        if error is not None:
            self._give_up(error)

    def _give_up(self, error: BaseException) -> None:
        from contextlib import suppress

        with suppress(OSError):
            os.unlink(self._partial)
        if isinstance(error, OSError) and error.filename in (None, self._partial):
            error.filename = self._name


def atomic_output(path: StrPath) -> AbstractContextManager[BinaryIO]:
    """A file that replaces `path` only when the block ends without an error."""
    name = os.fspath(path)
    try:
        mode = os.stat(name).st_mode
    except OSError:
        return _Replacement(name, None)
    # Pipes and devices such as /dev/stdout cannot be replaced.
    return _Replacement(name, mode) if stat.S_ISREG(mode) else open(name, "wb")


def write_atomic(path: StrPath, data: bytes | str) -> None:
    with atomic_output(path) as file:
        file.write(data.encode() if isinstance(data, str) else data)
