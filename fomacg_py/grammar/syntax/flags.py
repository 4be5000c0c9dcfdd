"""How a rule's flags follow from those that it, its section and its action have."""

from __future__ import annotations

from functools import lru_cache

from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.keywords import FLAG_NAMES
from fomacg_py.grammar.model import Position

_EXCLUSIVE = (
    {"NEAREST", "ALLOWLOOP"},
    {"DELAYED", "IMMEDIATE", "IGNORED"},
    {"UNSAFE", "SAFE"},
    {"REMEMBERX", "RESETX"},
    {"KEEPORDER", "VARYORDER"},
    {"ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL", "ENCL_ANY"},
    {"WITHCHILD", "NOCHILD"},
    {"ITERATE", "NOITERATE"},
    {"BEFORE", "AFTER"},
)
_IMPLIED = {"UNMAPLAST": "UNSAFE", "REMEMBERX": "KEEPORDER"}
LOOKS = {
    "LOOKDELETED": Position.LOOK_DELETED,
    "LOOKDELAYED": Position.LOOK_DELAYED,
    "LOOKIGNORED": Position.LOOK_IGNORED,
}


def clash(names: frozenset[str]) -> str:
    """The fault of writing these flags together, or nothing."""
    for group in (*_EXCLUSIVE, {"SAFE", "UNMAPLAST"}):
        if len(names & group) > 1:
            return f"the flags {' and '.join(sorted(names & group))} exclude each other"
    return ""


def with_implied(names: frozenset[str]) -> frozenset[str]:
    return names | {_IMPLIED[name] for name in names if name in _IMPLIED}


@lru_cache(maxsize=1024)
def all_flags(
    own: frozenset[str], section: frozenset[str], action: Action, safe_setparent: bool
) -> frozenset[str]:
    """A rule has its own flags, then those of its section that they do not exclude, then its action's."""
    names = set(own)
    for name in sorted(section, key=FLAG_NAMES.index):
        if not any(name in group and names & group for group in _EXCLUSIVE):
            names.add(name)
    if Trait.ITERATES not in action.traits and "ITERATE" not in names:
        names.add("NOITERATE")
    if action is Action.UNMAP and "UNSAFE" not in names:
        names.add("SAFE")
    if action is Action.SETPARENT and not names & {"SAFE", "UNSAFE"}:
        names.add("SAFE" if safe_setparent else "UNSAFE")
    return frozenset(names)


@lru_cache(maxsize=1024)
def looks(names: frozenset[str]) -> int:
    """The position flags that a rule with these flags gives to each of its tests."""
    return sum(flag.value for name, flag in LOOKS.items() if name in names)
