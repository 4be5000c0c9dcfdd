"""Score a model on held-out tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fomacg_py.paradigms.guesser.entries import EntryFinder
from fomacg_py.paradigms.guesser.inflector import Inflector
from fomacg_py.paradigms.guesser.ranker import right_slots
from fomacg_py.paradigms.model import Cell, Model, Table, Word
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.segments import fits
from fomacg_py.paradigms.tags import derivation_target


class Accuracy(NamedTuple):
    """In percent. A slot is right when it has exactly the forms of the held-out table."""

    per_table: float
    per_form: float


class Recall(NamedTuple):
    forms: int
    among_best: float  # in percent
    reciprocal_rank: float


def _gold(table: Table) -> list[Cell]:
    return [
        (row.form, row.tags) for row in table.rows if row.mark != NEVER and not derivation_target(row.tags)
    ]


def _accuracy(marks: Sequence[tuple[int, int]]) -> Accuracy:
    whole = sum(right == slots for right, slots in marks)
    right, slots = map(sum, zip(*marks, strict=True))
    return Accuracy(100 * whole / len(marks), 100 * right / max(slots, 1))


def score_inflection(inflector: Inflector, tables: Iterable[Table]) -> Accuracy:
    return _accuracy([right_slots(inflector.inflect(table.lemma), _gold(table)) for table in tables])


def score_oracle(model: Model, tables: Iterable[Table]) -> Accuracy:
    """The accuracy of always choosing the best paradigm, and the best way to fill its variables."""
    marks = []
    for table in tables:
        gold = _gold(table)
        best = right_slots([], gold)
        for paradigm in model.paradigms:
            for values in fits(paradigm.lemma, table.lemma):
                best = max(best, right_slots(paradigm.table(Word(table.lemma, values)), gold))
            if best[0] == best[1]:
                break
        marks.append(best)
    return _accuracy(marks)


def score_guesses(model: Model, tables: Iterable[Table], n: int) -> Recall:
    """An entry is right when it has the lemma and gives the whole table. Each distinct form counts once."""
    finder = EntryFinder(model)
    ranks = []
    for table in tables:
        gold = _gold(table)
        verdicts: dict[tuple[str, Word], bool] = {}
        for form in dict.fromkeys(form for form, _ in gold):
            ranks.append(0)
            for rank, (_, paradigm, word, _) in enumerate(finder.entries(form, n), 1):
                if word.lemma != table.lemma:
                    continue
                if (paradigm.name, word) not in verdicts:
                    right, slots = right_slots(paradigm.table(word), gold)
                    verdicts[paradigm.name, word] = right == slots
                if verdicts[paradigm.name, word]:
                    ranks[-1] = rank
                    break
    found, total = [rank for rank in ranks if rank], max(len(ranks), 1)
    return Recall(len(ranks), 100 * len(found) / total, sum(1 / rank for rank in found) / total)
