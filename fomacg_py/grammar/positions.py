"""The position of a contextual test, such as `-1*C` or `0/1`."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.limits import MAX_OFFSET
from fomacg_py.grammar.model import ALL_SUBREADINGS, JUMP_ATTACH, JUMP_MARK, JUMP_TARGET, Position

PREFIXES = {"NEGATE": Position.NEGATE, "ALL": Position.ALL, "NONE": Position.NONE, "NOT": Position.NOT}
LETTERS = {
    "**": Position.DEEP_SCAN,
    "*": Position.SCAN,
    "C": Position.CAREFUL,
    "S": Position.SELF,
    "N": Position.NO_BARRIER,
    "<": Position.SPAN_LEFT,
    ">": Position.SPAN_RIGHT,
    "W": Position.SPAN_BOTH,
    "@": Position.ABSOLUTE,
    "O": Position.NO_PASS_ORIGIN,
    "o": Position.PASS_ORIGIN,
    "L": Position.LEFT_PAREN,
    "R": Position.RIGHT_PAREN,
    "X": Position.SET_MARK,
    "D": Position.LOOK_DELETED,
    "d": Position.LOOK_DELAYED,
    "I": Position.LOOK_IGNORED,
    "A": Position.ATTACH,
    "w": Position.WITH,
    "?": Position.UNKNOWN,
    "T": Position.ACTIVE,
    "t": Position.INACTIVE,
    "B": Position.BAG,
    "r": Position.RIGHT,
    "l": Position.LEFT,
    "p": Position.PARENT,
    "c": Position.CHILD,
    "s": Position.SIBLING,
}
# What a doubled letter sets, and what it clears.
DOUBLES = {
    "pp": (Position.PARENT | Position.KIN, Position(0)),
    "cc": (Position.KIN, Position.CHILD),
    "ll": (Position.LEFTMOST, Position.LEFT),
    "rr": (Position.RIGHTMOST, Position.RIGHT),
}
JUMPS = {
    "jM": JUMP_MARK,
    "jA": JUMP_ATTACH,
    "jT": JUMP_TARGET,
    **{f"jC{number}": number for number in range(10)},
}
_PARTS = re.compile(r"\*\*|j[MAT]|jC[0-9]|r:.*|rr(?!:)|ll|pp|cc|/.*|.", re.DOTALL)
_BAG_COMPANIONS = (
    Position.BAG
    | Position.NOT
    | Position.NEGATE
    | Position.SPAN_BOTH
    | Position.SPAN_LEFT
    | Position.SPAN_RIGHT
)
_EXCLUSIVE = (
    (Position.PASS_ORIGIN | Position.NO_PASS_ORIGIN, "o and O"),
    (Position.LEFT_PAREN | Position.RIGHT_PAREN, "L and R"),
    (Position.ALL | Position.NONE, "ALL and NONE"),
)


class Spec(NamedTuple):
    flags: int = 0
    offset: int = 0
    subreading: int = 0
    jump: int = JUMP_MARK
    branches: bool = False  # f
    relation: str = ""


@lru_cache(maxsize=4096)
def parse_position(text: str, prefixes: int, self_no_barrier: bool) -> Spec:
    """Read a position, whose parts may come in any order. `prefixes` are the flags of NOT and its like."""
    flags = Position(prefixes)
    digits = relation = ""
    subreading, jump = 0, JUMP_MARK
    parts = _PARTS.findall(text)
    for part in parts:
        if part in LETTERS:
            flags |= LETTERS[part]
        elif part in JUMPS or part == "x":
            flags |= Position.JUMP
            jump = JUMPS.get(part) or jump
        elif part in "0123456789":
            digits += part
        elif part[0] == "/":
            subreading = _subreading(part[1:])
        elif part in DOUBLES:
            flags = flags & ~DOUBLES[part][1] | DOUBLES[part][0]
        elif part.startswith("r:"):
            flags |= Position.RELATION
            relation = part[2:]
        elif part not in ("-", "f"):
            raise GrammarError(f"{text} is not a position")
    offset = _number(digits, MAX_OFFSET, "an offset")
    if self_no_barrier and Position.SELF in flags:
        flags ^= Position.NO_BARRIER
    scans = Position.SCAN | Position.DEEP_SCAN
    if flags & (Position.CHILD | Position.SIBLING) and flags & scans:
        flags = flags & ~scans | Position.DEEP
    _check(text, flags, bool(digits), "f" in parts)
    return Spec(flags.value, -offset if "-" in parts else offset, subreading, jump, "f" in parts, relation)


def _number(digits: str, limit: int, what: str) -> int:
    number = int(digits.lstrip("0")[:12] or "0")
    if number > limit:
        raise GrammarError(f"{what} cannot be more than {limit}")
    return number


def subreading_number(digits: str, negative: bool) -> int:
    number = _number(digits, ALL_SUBREADINGS, "the number of a subreading")
    return -number if negative else number


def _subreading(text: str) -> int:
    if text.strip("-*0123456789"):
        raise GrammarError(f"expected a subreading's number or * after /, but found {text}")
    return ALL_SUBREADINGS if "*" in text else subreading_number(text.replace("-", ""), "-" in text)


def _check(text: str, flags: Position, has_offset: bool, branches: bool) -> None:
    if text in ("o", "O"):
        raise GrammarError(f"the letter {text} alone is not a position; did you mean 0?")
    if has_offset and flags & (Position.LEFT_PAREN | Position.RIGHT_PAREN):
        raise GrammarError("the positions L and R take no offset")
    if has_offset and flags & (Position.PARENT | Position.CHILD | Position.SIBLING | Position.RELATION):
        raise GrammarError("the positions p, c, s and r: take no offset")
    if flags & (Position.PARENT | Position.KIN) == Position.PARENT and flags & (
        Position.LEFTMOST | Position.RIGHTMOST
    ):
        raise GrammarError("ll and rr choose among ancestors, so they need pp and not p")
    if Position.BAG in flags and (has_offset or branches or flags & ~_BAG_COMPANIONS):
        raise GrammarError("the position B combines only with <, > and W")
    if Position.UNKNOWN in flags and (has_offset or branches or flags != Position.UNKNOWN):
        raise GrammarError("the position ? combines with nothing else")
    for pair, names in _EXCLUSIVE:
        if pair in flags:
            raise GrammarError(f"a test cannot have both {names}")
