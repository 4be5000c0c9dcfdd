"""Warns where a score may say more about how two files are spelled than about the grammar."""

from __future__ import annotations

import unicodedata

from fomacg_py.tools.common.terminal import count
from fomacg_py.tools.common.texts import tags_in
from fomacg_py.tools.eval.gold import Gold

_MOST_SLIPS = 3


def doubts(gold: Gold) -> list[str]:
    found = _other_words(gold) + (_other_tagset(gold) or _slips(gold))
    return [f"{gold.name}: warning: {cause}" for cause in found]


def _other_words(gold: Gold) -> list[str]:
    first = gold.mismatches["first"]
    if first is None:
        return []
    tokens = count(gold.mismatches["tokens"], "token")
    example = f"{first['gold']!r} where cohort {first['cohort']} has {first['input']!r}"
    return [f"{tokens} not scored, since the input is spelled otherwise; first, {example}"]


def _other_tagset(gold: Gold) -> list[str]:
    def found(place: int) -> set[str]:
        return gold.spell_all(gold.before.cohorts[place - 1].readings)

    if any(wanted & found(place) for place, wanted in gold.wanted.items()):
        return []
    place, wanted = next(iter(gold.wanted.items()))
    example = f"{min(wanted)!r} where cohort {place} has {min(found(place), default='')!r}"
    return [f"the input has none of its readings, so their tags may differ: {example}"]


def _slips(gold: Gold) -> list[str]:
    """Gold tags that the input never has, but for letter case, a stop or the like."""
    known = set(map(gold.fold, tags_in(gold.before.cohorts)))
    alike = {_outline(tag): tag for tag in sorted(known)}
    unknown = sorted(tag for tag in tags_in(gold.cohorts.values()) if gold.fold(tag) not in known)
    causes = []
    for tag in [tag for tag in unknown if _outline(tag) in alike][:_MOST_SLIPS]:
        place = next(place for place, cohort in gold.cohorts.items() if tag in tags_in([cohort]))
        cause = f"the input has no tag {tag!r}, which the gold has at cohort {place}"
        causes.append(f"{cause}; did you mean {alike[_outline(tag)]!r}?")
    return causes


def _outline(tag: str) -> str:
    return unicodedata.normalize("NFKC", tag).casefold().strip(" .,;_")
