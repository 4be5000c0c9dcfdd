"""Bytes in, bytes out: decoding, requests and faults, for analysis and generation alike."""

from __future__ import annotations

import codecs
import io

from fomacg_py.analyzer._lookup import Scanner
from fomacg_py.base.errors import FomacgError, LimitError, StreamError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.analyzer.generation import Generator

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF32_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zX", b"PK\3\4")
_SLICE = 1 << 16
_MARK_FAULT = "fomacg-mark-fault"


def _mark_fault(error: UnicodeError) -> tuple[str, int]:
    """Leave a lone surrogate for a bad byte, so that the text before it and the next request survive."""
    assert isinstance(error, UnicodeDecodeError)
    return chr(0xDC00 + error.object[error.start]), error.end


codecs.register_error(_MARK_FAULT, _mark_fault)


class Session:
    """One stream, fed in chunks of any size. A session belongs to one thread at a time.

    A fault raises a FomacgError, whose `output` holds what was decided before it and not yet returned.
    With `null_flush` it only ends its request, and goes to `on_error` if that is given.
    """

    _decoder: codecs.IncrementalDecoder | io.IncrementalNewlineDecoder | None

    def __init__(
        self,
        engine: Scanner | Generator,
        *,
        name: str,
        encoding: str | None,
        keep_line_ends: bool,
        null_flush: bool,
        on_error: Callable[[FomacgError], object] | None,
        as_lt_proc: bool = False,
    ) -> None:
        self._as_lt_proc = as_lt_proc
        self._engine, self._name, self._encoding = engine, name, encoding
        self._keep_line_ends, self._null_flush, self._on_error = keep_line_ends, null_flush, on_error
        if encoding is not None:
            self._choose_decoder(b"")  # refuses an unknown name now
        self._start()

    def _start(self) -> None:
        self._decoder = None
        self._head = b""
        self._codec = "utf-8"
        self._request = 1
        self._skipping = False
        self._engine.reset()

    def feed(self, chunk: bytes) -> bytes:
        """Take more input, and return the output that it decides."""
        return self._run(chunk, final=False)

    def finish(self) -> bytes:
        """End the input and return the rest of the output. The session can then take a new stream."""
        return self._run(b"", final=True)

    def _choose_decoder(self, head: bytes) -> None:
        if head.startswith(_COMPRESSED) and not self._null_flush:
            raise StreamError(f"{self._name}:1: this is a compressed file or a document; give plain text")
        self._codec = "utf-8"
        if self._encoding is not None or head[:1] >= b"\xef" or b"\0" in head[:4096]:
            from fomacg_py.base.files import detect_encoding

            # NULs end requests there, so they are no sign of UTF-16.
            self._codec = detect_encoding(head, self._encoding or ("utf-8" if self._null_flush else None))
        if self._codec == "utf-8-sig" and self._as_lt_proc and self._keep_line_ends:
            self._codec = "utf-8"  # lt-proc passes the byte-order mark on
        decoder = codecs.getincrementaldecoder(self._codec)(_MARK_FAULT)
        self._decoder = decoder if self._keep_line_ends else io.IncrementalNewlineDecoder(decoder, True)

    def _undecided(self, head: bytes) -> bool:
        """Whether more bytes are needed to tell the encoding."""
        if self._null_flush and b"\0" in head and head[0] < 0xEF:
            return False
        return len(head) < 4 and (b"\n" not in head or any(mark.startswith(head) for mark in _MARKS))

    def _run(self, chunk: bytes, final: bool) -> bytes:
        if self._decoder is None:
            chunk = self._head = self._head + chunk
            if not final and self._undecided(chunk):
                return self._engine.take()
            self._head = b""
        try:
            if self._decoder is None:
                self._choose_decoder(chunk)
            for start in range(0, len(chunk), _SLICE):
                self._read(self._decode(chunk[start : start + _SLICE], False))
            if final:
                self._read(self._decode(b"", True))
                self._push("", True)
                if self._null_flush and self._as_lt_proc:  # lt-proc ends its input with a NUL of its own
                    self._engine.end_request()
                self._start()
        except BaseException as error:
            output = self._engine.take()
            if isinstance(error, FomacgError):
                error.output = output
            self._start()
            raise
        return self._engine.take()

    def _decode(self, data: bytes, final: bool) -> str:
        assert self._decoder is not None
        try:
            return self._decoder.decode(data, final)
        except UnicodeError as error:  # such as UTF-16 that lacks the mark which its codec needs
            raise StreamError(f"{self._name}:1: not {self._codec}: {error}") from None

    def _read(self, text: str) -> None:
        if self._null_flush:
            *ended, text = text.split("\0")
            for request in ended:
                self._push(request, True)
                self._engine.end_request()
                self._request += 1
                self._skipping = False
        if text:
            self._push(text, False)

    def _push(self, text: str, ends: bool) -> None:
        if self._skipping:
            return
        try:
            self._push_valid(text)
            if ends:
                self._engine.flush()
        except (StreamError, LimitError) as cause:
            place = f"{self._name}:{self._engine.line}:{max(self._engine.column, 1)}"
            request = f"request {self._request}: " if self._null_flush else ""
            error = type(cause)(f"{place}: {request}{cause}")
            if not self._null_flush or self._on_error is None:
                raise error from None
            self._skipping = True
            self._on_error(error)

    def _push_valid(self, text: str) -> None:
        try:
            if not text.isascii():
                text.encode()
        except UnicodeEncodeError as fault:
            self._engine.push(text[: fault.start])
            self._engine.cut()
            byte = ord(text[fault.start]) & 0xFF
            raise StreamError(
                f"byte 0x{byte:02x} is not valid {self._codec.removesuffix('-sig')}; "
                "save the text as UTF-8, or name its encoding with --encoding (such as cp1252)"
            ) from None
        self._engine.push(text)


def scanner_of(session: Session) -> Scanner:
    assert isinstance(session._engine, Scanner)
    return session._engine
