"""`fomacg paradigms`."""

import argparse

from fomacg_py.base.errors import InputError
from fomacg_py.cli.commands.learn import add_encoding, count
from fomacg_py.paradigms import load_model
from fomacg_py.paradigms.summary import detail_lines, summary_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="show these paradigms, or these words', in full"
    )
    parser.add_argument("-n", "--top", type=count, metavar="N", help="only the N largest")
    add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args.model, args.encoding)
    for name in args.names:
        lines = list(detail_lines(model, name))
        if not lines:
            raise InputError(f"{args.model}: no paradigm or word is named {name!r}")
        print(*lines, sep="\n")
    if not args.names:
        print(*summary_lines(model, args.top), sep="\n")
    return 0
