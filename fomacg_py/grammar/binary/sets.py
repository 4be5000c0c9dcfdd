"""The tags and sets of a CG-3 binary grammar."""

from __future__ import annotations

import re
from functools import lru_cache

from fomacg_py import patterns
from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.binary import layout
from fomacg_py.grammar.binary.records import Cursor, translate
from fomacg_py.grammar.cg3_order.hashing import OPERATOR_CODES
from fomacg_py.grammar.cg3_order.tags import TagTable
from fomacg_py.grammar.limits import MAX_COMPOSITE, MAX_SET_DEPTH, inner_sets, too_deep
from fomacg_py.grammar.model import Comparison, Operator, Tag, TagFlag, TagSet, Unify
from fomacg_py.grammar.numeric import clamp, parse_comparison, split_comparison
from fomacg_py.grammar.syntax.advice import printable
from fomacg_py.grammar.tags import is_special, parse_tag

Member = tuple[Tag, ...]

_OUTRANK_NUMERIC = TagFlag.VARSTRING | TagFlag.REGEX | TagFlag.ICASE
_OPERATORS = {code: Operator(sign) for sign, code in OPERATOR_CODES.items()}
_UNIFY = {0: Unify.NONE, layout.SET_UNIFIES_TAGS: Unify.TAGS, layout.SET_UNIFIES_SETS: Unify.SETS}
_UNREAD_NUMBERS = frozenset(("key_hash", "relation", "integer"))  # _comparison finds these in the text


@lru_cache(maxsize=256)
def _tag_flags(bits: int, revision: int) -> TagFlag:
    flags = TagFlag(translate(bits, layout.TAG_BITS))
    if revision < layout.LOCAL_VARIABLES_SINCE:
        flags &= ~TagFlag.LOCAL_VARIABLE
    if flags & _OUTRANK_NUMERIC:  # older revisions mark these as numeric too, to no effect
        flags &= ~TagFlag.NUMERIC
    if TagFlag.ICASE in flags:
        flags &= ~TagFlag.WILDCARD
    return flags if TagFlag.VARSTRING in flags else flags & ~TagFlag.KEEP_ESCAPES


