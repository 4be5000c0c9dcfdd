"""Rank the new entries that a text supports."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from math import log
from typing import NamedTuple

from fomacg_py.paradigms.guesser.entries import EntryFinder
from fomacg_py.paradigms.model import Model, Paradigm, Word

ENTRIES_PER_FORM = 8
FORM_BONUS = 3.0  # for each form that an entry explains, whatever its count
EVENNESS = 0.5  # how often a rare form is expected, against the mean of its table
LEAST_SHARE = 1e-3  # stands in where the guesser did not give the entry for a form


class Collected(NamedTuple):
    score: float
    paradigm: Paradigm
    word: Word
    attested: dict[str, float]


def collect(
    model: Model,
    counts: Mapping[str, float],
    least_forms: int = 1,
    progress: Callable[[Sequence[str]], Iterable[str]] = iter,
) -> list[Collected]:
    """New entries, best first. Each takes its forms, so a rival needs other evidence to be listed."""
    unknown: dict[str, float] = defaultdict(float)
    known = {form.lower() for _, form, _ in model.entries()}
    spellings: dict[str, str] = {}
    for form, count in counts.items():
        if (lower := form.lower()) not in known and count > 0:
            unknown[lower] += count
            # A word that is ever written small has its capital from the sentence.
            spellings[lower] = max(spellings.get(lower, form), form)
    finder = EntryFinder(model)
    if finder.capitals > 0.9 and all(form == form.lower() for form in counts):
        spellings = {lower: lower.capitalize() for lower in spellings}  # German nouns, from a folded list
    shares: dict[tuple[Paradigm, Word], dict[str, float]] = defaultdict(dict)
    for lower in progress(sorted(unknown)):
        for entry in finder.entries(spellings[lower], ENTRIES_PER_FORM):
            if entry.score >= LEAST_SHARE:
                shares[entry.paradigm, entry.word][lower] = entry.score
    entries = list(shares)
    forms, gaps = [], []
    attested = {form.lower() for form, count in counts.items() if count > 0}
    for paradigm, word in entries:
        table = {form.lower() for form, _ in paradigm.table(word)}
        forms.append(sorted(table & unknown.keys()))
        # A common word shows most of its forms. Without this, Spanish la, las, lo and le make a verb lar.
        expected = EVENNESS * sum(unknown[form] for form in forms[-1]) / len(table)
        gaps.append(len(table - attested) * log(1 + expected))

    def score(number: int) -> float:
        own = shares[entries[number]]
        support = sum(FORM_BONUS + log(unknown[form] + 1) for form in forms[number]) - gaps[number]
        return support + sum(log(own.get(form, LEAST_SHARE)) for form in forms[number]) / len(forms[number])

    queue = [(-score(number), number) for number in range(len(entries)) if forms[number]]
    heapify(queue)
    found = []
    while queue:
        cost, number = heappop(queue)
        free = [form for form in forms[number] if form in unknown]
        if len(free) < max(least_forms, 1):
            continue
        if free == forms[number]:
            found.append(Collected(-cost, *entries[number], {form: unknown.pop(form) for form in free}))
        else:
            forms[number] = free
            heappush(queue, (-score(number), number))
    return sorted(found, key=lambda entry: -entry.score)


def collected_lines(entries: Iterable[Collected]) -> Iterator[str]:
    """Tables that `learn` reads, each under a comment with its evidence."""
    yield "# New entries, best first. Delete or correct tables, then: fomacg learn MODEL THIS_FILE -o MODEL"
    for rank, (score, paradigm, word, attested) in enumerate(entries, 1):
        evidence = ", ".join(
            f"{form} ({attested[form]:.0f})" for form in sorted(attested, key=lambda f: -attested[f])
        )
        yield ""
        yield f"# {rank}. {word.lemma}, paradigm {paradigm.name}, score {score:.1f}, attested: {evidence}"
        for form, tags in paradigm.table(word):
            yield f"{word.lemma}\t{form}\t{';'.join(tags)}"
