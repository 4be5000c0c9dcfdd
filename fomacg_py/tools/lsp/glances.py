"""Finds the syntax errors of an edit without the rest of the grammar.

A change to a set makes the parser read the whole grammar again, which in a large one takes longer than a
typist will wait. A *glance* reads only the statements that the edit touched. It knows no set or template from
elsewhere, so it leaves out the errors that say that something is missing.
"""

from __future__ import annotations

import re

from fomacg_py.grammar.draft import Draft
from fomacg_py.grammar.outline import Source
from fomacg_py.tools.lsp.notes import ERROR, Note, changed_stretch

_LAST_LINE = re.compile(r"(?m)^[^#\n]*(?<!\\);[ \t]*(?:#.*)?$")  # of a statement
# An INCLUDE, or one end of a WITH.
_NEEDS_THE_REST = re.compile(r"(?im)^[^#\n]*\bINCLUDE\s|(?<![^\s;)])[{}](?![^\s;])")
_MAY_BE_ELSEWHERE = re.compile(r"is not defined|needs an earlier|there is no|no anchor")
_LONGEST = 50_000  # characters


def glance(path: str, old: str, new: str) -> list[Note]:
    start, _, end = changed_stretch(old, new)
    start = _statement_start(new, start)
    last_line = _LAST_LINE.search(new, new.rfind("\n", 0, end) + 1)
    excerpt = new[start : last_line.end() if last_line else len(new)]
    if len(excerpt) > _LONGEST or _NEEDS_THE_REST.search(excerpt):
        return []
    outline = Draft(path).update(excerpt).outline
    assert outline is not None
    source = Source(path, excerpt)
    notes = []
    for fault in outline.faults:
        if not _MAY_BE_ELSEWHERE.search(fault.message):
            first = start + source.offset(fault.line, fault.column)
            last = start + source.offset(fault.line, fault.end_column)
            notes.append(Note(path, min(first, len(new)), min(last, len(new)), ERROR, fault.message))
    return notes


def _statement_start(text: str, offset: int) -> int:
    """The start of a line, at or before the offset, that no statement runs into."""
    start = text.rfind("\n", 0, offset) + 1
    while start:
        line_before = text.rfind("\n", 0, start - 1) + 1
        if _LAST_LINE.match(text, line_before):
            break
        start = line_before
    return start
