"""`fomacg tag`: analyze raw text and disambiguate it."""

import argparse
import os

from fomacg_py.analyzer import load_analyzer
from fomacg_py.analyzer.chain import Chain, Stream, whole
from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.cli.commands.analyze import (
    Report,
    add_files,
    add_optional,
    add_stream_options,
    add_text_options,
    guess_model,
    run_stream,
    text_session,
)
from fomacg_py.cli.pump import input_name, to_stderr


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s [options] ANALYZER GRAMMAR [IN [OUT]]\n       %(prog)s [options] --example [IN [OUT]]"
    )
    add_optional(parser, "analyzer", "ANALYZER", "a file from `fomacg build`")
    add_optional(parser, "grammar", "GRAMMAR", "a grammar, as source or compiled")
    add_files(parser, "raw text")
    parser.add_argument("--example", action="store_true", help="use the bundled English analyzer and grammar")
    parser.add_argument(
        "--format", choices=["table", "stream"], help="default: a table on a terminal, else the stream"
    )
    parser.add_argument("-t", "--trace", action="store_true", help="show removed readings, and the rules")
    add_stream_options(parser)
    add_text_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.example:
        from fomacg_py.api.example import example_analyzer, example_model, example_path

        if args.input is not None:
            raise InputError("fomacg tag: --example takes no ANALYZER or GRAMMAR, only IN and OUT")
        args.input, args.output = args.analyzer, args.grammar
        analyzer, grammar = example_analyzer(), load_grammar(example_path("english.rlx"))
        model = example_model() if args.guess == "" else guess_model(args)
    elif args.grammar is None:
        raise InputError(
            "fomacg tag: give an ANALYZER and a GRAMMAR, or --example for the bundled English ones"
        )
    else:
        analyzer, grammar = load_analyzer(args.analyzer), load_grammar(args.grammar, warn=to_stderr)
        model = guess_model(args)
    report = Report()
    text = text_session(analyzer, model, args, report)
    name = f"{input_name(args.input)} (analysed)"
    rules = grammar.session(name, to_stderr, null_flush=args.null_flush, trace=args.trace)
    stream: Stream = Chain(text, rules)
    if args.format == "table" or (args.format is None and args.output in (None, "-") and os.isatty(1)):
        from fomacg_py.analyzer.table import Table

        stream = Chain(stream, Table(args.null_flush))
    if args.input in (None, "-") and os.isatty(0):
        to_stderr("Type a sentence on each line. Ctrl-D ends.")
        stream = _Typed(stream)
    return run_stream(stream, args, report) or int(rules.faults > 0)


class _Typed:
    """Answers each line at once, where a grammar would wait for the next sentence."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def feed(self, chunk: bytes) -> bytes:
        return whole(self._stream, chunk)

    def finish(self) -> bytes:
        return b""
