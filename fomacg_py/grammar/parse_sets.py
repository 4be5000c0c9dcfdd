"""Parse tags, lists and set expressions, and keep the names of sets."""

from __future__ import annotations

import re
from unicodedata import normalize

from fomacg_py import patterns
from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.hashing import hash_text
from fomacg_py.grammar.limits import MAX_SET_DEPTH, inner_sets, too_deep
from fomacg_py.grammar.model import GrammarModel, Operator, Tag, TagFlag, TagSet, Unify
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.report import Place, suggest
from fomacg_py.grammar.scanner import INNER_TAG, SPACES, WORD, Scanner, Unreadable, run, token
from fomacg_py.grammar.sets import SetTable
from fomacg_py.grammar.tags import MAGIC, TagTable, is_special, parse_tag
from fomacg_py.grammar.tries import Member, TagList, rank

DELIMITER_SETS = {
    "_S_DELIMITERS_": "delimiters",
    "_S_SOFT_DELIMITERS_": "soft_delimiters",
    "_S_TEXT_DELIMITERS_": "text_delimiters",
}
_OPERATORS = {
    **dict.fromkeys(("OR", "Or", "oR", "or", "|"), Operator.OR),
    "+": Operator.PLUS,
    "-": Operator.MINUS,
    "^": Operator.FAILFAST,
}
_SIGNS = {*_OPERATORS, "\\", "∩", "∆"}
_SIGN = token(rf"(?:[Oo][Rr]|[-|+^∩∆\\])(?![^{SPACES};])")
_NAME = token(run(")"))
_NUMBERED = re.compile(r"([0-9]{1,9}):(.+)")
_SLOT = re.compile(r"(?<!\\)(?:\\\\)*\{((?:[^\\}]|\\.)*)(\}?)", re.DOTALL)
_NEVER_STRICT = ~(TagFlag.WORDFORM | TagFlag.BASEFORM | TagFlag.FAILFAST | TagFlag.NUMERIC) & ~(
    TagFlag.REGEX | TagFlag.WILDCARD | TagFlag.ICASE | TagFlag.LINE | TagFlag.CONTEXT
)


