"""Compiles the formula of a numeric tag, such as `MAX-5`, for the stack machine in _formulas.pyx."""

from __future__ import annotations

import re

NUMBER, MIN, MAX, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, NEGATE = range(9)
_FUNCTIONS = (
    "SIN COS TAN ASIN ACOS ATAN SINH COSH TANH ASINH ACOSH ATANH LN LOG EXP SQRT SQR ROUND FLOOR".split()
)
_LEVELS = ({"+": ADD, "-": SUBTRACT}, {"*": MULTIPLY, "/": DIVIDE}, {"^": POWER})


def compile_formula(text: str) -> list[float]:
    """Pairs of a code and its operand. The grammar reader has checked the syntax; other letters are 0."""
    tokens = re.findall(r"[^-+*/^%()= ]+|[^ ]", text.rpartition("=")[2])[::-1]
    code: list[float] = []

    def operation(level: int) -> None:
        if level == len(_LEVELS):
            return operand()
        operation(level + 1)
        while tokens and tokens[-1] in _LEVELS[level]:
            step = _LEVELS[level][tokens.pop()]
            operation(level + 1)
            code.extend((step, 0))

    def operand() -> None:
        token = tokens.pop().upper() if tokens else "0"
        if token in ("+", "-"):
            operand()
            code.extend((NEGATE, 0) if token == "-" else ())
        elif token == "(":
            operation(0)
            del tokens[-1:]
        elif tokens[-1:] == ["("] and (names := [name for name in _FUNCTIONS if token.startswith(name)]):
            operand()
            code.extend((NEGATE + 1 + _FUNCTIONS.index(max(names, key=len)), 0))
        elif token.startswith(("MIN", "MAX")):
            code.extend((MIN if token.startswith("MIN") else MAX, 0))
        else:
            number = re.match(r"(?:\d+\.?\d*|\.\d+)(?:E\d+)?", token)
            code.extend((NUMBER, float(number[0]) if number else 0))

    operation(0)
    return code