class SetReader:
    def __init__(self, cursor: Cursor, revision: int) -> None:
        self.cursor = cursor
        self.revision = revision
        self.first_layout = revision in layout.FIRST_LAYOUT
        self.tags: list[Tag] = []
        self.table = TagTable()
        self.by_rank = self.table.by_rank
        self.sets: list[TagSet] = []
        self.static: dict[str, TagSet] = {}
        self._by_reference: dict[int, TagSet] = {}
        self._variables: list[Tag] = []
        self._slots: list[tuple[Tag, list[str], tuple[int, ...]]] = []

    def tag(self, rank: int) -> Tag:
        return self.cursor.pick(self.by_rank, rank, "tag with the hash")

    def set(self, reference: int) -> TagSet:
        return self.cursor.pick(self._by_reference, reference, "set")

    def numbered_set(self, number: int) -> TagSet:
        """For the references that are a set's place in both layouts."""
        return self.cursor.pick(self.sets, number, "set")

    def optional_set(self, present: bool) -> TagSet | None:
        return self.set(self.cursor.u32()) if present else None

    def grammar_tags(self) -> list[Tag]:
        return [tag for tag in self.by_rank.values() if tag.text != layout.PLACEHOLDER_TAG]

    def read_tags(self, count: int) -> None:
        for number in range(count):
            tag = self._read_tag(number)
            self.tags.append(tag)
            if self.by_rank.setdefault(tag.rank, tag) is not tag:
                raise self.cursor.damaged(f"two tags have the hash {tag.rank}")
        for tag in self._variables:
            self._name_variable(tag)

    def _name_variable(self, tag: Tag) -> None:
        """Older revisions store only a hash of the name, so the name and value come from the text."""
        try:
            parsed = parse_tag("VAR:" + tag.text, unescape=False)
        except GrammarError as error:
            raise self.cursor.damaged(printable(f"in the variable {tag.text}: {error}")) from None
        for part in (parsed.key, parsed.value):
            if part:
                self._check_pattern(part)
        tag.key = parsed.key and self.table.add(parsed.key)
        tag.value = parsed.value and self.table.add(parsed.value)

    def _read_tag(self, number: int) -> Tag:
        cursor = self.cursor
        fields = cursor.fields(layout.TAG)
        stored_number = cursor.optional("number" in fields)
        rank = cursor.optional("hash" in fields)
        cursor.optional("plain_hash" in fields)
        cursor.optional("seed" in fields)
        flags = _tag_flags(cursor.optional("flags" in fields), self.revision)
        cursor.take(4 * len(fields & _UNREAD_NUMBERS) + (layout.REAL_SIZE if "real" in fields else 0))
        tag = Tag(cursor.text() if "text" in fields else "", flags, rank)
        tag.pattern = cursor.text() if "pattern" in fields else ""
        slot_sets = cursor.numbers() if "slot_sets" in fields else ()
        slot_names = [cursor.text() for _ in range(cursor.optional("slot_names" in fields))]
        cursor.optional("variable_hash" in fields)
        context = cursor.optional("context" in fields)
        if stored_number != number or not tag.text or len(slot_sets) != len(slot_names):
            raise cursor.damaged(f"tag {number} is malformed")
        if not is_special(tag):
            tag.pattern = ""
            return tag
        if slot_sets:
            self._slots.append((tag, slot_names, slot_sets))
        if tag.flags & (TagFlag.VARIABLE | TagFlag.LOCAL_VARIABLE):
            self._variables.append(tag)
        if TagFlag.CONTEXT in tag.flags:
            tag.context = context
            if not 1 <= context <= 9:
                raise cursor.damaged(f"there is no context {context}")
        if TagFlag.NUMERIC in tag.flags:
            tag.comparison = self._comparison(tag.text)
        self._check_pattern(tag)
        return tag

    def _comparison(self, text: str) -> Comparison:
        """Keys are stored only as hashes, formulas not at all, and numbers in a byte order that varies."""
        if found := parse_comparison(text):
            return found
        parts = split_comparison(text)
        # Older revisions take a leading number, whatever follows it.
        number = re.match(r" *[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)", parts[2]) if parts else None
        if parts is None or number is None:
            raise self.cursor.damaged(f"{printable(text)} is not a numeric tag")
        return Comparison(parts[0], parts[1], clamp(float(number[0])))

    def _check_pattern(self, tag: Tag) -> None:
        if TagFlag.REGEX not in tag.flags or TagFlag.VARSTRING in tag.flags:
            return
        if not tag.pattern:
            raise self.cursor.damaged(f"the regular expression of {printable(tag.text)} is missing")
        if fault := patterns.check(tag.pattern):
            raise GrammarError.at(
                self.cursor.name, 0, printable(f"in the regular expression {tag.text}: {fault}")
            )

    def read_sets(self, count: int) -> None:
        cursor = self.cursor
        operands = [self._read_set(number) for number in range(count)]
        for tag_set, numbers in zip(self.sets, operands, strict=True):
            tag_set.operands = tuple(map(self.set, numbers))
        for tag, names, numbers in self._slots:
            slots = zip(names, map(self.numbered_set, numbers), strict=True)
            tag.slots = tuple(slot for slot in slots if slot[0] and slot[0] in tag.text)
        for tag in self.tags:
            if is_special(tag) and tag.flags & (TagFlag.SET | TagFlag.VARSTRING) == TagFlag.SET:
                tag.named_set = self.static.get(tag.text) or TagSet()
        if too_deep(self.sets, inner_sets, MAX_SET_DEPTH):
            raise cursor.damaged(f"a set contains itself, or is nested more than {MAX_SET_DEPTH} deep")

    def _read_set(self, number: int) -> tuple[int, ...]:
        """Add a set, and return the numbers of its operands."""
        cursor = self.cursor
        fields = cursor.fields(layout.SET)
        stored_number = cursor.optional("number" in fields)
        wide = cursor.optional("wide_flags_or_hash" in fields)
        bits = cursor.integer(1) if "flags" in fields else 0 if self.first_layout else wide
        members = self._read_group() + self._read_group() if "members" in fields else []
        codes = cursor.numbers() if "operators" in fields else ()
        operands = cursor.numbers() if "operands" in fields else ()
        name = cursor.text() if "name" in fields else ""
        unify_bits = bits & (layout.SET_UNIFIES_TAGS | layout.SET_UNIFIES_SETS)
        unify = cursor.pick(_UNIFY, unify_bits, "kind of unification")
        if (
            stored_number != number
            or (members and operands)
            or len(operands) - len(codes) not in (0, 1)  # CG-3 keeps the last operator of `a OR b OR;`
            or (unify is not Unify.NONE and len(operands) != 1)
        ):
            raise cursor.damaged(f"set {number} is malformed")
        operators = tuple(cursor.pick(_OPERATORS, code, "operator") for code in codes[: len(operands) - 1])
        matches_all = bool(bits & layout.SET_MATCHES_ALL)
        tag_set = TagSet(name, tuple(members), (), operators, unify, matches_all, cursor.name)
        self.sets.append(tag_set)
        self._by_reference[wide if self.first_layout else number] = tag_set
        if name:
            self.static[name] = tag_set
        return operands

    def _read_group(self) -> list[Member]:
        """A list's plain members, or its others. Old revisions store them in any order."""
        members: list[Member] = []
        self._read_trie((), members)
        return sorted(members, key=lambda member: [tag.rank for tag in member])

    def _read_trie(self, prefix: Member, members: list[Member]) -> None:
        """A count, and that many times: a tag, whether a member ends with it, and a trie of what follows."""
        cursor = self.cursor
        for _ in range(cursor.u32()):
            path = (*prefix, cursor.pick(self.tags, cursor.u32(), "tag"))
            if len(path) > MAX_COMPOSITE:
                raise cursor.damaged(f"a composite has more than {MAX_COMPOSITE} tags")
            if cursor.integer(1):
                members.append(path)
            self._read_trie(path, members)
