# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Parse tags, lists and set expressions."""

from __future__ import annotations

import re

from fomacg_py import patterns
from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.cg3_order.hashing import hash_text
from fomacg_py.grammar.cg3_order.lists import ListBuilder
from fomacg_py.grammar.cg3_order.sets import SetTable
from fomacg_py.grammar.cg3_order.tags import TagTable
from fomacg_py.grammar.limits import MAX_SET_DEPTH, inner_sets, too_deep
from fomacg_py.grammar.model import GrammarModel, Tag, TagFlag, TagSet
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.syntax.names import SetNames, split_unifier
from fomacg_py.grammar.syntax.scanner import Scanner, Unreadable
from fomacg_py.grammar.tags import MAGIC, is_special, parse_tag

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.grammar.syntax.report import Place

_TAG, _COMPOSITE, _EXPRESSION, _SET_USE = Kind.TAG, Kind.COMPOSITE, Kind.EXPRESSION, Kind.SET_USE
_SIGNS = frozenset(("OR", "Or", "oR", "or", *"|+-^\\∩∆"))
_SLOT = r"(?s)(?<!\\)(?:\\\\)*\{((?:[^\\}]|\\.)*)(\}?)"  # {name} in a varstring
_LINE, _VARSTRING, _SET = TagFlag.LINE.value, TagFlag.VARSTRING.value, TagFlag.SET.value

# STRICT-TAGS asks about a tag with no flags but these. The option of the first kind that fits decides.
_MAY_BE_STRICT = (
    "WORDFORM",
    "BASEFORM",
    "FAILFAST",
    "NUMERIC",
    "REGEX",
    "WILDCARD",
    "ICASE",
    "LINE",
    "CONTEXT",
)
_NEVER_STRICT = ~sum([TagFlag[name].value for name in _MAY_BE_STRICT])
_STRICT_OPTIONS = (
    (TagFlag.REGEX.value | TagFlag.WILDCARD.value, "strict-regex"),
    (TagFlag.ICASE.value, "strict-icase"),
    (TagFlag.WORDFORM.value, "strict-wordforms"),
    (TagFlag.BASEFORM.value, "strict-baseforms"),
)


