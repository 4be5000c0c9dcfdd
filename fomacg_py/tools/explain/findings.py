"""Turns the steps of a test's automaton into what it found: matches, misses, barriers and edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fomacg_py.compiler.traits import steps
from fomacg_py.grammar.model import Position, Rule, TagSet, Test
from fomacg_py.grammar.show import as_written, show_tag
from fomacg_py.image.layout import ROLES
from fomacg_py.image.questions import Ask

_SCANS = Position.SCAN | Position.DEEP_SCAN
_OUTSIDE, _ORIGIN = -1, -2
_ROLE_BITS = 3  # above them, a step's role has the number of LINKs that follow
_ROLE_MASK = (1 << _ROLE_BITS) - 1
_LONGEST_SET = 80
WORD = "\0"  # stands for the cohort in the wording of a finding


class Step(NamedTuple):
    """The arguments of Session.note_step."""

    question: int
    role: int
    cohort: int
    answer: int


class Finding(NamedTuple):
    kind: str  # match, miss, ambiguous, barrier, edge or origin
    cohort: int  # the engine's number
    wording: str


def tests_of(rule: Rule) -> tuple[Test, ...]:
    """As the engine numbers them: the rule's own, then those that find and check its other cohort."""
    return (*rule.tests, rule.destination, *rule.destination_tests) if rule.destination else rule.tests


def attaches(rule: Rule) -> bool:
    """Whether a test has the position A, which turns the rule on the cohort that it finds."""
    return any(Position.ATTACH in step.position for step in steps(rule.tests))


def name_of(rule: Rule, tag_set: TagSet, within: Test | None = None) -> str:
    text = as_written(rule, tag_set, within)
    return text if len(text) <= _LONGEST_SET else text[:_LONGEST_SET] + "…"


def findings(rule: Rule, test: Test, trail: Sequence[Step]) -> list[Finding]:
    """In the order of their finding. The cohorts that a scan merely passed are left out."""
    found: list[tuple[int, Finding]] = []  # each with the number of LINKs after its part
    passed: Finding | None = None
    finding: Finding | None
    for at, (links, part) in enumerate(_parts(test, trail)):
        step = trail[at]
        role = ROLES[step.role & _ROLE_MASK]
        if step.answer < 0:
            finding = _lost(rule, part, step)
        elif role in ("barrier", "careful_barrier") and step.question != Ask.RULE_OUT:
            finding = _barrier(rule, part, step, role)
        elif step.question == Ask.GUARD and part is not None:
            start = len(found)
            while start and found[start - 1][0] < links:
                start -= 1
            # A guard answers after its link, and runs that only where its own set has let it.
            negated = Position.NOT in part.position
            finding = _looked(rule, part, step, "guard", (start < len(found) or step.answer == 1) != negated)
            if start < len(found):
                found.insert(start, (links, finding))
                continue
        elif step.question in (Ask.BIT, Ask.GUARD, Ask.BAG):
            finding = _looked(rule, part, step, role, step.answer == 1)
        elif step.question == Ask.MATCHED and step.answer and passed is not None:
            finding = _looked(rule, part, step, "any", True)
        elif step.question in (Ask.JUMP, Ask.SEEK, Ask.PAREN) and not step.answer:
            finding = Finding("edge", step.cohort, f"from {WORD}, there is no cohort at that position")
        elif step.question == Ask.NEXT_ON_ROUTE and not step.answer:
            if trail[at - 1].question != Ask.EXTEND_ROUTE:
                continue  # the route had cohorts, and each has been told
            finding = Finding("edge", step.cohort, f"{WORD} has no {_kin(part)}")
        elif step.question == Ask.STRAYED and step.answer:
            finding = Finding("edge", step.cohort, f"from {WORD}, the way leads to the wrong side")
        elif step.question == Ask.IN_REACH and not step.answer:
            finding = Finding("edge", step.cohort, f"{WORD} is in another window, which needs W, < or >")
        else:
            continue
        if finding is None:
            continue
        passed = None
        if finding.kind == "miss" and part is not None and part.position & _SCANS:
            passed = finding
        else:
            found.append((links, finding))
    return list(dict.fromkeys([finding for _, finding in found] + ([passed] if passed else [])))


