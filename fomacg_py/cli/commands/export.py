"""`fomacg export`: write a model as a .dix or a transducer, or the machines of a grammar's rule."""

import argparse
import os
import sys

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import write_atomic
from fomacg_py.cli import shared_flags


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="MODEL_OR_GRAMMAR")
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--dix", action="store_true", help="a model, as a dictionary for lt-comp")
    what.add_argument("--att", action="store_true", help="a model, as AT&T text from forms to analyses")
    what.add_argument("--foma", action="store_true", help="the same in foma's format, which pyfoma loads too")
    what.add_argument("--rule", metavar="NAME_OR_LINE", help="a rule's automaton and transducer")
    parser.add_argument("--tag-map", "--tags", metavar="FILE", help="lines of a tag and its new names")
    parser.add_argument("--inferred", action="store_true", help="add the forms that a model's tables lack")
    shared_flags.add_output(parser)
    shared_flags.add_grammar_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.output and os.path.realpath(args.output) == os.path.realpath(args.source):
        raise InputError(f"{args.output}: the export would replace its source")
    if args.rule is not None:
        if args.tag_map or args.inferred:
            flag = "--tag-map" if args.tag_map else "--inferred"
            raise InputError(f"{flag} goes with --dix, --att or --foma, not with --rule")
        from fomacg_py.cli import export_rule

        return export_rule.run(args)

    from fomacg_py.cli.commands.learn import with_inferred_forms
    from fomacg_py.paradigms import load_model, read_tag_map, to_att, to_dix

    tag_map = read_tag_map(args.tag_map) if args.tag_map else None
    model = load_model(args.source)
    if args.inferred:
        model = with_inferred_forms(model)
    text = (to_dix if args.dix else to_att)(model, tag_map)
    if args.foma:
        from fomacg_py.analyzer.foma import att_to_foma

        text = att_to_foma(text)
    if args.output in (None, "-"):
        sys.stdout.write(text)
    else:
        write_atomic(args.output, text)
    return 0
