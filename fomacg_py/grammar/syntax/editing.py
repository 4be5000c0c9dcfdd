# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Follow an edit to a grammar's rules by reading only those rules again.

A *rest* is a place where one statement has ended and nothing of it bears on how the next is read. The
*stretch* of an edit runs from the last rest before it to the first after it at which the new text rests too.
The stretch is read with the tags and sets that the parser already has, and its statements take the place of
the old ones. What follows it only moves. In any doubt, the parser gives up and the whole grammar is read
afresh.

Errors and the outline come out as a fresh reading gives them. The model can keep traces of earlier texts: the
`line` and `written` of a shared set or test, and settings that a rule implies, such as `uses_dependencies`.
"""

from __future__ import annotations

import re
from collections import Counter
from unicodedata import normalize

from fomacg_py.base.errors import FomacgError
from fomacg_py.grammar.model import Tag, TagFlag
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.syntax.rules import NO_SEMICOLON
from fomacg_py.grammar.syntax.statements import Parser, first_stray

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import TypeVar

    from fomacg_py.grammar.model import GrammarModel, Origin, Rule, TagSet, Test
    from fomacg_py.grammar.outline import Phrase, Source
    from fomacg_py.grammar.syntax.report import Place

    T = TypeVar("T")

_TAG, _SET_USE = Kind.TAG, Kind.SET_USE
_DEFINITIONS = (Kind.LIST, Kind.SET)
_ANCHORS = (Kind.SECTION, Kind.OTHER)
# The parser knows only the state that these leave at the end of the grammar.
_CHANGE_HOW_RULES_READ = ("OPTIONS", "STRICT-TAGS", "LIST-TAGS", "UNDEF-SETS")


class Rest:
    """The parser's state at a rest."""

    source: Source
    offset: int  # after the semicolon, or one past the end of the file
    # How long the lists of statements, of all rules and of outermost rules are.
    statements: int
    numbered: int
    rules: int
    section: int
    section_flags: frozenset[str]
    section_subreading: int
    only_sets: bool


class Earlier:
    """What the parser had found before an edit."""

    statements: list[Phrase]
    numbered: list[Rule]
    rules: list[Rule]
    rests: list[Rest]
    errors: dict[Place, str]
    warnings: list[tuple[Place, str]]
    unknown: dict[Place, str]
    calls: dict[Place, str]
    jumps: list[tuple[TagSet, Place]]
    careful: list[tuple[Test, Place]]
    tag_places: dict[Tag, Place]


class Stretch:
    """From `start` to `stop` in the old text of a file. What lies after it moves by `growth`."""

    def __init__(self, source: Source, start: int, stop: int, growth: int) -> None:
        self.source = source
        self.start = start
        self.stop = stop
        self.growth = growth

    def holds(self, place: Place) -> bool:
        return place[0] is self.source and self.start <= place[1] < self.stop

    def moved(self, place: Place) -> Place:
        source, offset = place
        return (source, offset + self.growth) if source is self.source and offset >= self.stop else place

    def by_place(self, items: Iterable[tuple[Place, T]]) -> list[tuple[Place, T]]:
        """The items outside the stretch, each after its new place."""
        return [(self.moved(place), item) for place, item in items if not self.holds(place)]

    def with_places(self, items: Iterable[tuple[T, Place]]) -> list[tuple[T, Place]]:
        """The same, each before its place."""
        return [(item, self.moved(place)) for item, place in items if not self.holds(place)]