def _links_after(test: Test) -> int:
    return 0 if test.link is None else 1 + _links_after(test.link)


def _parts(test: Test, trail: Sequence[Step]) -> Iterator[tuple[int, Test | None]]:
    """The part of the test that each step belongs to, or None where templates leave that open.

    A step tells only how many LINKs follow its part, and where an alternative ends.
    """
    calls = [part for part in steps([test]) if part.target is None]
    alternatives = calls[0].alternatives if len(calls) == 1 else ()
    own: list[Test] = [test]
    while own[-1].link is not None:
        own.append(own[-1].link)
    choices = [[*own, *steps([each])] for each in alternatives] or [list(steps([test]))]
    turn = 0
    for step in trail:
        links = step.role >> _ROLE_BITS
        fitting = {part for part in choices[turn] if part.target is not None and _links_after(part) == links}
        yield links, fitting.pop() if len(fitting) == 1 else None
        if step.question == Ask.TEMPLATE:
            turn = 0 if step.answer == 1 else (turn + 1) % len(choices)


def _target(rule: Rule, part: Test | None) -> str:
    return name_of(rule, part.target, part) if part and part.target else "the template's set"


def _kin(part: Test | None) -> str:
    """What a position that follows edges asks for."""
    position = part.position if part else Position(0)
    if part and part.relation:
        name = f"relation {show_tag(part.relation)}"
    elif Position.PARENT in position:
        name = "ancestor" if Position.KIN in position else "parent"
    elif Position.KIN in position:
        name = "descendant"
    elif Position.CHILD in position:
        name = "child"
    elif Position.SIBLING in position:
        name = "sibling"
    else:
        name = "cohort at that position"
    if position & (Position.LEFT | Position.RIGHT):
        return f"{name} to its {'left' if Position.LEFT in position else 'right'}"
    return name


def _lost(rule: Rule, part: Test | None, step: Step) -> Finding:
    if step.answer == _ORIGIN:
        return Finding("origin", step.cohort, f"the test may not pass {WORD}, where it started")
    if part is None:
        return Finding("edge", step.cohort, f"the test leaves the window from {WORD}")
    if part.position & _SCANS:
        side = "end" if part.offset > 0 else "start" if part.offset else "edge"
        return Finding(
            "edge", step.cohort, f"the scan for {_target(rule, part)} reaches the {side} of the window"
        )
    return Finding("edge", step.cohort, f"position {part.offset} from {WORD} is outside the window")


def _barrier(rule: Rule, part: Test | None, step: Step, role: str) -> Finding | None:
    negated = part is not None and Position.NOT in part.position
    if bool(step.answer) == (negated and step.question != Ask.GUARD):
        return None
    barrier = part and getattr(part, role)
    name = ("CBARRIER " if role == "careful_barrier" else "BARRIER ") + (
        name_of(rule, barrier, part) if barrier else ""
    )
    cause = ", which lacks it: NOT negates the barrier too" if negated else ""
    return Finding("barrier", step.cohort, f"{name.strip()} stops the scan at {WORD}{cause}")


def _looked(rule: Rule, part: Test | None, step: Step, role: str, matched: bool) -> Finding:
    name = _target(rule, part)
    careful = part is not None and Position.CAREFUL in part.position
    if step.question == Ask.BAG:
        kind, wording = ("match", "has") if matched else ("miss", "lacks")
        return Finding(kind, step.cohort, f"the window {wording} {name}")
    if role == "first":
        kind, wording = ("match", "is") if matched else ("miss", "is not")
        return Finding(
            kind, step.cohort, f"the first reading of {WORD} {wording} {name}; NOT with C sees no other"
        )
    if role == "all" or (role == "guard" and careful):
        if matched:
            return Finding("match", step.cohort, f"every reading of {WORD} is {name}")
        return Finding("miss", step.cohort, f"not every reading of {WORD} is {name}")
    if matched and careful:
        return Finding("ambiguous", step.cohort, f"{WORD} has a reading that is {name}, but others too")
    if matched:
        return Finding("match", step.cohort, f"{WORD} has a reading that is {name}")
    return Finding("miss", step.cohort, f"no reading of {WORD} is {name}")
