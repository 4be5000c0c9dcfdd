"""A corpus that many versions of a grammar are tried on, and what each rule did there."""

from __future__ import annotations

from dataclasses import dataclass

from fomacg_py.api.grammar import Grammar
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import read_source
from fomacg_py.tools.common.texts import ignore, parsed, require_cohorts
from fomacg_py.tools.eval.gold import Gold, Matching
from fomacg_py.tools.eval.results import Change, change_of
from fomacg_py.tools.eval.scoring import Activity, by_rule, error_of, losses


@dataclass(frozen=True)
class RuleUsage:
    file: str
    line: int
    name: str
    hits: int  # the cohorts that it touched
    removed: int  # readings
    lost: tuple[Change, ...]  # gold readings


class Corpus:
    """An analysed text, and its gold if there is any. The files are read once."""

    def __init__(self, input_path: str, gold_path: str | None = None) -> None:
        self._source = read_source(input_path)
        self._gold_source = None if gold_path is None else read_source(gold_path)
        self._gold: Gold | None = None

    def usage(self, grammar: Grammar) -> list[RuleUsage]:
        """One for each rule, those inside a WITH too."""
        book = Rulebook(grammar)
        source = self._source.for_engine(book.model.subreadings_left_to_right, ignore)
        if self._gold_source and not (self._gold and self._gold.serves(book)):
            self._gold = Gold(book, source, parsed(grammar, source), self._gold_source, Matching(False))
        after = require_cohorts(book.traced(source), source)
        activity = Activity(book, after)
        rows = by_rule(losses(self._gold, book, after)) if self._gold else {}
        return [
            RuleUsage(
                mark.file,
                mark.line,
                mark.name,
                len(activity.fired.get(mark.row, ())),
                activity.removed[mark.row],
                tuple(
                    change_of(error_of(after, loss), book.describe(mark.row))
                    for loss in rows.get(mark.row, ())
                ),
            )
            for mark in book.marks
        ]
