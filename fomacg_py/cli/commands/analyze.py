"""`fomacg analyze`: turn raw text into an Apertium stream."""

from __future__ import annotations

import argparse

from fomacg_py.analyzer import load_analyzer
from fomacg_py.cli.analyzing import (
    ANALYZER_HELP,
    Report,
    add_stream_options,
    add_text_options,
    guess_model,
    run_stream,
    text_session,
)
from fomacg_py.cli.shared_flags import add_files, add_no_cache


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analyzer", metavar="ANALYZER", help=ANALYZER_HELP)
    add_files(parser, "raw text")
    parser.add_argument("-a", "--analysis", action="store_true", help="changes nothing, as in lt-proc")
    add_stream_options(parser)
    add_text_options(parser)
    add_no_cache(parser)


def run(args: argparse.Namespace) -> int:
    report = Report()
    analyzer = load_analyzer(args.analyzer, cache=not args.no_cache)
    return run_stream(text_session(analyzer, guess_model(args), args, report), args, report)
