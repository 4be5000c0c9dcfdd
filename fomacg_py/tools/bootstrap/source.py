"""Writes learnt rules as CG source."""

from __future__ import annotations

import re

from fomacg_py.tools.bootstrap import marks
from fomacg_py.tools.bootstrap.rules import END, START, Effect, Rule, Tags, Test, is_word

_REACH = 4  # words on each side in an example
_SPECIAL = re.compile(r'[\\"#();]')
_SET_NAMES = {START: "Start", END: "End"} | {mark: mark[1:-1].capitalize() for mark in marks.MARKS}
_SECTION_TITLES = (
    "Safe rules: they all but never lost a right reading.",
    "Bolder rules.",
)

_PREFACE = f"""\
# A first grammar, learnt from a treebank by `fomacg bootstrap`. It is yours to edit.
#
# A word's readings come likeliest first, and the first that the rules leave is the answer. The marks are:
#   {marks.FIRST:<11} the likeliest reading of the form
#   {marks.SURE:<11} at least {marks.SURE_FROM:.0%} of the form's uses
#   {marks.LIKELY:<11} at least {marks.LIKELY_FROM:.0%}
#   {marks.UNLIKELY:<11} under {marks.UNLIKELY_BELOW:.0%}
#   {marks.GUESS:<11} the form was not seen with this reading
#   {marks.CAPITAL:<11} the word starts with a capital
#   {marks.LAST:<11} the word ends its sentence
#
# So (-1 NOUN) asks whether the word before can be a noun, (-1C NOUN) whether it can be nothing else, and
# (-1 NOUN + First) whether its likeliest reading is a noun and is still there.
# Above each rule is how often it kept the right reading in the treebank, how often not, and an example.

DELIMITERS = {marks.LAST} ;
"""


def _tag(tag: str) -> str:
    if is_word(tag):
        return '"' + tag[1:-1].replace('"', '\\"') + '"'
    return _SPECIAL.sub(r"\\\g<0>", tag)


class InlineSets:
    """Spells each set out where it is used, so that no name can clash with those of another grammar."""

    def name(self, tags: Tags) -> str:
        return f"({' '.join(map(_tag, tags))})"


class NamedSets(InlineSets):
    """Names each set of tags, as `NOUN.Case=Gen`. A baseform or a wordform reads best as it is."""

    def __init__(self) -> None:
        self._names: dict[Tags, str] = {}

    def name(self, tags: Tags) -> str:
        if is_word(tags[0]):
            return super().name(tags)
        if tags not in self._names:
            # A whole reading is named by its values alone.
            parts = [tag.rpartition("=")[2] for tag in tags] if len(tags) > 2 else tags
            name = _SET_NAMES.get(tags[0]) or re.sub(r"[^\w.=]+", "_", ".".join(parts)).replace("_=", "=")
            while name in self._names.values():
                name += "_"
            self._names[tags] = name
        return self._names[tags]

    def definitions(self) -> str:
        lines = []
        for tags, name in sorted(
            self._names.items(), key=lambda pair: (pair[0][0] not in _SET_NAMES, pair[1])
        ):
            lines.append(f"LIST {name} = {_tag(tags[0]) if len(tags) == 1 else InlineSets().name(tags)} ;\n")
        return "".join(lines)


def _test(test: Test, sets: InlineSets) -> str:
    first = " + " + sets.name((marks.FIRST,)) if test.first else ""
    return f"({'NOT ' * test.negated}{test.offset}{'C' * test.careful} {sets.name(test.tags)}{first})"


def rule_text(rule: Rule, sets: InlineSets) -> str:
    parts = ["SELECT" if rule.select else "REMOVE", sets.name(rule.target)]
    if rule.band:
        parts += ["+" if rule.band.wanted else "-", sets.name((rule.band.mark,))]
    if rule.tests:
        parts += ["IF", *[_test(test, sets) for test in rule.tests]]
    return " ".join([*parts, ";"])


def example_text(effect: Effect) -> str:
    """The cohort in its window, and the first reading that the rule left it."""
    if effect.example is None:
        return "no example"
    window, at, left = effect.example
    forms = [word.form for word, _ in window]
    word = window[at][0]
    reading = [tag for tag in word.readings[(left & -left).bit_length() - 1] if tag not in _SET_NAMES]
    shown = [*forms[max(at - _REACH, 0) : at], f"[{word.form}]", *forms[at + 1 : at + 1 + _REACH]]
    return " ".join(f"{' '.join(shown)} => {' '.join(reading)}".split())


def grammar_text(sections: list[list[tuple[Rule, Effect]]]) -> str:
    sets = NamedSets()
    lines = []
    for title, section in zip(_SECTION_TITLES, sections, strict=False):
        lines.append(f"\nSECTION  # {title}\n")
        for rule, effect in section:
            counts = f"right {effect.right:,}, wrong {effect.wrong:,}"
            lines.append(f"\n# {counts}: {example_text(effect)}\n{rule_text(rule, sets)}\n")
    return f"{_PREFACE}\n{sets.definitions()}{''.join(lines)}"
