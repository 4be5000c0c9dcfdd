"""`fomacg example`: copy the bundled English example to a folder."""

import argparse
import shlex

from fomacg_py.api.example import copy_example


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default="fomacg-example", metavar="FOLDER", help="default: fomacg-example"
    )


def run(args: argparse.Namespace) -> int:
    print(*copy_example(args.folder), sep="\n")
    print(f"""
To build its analyzer and tag its text:
  cd {shlex.quote(args.folder)}
  fomacg learn grammars/english.*.tsv --method suffix -o english.model
  fomacg build english.model grammars/english.dix --tag-map grammars/english.tags -o english.fma
  fomacg tag english.fma grammars/english.rlx corpora/english.txt""")
    return 0
