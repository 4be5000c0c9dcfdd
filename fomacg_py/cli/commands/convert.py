"""`fomacg convert`: from one stream format to another."""

import argparse
import os
import select
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.base.files import atomic_output
from fomacg_py.base.sources import CHUNK, compression_of, file_chunks, packing
from fomacg_py.cli.pump import input_name, to_stderr
from fomacg_py.cli.shared_flags import add_encoding, add_files
from fomacg_py.streams.conversion import convert
from fomacg_py.streams.formats import FORMATS


def _format(name: str) -> str:
    return {"cg": "visl", "json": "jsonl"}.get(name.lower(), name.lower())


def configure(parser: argparse.ArgumentParser) -> None:
    add_files(parser, "a stream, plain or compressed")
    parser.add_argument(
        "-f", "--from", dest="stream", type=_format, choices=FORMATS, help="default: told by content"
    )
    parser.add_argument("-t", "--to", type=_format, choices=FORMATS, default="visl", help="default: visl")
    parser.add_argument(
        "-l", "--ltr", action="store_true", help="the main reading of a+b is a, as with SUBREADINGS = LTR"
    )
    parser.add_argument(
        "--exact-blanks",
        action="store_true",
        help="in the VISL stream, each blank is a line that starts with a colon, so that none is lost",
    )
    add_encoding(parser, "the input")


def run(args: argparse.Namespace) -> int:
    source, target = (None if path == "-" else path for path in (args.input, args.output))
    if target is None:
        fault = _copy(args, source, None)
    else:
        with ExitStack() as stack:
            file = stack.enter_context(atomic_output(target))
            fault = _copy(args, source, stack.enter_context(packing(file, compression_of(target))))
            if fault and (isinstance(fault, InputError) or _is_input(target, source)):
                raise fault  # the part before the fault must not replace the input
    if fault:
        raise fault
    return 0


def _is_input(target: str, source: str | None) -> bool:
    return os.path.exists(target) and os.path.samestat(os.stat(target), os.stat(source or 0))


def _copy(args: argparse.Namespace, source: str | None, file: IO[bytes] | None) -> FomacgError | None:
    pending: list[str] = []

    def flush() -> None:
        data = "".join(pending).encode()
        pending.clear()
        if file is None:
            _to_stdout(data)
        else:
            file.write(data)

    def flushing(chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            yield chunk
            flush()  # the next read may wait

    try:
        for piece in convert(
            flushing(_stdin() if source is None else file_chunks(source)),
            args.to,
            stream=args.stream,
            left_to_right=args.ltr,
            exact_blanks=args.exact_blanks,
            encoding=args.encoding,
            name=input_name(source),
            warn=to_stderr,
        ):
            pending.append(piece)
    except FomacgError as error:
        flush()
        return error
    flush()
    return None


# Servers hand over pipes that do not block, so both directions wait for theirs.


def _stdin() -> Iterator[bytes]:
    try:
        while select.select([0], [], []) and (chunk := os.read(0, CHUNK)):
            yield chunk
    except OSError as error:
        raise InputError(f"<stdin>: cannot read: {error.strerror}") from None


def _to_stdout(data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        select.select([], [1], [])
        rest = rest[os.write(1, rest) :]
