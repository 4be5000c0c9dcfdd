"""`fomacg bootstrap`: learn a tagger from a treebank."""

import argparse
import os
import shlex
from pathlib import Path

from fomacg_py.base.errors import InputError
from fomacg_py.cli.pump import input_name, read_chunks, to_stderr
from fomacg_py.cli.shared_flags import add_encoding, natural
from fomacg_py.grammar import collector_paused
from fomacg_py.streams.conllu_rows import Sentence, read_sentences
from fomacg_py.tools.bootstrap import folder
from fomacg_py.tools.bootstrap.building import bootstrap
from fomacg_py.tools.bootstrap.progress import progress_bar
from fomacg_py.tools.common.terminal import count


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("treebanks", nargs="+", metavar="TRAIN", help="CoNLL-U, plain or compressed")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the folder to write")
    parser.add_argument("--max-rules", type=natural, default=1000, metavar="N", help="default: 1000")
    parser.add_argument("--force", action="store_true", help="replace files in DIR that have been edited")
    parser.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="a progress bar (default: on a terminal)"
    )
    add_encoding(parser, "the treebank")


def _read(path: str, encoding: str | None) -> list[Sentence]:
    source = read_chunks(0, input_name(path)) if path == "-" else Path(path)
    return [each for each in read_sentences(source, name=input_name(path), encoding=encoding) if each.rows]


@collector_paused()
def run(args: argparse.Namespace) -> int:
    if os.path.exists(args.output) and not os.path.isdir(args.output):
        raise InputError(f"{args.output}: this is a file; -o names a folder")
    if not args.force and (edited := folder.edited_files(args.output)):
        raise InputError(
            f"{edited[0]}: it has been edited; choose another folder, or give --force to replace it"
        )
    sentences = [sentence for path in args.treebanks for sentence in _read(path, args.encoding)]
    with progress_bar(args.progress) as stage:
        contents, summary = bootstrap(sentences, input_name(args.treebanks[0]), args.max_rules, stage)
    folder.save(args.output, contents)
    if untagged := sum(word.upos == "_" for sentence in sentences for word in sentence.words):
        to_stderr(f"warning: {count(untagged, 'word')} without a UPOS taught nothing")
    before, after = summary.right_before / summary.words, summary.right_after / summary.words
    to_stderr(
        f"{args.output}: {count(len(contents.counts), 'reading')} and {count(summary.rules, 'rule')}.\n"
        f"Analysed as new text, {before:.1%} of the treebank's words have the right reading first,\n"
        f"and {after:.1%} after the rules that were learnt on them.\n"
        f"To use it: fomacg tag --folder {shlex.quote(args.output)}"
    )
    return 0
