"""Gold, paired with the cohorts of an input. This file decides when two words or readings are the same."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.streams.apertium import written_readings
from fomacg_py.streams.cohorts import Cohort, Reading
from fomacg_py.streams.conversion import read_items
from fomacg_py.streams.formats import format_named
from fomacg_py.streams.items import Context, Token, Word, cohort_of
from fomacg_py.streams.written import spellings
from fomacg_py.tools.common.align import align
from fomacg_py.tools.common.links import Links
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import ENGINE_STREAMS, Source
from fomacg_py.tools.common.texts import (
    Key,
    Run,
    ignore,
    key_of,
    mapping_tags,
    parsed,
    tags_in,
    without_edges,
)

_GUESS = ("guess", "<guess>")  # the analyzer's tag for a guessed reading, as each stream spells it
_TAG = re.compile(r"<((?:#\d+->)?[^>]*)>")
_ARROW = re.compile(r"#\d+(?:-\\?>|→)\d".encode())


class Matching(NamedTuple):
    as_written: bool = True  # go<v># on and go# on<v> are two readings
    ignore_case: bool = False


class Gold:
    """What the gold says of each cohort, by the cohort's place in the input."""

    def __init__(self, book: Rulebook, source: Source, before: Run, gold: Source, matching: Matching) -> None:
        self.name = gold.name
        self.before = before
        self.met_mappings = False  # whether any mapping tag has been ignored
        self._book = book
        self._stream = source.stream
        self._ignore_case = matching.ignore_case
        self._spellings: dict[Key, str] = {}

        # The engine reads the gold as it reads the input, so that its oddities bear on both alike.
        plain, links = _set_apart(gold, source.stream, book.model.subreadings_left_to_right)
        text = parsed(book.grammar, plain)
        partners = self._pair(source, text)
        places = {**partners, Links.ROOT: Links.ROOT}
        self.parents = {  # the place of each cohort's parent, or ROOT
            places[at]: places[parent]
            for at, parent in links.parents.items()
            if at in places and parent is not None and parent in places
        }
        self.cohorts = {place: text.cohorts[at] for at, place in partners.items()}
        labels = {place: self.labels_of(cohort) for place, cohort in self.cohorts.items()}
        # In a treebank, mapping tags name the attachments, and are scored with those.
        self.labels = {place: labels[place] for place in self.parents if labels[place]}
        self.has_mappings = any(labels.values()) and not self.parents
        self._secondary = {tag for tag in tags_in(self.cohorts.values()) if _is_secondary(tag)}
        self.wanted = {place: self.spell_all(cohort.readings) for place, cohort in self.cohorts.items()}
        self.size = sum(map(len, self.wanted.values()))

        self.written = self.wanted
        self.input_written: dict[int, set[str]] | None = None
        if matching.as_written and source.stream == gold.stream == "apertium":
            ours, theirs = (spellings(each.data.decode(), each.name) for each in (source, gold))
            if (len(ours), len(theirs)) == (len(before.forms), len(text.forms)):
                tidy = cache(self._tidy)
                self.written = {place: tidy(theirs[at]) for at, place in partners.items()}
                self.input_written = {place: tidy(ours[place - 1]) for place in self.wanted}

    def serves(self, book: Rulebook) -> bool:
        """Whether another grammar reads streams as the one does that this was made with."""
        ours, theirs = self._book.model, book.model
        same_order = ours.subreadings_left_to_right == theirs.subreadings_left_to_right
        return same_order and ours.mapping_prefix == theirs.mapping_prefix

    def _pair(self, source: Source, text: Run) -> dict[int, int]:
        """The place in the input for each position in the gold that has a partner and a reading."""
        ours, theirs = ([self.fold(form) for form in each.forms] for each in (self.before, text))
        pairs = align(ours, theirs)
        partners = {j: i + 1 for i, j in pairs if text.cohorts[j].readings}
        if not partners:
            cause = f"no token of it is in {source.name}"
            if not any(cohort.readings for cohort in text.cohorts):
                cause = "its cohorts have no readings; gold needs both, as in ^ducks/duck<n><pl>$"
            raise InputError(f"{self.name}: {cause}")
        self.left_out = {"input": len(ours) - len(partners), "gold": len(theirs) - len(partners)}
        self.mismatches = _mismatches(ours, theirs, pairs)
        return partners

    def fold(self, text: str) -> str:
        """An accent may be one character with its letter, or follow it. All kinds of space are one."""
        text = " ".join(text.split())
        return unicodedata.normalize("NFC", text.casefold() if self._ignore_case else text)

    def _counts(self, tag: str) -> bool:
        if tag.startswith(self._book.model.mapping_prefix) and not self.has_mappings:
            self.met_mappings = True
            return False
        return tag not in _GUESS and (not _is_secondary(tag) or tag in self._secondary)

    def spell(self, reading: Reading) -> str:
        """The reading as it is compared."""
        key = key_of(reading)
        if key not in self._spellings:
            levels = [
                (self.fold(baseform), tuple(map(self.fold, filter(self._counts, tags))))
                for baseform, tags in key
            ]
            self._spellings[key] = self._book.spell(tuple(levels), self._stream)
        return self._spellings[key]

    def spell_all(self, readings: Iterable[Reading]) -> set[str]:
        return set(map(self.spell, readings))

    def labels_of(self, cohort: Cohort) -> set[str]:
        return set(map(self.fold, mapping_tags(cohort, self._book.model.mapping_prefix)))

    def _tidy(self, spelling: str) -> set[str]:
        """The readings of an Apertium cohort as they are written, but for the tags that do not count."""
        readings = [_TAG.sub(self._tag_that_counts, reading) for reading in written_readings(spelling)]
        return set(map(self.fold, readings))

    def _tag_that_counts(self, tag: re.Match[str]) -> str:
        return tag[0] if without_edges((tag[1],)) and self._counts(tag[1]) else ""


