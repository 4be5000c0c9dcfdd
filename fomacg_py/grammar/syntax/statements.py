# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Parse a source grammar, statement by statement. After an error, go on at the next statement."""

from __future__ import annotations

from fomacg_py.base.errors import FomacgError, GrammarError
from fomacg_py.grammar.keywords import DELIMITER_SETS, FLAG_NAMES, RULE_KEYWORDS
from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS, NULL_SECTION, TagFlag
from fomacg_py.grammar.outline import Kind, Outline, Phrase, Source
from fomacg_py.grammar.syntax.contexts import AFTER_SET
from fomacg_py.grammar.syntax.includes import Includes
from fomacg_py.grammar.syntax.rules import RuleParser
from fomacg_py.grammar.syntax.scanner import Unreadable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.grammar.model import GrammarModel, Origin, Tag, TagSet

_OTHER = Kind.OTHER
_OPTIONS = (
    *("no-inline-sets", "no-inline-templates", "self-no-barrier", "ordered", "addcohort-attach"),
    *("strict-wordforms", "strict-baseforms", "strict-secondary", "strict-regex", "strict-icase"),
    "safe-setparent",
)
# For each keyword that starts no rule: the method that reads the rest, and its arguments.
_STATEMENTS = {
    "LIST": ("_list", (False,)),
    "OLIST": ("_list", (True,)),
    "SET": ("_set", ()),
    "SETS": ("_nothing", ()),
    "DELIMITERS": ("_delimiters", ("_S_DELIMITERS_",)),
    "SOFT-DELIMITERS": ("_delimiters", ("_S_SOFT_DELIMITERS_",)),
    "TEXT-DELIMITERS": ("_delimiters", ("_S_TEXT_DELIMITERS_",)),
    "UNDEF-SETS": ("_undef_sets", ()),
    "STATIC-SETS": ("_static_sets", ()),
    "LIST-TAGS": ("_list_tags", ()),
    "STRICT-TAGS": ("_strict_tags", ()),
    "TEMPLATE": ("_template", ()),
    "SECTION": ("_section", (None,)),
    "CONSTRAINTS": ("_section", (None,)),
    "BEFORE-SECTIONS": ("_section", (BEFORE_SECTIONS,)),
    "MAPPINGS": ("_section", (BEFORE_SECTIONS,)),
    "CORRECTIONS": ("_section", (BEFORE_SECTIONS,)),
    "AFTER-SECTIONS": ("_section", (AFTER_SECTIONS,)),
    "NULL-SECTION": ("_section", (NULL_SECTION,)),
    "ANCHOR": ("_anchor", (False,)),
    "INCLUDE": ("_include", ()),
    "OPTIONS": ("_options", ()),
    "MAPPING-PREFIX": ("_mapping_prefix", ()),
    "PREFERRED-TARGETS": ("_tags", ("=", True)),  # CG-3 makes no use of them either
    "REOPEN-MAPPINGS": ("_reopen_mappings", ()),
    "SUBREADINGS": ("_subreadings", ()),
    "PARENTHESES": ("_parentheses", ()),
    "CMDARGS": ("_arguments", ("arguments",)),
    "CMDARGS-OVERRIDE": ("_arguments", ("override_arguments",)),
    "END": ("_end", ()),
}
_KEYWORDS = RULE_KEYWORDS.union(_STATEMENTS)


