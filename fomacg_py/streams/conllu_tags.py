"""How the columns of CoNLL-U are spelled as tags.

A reading is `"lemma" UPOS Feature=Value ... @deprel #id->head`. Whatever else a row holds is a static tag
with a label, such as `xpos:NN`, so that it comes through any stream and any grammar.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from fomacg_py.streams.conllu_rows import NOTHING
from fomacg_py.streams.edges import NO_EDGES, edges_in

_OPEN = ("ADJ", "ADV", "INTJ", "NOUN", "PROPN", "VERB")
_CLOSED = ("ADP", "AUX", "CCONJ", "DET", "NUM", "PART", "PRON", "SCONJ")
UPOS = frozenset((*_OPEN, *_CLOSED, "PUNCT", "SYM", "X"))
SENTENCE_START = "sentence:start"
_FEATURE = re.compile(r'[A-Z][^\s="|]*=[^\s"|]+')
_RESERVED = re.compile(r'[\s%"]')
_ESCAPE = re.compile("%([0-9A-F]{4})")


class Columns(NamedTuple):
    """A reading's tags, sorted by where they go. `others` have no column of their own."""

    upos: str
    feats: str
    deprel: str
    others: tuple[str, ...]


def labelled(label: str, value: str) -> str:
    """No tag can hold a space, so it is written by its code point, as `%0020`."""
    return f"{label}:" + _RESERVED.sub(lambda found: f"%{ord(found[0]):04X}", value)


def value_of(tag: str) -> str:
    """Undo `labelled`."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), tag.partition(":")[2])


@lru_cache(1 << 13)
def tags_of(upos: str, feats: str) -> tuple[str, ...]:
    """What UD would not allow gets a label, by which it finds its column again."""
    tags = [] if upos == NOTHING else [upos if upos in UPOS else labelled("upos", upos)]
    if feats != NOTHING:
        tags += [each if _FEATURE.fullmatch(each) else labelled("feat", each) for each in feats.split("|")]
    return tuple(tags)


def columns_of(tags: Iterable[str]) -> Columns:
    """Undo `tags_of`. A dependency is left out, since it needs the whole sentence."""
    upos = deprel = NOTHING
    feats: list[str] = []
    others: list[str] = []
    for tag in tags:
        if upos == NOTHING and (tag in UPOS or tag.startswith("upos:")):
            upos = tag if tag in UPOS else value_of(tag)
        elif _FEATURE.fullmatch(tag):
            feats.append(tag)
        elif tag.startswith("feat:"):
            feats.append(value_of(tag))
        elif deprel == NOTHING and tag.startswith("@") and len(tag) > 1:
            deprel = tag[1:]
        elif not tag.startswith("#") or edges_in([tag]) == NO_EDGES:
            others.append(tag)
    return Columns(
        upos, "|".join(sorted(dict.fromkeys(feats), key=str.lower)) or NOTHING, deprel, tuple(others)
    )
