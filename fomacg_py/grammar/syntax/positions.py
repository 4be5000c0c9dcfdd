"""The position of a contextual test, such as `-1*C` or `0/1`."""

from __future__ import annotations

import re
from functools import lru_cache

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
_DIGITS = "0123456789"
_PARTS = r"(?s)\*\*|j[MAT]|jC[0-9]|r:.*|rr(?!:)|ll|pp|cc|/.*|."


def _bits(names: str) -> int:
    """Plain integers, since arithmetic on an IntFlag is slow."""
    return sum(Position[name].value for name in names.split())


_SCANS = _bits("SCAN DEEP_SCAN")
_DEEPENS = _bits("CHILD SIBLING")  # beside these, a scan goes on from each cohort that is reached
_PARENTHESES = _bits("LEFT_PAREN RIGHT_PAREN")
_EDGES = _bits("PARENT CHILD SIBLING RELATION")
_OUTERMOST = _bits("LEFTMOST RIGHTMOST")
_ANCESTORS = _bits("PARENT KIN")
_BAG_COMPANIONS = _bits("BAG NOT NEGATE SPAN_BOTH SPAN_LEFT SPAN_RIGHT")
_PARENT, _SELF, _BAG, _UNKNOWN = map(_bits, ("PARENT", "SELF", "BAG", "UNKNOWN"))
_EXCLUSIVE = (
    (_bits("PASS_ORIGIN NO_PASS_ORIGIN"), "o and O"),
    (_PARENTHESES, "L and R"),
    (_bits("ALL NONE"), "ALL and NONE"),
)


@lru_cache(maxsize=4096)
def parse_position(text: str, flags: int, self_no_barrier: bool) -> tuple[int, int, int, int, bool, str]:
    """Read a position, whose parts may come in any order. `flags` are those of NOT and its like.

    Gives the flags, the offset, the subreading, the jump, whether there is an f, and the name after r:.
    """
    digits = relation = ""
    subreading, jump = 0, JUMP_MARK
    parts = re.findall(_PARTS, text)
    for part in parts:
        if part in LETTERS:
            flags |= int(LETTERS[part])
        elif part in JUMPS or part == "x":
            flags |= int(Position.JUMP)
            jump = JUMPS.get(part) or jump
        elif part in _DIGITS:
            digits += part
        elif part[0] == "/":
            subreading = _subreading(part[1:])
        elif part in DOUBLES:
            sets, clears = DOUBLES[part]
            flags = flags & ~int(clears) | int(sets)
        elif part.startswith("r:"):
            flags |= int(Position.RELATION)
            relation = part[2:]
        elif part not in ("-", "f"):
            raise GrammarError(f"{text} is not a position")
    offset = _number(digits, MAX_OFFSET, "an offset")
    if self_no_barrier and flags & _SELF:
        flags ^= int(Position.NO_BARRIER)
    if flags & _DEEPENS and flags & _SCANS:
        flags = flags & ~_SCANS | int(Position.DEEP)
    _check(text, flags, bool(digits), "f" in parts)
    return flags, -offset if "-" in parts else offset, subreading, jump, "f" in parts, relation


def position_fault(text: str, fault: str, is_set: bool) -> str:
    """The message for text that is no position, with what its author may have meant."""
    from fomacg_py.grammar.syntax.advice import disguise, plain_form, suggest

    name = text.rstrip(")")
    if is_set:
        return f"{fault}; put one before the set, as in (0 {name})"
    hint = disguise(text, letters=_is_position(plain_form(text)))
    if not hint and "+" in text and _is_position(text.replace("+", "")):
        hint = f"; one to the right has no +: write {text.replace('+', '')}"
    glued = re.fullmatch(r"([-*@]*[0-9]+[*C]*?)([^\W\d].*)", name)
    if not hint and glued and (len(glued[2]) > 1 or name != text):
        hint = f"; put a space before the set: {glued[1]} {glued[2]}"
    return fault.replace(text, name, 1) + (hint or suggest(text, PREFIXES))


def _is_position(text: str) -> bool:
    try:
        parse_position(text, 0, False)
    except GrammarError:
        return False
    return True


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


def _check(text: str, flags: int, has_offset: bool, branches: bool) -> None:
    if text in ("o", "O"):
        raise GrammarError(f"the letter {text} alone is not a position; did you mean 0?")
    if has_offset and flags & _PARENTHESES:
        raise GrammarError("the positions L and R take no offset")
    if has_offset and flags & _EDGES:
        raise GrammarError("the positions p, c, s and r: take no offset")
    if flags & _ANCESTORS == _PARENT and flags & _OUTERMOST:
        raise GrammarError("ll and rr choose among ancestors, so they need pp and not p")
    if flags & _BAG and (has_offset or branches or flags & ~_BAG_COMPANIONS):
        raise GrammarError("the position B combines only with <, > and W")
    if flags & _UNKNOWN and (has_offset or branches or flags != _UNKNOWN):
        raise GrammarError("the position ? combines with nothing else")
    for pair, names in _EXCLUSIVE:
        if flags & pair == pair:
            raise GrammarError(f"a test cannot have both {names}")
