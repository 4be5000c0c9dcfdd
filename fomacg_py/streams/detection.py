"""Tells a stream's encoding and format from its start, without waiting for more than it needs."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from fomacg_py.base.errors import FomacgError, StreamError
from fomacg_py.base.files import detect_encoding
from fomacg_py.streams.formats import FORMATS

_MOST_HEAD = 1 << 20
# Superblanks and escapes are matched only to be passed over.
_SIGN = re.compile(
    r'(?P<visl>^(?:; )?"<.*>"(?=\s)|^<STREAMCMD:[A-Z]+[:>])'
    r"|(?P<apertium>\^(?:\\.|[^\\^$\n])*\$)|\\.|\[(?:\\.|[^\\\[\]])*\]",
    re.M,
)


def _codec(head: bytes, encoding: str | None) -> str:
    # NULs also end requests, so it takes many to be a sign of UTF-16.
    sample = head[:4096]
    wide = len(sample) >= 16 and sample.count(0) * 3 >= len(sample) and sample.strip(b"\0\n")
    return detect_encoding(head, encoding or (None if wide else "utf-8"))


def decoded(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[str]:
    """All that comes before a bad byte is given before the error."""
    chunks, head = iter(chunks), b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 4 or head[:1] < b"\xef":  # a byte-order mark is whole by then
            break
    if head.startswith((b"\x1f\x8b", b"\xfd7zX")):
        raise StreamError(f"{name}:1: the stream is compressed; unpack it, or give the file's name")
    codec, line = _codec(head, encoding), 1
    decoder = codecs.getincrementaldecoder(codec)()
    for data in chain([head], chunks, [None]):
        state = decoder.getstate()
        try:
            text = decoder.decode(data or b"", data is None)
        except UnicodeDecodeError as error:
            decoder.setstate(state)
            text = decoder.decode((data or b"")[: -(len(error.object) - error.start)])
            yield text
            line += text.count("\n")
            raise StreamError(
                f"{name}:{line}: byte 0x{error.object[error.start]:02x} is not valid {error.encoding}; "
                "save the stream as UTF-8, or name its encoding with --encoding (such as cp1252)"
            ) from None
        except UnicodeError as error:  # UTF-16 without the mark that its codec needs
            raise StreamError(f"{name}:1: not {codec}: {error}") from None
        line += text.count("\n")
        yield text


def evident_format(head: str, final: bool) -> str | None:
    """The format of a stream that starts so, if there is a sign of one. With `final`, no more will come."""
    for name, signs in FORMATS.items():
        if signs.opening and re.match(signs.opening, head):
            return name
    for sign in _SIGN.finditer(head + "\n" * final):
        if sign["visl"] or (sign["apertium"] and re.search("[/<]", sign[0])):
            return sign.lastgroup
    for name, signs in FORMATS.items():
        if final and signs.line and re.search(f"^{signs.line}", head, re.M):
            return name
    return None


def _format(head: str, final: bool) -> str | None:
    found = evident_format(head, final)
    if found or not final:
        return found
    # What is left of an Apertium stream: cohorts without readings, blanks alone, or a cohort that is cut off.
    bare = any(sign["apertium"] for sign in _SIGN.finditer(head))
    blank = not _SIGN.sub("", head).strip() or "\0" in head
    return "apertium" if bare or blank or re.search(r"\^[^\s/]+/", head) else None


def detect(texts: Iterator[str], name: str, flag: str, otherwise: str = "") -> tuple[str, Iterator[str]]:
    """The format, and the whole of the stream again.

    Where the content does not tell, the format is `otherwise`. Without that, the error names `flag`.
    """
    head = ""
    try:
        for text in texts:
            head += text
            final = "\0" in text or len(head) > _MOST_HEAD
            if found := _format(head, final):
                return found, chain([head], texts)
            if final:
                break
    except FomacgError as error:
        if found := _format(head, True):
            return found, _then_raise(head, error)
        raise
    if found := _format(head, True) or otherwise:
        return found, chain([head], texts)
    raise StreamError(
        f"{name}:1: no cohort of any stream format is found; "
        f"raw text needs an analyzer, and {flag} names the format of a stream"
    )


def _then_raise(head: str, error: FomacgError) -> Iterator[str]:
    yield head
    raise error
