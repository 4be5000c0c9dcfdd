"""`fomacg build`: compile models, .dix files and AT&T transducers into an analyzer."""

import argparse
import os
import sys

from fomacg_py.analyzer import build_analyzer
from fomacg_py.base.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help="a model, .dix, .acx or AT&T text")
    parser.add_argument("-o", "--output", required=True, metavar="ANALYZER", help="the .fma file to write")
    parser.add_argument("--tag-map", "--tags", metavar="FILE", help="lines of a tag and its new names")
    parser.add_argument("--alt", help="also take the .dix entries with this value of alt")
    parser.add_argument("--variant", help="of the .dix entries that have v, take only those with this value")
    parser.add_argument(
        "--att-surface",
        choices=["input", "output"],
        help="the side of AT&T text that holds the forms (default: the side without tags, else input)",
    )
    parser.add_argument("--encoding", help="of the sources, if they are not UTF-8 or UTF-16")


def run(args: argparse.Namespace) -> int:
    if os.path.realpath(args.output) in map(os.path.realpath, filter(None, [*args.sources, args.tag_map])):
        raise InputError(f"{args.output}: the analyzer would replace one of its sources")
    analyzer = build_analyzer(
        args.sources,
        tag_map=args.tag_map,
        encoding=args.encoding,
        alt=args.alt,
        variant=args.variant,
        att_surface=args.att_surface,
    )
    analyzer.save(args.output)
    if sys.stderr.isatty():
        print(f"{args.output}: {analyzer.states:,} states, {analyzer.arcs:,} arcs", file=sys.stderr)
    return 0