def _is_secondary(tag: str) -> bool:
    """Such as <capital> in the VISL stream: a hint for the rules, which gold seldom has."""
    return tag.startswith("<") and tag.endswith(">")


def _set_apart(gold: Source, stream: str, left_to_right: bool) -> tuple[Source, Links]:
    """The readings in a stream for the engine, and the dependencies, which it would number by its windows."""
    if gold.stream in ENGINE_STREAMS and not _ARROW.search(gold.data):
        return gold, Links([])
    context = Context(gold.name, ignore, left_to_right)
    items = read_items(gold.data, context, gold.stream)
    tokens = [item for item in items if isinstance(item, Token) and not item.removed]
    written = "".join(format_named(stream).write(map(_bare, tokens), context))
    return Source(gold.name, written.encode(), stream), Links([cohort_of(token) for token in tokens])


def _bare(token: Token) -> Token:
    readings = tuple([_without_edges(reading) for reading in token.word.readings])
    spelling = token.spelling if readings == token.word.readings else ""
    return Token(Word(token.word.wordform, (), readings, ()), spelling=spelling)


def _without_edges(reading: Reading) -> Reading:
    return Reading(reading.baseform, without_edges(reading.tags), map(_without_edges, reading.subreadings))


def _mismatches(ours: list[str], theirs: list[str], pairs: list[tuple[int, int]]) -> dict[str, Any]:
    """The gold's tokens that face other letters in the input, as where one file's encoding is misread.

    Words that are only split otherwise are not among them, nor is a passage that one of the texts lacks.
    """
    tokens = 0
    first = None
    for (i, j), (end_i, end_j) in pairwise([(-1, -1), *pairs, (len(ours), len(theirs))]):
        left, right = ours[i + 1 : end_i], theirs[j + 1 : end_j]
        if left and right and "".join(left).replace(" ", "") != "".join(right).replace(" ", ""):
            tokens += min(len(left), len(right))
            first = first or {"cohort": i + 2, "input": " ".join(left[:3]), "gold": " ".join(right[:3])}
    return {"tokens": tokens, "share": tokens / (tokens + len(pairs)), "first": first}
