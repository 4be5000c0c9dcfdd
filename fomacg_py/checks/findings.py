"""What a check finds."""

from __future__ import annotations

from dataclasses import dataclass

KINDS = (
    "contradiction",
    "pre-empted",
    "subsumed",
    "duplicate",
    "empty-set",
    "unused-set",
    "unknown-tag",
    "not-careful",
    "not-barrier",
)


@dataclass(frozen=True)
class Finding:
    file: str
    line: int
    kind: str
    message: str
    dead: bool = False  # the rule is proved never to act

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message} [{self.kind}]"


@dataclass(frozen=True)
class Report:
    findings: tuple[Finding, ...]
    rules: int
    too_large: tuple[tuple[str, int], ...]  # file and line of the rules for which a proof ran out of work
    partly_checked: tuple[tuple[str, int], ...]  # rules with a test that the automata cannot decide
