"""Gathers what the report shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Cohort, Text, Warn, key_of, run
from fomacg_py.tools.eval.scoring import Activity, Gold

Item = TypeVar("Item")
_EXAMPLES, _ERRORS, _SENTENCES, _AMBIGUITIES, _STAGES = 3, 5, 12, 50, 24
_REACH = 5  # cohorts on each side in a rule's example
_LONGEST_SENTENCE = 40


def _spread(items: Sequence[Item], most: int) -> list[Item]:
    """Some items, evenly from the first to the last."""
    if len(items) <= most or most < 2:
        return list(items[:most])
    return [items[i * (len(items) - 1) // (most - 1)] for i in range(most)]


class Report:
    def __init__(self, book: Rulebook, source: Source, before: Text, gold: Gold | None, warn: Warn) -> None:
        self._book, self._source, self._before, self._gold = book, source, before, gold
        self._after, session = run(book.grammar, source, warn, trace=True, timed=True)
        self._nanoseconds = session.rule_nanoseconds()
        self._activity = Activity(book, self._after)
        self._losses = list(gold.losses(self._after)) if gold else []
        self._errors: dict[int | None, list[int]] = {}
        for loss in self._losses:
            self._errors.setdefault(loss.row, []).append(loss.at)
        self._ambiguities = self._find_ambiguities()
        self._cohorts: dict[tuple[Any, ...], int] = {}

    def figures(self) -> dict[str, Any]:
        """Everything but the examples."""
        rows = range(len(self._book.rules))
        return {
            "grammar": self._book.grammar.name,
            "input": self._source.name,
            "cohorts": len(self._before.cohorts),
            "windows": len(self._before.starts),
            "score": self._gold and {**self._gold.summary(self._after), "gold_removed": len(self._losses)},
            "stages": list(self._stages()),
            "rules": [
                {
                    **self._book.describe(row),
                    "hits": len(self._activity.fired.get(row, ())),
                    "removed": self._activity.removed[row],
                    "milliseconds": round(self._nanoseconds[row] / 1e6, 4),
                    "errors": len(self._errors.get(row, ())) if self._gold else None,
                }
                for row in rows
            ],
            "never_fired": [row for row in rows if row not in self._activity.fired],
            "ambiguities": [
                {
                    "tags": tags,
                    "cohorts": len(places),
                    "words": Counter(self._after.cohorts[at].form for at in places).most_common(5),
                }
                for tags, places in self._ambiguities
            ],
        }

    def examples(self) -> dict[str, Any]:
        """Each example is its cohorts, as numbers in one shared list, and which of them is in question."""
        rules = {}
        for row, places in self._activity.fired.items():
            errors = dict.fromkeys(self._errors.get(row, ()))
            others = [at for at in places if at not in errors]
            chosen = _spread(list(errors), _ERRORS) + _spread(others, _EXAMPLES)
            rules[row] = [self._example(self._after.near(at, _REACH), at) for at in chosen]
        return {
            "rules": rules,
            "ambiguities": [
                [self._example(self._after.near(at, _REACH), at) for at in _spread(places, _EXAMPLES)]
                for _, places in self._ambiguities
            ],
            "sentences": [self._example(span, None) for span in self._sentences()],
            "cohorts": list(self._cohorts),
        }

    def _stages(self) -> Iterator[dict[str, Any]]:
        """A section runs with all those before it, so each figure takes a run that stops there."""
        sections = {rule.section for rule in self._book.model.rules}
        stages: list[tuple[str, dict[str, Any]]] = []
        if BEFORE_SECTIONS in sections:
            stages.append(("Before sections", {"no_sections": True}))
        for number in _spread(sorted(section + 1 for section in sections if section >= 0), _STAGES):
            stages.append((f"Section {number}", {"sections": number}))
        if AFTER_SECTIONS in sections:
            stages.append(("After sections", {}))
        yield self._stage("Input", self._before)
        for name, options in stages[:-1]:
            yield self._stage(
                name, run(self._book.grammar, self._source, no_after_sections=True, **options)[0]
            )
        for name, _ in stages[-1:]:
            yield self._stage(name, self._after)

    def _stage(self, name: str, text: Text) -> dict[str, Any]:
        sizes = [len(cohort.readings) for cohort in text.cohorts if not cohort.removed]
        return {
            "name": name,
            "readings_per_cohort": sum(sizes) / max(len(sizes), 1),
            "ambiguous": sum(size > 1 for size in sizes) / max(len(sizes), 1),
            "recall": self._gold and self._gold.score(text)["recall"],
        }

    def _find_ambiguities(self) -> list[tuple[tuple[str, ...], list[int]]]:
        """Cohorts are alike where their readings have the same tags."""
        order = 1 if self._book.model.subreadings_left_to_right or self._source.stream == "visl" else -1
        found: dict[tuple[str, ...], list[int]] = {}
        for at, cohort in enumerate(self._after.cohorts):
            if len(cohort.kept) > 1:
                tags = (
                    " + ".join(" ".join(level[1]) for level in levels[::order]) for levels, _ in cohort.kept
                )
                found.setdefault(tuple(sorted(tags)), []).append(at)
        return sorted(found.items(), key=lambda item: -len(item[1]))[:_AMBIGUITIES]

    def _sentences(self) -> list[range]:
        """Short windows in which rules removed something. Up to half have an error."""
        text, wrong = self._after, {loss.at for loss in self._losses}
        spans = [text.window(start) for start in text.starts]
        spans = [span for span in spans if any(text.cohorts[at].lost for at in span)] or spans
        short = [span for span in spans if 5 <= len(span) <= _LONGEST_SENTENCE // 2]
        spans = short if len(short) >= _SENTENCES else spans
        faulty = _spread([span for span in spans if not wrong.isdisjoint(span)], _SENTENCES // 2)
        chosen = faulty + _spread([span for span in spans if span not in faulty], _SENTENCES - len(faulty))
        return [self._trimmed(span, wrong) for span in sorted(chosen, key=lambda span: span.start)]

    def _trimmed(self, span: range, wrong: set[int]) -> range:
        if len(span) <= _LONGEST_SENTENCE:
            return span
        centre = max(span, key=lambda at: (at in wrong, bool(self._after.cohorts[at].lost)))
        return self._after.near(centre, _LONGEST_SENTENCE // 2)

    def _example(self, span: range, at: int | None) -> dict[str, Any]:
        cohorts = self._after.cohorts
        return {
            "cohorts": [self._cohorts.setdefault(self._shown(cohorts[i]), len(self._cohorts)) for i in span],
            "at": None if at is None else at - span.start,
            "place": cohorts[span.start if at is None else at].place,
        }

    def _shown(self, cohort: Cohort) -> tuple[Any, ...]:
        """The wordform, then for each reading: its text, its fate (see report.js), its remover, if gold."""
        gold, book, lost = self._gold, self._book, cohort.lost
        wanted = gold.wanted.get(cohort.place, set()) if gold else set()
        readings = [
            (
                book.spell(key_of(reading), self._source.stream),
                int(reading in lost),
                book.remover(cohort, reading) if reading in lost else None,
                int(gold is not None and gold.spell(reading) in wanted),
            )
            for reading in sorted(cohort.readings + cohort.deleted, key=lambda reading: reading[1])
        ]
        # Gold that the analyzer never gave, or that a rule rewrote.
        missing = wanted - {gold.spell(each) for each in cohort.readings + cohort.deleted} if gold else set()
        return (cohort.form, *readings, *((text, 2, None, 1) for text in sorted(missing)))
