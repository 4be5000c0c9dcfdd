"""Says why a rule did not fire on a cohort."""

from __future__ import annotations

from dataclasses import replace

from fomacg_py.api.grammar import Grammar
from fomacg_py.api.loading import compile_grammar
from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.model import BEFORE_SECTIONS, NULL_SECTION, Rule
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import as_written, show_grammar, show_tag
from fomacg_py.streams.cohorts import Cohort, Reading
from fomacg_py.tools.common.rulebook import DELETING, Rulebook, fired_on, marks_of
from fomacg_py.tools.common.texts import Text, all_readings, ignore, key_of, lost
from fomacg_py.tools.explain.findings import attaches, name_of, tests_of
from fomacg_py.tools.explain.observing import Attempt


class Reasons:
    def __init__(self, book: Rulebook, text: Text) -> None:
        self._book = book
        self._text = text
        self._probes: dict[int, Grammar] = {}

    def why_not(self, at: int, row: int, attempt: Attempt | None) -> str:
        """`attempt` is the rule's best try on the cohort, if it made any."""
        book = self._book
        if attempt is not None:
            return _why_in_vain(book.rules[row], attempt)
        if book.rules[book.top(row)].section == NULL_SECTION:
            return "it is in NULL-SECTION, which never runs"
        if row in book.parents and book.parents[row] not in fired_on(self._text.cohort(at)):
            return f"it is inside {label(book.rules[book.parents[row]])}, which did not fire"
        return self._why_untried(at, row)

    def _why_untried(self, at: int, row: int) -> str:
        book, cohort = self._book, self._text.cohort(at)
        rule = book.rules[row]
        target = name_of(rule, rule.target)
        targets, wordform_fits = self._targets(at, row)
        if not targets:
            return f"no reading is its target, {target}"
        if rule.wordform is not None and not wordform_fits:
            return f"it is only for {show_tag(rule.wordform)}"
        if rule.action in DELETING and len(all_readings(cohort)) == 1:
            return "the cohort has only one reading"

        def removers(readings: list[Reading]) -> str:
            rows = [book.remover(cohort, reading) for reading in readings]
            return ", ".join(
                dict.fromkeys("a rule" if row is None else label(book.rules[row]) for row in rows)
            )

        if all(reading in lost(cohort) for reading in targets):
            return f"its target, {target}, had been removed by {removers(targets)}"
        if rule.action in DELETING and len(cohort.readings) == 1:
            return f"only one reading was left after {removers(list(cohort.removed_readings))}"
        attacher = book.attacher(self._text, at)
        if Trait.DEPENDENCIES in rule.action.traits and attacher is not None:
            return f"the cohort had a parent already, from {label(book.rules[attacher])}"
        changers = [label(book.rules[each]) for reading in targets for each in marks_of(reading)]
        if changers:
            names = ", ".join(dict.fromkeys(changers))
            return f"at its turn its target was mapped, protected or not yet there; see {names}"
        return "it was not tried here: the target is mapped, or the rule's flags or CMDARGS keep it away"

    def _targets(self, at: int, row: int) -> tuple[list[Reading], bool]:
        """The readings, removed or not, that are the rule's target; and whether its wordform fits.

        The engine is asked, with two rules that mark what they match and change nothing.
        """
        if row not in self._probes:
            rule = self._book.rules[row]
            probe = Rule(Action.PROTECT, rule.target, section=BEFORE_SECTIONS, subreading=rule.subreading)
            rules = [probe, replace(probe, action=Action.UNPROTECT, wordform=rule.wordform, number=1)]
            bare = replace(self._book.model, anchors={}, parentheses=[], arguments="", override_arguments="")
            self._probes[row] = compile_grammar(show_grammar(bare, rules), warn=ignore)
        cohort = self._text.cohort(at)
        given = [Cohort(cohort.wordform, all_readings(cohort), static_tags=cohort.static_tags)]
        if at + 1 < self._text.window(at).stop:  # only the last cohort has <<<
            given.append(Cohort(self._text.forms[at + 1]))
        probed, *_ = self._probes[row].apply_cohorts(given, trace=True, warn=ignore)
        marks = {
            key_of(reading): [hit.action for level in (reading, *reading.subreadings) for hit in level.trace]
            for reading in probed.readings
        }
        targets = [
            each for each in all_readings(cohort) if Action.PROTECT.mark in marks.get(key_of(each), ())
        ]
        return targets, any(Action.UNPROTECT.mark in actions for actions in marks.values())


def _why_in_vain(rule: Rule, attempt: Attempt) -> str:
    tests = tests_of(rule)
    failed = [
        as_written(rule, tests[index]) for index, (held, _) in sorted(attempt.tests.items()) if not held
    ]
    if failed:
        return f"the test{'s' * (len(failed) > 1)} {' and '.join(failed)} failed"
    if attaches(rule):
        return "its tests held, but the position A turns it on another cohort"
    if rule.merge_tests:
        return "its tests held, but one after WITH found no cohort to merge"
    if rule.action is Action.SELECT:
        return "its tests held, but every reading that was left is its target, so there was none to remove"
    if rule.action in DELETING:
        return "its tests held, but every reading that was left is its target, and the last must stay"
    if Trait.DEPENDENCIES in rule.action.traits and rule.destination:
        return (
            "its tests held, but the attachment was there already, or would make a loop or a barred crossing"
        )
    return "its tests held, but it found nothing to change"
