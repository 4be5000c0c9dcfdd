"""Read a CG-3 binary grammar as a whole: its header and declarations, and its other parts in their order."""

from __future__ import annotations

from fomacg_py.base.errors import Fault, FormatError, GrammarError
from fomacg_py.grammar.binary import layout
from fomacg_py.grammar.binary.records import Cursor
from fomacg_py.grammar.binary.rules import RuleReader
from fomacg_py.grammar.limits import MAX_ERRORS
from fomacg_py.grammar.model import GrammarModel


def read_binary(data: bytes, name: str) -> GrammarModel:
    cursor = Cursor(data, name)
    if cursor.take(4) != b"CG3B":
        raise FormatError(f"{name}: not a CG-3 binary grammar")
    revision = cursor.u32()
    layouts = layout.FIRST_LAYOUT, layout.SECOND_LAYOUT
    if not any(revision in each for each in layouts):
        known = " and ".join(f"{each[0]} to {each[-1]}" for each in layouts)
        age = "newer" if revision > layout.SECOND_LAYOUT[-1] else "older"
        raise FormatError(
            f"{name}: this CG-3 binary grammar has revision {revision}, which is {age} than those that "
            f"fomacg reads ({known}); use the grammar's source"
        )
    return _Reader(cursor, revision).read()


class _Reader(RuleReader):
    def __init__(self, cursor: Cursor, revision: int) -> None:
        super().__init__(cursor, revision)
        self.model = GrammarModel(files=[cursor.name])
        self.header = cursor.fields(layout.HEADER)

    def _count(self, part: str) -> int:
        self.cursor.part = part
        return self.cursor.optional(part in self.header)

    def read(self) -> GrammarModel:
        cursor, model = self.cursor, self.model
        self._read_settings()
        self.read_tags(self._count("tags"))
        self._read_declarations()
        self.read_sets(self._count("sets"))
        model.delimiters = self.optional_set("delimiters" in self.header)
        model.soft_delimiters = self.optional_set("soft_delimiters" in self.header)
        model.text_delimiters = self.optional_set("text_delimiters" in self.header)
        self.read_tests(self._count("tests"))
        count = self._count("rules")
        model.rules = self.read_rules(count)
        if cursor.at < len(cursor.data):
            raise cursor.damaged(f"{len(cursor.data) - cursor.at} bytes follow the last rule")
        if any(number > count for number in model.anchors.values()):
            raise cursor.damaged("an anchor lies past the last rule")
        self._raise_refusals()
        model.tags = self.grammar_tags()
        model.static_sets = self.static
        return model

    def _read_settings(self) -> None:
        cursor, model = self.cursor, self.model
        model.subreadings_left_to_right = "left_to_right" in self.header
        model.addcohort_attach = "addcohort_attach" in self.header
        model.uses_dependencies = "dependencies" in self.header
        model.uses_relations = "relations" in self.header
        model.ordered = "ordered" in self.header
        if "prefix" in self.header:
            model.mapping_prefix = cursor.text()
            if len(model.mapping_prefix) != 1:
                raise cursor.damaged("the mapping prefix is not one character")
        if self.revision >= layout.ARGUMENTS_SINCE:
            model.arguments = cursor.text().strip()
            model.override_arguments = cursor.text().strip()

    def _declared(self, part: str, width: int) -> tuple[int, ...]:
        return self.cursor.numbers(width) if part in self.header else ()

    def _read_declarations(self) -> None:
        model = self.model
        self.cursor.part = "declarations"
        model.reopen_mappings = [self.tag(rank) for rank in sorted(self._declared("reopened", 1))]
        self._declared("preferred", 1)
        pairs = self._declared("parentheses", 2)
        for left, right in sorted(zip(pairs[::2], pairs[1::2], strict=True)):
            model.parentheses.append((self.tag(left), self.tag(right)))
        anchors = self._declared("anchors", 2)
        for number, rank in sorted(zip(anchors[1::2], anchors[::2], strict=True)):
            model.anchors[self.tag(rank).text] = number

    def _raise_refusals(self) -> None:
        faults = [Fault(self.cursor.name, line, 0, cause) for line, cause in sorted(self.refusals)]
        lines = [f"{fault.file}: line {fault.line} of its source: {fault.message}" for fault in faults]
        if len(lines) > MAX_ERRORS:
            lines[MAX_ERRORS:] = [f"stopped after {MAX_ERRORS} errors"]
        if lines:
            raise GrammarError("\n".join(lines), faults=faults[:MAX_ERRORS])
