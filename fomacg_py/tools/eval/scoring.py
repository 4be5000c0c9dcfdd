"""Scores a text against gold, and finds the rule behind each gold reading that was lost."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.tools.common.align import align
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source, written_readings
from fomacg_py.tools.common.texts import (
    Cohort,
    Key,
    Text,
    fired_on,
    key_of,
    marks_of,
    parsed,
    require_cohorts,
)

if TYPE_CHECKING:
    from fomacg_py.runner._runner import ReadingRecord


class Loss(NamedTuple):
    at: int  # in the output
    gold: str
    row: int | None


class Activity:
    """What each rule did, from the marks of a traced text."""

    def __init__(self, book: Rulebook, text: Text) -> None:
        self.fired: dict[int, list[int]] = {}  # the positions of the cohorts that each row touched
        self.removed: Counter[int | None] = Counter()
        for at, cohort in enumerate(text.cohorts):
            for row in fired_on(cohort):
                self.fired.setdefault(row, []).append(at)
            for reading in cohort.lost:
                self.removed[book.remover(cohort, reading)] += 1


class Gold:
    """Gold readings, aligned with the cohorts of an input."""

    def __init__(
        self,
        book: Rulebook,
        source: Source,
        before: Text,
        gold: Source,
        *,
        as_written: bool,
        ignore_case: bool,
    ) -> None:
        self.name, self._book, self._before, self._stream = gold.name, book, before, source.stream
        cohorts = require_cohorts(parsed(book.grammar, gold), gold).cohorts
        self._fold = str.casefold if ignore_case else str
        self._prefix = book.model.mapping_prefix
        levels = (level for cohort in cohorts for reading in cohort.readings for level in reading[0])
        self._has_mappings = any(tag.startswith(self._prefix) for level in levels for tag in level[1])
        self._met_mappings = False
        self._spellings: dict[Key, str] = {}

        forms = [[self._fold(cohort.form) for cohort in each] for each in (before.cohorts, cohorts)]
        pairs = [(i, j) for i, j in align(*forms) if cohorts[j].readings]
        if not pairs:
            cause = f"no token of it is in {source.name}"
            if not any(cohort.readings for cohort in cohorts):
                cause = "its cohorts have no readings; gold needs both, as in ^ducks/duck<n><pl>$"
            raise InputError(f"{gold.name}: {cause}")
        self.left_out = {"input": len(before.cohorts) - len(pairs), "gold": len(cohorts) - len(pairs)}
        # All by the cohort's place in the input.
        self.wanted = {i + 1: self._spell_all(cohorts[j].readings) for i, j in pairs}
        self._written, self._input_written = self.wanted, None
        if as_written and source.stream == gold.stream == "apertium":
            ours, theirs = written_readings(source), written_readings(gold)
            if (len(ours), len(theirs)) == (len(before.cohorts), len(cohorts)):
                self._written = {i + 1: self._tidy(theirs[j]) for i, j in pairs}
                self._input_written = {i + 1: self._tidy(ours[i]) for i, _ in pairs}

    def spell(self, reading: ReadingRecord) -> str:
        """The reading as it is compared."""
        key = key_of(reading)
        if key not in self._spellings:
            levels = key
            if not self._has_mappings:
                levels = tuple(
                    (b, tuple(t for t in tags if not t.startswith(self._prefix))) for b, tags in key
                )
                self._met_mappings |= levels != key
            self._spellings[key] = self._fold(self._book.spell(levels, self._stream))
        return self._spellings[key]

    def _spell_all(self, readings: Iterable[ReadingRecord]) -> set[str]:
        return set(map(self.spell, readings))

    def _tidy(self, readings: list[str]) -> set[str]:
        if not self._has_mappings:
            start = "<" + self._prefix
            readings = [re.sub(re.escape(start) + "[^>]*>", "", r) if start in r else r for r in readings]
        return set(map(self._fold, readings))

    def score(self, text: Text) -> dict[str, Any]:
        as_read = self._input_written if text is self._before else None
        readings = correct = alike = ambiguous = 0
        for cohort in text.cohorts:
            if cohort.place in self.wanted:
                found = self._spell_all(cohort.kept)
                readings += len(found)
                ambiguous += len(found) > 1
                alike += len(found & self.wanted[cohort.place])
                correct += len((as_read[cohort.place] if as_read else found) & self._written[cohort.place])
        gold = sum(map(len, self.wanted.values()))
        return {
            "readings": readings,
            "correct": correct,
            "readings_per_cohort": readings / len(self.wanted),
            "ambiguous": ambiguous / len(self.wanted),
            "precision": correct / readings if readings else 0.0,
            "recall": correct / gold,
            "respelled": max(alike - correct, 0),
            "recall_parsed": alike / gold,
        }

    def losses(self, after: Text) -> Iterator[Loss]:
        """The gold readings that a cohort had at some time, and has no longer."""
        for at, cohort in enumerate(after.cohorts):
            if cohort.place in self.wanted:
                for gold in sorted(self.wanted[cohort.place] - self._spell_all(cohort.kept)):
                    rows = list(self._culprits(cohort, gold))
                    if rows:
                        yield Loss(at, gold, rows[0])

    def _culprits(self, cohort: Cohort, gold: str) -> Iterator[int | None]:
        for reading in cohort.lost:
            if self.spell(reading) == gold:
                yield self._book.remover(cohort, reading)
        rules = self._book.rules
        for original in self._before.cohorts[cohort.place - 1].readings:
            if self.spell(original) == gold:
                heirs = [reading for reading in cohort.readings + cohort.deleted if reading[1] == original[1]]
                rows = [row for reading in heirs for row in self._book.rewriters(reading)]
                # Where mapping tags do not count, a MAP is the least likely to have done it.
                rows.sort(key=lambda row: not self._has_mappings and rules[row].action.name in ("MAP", "ADD"))
                rows += [row for reading in heirs for row in marks_of(reading)[-1:]]  # REMOVE UNMAPLAST
                yield rows[0] if rows else None

    def summary(self, after: Text) -> dict[str, Any]:
        scores = {"before": self.score(self._before), "after": self.score(after)}
        added = sum(not cohort.place and not cohort.removed for cohort in after.cohorts)
        return {
            "gold": self.name,
            "cohorts": len(self.wanted),
            "gold_readings": sum(map(len, self.wanted.values())),
            "left_out": {**self.left_out, "added": added},
            "mappings_ignored": self._met_mappings,
            **scores,
        }


def rank_rules(book: Rulebook, after: Text, losses: Iterable[Loss]) -> list[dict[str, Any]]:
    """The rules that lost gold readings: the most first, then the one that did least besides."""
    activity = Activity(book, after)
    by_row: dict[int, list[Loss]] = {}
    for loss in losses:
        if loss.row is not None:
            by_row.setdefault(loss.row, []).append(loss)
    return [
        {
            "rule": book.describe(row),
            "gold_removed": len(by_row[row]),
            "removed": activity.removed[row],
            "hits": len(activity.fired[row]),
            "errors": [
                {"cohort": after.cohorts[at].place, "gold": gold, "sentence": after.sentence(at)}
                for at, gold, _ in by_row[row]
            ],
        }
        for row in sorted(by_row, key=lambda row: (-len(by_row[row]), activity.removed[row], row))
    ]
