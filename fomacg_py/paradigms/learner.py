"""Learn a model: generalise each table, and collapse equal paradigms."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from fomacg_py.base.errors import InputError, LimitError
from fomacg_py.base.files import StrPath, decode_text, read_bytes
from fomacg_py.paradigms.columns import Layout
from fomacg_py.paradigms.extract import align, generalize
from fomacg_py.paradigms.model import Model, Paradigm, Row, Table, Word
from fomacg_py.paradigms.notation import NEVER, VARIANT
from fomacg_py.paradigms.orders import respell, respellings, tell_of_capitals
from fomacg_py.paradigms.parts import add_marked_forms, add_words, category_of, has_place, misses, place_word
from fomacg_py.paradigms.pooling.filler import Filler
from fomacg_py.paradigms.reader import is_model, parse_model
from fomacg_py.paradigms.segments import Pattern, fits
from fomacg_py.paradigms.sheets import Notify
from fomacg_py.paradigms.tables import parse_tables, read_tables
from fomacg_py.paradigms.tags import Tags, derivation_target
from fomacg_py.paradigms.treebanks import Entry, gather

Slots = tuple[tuple[Pattern, Tags], ...]
Shape = tuple[Pattern, frozenset[tuple[Pattern, Tags]]]  # what makes two paradigms equal
Progress = Callable[[Sequence[Table]], Iterable[Table]]


def learn(
    paths: StrPath | Iterable[StrPath],
    *,
    parts: Iterable[StrPath] = (),
    layout: Layout | None = None,
    notify: Notify | None = None,
    progress: Progress | None = None,
) -> Model:
    """Learn paradigms from files of tables. A model among the files keeps its paradigms and words.

    The files in `parts` hold principal parts: their words get the rest of their forms from a paradigm.
    `notify` is told of what is skipped or may be misread, and `progress` wraps the tables, as `tqdm` does.
    """
    notify = notify or (lambda _: None)
    tables: list[Table] = []
    models: list[Model] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        name, data = os.fspath(path), read_bytes(path)
        if is_model(data):
            models.append(parse_model(decode_text(data, name, layout.encoding if layout else None), name))
        else:
            tables += parse_tables(data, name, layout, notify)
    partial = [table for path in parts for table in read_tables(path, layout, notify)]
    settled = [tags for model in models for one in model.paradigms for _, tags in one.slots]
    everything = [*tables, *partial]
    respell(everything, respellings(everything, settled), notify)
    tell_of_capitals(everything, settled, notify)
    lemmas = {table.lemma for table in tables if not _only_marked(table)}
    lemmas.update(word.lemma for model in models for one in model.paradigms for word in one.words)
    notes = [table for table in tables if _only_marked(table) and table.lemma in lemmas]
    whole = [table for table in tables if not _only_marked(table) or table.lemma not in lemmas]
    model = learn_tables(whole, models, progress)
    model = _add_by_parts(model, partial, notify)
    model = add_marked_forms(model, [_resolve(model, table) for table in notes])
    list(model.lexemes())  # refuses a derivation that leads nowhere
    return model


def learn_forms(entries: Iterable[Entry]) -> Model:
    """Learn from (lemma, form, tags) in any order, with the part of speech as the first tag.

    An entry with an empty part, or with a word past the limit of length, is left out.
    """
    return learn_tables(gather(entries, "forms"))


def _add_by_parts(model: Model, tables: Sequence[Table], notify: Notify) -> Model:
    """A word that fits no paradigm gets the nearest table, and with it a paradigm of its own."""
    fitting: list[Table] = []
    misfits: list[Table] = []
    slots = {tags for paradigm in model.paradigms for _, tags in paradigm.slots}
    for table in tables:
        if all(row.tags not in slots and "".join(row.tags).isdigit() for row in table.rows):
            table = _without_numbers(model, table, notify)
        (fitting if has_place(model.paradigms, table) else misfits).append(table)
    model = add_words(model, [_resolve(model, table) for table in fitting])
    if not misfits:
        return model
    filler = Filler(model)
    for table in misfits:
        given = [(row.form, row.tags) for row in table.rows if not row.mark]
        nearest = filler.nearest_table(table.lemma, category_of(table), given)
        table.rows[:] = dict.fromkeys([*(Row(*cell) for cell in nearest), *table.rows])
        outcome = "it gets the nearest table" if nearest else "it keeps only the forms given"
        notify(f"{table.source}: no paradigm fits {table.lemma}: {outcome}")
    return learn_tables(misfits, [model])


def _without_numbers(model: Model, table: Table, notify: Notify) -> Table:
    """A block of bare forms, for a model whose slots have tags. A form may then stand in any slot."""
    rows = [row._replace(tags=()) for row in table.rows if row.form != table.lemma]
    for paradigm in model.paradigms:
        if any(not misses(paradigm, values, rows) for values in fits(paradigm.lemma, table.lemma)):
            return table._replace(rows=rows)
    if rows:
        forms = ", ".join(row.form for row in rows)
        notify(f"{table.source}: left out, since no paradigm gives them: {forms}; give them with their tags")
    return table._replace(rows=[])


def _only_marked(table: Table) -> bool:
    return all(row.mark for row in table.rows)


def learn_tables(
    tables: Sequence[Table], models: Iterable[Model] = (), progress: Progress | None = None
) -> Model:
    collection = _Collection()
    for model in models:
        collection.add_model(model)
    shared: dict[Shape, tuple[Shape, Slots]] = {}
    options = [_options(table, shared) for table in (progress(tables) if progress else tables)]
    # Where a table has several best analyses, the paradigm that most tables allow keeps the model small.
    support = Counter(shape for choices in options for shape, _, _ in choices)
    support.update({shape: len(group.words) for shape, group in collection.groups.items()})
    chosen = [max(choices, key=lambda choice: support[choice[0]]) for choices in options]

    # Derivations name paradigms, so they are added once the inflection is known.
    deriving = [any(derivation_target(row.tags) for row in word.listed) for _, _, word in chosen]
    if any(deriving):
        plain = collection.copy()
        for shape, slots, word in chosen:
            plain.add(shape, slots, word._replace(listed=()))
        inflection = plain.model()
        for place in (place for place, derives in enumerate(deriving) if derives):
            chosen[place] = _with_derivations(inflection, tables[place], *chosen[place])
        targets = {
            derivation_target(tags)
            for _, slots, word in chosen
            for tags in (*(tags for _, tags in slots), *(row.tags for row in word.listed))
        }
        for target in inflection.paradigms:
            if target.name in targets:
                collection.name(target)
    for shape, slots, word in chosen:
        collection.add(shape, slots, word)
    return collection.model()


def _options(table: Table, shared: dict[Shape, tuple[Shape, Slots]]) -> list[tuple[Shape, Slots, Word]]:
    """The best analyses of a table. Marked forms and derivations take no part, and stay with the word."""
    rows, listed = table.rows, []
    if any(row.mark or row.tags[0][0] == ">" for row in rows):
        never = {(row.form, row.tags) for row in rows if row.mark == NEVER}
        listed = [row for row in rows if row.mark or derivation_target(row.tags)]
        rows = [
            row for row in rows if row not in listed and not {(row.form, row.tags), (row.form, ())} & never
        ]
    forms = [row.form for row in rows]
    try:
        analyses = generalize(forms if table.lemma in forms else [*forms, table.lemma])
    except LimitError as error:
        raise LimitError(f"{table.source}: {table.lemma[:40]}: {error}") from None
    options = []
    for values, patterns in analyses:
        slots = tuple([(patterns[row.form], row.tags) for row in rows])
        shape = (patterns[table.lemma], frozenset(slots))
        options.append((*shared.setdefault(shape, (shape, slots)), Word(table.lemma, values, tuple(listed))))
    return options


def _resolve(model: Model, table: Table) -> Table:
    """Turn each `>N`, `>word` or `>paradigm` into the name of the derived word's paradigm."""
    rows = []
    for row in table.rows:
        if target := derivation_target(row.tags):
            candidates = [one for one in model.paradigms if target in (one.part_of_speech, one.name)]
            candidates = candidates or [
                one for one in model.paradigms if any(word.lemma == target for word in one.words)
            ]
            candidates = [paradigm for paradigm in candidates if fits(paradigm.lemma, row.form)]
            if row.mark == NEVER:
                row = row._replace(tags=())
            elif candidates:
                row = row._replace(tags=(">" + place_word(candidates, Table(row.form, []))[0].name,))
            else:
                raise InputError(
                    f"{table.source}: {row.form!r} fits no paradigm of {target!r}; "
                    "after `>`, name a part of speech or a word that has a table"
                )
        rows.append(row)
    return table._replace(rows=rows)


