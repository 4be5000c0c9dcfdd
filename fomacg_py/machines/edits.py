"""What deleting or rewriting some readings makes of a cohort."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from fomacg_py.grammar.model import Action, Tag, TagSet
from fomacg_py.machines.cohorts import PLACEHOLDER, Cohort, Reading


def listed_tags(tag_set: TagSet | None) -> list[Tag]:
    """The tags that a rule adds, in order."""
    if tag_set is None:
        return []
    tags = [tag for operand in tag_set.operands for tag in listed_tags(operand)]
    for previous, member in pairwise(((), *tag_set.members)):
        # Members are paths in a trie, so the tags that two start with are listed once.
        shared = takewhile(lambda pair: pair[0] is pair[1], zip(previous, member, strict=False))
        tags += member[len(list(shared)) :]
    return [tag for index, tag in enumerate(tags) if not index or tag is not tags[index - 1]]


def select(cohort: Cohort, targets: Sequence[bool]) -> Cohort:
    return replace(
        cohort, readings=tuple(r for r, kept in zip(cohort.readings, targets, strict=True) if kept)
    )


def remove(cohort: Cohort, targets: Sequence[bool]) -> Cohort:
    readings = list(cohort.readings)
    for index in reversed(range(len(readings))):
        if targets[index]:  # CG-3 fills each gap with the last reading
            readings[index] = readings[-1]
            readings.pop()
    return replace(cohort, readings=tuple(readings) or (PLACEHOLDER,))


def rewrite(cohort: Cohort, targets: Sequence[bool], action: Action, added: list[str], prefix: str) -> Cohort:
    readings = list(cohort.readings)
    mappings = [tag for tag in added if tag.startswith(prefix)]
    others = tuple(tag for tag in added if not tag.startswith(prefix))
    for index, old in enumerate(cohort.readings):
        if not targets[index]:
            continue
        if action is Action.REPLACE:
            quoted = [
                tag[1:-1] for tag in others if tag[0] == tag[-1] == '"' and tag[1:2] + tag[-2:-1] != "<>"
            ]
            baseform = quoted[0] if quoted else cohort.wordform if old.baseform is None else old.baseform
            tags = tuple(tag for tag in others if tag != f'"{baseform}"')
            new = Reading(baseform, tags, old.subreading, bool(mappings))
        else:
            new = Reading(old.baseform, old.tags + others, old.subreading, action is Action.MAP)
        readings[index] = _with_mappings(readings, index, new, mappings, prefix) if mappings else new
    return replace(cohort, readings=tuple(readings))


def _with_mappings(
    readings: list[Reading], index: int, new: Reading, added: list[str], prefix: str
) -> Reading:
    """A reading holds one mapping tag, so the cohort gets a copy of it for each of the others."""
    own = [tag for tag in new.tags if tag.startswith(prefix)][-1:]
    plain = tuple(tag for tag in new.tags if tag not in own)
    *copied, kept = added + own
    for mapping in copied:
        twin = (new.baseform, {*plain, mapping})
        if all(at == index or (r.baseform, set(r.tags)) != twin for at, r in enumerate(readings)):
            readings.append(replace(new, tags=(*plain, mapping)))
    return replace(new, tags=(*plain, kept))
