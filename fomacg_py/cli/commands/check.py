"""`fomacg check`: prove faults in a grammar. The exit status is 1 if there are findings."""

import argparse
import json
import sys
from collections import Counter
from dataclasses import asdict

from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.checks.checking import EFFORT, check_grammar
from fomacg_py.checks.findings import KINDS


def _kinds(text: str) -> list[str]:
    for kind in text.split(","):
        if kind not in KINDS:
            raise argparse.ArgumentTypeError(f"{kind!r} is not one of {', '.join(KINDS)}")
    return text.split(",")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    parser.add_argument("--analyzer", metavar="FILE", help="also report tags that it never produces")
    parser.add_argument(
        "--ignore",
        metavar="KIND,...",
        type=_kinds,
        action="extend",
        default=[],
        help=f"leave out some of: {', '.join(KINDS)}",
    )
    parser.add_argument("--dead", action="store_true", help="report only the rules that never act")
    parser.add_argument(
        "--effort", metavar="N", type=int, default=EFFORT, help="steps for one proof (default: %(default)s)"
    )
    parser.add_argument("--encoding", help="of the grammar, if it is not Unicode")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")
    parser.add_argument("--json", action="store_true", help="write JSON")


def _produced_tags(path: str) -> list[str]:
    from fomacg_py.analyzer import build_analyzer, is_analyzer
    from fomacg_py.analyzer.stored import Contents
    from fomacg_py.base.files import read_bytes

    data = read_bytes(path)
    return Contents(data if is_analyzer(data) else build_analyzer(path).to_bytes(), path).tags


def run(args: argparse.Namespace) -> int:
    if args.effort < 1:
        raise InputError(f"--effort: {args.effort} is not a positive number")
    grammar = load_grammar(args.grammar, cache=not args.no_cache, encoding=args.encoding)
    tags = _produced_tags(args.analyzer) if args.analyzer else None
    report = check_grammar(grammar, tags=tags, effort=args.effort)
    findings = [f for f in report.findings if f.kind not in args.ignore and (f.dead or not args.dead)]
    if args.json:
        record = {"version": 1, **asdict(report), "findings": list(map(asdict, findings))}
        print(json.dumps(record, ensure_ascii=False, indent=1))
        return int(bool(findings))
    for finding in findings:
        print(finding)
    sys.stdout.flush()
    counts = Counter(finding.kind for finding in findings)
    kinds = ", ".join(f"{counts[kind]} {kind}" for kind in KINDS if counts[kind])
    print(
        f"{args.grammar}: findings: {kinds or 'none'}\n"
        f"rules: {report.rules}; proved dead: {sum(finding.dead for finding in report.findings)}; "
        f"too large to decide: {len(report.too_large)}; checked in part: {len(report.partly_checked)}",
        file=sys.stderr,
    )
    return int(bool(findings))
