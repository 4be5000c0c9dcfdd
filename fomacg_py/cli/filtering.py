"""Runs a filter that asks for its input when it needs more, as the Python readers of streams do.

pump.py is for a session, which is handed its input.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.base.files import atomic_output
from fomacg_py.base.sources import compression_of, file_chunks, packing
from fomacg_py.cli.pump import input_name, read_chunks, write_all

Filter = Callable[[Iterator[bytes]], Iterable[bytes]]


def run_filter(work: Filter, source: str | None, target: str | None) -> int:
    """Files can be compressed. After a fault, the output has all that came before it."""
    path = None if source == "-" else source
    chunks = read_chunks(0, input_name(path)) if path is None else file_chunks(path)
    if target is None or target == "-":
        fault = _copy(work, chunks, partial(write_all, 1))
    else:
        with atomic_output(target) as file, packing(file, compression_of(target)) as packed:
            fault = _copy(work, chunks, packed.write)
            if fault and (isinstance(fault, InputError) or _is_input(target, path)):
                raise fault  # the part before the fault must not replace the input
    if fault:
        raise fault
    return 0


def _is_input(target: str, source: str | None) -> bool:
    return os.path.exists(target) and os.path.samestat(os.stat(target), os.stat(source or 0))


def _copy(work: Filter, chunks: Iterable[bytes], write: Callable[[bytes], object]) -> FomacgError | None:
    pending: list[bytes] = []

    def flush() -> None:
        write(b"".join(pending))
        pending.clear()

    def flushing() -> Iterator[bytes]:
        for chunk in chunks:
            yield chunk
            flush()  # the next read may wait

    try:
        for piece in work(flushing()):
            pending.append(piece)
    except FomacgError as error:
        flush()
        return error
    flush()
    return None
