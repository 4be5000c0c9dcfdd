"""`fomacg export GRAMMAR --rule R`: write a rule's whole-sentence automaton and transducer."""

import argparse
import os
import sys

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import write_atomic
from fomacg_py.cli.shared_flags import open_grammar
from fomacg_py.machines import rule_machines


def run(args: argparse.Namespace) -> int:
    grammar = open_grammar(args.source, args)
    machines = rule_machines(grammar, args.rule)
    output = args.output or "-"
    if output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        both = f"{machines.automaton_att()}--\n{machines.transducer_att()}"
        if output == "-":
            sys.stdout.write(both)
        else:
            write_atomic(output, both)
        return 0
    stem, suffix = os.path.splitext(output)
    if suffix == ".foma":
        files = {output: machines.to_foma()}
    else:
        files = {output: machines.transducer_att(), f"{stem}.automaton{suffix}": machines.automaton_att()}
    files[f"{stem}.legend.tsv"] = machines.legend()
    for name in files:
        if os.path.realpath(name) == os.path.realpath(args.source):
            raise InputError(f"{name}: the export would replace its source")
    for name, text in files.items():
        write_atomic(name, text)
    print(f"wrote {', '.join(files)}", file=sys.stderr)
    return 0
