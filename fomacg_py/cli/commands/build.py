"""`fomacg build`: compile models, .dix files and AT&T transducers into an analyzer."""

import argparse
import os
import sys

from fomacg_py.analyzer import build_analyzer
from fomacg_py.base.errors import InputError
from fomacg_py.base.files import read_bytes
from fomacg_py.cli.commands.learn import with_inferred_forms
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import add_encoding
from fomacg_py.paradigms import Model, is_model, load_model


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="a model, .dix, .acx, .automorf.bin or AT&T text"
    )
    parser.add_argument("-o", "--output", required=True, metavar="ANALYZER", help="the .fma file to write")
    parser.add_argument("--tag-map", "--tags", metavar="FILE", help="lines of a tag and its new names")
    parser.add_argument("--inferred", action="store_true", help="add the forms that a model's tables lack")
    parser.add_argument("--alt", help="also take the .dix entries with this value of alt")
    parser.add_argument(
        "--variant", "--var", help="of the .dix entries that have v, take only those with this value"
    )
    parser.add_argument("--var-right", metavar="VAR", help="also analyze the .dix entries with this vr")
    parser.add_argument("--var-left", metavar="VAR", help="also generate the .dix entries with this vl")
    parser.add_argument(
        "--optional-marks",
        default="",
        metavar="MARKS",
        help="marks that text may leave out: the marks themselves, numbers such as U+064B-U+0652, or `all`",
    )
    parser.add_argument(
        "--att-literal", action="store_true", help="keep symbols such as +N as written; only <n> is a tag"
    )
    parser.add_argument(
        "--att-surface",
        choices=["input", "output"],
        help="the side of AT&T text that holds the forms (default: the side without tags, else input)",
    )
    add_encoding(parser, "the sources")


def _with_inferred(sources: list[str], encoding: str | None) -> list[str | Model]:
    models = {path for path in sources if is_model(read_bytes(path))}
    if not models:
        raise InputError("--inferred needs a paradigm model among the sources")
    return [with_inferred_forms(load_model(path, encoding)) if path in models else path for path in sources]


def run(args: argparse.Namespace) -> int:
    if os.path.realpath(args.output) in map(os.path.realpath, filter(None, [*args.sources, args.tag_map])):
        raise InputError(f"{args.output}: the analyzer would replace one of its sources")
    analyzer = build_analyzer(
        _with_inferred(args.sources, args.encoding) if args.inferred else args.sources,
        tag_map=args.tag_map,
        encoding=args.encoding,
        alt=args.alt,
        variant=args.variant,
        var_left=args.var_left,
        var_right=args.var_right,
        att_surface=args.att_surface,
        att_literal=args.att_literal,
        optional_marks=args.optional_marks,
        warn=to_stderr,
    )
    analyzer.save(args.output)
    if sys.stderr.isatty():
        print(f"{args.output}: {analyzer.states:,} states, {analyzer.arcs:,} arcs", file=sys.stderr)
    return 0
