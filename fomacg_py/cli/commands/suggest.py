"""`fomacg suggest`: proposes rules for the ambiguity that a grammar leaves."""

import argparse
import sys

from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import natural
from fomacg_py.grammar import collector_paused
from fomacg_py.tools.bootstrap.progress import progress_bar
from fomacg_py.tools.bootstrap.suggestions import CAUTIONS, Wishes, suggest, suggestions_text
from fomacg_py.tools.common import texts
from fomacg_py.tools.common.terminal import print_json

_MOST_CAUTION = 10_000


def _caution(text: str) -> int:
    if not 1 <= (value := natural(text)) <= _MOST_CAUTION:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {_MOST_CAUTION}")
    return value


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    arguments.add_gold(parser, required=True, limits=False)
    add = parser.add_argument_group("learning").add_argument
    add("--max-rules", type=natural, default=200, metavar="N", help="default: 200")
    add(
        "--caution",
        type=_caution,
        metavar="N",
        help="the surplus readings that a rule must remove for each gold reading that it loses "
        f"(default: {CAUTIONS[0]}, or less where that gives no rule)",
    )
    add(
        "--held-out",
        type=arguments.percentage,
        default=20,
        metavar="PERCENT",
        help="the sentences that are kept to test the rules on (default: 20)",
    )


@collector_paused()
def run(args: argparse.Namespace) -> int:
    book = arguments.open_grammar(args.grammar, args)
    source = arguments.open_input(args, book)
    gold = arguments.open_gold(args, book, source, texts.parsed(book.grammar, source))
    after = texts.run(book.grammar, source, to_stderr)
    wishes = Wishes(args.max_rules, args.caution, args.held_out / 100)
    with progress_bar() as stage:
        result = suggest(book.model, gold, after, wishes, stage("rules", 1))
    if args.json:
        print_json({"grammar": args.grammar, "input": source.name, "gold": gold.name, **result})
    else:
        sys.stdout.write(suggestions_text(result))
    return 0
