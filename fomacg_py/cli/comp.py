"""`fomacg-comp`: compile a grammar to an image."""

import argparse
import gc
import os

from fomacg_py import __version__
from fomacg_py.base.errors import InputError
from fomacg_py.cli.guard import guarded
from fomacg_py.cli.pump import to_stderr


def _run(argv: list[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="fomacg-comp", description="Compile a Constraint Grammar to an image."
    )
    parser.add_argument("grammar", metavar="GRAMMAR", help="source, or a CG-3 binary")
    parser.add_argument("output", metavar="OUT", help="the image to write, such as grammar.fcg")
    parser.add_argument("--encoding", metavar="NAME", help="the encoding of a source that is not Unicode")
    parser.add_argument("--vislcg-compat", action="store_true", help="read a test's leading NOT as NEGATE")
    parser.add_argument("--prefix", metavar="CHARACTER", help="what mapping tags start with (@)")
    parser.add_argument("-v", "--version", action="version", version=f"fomacg-comp {__version__}")
    args = parser.parse_args(argv)
    if os.path.realpath(args.grammar) == os.path.realpath(args.output):
        raise InputError(f"{args.output}: the image would replace its source")
    from fomacg_py.api.loading import load_grammar

    gc.disable()  # nearly all that is made lives until the end
    load_grammar(
        args.grammar,
        cache=False,
        encoding=args.encoding,
        vislcg_compat=args.vislcg_compat,
        mapping_prefix=args.prefix,
        warn=to_stderr,
    ).save(args.output)
    return 0


def main(argv: list[str] | None = None) -> int:
    return guarded("fomacg-comp", lambda: _run(argv))
