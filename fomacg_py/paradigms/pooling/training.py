"""Fit the weights of votes to a model's own forms. This needs the extra named `guess`."""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

from fomacg_py.paradigms._analogy import FEATURE_NAMES, LEMMA, Ballot
from fomacg_py.paradigms.model import Model
from fomacg_py.paradigms.pooling.filler import known_tables
from fomacg_py.paradigms.pooling.pool import Pool
from fomacg_py.paradigms.pooling.weights import DEFAULT_WEIGHTS, VOTES
from fomacg_py.paradigms.solver import Choice, fit_choices

HIDDEN_FORMS = 700
MOST_GIVEN = 8  # other forms of the word, beside a hidden one

_NOTHING = np.array([[name == "nothing" for name in FEATURE_NAMES]], dtype=np.float32)


def ballots(pool: Pool) -> Iterator[tuple[str, Choice]]:
    """Hide a form, and let the other words vote on it: from the lemma, and from one of the other forms."""
    chance = random.Random(0)
    cells = [(number, slot) for slot, owners in pool.owners.items() for number in owners]
    for number, slot in chance.sample(cells, min(HIDDEN_FORMS, len(cells))):
        forms = pool.tables[number]
        others = [other for other in forms if other not in (LEMMA, slot)]
        given = [LEMMA, *chance.sample(others, min(chance.randint(0, MOST_GIVEN), len(others)))]
        word = pool.lexeme({other: forms[other] for other in given})
        voters = [voter for voter in pool.voters(slot, forms[LEMMA]) if voter is not pool.known(number)]
        for source in dict.fromkeys((LEMMA, given[-1])):
            rows = Ballot(word, source, source, slot, {}).judge(voters, forms[slot])
            features = np.frombuffer(b"".join(row for row, _ in rows)).reshape(-1, len(FEATURE_NAMES))
            for place, vote in enumerate(VOTES):
                voting = [at for at, (_, verdicts) in enumerate(rows) if verdicts[place] is not None]
                right = [bool(rows[at][1][place]) for at in voting]
                candidates = np.vstack([features[voting], _NOTHING], dtype=np.float32)
                yield vote, (candidates, [*right, not any(right)])


def train_votes(model: Model) -> dict[str, dict[str, float]]:
    choices: dict[str, list[Choice]] = {vote: [] for vote in VOTES}
    for vote, choice in ballots(Pool(known_tables(model))):
        choices[vote].append(choice)
    return {vote: fit_choices(choices[vote], DEFAULT_WEIGHTS[vote]) for vote in VOTES}
