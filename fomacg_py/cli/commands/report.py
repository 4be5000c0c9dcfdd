"""`fomacg report`: writes one HTML page about a grammar on a text."""

import argparse
import os
import sys

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import write_atomic
from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.grammar import collector_paused
from fomacg_py.tools.common.terminal import count, plain, print_json
from fomacg_py.tools.common.texts import parsed
from fomacg_py.tools.report.page import render
from fomacg_py.tools.report.reporting import Report


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="PAGE",
        help="a file, or - for standard output (report.html; none with --json)",
    )
    arguments.add_gold(parser, required=False)


@collector_paused()
def run(args: argparse.Namespace) -> int:
    output = args.output or (None if args.json else "report.html")
    _check(args, output)
    book = arguments.open_grammar(args.grammar, args)
    source = arguments.open_input(args, book)
    before = parsed(book.grammar, source)
    gold = arguments.open_gold(args, book, source, before) if args.gold else None
    report = Report(book, source, before, gold, to_stderr)
    figures = report.figures()
    if output:
        page = render({**figures, "examples": report.examples()})
        if output == "-":
            sys.stdout.buffer.write(page)
        else:
            write_atomic(output, page)
    first, last = figures["stages"][0], figures["stages"][-1]
    failed = arguments.missed_limits(args, figures["score"]["after"] if gold else last)
    if gold:
        failed += arguments.too_mismatched(args, gold, judged=arguments.limits_need_gold(args))
    if args.json:
        print_json({**figures, "page": output, "failed": failed})
    elif output != "-":
        rules = len(figures["rules"])
        recall = f", and recall from {first['recall']:.2%} to {last['recall']:.2%}" if gold else ""
        print(
            f"{rules - len(figures['never_fired']):,} of {count(rules, 'rule')} fired "
            f"on {count(figures['cohorts'], 'cohort')}.\nReadings per cohort went "
            f"from {first['readings_per_cohort']:.3f} to {last['readings_per_cohort']:.3f}{recall}.\n"
            f"Wrote {plain(str(output))}"
        )
    for message in failed:
        to_stderr(f"{args.grammar}: {message}")
    return 1 if failed else 0


def _check(args: argparse.Namespace, output: str | None) -> None:
    if not args.gold and arguments.limits_need_gold(args):
        raise InputError("fomacg report: --min-recall, --min-precision and --min-attached need --gold")
    if args.json and output == "-":
        raise InputError("fomacg report: --json and -o - cannot share standard output")
    for path in (args.grammar, args.input, args.gold, args.analyzer, args.guess):
        if (
            output
            and path
            and os.path.isfile(output)
            and os.path.isfile(path)
            and os.path.samefile(output, path)
        ):
            raise InputError(f"{output}: the report would replace one of its own inputs")
