"""`fomacg lsp`: a language server on standard input and output. The editor starts it."""

import argparse
import sys
from importlib.util import find_spec

from fomacg_py.base.errors import InputError
from fomacg_py.cli import shared_flags
from fomacg_py.cli.commands.check import add_ignore


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--corpus", metavar="INPUT", help="an analysed text, on which to count each rule's hits"
    )
    parser.add_argument("--gold", metavar="GOLD", help="the same text, disambiguated")
    add_ignore(parser)
    shared_flags.add_encoding(parser, "included files that are not open")
    parser.add_argument("--stdio", action="store_true", help="has no effect; some editors pass it")


def run(args: argparse.Namespace) -> int:
    if args.gold and not args.corpus:
        raise InputError("--gold needs --corpus, the same text with all its readings")
    if find_spec("pygls") is None:
        raise InputError("the language server needs pygls: pip install 'fomacg[lsp]'")
    from fomacg_py.tools.lsp.reviews import Settings
    from fomacg_py.tools.lsp.server import make_server

    server = make_server(Settings(args.corpus, args.gold, args.ignore, args.encoding))
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:  # pygls closes what it is given
        server.start_io(stdout=output)
    return 0
