"""Collect the errors and warnings of a source grammar."""

from __future__ import annotations

from fomacg_py.base.errors import Fault, GrammarError
from fomacg_py.grammar.limits import MAX_ERRORS
from fomacg_py.grammar.outline import Source

Place = tuple[Source, int]  # with an offset in its text


class Report:
    def __init__(self) -> None:
        self.errors: dict[Place, str] = {}
        self.warnings: list[tuple[Place, str]] = []

    def error(self, place: Place, message: str) -> None:
        """Note an error. A second one at the same place is a consequence of the first."""
        if not self.is_full():
            self.errors.setdefault(place, message)

    def warn(self, place: Place, message: str) -> None:
        self.warnings.append((place, message))

    def is_full(self) -> bool:
        return len(self.errors) >= MAX_ERRORS

    def _places(self, files: list[str]) -> list[Place]:
        return sorted(self.errors, key=lambda place: (files.index(place[0].name), place[1]))

    def faults(self, files: list[str]) -> list[Fault]:
        """The errors, by file and then by place."""
        return [_fault(place, self.errors[place]) for place in self._places(files)]

    def warning_faults(self) -> list[Fault]:
        """Each once, though a file may be included twice."""
        return list(dict.fromkeys(_fault(place, message) for place, message in self.warnings))

    def raise_errors(self, files: list[str]) -> None:
        if not self.errors:
            return
        from fomacg_py.grammar.syntax.advice import excerpt

        faults = self.faults(files)
        lines = []
        for fault, (source, offset) in zip(faults, self._places(files), strict=True):
            lines += [str(fault), excerpt(source.text, offset)]
        if self.is_full():
            lines.append(f"stopped after {MAX_ERRORS} errors")
        raise GrammarError("\n".join(lines), faults=faults)


def _fault(place: Place, message: str) -> Fault:
    from fomacg_py.grammar.syntax.advice import clip, word_at

    source, offset = place
    line, column = source.locate(offset)
    return Fault(source.name, line, column, clip(message), column + len(word_at(source.text, offset)))
