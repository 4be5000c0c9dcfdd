"""The streams that the tools read: their bytes, their format, and their cohorts as written."""

from __future__ import annotations

import re
import sys
from importlib import import_module
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import decode_text, detect_encoding, read_bytes

_PACKERS = {b"\xfd7zXZ\0": "lzma", b"\x1f\x8b": "gzip"}
_VISL_COHORT = re.compile(rb'(?m)^"<.*>"')
# What the stream's commands hide, else a cohort.
_VISL_PART = re.compile(
    rb'(?m)^(?:<STREAMCMD:IGNORE>(?s:.*?)(?:^<STREAMCMD:RESUME>|\Z)|<STREAMCMD:EXIT>(?s:.*)|("<.*>"))'
)
_APERTIUM_COHORT = re.compile(rb"\^[^\s^$][^\n^$]*\$")
# An escape, a wordbound blank or a superblank, else a cohort.
_APERTIUM_PART = re.compile(rb"\\.|\[\[(?:[^\\\]]|\\.)*\]\]|\[(?:[^\\\]]|\\.)*\]|(\^(?:[^\\$]|\\.)*\$)", re.S)
_FIELD = re.compile(r"/((?:[^\\/]|\\.)*)", re.S)
_ESCAPE = re.compile(r"\\(.)", re.S)


class Source(NamedTuple):
    name: str
    data: bytes
    stream: str  # "apertium" or "visl"


def read_source(path: str, stream: str | None = None) -> Source:
    name, data = ("<stdin>", sys.stdin.buffer.read()) if path == "-" else (path, read_bytes(path))
    for magic, packer in _PACKERS.items():
        if data.startswith(magic):
            try:
                data = import_module(packer).decompress(data)
            except Exception as error:  # each packer has its own family
                raise InputError(f"{name}: cannot be unpacked: {error}") from None
    if detect_encoding(data) != "utf-8":
        data = decode_text(data, name).encode()
    return Source(name, data, stream or detect_stream(data))


def detect_stream(data: bytes) -> str:
    """Either stream may quote the other in its text, so the one with more cohorts wins."""
    first = _VISL_COHORT.search(data)
    if first is None:
        return "apertium"
    sample = data[: first.end() + (1 << 16)]
    return (
        "visl" if len(_VISL_COHORT.findall(sample)) >= len(_APERTIUM_COHORT.findall(sample)) else "apertium"
    )


def pieces(source: Source) -> list[bytes]:
    """Each cohort as written, with the text after it. The first also has the text before it."""
    if source.stream == "visl":
        starts = [match.start() for match in _VISL_PART.finditer(source.data) if match[1]]
    else:
        starts = [match.start() for match in _APERTIUM_PART.finditer(source.data) if match[1]]
    bounds = [0, *starts[1:], len(source.data)]
    return [source.data[start:end] for start, end in zip(bounds, bounds[1:], strict=False)]


def written_readings(source: Source) -> list[list[str]]:
    """The readings of each cohort of an Apertium stream, as they are spelled there, without escapes."""
    known: dict[bytes, list[str]] = {}
    found = []
    for cohort in filter(None, _APERTIUM_PART.findall(source.data)):
        if cohort not in known:
            fields = _FIELD.findall("/" + cohort[1:-1].decode(errors="replace"))
            known[cohort] = [_ESCAPE.sub(r"\1", field) for field in fields[1:]]
        found.append(known[cohort])
    return found
