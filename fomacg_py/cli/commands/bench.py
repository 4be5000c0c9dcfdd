"""`fomacg bench`: time a grammar on an Apertium or a VISL stream, beside CG-3."""

from __future__ import annotations

import argparse
import os
import shlex
import tempfile
from pathlib import Path
from typing import Any

from fomacg_py.api.loading import load_grammar
from fomacg_py.base.arguments import UsageError, parse_text
from fomacg_py.base.errors import InputError
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import add_jobs, add_json
from fomacg_py.runner.flags import FLAGS
from fomacg_py.runner.options import DEFAULTS
from fomacg_py.tools.bench.engines import Race, Workload
from fomacg_py.tools.common.sources import ENGINE_STREAMS, no_cohorts, read_file, read_source
from fomacg_py.tools.common.terminal import print_json

_ROWS = {  # the heading, the scale and the format
    "compile_seconds": ("compile, s", 1, ".2f"),
    "start_seconds": ("start-up, ms", 1e3, ",.0f"),
    "whole_seconds": ("whole process, ms", 1e3, ",.0f"),
    "cohorts_per_second": ("cohorts a second", 1, ",.0f"),
    "peak_megabytes": ("peak memory, MB", 1, ",.0f"),
    "median_request_seconds": ("a window: median, ms", 1e3, ",.2f"),
    "p99_request_seconds": ("99th percentile, ms", 1e3, ",.2f"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grammar", metavar="GRAMMAR", help="source, an image, or a CG-3 binary")
    add("input", metavar="INPUT", help="an Apertium or a VISL stream, plain or compressed")
    add("--stream", choices=ENGINE_STREAMS, help="the format of INPUT (default: told by content)")
    add("--flags", default="", help="VISL: flags of vislcg3 for both engines, as in --flags=-o")
    add("--expected", metavar="FILE", help="the right output, where this version of CG-3 gives another")
    add("--steps", action="store_true", help="show what each technique gains instead")
    add_json(parser)
    add("--runs", type=int, default=5, metavar="N", help="take the best of N runs (5)")
    add("--seconds", type=float, default=10, metavar="S", help="for each of the steps (10)")
    add_jobs(parser, "give fomacg N threads", 1)
    add("--plain-subreadings", action="store_true", help="as for fomacg-proc")
    add("--cg3", metavar="FOLDER", help="where CG-3's programs are (default: PATH)")
    add("--no-peer", action="store_true", help="do not time CG-3")


def run(args: argparse.Namespace) -> int:
    if args.runs < 1 or not args.seconds > 0:
        raise InputError("fomacg bench: --runs and --seconds must be above 0")
    with tempfile.TemporaryDirectory(prefix="fomacg-bench-") as folder:
        workload = _workload(args, os.path.join(folder, "input"))
        result: dict[str, Any] = {"grammar": args.grammar, "input": args.input}
        result |= {"stream": workload.stream, "cohorts": workload.cohorts}
        if args.steps:
            from fomacg_py.tools.bench.steps import study

            result["steps"] = list(study(workload, args.runs, args.seconds))
            agreements = [step["agrees"] for step in result["steps"]]
        else:
            flags = [f"--jobs={args.jobs}", *["--plain-subreadings"] * args.plain_subreadings]
            expected = read_file(args.expected)[1] if args.expected else None
            result |= Race(workload, folder, args.runs).run(flags, expected, args.cg3, not args.no_peer)
            agreements = [result["as_expected" if args.expected else "outputs_agree"]]
    (print_json if args.json else _print_steps if args.steps else _print_engines)(result)
    return int(False in agreements)


def _workload(args: argparse.Namespace, path: str) -> Workload:
    """The text goes to `path`, unpacked."""
    grammar = load_grammar(args.grammar, warn=to_stderr)
    source = read_source(args.input, args.stream)
    if source.stream not in ENGINE_STREAMS:
        raise InputError(f"{source.name}: give an Apertium or a VISL stream, which `fomacg convert` makes")
    if args.flags and source.stream != "visl":
        raise InputError(f"{source.name}: --flags are vislcg3's, and this is not a VISL stream")
    try:
        settings = parse_text(args.flags, FLAGS)
    except UsageError as error:
        raise InputError(f"--flags: {error}") from None
    options = {name: value for name, value in settings.items() if name in DEFAULTS}
    options["stream"] = source.stream
    session = grammar.session(source.name, to_stderr, **options)
    session.feed(source.data + b"\n\0")  # the last cohort of a VISL stream is counted once it has ended
    cohorts = session.cohorts_read()
    session.finish()
    if not cohorts:
        raise no_cohorts(source)
    Path(path).write_bytes(source.data)
    return Workload(grammar, path, source.stream, cohorts, shlex.split(args.flags), options)


def _cell(value: float | None, scale: float, style: str) -> str:
    return f"{'-' if value is None else format(value * scale, style):>12}"


def _print_engines(result: dict[str, Any]) -> None:
    engines = {name: result[name] for name in ("fomacg", result["peer"]) if result[name]}
    print(f"{result['cohorts']:,} cohorts".ljust(24), *(f"{name.replace('_', '-'):>12}" for name in engines))
    for key, (heading, scale, style) in _ROWS.items():
        print(heading.ljust(24), *(_cell(engine[key], scale, style) for engine in engines.values()))
    if result["whole_ratio"]:
        peer = result["peer"].replace("_", "-")
        outputs = (
            "The outputs agree." if result["outputs_agree"] else "Only fomacg gives the expected output."
        )
        net = f", and {result['net_ratio']:.1f} times net of start-up" if result["net_ratio"] else ""
        print(f"\n{outputs} fomacg runs at {result['whole_ratio']:.1f} times {peer}'s speed{net}.")
    if result["note"]:
        print(f"\nNote: {result['note']}.")


def _print_steps(result: dict[str, Any]) -> None:
    print(f"{'step':32}{'cohorts':>12}{'a second':>12}{'gain':>12}  output")
    before = None
    for step in result["steps"]:
        rate = step["cohorts_per_second"]
        verdict = {True: "same", False: "DIFFERS", None: "-"}[step["agrees"]]
        gain = rate / before if rate and before else None
        if step.get("rules_left_out"):
            verdict += f", on {step['rules']:,} of {step['rules'] + step['rules_left_out']:,} rules"
        figures = _cell(rate, 1, ",.0f") + _cell(gain, 1, ",.1f")
        print(f"{step['step']:32}{step['cohorts']:12,}{figures}  {verdict}")
        before = rate