class Parser(RuleParser):
    def __init__(self, origin: Origin, read: Callable[[str], str] | None, outline: bool) -> None:
        """`read` gives the text of an included file. Without it, the origin has them all."""
        RuleParser.__init__(self, origin.vislcg_compat)
        self.model.origin = origin
        self.model.outline = Outline() if outline else None
        self._includes = Includes(origin, read)
        self._phrase = Phrase(_OTHER, self.source, 0, 0)  # the statement being read
        self._sections = 0
        self._has_prefix = False
        self._static_names: list[str] = []
        self._pairs: dict[Tag, Tag] = {}

    def parse(self, text: str) -> GrammarModel:
        """As much as can be read. The errors are left in `report`."""
        self.model.anchors["START"] = 0
        self._file(Source(self._includes.origin.name, text))
        return self.finish()

    def finish(self) -> GrammarModel:
        """Do what had to wait until every statement was read."""
        model, origin = self.model, self._includes.origin
        self.parts = None
        self.finish_sets()
        self.names.advise([*FLAG_NAMES, "TARGET", "EXCEPT"])
        self.finish_rules()
        self.finish_tests()
        by_rank = self.tags.by_rank
        model.tags = list(by_rank.values())
        model.mapping_prefix = (origin.mapping_prefix or model.mapping_prefix)[0]
        model.ordered |= "ordered" in self.options
        model.addcohort_attach = "addcohort-attach" in self.options
        model.uses_dependencies |= model.addcohort_attach
        model.parentheses = sorted(self._pairs.items(), key=lambda pair: pair[0].rank)
        model.reopen_mappings = sorted(set(model.reopen_mappings), key=lambda tag: tag.rank)
        for name in self._static_names:
            model.mentioned.add(name)
            found = self.lookup(name)
            if found is not None:
                model.static_sets[name] = found
        model.warning_faults = self.report.warning_faults()
        model.warnings = [f"{fault.place}: warning: {fault.message}" for fault in model.warning_faults]
        if model.outline is not None:
            model.outline.faults = self.report.faults(model.files)
        return model

    def _file(self, source: Source) -> None:
        self.enter(source, 0)
        if source.name not in self.model.files:
            self.model.files.append(source.name)
        stray = first_stray(source.text)
        if stray >= 0:
            self.error(stray, f"U+{ord(source.text[stray]):04X} is not text: is this file a grammar?")
            return
        self._includes.open_files.append(source.name)
        self.move(0)
        while self.has_statement():
            self._recorded_statement()
        self._includes.open_files.pop()

    def has_statement(self) -> bool:
        """Go to the next statement's first word, if there is one and the errors are not too many."""
        while self.peek() != "\0" and not (self.report.errors and self.report.is_full()):
            if not self.skip(";") and not self._passes_wordform():
                return True
        return False

    def declaration(self) -> str:
        """The keyword that comes next, unless it is a rule's."""
        keyword = self.keyword(_KEYWORDS)
        return keyword if keyword in _STATEMENTS else ""

    def _recorded_statement(self) -> None:
        start = self.set_start = self.at
        phrase = self._phrase = Phrase(_OTHER, self.source, start, start)
        outline = self.model.outline
        if outline is not None:
            self.parts = phrase.parts = []
            outline.statements.append(phrase)
        try:
            self._statement()
        except Unreadable as fault:
            self.error(fault.offset, fault.message)
            self._recover(start, fault.offset)
        except GrammarError as error:
            self.error(max(start, self.set_start), str(error))
            self._recover(start, self.at)
        phrase.end = max(self.end, start) if phrase.end == start else phrase.end

    def _statement(self) -> None:
        keyword = self.keyword(_KEYWORDS)
        if keyword in _STATEMENTS:
            self.move(self.at + len(keyword))
            method, arguments = _STATEMENTS[keyword]
            getattr(self, method)(*arguments)
        elif keyword:
            self._outer_rule(keyword)
        elif self.peek() == '"':
            self.spelling(";")  # it is not closed
        elif self.open_blocks and self.skip("}"):
            self.open_blocks -= 1  # the end of a WITH that had an error
        else:
            raise self.unexpected("a rule or a definition", sorted(_KEYWORDS))

    def _outer_rule(self, keyword: str) -> None:
        rule = self.rule(keyword, 0)
        if self.model.outline is not None and rule.span is not None:
            self.model.outline.statements[-1] = rule.span
        if not self.only_sets:
            self.model.rules.append(rule)
        if not self.skip(";") and self.peek() not in '"\0' and not self.keyword(_KEYWORDS):
            # Only a word that starts its line is likely to be meant as the start of a statement.
            starts_line = self.line_end(self.end) < self.at
            raise self.unexpected(
                "a test or ;", ("IF", *AFTER_SET, *(sorted(_KEYWORDS) if starts_line else ()))
            )

    def _passes_wordform(self) -> bool:
        """Pass over a word in quotes, if one comes next. The rule after it looks back for it."""
        start = self.at
        if self.peek() != '"' or not self.quote_end(start):
            return False
        spelling = self.spelling(";")
        if self.line_end(start) < self.at or self.keyword(_KEYWORDS) not in RULE_KEYWORDS:
            self.warn(start, f"{spelling} is ignored: a wordform must come just before its rule's keyword")
        return True

    def _recover(self, start: int, offset: int) -> None:
        """Go on after the next semicolon, or at the next line that starts with a keyword."""
        text = self.text
        line = text.rfind("\n", start, offset)
        if line >= 0 and not text[line:offset].strip():
            offset = line
        while text[offset] != "\0":
            character = text[offset]
            if character in ";\n":
                self.move(offset + 1)
                if character == ";" or self.keyword(_KEYWORDS):
                    return
                offset = self.at
            elif character == "#" and self.space_at(offset - 1):
                offset = self.line_end(offset)
            elif character == '"':
                offset = self.quote_end(offset) or offset + 1
            else:
                offset += 2 if character == "\\" and text[offset + 1] not in "\n\0" else 1
        self.move(offset)

    def _nothing(self) -> None:
        """SETS is a heading that means nothing."""

    def _end(self) -> None:
        self.at = len(self.source.text)

    def _defined_name(self, kind: Kind) -> str:
        start = self.at
        name = self.set_name(";")
        self._phrase.kind = kind
        self._phrase.name = name
        self.note(Kind.SET_DEFINITION, start, self.end, None)
        self.names.unreadable.add(name)
        if "=" in name and self.peek() not in "+=":
            self.names.unreadable.add(name.partition("=")[0])
            raise Unreadable(start + name.index("="), "expected the set's name, then a space, then =")
        return name

    def _define(self, name: str, tag_set: TagSet, alias: bool) -> None:
        start = self._phrase.start
        self.names.define(name, tag_set, (self.source, start), self.line_at(start), alias)
        self._phrase.meaning = self.lookup(name)
        if self.parts and self._phrase.name:
            self.parts[0].meaning = self._phrase.meaning

    def _list(self, ordered: bool) -> None:
        name = self._defined_name(Kind.LIST)
        extends = self.skip("+=")
        if not extends:
            self.expect("=", ())
        builder = self.tag_list(ordered)
        old = self.names.undefine(name) if extends else None
        if old is None:
            if extends:
                self.error(self._phrase.start, f"+= needs an earlier LIST {name}")
            self._define(name, self.made(self.table().from_list(builder, name)), False)
        else:
            if name in DELIMITER_SETS:
                setattr(self.model, DELIMITER_SETS[name], None)
            self._define(name, self.made(self.table().extend(old, builder, name)), False)
        self.expect(";", ())
        self.names.unreadable.discard(name)

    def _set(self) -> None:
        name = self._defined_name(Kind.SET)
        self.expect("=", ())
        tag_set, alias = self.set_definition(name, self._phrase.start)
        if tag_set is not self.faulty_set:
            if not tag_set.members and not tag_set.operands:
                raise Unreadable(self._phrase.start, f"the set {name} is empty")
            self._define(name, tag_set, alias)
        if not self.skip(";"):
            raise self.unexpected("an operator or ;", ("OR",))
        if tag_set is not self.faulty_set:
            self.names.unreadable.discard(name)

    def _delimiters(self, name: str) -> None:
        start = self._phrase.start
        if getattr(self.model, DELIMITER_SETS[name]):
            raise Unreadable(
                start, f"these delimiters are already defined; add to them with LIST {name} += ..."
            )
        self.expect("=", ())
        builder = self.tag_list(False)
        if name == "_S_TEXT_DELIMITERS_":
            for member in self.tags.members([*builder.plain, *builder.special]):
                for tag in member:
                    if TagFlag.REGEX not in tag.flags:
                        self.error(
                            start, f"TEXT-DELIMITERS must be regular expressions, and {tag.text} is not"
                        )
        self._define(name, self.made(self.table().from_list(builder, name)), False)
        self._phrase.kind = Kind.LIST
        self._phrase.name = name
        self.expect(";", ())

    def _set_names(self) -> list[tuple[str, int]]:
        """`= a b c ;`, each with its offset."""
        self.expect("=", ())
        self.first_item("a set")
        names = []
        while self.has_item():
            start = self.at
            names.append((self.word(), start))
            self.note_use(names[-1][0], self.end)
        self.expect(";", ())
        return names

    def _undef_sets(self) -> None:
        for name, offset in self._set_names():
            if self.names.undefine(name) is None:
                self.warn(offset, f"{name} is not defined, or is only another name for a set")

    def _static_sets(self) -> None:
        self._static_names += [name for name, _ in self._set_names()]

    def _tags(self, sign: str, strict: bool) -> list[Tag]:
        """The sign, tags, and a semicolon."""
        self.expect(sign, ())
        self.first_item("a tag")
        tags = []
        while self.has_item():
            tags.append(self.read_tag(";", strict))
        self.expect(";", ())
        return tags

    def _list_tags(self) -> None:
        self.list_tags.update([tag.rank for tag in self._tags("+=", True)])

    def _strict_tags(self) -> None:
        self.strict_tags.update([tag.rank for tag in self._tags("+=", False)])

    def _reopen_mappings(self) -> None:
        self.model.reopen_mappings += self._tags("=", True)

    def _template(self) -> None:
        start = self.at
        name = self._phrase.name = self.word()
        self._phrase.kind = Kind.TEMPLATE
        self.note(Kind.TEMPLATE_DEFINITION, start, start + len(name), None)
        self.expect("=", ())
        self._phrase.meaning = self.template(name, start)
        self.expect(";", AFTER_SET)

    def _section(self, section: int | None) -> None:
        """A heading. `section` is None for the next numbered one. What follows on its line is its name."""
        if not self.only_sets:
            self.section = self._sections if section is None else section
            self._sections += section is None
        self._phrase.kind = Kind.SECTION
        self._phrase.meaning = self.section
        if self.at < self.line_end(self.end):
            self._anchor(True)

    def _anchor(self, with_flags: bool) -> None:
        start = self.at
        name = self._phrase.name = "" if self.peek() == ":" else self.word()
        if with_flags and self.skip(":"):
            self.section_flags, self.section_subreading = self.flags()
        if name.upper() in RULE_KEYWORDS and self.peek() != ";":
            raise Unreadable(start, "a rule cannot start on the line of a section's heading")
        self.expect(";", FLAG_NAMES)
        if name and not self.only_sets:
            if name in self.model.anchors or name == "END":
                self.error(start, f"the anchor {name} is already defined")
            self.model.anchors[name] = len(self.numbered)

    def _include(self) -> None:
        static = self.sees("STATIC") and self.space_at(self.at + len("STATIC")) and self.skip("STATIC")
        start = self.at
        written = self.word()
        if not written:
            raise self.unexpected("the name of a file", ())
        self.expect(";", ())
        phrase = self._phrase
        phrase.kind = Kind.INCLUDE
        phrase.name = written
        phrase.end = self.end
        self.model.includes_vary |= "$" in written or "*" in written
        try:
            phrase.meaning = self._includes.load(written)
        except FomacgError as error:
            self.error(start, str(error))
            return
        resume, only_sets = self.at, self.only_sets
        self.only_sets |= static
        self._file(phrase.meaning)
        self.only_sets = only_sets
        self.enter(phrase.source, resume)

    def _options(self) -> None:
        self.expect("+=", ())
        while not self.skip(";"):
            option = self.one_of(tuple([option.upper() for option in _OPTIONS]))
            if not option:
                raise self.unexpected("an option or ;", _OPTIONS)
            self.options.add(option.lower())

    def _mapping_prefix(self) -> None:
        if self._has_prefix:
            raise Unreadable(self._phrase.start, "MAPPING-PREFIX is already set")
        self.expect("=", ())
        self.first_item("a character")
        self.model.mapping_prefix = self.word()[0]
        self._has_prefix = True
        self.expect(";", ())

    def _subreadings(self) -> None:
        self.expect("=", ())
        if self.peek() not in "LlRr":
            raise self.unexpected("LTR or RTL", ())
        self.model.subreadings_left_to_right = self.word()[0] in "Ll"
        self.expect(";", ())

    def _parentheses(self) -> None:
        self.expect("=", ())
        self.first_item("(")
        while self.has_item():
            self.expect("(", ())
            left = self.read_tag(")", True)
            self._pairs[left] = self.read_tag(")", True)
            self.expect(")", ())
        self.expect(";", ())

    def _arguments(self, field: str) -> None:
        self.expect("+=", ())
        words = []
        while self.has_item():
            words.append(self.spelling(";"))
        setattr(self.model, field, " ".join(words))
        self.expect(";", ())


def first_stray(text: str) -> int:
    """The offset of a NUL or half a surrogate pair, or -1."""
    try:
        text.encode("utf-16-le")
    except UnicodeEncodeError as error:
        return error.start
    return text.find("\0")
