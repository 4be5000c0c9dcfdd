"""Errors and findings as an editor shows them, with their fixes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from textwrap import shorten
from typing import NamedTuple

from lsprotocol import types

from fomacg_py.base.errors import Fault
from fomacg_py.checks.findings import Finding
from fomacg_py.grammar.outline import Source
from fomacg_py.tools.lsp.positions import Positions
from fomacg_py.tools.lsp.projects import Project, real_path

ERROR = "error"
_SUGGESTION = re.compile(r"did you mean (\S+)\?$")
_LOOK_ALIKE = re.compile(r"its (.) is U\+.*: type (\S+) instead$")
_SEVERITIES = {
    ERROR: types.DiagnosticSeverity.Error,
    "unused-set": types.DiagnosticSeverity.Hint,
    "subsumed": types.DiagnosticSeverity.Information,
}


class Note(NamedTuple):
    path: str
    start: int  # offsets in the file's text
    end: int
    kind: str
    message: str
    fixes: tuple[str, ...] = ()  # each is a text to put in the note's place


def error_notes(project: Project) -> list[Note]:
    notes = []
    for fault in project.outline.faults:
        source = _source(project, fault.file)
        start, end = _stretch(source, fault.line, fault.column, fault.line, fault.end_column)
        fixes = _fixes_for(fault, source.text[start:end], project)
        notes.append(Note(real_path(source.name), start, end, ERROR, fault.message, fixes))
    return notes


def _fixes_for(fault: Fault, word: str, project: Project) -> tuple[str, ...]:
    fixes = _SUGGESTION.findall(fault.message)
    fixes += [
        word.replace(wrong, right) for wrong, right in _LOOK_ALIKE.findall(fault.message) if wrong in word
    ]
    is_tag = fault.message.startswith(f"the set {word} is not defined") and (
        word.startswith('"') or any(tag.text == word for tag in project.model.tags)
    )
    return (*fixes, f"({word})") if is_tag else tuple(fixes)


def finding_note(project: Project, finding: Finding) -> Note:
    source = _source(project, finding.file)
    start, end = _stretch(source, finding.line, finding.column, finding.end_line, finding.end_column)
    fixes = () if finding.fix is None else (finding.fix,)
    return Note(real_path(source.name), start, end, finding.kind, finding.message, fixes)


def _source(project: Project, file: str) -> Source:
    return project.sources.get(real_path(file)) or project.sources[project.path]


def _stretch(source: Source, line: int, column: int, end_line: int, end_column: int) -> tuple[int, int]:
    """The whole line, where the column is not known."""
    if not column:
        return source.offset(line, 1), max(source.offset(line + 1, 0), source.offset(line, 1))
    size = len(source.text)
    return min(source.offset(line, column), size), min(source.offset(end_line, end_column), size)


def carried_over(notes: Iterable[Note], path: str, old: str, new: str) -> list[Note]:
    """The notes after an edit of one file: those behind it have moved, and those that it touches are gone."""
    start, end, _ = changed_stretch(old, new)
    shift = len(new) - len(old)
    kept = []
    for note in notes:
        if note.path != path or note.end < start:
            kept.append(note)
        elif note.start > end:
            kept.append(note._replace(start=note.start + shift, end=note.end + shift))
    return kept


def changed_stretch(old: str, new: str) -> tuple[int, int, int]:
    """Where an edit starts, and where it ends in the old text and in the new."""
    start = _common_length(old, new)
    rest = _common_length(old[start:][::-1], new[start:][::-1])
    return start, len(old) - rest, len(new) - rest


def _common_length(first: str, second: str) -> int:
    """How many characters two texts start with alike. Halving lets C do the comparing."""
    low, high = 0, min(len(first), len(second))
    while low < high:
        middle = (low + high + 1) // 2
        if first[low:middle] == second[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low


def merged(by_project: list[list[Note]]) -> list[Note]:
    """The notes of a file that several grammars include. A set is unused only if none of them uses it."""
    notes = dict.fromkeys(note for each in by_project for note in each)
    in_all = set(notes).intersection(*by_project)
    return [note for note in notes if note.kind != "unused-set" or note in in_all]


def diagnostic(note: Note, source: Source, positions: Positions) -> types.Diagnostic:
    return types.Diagnostic(
        positions.between(source, note.start, note.end),
        note.message,
        severity=_SEVERITIES.get(note.kind, types.DiagnosticSeverity.Warning),
        code=None if note.kind == ERROR else note.kind,
        source="fomacg",
        tags=[types.DiagnosticTag.Unnecessary] if note.fixes == ("",) else None,
    )


def code_actions(note: Note, uri: str, source: Source, positions: Positions) -> list[types.CodeAction]:
    shown = diagnostic(note, source, positions)
    written = source.text[note.start : note.end]
    return [
        types.CodeAction(
            f"Change to {_brief(fix)}" if fix else f"Delete {_brief(written)}",
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[shown],
            edit=types.WorkspaceEdit({uri: [types.TextEdit(shown.range, fix)]}),
        )
        for fix in note.fixes
    ]


def _brief(text: str) -> str:
    return shorten(text, 70, placeholder=" ...")
