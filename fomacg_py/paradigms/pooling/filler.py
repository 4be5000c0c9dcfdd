"""Fill the gaps of tables from the words of a model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from fomacg_py.paradigms._analogy import LEMMA
from fomacg_py.paradigms.evidence import open_paradigms
from fomacg_py.paradigms.extract import MAX_FORM
from fomacg_py.paradigms.model import Cell, Model, Paradigm, Row, Word
from fomacg_py.paradigms.notation import NEVER
from fomacg_py.paradigms.pooling.bridges import Bridges
from fomacg_py.paradigms.pooling.gaps import Gaps, slots_of
from fomacg_py.paradigms.pooling.inference import Inference
from fomacg_py.paradigms.pooling.matches import Matches
from fomacg_py.paradigms.pooling.pool import Forms, Pool, Slot, part_particle
from fomacg_py.paradigms.pooling.weights import weighting
from fomacg_py.paradigms.segments import normalize, shared_suffix
from fomacg_py.paradigms.tags import Tags, unordered

Listed = tuple[Paradigm, Word]


def known_tables(model: Model) -> list[tuple[str, list[Cell]]]:
    return [(word.lemma, paradigm.table(word)) for paradigm, word in model.lexemes()]


def is_banned(form: str, tags: Tags, listed: Iterable[Row]) -> bool:
    """Whether a starred row forbids the form, in this slot or in all."""
    slots = ((), unordered(tags))
    return any(row.mark == NEVER and row.form == form and unordered(row.tags) in slots for row in listed)


class Filler:
    """Infers forms by analogy, with any model, trained or not. Threads may share it.

    `tables` are further words to draw on, each a lemma with its (form, tags).
    `counts` maps lower-case forms to their counts in a corpus, and favours those that it attests.
    """

    def __init__(
        self,
        model: Model,
        tables: Iterable[tuple[str, Sequence[Cell]]] = (),
        counts: Mapping[str, float] | None = None,
    ) -> None:
        self._model = model
        self._counts = counts
        self._tables = list(tables)
        self._weights = weighting(model.weights.votes if model.weights else {})
        self.gaps = Gaps(model.paradigms)

    def __reduce__(self) -> tuple[type[Filler], tuple[object, ...]]:
        return Filler, (self._model, self._tables, self._counts)

    @cached_property
    def _pool(self) -> Pool:
        return Pool([*known_tables(self._model), *self._tables])

    @cached_property
    def _listed(self) -> dict[str, list[Row]]:
        listed: dict[str, list[Row]] = {}
        for paradigm in self._model.paradigms:
            for word in paradigm.words:
                if word.listed:
                    listed.setdefault(word.lemma, []).extend(word.listed)
        return listed

    @cached_property
    def _matches(self) -> Matches:
        return Matches(() if self.gaps.are_scattered else self._model.paradigms, self._pool)

    @cached_property
    def _bridges(self) -> Bridges:
        pool, weights = self._pool, self._weights
        return Bridges(pool, lambda lemma, slot: Inference(pool, weights, {LEMMA: lemma}).direct(slot).form)

    def fill(self, lemma: str, given: Iterable[Cell], wanted: Iterable[Tags]) -> list[str]:
        """The form of the lemma for each wanted slot, given some (form, tags) of it.

        A form is empty if the model bans it, or if no table has its slot and no three make a proportion.
        """
        pool = self._pool
        forms = pool.forms(normalize(lemma), ((normalize(form), tags) for form, tags in given if form))
        if not lemma or max(map(len, forms.values())) > MAX_FORM:
            return ["" for _ in wanted]
        inferences: dict[str, Inference] = {}
        found = []
        for tags in wanted:
            slot = pool.slot(tags)
            category = pool.category(slot)
            if category not in inferences:
                known = self._all_known(forms, category)
                inferences[category] = Inference(pool, self._weights, known, self._counts)
            form = normalize(part_particle(inferences[category].form(slot, self._bridges, self._matches)))
            found.append("" if is_banned(form, tags, self._listed.get(forms[LEMMA], ())) else form)
        return found

    def _all_known(self, given: Forms, category: str) -> Forms:
        """The given forms of one part of speech, and those of the lemma's tables that agree with them."""
        pool = self._pool

        def belongs(slot: Slot) -> bool:
            return slot == LEMMA or not category or pool.category(slot) in (category, "")

        forms = {slot: form for slot, form in given.items() if belongs(slot)}
        for number in pool.by_lemma.get(given[LEMMA], ()):
            table = {slot: form for slot, form in pool.tables[number].items() if belongs(slot)}
            if all(forms.get(slot, form) == form for slot, form in table.items()):
                forms |= table
        return forms

    def inferred(self, lemma: str, table: Sequence[Cell], listed: Sequence[Row] = ()) -> list[Cell]:
        """The cells that a table lacks. A slot with a starred row among those `listed` stays empty."""
        starred = {row.tags for row in listed if row.mark == NEVER}
        missing = self.gaps.missing(list(dict.fromkeys(tags for _, tags in table)))
        missing = [tags for tags in missing if tags not in starred]
        if not missing:
            return []
        cells = zip(self.fill(lemma, table, missing), missing, strict=True)
        return [(form, tags) for form, tags in cells if form]

    def completed(self, lemma: str, table: list[Cell], listed: Sequence[Row] = ()) -> list[Cell]:
        """The table with the inferred cells in their places."""
        cells = table + self.inferred(lemma, table, listed)
        if len(cells) == len(table):
            return table
        order = self.gaps.in_order(list(dict.fromkeys(tags for _, tags in cells)))
        return sorted(cells, key=lambda cell: order.index(cell[1]))

    def whole_table(self, lemma: str, given: Sequence[Cell], slots: Sequence[Tags]) -> list[Cell]:
        """A table with these slots, and all that go with them."""
        slots = list(dict.fromkeys(slots))
        slots = self.gaps.in_order(slots + self.gaps.missing(slots))
        cells = zip(self.fill(lemma, given, slots), slots, strict=True)
        return [(form, tags) for form, tags in cells if form]

    def nearest_table(self, lemma: str, part_of_speech: str = "", given: Sequence[Cell] = ()) -> list[Cell]:
        """For a lemma that fits no paradigm: a table with the slots of the one whose words end most alike."""
        own = [one for one in self._model.paradigms if part_of_speech in ("", one.part_of_speech)]

        def nearness(paradigm: Paradigm) -> tuple[int, int, int]:
            shared_slots = len({tags for _, tags in given}.intersection(slots_of(paradigm)))
            suffix = max((shared_suffix(lemma, word.lemma) for word in paradigm.words), default=0)
            return shared_slots, suffix, len(paradigm.words)

        nearest = max(open_paradigms(own) or own, key=nearness, default=None)
        return self.whole_table(lemma, given, slots_of(nearest)) if nearest else []


def with_inferred(model: Model, progress: Callable[[Sequence[Listed]], Iterable[Listed]] = iter) -> Model:
    """The model with the inferred forms listed under its words, so that an analyzer gets them too.

    `progress` wraps the words, as `tqdm` does.
    """
    filler = Filler(model)
    words: dict[Paradigm, list[Word]] = {paradigm: [] for paradigm in model.paradigms}
    for paradigm, word in progress([(one, word) for one in model.paradigms for word in one.words]):
        cells = filler.inferred(word.lemma, paradigm.table(word), word.listed)
        words[paradigm].append(word._replace(listed=(*word.listed, *(Row(*cell) for cell in cells))))
    return Model(tuple(replace(old, words=tuple(new)) for old, new in words.items()), model.weights)
