"""`fomacg guess`."""

import argparse
import sys

from fomacg_py.cli.commands.inflect import read_input
from fomacg_py.cli.commands.learn import add_encoding, count, say, with_progress
from fomacg_py.errors import InputError
from fomacg_py.paradigms import load_model
from fomacg_py.paradigms.export import Exporter, xml_comment
from fomacg_py.paradigms.guesser.entries import EntryFinder
from fomacg_py.paradigms.sheets import read_word_list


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
    data, name = read_input(args.forms)
    lines = read_word_list(data, name, args.encoding)
    for number, cells in lines:
        if len(cells) > 1:
            raise InputError(f"{name}:{number}: expected one form on the line, found {len(cells)} columns")
    for number, (form,) in with_progress(lines, "forms"):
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
            say(f"{name}:{number}: no paradigm has a form like {form[:60]}")
    return 0
