"""From a treebank to a folder."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fomacg_py.analyzer import build_analyzer
from fomacg_py.paradigms.learner import learn_forms
from fomacg_py.streams.conllu_rows import Sentence
from fomacg_py.tools.bootstrap.folder import Contents, Settings
from fomacg_py.tools.bootstrap.progress import Stage
from fomacg_py.tools.bootstrap.rules import Coded, Costs, Goal, Trial
from fomacg_py.tools.bootstrap.source import grammar_text
from fomacg_py.tools.bootstrap.tokens import learn_habits
from fomacg_py.tools.bootstrap.treebank import Folds, counts_of, has_lemmas, uses_in

# Lower costs gain 0.3 points of accuracy, for half as many tests again, which are mostly accidents.
_COSTS = Costs(test=0.7, word=0.5, distance=0.5, negation=1)
_GOALS = tuple(Goal(caution, least=2, share=1, kept=0.2) for caution in (20, 4))
_MOST_WORDS = 120_000  # that rules are learnt on, which bounds the time


class Summary(NamedTuple):
    """`words` were analysed as new text. The next two say how many of them got the right reading first."""

    rules: int
    words: int
    right_before: int
    right_after: int


def learn_sections(trial: Trial, most: int, stage: Stage) -> list[list[Coded]]:
    sections: list[list[Coded]] = []
    for number, goal in enumerate(_GOALS, 1):
        advance = stage(f"rules of section {number}", 0.6 / len(_GOALS))
        sections.append(trial.learn(goal, most - sum(map(len, sections)), advance))
        # A rule that runs again, after later ones, may do harm where it first did none.
        effects = trial.run(sections, goal)
        sections = [[rule for rule in section if effects[rule].gain > 0] for section in sections]
        trial.run(sections, goal)
    return sections


def bootstrap(
    sentences: Sequence[Sentence], name: str, most_rules: int, stage: Stage
) -> tuple[Contents, Summary]:
    folds = Folds(uses_in(sentences, name))
    folds.fit(stage("guesses", 0.15))
    windows = folds.windows(stage("analyses", 0.15))
    windows = windows[:: -(-sum(map(len, windows)) // _MOST_WORDS)]
    trial = Trial(windows, _COSTS)
    right_before = trial.first_right()
    sections = learn_sections(trial, most_rules, stage)
    effects = trial.run(sections, _GOALS[-1])
    grammar = grammar_text(
        [[(trial.spelled(rule), effects[rule]) for rule in section] for section in sections]
    )

    advance = stage("analyzer", 0.1)
    counts = counts_of(folds.uses)
    # A capital also matches its small letter, so the analyzer needs no "The" beside "the".
    entries = [(lemma, form.lower() if lemma.islower() else form, tags) for form, lemma, tags, _, _ in counts]
    model = learn_forms((lemma, form, tuple(tags.split(" "))) for lemma, form, tags in entries)
    settings = Settings(folds.weights, learn_habits(sentences), has_lemmas(sentences))
    contents = Contents(settings, counts, model, build_analyzer(model), grammar)
    advance(1)
    return contents, Summary(len(effects), sum(map(len, windows)), right_before, trial.first_right())
