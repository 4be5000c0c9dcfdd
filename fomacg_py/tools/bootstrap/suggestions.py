"""Learns rules for the ambiguity that a grammar leaves, and tries them on sentences that they did not see.

The rules are meant for AFTER-SECTIONS, where each runs once, in order, on what all the sections have left. So
the grammar itself is run only once here, and a rule's effect does not depend on the grammar's other rules.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.model import FORM, GrammarModel
from fomacg_py.streams.cohorts import Reading
from fomacg_py.tools.bootstrap.progress import Advance
from fomacg_py.tools.bootstrap.rules import END, Coded, Costs, Effect, Goal, Tags, Trial, Window, Word
from fomacg_py.tools.bootstrap.source import InlineSets, example_text, rule_text
from fomacg_py.tools.common.terminal import count, plain
from fomacg_py.tools.common.texts import Run, kept, without_edges
from fomacg_py.tools.eval.gold import Gold

# A rule will lose more on new text than where it was learnt, and more for each test that fitted it to that
# text. So it is charged in advance, in gold readings.
_LOSSES_OF_A_RULE = 0.4
_LOSSES_OF_A_TEST = Costs(test=0.3, word=0.15, distance=0.2, negation=0.3)
CAUTIONS = (40, 20, 10, 5)  # by default, the first that gives a rule: a small gold can pay for no more
_STRETCHES = 4  # of held-out sentences: long enough to keep documents apart, and spread over the genres


class Wishes(NamedTuple):
    most_rules: int
    caution: int | None  # how many surplus readings a rule must remove for each gold reading that it loses
    held_out: float  # the share of the sentences


class _Key(NamedTuple):
    """A cohort's readings as they are compared, and those that the gold has."""

    spellings: tuple[str, ...]
    wanted: set[str]

    def left(self, alive: int) -> set[str]:
        return {spelling for at, spelling in enumerate(self.spellings) if alive >> at & 1}


class _AuthorsSets(InlineSets):
    """Uses the grammar's own name for a set, where it has one."""

    def __init__(self, model: GrammarModel) -> None:
        self._names: dict[frozenset[str], str] = {}
        for name, tag_set in model.named_sets.items():
            members = tag_set.members
            if (
                len(members) == 1
                and not name.startswith("_")
                and not any(t.flags & ~FORM for t in members[0])
            ):
                self._names.setdefault(frozenset(tag.text for tag in members[0]), name)

    def name(self, tags: Tags) -> str:
        return self._names.get(frozenset(tags)) or super().name(tags)


def _as_rules_see_it(reading: Reading, mapping_prefix: str) -> list[Reading]:
    """A reading with several mapping tags is one reading for each."""
    tags = without_edges(reading.tags)
    mappings = [tag for tag in tags if tag.startswith(mapping_prefix)]
    if len(mappings) < 2:
        return [reading]
    others = [tag for tag in tags if tag not in mappings]
    return [Reading(reading.baseform, (*others, mapping), reading.subreadings) for mapping in mappings]


class _Part:
    """Some windows of the grammar's output. `keys` has one for each cohort, or None where gold has none."""

    def __init__(self, gold: Gold, after: Run, spans: Sequence[range], mapping_prefix: str) -> None:
        self._gold = gold
        self._mapping_prefix = mapping_prefix
        self.windows: list[Window] = []
        self.keys: list[list[_Key | None]] = []
        for span in spans:
            positions = [at for at in span if kept(after.cohorts[at])]
            cohorts = [self._cohort(after, at, at == positions[-1]) for at in positions]
            self.windows.append([(word, right) for word, right, _ in cohorts])
            self.keys.append([key for _, _, key in cohorts])

    def _cohort(self, after: Run, at: int, last: bool) -> tuple[Word, int, _Key | None]:
        cohort = after.cohorts[at]
        readings = [
            each for whole in cohort.readings for each in _as_rules_see_it(whole, self._mapping_prefix)
        ]
        tags = [(f'"{each.baseform}"', *without_edges(each.tags), *[END] * last) for each in readings]
        word = Word(cohort.wordform, tuple(tags), (1.0,) * len(tags))
        wanted = self._gold.wanted.get(after.places[at])
        if wanted is None:
            return word, 0, None
        key = _Key(tuple(map(self._gold.spell, readings)), wanted)
        return word, sum((spelling in wanted) << bit for bit, spelling in enumerate(key.spellings)), key

    def before(self) -> Counter[str]:
        counts = Counter(sentences=len(self.windows))
        for key in filter(None, (key for keys in self.keys for key in keys)):
            found = set(key.spellings)
            counts.update(cohorts=1, gold=len(key.wanted))
            counts.update(surplus=len(found - key.wanted), right=len(found & key.wanted))
        return counts

    def effects(self, trial: Trial, rules: Sequence[Coded]) -> Iterator[Effect]:
        """Here `removed` counts surplus readings, and `wrong` the gold readings that were lost."""
        for changes in trial.run_once(rules):
            effect = Effect()
            for window, at, before, after in changes:
                if (key := self.keys[window][at]) is not None:
                    gone = key.left(before) - key.left(after)
                    effect.removed += len(gone - key.wanted)
                    effect.wrong += len(gone & key.wanted)
                    if effect.example is None and gone and key.left(after) & key.wanted:
                        effect.example = (self.windows[window], at, after)
            yield effect


