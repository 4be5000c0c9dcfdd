"""Numeric tags, such as `<W>=5>` and `<W<MAX-10>`."""

from __future__ import annotations

import math
import re

from fomacg_py.grammar.model import Comparison, Relation

LOWEST, HIGHEST = -(2**48), 2**48 - 1  # CG-3 clamps to these, and calls them MIN and MAX

_SIGNS = frozenset("<>=:!")
_SHAPE = r"<([^<>=:!]+)([<>=:!]+)(?![<>=:!])(.+)>"
_RELATIONS = {
    "=": Relation.EQUAL,
    "<": Relation.LESS,
    ">": Relation.GREATER,
    "!": Relation.UNEQUAL,
    "<=": Relation.AT_MOST,
    "=<": Relation.AT_MOST,
    ">=": Relation.AT_LEAST,
    "=>": Relation.AT_LEAST,
    "<>": Relation.UNEQUAL,
    "><": Relation.UNEQUAL,
}
_FUNCTIONS = ("SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "LN", "LOG", "EXP", "SQR", "ROUND", "FLOOR")
_SUM = r"[-+]?[nv](?:[-+*/^][-+]?[nv])*"


def clamp(value: float) -> float:
    return -math.inf if value <= LOWEST else math.inf if value >= HIGHEST else value


def split_comparison(text: str) -> tuple[str, Relation, str] | None:
    """The key, relation and right-hand side of a tag that is shaped like a comparison."""
    shape = (
        re.fullmatch(_SHAPE, text, re.DOTALL)
        if len(text) < 256 and not _SIGNS.isdisjoint(text[1:-1])
        else None
    )
    if shape is None:
        return None
    signs = shape[2].replace(":", "=")
    return shape[1], _RELATIONS.get(signs[:2]) or _RELATIONS[signs[0]], shape[3]


def parse_comparison(text: str) -> Comparison | None:
    parts = split_comparison(text)
    if parts is None:
        return None
    key, relation, value = parts
    if value in ("MIN", "MAX"):
        return Comparison(key, relation, math.inf if value == "MAX" else -math.inf)
    if not value.strip("-.0123456789"):
        number = re.match(r"-?(?:\d+\.?\d*|\.\d+)", value)
        return Comparison(key, relation, clamp(float(number[0]))) if number else None
    return Comparison(key, relation, formula=value) if _is_formula(value) else None


def _is_formula(text: str) -> bool:
    if not re.search(r"[-+*/^%()=]", text) or re.search(r"""["\\<>\[\]{}!?&$¤#£@~`´';:,|_]""", text):
        return False
    # Reduce to a skeleton of numbers (n), variables (v), functions (f) and signs.
    skeleton = ""
    for word, call, sign in re.findall(r"([^-+*/^%()= ]+)(?=( *\()?)|([^ ])", text):
        if sign:
            skeleton += sign
        elif word[0] in ".0123456789":
            skeleton += "n"
        elif call and word.upper().startswith(_FUNCTIONS):
            skeleton += "f"
        elif word.upper().startswith(("MIN", "MAX")) or re.fullmatch("[A-Za-z]", word):
            skeleton += "v"
        else:
            return False
    count = 1
    while count:
        skeleton, count = re.subn(rf"f?\({_SUM}\)", "n", skeleton)
    return re.fullmatch(f"(?:v=)?{_SUM}", skeleton) is not None
