"""What a check finds."""

from __future__ import annotations

from dataclasses import dataclass, replace

from fomacg_py.grammar.model import Rule
from fomacg_py.grammar.outline import Phrase

PROVED = ("contradiction", "pre-empted", "subsumed", "duplicate", "empty-set")
KINDS = (
    "warning",
    "typo",
    "set-as-tag",
    "decomposed",
    "two-forms",
    *PROVED,
    "unused-set",
    "unknown-tag",
    "not-careful",
    "not-barrier",
)


@dataclass(frozen=True)
class Finding:
    """Lines and columns count from 1. The last three are 0 where the grammar's source is not at hand."""

    file: str
    line: int
    kind: str
    message: str
    dead: bool = False  # the rule is proved never to act
    column: int = 0
    end_line: int = 0
    end_column: int = 0  # of the first character after the stretch
    fix: str | None = None  # what to write in place of the stretch

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message} [{self.kind}]"


@dataclass(frozen=True)
class Report:
    findings: tuple[Finding, ...]
    rules: int
    too_large: tuple[tuple[str, int], ...]  # file and line of the rules for which a proof ran out of work
    partly_checked: tuple[tuple[str, int], ...]  # rules with a test that the automata cannot decide
    left_out: tuple[tuple[str, int, str], ...] = ()  # rules that use "dependencies", "relations" or "moves"


def about_phrase(phrase: Phrase, kind: str, message: str, fix: str | None = None) -> Finding:
    line, column = phrase.source.locate(phrase.start)
    end_line, end_column = phrase.source.locate(phrase.end)
    return Finding(phrase.file, line, kind, message, False, column, end_line, end_column, fix)


def about_rule(rule: Rule, kind: str, message: str, dead: bool = False) -> Finding:
    """The fix for a dead rule is to delete it."""
    if rule.span is None:
        return Finding(rule.file, rule.line, kind, message, dead)
    return replace(about_phrase(rule.span, kind, message, "" if dead else None), dead=dead)


def place_of(other: Rule, rule: Rule) -> str:
    """How a finding about `rule` refers to another."""
    line = other.span.line if other.span else other.line
    return f"line {line}" if other.file == rule.file else f"{other.file}:{line}"
