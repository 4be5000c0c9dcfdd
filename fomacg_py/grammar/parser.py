"""Parse a source grammar, statement by statement."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Callable
from functools import partial

from fomacg_py.base.errors import FomacgError, GrammarError
from fomacg_py.grammar.limits import MAX_INCLUDE_DEPTH, MAX_INCLUDES
from fomacg_py.grammar.model import (
    AFTER_SECTIONS,
    BEFORE_SECTIONS,
    NULL_SECTION,
    GrammarModel,
    Origin,
    Tag,
    TagFlag,
)
from fomacg_py.grammar.outline import Kind, Outline, Phrase
from fomacg_py.grammar.parse_rules import RuleParser, statement_keywords
from fomacg_py.grammar.parse_sets import DELIMITER_SETS
from fomacg_py.grammar.parse_tests import AFTER_SET
from fomacg_py.grammar.report import TracedSource as Source
from fomacg_py.grammar.rule_syntax import FLAG_NAMES, RULE_KEYWORDS
from fomacg_py.grammar.scanner import BREAKS, INNER_TAG, QUOTED, SPACES, WORD, Unreadable, keywords, token
from fomacg_py.grammar.tries import rank

_OPTIONS = (
    *("no-inline-sets", "no-inline-templates", "self-no-barrier", "ordered", "addcohort-attach"),
    *("strict-wordforms", "strict-baseforms", "strict-secondary", "strict-regex", "strict-icase"),
    "safe-setparent",
)
_OPTION = keywords(*_OPTIONS)
_STATIC = token(f"(?ai:STATIC)(?=[{SPACES}])")
_PIECE = re.compile(rf"{QUOTED}|\\.|(?<![^{SPACES}])#[^{BREAKS}]*|[;\n]")


class Parser(RuleParser):
    def __init__(self, origin: Origin, read: Callable[[str], str] | None, outline: bool) -> None:
        """`read` gives the text of an included file. Without it, the origin has them all."""
        super().__init__(origin.vislcg_compat)
        self._origin, self._read = origin, read
        self.model.outline = Outline() if outline else None
        self._phrase = Phrase(Kind.OTHER, self.source, 0, 0)
        self._start = 0  # of the statement being read
        self._open_files: list[str] = []
        self._includes = 0
        self._sections = 0
        self._has_prefix = False
        self._static_names: list[str] = []
        self._parentheses: dict[Tag, Tag] = {}
        self._statements: dict[str, Callable[[], None]] = {
            "LIST": self._list,
            "OLIST": partial(self._list, ordered=True),
            "SET": self._set,
            "SETS": lambda: None,
            "DELIMITERS": partial(self._delimiters, "_S_DELIMITERS_"),
            "SOFT-DELIMITERS": partial(self._delimiters, "_S_SOFT_DELIMITERS_"),
            "TEXT-DELIMITERS": partial(self._delimiters, "_S_TEXT_DELIMITERS_"),
            "UNDEF-SETS": self._undef_sets,
            "STATIC-SETS": self._static_sets,
            "LIST-TAGS": partial(self._declare_tags, self.list_tags),
            "STRICT-TAGS": partial(self._declare_tags, self.strict_tags),
            "TEMPLATE": self._template,
            "SECTION": partial(self._section, None),
            "CONSTRAINTS": partial(self._section, None),
            "BEFORE-SECTIONS": partial(self._section, BEFORE_SECTIONS),
            "MAPPINGS": partial(self._section, BEFORE_SECTIONS),
            "CORRECTIONS": partial(self._section, BEFORE_SECTIONS),
            "AFTER-SECTIONS": partial(self._section, AFTER_SECTIONS),
            "NULL-SECTION": partial(self._section, NULL_SECTION),
            "ANCHOR": self._anchor,
            "INCLUDE": self._include,
            "OPTIONS": self._options,
            "MAPPING-PREFIX": self._mapping_prefix,
            "PREFERRED-TARGETS": partial(self._collect_tags, []),  # CG-3 makes no use of them either
            "REOPEN-MAPPINGS": partial(self._collect_tags, self.model.reopen_mappings),
            "SUBREADINGS": self._subreadings,
            "PARENTHESES": self._parentheses_pairs,
            "CMDARGS": partial(self._arguments, "arguments"),
            "CMDARGS-OVERRIDE": partial(self._arguments, "override_arguments"),
            "END": lambda: self.move(len(self.text)),
        }
        self._keywords = (*self._statements, *RULE_KEYWORDS)
        self._keyword = statement_keywords(*self._keywords)

    def parse(self, text: str, name: str) -> GrammarModel:
        model = self.model
        model.anchors["START"] = 0
        self._file(Source(name, text))
        self.finish_sets([*FLAG_NAMES, "TARGET", "EXCEPT"])
        self.finish_rules()
        self.finish_tests()
        if model.outline:
            model.outline.faults = self.report.faults(model.files)
        model.origin = self._origin
        model.mapping_prefix = (self._origin.mapping_prefix or model.mapping_prefix)[0]
        model.ordered |= "ordered" in self.options
        model.addcohort_attach = "addcohort-attach" in self.options
        model.uses_dependencies |= model.addcohort_attach
        model.parentheses = sorted(self._parentheses.items(), key=lambda pair: pair[0].rank)
        model.reopen_mappings = sorted(set(model.reopen_mappings), key=rank)
        model.static_sets = {name: found for name in self._static_names if (found := self.lookup(name))}
        model.mentioned.update(self._static_names)
        model.warning_faults = list(self.report.warnings)
        model.warnings = [f"{fault.place}: warning: {fault.message}" for fault in model.warning_faults]
        return model

    def _file(self, source: Source) -> None:
        self.source, self.text, self.at = source, source.text, 0
        if source.name not in self.model.files:
            self.model.files.append(source.name)
        if stray := re.search("[\0\ud800-\udfff]", source.text):
            self.error(stray.start(), f"U+{ord(stray[0]):04X} is not text: is this file a grammar?")
            return
        self._open_files.append(os.path.realpath(source.name))
        self.move(0)
        while self.at < len(self.text) and not self.report.is_full():
            start = self._start = self.at
            phrase = self._phrase = Phrase(Kind.OTHER, source, start, start)
            outline = self.model.outline
            parts = self.parts = [] if outline else None
            if outline:
                outline.statements.append(phrase)
            try:
                self._statement()
            except Unreadable as fault:
                self.error(fault.offset, fault.message)
                self._recover(start, fault.offset)
            except GrammarError as error:
                self.error(max(start, self.set_start), str(error))
                self._recover(start, self.at)
            if outline and parts is not None:
                phrase.end = phrase.end if phrase.kind is Kind.INCLUDE else self.end
                phrase.parts = sorted(parts[::-1], key=lambda part: (part.start, -part.end))
        self._open_files.pop()

    def _statement(self) -> None:
        start = self.set_start = self.at
        keyword = self.take(self._keyword).upper()
        if keyword in self._statements:
            if keyword not in ("LIST", "SECTION", "CONSTRAINTS"):
                self.recent_tests.clear()
            self._statements[keyword]()
        elif keyword:
            rule = self.rule(keyword, start)
            if self.model.outline and rule.span:
                self.model.outline.statements[-1] = rule.span
            if not self.only_sets:
                self.model.rules.append(rule)
            if not self.skip(";") and self.peek() not in '"' and not self._keyword.match(self.text, self.at):
                raise self.unexpected("a test or ;", ("IF", *AFTER_SET, *self._keywords))
        elif self.peek() == '"':
            # A rule looks back for its wordform.
            if self.model.outline:
                self.model.outline.statements.pop()
            spelling = self.spelling()
            following = self._keyword.match(self.text, self.at)
            if (
                "\n" in self.text[start : self.at]
                or not following
                or following[1].upper() in self._statements
            ):
                self.warn(
                    start, f"{spelling} is ignored: a wordform must come just before its rule's keyword"
                )
        elif self.open_blocks and self.skip("}"):
            self.open_blocks -= 1  # the end of a WITH that had an error
        elif not self.skip(";"):
            raise self.unexpected("a rule or a definition", self._keywords)

    def _recover(self, start: int, offset: int) -> None:
        """Go on after the next semicolon, or at the next line that starts with a keyword."""
        line = self.text.rfind("\n", start, offset)
        resumes = line >= 0 and not self.text[line:offset].strip(SPACES)
        for piece in _PIECE.finditer(self.text, line if resumes else offset):
            if piece[0] in ";\n":
                self.move(piece.end())
                if piece[0] == ";" or self._keyword.match(self.text, self.at) or self.at == len(self.text):
                    return
        self.at = len(self.text)

    def _list(self, ordered: bool = False) -> None:
        start, name = self._start, self._defined_name(Kind.LIST)
        extends = self.skip("+=")
        if not extends:
            self.expect("=")
        tags = self.tag_list(ordered=ordered)
        if self.lookup(name):
            self.recent_tests.clear()
        old = self.undefine(name) if extends else None
        if old is None:
            if extends:
                self.error(start, f"+= needs an earlier LIST {name}")
            self.define(name, self.sets.from_list(tags, name), start)
        else:
            if name in DELIMITER_SETS:
                setattr(self.model, DELIMITER_SETS[name], None)
            self.define(name, self.sets.extend(old, tags, name), start)
        self._end_definition(name)

    def _set(self) -> None:
        start, name = self._start, self._defined_name(Kind.SET)
        self.expect("=")
        operands, operators = self.operands(inline=True)
        self.set_start = start
        tag_set = self.sets.combine(operands, operators, name) if operators else operands[0]
        if not tag_set.members and not tag_set.operands:
            raise Unreadable(start, f"the set {name} is empty")
        self.define(name, tag_set, start, alias=not operators)
        self._end_definition(name, "an operator or ;")

    def _defined_name(self, kind: Kind) -> str:
        start = self.at
        name = self.set_name()
        self._phrase.kind, self._phrase.name = kind, name
        self.note(Kind.SET_DEFINITION, start)
        self.unreadable.add(name)
        if "=" in name and self.peek() not in "+=":
            self.unreadable.add(name.partition("=")[0])
            raise Unreadable(start + name.index("="), "expected the set's name, then a space, then =")
        return name

    def _end_definition(self, name: str, wanted: str = ";") -> None:
        if not self.skip(";"):
            raise self.unexpected(wanted, ("OR",))
        self.unreadable.discard(name)
        if self.parts:
            self._phrase.meaning = self.parts[0].meaning = self.lookup(name)

    def _delimiters(self, name: str) -> None:
        start = self._start
        if getattr(self.model, DELIMITER_SETS[name]):
            raise Unreadable(
                start, f"these delimiters are already defined; add to them with LIST {name} += ..."
            )
        self.expect("=")
        tags = self.tag_list()
        if name == "_S_TEXT_DELIMITERS_":
            for tag in tags.plain.tags() + tags.special.tags():
                if TagFlag.REGEX not in tag.flags:
                    self.error(start, f"TEXT-DELIMITERS must be regular expressions, and {tag.text} is not")
        self.define(name, self.sets.from_list(tags, name), start)
        self.expect(";")

    def _undef_sets(self) -> None:
        self.expect("=")
        for offset in self.items("a set"):
            name = self.take(WORD)
            if self.undefine(name) is None:
                self.warn(offset, f"{name} is not defined, or is only another name for a set")
        self.expect(";")

    def _static_sets(self) -> None:
        self.expect("=")
        self._static_names += [self.take(WORD) for _ in self.items("a set")]
        self.expect(";")

    def _declare_tags(self, ranks: set[int]) -> None:
        self.expect("+=")
        strict = ranks is not self.strict_tags
        ranks.update(
            [self.tag(self.spelling(), offset, strict=strict).rank for offset in self.items("a tag")]
        )
        self.expect(";")

    def _collect_tags(self, tags: list[Tag]) -> None:
        self.expect("=")
        tags += [self.tag(self.spelling(), offset) for offset in self.items("a tag")]
        self.expect(";")

    def _template(self) -> None:
        start = self.at
        name = self.take(WORD)
        self._phrase.kind, self._phrase.name = Kind.TEMPLATE, name
        self.note(Kind.TEMPLATE_DEFINITION, start)
        self.expect("=")
        self._phrase.meaning = self.template(name, start)
        self.expect(";", AFTER_SET)

    def _section(self, section: int | None) -> None:
        if not self.only_sets:
            self.section = self._sections if section is None else section
            self._sections += section is None
        self._phrase.kind, self._phrase.meaning = Kind.SECTION, self.section
        if self.peek() and not re.search(f"[{BREAKS}]", self.text[self._start : self.at]):
            self._anchor(with_flags=True)

    def _anchor(self, with_flags: bool = False) -> None:
        start = self.at
        name = "" if self.peek() == ":" else self.take(WORD)
        self._phrase.name = name
        if with_flags and self.skip(":"):
            self.section_flags = self.flags()
        if name.upper() in RULE_KEYWORDS and self.peek() != ";":
            raise Unreadable(start, "a rule cannot start on the line of a section's heading")
        self.expect(";", FLAG_NAMES)
        if name and not self.only_sets:
            if name in self.model.anchors or name == "END":
                self.error(start, f"the anchor {name} is already defined")
            self.model.anchors[name] = len(self.numbered)

    def _include(self) -> None:
        static = bool(self.take(_STATIC))
        start = self.at
        written = self.take(WORD)
        if not written:
            raise self.unexpected("the name of a file")
        self.expect(";")
        try:
            source = self._load(written)
        except FomacgError as error:
            self.error(start, str(error))
            return
        phrase = self._phrase
        phrase.kind, phrase.name, phrase.meaning, phrase.end = Kind.INCLUDE, written, source, self.end
        outer = self.source, self.text, self.at, self.only_sets
        self.only_sets |= static
        self._file(source)
        self.source, self.text, self.at, self.only_sets = outer

    def _load(self, written: str) -> Source:
        self.model.includes_vary |= "$" in written or "*" in written
        if self._read is None:
            self._includes += 1
            return Source(*self._origin.included[self._includes - 1])
        expanded = os.path.expandvars(os.path.expanduser(written))
        if "*" in expanded:
            folder, base = os.path.split(expanded)
            expanded = min(glob.glob(os.path.join(glob.escape(folder), base)), default=expanded)
        beside = os.path.join(os.path.dirname(self.source.name), expanded)
        path = next((path for path in (beside, written) if os.path.exists(path)), None)
        if path is None:
            raise GrammarError(f"cannot include {written}: there is no file {beside}")
        if not os.path.isfile(path):
            raise GrammarError(f"cannot include {written}: it is not a regular file")
        if os.path.realpath(path) in self._open_files:
            raise GrammarError(f"{written} includes itself, directly or through other files")
        if len(self._open_files) > MAX_INCLUDE_DEPTH:
            raise GrammarError(f"INCLUDE is nested more than {MAX_INCLUDE_DEPTH} deep")
        self._includes += 1
        if self._includes > MAX_INCLUDES:
            raise GrammarError(f"the grammar includes files more than {MAX_INCLUDES} times")
        self._origin.included.append((path, self._read(path)))
        return Source(*self._origin.included[-1])

    def _options(self) -> None:
        self.expect("+=")
        while not self.skip(";"):
            start = self.at
            option = self.take(_OPTION).lower()
            if not option:
                raise self.unexpected("an option or ;", _OPTIONS)
            self.options.add(option)

    def _mapping_prefix(self) -> None:
        if self._has_prefix:
            raise Unreadable(self._start, "MAPPING-PREFIX is already set")
        self.expect("=")
        prefix = self.take(WORD)
        if not prefix:
            raise self.unexpected("a character")
        self.model.mapping_prefix, self._has_prefix = prefix[0], True
        self.expect(";")

    def _subreadings(self) -> None:
        self.expect("=")
        if self.peek() not in ("L", "l", "R", "r"):
            raise self.unexpected("LTR or RTL")
        self.model.subreadings_left_to_right = self.take(WORD)[0] in "Ll"
        self.expect(";")

    def _parentheses_pairs(self) -> None:
        self.expect("=")
        for offset in self.items("("):
            self.expect("(")
            left, right = (self.tag(self.spelling(INNER_TAG), offset) for _ in range(2))
            self._parentheses[left] = right
            self.expect(")")
        self.expect(";")

    def _arguments(self, field: str) -> None:
        self.expect("+=")
        words = []
        while self.peek() not in ";":
            words.append(self.spelling())
        setattr(self.model, field, " ".join(words))
        self.expect(";")
