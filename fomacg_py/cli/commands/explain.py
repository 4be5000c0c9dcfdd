"""`fomacg explain`: tells why rules fired on a word or in a sentence, or did not."""

import argparse
import os

from fomacg_py.base.errors import InputError
from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import natural
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.naming import rules_called
from fomacg_py.tools.common.terminal import count, print_json
from fomacg_py.tools.common.texts import require_cohorts
from fomacg_py.tools.explain import choosing, printing
from fomacg_py.tools.explain.explaining import Explainer


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser, needs_input=False)
    add = parser.add_argument
    add("--word", metavar="W", help="a wordform, or else a baseform")
    add("--cohort", type=natural, metavar="N", help="the Nth cohort, as eval and compare count")
    add("--sentence", metavar="S", help="a sentence's number, or words of it; without INPUT, the text itself")
    add("--rule", metavar="R", help="a rule's name, its line, or FILE:LINE")
    add(
        "--limit", type=natural, default=5, metavar="N", help="cohorts or sentences to explain; 0 for all (5)"
    )
    add(
        "--expect",
        choices=("fired", "idle"),
        help="exit with 1 unless the rule (or any rule) fired on every such cohort or sentence, or on none",
    )


@collector_paused()
def run(args: argparse.Namespace) -> int:
    if args.input is None and args.sentence is None:
        raise InputError('fomacg explain: give an INPUT, or the text itself with --sentence "..."')
    if args.input and " " in args.input and not os.path.exists(args.input):
        raise InputError(f"{args.input}: there is no such file; a sentence itself goes after --sentence")
    book = arguments.open_grammar(args.grammar, args)
    rows = None if args.rule is None else rules_called(book.rules, args.rule, book.grammar.name)
    typed, wanted = (args.sentence, None) if args.input is None else (None, args.sentence)
    source = arguments.open_input(args, book, typed)
    text = require_cohorts(book.traced(source, to_stderr), source)
    explainer = Explainer(book, source, text, rows)

    # A cohort or a sentence is known by the position at which it starts.
    spans = choosing.sentences(text, source.name, wanted)
    whole = args.word is None and args.cohort is None
    if whole:
        found = [span.start for span in spans]
        fired = {span.start for span in spans if any(map(explainer.fired, span))}
        usual = ([at for at in found if at in fired] if rows and fired else found)[: args.limit or None]
    else:
        found = choosing.occurrences(text, source.name, spans, args.word, args.cohort)
        fired = set(filter(explainer.fired, found))
        usual = choosing.most_telling(text, found, fired, args.limit)
    unexpected = [at for at in found if args.expect and (at in fired) != (args.expect == "fired")]
    shown = unexpected[: args.limit or None] or usual
    results = [explainer.sentence(text.window(at)) if whole else explainer.cohort(at) for at in shown]

    unit = "sentence" if whole else "cohort"
    if args.json:
        counts = {"occurrences": len(found), "fired": len(fired), "unexpected": len(unexpected)}
        print_json({"grammar": args.grammar, "input": source.name, **counts, f"{unit}s": results})
    else:
        for result in results:
            (printing.print_sentence if whole else printing.print_cohort)(result)
        subject = "Rules" if rows is None else "The rule"
        more = f" Shown: {len(results):,}; see --limit and --{unit}." if len(results) < len(found) else ""
        print(f"{subject} fired {'in' if whole else 'on'} {len(fired):,} of {count(len(found), unit)}.{more}")
    if unexpected:
        to_stderr(f"{source.name}: {count(len(unexpected), unit)} went against --expect {args.expect}")
    return 1 if unexpected else 0
