"""What deleting or rewriting some readings makes of a cohort. `targets` has an entry for each reading."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, groupby

from fomacg_py.grammar.model import Action, Tag, TagSet
from fomacg_py.machines.windows import PLACEHOLDER, Reading, readings_of
from fomacg_py.streams.cohorts import Cohort


def listed_tags(tag_set: TagSet | None) -> list[Tag]:
    """The tags that a rule adds, in order."""
    if tag_set is None:
        return []
    tags = [tag for operand in tag_set.operands for tag in listed_tags(operand)]
    previous: tuple[Tag, ...] = ()
    for member in tag_set.members:
        # Members are paths in a trie, so the tags that two start with are listed once.
        shared = 0
        while shared < min(len(previous), len(member)) and previous[shared] is member[shared]:
            shared += 1
        tags += member[shared:]
        previous = member
    return [tag for tag, _ in groupby(tags)]


def select(cohort: Cohort, targets: Sequence[bool]) -> Cohort:
    return replace(cohort, readings=tuple(compress(cohort.readings, targets)))


def remove(cohort: Cohort, targets: Sequence[bool]) -> Cohort:
    readings = list(cohort.readings)
    for index in reversed(range(len(readings))):
        if targets[index]:  # CG-3 fills each gap with the last reading
            readings[index] = readings[-1]
            readings.pop()
    return replace(cohort, readings=tuple(readings) or (PLACEHOLDER,))


def rewrite(cohort: Cohort, targets: Sequence[bool], action: Action, added: list[str], prefix: str) -> Cohort:
    """MAP, ADD or REPLACE, with the tags `added`."""
    mappings = [tag for tag in added if tag.startswith(prefix)]
    others = tuple(tag for tag in added if not tag.startswith(prefix))
    readings = readings_of(cohort)
    for index in compress(range(len(targets)), targets):
        old = readings[index]
        if action is Action.REPLACE:
            baseform = _new_baseform(others, cohort.wordform if old.baseform is None else old.baseform)
            tags = tuple(tag for tag in others if tag != f'"{baseform}"')
            new = Reading(baseform, tags, old.subreading, mapped=bool(mappings))
        else:
            new = Reading(old.baseform, old.tags + others, old.subreading, mapped=action is Action.MAP)
        readings[index] = _with_mappings(readings, index, new, mappings, prefix) if mappings else new
    return replace(cohort, readings=tuple(readings))


def _new_baseform(tags: Sequence[str], default: str) -> str:
    """The first baseform among the tags, without its quotes."""
    for tag in tags:
        is_wordform = tag.startswith('"<') and tag.endswith('>"')
        if tag[0] == tag[-1] == '"' and not is_wordform:
            return tag[1:-1]
    return default


def _with_mappings(
    readings: list[Reading], index: int, new: Reading, added: list[str], prefix: str
) -> Reading:
    """A reading holds one mapping tag, so `readings` gets a copy of it for each of the others."""
    own = [tag for tag in new.tags if tag.startswith(prefix)][-1:]
    plain = tuple(tag for tag in new.tags if tag not in own)
    *copied, kept = added + own
    for mapping in copied:
        present = [(each.baseform, set(each.tags)) for at, each in enumerate(readings) if at != index]
        if (new.baseform, {*plain, mapping}) not in present:
            readings.append(replace(new, tags=(*plain, mapping)))
    return replace(new, tags=(*plain, kept))
