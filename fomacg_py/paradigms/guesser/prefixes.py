"""Prefix classes: the prefixes that a paradigm adds, such as ge- in the participle.

They follow from the start of a lemma, and the rest of the table from its end. So they are predicted
apart, and joined to paradigms that no known word has them with.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fomacg_py.paradigms.model import Paradigm, Word

SETTINGS = {"C": 0.5, "length": 5, "prefixes": 1}


def prefix_class(paradigm: Paradigm) -> str:
    """A name such as `ge`: the prefixes of the forms that start otherwise than the lemma."""
    own = paradigm.lemma[0]
    added = sorted({pattern[0] for pattern, _ in paradigm.slots} - {own})
    return f"{own}>{','.join(added)}"


def prefix_classes(paradigms: Sequence[Paradigm]) -> list[Paradigm]:
    """The words of each class as one paradigm, for the SVM to learn. Nothing if all are in one class."""
    words: dict[tuple[str, str], list[Word]] = defaultdict(list)
    for paradigm in paradigms:
        words[prefix_class(paradigm), paradigm.lemma[0]] += paradigm.words
    classes = [Paradigm(name, (start, ""), (), tuple(members)) for (name, start), members in words.items()]
    return classes if len(classes) > 1 else []


def with_prefixes(paradigm: Paradigm, donor: Paradigm) -> Paradigm | None:
    """The paradigm with the prefixes of another, if the two have the same slots."""
    prefixes = {tags: pattern[0] for pattern, tags in donor.slots}
    if paradigm.lemma[0] != donor.lemma[0] or prefixes.keys() != {tags for _, tags in paradigm.slots}:
        return None
    slots = (((prefixes[tags], *pattern[1:]), tags) for pattern, tags in paradigm.slots)
    return replace(paradigm, slots=tuple(dict.fromkeys(slots)))
