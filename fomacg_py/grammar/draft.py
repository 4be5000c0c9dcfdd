"""A grammar that is being edited: its text need not be saved, and may have errors."""

from __future__ import annotations

import os
from collections.abc import Mapping

from fomacg_py.base.files import read_text
from fomacg_py.grammar import collector_paused, plain_text
from fomacg_py.grammar.model import GrammarModel, Origin, Rule
from fomacg_py.grammar.syntax.editing import EditingParser

__all__ = ["Draft"]


class Draft:
    """Keep one for each grammar, and call `update` after each edit."""

    def __init__(self, name: str, encoding: str | None = None) -> None:
        self.name = name
        self.encoding = encoding
        self._parser: EditingParser | None = None

    def update(self, text: str, unsaved: Mapping[str, str] | None = None) -> GrammarModel:
        """What can be read of the grammar, with the errors in `outline.faults`. It is not for compiling.

        `unsaved` maps the paths of included files to texts that stand in for what they hold.
        The model and its outline are valid until the next update. After an edit to rules alone, only those
        are read again, and the model is the same object as before.
        """
        texts = {os.path.realpath(path): plain_text(content) for path, content in (unsaved or {}).items()}

        def read(path: str) -> str:
            found = texts.get(os.path.realpath(path))
            return read_text(path, self.encoding) if found is None else found

        text = plain_text(text)
        parser, self._parser = self._parser, None
        with collector_paused():
            rules = [] if parser is None else list(parser.model.all_rules())
            if parser is not None and not parser.follow(text, read):
                _untie(rules)
                parser = None
            if parser is None:
                parser = EditingParser(Origin(self.name, text, False, None), read)
                parser.parse(text)
        self._parser = parser
        return parser.model


def _untie(rules: list[Rule]) -> None:
    """A rule and its phrase refer to each other. Once they do not, the model is freed without a search."""
    for rule in rules:
        rule.span = None
