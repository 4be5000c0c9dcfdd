"""`fomacg draw`: a rule's machines as DOT, JSON, or a picture by Graphviz."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import write_atomic
from fomacg_py.cli import shared_flags
from fomacg_py.machines.drawing import rule_graphs, to_dot, written_rule
from fomacg_py.machines.rules import find_rule
from fomacg_py.runner.compiled import image_of, model_of
from fomacg_py.runner.options import settle

_FORMATS = ("dot", "svg", "png", "pdf", "json")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    parser.add_argument("--rule", metavar="NAME_OR_LINE", required=True)
    shared_flags.add_output(parser)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--format", choices=_FORMATS, help="default: by the suffix of OUT, or else dot")
    kind.add_argument("--json", dest="format", action="store_const", const="json", help="--format json")
    shared_flags.add_grammar_flags(parser)


def _format_of(output: str) -> str:
    suffix = os.path.splitext(output)[1][1:].lower()
    if suffix in ("", "gv", "txt"):
        return "dot"
    if suffix not in _FORMATS:
        raise InputError(f"{output}: the suffix is none of {', '.join(_FORMATS)}; choose one with --format")
    return suffix


def _render(dot: str, kind: str) -> bytes:
    program = shutil.which("dot")
    if program is None:
        raise InputError(
            f"{kind.upper()} needs Graphviz, whose dot is not installed; --format dot needs nothing"
        )
    done = subprocess.run([program, f"-T{kind}"], input=dot.encode(), capture_output=True, check=False)
    if done.returncode:
        raise InputError(f"{program} failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def run(args: argparse.Namespace) -> int:
    output = args.output or "-"
    if os.path.realpath(output) == os.path.realpath(args.grammar):
        raise InputError(f"{output}: the drawing would replace its grammar")
    kind = args.format or _format_of(output)
    grammar = shared_flags.open_grammar(args.grammar, args)
    rule = find_rule(grammar, args.rule)
    graphs = rule_graphs(rule, settle(image_of(grammar), {}), model_of(grammar).outline)
    for graph in graphs:
        if graph.left_out:
            print(f"{rule.file}:{rule.line}: {graph.title}", file=sys.stderr)
    if kind == "json":
        machines = [asdict(graph) | {"arcs": [arc._asdict() for arc in graph.arcs]} for graph in graphs]
        record = {"version": 1, "file": rule.file, "line": rule.line, "rule": written_rule(rule)}
        data = (json.dumps(record | {"machines": machines}, ensure_ascii=False, indent=1) + "\n").encode()
    else:
        data = to_dot(rule, graphs).encode() if kind == "dot" else _render(to_dot(rule, graphs), kind)
    if output == "-":
        sys.stdout.buffer.write(data)
    else:
        write_atomic(output, data)
    return 0
