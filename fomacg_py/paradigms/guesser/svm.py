"""The features of the linear SVM (Ahlberg, Forsberg and Hulden 2015), and its scores."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from itertools import repeat

from fomacg_py.paradigms._evidence import vowels

BIAS = "="
UNTRAINED = -1.0  # the score of a paradigm that was added after training


def features(lemma: str, settings: Mapping[str, float]) -> tuple[str, ...]:
    """The substrings at the edges of the lemma, its last vowels and syllable, and its capital."""
    return _features(lemma, int(settings.get("length", 5)), bool(settings.get("prefixes")))


@lru_cache(maxsize=8192)  # training asks again in each fold
def _features(lemma: str, length: int, prefixes: bool) -> tuple[str, ...]:
    word = lemma.lower()
    names = [BIAS, *(f"-{('^' + word)[-size:]}" for size in range(1, min(length, len(word) + 1) + 1))]
    if prefixes:
        names += [f"+{word[:size]}" for size in range(1, min(length, len(word)) + 1)]
    skeleton = vowels(word)
    names += [f"~{('^' + skeleton)[-size:]}" for size in range(1, min(3, len(skeleton) + 1) + 1)]
    names += [f"*{vowel}" for vowel in sorted(set(skeleton[-4:]))]
    names.append("!" + skeleton.rstrip("ei")[-1:])  # e and i are neutral in many harmony systems
    shape = "^" + "".join(["V" if letter in skeleton else "C" for letter in word[-4:]])
    names += dict.fromkeys(
        [f"%{shape[-2:]}", f"%{shape[-3:]}", f"%{shape[-4:]}", f"%{shape[-3:-1]}{word[-1]}"]
    )
    names.append(f"#{min(len(skeleton), 6)}")
    if lemma[0].isupper():
        names.append("A")
    if " " in lemma:
        names.append("_")
    return tuple(names)


def score(weights: Mapping[str, float] | None, names: tuple[str, ...]) -> float:
    return UNTRAINED if weights is None else sum(map(weights.get, names, repeat(0.0)))
