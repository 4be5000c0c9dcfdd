"""`fomacg analyze`: turn raw text into an Apertium stream. `generate` and `tag` share its plumbing."""

from __future__ import annotations

import argparse

from fomacg_py.analyzer import Analyzer, Session, load_analyzer
from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.cli.pump import input_name, pump, to_stderr

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from fomacg_py.analyzer.chain import Stream
    from fomacg_py.paradigms import Model


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analyzer", metavar="ANALYZER", help="a file from `fomacg build`")
    add_files(parser, "raw text")
    add_stream_options(parser)
    add_text_options(parser)


def run(args: argparse.Namespace) -> int:
    report = Report()
    return run_stream(
        text_session(load_analyzer(args.analyzer), guess_model(args), args, report), args, report
    )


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

    faults = 0

    def __call__(self, error: FomacgError) -> None:
        self.faults += 1
        to_stderr(str(error))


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
        name=input_name(args.input),
        on_error=report,
    )


class _Run:
    """A stream, as `pump` takes it."""

    def __init__(self, stream: Stream, args: argparse.Namespace, report: Report) -> None:
        self.feed, self.finish = stream.feed, stream.finish
        self.name, self._report = input_name(args.input), report

    @property
    def faults(self) -> int:
        return self._report.faults


def run_stream(stream: Stream, args: argparse.Namespace, report: Report) -> int:
    """Run `args.input` through `stream` to `args.output`, and return the exit status."""
    return pump(_Run(stream, args, report), args.input, args.output)