def _with_derivations(
    model: Model, table: Table, shape: Shape, slots: Slots, word: Word
) -> tuple[Shape, Slots, Word]:
    """Move into the paradigm each derivation that the word's variables can spell."""
    listed: list[Row] = []
    for row in _resolve(model, table._replace(rows=list(word.listed))).rows:
        pattern = None if row.mark else align(word.values, row.form)
        if pattern:
            slots += ((pattern, row.tags),)
        else:
            listed.append(row if row.mark else row._replace(mark=VARIANT))
    return (shape[0], frozenset(slots)), slots, word._replace(listed=tuple(listed))


@dataclass
class _Group:
    slots: Slots
    name: str = ""
    words: dict[Word, None] = field(default_factory=dict)


class _Collection:
    """Words by the shape of their paradigm."""

    def __init__(self) -> None:
        self.groups: dict[Shape, _Group] = {}

    def copy(self) -> _Collection:
        other = _Collection()
        other.groups = {
            shape: replace(group, words=dict(group.words)) for shape, group in self.groups.items()
        }
        return other

    def add(self, shape: Shape, slots: Slots, word: Word) -> None:
        if shape not in self.groups:
            self.groups[shape] = _Group(slots)
        self.groups[shape].words[word] = None

    def name(self, paradigm: Paradigm) -> None:
        shape = (paradigm.lemma, frozenset(paradigm.slots))
        self.groups.setdefault(shape, _Group(paradigm.slots)).name = paradigm.name

    def add_model(self, model: Model) -> None:
        """Add a model's paradigms under their own names, where those are free."""
        taken = {group.name for group in self.groups.values()}
        names = {}
        for paradigm in model.paradigms:
            equal = None if paradigm.derives else self.groups.get((paradigm.lemma, frozenset(paradigm.slots)))
            names[paradigm.name] = equal.name if equal else _free_name(paradigm.name, taken)
            if not equal and not paradigm.derives:
                self.name(replace(paradigm, name=names[paradigm.name]))

        def renamed(tags: Tags) -> Tags:
            return (">" + names[target],) if (target := derivation_target(tags)) else tags

        for paradigm in model.paradigms:
            slots = tuple((pattern, renamed(tags)) for pattern, tags in paradigm.slots)
            shape = (paradigm.lemma, frozenset(slots))
            if paradigm.derives:
                equal = self.groups.get(shape)
                if equal and equal.name != names[paradigm.name]:  # both names may be targets: keep both
                    shape = (paradigm.lemma, frozenset({*slots, ((), (names[paradigm.name],))}))
                self.groups.setdefault(shape, _Group(slots, names[paradigm.name]))
            for word in paradigm.words:
                listed = tuple(row._replace(tags=renamed(row.tags)) for row in word.listed)
                self.add(shape, slots, word._replace(listed=listed))

    def model(self) -> Model:
        """The paradigms by size, each named after its shortest word."""
        taken = {group.name for group in self.groups.values()}
        paradigms = []
        for shape, group in sorted(self.groups.items(), key=lambda item: -len(item[1].words)):
            paradigm = Paradigm(group.name, shape[0], group.slots, tuple(group.words))
            if not group.name:
                lemma = min((word.lemma for word in group.words), key=lambda lemma: (len(lemma), lemma))
                name = "__".join(filter(None, (lemma, paradigm.part_of_speech)))
                paradigm = replace(paradigm, name=_free_name(name.replace(" ", "_").replace(";", "_"), taken))
            paradigms.append(paradigm)
        return Model(tuple(paradigms))


def _free_name(wanted: str, taken: set[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    taken.add(name)
    return name