class SetParser(Scanner):
    def __init__(self) -> None:
        Scanner.__init__(self)
        self.model = GrammarModel()
        self.options: set[str] = set()
        self.strict_tags: set[int] = set()
        self.list_tags: set[int] = set()
        self.tags = TagTable()
        self.sets = SetTable(self.tags)
        self.names = SetNames(self.model, self.sets, self.report)
        self.set_start = 0  # of the set being read
        self._defined, self._aliases = self.names.defined, self.names.aliases
        self._mentioned = self.model.mentioned
        self._spellings: dict[str, Tag] = {}
        self._tag_places: dict[Tag, Place] = {}  # of the special tags
        self._composites: dict[tuple[Tag, ...], TagSet] = {}
        self._expressions: dict[tuple[object, ...], TagSet] = {}
        self.faulty_set = TagSet()  # stands in for a set that has an error, so that parsing can go on
        for name in MAGIC:
            tag = self.tags.add(parse_tag(name))
            if name != "*":
                self._defined[name] = self.sets.from_member((tag.rank,), name)
        sides = [self._defined["_LEFT_"], self._defined["_RIGHT_"]]
        self._defined["_PAREN_"] = self.sets.combine(sides, ["OR"], "_PAREN_")
        for name, tag_set in self._defined.items():
            tag_set.name = name

    def table(self) -> SetTable:
        """The table of sets, told where the next one is written. Pass what it makes through `made`."""
        self.sets.file = self.source.name
        self.sets.line = self.line_at(self.set_start)
        return self.sets

    def made(self, tag_set: TagSet) -> TagSet:
        while self.sets.warnings:
            self.warn(self.set_start, self.sets.warnings.pop(0))
        return tag_set

    def read_tag(self, stop: str, strict: bool) -> Tag:
        """A tag, which may end at `stop`. With `strict`, STRICT-TAGS applies to it."""
        start = self.at
        return self.written_tag(self.spelling(stop), start, strict)

    def written_tag(self, spelling: str, start: int, strict: bool) -> Tag:
        tag = self.tag(spelling, start, strict)
        if self.parts is not None:
            self.note(_TAG, start, start + len(spelling), tag)
            if "SET:" in spelling or "{" in spelling:
                self._note_names_in(tag, spelling, start)
        return tag

    def tag(self, spelling: str, offset: int, strict: bool) -> Tag:
        tag = self._spellings.get(spelling)
        if tag is None:
            try:
                tag = self._new_tag(spelling, offset)
            except GrammarError as error:
                self.error(offset, str(error))
                return self.tags.add(parse_tag("<?>"))  # so that parsing can go on
        if self.strict_tags and strict and self._is_undeclared(tag):
            from fomacg_py.grammar.syntax.advice import suggest

            known = [self.tags.by_rank[rank].text for rank in self.strict_tags]
            hint = "" if self.report.is_full() else suggest(tag.text, sorted(known))
            self.error(offset, f"the tag {spelling} is not among the STRICT-TAGS{hint}")
        return tag

    def _new_tag(self, spelling: str, offset: int) -> Tag:
        parsed = parse_tag(spelling)
        special = is_special(parsed)
        if special:
            _check_special(parsed)
        tag = self._spellings[spelling] = self.tags.add(parsed)
        if special:
            self._tag_places.setdefault(tag, (self.source, offset))
        elif spelling in _SIGNS:
            self.warn(offset, f"{spelling} is a tag here, not an operator: operators need SET, not LIST")
        if tag is not parsed and (special or is_special(tag)):
            differences = tag.flags ^ parsed.flags
            if (differences or tag.pattern != parsed.pattern) and TagFlag.VSTR not in differences:
                self.warn(offset, f"CG-3 takes {spelling} for an earlier tag with the same text")
        return tag

    def _is_undeclared(self, tag: Tag) -> bool:
        flags = int(tag.flags)
        if hash_text(tag.text) in self.strict_tags or flags & _NEVER_STRICT or tag.text in (">>>", "<<<"):
            return False
        for kind, option in _STRICT_OPTIONS:
            if flags & kind:
                return option in self.options
        return "strict-secondary" in self.options or not (tag.text[0] == "<" and tag.text[-1] == ">")

    def _note_names_in(self, tag: Tag, spelling: str, start: int) -> None:
        if TagFlag.VARSTRING in tag.flags:
            for slot in re.finditer(_SLOT, spelling):
                if slot[2]:
                    self.note_use(slot[1], start + slot.end(1))
        elif TagFlag.SET in tag.flags and spelling.endswith(tag.text):
            self.note_use(tag.text, start + len(spelling))

    def note_use(self, name: str, end: int) -> None:
        if self.parts is not None:
            if name.startswith(("$$", "&&")):
                name = split_unifier(name)[2]
            self.note(_SET_USE, end - len(name), end, self.lookup(name))

    def composite(self) -> tuple[Tag, ...]:
        """`(a b c)`, from its opening parenthesis."""
        start = self.at
        self.move(start + 1)
        tags = []
        while self.peek() not in ";)\0":
            tags.append(self.read_tag(")", True))
        if not self.skip(")"):
            raise Unreadable(start, "this ( is not closed")
        if not tags:
            raise Unreadable(
                start, "there are no tags in these parentheses; (*) stands for any tag, or for none"
            )
        member = tuple(tags)
        self.note(_COMPOSITE, start, self.end, member)
        return member

    def tag_list(self, ordered: bool) -> ListBuilder:
        """The body of a LIST, or with `ordered` of an OLIST."""
        members: set[tuple[int, ...]] = set()
        last = second_last = self.at  # where the two tags before this one start
        self.first_item("a tag")
        while self.has_item():
            start = self.at
            if self.peek() == "(":
                ranks = [tag.rank for tag in self.composite()]
                members.add(tuple(ranks if ordered else sorted(set(ranks))))
            elif self.peek() == ")":
                raise Unreadable(start, "this ) closes nothing")
            else:
                members.add((self.read_tag(";", True).rank,))
                if self.end == start + 1 and self.text[start] == "=":
                    self._suspect_definition(second_last)
                second_last = last
                last = start
        builder = ListBuilder(self.tags)
        builder.add_list(members, ordered)
        return builder

    def _suspect_definition(self, offset: int) -> None:
        if self.text[offset : self.word_end(offset, ";", False)].upper() in ("LIST", "SET"):
            self.warn(offset, "this is read as tags of the list before it: is a ; missing?")

    def set_expression(self, inline: bool) -> TagSet:
        """A set in a rule or test. With `inline`, parentheses are allowed whatever the OPTIONS say."""
        start = self.set_start = self.at
        found = self._operand(inline)
        if self._sign_length():
            operands = [found]
            signs = self._further_operands(operands, inline)
            found = self._joined(operands, signs) if signs else operands[0]
            if not found.written:
                found.written = self.text[start : self.end]
        self.note(_EXPRESSION, start, self.end, found)
        return found

    def _joined(self, operands: list[TagSet], signs: list[str]) -> TagSet:
        key = (*operands, *signs)
        found = self._expressions.get(key)
        if found is None:
            found = self._expressions[key] = self._combine(operands, signs, "")
        return found

    def _combine(self, operands: list[TagSet], signs: list[str], name: str) -> TagSet:
        if self.faulty_set in operands:
            return self.faulty_set
        return self.made(self.table().combine(operands, signs, name))

    def set_definition(self, name: str, offset: int) -> tuple[TagSet, bool]:
        """The body of the SET at `offset`, and whether it only names another set."""
        start = self.set_start = self.at
        operands = [self._operand(True)]
        signs = self._further_operands(operands, True)
        self.set_start = offset
        found = self._combine(operands, signs, name) if signs else operands[0]
        self.note(_EXPRESSION, start, self.end, found)
        return found, not signs

    def _sign_length(self) -> int:
        """That of the operator that comes next, or 0. A space or a semicolon must follow it."""
        length = 1 if self.peek() in "|+-^\\∩∆" else 2 if self.sees("OR") else 0
        following = self.text[self.at + length]
        return length if following in ";\0" or self.space_at(self.at + length) else 0

    def _further_operands(self, operands: list[TagSet], inline: bool) -> list[str]:
        """Read the rest of an expression into `operands`, and return the operators between them.

        `\\`, `∩` and `∆` are worked out at once, from the operand on each side.
        """
        signs = []
        while self._sign_length():
            start = self.at
            sign = self.take(start + self._sign_length())
            if self.text[self.end] == ";":
                self.warn(start, f"no set follows this {sign}")
                continue
            operand = self._operand(inline)
            if sign[0] not in "\\∩∆":
                signs.append(sign if sign[0] in "+-^" else "OR")
                operands.append(operand)
            elif self.faulty_set in (operands[-1], operand):
                operands[-1] = self.faulty_set
            else:
                operands[-1] = self.made(self.table().resolve(operands[-1], sign, operand))
        return signs

    def _operand(self, inline: bool) -> TagSet:
        start = self.at
        if self.peek() == "(":
            if not inline and "no-inline-sets" in self.options and not self.sees("(*"):
                self.error(start, "the option no-inline-sets forbids a set in parentheses here")
            member = self.composite()
            found = self._composites.get(member)
            if found is None:
                ranks = tuple([tag.rank for tag in member])
                found = self._composites[member] = self.made(self.table().from_member(ranks, ""))
            return found
        name = self.set_name(")")
        if name in _SIGNS:
            raise Unreadable(start, f"expected a set but found the operator {name}")
        self._mentioned.add(name)
        found = self.lookup(name)
        if found is None:
            found = self._implied(name, (self.source, start))
        self.note_use(name, self.end)
        return found

    def lookup(self, name: str) -> TagSet | None:
        found = self._aliases.get(name)
        return self._defined.get(name) if found is None else found

    def set_name(self, stop: str) -> str:
        end = self.word_end(self.at, stop, False)
        while end > self.at and self.text[end - 1] in ",]":  # these belong to a template such as [a, b]
            end -= 1
        if end == self.at:
            raise self.unexpected("a set", ())
        return self.take(end)

    def _implied(self, name: str, place: Place) -> TagSet:
        """A set that needs no definition: `$$a`, `&&a`, or the name of a declared tag."""
        sign, number, inner = split_unifier(name)
        if sign:
            operand = (
                self._defined.get(inner) or self._aliases.get(inner) or self.names.undefined(inner, place)
            )
            if operand is None:
                return self.faulty_set
            self._mentioned.add(inner)
            found = self._defined[name] = self.made(self.table().unified(operand, sign, number, name))
            return found
        if self.strict_tags or self.list_tags:
            tag = self.tag(name, place[1], False)
            plain = hash_text(tag.text)
            if plain in self.strict_tags or plain in self.list_tags:
                found = self._defined[name] = self.made(self.table().from_member((tag.rank,), name))
                return found
        return self.names.undefined(name, place) or self.faulty_set

    def finish_sets(self) -> None:
        """Find the sets that tags name, now that all sets are defined."""
        places = {(tag.text, tag.pattern): place for tag, place in self._tag_places.items()}
        referring = []
        for tag in [each for rank, each in self.tags.by_rank.items() if rank in self.tags.special]:
            flags = int(tag.flags)
            place = places.get((tag.text, tag.pattern), (self.source, 0))
            if flags & _LINE:
                self.model.ordered = True
            if flags & _VARSTRING:
                self._fill_slots(tag, place)
            elif flags & _SET:
                self._mentioned.add(tag.text)
                tag.named_set = self.lookup(tag.text)
                if tag.named_set is None:
                    self.report.warn(place, f"the set {tag.text} is not defined, so this tag never matches")
                    tag.named_set = self.sets.from_list(ListBuilder(self.tags), "")
                referring.append((tag.named_set, place))
        if referring and too_deep(self.sets.facts, inner_sets, MAX_SET_DEPTH) is not None:
            culprits = (place for root, place in referring if too_deep([root], inner_sets, MAX_SET_DEPTH))
            self.report.error(
                next(culprits, referring[0][1]),
                f"through SET: tags, a set contains itself or is nested more than {MAX_SET_DEPTH} deep",
            )

    def _fill_slots(self, tag: Tag, place: Place) -> None:
        """A varstring's `{name}` is filled in only if that is the first name that its set was given."""
        slots = []
        for name, closed in re.findall(_SLOT, tag.text) if "{" in tag.text else ():
            if not closed:
                break
            self._mentioned.add(name)
            tag_set = self.lookup(name) or self._implied(name, place)
            if tag_set is self.faulty_set:
                continue
            slot = "{" + self.sets.facts_of(tag_set).label + "}"
            if slot in tag.text:
                slots.append((slot, tag_set))
            if slot != "{" + name + "}":
                self.report.warn(place, f"{{{name}}} is not filled in, since {name} repeats an earlier set")
        tag.slots = tuple(slots)


def _check_special(tag: Tag) -> None:
    if int(tag.flags) & _VARSTRING and "$" not in tag.text and "{" not in tag.text:
        raise GrammarError(f"the varstring {tag.text} has no $1 or {{set}} to fill in")
    for part in (tag, tag.key, tag.value):
        if part and part.pattern and (fault := patterns.check(part.pattern)):
            raise GrammarError(f"in the regular expression {part.text}: {fault}")
