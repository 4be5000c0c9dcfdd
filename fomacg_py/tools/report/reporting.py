"""Gathers what the report shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS
from fomacg_py.tools.common.links import Links
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Run, Text, Warn, all_readings, kept, key_of, lost, mapping_tags, run
from fomacg_py.tools.eval import scoring
from fomacg_py.tools.eval.gold import Gold

Item = TypeVar("Item")
_EXAMPLES, _ERRORS, _SENTENCES, _AMBIGUITIES, _STAGES = 3, 5, 12, 50, 24
_REACH = 5  # cohorts on each side in a rule's example
_LONGEST_SENTENCE = 40
_KEPT, _REMOVED, _ABSENT = 0, 1, 2  # the fate of a reading


def _spread(items: Sequence[Item], most: int) -> list[Item]:
    """Some items, evenly from the first to the last."""
    if len(items) <= most or most < 2:
        return list(items[:most])
    return [items[i * (len(items) - 1) // (most - 1)] for i in range(most)]


class Report:
    def __init__(self, book: Rulebook, source: Source, before: Run, gold: Gold | None, warn: Warn) -> None:
        self._book = book
        self._source = source
        self._before = before
        self._gold = gold
        self._after = book.traced(source, warn, timed=True)
        self._nanoseconds = self._after.session.rule_nanoseconds()
        self._activity = scoring.Activity(book, self._after)
        self._losses = list(scoring.losses(gold, book, self._after)) if gold else []
        misattached = list(scoring.wrong_attachments(gold, book, self._after)) if gold else []
        self._misattached = {loss.at for loss in misattached}
        self._errors = scoring.by_rule(self._losses + misattached)
        self._ambiguities = self._find_ambiguities()
        self._cohorts: dict[tuple[Any, ...], int] = {}

    def figures(self) -> dict[str, Any]:
        """Everything but the examples."""
        rows = range(len(self._book.rules))
        return {
            "grammar": self._book.grammar.name,
            "input": self._source.name,
            "cohorts": len(self._before.forms),
            "windows": len(self._before.starts),
            "score": self._gold
            and {**scoring.scored(self._gold, self._after), "gold_removed": len(self._losses)},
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
                    "words": Counter(self._after.forms[at] for at in places).most_common(5),
                }
                for tags, places in self._ambiguities
            ],
        }

    def examples(self) -> dict[str, Any]:
        """Each example is its cohorts, as numbers in one shared list, and which of them is in question."""
        rules = {}
        for row, places in self._activity.fired.items():
            errors = dict.fromkeys(loss.at for loss in self._errors.get(row, ()))
            others = [at for at in places if at not in errors]
            chosen = _spread(list(errors), _ERRORS) + _spread(others, _EXAMPLES)
            rules[row] = [self._example(self._around(at), at) for at in chosen]
        return {
            "rules": rules,
            "ambiguities": [
                [self._example(self._around(at), at) for at in _spread(places, _EXAMPLES)]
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
            yield self._stage(name, run(self._book.grammar, self._source, no_after_sections=True, **options))
        for name, _ in stages[-1:]:
            yield self._stage(name, self._after)

    def _stage(self, name: str, text: Text) -> dict[str, Any]:
        sizes = [len(cohort.readings) for cohort in text.cohorts if not cohort.removed]
        return {
            "name": name,
            "readings_per_cohort": sum(sizes) / max(len(sizes), 1),
            "ambiguous": sum(size > 1 for size in sizes) / max(len(sizes), 1),
            "recall": self._gold and scoring.score(self._gold, text)["recall"],
        }

    def _find_ambiguities(self) -> list[tuple[tuple[str, ...], list[int]]]:
        """Cohorts are alike where their readings have the same tags."""
        order = 1 if self._book.model.subreadings_left_to_right or self._source.stream == "visl" else -1
        found: dict[tuple[str, ...], list[int]] = {}
        for at, cohort in enumerate(self._after.cohorts):
            if len(kept(cohort)) > 1:
                keys = [key_of(reading)[::order] for reading in kept(cohort)]
                tags = [" + ".join(" ".join(level_tags) for _, level_tags in key) for key in keys]
                found.setdefault(tuple(sorted(tags)), []).append(at)
        return sorted(found.items(), key=lambda item: -len(item[1]))[:_AMBIGUITIES]

    def _sentences(self) -> list[range]:
        """Short windows in which rules removed or attached something. Up to half have an error."""
        text = self._after
        wrong = self._misattached | {loss.at for loss in self._losses}
        spans = [text.window(start) for start in text.starts]
        spans = [span for span in spans if any(map(self._is_telling, span))] or spans
        short = [span for span in spans if 5 <= len(span) <= _LONGEST_SENTENCE // 2]
        spans = short if len(short) >= _SENTENCES else spans
        faulty = _spread([span for span in spans if not wrong.isdisjoint(span)], _SENTENCES // 2)
        chosen = faulty + _spread([span for span in spans if span not in faulty], _SENTENCES - len(faulty))
        return [self._trimmed(span, wrong) for span in sorted(chosen, key=lambda span: span.start)]

    def _is_telling(self, at: int) -> bool:
        text = self._after
        return bool(lost(text.cohorts[at])) or at in text.links.parents or at in text.links.relations

    def _trimmed(self, span: range, wrong: set[int]) -> range:
        if len(span) <= _LONGEST_SENTENCE:
            return span
        centre = max(span, key=lambda at: (at in wrong, self._is_telling(at)))
        return self._after.near(centre, _LONGEST_SENTENCE // 2)

    def _around(self, at: int) -> range:
        """The cohorts near one, and as far as its arcs go, within reason."""
        text, links = self._after, self._after.links
        near, widest = text.near(at, _REACH), text.near(at, _LONGEST_SENTENCE // 2)
        ends = [links.parents.get(at), *(end for _, end in links.relations.get(at, ()))]
        shown = [near[0], near[-1], *(end for end in ends if end is not None and end in widest)]
        return range(min(shown), max(shown) + 1)

    def _example(self, span: range, at: int | None) -> dict[str, Any]:
        return {
            "cohorts": [self._cohorts.setdefault(self._shown(i), len(self._cohorts)) for i in span],
            "at": None if at is None else at - span.start,
            "place": self._after.places[span.start if at is None else at],
            "arcs": [arc for i in span for arc in self._arcs(i, span)],
        }

    def _arcs(self, at: int, span: range) -> Iterator[tuple[int | None, int, str, str]]:
        """Each is where it starts and ends in the span, its label, and its kind. The root is None."""
        text, gold = self._after, self._gold
        prefix = self._book.model.mapping_prefix

        def attachment(
            parent: int | None, labels: set[str], kind: str
        ) -> Iterator[tuple[int | None, int, str, str]]:
            if parent is not None and (parent == Links.ROOT or parent in span):
                start = None if parent == Links.ROOT else parent - span.start
                yield start, at - span.start, " ".join(sorted(labels)), kind

        labels = mapping_tags(text.cohorts[at], prefix)
        yield from attachment(
            text.links.parents.get(at), labels, "wrong" if at in self._misattached else "parent"
        )
        if gold and at in self._misattached:
            place = text.places[at]
            right = gold.parents[place]
            parent = right if right == Links.ROOT else text.positions.get(right)
            yield from attachment(parent, gold.labels.get(place, set()), "right")
        for name, end in text.links.relations.get(at, ()):
            if end is not None and end in span:
                yield at - span.start, end - span.start, name, "relation"

    def _shown(self, at: int) -> tuple[Any, ...]:
        """The wordform, then for each reading: its text, its fate, its remover, if gold."""
        gold, book, cohort = self._gold, self._book, self._after.cohorts[at]
        gone = lost(cohort)
        wanted = gold.wanted.get(self._after.places[at], set()) if gold else set()
        readings = [
            (
                book.spell(key_of(reading), self._source.stream),
                _REMOVED if reading in gone else _KEPT,
                book.remover(cohort, reading) if reading in gone else None,
                int(gold is not None and gold.spell(reading) in wanted),
            )
            for _, reading in self._after.numbered_readings(at)
        ]
        # Gold that the analyzer never gave, or that a rule rewrote.
        missing = wanted - gold.spell_all(all_readings(cohort)) if gold else set()
        return (cohort.wordform, *readings, *((text, _ABSENT, None, 1) for text in sorted(missing)))
