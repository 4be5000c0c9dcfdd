"""`fomacg collect`."""

import argparse
import sys
from collections import defaultdict

from fomacg_py.base.files import write_atomic
from fomacg_py.cli.commands.inflect import read_input
from fomacg_py.cli.commands.learn import add_encoding, count, with_progress
from fomacg_py.paradigms import load_model
from fomacg_py.paradigms.counts import count_forms
from fomacg_py.paradigms.guesser.collector import collect, collected_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument(
        "texts", nargs="*", metavar="TEXT", help="texts or frequency lists (default: standard input)"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument("-n", "--top", type=count, metavar="N", help="only the best N entries")
    parser.add_argument(
        "--min-forms",
        type=count,
        default=1,
        metavar="N",
        help="distinct forms that an entry needs (default: 1)",
    )
    add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args.model)
    counts: dict[str, float] = defaultdict(float)
    for path in args.texts or ["-"]:
        for form, number in count_forms(*read_input(path), args.encoding).items():
            counts[form] += number
    entries = collect(model, counts, args.min_forms, lambda forms: with_progress(forms, "forms"))
    text = "".join(f"{line}\n" for line in collected_lines(entries[: args.top]))
    if args.output:
        write_atomic(args.output, text)
    else:
        sys.stdout.write(text)
    return 0
