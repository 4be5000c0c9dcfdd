"""Moves bytes from a file through a session to a file, without waiting for more input than it needs."""

from __future__ import annotations

import os
import sys

from fomacg_py.errors import FomacgError, InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.runner.session import Session

_CHUNK = 1 << 16


def to_stderr(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def input_name(path: str | None) -> str:
    return "<stdin>" if path is None or path == "-" else path


def pump(session: Session, source: str | None, target: str | None) -> int:
    """Gives the exit status. An output file is replaced only by a whole result, or by all up to a fault."""
    try:
        reader = 0 if source is None or source == "-" else os.open(source, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{source}: cannot read: {error.strerror}") from None
    if target is None or target == "-":
        fault = _copy(session, reader, 1)
    else:
        from fomacg_py.files import atomic_output

        with atomic_output(target) as file:
            fault = _copy(session, reader, file.fileno())
            if fault and os.path.exists(target) and os.path.samestat(os.stat(target), os.fstat(reader)):
                raise fault  # the part before the fault must not replace the input
    if fault:
        raise fault
    return 1 if session.faults else 0


def _copy(session: Session, reader: int, writer: int) -> FomacgError | None:
    try:
        while chunk := _read(reader, session.name):
            _write(writer, session.feed(chunk))
        _write(writer, session.finish())
    except FomacgError as error:
        _write(writer, error.output)
        return error
    return None


def _read(reader: int, name: str) -> bytes:
    while True:
        try:
            return os.read(reader, _CHUNK)
        except BlockingIOError:
            _wait([reader], [])
        except OSError as error:
            raise InputError(f"{name}: cannot read: {error.strerror}") from None


def _write(writer: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(writer, rest) :]
        except BlockingIOError:
            _wait([], [writer])


def _wait(readers: list[int], writers: list[int]) -> None:
    """Servers such as apertium-apy hand over pipes that do not block."""
    import select

    select.select(readers, writers, [])
