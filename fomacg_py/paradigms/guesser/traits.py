"""Traits that several paradigms share, such as a genitive in -es, or a stem that changes.

An SVM for a trait learns from the words of all those paradigms, so it helps the small ones.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from math import exp, log1p

from fomacg_py.paradigms.model import Paradigm

C = 0.15
_MOST_TRAITS = 24
_FEWEST_WORDS = 5
_STEEPNESS = 3.0  # turns an SVM's margin into log odds


def traits(paradigm: Paradigm) -> set[str]:
    names = {f"{';'.join(tags)} {paradigm.lemma[-1]}>{pattern[-1]}" for pattern, tags in paradigm.slots}
    if len({stem[1:] for stem in paradigm.stems}) > 1:
        names.add("stem change")
    return names


def telling_traits(paradigms: Sequence[Paradigm]) -> dict[str, list[int]]:
    """The traits that part the words most evenly, each with the numbers of the paradigms that have it."""
    owners = defaultdict(list)
    for number, paradigm in enumerate(paradigms):
        for name in traits(paradigm):
            owners[name].append(number)
    total = sum(len(paradigm.words) for paradigm in paradigms)

    def minority(name: str) -> int:
        words = sum(len(paradigms[number].words) for number in owners[name])
        return min(words, total - words)

    distinct = {tuple(owners[name]): name for name in sorted(owners) if len(owners[name]) > 1}
    best = sorted(distinct.values(), key=minority, reverse=True)[:_MOST_TRAITS]
    return {name: owners[name] for name in best if minority(name) >= _FEWEST_WORDS}


def likelihood(margins: Mapping[str, float]) -> Callable[[set[str]], float]:
    """The log probability of having just some traits, scaled down because traits overlap."""
    odds = {name: _STEEPNESS * margin for name, margin in margins.items()}
    none = -sum(max(one, 0) + log1p(exp(-abs(one))) for one in odds.values())
    return lambda own: (none + sum([one for name, one in odds.items() if name in own])) / 4
