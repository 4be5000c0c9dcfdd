"""How rules can change readings, which limits what a proof may take for granted."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from fomacg_py.checks.conditions import DELETING
from fomacg_py.checks.readings import Assumptions
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import BASEFORM, TEXTUAL
from fomacg_py.grammar.model import FORM, Action, GrammarModel, Rule, Tag, TagFlag
from fomacg_py.machines.sets import SetCircuit

_EDITS_TAGS = (Action.MAP, Action.ADD, Action.SUBSTITUTE)
_NAMES_NO_TAGS = (Action.RESTORE, Action.JUMP, Action.SETVARIABLE, Action.REMVARIABLE)
_RESHAPES = (Action.ADDCOHORT_AFTER, Action.ADDCOHORT_BEFORE, Action.MERGECOHORTS, Action.REMCOHORT)


class Change(NamedTuple):
    """What some rules can do, besides deleting readings."""

    tags: frozenset[str] = frozenset()  # added or removed
    anything: bool = False

    def joined(self, other: Change) -> Change:
        if other.tags <= self.tags and self.anything >= other.anything:
            return self
        return Change(self.tags | other.tags, self.anything or other.anything)

    def affects(self, circuit: SetCircuit, nodes: Collection[int], prefix: str) -> bool:
        """Whether a reading may enter or leave one of these sets."""
        if self.anything or not self.tags:
            return self.anything
        if any(not circuit.leaves(node).isdisjoint((BASEFORM, TEXTUAL)) for node in nodes):
            return True
        return any(
            # A new mapping tag pushes the old one out to a copy of the reading.
            tag.text in self.tags or tag.text.startswith(prefix) or int(tag.flags) & t.NOT_PLAIN
            for tag in circuit.tags_under(nodes).values()
        )


def change_of(rule: Rule, unsafe: bool) -> Change:
    if rule.action in DELETING:
        return Change(anything=unsafe)  # an empty cohort gets a new reading
    tags = [tag for tag_set in (rule.tags, rule.other_tags) if tag_set for tag in t.tags_of(tag_set)]
    special = any(int(tag.flags) & t.NOT_PLAIN or TagFlag.WORDFORM in tag.flags for tag in tags)
    return Change(frozenset(tag.text for tag in tags), special or rule.action not in _EDITS_TAGS)


def added_tags(model: GrammarModel) -> list[Tag]:
    rules = [rule for rule in model.all_rules() if rule.action not in _NAMES_NO_TAGS]
    return [tag for tag_set in {rule.tags for rule in rules} if tag_set for tag in t.tags_of(tag_set)]


def assumptions_of(model: GrammarModel) -> Assumptions:
    added = added_tags(model)
    spelled = [tag.text for tag in added if TagFlag.VARSTRING in tag.flags]
    if not all(re.match(r'(?![VP]STR:)[\w@"]', text) for text in spelled):
        return Assumptions()  # it might spell anything
    texts = {tag.text for tag in added}
    reshapes = any(rule.action in _RESHAPES for rule in model.all_rules())
    return Assumptions(
        one_word=not reshapes and not any(tag.flags & FORM or tag.text.startswith('"') for tag in added),
        begin=not reshapes and ">>>" not in texts,
        end=not reshapes and "<<<" not in texts and not model.parentheses,
    )
