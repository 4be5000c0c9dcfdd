"""What the commands that look up words share: their flags, and the run of a stream."""

from __future__ import annotations

import argparse

from fomacg_py.analyzer import Analyzer, Session
from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.cli.pump import input_name, pump, to_stderr
from fomacg_py.cli.shared_flags import add_encoding

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fomacg_py.analyzer.chain import Stream
    from fomacg_py.analyzer.options import LookupOptions
    from fomacg_py.paradigms import Model

ANALYZER_HELP = "a file from `fomacg build`, or a language pair's .automorf.bin"


def add_stream_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-w", "--dictionary-case", action="store_true", help="keep the lexicon's letter case, not the input's"
    )
    parser.add_argument("-z", "--null-flush", action="store_true", help="answer each request that a NUL ends")
    add_encoding(parser, "the input")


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
    add_lookup_options(parser)


def add_lookup_options(parser: argparse.ArgumentParser) -> None:
    """The flags that `lookup_options` obeys."""
    add = parser.add_argument_group("for analysis, as in lt-proc").add_argument
    add("-e", "--decompose-nouns", action="store_true", help="try to read an unknown word as a compound")
    add("-c", "--case-sensitive", action="store_true", help="let a capital match only a capital")
    add("-W", "--show-weights", action="store_true", help="end each reading with its weight")
    add("-N", "--analyses", type=_positive, metavar="N", help="keep the N lightest readings")
    add(
        "-L", "--weight-classes", type=_positive, metavar="N", help="stop after N readings that have a weight"
    )
    add("-i", "--ignored-chars", action="append", metavar="ICX", help="drop the characters that ICX lists")
    add("-r", "--restore-chars", action="append", metavar="RCX", help="let letters stand for those in RCX")
    add("-I", "--no-default-ignore", action="store_true", help="keep soft hyphens")


def _positive(text: str) -> int:
    if not text.strip().isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 up")
    return int(text)


def lookup_options(args: argparse.Namespace, analyzer: Analyzer | None) -> LookupOptions:
    """Those that the flags have set."""
    options: LookupOptions = {}
    if args.decompose_nouns:
        options["compounds"] = True
        if analyzer and not analyzer.has_compounds:
            to_stderr(
                "warning: -e needs the tags <compound-only-L> and <compound-R>, which the analyzer lacks"
            )
    if args.case_sensitive:
        options["case_sensitive"] = True
    if args.show_weights:
        options["show_weights"] = True
    if args.analyses:
        options["max_readings"] = args.analyses
    if args.weight_classes:
        options["weight_classes"] = args.weight_classes
    if args.no_default_ignore:
        options["keep_soft_hyphens"] = True
    if args.ignored_chars or args.restore_chars:
        from fomacg_py.analyzer.character_lists import read_ignored, read_restored

        options["ignore"] = read_ignored(args.ignored_chars or ())
        options["restore"] = read_restored(args.restore_chars) if args.restore_chars else None
    return options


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
    analyzer: Analyzer,
    model: Model | None,
    args: argparse.Namespace,
    report: Report,
    without: Iterable[str] = (),
) -> Session:
    options = lookup_options(args, analyzer)
    options["without"] = without
    guess = None if model is None else analyzer.guesser(model, entries=args.guesses)
    return analyzer.session(
        deformatted=args.deformatted,
        dictionary_case=args.dictionary_case,
        null_flush=args.null_flush,
        guess=guess,
        encoding=args.encoding,
        name=input_name(args.input),
        on_error=report,
        **options,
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
