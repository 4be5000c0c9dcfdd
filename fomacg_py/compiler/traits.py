# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""What a set, a test or a rule depends on. Flags are plain integers here, since IntFlag is slow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fomacg_py.grammar.model import FORM, Position, Rule, Tag, TagFlag, TagSet, Test, Unify


def tag_flags(names: str) -> int:
    return sum(TagFlag[name].value for name in names.split())


def position_flags(names: str) -> int:
    return sum(Position[name].value for name in names.split())


NOT_PLAIN = ~FORM.value
_CONTEXTUAL = tag_flags(
    "VARSTRING META VARIABLE LOCAL_VARIABLE LEFT RIGHT ENCL TARGET MARK ATTACHTO SAME_BASIC CONTEXT"
)
_REGEX = tag_flags("REGEX")
_LINE = tag_flags("LINE")
_VARSTRING = tag_flags("VARSTRING")
_SAME_BASIC = tag_flags("SAME_BASIC")
_NO_UNIFYING = Unify.NONE
_HIGHEST = 2**48 - 1  # from here on, a number means MIN or MAX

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
    """With `knows_order`, a reading's class also tells which patterns match its whole line."""

    def __init__(self, mapping_prefix: str, knows_order: bool = False) -> None:
        self._prefix = mapping_prefix
        self._of_lines = 0 if knows_order else ORDER_BOUND
        self._known: dict[Tag | TagSet | None, int] = {None: 0}

    def of_tag(self, tag: Tag) -> int:
        traits = MAPPING if tag.text.startswith(self._prefix) else 0
        flags = int(tag.flags)
        if not flags & NOT_PLAIN:
            return traits
        traits |= SPECIAL
        compared = tag.comparison
        if flags & _CONTEXTUAL or (compared and (compared.formula or abs(compared.value) >= _HIGHEST)):
            traits |= VOLATILE
        if flags & _LINE:
            traits |= self._of_lines
        if flags & _REGEX and "(" in tag.pattern:
            traits |= CAPTURES
        if flags & _VARSTRING:
            traits |= GENERATES
        if flags & _SAME_BASIC:
            traits |= SAME_BASIC
        if tag.named_set is not None:
            traits |= VOLATILE | CAPTURES  # matched by name, and may refer back to itself
        return traits

    def of_set(self, tag_set: TagSet | None) -> int:
        known = self._known
        traits = known.get(tag_set)
        if traits is not None:
            return traits
        assert tag_set is not None
        traits = 0 if tag_set.unify is _NO_UNIFYING else SPECIAL | UNIFIES
        for member in tag_set.members:
            for tag in member:
                of_tag = known.get(tag)
                if of_tag is None:
                    of_tag = known[tag] = self.of_tag(tag)
                traits |= of_tag
        for operand in tag_set.operands:
            traits |= self.of_set(operand)
        known[tag_set] = traits
        return traits

    def of_step(self, test: Test) -> int:
        traits = self.of_set(test.target)
        if test.barrier is not None:
            traits |= self.of_set(test.barrier)
        if test.careful_barrier is not None:
            traits |= self.of_set(test.careful_barrier)
        return traits


def steps(tests: Iterable[Test], *, alternatives: bool = True) -> list[Test]:
    """Every test that can be reached from `tests`, once."""
    pending = list(tests)
    seen: dict[Test, None] = {}
    while pending:
        test = pending.pop()
        if test not in seen:
            seen[test] = None
            if test.link is not None:
                pending.append(test.link)
            if test.template is not None:
                pending.append(test.template)
            if alternatives:
                pending += test.alternatives
    return list(seen)


def all_tests(rule: Rule) -> tuple[Test, ...]:
    """The tests that a rule is written with, those that find its other cohorts too."""
    if rule.destination is None:
        return rule.tests + rule.merge_tests
    return (*rule.tests, rule.destination, *rule.destination_tests)


def rule_steps(rule: Rule) -> list[Test]:
    return steps(all_tests(rule))


def tags_of(tag_set: TagSet) -> Iterator[Tag]:
    pending = [tag_set]
    seen = {tag_set}
    while pending:
        found = pending.pop()
        for member in found.members:
            yield from member
        fresh = [operand for operand in found.operands if operand not in seen]
        seen.update(fresh)
        pending += fresh
