"""`fomacg generate`: turn analyses into forms."""

import argparse

from fomacg_py.analyzer import load_analyzer
from fomacg_py.cli.analyzing import Report, add_stream_options, run_stream
from fomacg_py.cli.pump import input_name
from fomacg_py.cli.shared_flags import add_files


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analyzer", metavar="ANALYZER", help="a file from `fomacg build`")
    add_files(parser, "cohorts such as ^cat<n><pl>$, or one analysis a line")
    add_stream_options(parser)


def run(args: argparse.Namespace) -> int:
    report = Report()
    session = load_analyzer(args.analyzer).generation_session(
        dictionary_case=args.dictionary_case,
        null_flush=args.null_flush,
        encoding=args.encoding,
        name=input_name(args.input),
        on_error=report,
    )
    return run_stream(session, args, report)
