"""`fomacg explain`: tells why rules fired on a word, or did not."""

import argparse
from typing import Any

from fomacg_py.base.errors import InputError
from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.naming import rules_called
from fomacg_py.tools.common.sources import read_source
from fomacg_py.tools.common.terminal import count, paint, plain, print_json, rule_line, sentence_line
from fomacg_py.tools.common.texts import fired_on, require_cohorts, traced
from fomacg_py.tools.explain.explaining import Explainer, most_telling, occurrences

_MOST_FINDINGS = 6


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    add = parser.add_argument
    add("--word", metavar="W", help="a wordform, or else a baseform")
    add("--cohort", type=arguments.natural, metavar="N", help="the Nth cohort, as eval and compare count")
    add("--rule", metavar="R", help="a rule's name, its line, or FILE:LINE")
    add("--limit", type=arguments.natural, default=5, metavar="N", help="cohorts to explain; 0 for all (5)")
    add(
        "--expect",
        choices=("fired", "idle"),
        help="exit with 1 unless the rule (or any rule) fired on every such cohort, or on none",
    )


@collector_paused()
def run(args: argparse.Namespace) -> int:
    if args.word is None and args.cohort is None:
        raise InputError("fomacg explain: name a word with --word, or a cohort with --cohort")
    book = arguments.open_grammar(args.grammar, args, to_stderr)
    rows = None if args.rule is None else rules_called(book.rules, args.rule, book.grammar.name)
    source = read_source(args.input, args.stream)
    text = require_cohorts(traced(book.grammar, source, to_stderr), source)
    found = occurrences(text, source, args.word, args.cohort)
    fired = {at for at in found if any(rows is None or row in rows for row in fired_on(text.cohorts[at]))}
    unexpected = [at for at in found if args.expect and (at in fired) != (args.expect == "fired")]
    explainer = Explainer(book, source, text)
    shown = unexpected[: args.limit or None] or most_telling(text, found, fired, args.limit)
    cohorts = [explainer.explain(at, rows) for at in shown]
    if args.json:
        counts = {"occurrences": len(found), "fired": len(fired), "unexpected": len(unexpected)}
        print_json({"grammar": args.grammar, "input": source.name, **counts, "cohorts": cohorts})
    else:
        for cohort in cohorts:
            _print_cohort(cohort)
        subject = "Rules" if rows is None else "The rule"
        more = f" Shown: {len(cohorts):,}; see --limit and --cohort." if len(cohorts) < len(found) else ""
        print(f"{subject} fired on {len(fired):,} of {count(len(found), 'cohort')}.{more}")
    if unexpected:
        to_stderr(f"{source.name}: {count(len(unexpected), 'cohort')} went against --expect {args.expect}")
    return 1 if unexpected else 0


def _print_cohort(cohort: dict[str, Any]) -> None:
    title = f"cohort {cohort['cohort']}:" if cohort["cohort"] else "added cohort:"
    print(paint(title, "bold"), sentence_line(cohort["sentence"]))
    width = max((len(reading["reading"]) for reading in cohort["readings"]), default=0)
    for reading in cohort["readings"]:
        was = f" from {reading['was']}" if reading["was"] else ""
        notes = [f"changed{was} by {', '.join(reading['changed_by'])}"] if reading["changed_by"] else []
        notes.append("kept" if reading["kept"] else f"removed by {reading['removed_by'] or 'a rule'}")
        sign, style = (" ", "green") if reading["kept"] else ("-", "red")
        print("  " + paint(f"{sign} {reading['reading']:<{width}}", style), "", plain("; ".join(notes)))
    if not cohort["rules"]:
        print("  No rule fired here. --rule tells why one did not.")
    for entry in cohort["rules"]:
        print("\n  " + rule_line(entry["rule"]))
        if not entry["fired"]:
            print("    " + paint("did not fire:", "bold"), plain(entry["reason"]))
        else:
            removed = f", and removed {count(len(entry['removed']), 'reading')}" if entry["removed"] else ""
            origin = f' from "{entry["from"]["word"]}" ({entry["from"]["offset"]:+})' if entry["from"] else ""
            print("    " + paint("fired", "bold") + plain(origin) + removed)
        for test in entry["tests"]:
            print("    " + (paint("held  ", "green") if test["held"] else paint("FAILED", "red")), end=" ")
            print(plain(test["test"]))
            hidden = len(test["findings"]) - _MOST_FINDINGS
            if hidden > 0:
                print(f"{'':13}… {count(hidden, 'earlier step')}")
            for finding in test["findings"][-_MOST_FINDINGS:]:
                print(f"{'':13}{plain(finding['text'])}")
    print()
