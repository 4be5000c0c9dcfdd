"""The ways in which a user names a rule. They are the same for every command."""

from __future__ import annotations

import os
from collections.abc import Sequence
from difflib import get_close_matches

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.model import Rule


def keyword(rule: Rule) -> str:
    return rule.action.mark


def label(rule: Rule) -> str:
    """As in a trace."""
    return f"{keyword(rule)}:{rule.line}" + (f":{rule.name}" if rule.name else "")


def rules_called(rules: Sequence[Rule], wanted: str, grammar: str) -> list[int]:
    """The positions of the rules with this name, line, `file:line` or label. `.2` adds "the second"."""
    name, _, number = wanted.rpartition(".")
    found = _called(rules, wanted) or [at for n, at in enumerate(_called(rules, name), 1) if str(n) == number]
    if not found:
        close = get_close_matches(wanted, {rule.name for rule in rules if rule.name}, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{grammar}: no rule has the name or the line {wanted}{hint}")
    return found


def _called(rules: Sequence[Rule], wanted: str) -> list[int]:
    file, _, line = wanted.rpartition(":")
    found = [at for at, rule in enumerate(rules) if wanted in (rule.name or None, label(rule))]
    if found or not line.isdecimal() or len(line) > 9:
        return found
    among = [
        (at, rule)
        for at, rule in enumerate(rules)
        if file in ("", rule.file, os.path.basename(rule.file), keyword(rule))
    ]
    return [at for at, rule in among if rule.line == int(line)] or [
        at for at, rule in among if 0 < int(line) - rule.line <= rule.source.count("\n")
    ]