class SetParser(Scanner):
    def __init__(self) -> None:
        super().__init__()
        self.model = GrammarModel()
        self.options: set[str] = set()
        self.strict_tags: set[int] = set()
        self.list_tags: set[int] = set()
        self.tags = TagTable()
        self.sets = SetTable(self.tags, self._set_place, lambda message: self.warn(self.set_start, message))
        self.set_start = 0
        self._spellings: dict[str, Tag] = {}
        self._tag_places: dict[Tag, Place] = {}  # of the tags that may name sets
        self._composites: dict[Member, TagSet] = {}
        self._expressions: dict[tuple[object, ...], TagSet] = {}
        self._names: dict[str, TagSet] = {}
        self._aliases: dict[str, TagSet] = {}  # `SET a = b`, which hides any other definition of a
        self._unknown: dict[Place, str] = {}
        self.unreadable: set[str] = set()  # names whose definitions have errors
        for name in MAGIC:
            tag = self.tag(name, 0)
            if name != "*":
                self._names[name] = self.sets.from_member((tag,), name)
        sides = self._names["_LEFT_"], self._names["_RIGHT_"]
        self._names["_PAREN_"] = self.sets.combine(sides, (Operator.OR,), "_PAREN_")
        for name, tag_set in self._names.items():
            tag_set.name, tag_set.line = name, 0
        # Stands in for what has an error, so that parsing can go on.
        self.faulty_tag = parse_tag("<?>")
        self.faulty_set = self.sets.from_member((self.faulty_tag,))

    def _set_place(self) -> tuple[str, int]:
        return self.source.name, self.source.traced_line(self.set_start)

    def tag(self, spelling: str, offset: int, *, strict: bool = True) -> Tag:
        tag = self._spellings.get(spelling) or self._new_tag(spelling, offset)
        if self.strict_tags and strict and tag is not self.faulty_tag and self._is_undeclared(tag):
            known = [self.tags.by_rank[each].text for each in self.strict_tags if each in self.tags.by_rank]
            hint = "" if self.report.is_full() else suggest(tag.text, sorted(known))
            self.error(offset, f"the tag {spelling} is not among the STRICT-TAGS{hint}")
        if self.parts is not None and self.text.startswith(spelling, offset):
            self.note(Kind.TAG, offset, tag, offset + len(spelling))
        return tag

    def _new_tag(self, spelling: str, offset: int) -> Tag:
        try:
            parsed = parse_tag(spelling)
            if is_special(parsed):
                _check_special(parsed)
        except GrammarError as error:
            self.error(offset, str(error))
            return self.faulty_tag
        tag = self._spellings[spelling] = self.tags.add(parsed)
        if is_special(tag) or is_special(parsed):
            self._tag_places.setdefault(tag, self.place(offset))
            if (tag.flags, tag.pattern) != (parsed.flags, parsed.pattern) and TagFlag.VSTR not in (
                tag.flags ^ parsed.flags
            ):
                self.warn(offset, f"CG-3 takes {spelling} for an earlier tag with the same text")
        elif spelling in _SIGNS:
            self.warn(offset, f"{spelling} is a tag here, not an operator: operators need SET, not LIST")
        return tag

    def _is_undeclared(self, tag: Tag) -> bool:
        if hash_text(tag.text) in self.strict_tags or tag.flags & _NEVER_STRICT or tag.text in (">>>", "<<<"):
            return False
        for flag, option in (
            (TagFlag.REGEX | TagFlag.WILDCARD, "strict-regex"),
            (TagFlag.ICASE, "strict-icase"),
            (TagFlag.WORDFORM, "strict-wordforms"),
            (TagFlag.BASEFORM, "strict-baseforms"),
        ):
            if tag.flags & flag:
                return option in self.options
        return "strict-secondary" in self.options or not (tag.text[0] == "<" and tag.text[-1] == ">")

    def composite(self) -> Member:
        """`(a b c)`, from its opening parenthesis."""
        start = self.at
        self.move(start + 1)
        tags = []
        while self.peek() not in ";)":
            offset = self.at
            tags.append(self.tag(self.spelling(INNER_TAG), offset))
        if not self.skip(")"):
            raise Unreadable(start, "this ( is not closed")
        if not tags:
            raise Unreadable(
                start, "there are no tags in these parentheses; (*) stands for any tag, or for none"
            )
        self.note(Kind.COMPOSITE, start, tuple(tags))
        return tuple(tags)

    def tag_list(self, *, ordered: bool = False) -> TagList:
        """The body of a LIST."""
        members: set[Member] = set()
        previous = ("", 0), ("", 0)
        for offset in self.items("a tag"):
            first = self.text[offset]
            if first == "(":
                member = self.composite()
                members.add(member if ordered else tuple(sorted(set(member), key=rank)))
            elif first == ")":
                raise Unreadable(offset, "this ) closes nothing")
            else:
                spelling = self.spelling()
                members.add((self.tag(spelling, offset),))
                if spelling == "=" and previous[0][0].upper() in ("LIST", "SET"):
                    self.warn(previous[0][1], "this is read as tags of the list before it: is a ; missing?")
                previous = previous[1], (spelling, offset)
        tags = TagList()
        tags.add_all(members, ordered=ordered)
        return tags

    def set_expression(self, *, inline: bool = False) -> TagSet:
        """A set in a rule or test. With `inline`, parentheses are allowed whatever the OPTIONS say."""
        start = self.at
        operands, operators = self.operands(inline)
        if not operators:
            self.note(Kind.EXPRESSION, start, operands[0])
            return operands[0]
        key = (*operands, *map(id, operators))  # an Enum is slow to hash
        found = self._expressions.get(key)
        if found is None:
            found = self._expressions[key] = self.sets.combine(operands, operators)
            found.written = found.written or self.text[start : self.end]
        self.note(Kind.EXPRESSION, start, found)
        return found

    def operands(self, inline: bool) -> tuple[list[TagSet], list[Operator]]:
        self.set_start = self.at
        operands = [self._operand(inline)]
        operators: list[Operator] = []
        while sign := self.take(_SIGN):
            if self.text.startswith(sign + ";", self.at - len(sign)):
                self.warn(self.at - len(sign), f"no set follows this {sign}")
            elif sign in _OPERATORS:
                operators.append(_OPERATORS[sign])
                operands.append(self._operand(inline))
            else:
                sides = operands[-1], self._operand(inline)
                faulty = self.faulty_set in sides
                operands[-1] = self.faulty_set if faulty else self.sets.resolve(sides[0], sign, sides[1])
        return operands, operators

    def _operand(self, inline: bool) -> TagSet:
        start = self.at
        if self.text.startswith("(", start):
            if not inline and "no-inline-sets" in self.options and not self.text.startswith("(*", start):
                self.error(start, "the option no-inline-sets forbids a set in parentheses here")
            member = self.composite()
            found = self._composites.get(member)
            if found is None:
                found = self._composites[member] = self.sets.from_member(member)
            return found
        name = self.set_name(_NAME)
        if name in _SIGNS:
            raise Unreadable(start, f"expected a set but found the operator {name}")
        self.model.mentioned.add(name)
        found = self._aliases.get(name) or self._names.get(name) or self._implied(name, self.place(start))
        if self.parts is not None:
            bare = re.sub(r"^(?:\$\$|&&)(?:[0-9]+:)?(?=.)", "", name)
            self.note(Kind.SET_USE, self.end - len(bare), self.lookup(bare))
        return found

    def set_name(self, pattern: re.Pattern[str] = WORD) -> str:
        start = self.at
        name = self.take(pattern)
        if name.endswith((",", "]")):  # these belong to a template such as [a, b]
            name = name.rstrip(",]")
            self.at = self.end = start + len(name)
        if not name:
            raise self.unexpected("a set")
        return name

    def _implied(self, name: str, place: Place) -> TagSet:
        """A set that needs no definition: `$$a`, `&&a`, or the name of a declared tag."""
        if name[:2] in ("$$", "&&") and name[2:]:
            numbered = _NUMBERED.fullmatch(name, 2)
            number, inner = (int(numbered[1]), numbered[2]) if numbered else (0, name[2:])
            operand = self._names.get(inner) or self._aliases.get(inner)
            if operand is None:
                return self._undefined(inner, place)
            self.model.mentioned.add(inner)
            found = self._names[name] = self.sets.unified(operand, Unify(name[:2]), number, name)
            return found
        if self.strict_tags or self.list_tags:
            tag = self.tag(name, place.offset, strict=False)
            plain = hash_text(tag.text)
            if plain in self.strict_tags or plain in self.list_tags:
                found = self._names[name] = self.sets.from_member((tag,), name)
                return found
        return self._undefined(name, place)

    def _undefined(self, name: str, place: Place) -> TagSet:
        for other in () if name.isascii() else (*self._aliases, *self._names):
            if normalize("NFC", other) == normalize("NFC", name) and (found := self.lookup(other)):
                self.model.mentioned.add(other)  # the two names look the same in any editor
                return found
        if name not in self.unreadable and not self.report.is_full():
            self._unknown[place] = name
            self.report.error(place, f"the set {name} is not defined")
        return self.faulty_set

    def lookup(self, name: str) -> TagSet | None:
        return self._aliases.get(name) or self._names.get(name)

    def define(self, name: str, tag_set: TagSet, offset: int, *, alias: bool = False) -> None:
        old = self.lookup(name)
        if old is not None and old is not tag_set:
            line = self.model.definitions.get(name, ("", 0))[1]
            clash = f"the set {name} is already defined" + (f" on line {line}" if line else "")
            if alias:
                self.warn(offset, f"{clash}; this definition takes over")
            elif name in self._names and self.sets.label(self._names[name]) == name:
                self.error(offset, f"{clash}; add to it with +=, or drop it with UNDEF-SETS")
                return
            else:
                # CG-3 misses the clash where the first definition repeats another set.
                self.warn(offset, f"{clash}; this definition is ignored")
                self._names.setdefault(name, tag_set)
                return
        (self._aliases if alias else self._names)[name] = tag_set
        if name in DELIMITER_SETS:
            if getattr(self.model, DELIMITER_SETS[name]) is None:
                setattr(self.model, DELIMITER_SETS[name], tag_set)
            return
        tag_set.name = tag_set.name or name
        if old is not tag_set:
            self.model.named_sets[name] = tag_set
            self.model.definitions[name] = self.source.name, self.source.traced_line(offset)

    def undefine(self, name: str) -> TagSet | None:
        """Drop a name, unless it is an alias, and return its set."""
        for spelling in ("$$" + name, "&&" + name, name):
            dropped = self._names.pop(spelling, None)
            if dropped:
                self.sets.forget_label(dropped)
        if name not in self._aliases:
            self.model.named_sets.pop(name, None)
            self.model.definitions.pop(name, None)
        return dropped

    def finish_sets(self, other_words: list[str]) -> None:
        """Find the sets that tags name, and advise on unknown names, now that all sets are defined."""
        places = {(tag.text, tag.pattern): place for tag, place in self._tag_places.items()}
        fallback = self.place(0)
        referring = []
        for tag in list(self.tags.by_rank.values()):
            if not is_special(tag):
                continue
            place = places.get((tag.text, tag.pattern), fallback)
            self.model.ordered |= TagFlag.LINE in tag.flags
            if TagFlag.VARSTRING in tag.flags:
                self._fill_slots(tag, place)
            elif TagFlag.SET in tag.flags:
                self.model.mentioned.add(tag.text)
                tag.named_set = self.lookup(tag.text)
                if tag.named_set is None:
                    self.report.warn(place, f"the set {tag.text} is not defined, so this tag never matches")
                    tag.named_set = self.sets.from_list(TagList())
                referring.append((tag.named_set, place))
        deep = too_deep(self.sets, inner_sets, MAX_SET_DEPTH) if referring else None
        if deep:
            culprits = (place for root, place in referring if too_deep([root], inner_sets, MAX_SET_DEPTH))
            self.report.error(
                next(culprits, referring[0][1]),
                f"through SET: tags, a set contains itself or is nested more than {MAX_SET_DEPTH} deep",
            )
        for place, name in self._unknown.items():
            if name in self.model.definitions:
                file, line = self.model.definitions[name]
                self.report.errors[place] = f"the set {name} is used before its definition at {file}:{line}"
            else:
                self.report.errors[place] += suggest(name, [*other_words, *self._names, *self._aliases])
        self.model.tags = list(self.tags.by_rank.values())

    def _fill_slots(self, tag: Tag, place: Place) -> None:
        slots = []
        for name, closed in _SLOT.findall(tag.text):
            if not closed:
                break
            self.model.mentioned.add(name)
            tag_set = self.lookup(name) or self._implied(name, place)
            # CG-3 looks for the set's first name in the text, whichever name is written.
            slot = "{" + self.sets.label(tag_set) + "}"
            if slot in tag.text:
                slots.append((slot, tag_set))
            if slot != "{" + name + "}":
                self.report.warn(place, f"{{{name}}} is not filled in, since {name} repeats an earlier set")
        tag.slots = tuple(slots)


def _check_special(tag: Tag) -> None:
    if TagFlag.VARSTRING in tag.flags and "$" not in tag.text and "{" not in tag.text:
        raise GrammarError(f"the varstring {tag.text} has no $1 or {{set}} to fill in")
    for part in (tag, tag.key, tag.value):
        if part and part.pattern and (fault := patterns.check(part.pattern)):
            raise GrammarError(f"in the regular expression {part.text}: {fault}")
