"""`fomacg compare`: shows where fomacg and CG-3, or two grammars, differ."""

import argparse
import os
import tempfile
from typing import Any

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import write_atomic
from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import natural
from fomacg_py.grammar import collector_paused
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.terminal import (
    cohort_title,
    count,
    link_lines,
    paint,
    plain,
    print_json,
    rule_line,
    sentence_line,
)
from fomacg_py.tools.common.texts import parsed
from fomacg_py.tools.compare.cg3 import Cg3
from fomacg_py.tools.compare.comparing import Cg3Side, Comparison, Side, WrittenSide
from fomacg_py.tools.compare.minimizing import Minimizer


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    other = parser.add_mutually_exclusive_group().add_argument
    other("--against", metavar="OTHER_GRAMMAR", help="compare with this grammar instead of CG-3")
    other("--cg3", metavar="FOLDER", help="where CG-3's programs are (default: PATH)")
    add = parser.add_argument
    add("--minimize", action="store_true", help="shrink the first difference to the fewest rules and cohorts")
    add("-o", "--output", metavar="FOLDER", help="with --minimize, save the small grammar and input here")
    add("--cohort", type=natural, metavar="N", help="look only at the Nth cohort")
    add(
        "--limit",
        type=natural,
        metavar="N",
        help="differences to print; 0 for all (20, or all with --json)",
    )


def run(args: argparse.Namespace) -> int:
    if args.output and not args.minimize:
        raise InputError("fomacg compare: -o saves what --minimize finds, so give that too")
    book = arguments.open_grammar(args.grammar, args)
    source = arguments.open_input(args, book)
    with tempfile.TemporaryDirectory(prefix="fomacg-") as folder:
        result = _compare(_sides(args, book, source, folder), source, args)
    if args.output and result["minimized"]:
        _save(result["minimized"], args.output)
    if args.json:
        print_json(result)
    else:
        _print(result)
    return 1 if result["differing"] else 0


def _sides(args: argparse.Namespace, book: Rulebook, source: Source, folder: str) -> tuple[Side, Side]:
    if args.against:
        return Side(args.grammar, book), Side(args.against, arguments.open_grammar(args.against, args))
    cg3 = Cg3(args.cg3, source.stream)
    theirs = Cg3Side(cg3.version(), book, cg3, folder)
    theirs.load(args.grammar, args.encoding)
    return WrittenSide("fomacg", book), theirs


def _compare(sides: tuple[Side, Side], source: Source, args: argparse.Namespace) -> dict[str, Any]:
    with collector_paused():
        cohorts = len(parsed(sides[0].book.grammar, source).forms)
        if args.cohort is not None and not 1 <= args.cohort <= cohorts:
            raise InputError(f"{source.name}: there is no cohort {args.cohort}; they go from 1 to {cohorts}")
        first, second = sides
        outputs = first.output(source, warn=to_stderr), second.output(source)
        identical = outputs[0] == outputs[1]
        result = {"sides": [side.name for side in sides], "input": source.name, "cohorts": cohorts}
        result |= {"identical": identical, "differing": 0, "differences": [], "minimized": None}
        if identical:
            return result
        comparison = Comparison(sides, source)
        traceable = bool(comparison.differences)
        if not traceable and isinstance(first, WrittenSide) and isinstance(second, WrittenSide):
            # The engines may differ only when they do not trace.
            comparison = Comparison(
                sides, source, (first.read(outputs[0], source), second.read(outputs[1], source))
            )
        found = comparison.differences
        if args.cohort is not None:
            found = [each for each in found if comparison.describe(each)["cohort"] == args.cohort]
        limit = args.limit if args.limit is not None else 0 if args.json else 1 if args.minimize else 20
        result |= {
            "differing": len(found),
            "differences": list(map(comparison.describe, found[: limit or None])),
        }
    if args.cohort is not None:
        result["cohorts"] = 1
    if found and not traceable:
        to_stderr(f"{source.name}: the engines agree when they trace, so no rule can be named or left out")
    elif found and args.minimize:
        result["minimized"] = Minimizer(comparison, source, found[0]).minimize()
    return result


def _sources(minimized: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The small grammars by file name. Two engines share one."""
    if minimized["grammars"] is None:
        return {}
    first, second = minimized["grammars"]
    return {"grammar.cg3": first} | ({} if first["source"] == second["source"] else {"against.cg3": second})


def _save(minimized: dict[str, Any], folder: str) -> None:
    files = {name: grammar["source"] for name, grammar in _sources(minimized).items()}
    files["input.txt"] = minimized["input"]
    for name in files:
        if os.path.lexists(path := os.path.join(folder, name)):
            raise InputError(f"{path}: is there already; name a new folder")
    os.makedirs(folder, exist_ok=True)
    for name, text in files.items():
        write_atomic(os.path.join(folder, name), text)


def _print(result: dict[str, Any]) -> None:
    for difference in result["differences"]:
        _print_difference(difference)
    names, cohorts = plain(" and ".join(result["sides"])), count(result["cohorts"], "cohort")
    if result["differing"]:
        shown = len(result["differences"])
        more = f" Shown: {shown:,}; --limit 0 prints all." if shown < result["differing"] else ""
        print(f"{names} differ on {result['differing']:,} of {cohorts}.{more}")
    else:
        rest = (
            ", byte for byte."
            if result["identical"]
            else ". Their outputs differ in order, spacing or elsewhere."
        )
        print(f"{names} agree on {cohorts}{rest}")
    if result["minimized"]:
        _print_minimized(result["minimized"])


def _print_difference(difference: dict[str, Any]) -> None:
    print(paint(cohort_title(difference["cohort"]), "bold"), sentence_line(difference["sentence"]))
    for side, other in zip(difference["sides"], reversed(difference["sides"]), strict=True):
        word = side["word"]
        note = "" if word == difference["word"] else f" has {word} here" if word else " has no such cohort"
        print("  " + paint(side["name"], "bold") + plain(note))
        if difference["moved"]:
            print("    order:", sentence_line(side["sentence"]))
        shared = other["readings"] + link_lines(other)
        for line in side["readings"] + link_lines(side):
            print("    " + (plain(f"  {line}") if line in shared else paint(f"+ {line}", "green")))
        for removed in side["removed"]:
            line = f"- {removed['reading']}  removed by {removed['removed_by'] or 'a rule'}"
            print("    " + paint(line, "red" if removed["reading"] in other["readings"] else "dim"))
        for rule in side["rules"]:
            print("    fired:", rule_line(rule))
        if word and not side["rules"]:
            print("    no rule fired")
    print()


def _print_minimized(minimized: dict[str, Any]) -> None:
    def block(title: str, text: str) -> None:
        print("\n" + paint(title, "bold"))
        for line in text.rstrip("\n").split("\n"):
            print("\t".join(map(plain, line.rstrip("\r").split("\t"))))

    grammars = _sources(minimized)
    for grammar in grammars.values():
        name = f" of {grammar['name']}" * (len(grammars) > 1)
        labels = ", ".join(rule["label"] for rule in grammar["rules"])
        block(
            f"# Minimized{name}: {count(len(grammar['rules']), 'rule')} {labels}".strip(), grammar["source"]
        )
    if not grammars:
        print("\nThe rules cannot be cut down: the difference goes when the grammar is written out anew.")
    block(f"# Minimized input: {count(minimized['cohorts'], 'cohort')}", minimized["input"])
    print()
    _print_difference(minimized["difference"])