def _counts(effect: Effect) -> dict[str, int]:
    return {"surplus_removed": effect.removed, "gold_lost": effect.wrong}


def _totals(part: _Part, effects: list[Effect]) -> dict[str, int]:
    before = part.before()
    return {
        **{name: before[name] for name in ("sentences", "cohorts", "gold", "right", "surplus")},
        "surplus_removed": sum(effect.removed for effect in effects),
        "gold_lost": sum(effect.wrong for effect in effects),
    }


def _parted(gold: Gold, after: Run, held_out: float) -> tuple[list[range], list[range]]:
    """The windows to learn from, and those to hold out. Gold may cover only a part of the text."""
    spans = [after.window(start) for start in after.starts]
    spans = [span for span in spans if any(after.places[at] in gold.wanted for at in span)]
    learnt: list[range] = []
    held: list[range] = []
    for number, span in enumerate(spans):
        along = (number + 0.5) * _STRETCHES / len(spans) % 1
        (held if along >= 1 - held_out else learnt).append(span)
    if not learnt:
        sentences = count(len(spans), "sentence")
        raise InputError(f"{gold.name}: none of its {sentences} is left to learn from; lower --held-out")
    return learnt, held


def suggest(model: GrammarModel, gold: Gold, after: Run, wishes: Wishes, advance: Advance) -> dict[str, Any]:
    """The held-out sentences have no say in which rules are proposed, so their figures hold for new text."""
    learnt, held = (
        _Part(gold, after, spans, model.mapping_prefix) for spans in _parted(gold, after, wishes.held_out)
    )
    for caution in CAUTIONS if wishes.caution is None else [wishes.caution]:
        costs = Costs(*[caution * losses for losses in _LOSSES_OF_A_TEST])
        trial = Trial(learnt.windows, costs)
        goal = Goal(caution=1, least=caution * _LOSSES_OF_A_RULE, right=caution, surplus=1)
        if rules := trial.learn(goal, wishes.most_rules, advance):
            break
    on_learnt = list(learnt.effects(trial, rules))
    on_held = list(held.effects(Trial(held.windows, costs, trial.sets), rules))
    sets = _AuthorsSets(model)
    return {
        "caution": caution,
        "learnt": _totals(learnt, on_learnt),
        "held_out": _totals(held, on_held),
        "rules": [
            {
                "text": rule_text(trial.spelled(rule), sets),
                "example": example_text(seen),
                "learnt": _counts(seen),
                "held_out": _counts(unseen),
            }
            for rule, seen, unseen in zip(rules, on_learnt, on_held, strict=True)
        ],
    }


def _summary_line(title: str, totals: dict[str, int]) -> str:
    surplus, removed, right = totals["surplus"], totals["surplus_removed"], totals["right"]
    recall = [found / totals["gold"] for found in (right, right - totals["gold_lost"])]
    return (
        f"# {title} {count(totals['sentences'], 'sentence')}: "
        f"{removed:,} of {count(surplus, 'surplus reading')} removed ({removed / max(surplus, 1):.1%}), "
        f"and recall goes from {recall[0]:.2%} to {recall[1]:.2%}."
    )


def _counts_text(part: str, counts: dict[str, int]) -> str:
    return f"{part.replace('_', ' ')}: removed {counts['surplus_removed']:,}, lost {counts['gold_lost']:,}"


def suggestions_text(result: dict[str, Any]) -> str:
    """CG source, which can be added to the end of the grammar as it is."""
    if not result["rules"]:
        surplus = count(result["learnt"]["surplus"], "surplus reading")
        sentences = count(result["learnt"]["sentences"], "sentence")
        advice = "# More gold, or a lower --caution, may give some.\n" * bool(result["learnt"]["surplus"])
        verdict = f"# No rule to suggest. The grammar leaves {surplus} in the {sentences} to learn from."
        return f"\n{verdict}\n{advice}"
    parts = {"learnt": "Learnt on"}
    if result["held_out"]["sentences"]:
        parts["held_out"] = "Held out"
    # The first line is empty, in case the grammar's last has no line feed.
    rules = count(len(result["rules"]), "rule")
    lines = ["", f"# {rules} from `fomacg suggest --caution {result['caution']}`, best first."]
    lines += [_summary_line(title, result[part]) for part, title in parts.items()]
    lines += ["# Above each rule are the surplus readings that it removed, and the gold ones that it lost."]
    lines += ["", "AFTER-SECTIONS"]
    for rule in result["rules"]:
        counts = [_counts_text(part, rule[part]) for part in parts]
        lines += ["", f"# {'; '.join(counts)}", f"# {plain(rule['example'])}", rule["text"]]
    return "\n".join(lines) + "\n"
