"""Tells which rules and tests use dependencies, relations or moves.

The machines and the proofs see a window as a fixed row of cohorts. They leave out whatever follows an edge
between cohorts, sets one, or changes the order of the row.
"""

from __future__ import annotations

from fomacg_py.compiler import traits as t
from fomacg_py.grammar.actions import Trait
from fomacg_py.grammar.model import Position, Rule, RuleFlag, Test

DEPENDENCIES, RELATIONS, MOVES = "dependencies", "relations", "moves"

_ALONG_THE_TREE = t.position_flags("PARENT CHILD SIBLING KIN DEEP LEFT RIGHT LEFTMOST RIGHTMOST")
_ALONG_A_RELATION = Position.RELATION.value


def edges_followed(step: Test) -> str | None:
    """The kind of edge along which one step of a test goes, if it goes along any."""
    position = int(step.position)
    if position & _ALONG_A_RELATION:
        return RELATIONS
    return DEPENDENCIES if position & _ALONG_THE_TREE else None


def all_tests(rule: Rule) -> tuple[Test, ...]:
    """The rule's tests in the order written, with those that find its other cohorts."""
    destination = (rule.destination,) if rule.destination else ()
    return rule.tests + rule.merge_tests + destination + rule.destination_tests


def changed_structure(rule: Rule) -> str | None:
    """Which of the three the rule's action works on."""
    if Trait.DEPENDENCIES in rule.action.traits:
        return DEPENDENCIES
    if Trait.RELATIONS in rule.action.traits:
        return RELATIONS
    return MOVES if rule.destination is not None else None


def structure_in(rule: Rule) -> str | None:
    """Which of the three a rule uses. What its action does counts before what its tests read."""
    if structure := changed_structure(rule):
        return structure
    if rule.children is not None or RuleFlag.NOPARENT in rule.flags:
        return DEPENDENCIES
    return next(filter(None, map(edges_followed, t.steps(rule.tests + rule.merge_tests))), None)
