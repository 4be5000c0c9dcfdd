"""The arguments that the tools share."""

from __future__ import annotations

import argparse
from typing import Any

from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source, read_source
from fomacg_py.tools.common.texts import Text, Warn
from fomacg_py.tools.eval.scoring import Gold

_STREAMS = ("apertium", "visl")


def natural(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _figure(text: str) -> float:
    try:
        if 0 <= (value := float(text.removesuffix("%"))) <= 100:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def add_common(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="source, an image, or a CG-3 binary")
    parser.add_argument("input", metavar="INPUT", help="an analysed text; - for standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--stream", choices=_STREAMS, help="the format of INPUT (default: told by content)")
    parser.add_argument("--encoding", metavar="NAME", help="the encoding of a grammar that is not Unicode")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def add_gold(parser: argparse.ArgumentParser, *, required: bool) -> None:
    add = parser.add_argument_group("scoring").add_argument
    add("--gold", metavar="GOLD", required=required, help="the same text, disambiguated")
    add("--gold-stream", choices=_STREAMS, help="the format of GOLD (default: told by content)")
    add(
        "--match",
        choices=("written", "parsed"),
        default="written",
        help="parsed: go<v># on and go# on<v> are one reading (default: written)",
    )
    add("--ignore-case", action="store_true", help="in wordforms and readings")
    add("--min-recall", type=_figure, metavar="PERCENT", help="exit with 1 below this")
    add("--min-precision", type=_figure, metavar="PERCENT", help="exit with 1 below this")
    add("--max-readings", type=_figure, metavar="N", help="exit with 1 above this many readings a cohort")


def open_grammar(path: str, args: argparse.Namespace, warn: Warn) -> Rulebook:
    return Rulebook(load_grammar(path, cache=not args.no_cache, encoding=args.encoding, warn=warn))


def open_gold(args: argparse.Namespace, book: Rulebook, source: Source, before: Text) -> Gold:
    if args.gold == args.input == "-":
        raise InputError("--gold: standard input is taken by INPUT; give one of the two as a file")
    gold = read_source(args.gold, args.gold_stream)
    return Gold(book, source, before, gold, as_written=args.match == "written", ignore_case=args.ignore_case)


def missed_limits(args: argparse.Namespace, score: dict[str, Any]) -> list[str]:
    """Figures are judged as they are printed, so that today's can be tomorrow's limit."""
    missed = []
    for name, limit in (("recall", args.min_recall), ("precision", args.min_precision)):
        if limit is not None and round(100 * score[name], 2) < limit:
            missed.append(f"{name} is {score[name]:.2%}, below {limit:g}%")
    readings = score["readings_per_cohort"]
    if args.max_readings is not None and round(readings, 3) > args.max_readings:
        missed.append(f"there are {readings:.3f} readings a cohort, above {args.max_readings:g}")
    return missed
