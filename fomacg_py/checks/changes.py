"""How rules can change readings, which limits what a proof may take for granted."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from fomacg_py.checks.conditions import DELETING
from fomacg_py.checks.readings import Assumptions
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.circuit import BASEFORM, TEXTUAL
from fomacg_py.grammar.actions import Trait
from fomacg_py.grammar.model import FORM, Action, GrammarModel, Rule, Tag, TagFlag
from fomacg_py.machines.sets import SetCircuit

_EDITS_TAGS = (Action.MAP, Action.ADD, Action.SUBSTITUTE)
_NAMES_NO_TAGS = (Action.RESTORE, Action.JUMP)
_NAMES_OTHER_THINGS = Trait.VARIABLES | Trait.RELATIONS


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
        for tag in circuit.tags_under(nodes).values():
            # A new mapping tag pushes the old one out to a copy of the reading.
            is_mapping = tag.text.startswith(prefix)
            if tag.text in self.tags or is_mapping or int(tag.flags) & t.NOT_PLAIN:
                return True
        return False


def change_of(rule: Rule, unsafe: bool) -> Change:
    if rule.action in DELETING:
        return Change(anything=unsafe)  # an empty cohort gets a new reading
    tags = [tag for tag_set in (rule.tags, rule.other_tags) if tag_set for tag in t.tags_of(tag_set)]
    special = any(int(tag.flags) & t.NOT_PLAIN or TagFlag.WORDFORM in tag.flags for tag in tags)
    return Change(frozenset(tag.text for tag in tags), special or rule.action not in _EDITS_TAGS)


def added_tags(model: GrammarModel) -> list[Tag]:
    """The tags that rules put on readings."""
    lists = {
        rule.tags
        for rule in model.all_rules()
        if rule.tags and rule.action not in _NAMES_NO_TAGS and not rule.action.traits & _NAMES_OTHER_THINGS
    }
    return [tag for tag_set in lists for tag in t.tags_of(tag_set)]


def assumptions_of(model: GrammarModel) -> Assumptions:
    """Those that no rule of the grammar can break."""
    # DELIMIT makes two proper windows. Any other change of shape can leave an edge's tag in the middle.
    actions = {rule.action for rule in model.all_rules()} - {Action.DELIMIT}
    if any(Trait.RESHAPES in action.traits for action in actions):
        return Assumptions()
    added = added_tags(model)
    varstrings = [tag.text for tag in added if TagFlag.VARSTRING in tag.flags]
    if not all(re.match(r'(?![VP]STR:)[\w@"]', text) for text in varstrings):
        return Assumptions()  # it might spell anything
    texts = {tag.text for tag in added}
    return Assumptions(
        one_word=not any(tag.flags & FORM or tag.text.startswith('"') for tag in added),
        begin=">>>" not in texts,
        end="<<<" not in texts and not model.parentheses,
    )
