"""Scores a text against gold, and finds the rule behind each gold reading that was lost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from fomacg_py.grammar.actions import Action
from fomacg_py.streams.cohorts import Cohort
from fomacg_py.tools.common.links import Links
from fomacg_py.tools.common.rulebook import Rulebook, fired_on, marks_of
from fomacg_py.tools.common.texts import Run, Text, kept, lost
from fomacg_py.tools.eval.gold import Gold

Tally = Counter[str]  # the counts behind the figures, which can be added and taken away


class Loss(NamedTuple):
    at: int  # the position in the output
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
            for reading in lost(cohort):
                self.removed[book.remover(cohort, reading)] += 1


def parent_place(text: Text, at: int) -> int | None:
    """As `Gold.parents` has it."""
    parent = text.links.parents.get(at)
    return parent if parent is None or parent == Links.ROOT else text.places[parent]


def tally(gold: Gold, text: Text, places: Iterable[int] | None = None) -> Tally:
    """Count over the cohorts with these places, or over all."""
    cohorts: Iterable[tuple[int, Cohort]]
    if places is None:
        cohorts = enumerate(text.cohorts)
    else:
        positions = [text.positions[place] for place in places if place in text.positions]
        cohorts = [(at, text.cohort(at)) for at in positions]
    as_read = gold.input_written if text is gold.before else None
    counts = Tally()
    for at, cohort in cohorts:
        place = text.places[at]
        if place not in gold.wanted:
            continue
        found = gold.spell_all(kept(cohort))
        counts["readings"] += len(found)
        counts["ambiguous"] += len(found) > 1
        counts["alike"] += len(found & gold.wanted[place])
        counts["correct"] += len((as_read[place] if as_read else found) & gold.written[place])
        if place in gold.parents:
            attached = parent_place(text, at) == gold.parents[place]
            labelled = gold.labels_of(cohort) == gold.labels.get(place)
            counts["attached"] += attached
            counts["labelled"] += labelled
            counts["both"] += attached and labelled
    return counts


def figures(gold: Gold, counts: Tally) -> dict[str, Any]:
    def share(name: str, whole: int) -> float | None:
        return counts[name] / whole if whole else None

    return {
        "readings": counts["readings"],
        "correct": counts["correct"],
        "readings_per_cohort": share("readings", len(gold.wanted)),
        "ambiguous": share("ambiguous", len(gold.wanted)),
        "precision": share("correct", counts["readings"]) or 0.0,
        "recall": share("correct", gold.size),
        "respelled": max(counts["alike"] - counts["correct"], 0),
        "recall_parsed": share("alike", gold.size),
        "attached": share("attached", len(gold.parents)),
        "labelled": share("labelled", len(gold.labels)),
        "attached_and_labelled": share("both", len(gold.labels)),
    }


def score(gold: Gold, text: Text) -> dict[str, Any]:
    return figures(gold, tally(gold, text))


def summary(gold: Gold, after: Run, scores: dict[str, Any]) -> dict[str, Any]:
    """What was scored. `scores` are the figures before and after the grammar."""
    added = sum(not after.cohort(at).removed for at, place in enumerate(after.places) if not place)
    return {
        "gold": gold.name,
        "cohorts": len(gold.wanted),
        "gold_readings": gold.size,
        "attachments": len(gold.parents),
        "left_out": {**gold.left_out, "added": added},
        "mismatches": gold.mismatches,
        "mappings_ignored": gold.met_mappings and not gold.labels,
        **scores,
    }


def scored(gold: Gold, after: Run) -> dict[str, Any]:
    return summary(gold, after, {"before": score(gold, gold.before), "after": score(gold, after)})


def losses(gold: Gold, book: Rulebook, after: Run) -> Iterator[Loss]:
    """The gold readings that a cohort had at some time, and has no longer."""
    for at, cohort in enumerate(after.cohorts):
        if wanted := gold.wanted.get(after.places[at]):
            for missing in sorted(wanted - gold.spell_all(kept(cohort))):
                if rows := list(culprits(gold, book, after, at, missing)):
                    yield Loss(at, missing, rows[0])


def culprits(gold: Gold, book: Rulebook, after: Run, at: int, missing: str) -> Iterator[int | None]:
    """For each reading that was once `missing`, the row of the rule that removed or rewrote it."""
    cohort = after.cohort(at)
    for reading in lost(cohort):
        if gold.spell(reading) == missing:
            yield book.remover(cohort, reading)
    for number, original in gold.before.numbered_readings(after.places[at] - 1):
        if gold.spell(original) == missing:
            heirs = [reading for each, reading in after.numbered_readings(at) if each == number]
            rows = [row for reading in heirs for row in book.rewriters(reading)]
            if not gold.has_mappings:  # then a MAP is the least likely to have done it
                rows.sort(key=lambda row: book.rules[row].action in (Action.MAP, Action.ADD))
            rows += [row for reading in heirs for row in marks_of(reading)[-1:]]  # REMOVE UNMAPLAST
            yield rows[0] if rows else None


def wrong_attachments(gold: Gold, book: Rulebook, after: Run) -> Iterator[Loss]:
    """The cohorts that have another parent than the gold's."""
    for place, parent in gold.parents.items():
        at = after.positions.get(place)
        if at is not None and at in after.links.parents and parent_place(after, at) != parent:
            yield Loss(at, attachment_text(gold, place), book.attacher(after, at))


def attachment_text(gold: Gold, place: int) -> str:
    parent = gold.parents[place]
    if parent == Links.ROOT:
        return "attached to the root"
    return f'attached to "{gold.before.forms[parent - 1]}" ({parent - place:+})'


def by_rule(found: Iterable[Loss]) -> dict[int, list[Loss]]:
    rows: dict[int, list[Loss]] = {}
    for loss in found:
        if loss.row is not None:
            rows.setdefault(loss.row, []).append(loss)
    return rows


def error_of(after: Text, loss: Loss) -> dict[str, Any]:
    return {"cohort": after.places[loss.at], "gold": loss.gold, "sentence": after.sentence(loss.at)}


def rank_rules(
    book: Rulebook, after: Text, activity: Activity, found: Iterable[Loss]
) -> list[dict[str, Any]]:
    """The rules that lost gold: the most first, then the one that did least besides."""
    rows = by_rule(found)
    return [
        {
            "rule": book.describe(row),
            "gold_removed": len(rows[row]),
            "removed": activity.removed[row],
            "hits": len(activity.fired[row]),
            "errors": [error_of(after, loss) for loss in rows[row]],
        }
        for row in sorted(rows, key=lambda row: (-len(rows[row]), activity.removed[row], row))
    ]


def evaluate(gold: Gold, book: Rulebook, after: Run) -> dict[str, Any]:
    """The figures, and the rules that did harm."""
    activity = Activity(book, after)
    lost_readings = list(losses(gold, book, after))
    return {
        **scored(gold, after),
        "gold_removed": len(lost_readings),
        "rules": rank_rules(book, after, activity, lost_readings),
        "attachment_rules": rank_rules(book, after, activity, wrong_attachments(gold, book, after)),
    }
