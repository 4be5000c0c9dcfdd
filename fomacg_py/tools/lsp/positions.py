"""Converts between our places, in characters from 1, and the protocol's, in code units from 0.

pygls has such functions too, but it ends a line at a form feed, which editors do not.
"""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol import types

from fomacg_py.grammar import plain_text
from fomacg_py.grammar.outline import Phrase, Source

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, encoding: str = "utf-16") -> None:
        """`encoding` is the one in which the editor counts."""
        self._codec, self._unit_bytes = _CODECS[encoding]

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.locate(offset)
        before = source.text[offset - column + 1 : offset].encode(self._codec, "replace")
        return types.Position(line - 1, len(before) // self._unit_bytes)

    def between(self, source: Source, start: int, end: int) -> types.Range:
        return types.Range(self.position(source, start), self.position(source, end))

    def range(self, phrase: Phrase) -> types.Range:
        return self.between(phrase.source, phrase.start, phrase.end)

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        starts = source.line_starts()
        if position.line >= len(starts):
            return len(source.text)
        start = starts[position.line]
        line = source.text[start : start + position.character].partition("\n")[0]
        before = line.encode(self._codec, "replace")[: position.character * self._unit_bytes]
        return start + len(before.decode(self._codec, "ignore"))

    def changed(self, text: str, changes: Iterable[types.TextDocumentContentChangeEvent]) -> str:
        """The text after an editor's changes."""
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                source = Source("", text)
                start = self.offset(source, change.range.start)
                end = self.offset(source, change.range.end)
                text = text[:start] + plain_text(change.text) + text[end:]
            else:
                text = plain_text(change.text)
        return text
