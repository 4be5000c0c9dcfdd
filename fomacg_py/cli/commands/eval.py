"""`fomacg eval`: scores a grammar against gold, and tells whether an edit helped."""

from __future__ import annotations

import argparse
import gc
import os
import sys
import time
from typing import Any, NoReturn

from fomacg_py.base.errors import FomacgError, GrammarError, InputError
from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.shared_flags import natural
from fomacg_py.grammar import collector_paused
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.terminal import paint, plain, print_json
from fomacg_py.tools.common.texts import ignore, parsed
from fomacg_py.tools.eval import printing
from fomacg_py.tools.eval.changes import Baseline, Version
from fomacg_py.tools.eval.scoring import evaluate
from fomacg_py.tools.eval.versions import Revision, Watcher, compile_file


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    parser.add_argument(
        "--limit", type=natural, default=10, metavar="N", help="rules or changes to print; 0 for all (10)"
    )
    arguments.add_gold(parser, required=True)
    add = parser.add_argument_group("judging an edit").add_argument
    add("--against", metavar="OLD", help="an earlier version: a file, or a git revision such as HEAD")
    add("--max-broken", type=natural, metavar="N", help="exit with 1 if the edit breaks more than this")
    add("--watch", action="store_true", help="judge the grammar again at each save, until Ctrl-C")


@collector_paused()
def run(args: argparse.Namespace) -> int:
    if args.max_broken is not None and args.against is None and not args.watch:
        raise InputError("fomacg eval: --max-broken needs the version to compare with: --against OLD")
    if args.watch:
        _watch(args)
    book = arguments.open_grammar(args.grammar, args)
    return _Judge(args, book, _open_old(args)).report(book)


def _open_old(args: argparse.Namespace) -> Rulebook | None:
    if args.against is None:
        return None
    if not args.against:  # as from a CI job's variable that is not set
        raise InputError("fomacg eval: --against is empty; give a file or a git revision")
    if os.path.exists(args.against) and not os.path.isdir(args.against):
        return arguments.open_grammar(args.against, args, ignore)
    revision = Revision(args.against, args.grammar)
    try:
        return compile_file(revision.path, revision.name, revision.read, args.encoding, ignore)
    except GrammarError as error:
        raise GrammarError(f"{revision.name}: that version cannot be compiled:\n{error}") from None


class _Judge:
    """Holds all that does not change when the grammar does."""

    def __init__(self, args: argparse.Namespace, book: Rulebook, old: Rulebook | None) -> None:
        self._args = args
        self._source = arguments.open_input(args, book)
        self.gold = arguments.open_gold(args, book, self._source, parsed(book.grammar, self._source))
        self._baseline = old and Baseline(self.gold, Version(old, old.traced(self._source)))

    def report(self, book: Rulebook) -> int:
        """Print the result for this version of the grammar, and give the exit status."""
        args = self._args
        new = Version(book, book.traced(self._source, to_stderr))
        result = {"grammar": args.grammar, "input": self._source.name}
        found = self._baseline.judge(new) if self._baseline else evaluate(self.gold, *new)
        failed = self._missed_limits(found)
        if args.json:
            print_json({**result, **found, "failed": failed})
        else:
            printing.print_scores(found)
            (printing.print_changes if self._baseline else printing.print_rules)(found, args.limit or None)
        sys.stdout.flush()
        for message in failed:
            to_stderr(f"{args.grammar}: {message}")
        return 1 if failed else 0

    def _missed_limits(self, result: dict[str, Any]) -> list[str]:
        args = self._args
        missed = arguments.missed_limits(args, result["after"])
        if args.max_broken is not None and (broken := len(result["against"]["broken"])) > args.max_broken:
            missed.append(f"{broken:,} broken, above --max-broken {args.max_broken}")
        judged = arguments.limits_need_gold(args) or args.max_broken is not None
        return missed + arguments.too_mismatched(args, self.gold, judged=judged)


def _watch(args: argparse.Namespace) -> NoReturn:
    """Without --against, the old version is the first one that compiles."""
    if "-" in (args.input, args.gold):
        raise InputError("fomacg eval: --watch reads its texts again, so give them as files")
    texts = {path for path in (args.input, args.gold, args.analyzer, args.guess) if path}
    watcher = Watcher()
    watcher.watch(texts)
    for path in (args.grammar, *texts):
        watcher.read(path)  # a wrong name ends the command, where a fault in a file does not
    old = _open_old(args)
    judge = None
    while True:
        try:
            book = compile_file(args.grammar, args.grammar, watcher.read, args.encoding, to_stderr)
            old = old or book
            if judge is None or not judge.gold.serves(book):
                judge = _Judge(args, book, old)
            judge.report(book)
        except FomacgError as error:
            to_stderr(str(error))
        to_stderr(f"Watching {args.grammar}. Ctrl-C ends.")
        gc.collect()  # now, so that it delays no verdict
        changed = watcher.wait()
        if changed & texts:
            judge = None
        if not args.json:
            names = plain(", ".join(sorted(changed)))
            print("\n" + paint(f"{time.strftime('%H:%M:%S')}  saved {names}", "bold") + "\n", flush=True)
