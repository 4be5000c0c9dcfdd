"""Write tags and sets as CG source."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from fomacg_py.grammar.cg3_order.lists import ListBuilder, settle
from fomacg_py.grammar.cg3_order.tags import TagTable
from fomacg_py.grammar.keywords import BREAKS, FLAG_NAMES, SPACES
from fomacg_py.grammar.model import FORM, GrammarModel, Tag, TagFlag, TagSet, Unify
from fomacg_py.grammar.tags import MAGIC, PREFIXES, is_special

Member = tuple[Tag, ...]

_BARE = re.compile(f"(?![{BREAKS}])[\\\\();{SPACES}]|^[#^]")
_QUOTED = re.compile(r'[\\"]')
_KEYWORD_START = re.compile("|".join({*FLAG_NAMES, "TARGET", "EXCEPT", "T:"} - {"SUB"}), re.IGNORECASE)
_PLAIN_NAME = re.compile(rf"(?!(?i:or)$|[-|+^∩∆]$|\$\$|&&|_.*_$|#)[^{SPACES};()\\]*[^{SPACES};()\\,\]]")
_MAX_INLINE = 3  # members of a list that is written in place
_MAX_SHOWN = 2000  # characters of an operand that has no name


def show_tag(tag: Tag) -> str:
    flags, text = tag.flags, tag.text
    prefix = suffix = ""
    if is_special(tag):
        prefix = "^" * (TagFlag.FAILFAST in flags)
        prefix += "".join(word for word, flag in PREFIXES.items() if flags & flag)
        if TagFlag.VSTR in flags:
            return prefix + ("PSTR:" if TagFlag.KEEP_ESCAPES in flags else "VSTR:") + text
        suffix = "l" if TagFlag.LINE in flags else "r" if flags & (TagFlag.REGEX | TagFlag.WILDCARD) else ""
        suffix += "i" * (TagFlag.ICASE in flags)
        suffix += "p" if TagFlag.KEEP_ESCAPES in flags else "v" if TagFlag.VARSTRING in flags else ""
    angled = text[0] == "<" and text[-1] == ">"
    if flags & (TagFlag.REGEX | TagFlag.ICASE) and (tag.pattern == text or not (flags & FORM or angled)):
        text = f"/{text}/"
    if flags & FORM and not prefix:
        body = '"' + _QUOTED.sub(r"\\\g<0>", text[1:-1]) + '"'
    else:
        body = _BARE.sub(r"\\\g<0>", text)
        if not suffix and not prefix and not flags & FORM and _looks_special(text):
            body = "\\" + body
    body = re.sub(f"[{BREAKS}\r]", lambda match: f"\\u{ord(match[0]):04x}", body)
    # A backslash before u and four digits would be read as a code point.
    return prefix + re.sub(r"\\\\u(?=[0-9a-fA-F{])", r"\\\\\\u0075", body) + suffix


def _looks_special(text: str) -> bool:
    """Whether a plain tag's text would be read as something else."""
    return text.startswith(('"', "VSTR:", "PSTR:", *PREFIXES)) or bool(
        re.fullmatch(r"(?:<.*>|/.*/|/)[rivlp]+", text)
    )


def show_set(tag_set: TagSet) -> str:
    """What a set holds, for reading. Its operands go by their names, or else stand in braces."""
    if tag_set.written and not tag_set.name:
        return one_line(tag_set.written)
    return SetWriter(defining=False).contents(tag_set)


def one_line(source: str) -> str:
    """A piece of source without its comments and line breaks."""
    pieces = rf'("(?:[^"\\{BREAKS}]|\\.)*"|\\.)|(?:[{SPACES}]+(?:#[^{BREAKS}]*)?)+'
    return re.sub(pieces, lambda match: match[1] or " ", source)


def _composite(member: Member) -> str:
    return f"({' '.join(map(show_tag, member))})"


def _list_body(members: tuple[Member, ...]) -> str:
    return " ".join(show_tag(member[0]) if len(member) == 1 else _composite(member) for member in members)


def _in_list_order(members: tuple[Member, ...]) -> bool:
    """Whether LIST would put the tags of each composite in the order that they have."""
    tags = TagTable()
    tags.special.update(tag.rank for member in members for tag in member if is_special(tag))
    builder = ListBuilder(tags)
    builder.add_list({tuple(sorted(set(ranks(member)))) for member in members}, False)
    return settle(builder.plain) + settle(builder.special) == list(map(ranks, members))


def ranks(member: Member) -> tuple[int, ...]:
    return tuple(tag.rank for tag in member)


def _has_inner_end(members: tuple[Member, ...]) -> bool:
    return any(second[: len(first)] == first for first, second in pairwise(members))


