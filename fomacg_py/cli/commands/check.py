"""`fomacg check`: find faults in a grammar. The exit status is 1 if there are findings."""

import argparse
import json
import sys
from collections import Counter
from dataclasses import asdict

from fomacg_py.base.errors import InputError
from fomacg_py.checks.checking import EFFORT, check_grammar
from fomacg_py.checks.findings import KINDS, Finding, Report
from fomacg_py.cli import shared_flags
from fomacg_py.grammar.syntax.advice import printable
from fomacg_py.runner.compiled import model_of

_MOST_PLACES = 20


def _kinds(text: str) -> list[str]:
    for kind in text.split(","):
        if kind not in KINDS:
            raise argparse.ArgumentTypeError(f"{kind!r} is not one of {', '.join(KINDS)}")
    return text.split(",")


def add_ignore(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ignore",
        metavar="KIND,...",
        type=_kinds,
        action="extend",
        default=[],
        help=f"leave out some of: {', '.join(KINDS)}",
    )


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="source, an image, or a CG-3 binary")
    parser.add_argument("--analyzer", metavar="FILE", help="also report tags that it never produces")
    add_ignore(parser)
    parser.add_argument("--dead", action="store_true", help="report only the rules that never act")
    parser.add_argument(
        "--effort", metavar="N", type=int, default=EFFORT, help="steps for one proof (default: %(default)s)"
    )
    shared_flags.add_grammar_flags(parser)
    shared_flags.add_json(parser)


def _produced_tags(path: str) -> list[str]:
    from fomacg_py.analyzer import Analyzer, build_analyzer, is_analyzer
    from fomacg_py.base.files import read_bytes

    data = read_bytes(path)
    return (Analyzer(data, path) if is_analyzer(data) else build_analyzer(path)).tags


def _summary(name: str, report: Report, findings: list[Finding]) -> list[str]:
    counts = Counter(finding.kind for finding in findings)
    kinds = ", ".join(f"{counts[kind]} {kind}" for kind in KINDS if counts[kind])
    lines = [
        f"{name}: findings: {kinds or 'none'}",
        f"rules: {report.rules}; proved dead: {sum(finding.dead for finding in report.findings)}; "
        f"too large to decide: {len(report.too_large)}; checked in part: {len(report.partly_checked)}",
    ]
    left_out: dict[str, list[str]] = {}
    for file, line, structure in report.left_out:
        left_out.setdefault(structure, []).append(str(line) if file == name else f"{file}:{line}")
    for structure, places in left_out.items():
        rules = "1 rule, on line" if len(places) == 1 else f"{len(places)} rules, on lines"
        more = " and more, which --json lists" if len(places) > _MOST_PLACES else ""
        lines.append(
            f"the proofs leave out the {structure} of {rules} {', '.join(places[:_MOST_PLACES])}{more}"
        )
    return lines


def run(args: argparse.Namespace) -> int:
    if args.effort < 1:
        raise InputError(f"--effort: {args.effort} is not a positive number")
    grammar = shared_flags.open_grammar(args.grammar, args, warn=lambda _: None)  # warnings are findings
    tags = _produced_tags(args.analyzer) if args.analyzer else None
    report = check_grammar(grammar, tags=tags, effort=args.effort)
    findings = [f for f in report.findings if f.kind not in args.ignore and (f.dead or not args.dead)]
    if args.json:
        record = {"version": 1, **asdict(report), "findings": list(map(asdict, findings))}
        print(json.dumps(record, ensure_ascii=False, indent=1))
        return int(bool(findings))
    for finding in findings:
        print(printable(str(finding)))
    sys.stdout.flush()
    print(*_summary(args.grammar, report, findings), sep="\n", file=sys.stderr)
    if model_of(grammar).outline is None:
        print("this file does not hold the grammar's source, so spelling was not checked", file=sys.stderr)
    return int(bool(findings))
