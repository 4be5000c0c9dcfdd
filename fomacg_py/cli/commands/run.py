"""`fomacg run`: the counterpart of vislcg3."""

import argparse

from fomacg_py.api.loading import load_grammar
from fomacg_py.cli.pump import input_name, pump, to_stderr
from fomacg_py.runner.flags import add_flags, options_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-g", "--grammar", required=True, help="source, an image, or a CG-3 binary")
    parser.add_argument("-I", "--stdin", metavar="IN", help="read this file instead of standard input")
    parser.add_argument("-O", "--stdout", metavar="OUT", help="write this file instead of standard output")
    add_flags(parser)
    parser.add_argument("--grammar-only", action="store_true", help="compile the grammar, and stop")
    parser.add_argument(
        "--schedule",
        choices=["cg3", "restart"],
        default=argparse.SUPPRESS,
        help="restart: go back to the first section after each change",
    )
    parser.add_argument(
        "-j", "--jobs", type=int, default=argparse.SUPPRESS, metavar="N", help="use N threads"
    )
    parser.add_argument("--encoding", metavar="NAME", help="the encoding of a grammar that is not Unicode")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def run(args: argparse.Namespace) -> int:
    warn = (lambda _: None) if "quiet" in args else to_stderr
    grammar = load_grammar(
        args.grammar,
        cache=not (args.no_cache or args.grammar_only),
        encoding=args.encoding,
        vislcg_compat="vislcg_compat" in args,
        mapping_prefix=getattr(args, "prefix", None),
        warn=warn,
    )
    session = grammar.session(input_name(args.stdin), warn, stream="visl", **options_of(args))
    return 0 if args.grammar_only else pump(session, args.stdin, args.stdout)
