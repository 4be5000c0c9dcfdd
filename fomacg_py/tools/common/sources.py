"""The streams that the tools read, held whole and in a format that the engine takes."""

from __future__ import annotations

import os
import re
import sys
from typing import TYPE_CHECKING, NamedTuple

from fomacg_py.base.errors import InputError, StreamError
from fomacg_py.base.sources import chunks_of, file_chunks
from fomacg_py.streams import convert, written
from fomacg_py.streams.detection import decoded, detect
from fomacg_py.streams.formats import FORMATS

if TYPE_CHECKING:
    from collections.abc import Callable

ENGINE_STREAMS = ("apertium", "visl")
_JSON_START = re.compile(rb'[^^"]{0,200}"w"\s*:')
_RAW_TEXT = "raw text goes through an analyzer first; see --help"


class Source(NamedTuple):
    name: str
    data: bytes  # UTF-8
    stream: str

    def pieces(self) -> list[bytes]:
        """Each cohort as written, with the text after it. The first also has the text before it."""
        return [piece.encode() for piece in written.pieces(self.data.decode(), self.stream, self.name)]

    def for_engine(self, left_to_right: bool, warn: Callable[[str], None]) -> Source:
        """In the VISL stream, unless the engine reads it as it is."""
        if self.stream in ENGINE_STREAMS:
            return self
        parts = convert(
            self.data, "visl", stream=self.stream, left_to_right=left_to_right, name=self.name, warn=warn
        )
        return Source(self.name, "".join(parts).encode(), "visl")


def read_file(path: str) -> tuple[str, bytes]:
    """What messages call a file, and its content, unpacked. `-` is standard input."""
    if path != "-":
        return path, b"".join(file_chunks(path))
    descriptor = os.dup(sys.stdin.fileno())  # the reader closes it
    return "<stdin>", b"".join(file_chunks(descriptor, "<stdin>"))  # type: ignore[arg-type]


def as_utf8(name: str, data: bytes, encoding: str | None = None) -> bytes:
    """`encoding` is for a file that is not Unicode."""
    try:
        text = "".join(decoded([data], name, None))
    except StreamError:
        if encoding is None:
            raise
        text = "".join(decoded([data], name, encoding))
    return (text if "\n" in text else text.replace("\r", "\n")).encode()


def source_of(name: str, data: bytes, stream: str | None = None, encoding: str | None = None) -> Source:
    """Without `stream`, the content tells the format."""
    data = as_utf8(name, data, encoding)
    if not data.strip():
        raise InputError(f"{name}: there is no cohort in it: it is empty")
    return Source(name, data, stream or _format_of(name, data))


def _format_of(name: str, data: bytes) -> str:
    if _JSON_START.match(data):
        return "jsonl"  # perhaps in an array or under a comment, whose line the reader will name
    try:
        return detect(decoded(chunks_of(data), name, "utf-8"), name, "--stream")[0]
    except StreamError:
        raise InputError(f"{name}: there is no cohort in it; {_RAW_TEXT}") from None


def read_source(path: str, stream: str | None = None, encoding: str | None = None) -> Source:
    return source_of(*read_file(path), stream, encoding)


def no_cohorts(source: Source) -> InputError:
    return InputError(f"{source.name}: there is no cohort of {FORMATS[source.stream].title}; {_RAW_TEXT}")
