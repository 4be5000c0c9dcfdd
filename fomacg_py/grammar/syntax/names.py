"""The names of sets: what each stands for, and what happens when one is defined twice."""

from __future__ import annotations

import re
from unicodedata import normalize

from fomacg_py.grammar.keywords import DELIMITER_SETS
from fomacg_py.grammar.syntax.report import Place, Report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.grammar.cg3_order.sets import SetTable
    from fomacg_py.grammar.model import GrammarModel, TagSet


def split_unifier(name: str) -> tuple[str, int, str]:
    """The parts of `$$2:Noun`: its sign, its number or 0, and the set's name. A plain name has no sign."""
    if name[:2] not in ("$$", "&&") or not name[2:]:
        return "", 0, name
    numbered = re.fullmatch(r"([0-9]{1,9}):(.+)", name[2:]) if ":" in name else None
    return (name[:2], int(numbered[1]), numbered[2]) if numbered else (name[:2], 0, name[2:])


class SetNames:
    def __init__(self, model: GrammarModel, sets: SetTable, report: Report) -> None:
        self.model = model
        self.sets = sets
        self.report = report
        self.defined: dict[str, TagSet] = {}
        self.aliases: dict[str, TagSet] = {}  # `SET a = b`, which hides any other definition of a
        self.unreadable: set[str] = set()  # names whose definitions have errors
        self.unknown: dict[Place, str] = {}  # the names that stood for no set

    def lookup(self, name: str) -> TagSet | None:
        return self.aliases.get(name) or self.defined.get(name)

    def define(self, name: str, tag_set: TagSet, place: Place, line: int, alias: bool = False) -> None:
        """A name may be defined again with the same set. With another set, only an alias takes over."""
        old = self.lookup(name)
        if old is not None and old is not tag_set:
            old_line = self.model.definitions.get(name, ("", 0))[1]
            clash = f"the set {name} is already defined" + (f" on line {old_line}" if old_line else "")
            if alias:
                self.report.warn(place, f"{clash}; this definition takes over")
            elif name in self.defined and self.sets.facts[self.defined[name]].label == name:
                self.report.error(place, f"{clash}; add to it with +=, or drop it with UNDEF-SETS")
                return
            else:
                # CG-3 misses the clash where the first definition repeats another set.
                self.report.warn(place, f"{clash}; this definition is ignored")
                self.defined.setdefault(name, tag_set)
                return
        (self.aliases if alias else self.defined)[name] = tag_set
        if name in DELIMITER_SETS:
            if getattr(self.model, DELIMITER_SETS[name]) is None:
                setattr(self.model, DELIMITER_SETS[name], tag_set)
            return
        tag_set.name = tag_set.name or name
        if old is not tag_set:
            self.model.named_sets[name] = tag_set
            self.model.definitions[name] = place[0].name, line

    def undefine(self, name: str) -> TagSet | None:
        """Drop a name, unless it is an alias, and return its set. `$$name` and `&&name` go with it."""
        for spelling in ("$$" + name, "&&" + name, name):
            dropped = self.defined.pop(spelling, None)
            if dropped:
                self.sets.facts[dropped].label = ""
        if name not in self.aliases:
            self.model.named_sets.pop(name, None)
            self.model.definitions.pop(name, None)
        return dropped

    def undefined(self, name: str, place: Place) -> TagSet | None:
        """Report a name that stands for no set, unless another looks the same in any editor."""
        if not name.isascii():
            composed = normalize("NFC", name)
            for other in (*self.aliases, *self.defined):
                if normalize("NFC", other) == composed:
                    self.model.mentioned.add(other)
                    return self.lookup(other)
        if name not in self.unreadable and not self.report.is_full():
            self.unknown[place] = name
            self.report.error(place, f"the set {name} is not defined")
        return None

    def advise(self, keywords: list[str]) -> None:
        """Finish the messages on unknown names, now that all sets are defined."""
        if not self.unknown:
            return
        from fomacg_py.grammar.syntax.advice import suggest

        known = [*keywords, *self.defined, *self.aliases]
        hints = {name: suggest(name, known) for name in set(self.unknown.values())}
        for place, name in self.unknown.items():
            if name in self.model.definitions:
                file, line = self.model.definitions[name]
                self.report.errors[place] = f"the set {name} is used before its definition at {file}:{line}"
            else:
                self.report.errors[place] += hints[name]
