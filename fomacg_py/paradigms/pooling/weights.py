"""The weights of a vote's features, for a model that was not trained. Training starts from them.

They were fitted as training.py fits them, on the training forms of six languages together: Arabic, Finnish,
German, Irish, Navajo and Turkish. cython_ext/paradigms/likeness.pxi measures the features.
"""

from __future__ import annotations

from collections.abc import Mapping

from fomacg_py.paradigms._analogy import FEATURE_NAMES, Weighting

VOTES = ("head", "tail", "both")

_BY_FEATURE = {
    "last 1 letters": (0.2, -0.5, -0.6),
    "last 2 letters": (-0.5, -0.4, -0.6),
    "last 3 letters": (0.2, -0.2, -0.1),
    "last 4 letters": (-0.2, -0.4, -0.2),
    "last 5 letters": (-0.1, 0.0, -0.2),
    "last 6 letters": (0.2, 0.3, 0.1),
    "first 1 letters": (0.9, 0.2, 0.3),
    "first 2 letters": (-0.9, -0.2, -0.5),
    "first 3 letters": (-0.2, 0.1, 0.0),
    "first 4 letters": (0.0, 0.4, 0.0),
    "first 5 letters": (0.4, 0.3, 0.4),
    "last 1 vowels": (0.6, 0.8, 0.8),
    "last 2 vowels": (-0.2, 0.2, 0.1),
    "last 3 vowels": (0.1, 0.2, 0.0),
    "last 1 kinds": (-0.3, 0.5, 0.6),
    "last 2 kinds": (0.0, 0.6, 0.5),
    "last 3 kinds": (0.2, 0.6, 0.7),
    "last 4 kinds": (-0.2, 0.1, -0.4),
    "last 5 kinds": (0.4, 0.5, 0.3),
    "first 1 kinds": (0.2, -0.4, -0.3),
    "first 2 kinds": (0.1, 0.3, 0.1),
    "first 3 kinds": (-0.1, -0.2, 0.2),
    "compound": (-0.2, 0.1, 0.2),
    "shape": (0.6, 0.2, 0.4),
    "syllables": (0.7, 0.5, 0.7),
    "capital": (-0.4, -1.0, -0.6),
    "spaces": (0.3, -1.2, -0.5),
    "harmony": (-0.5, 0.4, 0.2),
    "near harmony": (0.0, 0.1, 0.1),
    "backness": (-0.1, 0.6, 0.6),
    "rounding": (-0.2, 0.2, 0.3),
    "lemma end": (0.0, 0.6, 0.5),
    "lemma start": (0.7, -0.1, 0.6),
    "same heads": (0.7, 0.2, 0.3),
    "same tails": (-0.7, 0.4, 0.6),
    "other heads": (-1.1, 0.2, -0.8),
    "other tails": (0.0, -1.0, -0.7),
    "all heads": (1.0, 0.2, 0.1),
    "all tails": (0.1, 1.6, 1.3),
    "form starts": (0.1, 0.2, 0.3),
    "form ends": (0.6, 0.1, 0.1),
    "head applies": (-0.7, 0.7, -1.1),
    "head steps": (-0.3, 0.0, -0.3),
    "head used": (0.2, -0.1, 0.0),
    "head other letters": (-0.3, 0.0, -0.5),
    "head other lengths": (0.1, 0.1, 0.1),
    "head context 0": (-0.2, 0.4, -0.5),
    "head context 1": (0.5, 0.1, -0.2),
    "head context 2": (0.0, 0.1, -0.2),
    "tail applies": (0.5, -1.6, -1.1),
    "tail steps": (0.2, -0.1, -0.1),
    "tail used": (0.2, 0.1, 0.2),
    "tail other letters": (0.0, -0.8, -0.8),
    "tail other lengths": (-0.3, 0.4, 0.3),
    "tail context 0": (0.3, -0.4, 0.0),
    "tail context 1": (0.1, 1.0, 1.3),
    "tail context 2": (-0.1, 0.8, 0.8),
    "nothing": (0.7, 1.6, 1.1),
}
DEFAULT_WEIGHTS = {
    vote: {name: _BY_FEATURE[name][place] for name in FEATURE_NAMES} for place, vote in enumerate(VOTES)
}


def weighting(trained: Mapping[str, Mapping[str, float]]) -> Weighting:
    merged = ({**DEFAULT_WEIGHTS[vote], **trained.get(vote, {})} for vote in VOTES)
    return Weighting(*([weights[name] for name in FEATURE_NAMES] for weights in merged))
