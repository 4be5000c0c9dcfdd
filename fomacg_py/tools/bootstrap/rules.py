"""Learns SELECT and REMOVE rules from windows whose right readings are known.

The learner is greedy, as in Brill's (1995) tagger. For each action and target, the search in _search.pyx
finds the best tests. The best of these rules is run over the text, and the next is learnt on what it leaves.
A rule's score is what it gains less what it loses, less a cost for each test. Each section has a goal of its
own, which says how much a loss weighs, so that the early sections get the safe rules.
"""

from __future__ import annotations

import heapq
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from fomacg_py.tools.bootstrap import marks
from fomacg_py.tools.bootstrap._search import CAREFUL, FIRST, MOST_READINGS, Search

Tags: TypeAlias = tuple[str, ...]  # as a grammar has them, so baseforms are in quotes
# Whether it selects, and the numbers of its target and band. Each test has a place, a set, a mode and a NOT.
Coded: TypeAlias = tuple[bool, int, int, tuple[tuple[int, int, int, bool], ...]]

START, END = ">>>", "<<<"
_LEAST_USES = 8  # of a set that rules may name
_STALE = 0.8  # a rule is taken if it has this much of the next one's old score


class Word(NamedTuple):
    """A cohort. Each reading has its baseform first. `shares` say how likely each is, out of context."""

    form: str
    readings: tuple[Tags, ...]
    shares: tuple[float, ...]


Window: TypeAlias = list[tuple[Word, int]]  # with a bit for each right reading, the first being the lowest


class Goal(NamedTuple):
    """See Goal in search.pxi."""

    caution: float
    least: float
    share: float = 0
    kept: float = 0
    right: float = 0
    surplus: float = 0


class Band(NamedTuple):
    """Narrows a target to the readings that have a mark, or that lack it."""

    mark: str
    wanted: bool = True


class Costs(NamedTuple):
    """What a test takes from its rule's score, and what more it takes for being less plain."""

    test: float
    word: float
    distance: float
    negation: float


class Test(NamedTuple):
    offset: int
    tags: Tags
    careful: bool = False
    first: bool = False  # it asks about the reading that is marked first
    negated: bool = False


class Rule(NamedTuple):
    select: bool
    target: Tags
    band: Band | None
    tests: tuple[Test, ...]


@dataclass
class Effect:
    """What a rule did to a text. Only cohorts with a right reading count as right or wrong."""

    right: int = 0
    wrong: int = 0  # cohorts that lost their last right reading
    removed: int = 0  # wrong readings
    gain: float = 0
    example: tuple[Window, int, int] | None = None  # a cohort's window and position, and what the rule left


_BANDS = (None, Band(marks.FIRST), Band(marks.UNLIKELY, False), Band(marks.LIKELY), Band(marks.SURE, False))
_SELECT_BANDS = (0, 2, 3)
_REMOVE_BANDS = (0, 4)
_OFFSETS = (0, -1, 1, -2, 2)
_OPENING = Word("", ((START, marks.FIRST),), (1.0,))


def is_word(tag: str) -> bool:
    """Whether it is a baseform or a wordform."""
    return tag.startswith('"')


def _can_be_named(tag: str) -> bool:
    """CG gives some spellings a meaning of their own."""
    if is_word(tag):
        return len(tag) > 2 and "\\" not in tag and "\n" not in tag
    special = tag.startswith(("^", "!", "#", "/", "VAR:", "VSTR:", "META:", "SET:", "T:", "_", "$$", "&&"))
    numeric = tag.startswith("<") and any(sign in tag[1:-1] for sign in ":=<>")
    return not (special or numeric or tag in ("*", "") or any(map(str.isspace, tag)))


def _tag_sets(tags: Tags) -> list[Tags]:
    """The sets that hold a reading with these tags: each tag, each with the first, and all together."""
    named = [tag for tag in tags if _can_be_named(tag)]
    primary = [tag for tag in named if not tag.startswith("<")]
    sets: list[Tags] = [(tag,) for tag in named if tag not in (marks.FIRST, marks.LIKELY, marks.UNLIKELY)]
    sets += [(primary[0], tag) for tag in primary[1:]]
    return [*sets, tuple(primary)] if len(primary) > 2 else sets


class _Sets:
    """Which readings of a word are in which sets."""

    def __init__(self) -> None:
        self._by_tags: dict[Tags, list[Tags]] = {}

    def of(self, word: Word) -> dict[Tags, int]:
        members: dict[Tags, int] = {}
        if _can_be_named(wordform := f'"<{word.form}>"') and word.form:
            members[wordform,] = (1 << len(word.readings)) - 1
        for at, reading in enumerate(word.readings):
            baseform, tags = reading[0], reading[1:]
            if tags not in self._by_tags:
                self._by_tags[tags] = _tag_sets(tags)
            for each in self._by_tags[tags] + [(baseform,)] * _can_be_named(baseform):
                members[each] = members.get(each, 0) | 1 << at
        return members


def _in_band(word: Word, band: Band | None) -> int:
    inside = (band is None or (band.mark in reading) == band.wanted for reading in word.readings)
    return sum(holds << at for at, holds in enumerate(inside))


def _common_sets(uses: Counter[Word], members: dict[Word, dict[Tags, int]]) -> list[Tags]:
    """The sets that are met often enough. Of those that hold the same readings, the plainest is kept."""
    counts: Counter[Tags] = Counter()
    contents: dict[Tags, int] = {}
    for number, (word, count) in enumerate(uses.items()):
        for tags, readings in members[word].items():
            counts[tags] += count
            contents[tags] = hash((contents.get(tags, 0), number, readings))
    plainest: dict[int, Tags] = {}
    for tags in sorted(
        counts, key=lambda tags: (is_word(tags[0]), len(tags), tags[0].startswith('"<'), tags)
    ):
        if counts[tags] >= _LEAST_USES:
            plainest.setdefault(contents[tags], tags)
    return list(plainest.values())


