"""What a model and its file share: the marks before a form, and the kinds of trained weights."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

VARIANT = "!"
NEVER = "*"


class Weights(NamedTuple):
    """What training gives: the weights of features, for two rankers, each SVM and the votes on gaps."""

    settings: dict[str, float]
    ranker: dict[str, float]
    guesser: dict[str, float]
    svm: dict[str, dict[str, float]]
    prefixes: dict[str, dict[str, float]]
    traits: dict[str, dict[str, float]]
    votes: Mapping[str, dict[str, float]] = {}


FLAT_WEIGHTS, NAMED_WEIGHTS = Weights._fields[:3], Weights._fields[3:]