class EditingParser(Parser):
    def __init__(self, origin: Origin, read: Callable[[str], str]) -> None:
        Parser.__init__(self, origin, read, True)
        self._rests: list[Rest] = []
        self._sources: list[Source] = []
        self._declarations: dict[Phrase, str] = {}  # the statements that are no rules, with their keywords
        self._uses: Counter[Tag | str] | None = None  # of each tag and set name, counted at the first edit
        # As they were before `finish` added to them.
        self._read_errors: dict[Place, str] = {}
        self._anchors: dict[str, int] = {}

    def _file(self, source: Source) -> None:
        self._sources.append(source)
        Parser._file(self, source)
        if not self.open_blocks:
            self._rests.append(self._rest(len(source.text) + 1))

    def _recorded_statement(self) -> None:
        keyword = self.declaration()
        statements = self.statements()
        index = len(statements)
        Parser._recorded_statement(self)
        if keyword:
            self._declarations[statements[index]] = keyword
        end = statements[index].end
        if self.text[end - 1] == ";" and self.text[end - 2] != "\\" and not self.open_blocks:
            self._rests.append(self._rest(end))

    def statements(self) -> list[Phrase]:
        assert self.model.outline is not None
        return self.model.outline.statements

    def _rest(self, offset: int) -> Rest:
        rest = Rest()
        rest.source = self.source
        rest.offset = offset
        rest.statements = len(self.statements())
        rest.numbered = len(self.numbered)
        rest.rules = len(self.model.rules)
        rest.section = self.section
        rest.section_flags = self.section_flags
        rest.section_subreading = self.section_subreading
        rest.only_sets = self.only_sets
        return rest

    def finish(self) -> GrammarModel:
        self._read_errors = dict(self.report.errors)
        self._anchors = dict(self.model.anchors)
        return Parser.finish(self)

    def follow(self, text: str, read: Callable[[str], str]) -> bool:
        """Bring the model up to date with the main file's text and with what `read` gives for the others.

        If the answer is False, that could not be done, and the parser and its model are spoilt.
        """
        includes = [phrase for phrase, keyword in self._declarations.items() if keyword == "INCLUDE"]
        if self.model.includes_vary or len(includes) >= len(self._sources) or self.report.is_full():
            return False
        try:
            texts = [text, *[read(source.name) for source in self._sources[1:]]]
        except FomacgError:
            return False
        changed = [at for at, source in enumerate(self._sources) if source.text != texts[at]]
        if not changed:
            return True
        if len(changed) > 1 or not self._edit(self._sources[changed[0]], texts[changed[0]]):
            return False
        origin = self._includes.origin
        origin.content = text
        origin.included = [(source.name, source.text) for source in self._sources[1:]]
        return not self.report.is_full()

    def _edit(self, source: Source, text: str) -> bool:
        old_text = source.text
        same_before = _common_start(old_text, text)
        same_after = _common_start(old_text[same_before:][::-1], text[same_before:][::-1])
        # The search for a closing quote looks to the end of the line, past any semicolon.
        line_start = text.rfind("\n", 0, same_before) + 1
        rests = {rest.offset: rest for rest in self._rests if rest.source is source}
        first = rests.get(max([offset for offset in rests if offset <= line_start], default=-1))
        if first is None or first_stray(text[same_before : len(text) - same_after]) >= 0:
            return False
        if self._uses is None:
            self._uses = Counter(_uses_in(self.statements(), None))

        self.enter(source, 0)
        first_line = self.line_at(first.offset)
        old_line = self.line_at(len(old_text) - same_after)
        source.replace_text(text)
        self.enter(source, 0)
        more_lines = self.line_at(len(text) - same_after) - old_line

        old = self._rewind(first)
        stretch = Stretch(source, first.offset, 0, len(text) - len(old_text))
        last = self._read_to_rest(stretch, rests, len(text) - same_after)
        if last is None:
            return False
        stretch.stop = last.offset
        dropped = old.statements[first.statements : last.statements]
        lost = _uses_in(dropped, old_text)
        gained = _uses_in(self.statements()[first.statements :], None)
        if (
            any([statement in self._declarations for statement in dropped])
            or any([isinstance(use, Tag) and _names_a_set(use) for use in lost + gained])
            or not self._is_unaffected(gained, old.statements[last.statements :])
            or not self._warnings_hold(old, stretch, first_line)
        ):
            return False
        self._count_uses(lost, gained)
        self._restore_places(old, stretch)
        self._restore_later(old, last, stretch, more_lines)
        for name, (file, line) in list(self.model.definitions.items()):
            if file == source.name and line > first_line:
                self.model.definitions[name] = file, line + more_lines
        self.finish()
        self.model.tags = [tag for tag in self.model.tags if self._uses.get(tag) != 0]
        return True

    def _rewind(self, rest: Rest) -> Earlier:
        """Go back to a rest, and give what had been found. The tables of tags, sets and tests stay."""
        model = self.model
        assert model.outline is not None
        old = Earlier()
        old.statements, model.outline.statements = self.statements(), self.statements()[: rest.statements]
        old.numbered, self.numbered = self.numbered, self.numbered[: rest.numbered]
        old.rules, model.rules = model.rules, model.rules[: rest.rules]
        old.rests, self._rests = self._rests, self._rests[: self._rests.index(rest) + 1]
        old.errors, self.report.errors = self._read_errors, {}
        old.warnings, self.report.warnings = self.report.warnings, []
        old.unknown, self.names.unknown = self.names.unknown, {}
        old.calls, self._call_places = self._call_places, {}
        old.jumps, self._jumps = self._jumps, []
        old.careful, self._careful = self._careful, []
        old.tag_places, self._tag_places = self._tag_places, {}
        model.anchors = self._anchors
        self.section = rest.section
        self.section_flags = rest.section_flags
        self.section_subreading = rest.section_subreading
        self.only_sets = rest.only_sets
        self.open_blocks = 0
        self._last_look = self.source, 0, 0
        self.move(rest.offset)
        return old

    def _read_to_rest(self, stretch: Stretch, rests: dict[int, Rest], edit_end: int) -> Rest | None:
        """Read rules up to a rest that the old text has too, and give that one."""
        while self.has_statement():
            if self.declaration():
                return None
            count = len(self._rests)
            self._recorded_statement()
            end = self._rests[-1].offset
            # The next rule looks back at the semicolon and at the character before it.
            if len(self._rests) > count and end - 2 >= edit_end and end - stretch.growth in rests:
                return rests[end - stretch.growth]
        if self.open_blocks:
            return None
        self._rests.append(self._rest(len(self.text)))
        return rests.get(len(self.text) - stretch.growth)

    def _is_unaffected(self, gained: list[Tag | str], later: list[Phrase]) -> bool:
        """Whether the new rules were read as they would have been before the later statements."""
        defined_later = set()
        for statement in later:
            if self._declarations.get(statement) in _CHANGE_HOW_RULES_READ:
                return False
            if statement.kind in _DEFINITIONS:
                defined_later.add(_stem(statement.name))
        return defined_later.isdisjoint([_stem(use) for use in gained if isinstance(use, str)])

    def _warnings_hold(self, old: Earlier, stretch: Stretch, first_line: int) -> bool:
        """Some warnings are given only where a tag or set is first met, and some messages cite a line."""
        inside = self.report.warnings + [each for each in old.warnings if stretch.holds(each[0])]
        if any([message != NO_SEMICOLON for _, message in inside]):
            return False
        messages = [*old.errors.values(), *[message for _, message in old.warnings]]
        return all([int(line) < first_line for line in re.findall(r" on line ([0-9]+)", " ".join(messages))])

    def _count_uses(self, lost: list[Tag | str], gained: list[Tag | str]) -> None:
        assert self._uses is not None
        self._uses.update(gained)
        self._uses.subtract(lost)
        for use in lost:
            if isinstance(use, str) and not self._uses[use]:
                self.model.mentioned.discard(use)
        self.model.mentioned.update([use for use in gained if isinstance(use, str)])

    def _restore_places(self, old: Earlier, stretch: Stretch) -> None:
        self.report.errors.update(stretch.by_place(old.errors.items()))
        self.report.warnings += stretch.by_place(dict.fromkeys(old.warnings))
        self.names.unknown.update(stretch.by_place(old.unknown.items()))
        self._call_places.update(stretch.by_place(old.calls.items()))
        self._jumps += stretch.with_places(old.jumps)
        self._careful += stretch.with_places(old.careful)
        self._tag_places.update(stretch.with_places(old.tag_places.items()))

    def _restore_later(self, old: Earlier, last: Rest, stretch: Stretch, more_lines: int) -> None:
        """Put back what follows the stretch, with its offsets, lines and numbers moved."""
        model, source = self.model, stretch.source
        statements = self.statements()
        more_statements = len(statements) - last.statements
        more_numbered = len(self.numbered) - last.numbered
        more_rules = len(model.rules) - last.rules
        later = old.statements[last.statements :]
        _shift_phrases(later, source, stretch.growth)
        statements += later
        model.rules += old.rules[last.rules :]
        for rule in old.numbered[last.numbered :]:
            rule.number += more_numbered
            if rule.span is not None and rule.span.source is source:
                rule.line += more_lines
            self.numbered.append(rule)
        for rest in old.rests[old.rests.index(last) + 1 :]:
            rest.statements += more_statements
            rest.numbered += more_numbered
            rest.rules += more_rules
            if rest.source is source:
                rest.offset += stretch.growth
            self._rests.append(rest)
        declared = {each.name for each in later if each in self._declarations and each.kind in _ANCHORS}
        for name in declared.intersection(model.anchors):
            model.anchors[name] += more_numbered


