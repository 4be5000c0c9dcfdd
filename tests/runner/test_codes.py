"""The numbers in images are written down twice, for Python and for Cython."""

import re
from pathlib import Path

from fomacg_py.compiler.shapes import Ask
from fomacg_py.grammar import model
from fomacg_py.image import layout

CODES = Path(__file__).parents[2] / "cython_ext" / "runner" / "_codes.pxd"
ENUMS = {
    "TAG": model.TagFlag,
    "RELATION": model.Relation,
    "POSITION": model.Position,
    "ACTION": model.Action,
    "FLAG": model.RuleFlag,
    "ASK": Ask,
}


def test_both_sides_agree():
    python = {**vars(model), **vars(layout)}
    python.update((f"OPERATOR_{operator.name}", place) for place, operator in enumerate(model.Operator))
    for prefix, enum in ENUMS.items():
        python.update((f"{prefix}_{name}", int(member)) for name, member in enum.__members__.items())
    found = re.findall(r"^ +(\w+) = (-?\d+)(?: << (\d+))?$", CODES.read_text(), re.MULTILINE)
    cython = {name: int(value) << int(shift or 0) for name, value, shift in found}
    assert len(cython) > 100
    assert cython == {name: python.get(name) for name in cython}
