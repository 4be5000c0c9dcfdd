"""Flag diacritics, such as @U.CASE.NOM@, as foma and HFST obey them."""

from __future__ import annotations

import re
from typing import NamedTuple

# The features that are set, sorted: each with its value, and whether it is that value or any but it.
Settings = tuple[tuple[str, tuple[str, bool]], ...]

_FLAG = re.compile(r"@([PNRDCUE])\.([^.@]+)(?:\.([^@]+))?@")


class Flag(NamedTuple):
    operation: str
    feature: str
    value: str


def parse_flag(symbol: str) -> Flag | None:
    match = _FLAG.fullmatch(symbol)
    return Flag(match[1], match[2], match[3] or "") if match else None


def apply_flag(flag: Flag, settings: Settings) -> Settings | None:
    """The settings after `flag`, or None if it stops the path."""
    features = dict(settings)
    current = features.pop(flag.feature, None)
    if flag.operation == "E":  # its value names another feature
        return settings if current == dict(settings).get(flag.value) else None
    if flag.operation in "RD":
        holds = current == (flag.value, True) if flag.value else current is not None
        return settings if holds == (flag.operation == "R") else None
    if flag.operation == "U" and current is not None and (current[0] == flag.value) != current[1]:
        return None
    if flag.operation != "C":
        features[flag.feature] = flag.value, flag.operation != "N"
    return tuple(sorted(features.items()))