class Trial:
    """Windows on which rules are tried. With `sets`, it runs the rules that another trial learns."""

    def __init__(self, windows: Sequence[Window], costs: Costs, sets: list[Tags] | None = None) -> None:
        opened = [[(_OPENING, 0), *map(_within_limit, window)] for window in windows]
        self._windows = windows
        self._places = [(number, at - 1) for number, window in enumerate(opened) for at in range(len(window))]
        self._right = [right for window in opened for _, right in window]
        uses = Counter(word for window in opened for word, _ in window)
        members = dict(zip(uses, map(_Sets().of, uses), strict=True))
        self.sets = _common_sets(uses, members) if sets is None else sets
        self._marked = any(marks.FIRST in word.readings[0] for word in uses if word is not _OPENING)
        set_numbers = {tags: number for number, tags in enumerate(self.sets)}
        word_numbers = {word: number for number, word in enumerate(uses)}
        words = []
        for word, own in members.items():
            numbered = sorted([(set_numbers[tags], own[tags]) for tags in own if tags in set_numbers])
            words.append(
                (len(word.readings), numbered, word.shares, [_in_band(word, band) for band in _BANDS])
            )
        self._search = Search(
            words,
            [[(word_numbers[word], right) for word, right in window] for window in opened],
            array("f", [_cost_of(tags, costs) for tags in self.sets]),
            [(offset, None) for offset in _OFFSETS],
            array("f", [costs.test + costs.distance * max(abs(offset) - 1, 0) for offset in _OFFSETS]),
            costs.negation,
        )

    def _actions(self) -> Iterator[tuple[bool, int, int]]:
        for target, tags in enumerate(self.sets):
            if not tags[0].startswith(('"<', START, END)) and tags[0] not in marks.MARKS:
                for select, bands in ((True, _SELECT_BANDS), (False, _REMOVE_BANDS)):
                    yield from ((select, target, band) for band in (bands if self._marked else bands[:1]))

    def learn(self, goal: Goal, most: int, advance: Callable[[float], object]) -> list[Coded]:
        """The rules of one more section, best first. `advance` is told each further part of the work."""
        search = self._search
        search.aim(goal._asdict())
        actions = list(self._actions())
        queue = []
        for action in actions:
            if found := search.best_rule(*action):
                queue.append((-found[0], action))
            advance(0.5 / len(actions))
        heapq.heapify(queue)
        rules: list[Coded] = []
        step = 0.5 / max(len(queue), 1)
        # Scores seldom rise as the text loses readings, so only the head of the queue is searched anew.
        while queue and len(rules) < most:
            action = heapq.heappop(queue)[1]
            found = search.best_rule(*action)
            if found is None:
                advance(step)
                continue
            score, tests = found
            if not queue or score >= _STALE * -queue[0][0]:
                rules.append((*action, tests))
                search.apply(rules[-1])
            heapq.heappush(queue, (-score, action))
        return rules

    def run(self, sections: Sequence[Sequence[Coded]], goal: Goal) -> dict[Coded, Effect]:
        """Start afresh, and run each section with those before it until nothing changes, as CG does."""
        self._search.reset()
        self._search.aim(goal._asdict())
        effects: dict[Coded, Effect] = {}
        for section in sections:
            effects.update((rule, Effect()) for rule in section)
            changed = True
            while changed:
                changed = False
                for rule, effect in effects.items():
                    for change in self._search.apply(rule):
                        self._note(effect, *change)
                        changed = True
        return effects

    def _note(self, effect: Effect, number: int, before: int, after: int) -> None:
        right = self._right[number]
        effect.removed += (before & ~after & ~right).bit_count()
        if not before & right:
            return
        effect.gain += self._search.worth(number, after) - self._search.worth(number, before)
        if not after & right:
            effect.wrong += 1
            return
        effect.right += 1
        if effect.example is None or (_puts_first(right, after) and not _puts_first(right, before)):
            window, at = self._places[number]
            effect.example = (self._windows[window], at, after)

    def run_once(self, rules: Sequence[Coded]) -> Iterator[list[tuple[int, int, int, int]]]:
        """Start afresh. For each rule, its cohorts' windows, positions, and readings before and after."""
        self._search.reset()
        for rule in rules:
            yield [
                (*self._places[number], before, after) for number, before, after in self._search.apply(rule)
            ]

    def first_right(self) -> int:
        """How many cohorts now start with a right reading."""
        return sum(map(_puts_first, self._right, self._search.alive()))

    def spelled(self, rule: Coded) -> Rule:
        select, target, band, coded = rule
        tests = [
            Test(_OFFSETS[place], self.sets[number], mode == CAREFUL, mode == FIRST, negated)
            for place, number, mode, negated in coded
        ]
        return Rule(select, self.sets[target], _BANDS[band], tuple(sorted(tests)))


def _puts_first(right: int, alive: int) -> bool:
    return bool(alive & -alive & right)


def _cost_of(tags: Tags, costs: Costs) -> float:
    """Between tests that do equally well, the one with fewer tags wins."""
    return costs.word if is_word(tags[0]) else costs.test / 10 * min(len(tags) - 1, 2)


def _within_limit(cohort: tuple[Word, int]) -> tuple[Word, int]:
    """A cohort with more readings than the search has bits for teaches nothing, and is only context."""
    word = cohort[0]
    if len(word.readings) <= MOST_READINGS:
        return cohort
    return Word(word.form, word.readings[:MOST_READINGS], word.shares[:MOST_READINGS]), 0
