"""`fomacg bench`: time a grammar on an Apertium stream, beside cg-proc."""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path
from typing import Any

from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.base.sources import file_chunks
from fomacg_py.cli.pump import to_stderr
from fomacg_py.tools.common.terminal import print_json

_ROWS = {  # the heading, the scale and the format
    "compile_seconds": ("compile, s", 1, ".2f"),
    "start_seconds": ("start-up, ms", 1e3, ",.0f"),
    "whole_seconds": ("whole process, ms", 1e3, ",.0f"),
    "cohorts_per_second": ("cohorts a second", 1, ",.0f"),
    "peak_megabytes": ("peak memory, MB", 1, ",.0f"),
    "median_request_seconds": ("-z median, ms", 1e3, ",.2f"),
    "p99_request_seconds": ("-z 99th percentile, ms", 1e3, ",.2f"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="source, an image, or a CG-3 binary")
    parser.add_argument("input", metavar="INPUT", help="an Apertium stream, plain or compressed")
    parser.add_argument("--steps", action="store_true", help="show what each technique gains instead")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--runs", type=int, default=5, metavar="N", help="take the best of N runs (5)")
    parser.add_argument("--seconds", type=float, default=10, metavar="S", help="for each of the steps (10)")
    parser.add_argument("-j", "--jobs", type=int, default=1, metavar="N", help="give fomacg N threads")
    parser.add_argument("--plain-subreadings", action="store_true", help="as for fomacg-proc")
    parser.add_argument("--no-peer", action="store_true", help="do not time cg-proc")


def run(args: argparse.Namespace) -> int:
    if args.runs < 1 or not args.seconds > 0:
        raise InputError("fomacg bench: --runs and --seconds must be above 0")
    grammar = load_grammar(args.grammar, warn=to_stderr)
    with tempfile.TemporaryDirectory(prefix="fomacg-bench-") as folder:
        text = os.path.join(folder, "input")
        session = grammar.session(args.input, to_stderr)
        with open(text, "wb") as file:
            for chunk in file_chunks(args.input):
                session.feed(chunk)
                file.write(chunk)
        cohorts = session.cohorts_read()
        session.finish()
        if not cohorts:
            raise InputError(f"{args.input}: there is no cohort in it; give an Apertium stream")
        result: dict[str, Any] = {"grammar": args.grammar, "input": args.input, "cohorts": cohorts}
        if args.steps:
            from fomacg_py.tools.bench.steps import study

            result["steps"] = list(study(grammar, Path(text).read_bytes(), args.runs, args.seconds))
            agreements = [step["agrees"] for step in result["steps"]]
        else:
            from fomacg_py.tools.bench.engines import compare_engines

            flags = [f"--jobs={args.jobs}", *["--plain-subreadings"] * args.plain_subreadings]
            result.update(compare_engines(grammar, text, cohorts, folder, args.runs, flags, not args.no_peer))
            agreements = [result["outputs_agree"]]
    (print_json if args.json else _print_steps if args.steps else _print_engines)(result)
    return int(False in agreements)


def _cell(value: float | None, scale: float, style: str) -> str:
    return f"{'-' if value is None else format(value * scale, style):>12}"


def _print_engines(result: dict[str, Any]) -> None:
    engines = {name: result[name] for name in ("fomacg", "cg_proc") if result[name]}
    print(f"{result['cohorts']:,} cohorts".ljust(24), *(f"{name.replace('_', '-'):>12}" for name in engines))
    for key, (heading, scale, style) in _ROWS.items():
        print(heading.ljust(24), *(_cell(engine[key], scale, style) for engine in engines.values()))
    if result["whole_ratio"]:
        net = f", and {result['net_ratio']:.1f} times net of start-up" if result["net_ratio"] else ""
        print(f"\nThe outputs agree. fomacg runs at {result['whole_ratio']:.1f} times cg-proc's speed{net}.")
    if result["note"]:
        print(f"\nNote: {result['note']}.")


def _print_steps(result: dict[str, Any]) -> None:
    print(f"{'step':32}{'cohorts':>12}{'a second':>12}{'gain':>12}  output")
    before = None
    for step in result["steps"]:
        rate, verdict = (
            step["cohorts_per_second"],
            {True: "same", False: "DIFFERS", None: "-"}[step["agrees"]],
        )
        gain = rate / before if rate and before else None
        if step.get("rules_left_out"):
            verdict += f", on {step['rules']:,} of {step['rules'] + step['rules_left_out']:,} rules"
        figures = _cell(rate, 1, ",.0f") + _cell(gain, 1, ",.1f")
        print(f"{step['step']:32}{step['cohorts']:12,}{figures}  {verdict}")
        before = rate
