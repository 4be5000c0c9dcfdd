"""Generalise one table into variables and patterns, exactly (Hulden 2014).

The variables spell a longest subsequence common to all the forms. Of all such subsequences and all
ways to cut them, the fewest variables win, and then the fewest segments infixed between variables.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from os.path import commonprefix

from fomacg_py.base.errors import LimitError
from fomacg_py.paradigms.segments import Pattern, Values, has_accent, split_segments

MAX_STEPS = 200_000
MAX_FORM = 200

State = tuple[int, ...]  # a position in each form: a state of the intersected automata
Analysis = tuple[Values, dict[str, Pattern]]


class _Budget:
    def __init__(self) -> None:
        self.left = MAX_STEPS

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise LimitError(
                f"the forms can be aligned in too many ways (over {MAX_STEPS:,} steps); "
                "check that they are forms of one word"
            )


def generalize(forms: Sequence[str]) -> list[Analysis]:
    """Every best analysis of a table: the values of its variables, and the pattern of each form."""
    if max(map(len, forms)) > MAX_FORM:
        raise LimitError(f"a form is longer than {MAX_FORM} characters")
    if has_accent("".join(forms)):
        return _generalize_accented(forms)
    return _generalize(forms)


def _generalize(forms: Sequence[str]) -> list[Analysis]:
    counts = Counter(forms)
    distinct = sorted(counts)
    # Each longest common subsequence starts with the common prefix, and many tables share the rest.
    prefix = commonprefix(distinct)
    tails = _longest_subsequences(tuple(form[len(prefix) :] for form in distinct))
    subsequences = [prefix + tail for tail in tails]
    if subsequences == [""]:
        return [((), {form: (form,) for form in distinct})]
    budget = _Budget()
    for variables in count(1):
        cuts = [cut for common in subsequences for cut in _cuts(common, distinct, variables, budget)]
        if cuts:
            break
    analyses = [(cut, {form: align(cut, form) or () for form in distinct}) for cut in cuts]
    if len(analyses) == 1:
        return analyses
    infixed = [
        sum(counts[form] * len("".join(pattern[1:-1])) for form, pattern in patterns.items())
        for _, patterns in analyses
    ]
    least = min(infixed)
    return [analysis for analysis, cost in zip(analyses, infixed, strict=True) if cost == least]


def _generalize_accented(forms: Sequence[str]) -> list[Analysis]:
    """Spell each segment with one character while the forms are aligned."""
    split = [split_segments(form) for form in forms]
    segments = sorted({segment for form in split for segment in form})
    code = {segment: chr(number) for number, segment in enumerate(segments)}
    spelling = dict(enumerate(segments))

    def spell(parts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(part.translate(spelling) for part in parts)

    return [
        (spell(values), {form.translate(spelling): spell(pattern) for form, pattern in patterns.items()})
        for values, patterns in _generalize(["".join(map(code.__getitem__, form)) for form in split])
    ]


@lru_cache(maxsize=2048)
def _longest_subsequences(forms: tuple[str, ...]) -> tuple[str, ...]:
    """The longest paths through the intersection of the forms' subsequence automata."""
    alphabet = sorted(set(forms[0]).intersection(*forms[1:]))
    budget = _Budget()
    longest: dict[State, list[str]] = {}

    def paths(state: State) -> list[str]:
        if state not in longest:
            best = [""]
            for symbol in alphabet:
                target = tuple([form.find(symbol, at) + 1 for form, at in zip(forms, state, strict=True)])
                if all(target):
                    rests = paths(target)
                    if len(rests[0]) >= len(best[0]):
                        best = []
                    if not best or len(rests[0]) + 1 == len(best[0]):
                        best += [symbol + rest for rest in rests]
            budget.spend(len(best))
            longest[state] = best
        return longest[state]

    return tuple(paths((0,) * len(forms)))


def _cuts(common: str, forms: Sequence[str], variables: int, budget: _Budget) -> Iterator[Values]:
    """The ways to cut `common` into so many pieces that every form has them unbroken and in order."""
    dead: set[tuple[int, int, State]] = set()

    def search(start: int, left: int, state: State) -> Iterator[Values]:
        budget.spend()
        if left == 1:
            rest = common[start:]
            if all(form.find(rest, at) >= 0 for form, at in zip(forms, state, strict=True)):
                yield (rest,)
            return
        if (start, left, state) in dead:
            return
        found = False
        for end in range(start + 1, len(common) - left + 2):
            piece = common[start:end]
            # The leftmost match leaves the most room for the other pieces.
            places = [form.find(piece, at) for form, at in zip(forms, state, strict=True)]
            if -1 in places:
                break
            for others in search(end, left - 1, tuple([at + len(piece) for at in places])):
                found = True
                yield (piece, *others)
        if not found:
            dead.add((start, left, state))

    return search(0, variables, (0,) * len(forms))


def align(values: Values, form: str) -> Pattern | None:
    """The pattern that gives `form` from `values` with the fewest infixed segments, leftmost on a tie."""
    if not values:
        return (form,)
    if len(values) == 1:
        before, found, after = form.partition(values[0])
        return (before, after) if found else None
    best: Pattern | None = None
    narrowest = len(form) + 1
    start = form.find(values[0])
    while start >= 0:
        parts, end = [form[:start]], start + len(values[0])
        for value in values[1:]:
            at = form.find(value, end)
            if at < 0:
                return best
            parts.append(form[end:at])
            end = at + len(value)
        if end - start < narrowest:
            best, narrowest = (*parts, form[end:]), end - start
        start = form.find(values[0], start + 1)
    return best