def _common_start(first: str, second: str) -> int:
    """How many characters two texts share at their start. Whole blocks compare faster than characters."""
    length = 0
    block = 4096
    while block:
        part = first[length : length + block]
        if len(part) == block and second.startswith(part, length):
            length += block
        else:
            block //= 2
    return length


def _shift_phrases(statements: list[Phrase], source: Source, growth: int) -> None:
    for statement in statements:
        if statement.source is source:
            statement.start += growth
            statement.end += growth
            for part in statement.parts:
                part.start += growth
                part.end += growth


def _uses_in(statements: list[Phrase], text: str | None) -> list[Tag | str]:
    """The tags and the names of sets that statements use. `text` stands in for that of their file."""
    uses: list[Tag | str] = []
    for statement in statements:
        for part in statement.parts:
            if part.kind is _TAG:
                uses.append(part.meaning)
            elif part.kind is _SET_USE:
                uses.append((text or part.source.text)[part.start : part.end])
    return uses


def _names_a_set(tag: Tag) -> bool:
    return TagFlag.SET in tag.flags or (TagFlag.VARSTRING in tag.flags and "{" in tag.text)


def _stem(name: str) -> str:
    """What is alike in all the spellings that can stand for one set, or be blamed on one definition."""
    return normalize("NFC", name).partition("=")[0]
