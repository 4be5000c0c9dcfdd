"""`fomacg convert`: from one stream format to another."""

import argparse
from collections.abc import Iterator

from fomacg_py.cli.filtering import run_filter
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
    def work(chunks: Iterator[bytes]) -> Iterator[bytes]:
        pieces = convert(
            chunks,
            args.to,
            stream=args.stream,
            left_to_right=args.ltr,
            exact_blanks=args.exact_blanks,
            encoding=args.encoding,
            name=input_name(args.input),
            warn=to_stderr,
        )
        return map(str.encode, pieces)

    return run_filter(work, args.input, args.output)
