"""The findings that need no proof."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from difflib import get_close_matches

from fomacg_py.checks.changes import added_tags
from fomacg_py.checks.findings import Finding
from fomacg_py.checks.proofs import place_of
from fomacg_py.compiler import shapes
from fomacg_py.compiler import traits as t
from fomacg_py.grammar.model import GrammarModel, Position, Rule, TagFlag, TagSet, Test
from fomacg_py.grammar.show import show_tag, show_test

_REGISTERS = t.position_flags("SET_MARK JUMP ATTACH WITH")


def misleading_tests(rule: Rule) -> Iterator[Finding]:
    for step in reversed(t.rule_steps(rule)):
        position = int(step.position)
        if not position & shapes.NOT or step.target is None:
            continue
        causes = {}
        if position & shapes.CAREFUL:
            causes["not-careful"] = "looks only at a cohort's first reading"
        if position & shapes.SCANS and (step.barrier or step.careful_barrier):
            causes["not-barrier"] = "negates its barrier too, so the scan stops at a cohort that lacks it"
        for kind, cause in causes.items():
            alone = replace(step, link=None)
            negated = replace(alone, position=(step.position & ~Position.NOT) ^ Position.NEGATE)
            advice = f"did you mean {show_test(negated)}?"
            if step.link:
                advice += " NEGATE would cover the LINK too"
            yield Finding(rule.file, rule.line, kind, f"{show_test(alone)} {cause}; {advice}")


def _test_key(test: Test | None) -> Hashable:
    if test is None:
        return None
    sets = (test.target, test.barrier, test.careful_barrier, test.template)
    inner = (*map(_test_key, test.alternatives), _test_key(test.link))
    return (int(test.position), test.offset, test.subreading, test.jump, sets, inner)


def duplicates(model: GrammarModel) -> dict[Rule, Finding]:
    """Rules that repeat an earlier one which runs in the same passes."""
    traits, found = t.Traits(model.mapping_prefix), {}
    for rules in (model.rules, *(rule.rules for rule in model.all_rules())):
        firsts: dict[Hashable, Rule] = {}
        for rule in rules:
            if rule.rules:
                continue
            ordered = any(
                int(step.position) & _REGISTERS or traits.of_step(step) & (t.DYNAMIC | t.CAPTURES)
                for step in t.rule_steps(rule)
            )
            tests = (tuple if ordered else frozenset)(map(_test_key, rule.tests))
            sets = (rule.target, rule.tags, rule.other_tags, rule.spot, rule.wordform)
            merged = tuple(map(_test_key, rule.merge_tests))
            key = (rule.action, min(rule.section, 0), rule.flags, rule.subreading, sets, tests, merged)
            if (first := firsts.setdefault(key, rule)) is not rule:
                message = f"the rule repeats {place_of(first, rule)}"
                found[rule] = Finding(rule.file, rule.line, "duplicate", message)
    return found


def unused_sets(model: GrammarModel) -> Iterator[Finding]:
    for name, (file, line) in model.definitions.items():
        if name not in model.mentioned and not name.startswith("_S_"):
            yield Finding(file, line, "unused-set", f"the set {name} is never used")


def unknown_tags(model: GrammarModel, produced: Collection[str]) -> Iterator[Finding]:
    """Each tag is reported once, at the first set or rule that spells it out."""
    known = {*produced, ">>>", "<<<", *(tag.text for tag in added_tags(model))}
    owners: list[tuple[tuple[str, int], TagSet]] = [
        (place, model.named_sets[name])
        for name, place in model.definitions.items()
        if name in model.mentioned and name in model.named_sets
    ]
    for rule in model.all_rules():
        tested = [each for s in t.rule_steps(rule) for each in (s.target, s.barrier, s.careful_barrier)]
        owners += [((rule.file, rule.line), each) for each in (rule.target, *tested) if each]
    seen: set[TagSet] = set()
    for (file, line), tag_set in owners:
        if tag_set in seen:
            continue
        seen.add(tag_set)
        for tag in t.tags_of(tag_set):
            if tag.flags == TagFlag(0) and tag.text not in known:
                known.add(tag.text)
                message = f"the analyzer never produces the tag {show_tag(tag)}"
                for close in get_close_matches(tag.text, sorted(produced), 1, 0.75):
                    message += f"; did you mean {close}?"
                yield Finding(file, line, "unknown-tag", message)
