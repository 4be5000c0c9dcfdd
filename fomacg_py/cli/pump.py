"""Moves bytes from a file through a session to a file, without waiting for more input than it needs."""

from __future__ import annotations

import os
import sys

from fomacg_py.base.errors import FomacgError, InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Protocol

    class Session(Protocol):
        @property
        def name(self) -> str: ...
        @property
        def faults(self) -> int: ...
        def feed(self, chunk: bytes, /) -> bytes: ...
        def finish(self) -> bytes: ...


_CHUNK = 1 << 16
_PATIENCE = 0.1  # seconds of idle input, after which a session that gathers blocks is drained


def to_stderr(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def input_name(path: str | None) -> str:
    return "<stdin>" if path is None or path == "-" else path


def pump(
    session: Session, source: str | None, target: str | None, watch: Callable[[bytes], None] | None = None
) -> int:
    """Gives the exit status. An output file is replaced only by a whole result, or by all up to a fault.

    `watch` is shown each chunk of the input, and an empty one at its end.
    """
    try:
        reader = 0 if source is None or source == "-" else os.open(source, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{source}: cannot read: {error.strerror}") from None
    if target is None or target == "-":
        fault = _copy(session, reader, 1, watch)
    else:
        from fomacg_py.base.files import atomic_output

        with atomic_output(target) as file:
            fault = _copy(session, reader, file.fileno(), watch)
            failed = fault or session.faults
            if failed and os.path.exists(target) and os.path.samestat(os.stat(target), os.fstat(reader)):
                raise fault or InputError(
                    f"{target}: left as it was, since the failed requests would be lost"
                )
    if fault:
        raise fault
    return 1 if session.faults else 0


def _copy(
    session: Session, reader: int, writer: int, watch: Callable[[bytes], None] | None
) -> FomacgError | None:
    drain = getattr(session, "drain", None)
    try:
        for chunk in read_chunks(reader, session.name):
            if watch:
                watch(chunk)
            write_all(writer, session.feed(chunk))
            if drain and not _wait([reader], [], _PATIENCE):
                write_all(writer, drain())
        if watch:
            watch(b"")
        write_all(writer, session.finish())
    except FomacgError as error:
        write_all(writer, error.output)
        return error
    return None


def read_chunks(reader: int, name: str) -> Iterator[bytes]:
    while True:
        try:
            while chunk := os.read(reader, _CHUNK):
                yield chunk
            return
        except BlockingIOError:
            _wait([reader], [])
        except OSError as error:
            raise InputError(f"{name}: cannot read: {error.strerror}") from None


def write_all(writer: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(writer, rest) :]
        except BlockingIOError:
            _wait([], [writer])


def _wait(readers: list[int], writers: list[int], seconds: float | None = None) -> bool:
    """Servers such as apertium-apy hand over pipes that do not block."""
    import select

    return any(select.select(readers, writers, [], seconds))
