"""`fomacg corpus`: tag many files into a folder."""

import argparse
import os
import sys
from contextlib import closing

from fomacg_py.analyzer import load_analyzer
from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.base.files import decode_text, read_bytes
from fomacg_py.cli.analyzing import add_text_options, guess_model, lookup_options
from fomacg_py.cli.commands.tag import add_grammar_options, grammar_options
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import add_encoding, add_jobs
from fomacg_py.tools.corpus.cluster import run_on_cluster
from fomacg_py.tools.corpus.jobs import Job, looks_current
from fomacg_py.tools.corpus.local import run_locally
from fomacg_py.tools.corpus.planning import plan
from fomacg_py.tools.corpus.receipts import claimed
from fomacg_py.tools.corpus.recipe import Recipe
from fomacg_py.tools.corpus.tally import Tally


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="files, plain or compressed, or folders").required = False
    add("-o", "--output", required=True, metavar="FOLDER", help="NAME and NAME.gz become FOLDER/NAME.tagged")
    add("-a", "--analyzer", help="for raw text; without it, the files are analysed streams")
    add("-g", "--grammar", help="source, an image, or a CG-3 binary")
    add("--example", action="store_true", help="use the bundled English analyzer and grammar")
    add("--files-from", metavar="LIST", help="more inputs, one on each line; - is standard input")
    where = parser.add_mutually_exclusive_group()
    add_jobs(where, "processes (default: one for each CPU)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--compress", choices=["gz", "xz"], help="compress the outputs")
    add("--force", action="store_true", help="also tag the files whose outputs are up to date")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="the bar is drawn only on a terminal otherwise",
    )
    add("-q", "--quiet", action="store_true", help="tell of failures alone")
    add("--stream", choices=["apertium", "visl"], help="of analysed files (default: told by content)")
    add(
        "-w", "--dictionary-case", action="store_true", help="keep the lexicon's letter case, not the input's"
    )
    add_encoding(parser, "the files")
    add_text_options(parser)
    add_grammar_options(parser)


def _check(args: argparse.Namespace) -> None:
    raw = args.analyzer or args.example
    for wrong, cause in (
        (not (raw or args.grammar), "give --analyzer for raw text, --grammar, or both; or --example"),
        (not (args.inputs or args.files_from), "give the files or folders to tag"),
        (not args.output, "--output needs the name of a folder"),
        (args.example and args.analyzer, "--example takes no --analyzer"),
        (raw and args.stream, "--stream is for files that are already analysed"),
        (
            not raw and (args.dictionary_case or args.deformatted or args.guess is not None),
            "-w, --deformatted and --guess need --analyzer",
        ),
        (not raw and lookup_options(args, None), "lt-proc's flags for analysis need --analyzer"),
        (
            not (args.grammar or args.example) and grammar_options(args),
            "--trace, --first, --wordform-case and --no-word-forms need --grammar",
        ),
    ):
        if wrong:
            raise InputError(f"fomacg corpus: {cause}")


def _recipe(args: argparse.Namespace) -> Recipe:
    recipe = Recipe(guesses=args.guesses, encoding=args.encoding)
    recipe.compression = f".{args.compress}" if args.compress else ""
    grammar = args.grammar
    if args.example:
        from fomacg_py.api.example import example_analyzer, example_model, example_path

        recipe.analyzer, grammar = example_analyzer(), grammar or example_path("english.rlx")
        recipe.model = example_model() if args.guess == "" else guess_model(args)
    elif args.analyzer:
        recipe.analyzer, recipe.model = load_analyzer(args.analyzer), guess_model(args)
    if grammar:
        recipe.grammar = load_grammar(grammar, warn=(lambda _: None) if args.quiet else to_stderr)
    recipe.analyzer_options = {"deformatted": args.deformatted, "dictionary_case": args.dictionary_case}
    recipe.analyzer_options.update(lookup_options(args, recipe.analyzer))
    recipe.grammar_options = grammar_options(args)
    if args.stream:
        recipe.grammar_options["stream"] = args.stream
    recipe.check()
    return recipe


def _inputs(args: argparse.Namespace) -> list[str]:
    inputs = list(args.inputs or ())
    if args.files_from:
        data = sys.stdin.buffer.read() if args.files_from == "-" else read_bytes(args.files_from)
        lines = decode_text(data, args.files_from).split("\n")
        inputs += [line if os.path.lexists(line) else line.strip() for line in lines if line.strip()]
    return inputs


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(args: argparse.Namespace) -> int:
    _check(args)
    recipe, inputs, folder = _recipe(args), _inputs(args), os.path.realpath(args.output)
    with claimed(folder, args.output):
        jobs, faults = plan(inputs, folder, recipe.digest(), recipe.compression)
        if not jobs and not faults:
            raise InputError(f"{inputs[0] if inputs else args.files_from}: there is no file to tag")
        for fault in faults:
            to_stderr(fault)
        due = [job._replace(receipt=None) for job in jobs] if args.force else jobs
        # The largest go first, so that no process is left working alone at the end.
        due = sorted((job for job in due if not looks_current(job)), key=lambda job: -job.size)
        tally = Tally(due, False if args.quiet and args.progress is None else args.progress, args.quiet)
        tally.counts.update(failed=len(faults), current=len(jobs) - len(due))
        with closing(tally):
            if due:
                _tag(recipe, due, args, tally)
    if not args.quiet:
        to_stderr(f"{args.output}: {tally.summary()}")
    return 1 if tally.counts["failed"] else 0


def _tag(recipe: Recipe, jobs: list[Job], args: argparse.Namespace, tally: Tally) -> None:
    if args.scheduler is not None:
        outcomes = run_on_cluster(recipe, jobs, args.scheduler, tally.tell)
    else:
        outcomes = run_locally(recipe, jobs, min(args.jobs or _processors(), len(jobs)), tally.advance)
    with closing(outcomes):
        for job, outcome in outcomes:
            tally.end(job, outcome)
