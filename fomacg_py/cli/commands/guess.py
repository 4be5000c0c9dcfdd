"""`fomacg guess`."""

import argparse
import sys

from fomacg_py.base.errors import InputError
from fomacg_py.cli.commands.inflect import input_lines
from fomacg_py.cli.commands.learn import add_encoding, count, say
from fomacg_py.paradigms import load_model
from fomacg_py.paradigms.export import Exporter, xml_comment
from fomacg_py.paradigms.guesser.entries import EntryFinder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument(
        "forms", nargs="?", default="-", metavar="FORMS", help="one a line (default: standard input)"
    )
    parser.add_argument("-n", type=count, default=6, help="entries for each form (default: 6)")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--all-tags", action="store_true", help="a row for every slot that has the form")
    output.add_argument("--dix", action="store_true", help="print entries for the exported dictionary")
    add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args.model)
    finder = EntryFinder(model)
    exporter = Exporter(model) if args.dix else None
    for place, (form, *others) in input_lines(args.forms, args.encoding, "forms"):
        if others:
            raise InputError(f"{place}: expected one form on the line, found {len(others) + 1} columns")
        entries = finder.entries(form, args.n)
        rows = []
        for score, paradigm, word, slots in entries:
            if exporter:
                rows.append(xml_comment(f"{form}: {word.lemma}, {paradigm.name}, {score:.4f}"))
                rows += exporter.dix_entries(paradigm, word)
            else:
                for tags in slots if args.all_tags else slots[:1]:
                    rows.append(f"{form}\t{word.lemma}\t{';'.join(tags)}\t{paradigm.name}\t{score:.4f}")
        if rows:
            sys.stdout.write("\n".join(rows) + "\n")
        elif args.n:
            say(f"{place}: no paradigm has a form like {form[:60]}")
    return 0
