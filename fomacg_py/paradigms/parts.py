"""Find the paradigm of a new word from its principal parts (Carlson 2005)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.model import Model, Paradigm, Row, Table, Word, likeliest_values
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.segments import Values, fits, shared_suffix
from fomacg_py.paradigms.tags import part_of_speech


def misses(paradigm: Paradigm, values: Values, parts: Sequence[Row]) -> list[Row]:
    """The parts that the paradigm gets wrong. A part without tags may stand in any slot."""
    cells = set(paradigm.cells(Word("", values)))
    cells |= {(form, ()) for form, _ in cells}
    return [row for row in parts if ((row.form, row.tags) in cells) == (row.mark == NEVER)]


def place_word(paradigms: Iterable[Paradigm], table: Table) -> tuple[Paradigm, Word]:
    """The paradigm that gets the most parts right, then has the most similar lemma, then the most words.

    The word lists the parts that this paradigm still gets wrong.
    """
    lemma, parts = table.lemma, table.rows
    category = category_of(table)
    best: tuple[tuple[int, ...], Paradigm, Word] | None = None
    for paradigm in paradigms:
        if not _may_hold(paradigm, category):
            continue
        wrong = {values: misses(paradigm, values, parts) for values in fits(paradigm.lemma, lemma)}
        # Only a form with tags can be listed, so the others have to be regular.
        cost = {
            values: sum(not row.mark for row in rows)
            for values, rows in wrong.items()
            if all(row.tags or row.mark == NEVER for row in rows)
        }
        if not cost:
            continue
        least = min(cost.values())
        if best is not None and -least < best[0][0]:
            continue
        values = likeliest_values([values for values in cost if cost[values] == least], paradigm.words)
        suffix = max((shared_suffix(lemma, word.lemma) for word in paradigm.words), default=0)
        starred = sum(row.mark == NEVER for row in wrong[values])
        rank = (-least, -starred, suffix, len(paradigm.words))
        if best is None or rank > best[0]:
            blocked = {row.tags for row in wrong[values] if not row.mark}
            listed = [
                row for row in parts if row in wrong[values] or row.tags in blocked or row.mark == NEVER
            ]
            best = rank, paradigm, Word(lemma, values, tuple(listed))
    if best is None:
        forms = ", ".join([lemma, *(row.form for row in parts if not row.tags and row.mark != NEVER)])
        raise InputError(
            f"{table.source}: no paradigm gives {forms}; give the irregular forms with their tags, "
            "or give the whole table"
        )
    return best[1], best[2]


def has_place(paradigms: Iterable[Paradigm], table: Table) -> bool:
    """Whether the lemma fits some paradigm of its part of speech."""
    category = category_of(table)
    return any(_may_hold(one, category) and fits(one.lemma, table.lemma) for one in paradigms)


def category_of(table: Table) -> str:
    return next(filter(None, (part_of_speech(row.tags) for row in table.rows)), "")


def _may_hold(paradigm: Paradigm, category: str) -> bool:
    return not category or paradigm.part_of_speech in (category, "")


def add_words(model: Model, tables: Sequence[Table]) -> Model:
    """The model with a new word for each table of principal parts."""
    if not tables:
        return model
    added = defaultdict(list)
    for table in tables:
        paradigm, word = place_word(model.paradigms, table)
        added[paradigm].append(word)
    grown = (replace(old, words=tuple(dict.fromkeys((*old.words, *added[old])))) for old in model.paradigms)
    return Model(tuple(grown), model.weights)


def add_marked_forms(model: Model, tables: Sequence[Table]) -> Model:
    """The model with variants and starred forms listed under the words that it already has."""
    marked: dict[str, list[Row]] = defaultdict(list)
    for table in tables:
        marked[table.lemma] += table.rows
    if not marked:
        return model
    categories = {(word.lemma, one.part_of_speech) for one in model.paradigms for word in one.words}

    def amend(paradigm: Paradigm, word: Word) -> Word:
        rows = [
            row
            for row in marked.get(word.lemma, ())
            if part_of_speech(row.tags) == paradigm.part_of_speech
            or (word.lemma, part_of_speech(row.tags)) not in categories
        ]
        return word._replace(listed=tuple(dict.fromkeys((*word.listed, *rows))))

    amended = (replace(old, words=tuple(amend(old, word) for word in old.words)) for old in model.paradigms)
    return Model(tuple(amended), model.weights)