class SetWriter:
    def __init__(self, defining: bool) -> None:
        self.defining = defining  # whether names may be made up, and defined in `definitions`
        self.definitions: list[str] = []
        self._names: dict[TagSet, str] = {}
        self._wanted: dict[TagSet, list[str]] = {}  # the names by which tags refer to sets
        self._taken: set[str] = set()
        self._referenced: list[TagSet] = []
        self._shown: dict[TagSet, str] = {}
        self._unifiers: Counter[tuple[str, str]] = Counter()
        self._serial = 0

    def reserve_names(self, model: GrammarModel) -> None:
        wanted = list(model.static_sets.items())
        for tag in model.tags:
            if tag.named_set:
                wanted.append((tag.text, tag.named_set))
            wanted += [(slot[1:-1], tag_set) for slot, tag_set in tag.slots]
        for name, tag_set in wanted:
            if tag_set.unify is not Unify.NONE and name[:2] == tag_set.unify.value:
                self._wanted.setdefault(tag_set, [name])
                name, tag_set = re.sub(r"^..(?:[0-9]+:)?", "", name), tag_set.operands[0]
            if name not in self._taken and (tag_set.members or tag_set.operands):
                self._taken.add(name)
                self._wanted.setdefault(tag_set, []).append(name)
        self._taken.update(name for names in self._wanted.values() for name in names)

    def expression(self, tag_set: TagSet) -> str:
        """A set where a rule or test uses it."""
        if tag_set.name or tag_set in self._wanted:
            return self._operand(tag_set)
        if tag_set.written and not self.defining:
            return one_line(tag_set.written)
        # Longer composites, written one by one, could collide with other sets that reorder them.
        members = tag_set.members
        short = len(members) <= _MAX_INLINE and max(map(len, members), default=0) < 3
        short = short and not _has_inner_end(members)
        if not self.defining or (short and not (tag_set.operands and tag_set.matches_all)):
            return self.contents(tag_set)
        return self._operand(tag_set)

    def contents(self, tag_set: TagSet) -> str:
        if tag_set.unify is not Unify.NONE:
            return self._operand(tag_set)
        if tag_set.operands:
            words = [self._operand(tag_set.operands[0])]
            for operator, operand in zip(tag_set.operators, tag_set.operands[1:], strict=True):
                words += [operator.value, self._operand(operand)]
            return " ".join(words)
        self._note_references(tag_set)
        members = tag_set.members
        if _has_inner_end(members):
            members = tuple(sorted(members, key=lambda member: (-len(member), ranks(member))))
        return " OR ".join(map(_composite, members)) or "(*) \\ (*)"

    def _note_references(self, tag_set: TagSet) -> None:
        for member in tag_set.members:
            for tag in member:
                self._referenced += [tag.named_set] if tag.named_set else [each for _, each in tag.slots]

    def _operand(self, tag_set: TagSet) -> str:
        if tag_set in self._names:
            return self._names[tag_set]
        if tag_set.name and not self.defining:
            return tag_set.name
        if tag_set.unify is not Unify.NONE:
            return self._unified(tag_set)
        members = tag_set.members
        if len(members) == 1 and members[0][0].text in MAGIC and tag_set.name == members[0][0].text:
            return tag_set.name
        if len(members) == 1 and not tag_set.name and tag_set not in self._wanted:
            return self.contents(tag_set)
        if not members and not tag_set.operands:
            return self.contents(tag_set)
        if self.defining:
            return self._define(tag_set)
        if tag_set not in self._shown:
            text = self.contents(tag_set)
            self._shown[tag_set] = "{" + (text if len(text) < _MAX_SHOWN else text[:_MAX_SHOWN] + "...") + "}"
        return self._shown[tag_set]

    def _unified(self, tag_set: TagSet) -> str:
        sign, operand = tag_set.unify.value, tag_set.operands[0]
        inner = self._define(operand) if self.defining else self._operand(operand)
        name = self._wanted.get(tag_set, [""])[0]
        if not name:
            name = sign + inner
            while name in self._taken:
                self._unifiers[sign, inner] += 1
                name = f"{sign}{self._unifiers[sign, inner]}:{inner}"
        self._taken.add(name)
        self._names[tag_set] = name
        return name

    def _new_name(self, tag_set: TagSet) -> str:
        name = tag_set.name
        while name in self._taken or not _PLAIN_NAME.fullmatch(name) or _KEYWORD_START.match(name):
            self._serial += 1
            name = f"S{self._serial}"
        self._taken.add(name)
        return name

    def _define(self, tag_set: TagSet) -> str:
        if tag_set in self._names:
            return self._names[tag_set]
        members = tag_set.members
        self._note_references(tag_set)
        if members and _in_list_order(members):
            keyword, body = "LIST", _list_body(members)
        elif members and not _has_inner_end(members):
            keyword, body = "OLIST", _list_body(members)
        elif tag_set.matches_all and len(tag_set.operands) == 2:
            # A list with both * and fail-fast tags matches everything, unlike `positive - negative`.
            positive, negative = tag_set.operands
            self._note_references(positive)
            failfast = " ".join("^" + show_tag(member[0]) for member in negative.members)
            keyword, body = "LIST", f"{_list_body(positive.members)} {failfast}"
        else:
            keyword, body = "SET", self.contents(tag_set)
        names = self._wanted.get(tag_set) or [self._new_name(tag_set)]
        self.definitions += [f"{keyword} {name} = {body} ;" for name in names]
        self._names[tag_set] = names[0]
        return names[0]

    def define_referenced(self) -> None:
        """Define the sets that only tags refer to."""
        while self._referenced:
            self._operand(self._referenced.pop())

    def set_declarations(self, model: GrammarModel) -> Iterator[str]:
        if model.static_sets:
            self._referenced += model.static_sets.values()
            yield f"STATIC-SETS = {' '.join(sorted(model.static_sets))} ;"
        for keyword, tag_set in (
            ("DELIMITERS", model.delimiters),
            ("SOFT-DELIMITERS", model.soft_delimiters),
            ("TEXT-DELIMITERS", model.text_delimiters),
        ):
            if tag_set is None:
                continue
            name = f"_S_{keyword.replace('-', '_')}_"
            if tag_set in self._wanted:
                self._define(tag_set)
            if tag_set.members and _in_list_order(tag_set.members) and tag_set not in self._wanted:
                self._note_references(tag_set)
                yield f"{keyword} = {_list_body(tag_set.members)} ;"
            else:
                body = self.contents(tag_set)
                self.definitions.append(f"SET {name} = {body} ;")
