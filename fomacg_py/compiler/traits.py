"""What a set, a test or a rule depends on. Flags are plain integers here, since IntFlag is slow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntFlag

from fomacg_py.grammar.model import FORM, Position, Rule, Tag, TagFlag, TagSet, Test, Unify


def _bits(kind: type[IntFlag], names: str) -> int:
    return sum(kind[name].value for name in names.split())


def tag_flags(names: str) -> int:
    return _bits(TagFlag, names)


def position_flags(names: str) -> int:
    return _bits(Position, names)


NOT_PLAIN = ~FORM.value
_CONTEXTUAL = tag_flags(
    "VARSTRING META VARIABLE LOCAL_VARIABLE LEFT RIGHT ENCL TARGET MARK ATTACHTO SAME_BASIC CONTEXT"
)
_REGEX, _LINE, _VARSTRING, _SAME_BASIC = map(tag_flags, ("REGEX", "LINE", "VARSTRING", "SAME_BASIC"))

# What a tag or a set does, beyond matching a reading by its tags.
SPECIAL = 1  # in CG-3's sense: it has a tag that is not plain, or it unifies
UNIFIES = 2
CAPTURES = 4
VOLATILE = 8  # the answer depends on more than the reading
ORDER_BOUND = 16  # the answer depends on the order of the reading's tags
GENERATES = 32
SAME_BASIC = 64
MAPPING = 128
DYNAMIC = UNIFIES | VOLATILE | ORDER_BOUND


class Traits:
    def __init__(self, mapping_prefix: str) -> None:
        self._prefix = mapping_prefix
        self._known: dict[Tag | TagSet, int] = {}

    def of_tag(self, tag: Tag) -> int:
        traits = self._known.get(tag)
        if traits is None:
            flags = int(tag.flags)
            traits = MAPPING if tag.text.startswith(self._prefix) else 0
            if flags & NOT_PLAIN:
                traits |= SPECIAL
                compared = tag.comparison
                if flags & _CONTEXTUAL or (
                    compared and (compared.formula or abs(compared.value) >= 2**48 - 1)
                ):
                    traits |= VOLATILE
                if flags & _LINE:
                    traits |= ORDER_BOUND
                if flags & _REGEX and "(" in tag.pattern:
                    traits |= CAPTURES
                if flags & _VARSTRING:
                    traits |= GENERATES
                if flags & _SAME_BASIC:
                    traits |= SAME_BASIC
                if tag.named_set is not None:
                    traits |= VOLATILE | CAPTURES  # matched by name, and may refer back to itself
            self._known[tag] = traits
        return traits

    def of_set(self, tag_set: TagSet | None) -> int:
        if tag_set is None:
            return 0
        traits = self._known.get(tag_set)
        if traits is None:
            traits = 0 if tag_set.unify is Unify.NONE else SPECIAL | UNIFIES
            for member in tag_set.members:
                for tag in member:
                    traits |= self.of_tag(tag)
            for operand in tag_set.operands:
                traits |= self.of_set(operand)
            self._known[tag_set] = traits
        return traits

    def of_step(self, test: Test) -> int:
        return self.of_set(test.target) | self.of_set(test.barrier) | self.of_set(test.careful_barrier)


def steps(tests: Iterable[Test], *, alternatives: bool = True) -> Iterator[Test]:
    """Every test that can be reached from `tests`, once."""
    pending, seen = list(tests), set()
    while pending:
        test = pending.pop()
        if test not in seen:
            seen.add(test)
            yield test
            if test.link is not None:
                pending.append(test.link)
            if test.template is not None:
                pending.append(test.template)
            if alternatives:
                pending += test.alternatives


def rule_steps(rule: Rule) -> list[Test]:
    return list(steps(rule.tests + rule.merge_tests))


def tags_of(tag_set: TagSet) -> Iterator[Tag]:
    pending, seen = [tag_set], {tag_set}
    while pending:
        found = pending.pop()
        for member in found.members:
            yield from member
        fresh = [operand for operand in found.operands if operand not in seen]
        seen.update(fresh)
        pending += fresh
