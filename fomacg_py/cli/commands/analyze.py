"""`fomacg analyze`: turn raw text into an Apertium stream. `generate` and `tag` share its plumbing."""

from __future__ import annotations

import argparse
import os
import sys

from fomacg_py.analyzer import Analyzer, Session, load_analyzer
from fomacg_py.errors import FomacgError, InputError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from io import BufferedReader
    from typing import BinaryIO

    from fomacg_py.analyzer.chain import Stream
    from fomacg_py.paradigms import Model


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analyzer", metavar="ANALYZER", help="a file from `fomacg build`")
    add_files(parser, "raw text")
    add_stream_options(parser)
    add_text_options(parser)


def run(args: argparse.Namespace) -> int:
    report = Report()
    return pump(text_session(load_analyzer(args.analyzer), guess_model(args), args, report), args, report)


def add_optional(parser: argparse.ArgumentParser, name: str, metavar: str, summary: str) -> None:
    # With nargs="?", argparse would refuse `ANALYZER -w IN`.
    parser.add_argument(name, metavar=metavar, help=summary).required = False


def add_files(parser: argparse.ArgumentParser, what: str) -> None:
    add_optional(parser, "input", "[IN]", f"{what} (default: standard input)")
    add_optional(parser, "output", "[OUT]", "default: standard output")


def add_stream_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-w", "--dictionary-case", action="store_true", help="keep the lexicon's letter case, not the input's"
    )
    parser.add_argument("-z", "--null-flush", action="store_true", help="answer each request that a NUL ends")
    parser.add_argument("--encoding", help="of the input, if it is not UTF-8 or UTF-16")


def add_text_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--deformatted", action="store_true", help="the input comes from apertium-destxt")
    parser.add_argument(
        "--guess",
        nargs="?",
        const="",
        metavar="MODEL",
        help="give unknown words readings that end in <guess>; only `tag --example` needs no MODEL",
    )
    parser.add_argument(
        "--guesses", type=int, default=3, metavar="N", help="entries to guess for a word (default: 3)"
    )


class Report:
    """Tells of the requests that failed under -z."""

    failed = False

    def __call__(self, error: FomacgError) -> None:
        self.failed = True
        print(error, file=sys.stderr, flush=True)


def input_name(args: argparse.Namespace) -> str:
    return "<stdin>" if args.input in (None, "-") else str(args.input)


def guess_model(args: argparse.Namespace) -> Model | None:
    if args.guess is None:
        return None
    if not args.guess:
        raise InputError("--guess needs the model to guess from, which `fomacg learn` makes: --guess MODEL")
    from fomacg_py.paradigms import load_model

    return load_model(args.guess)


def text_session(
    analyzer: Analyzer, model: Model | None, args: argparse.Namespace, report: Report
) -> Session:
    guess = None if model is None else analyzer.guesser(model, entries=args.guesses)
    return analyzer.session(
        deformatted=args.deformatted,
        dictionary_case=args.dictionary_case,
        null_flush=args.null_flush,
        guess=guess,
        encoding=args.encoding,
        name=input_name(args),
        on_error=report,
    )


def pump(stream: Stream, args: argparse.Namespace, report: Report) -> int:
    """Run `args.input` through `stream` to `args.output`, and return the exit status."""
    try:
        source = open(0 if args.input in (None, "-") else args.input, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{input_name(args)}: cannot read: {error.strerror}") from None
    with source:
        if args.output in (None, "-"):
            fault = _copy(stream, source, sys.stdout.buffer)
        else:
            from fomacg_py.files import atomic_output

            in_place = os.path.exists(args.output) and os.path.samestat(
                os.fstat(source.fileno()), os.stat(args.output)
            )
            with atomic_output(args.output) as sink:
                fault = _copy(stream, source, sink)
                if in_place and (fault or report.failed):  # the rest of the input would be lost
                    raise fault or InputError(f"{args.output}: left as it was")
    if fault:
        raise fault
    return int(report.failed)


def _copy(stream: Stream, source: BufferedReader, sink: BinaryIO) -> FomacgError | None:
    try:
        while chunk := source.read1(1 << 16):
            sink.write(stream.feed(chunk))
            sink.flush()
        sink.write(stream.finish())
    except FomacgError as error:
        sink.write(getattr(error, "output", b""))
        return error
    return None
