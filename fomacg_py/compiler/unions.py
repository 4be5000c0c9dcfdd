"""Finds the unions that `$$` may treat as one list, which is matched several times as fast.

`$$Case`, with `SET Case = Nom OR Gen`, binds Nom and Gen each on its own. That shows only if one of them is
also unified by another way, as in `$$Nom`.
"""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.grammar.model import Operator, TagSet, Unify


def lone_unions(spelled: Iterable[TagSet], named: list[TagSet]) -> list[TagSet]:
    """The unions of lists that are the only way to those lists' bindings. `named` are the sets of `SET:`."""
    unifiers = [tag_set for tag_set in spelled if tag_set.unify is not Unify.NONE]
    parents = _parents_below(unifiers + named)
    return [
        union
        for union, above in parents.items()
        if _is_union_of_lists(union)
        and all(parent.unify is Unify.TAGS for parent in above)
        and all(parents[part] == {union} and part not in named for part in union.operands)
    ]


def _parents_below(roots: list[TagSet]) -> dict[TagSet, set[TagSet]]:
    """For each set inside these, the sets there that have it as an operand."""
    parents: dict[TagSet, set[TagSet]] = {}
    pending = list(roots)
    while pending:
        parent = pending.pop()
        for operand in parent.operands:
            if operand not in parents:
                pending.append(operand)
            parents.setdefault(operand, set()).add(parent)
    return parents


def _is_union_of_lists(tag_set: TagSet) -> bool:
    if len(tag_set.operands) < 2 or any(operator is not Operator.OR for operator in tag_set.operators):
        return False
    return all(part.members and not part.matches_all for part in tag_set.operands)
