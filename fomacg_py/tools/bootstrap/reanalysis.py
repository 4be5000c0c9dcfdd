"""Puts new readings on the words of a CoNLL-U sentence, and keeps all else that its rows hold."""

from __future__ import annotations

from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.conllu import items_of
from fomacg_py.streams.conllu_rows import Sentence
from fomacg_py.streams.conllu_tags import SENTENCE_START, columns_of
from fomacg_py.streams.edges import edges_in
from fomacg_py.streams.items import Context, Item, Token, Word
from fomacg_py.tools.common.align import align


def _attaches(word: Word) -> bool:
    return any(edges_in(reading.tags).parent is not None for reading in word.readings)


def _renewed(old: Word, new: Word, keep_heads: bool) -> Word:
    static = old.static_tags
    if new.readings and columns_of(new.readings[0].tags).others:  # these go to XPOS
        static = tuple(tag for tag in static if not tag.startswith("xpos:"))
    readings = new.readings
    if not keep_heads:
        static = tuple(tag for tag in static if not tag.startswith("deps:"))
    elif old.readings:
        # Where a rule has mapped a function too, it comes first and wins.
        kept = tuple(tag for tag in old.readings[0].tags if tag.startswith("#"))
        label = tuple(tag for tag in old.readings[0].tags if tag.startswith("@"))
        readings = tuple(_with_tags(reading, kept, label) for reading in readings)
    return Word(old.wordform, static + new.static_tags, readings, new.removed_readings)


def _with_tags(reading: Reading, dependency: tuple[str, ...], label: tuple[str, ...]) -> Reading:
    mapped = any(tag.startswith("@") for tag in reading.tags)
    return Reading(
        reading.baseform, reading.tags + dependency + (() if mapped else label), reading.subreadings
    )


def reanalysed(sentence: Sentence, words: list[Word], context: Context) -> list[Item]:
    """The sentence as a stream. Its own heads stay, unless the new words have any."""
    items: list[Item] = list(items_of(sentence))
    old = {at: item for at, item in enumerate(items) if isinstance(item, Token)}
    if len(old) == len(words) and all(
        a.word.wordform == b.wordform for a, b in zip(old.values(), words, strict=True)
    ):
        keep_heads = not any(map(_attaches, words))
        for (at, token), word in zip(old.items(), words, strict=True):
            items[at] = token._replace(word=_renewed(token.word, word, keep_heads))
        return items
    context.warn_once(
        sentence.rows[0].line or 1,
        "rules have changed a sentence's words, so it loses its multiword tokens, empty nodes and old heads",
    )
    tokens = list(old.values())
    partners = {j: i for i, j in align([t.word.wordform for t in tokens], [word.wordform for word in words])}
    items = [comment + "\n" for comment in sentence.comments]
    for at, word in enumerate(words):
        static = tokens[partners[at]].word.static_tags if at in partners else ()
        kept = [SENTENCE_START] * (at == 0) + [tag for tag in static if tag.startswith(("xpos:", "misc:"))]
        items.append(Token(word._replace(static_tags=(*kept, *word.static_tags)), " "))
    return items
