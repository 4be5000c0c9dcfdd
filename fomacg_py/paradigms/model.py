"""A model: paradigms, their words, and the forms that they produce."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fomacg_py.base.errors import InputError, LimitError
from fomacg_py.base.files import StrPath, write_atomic
from fomacg_py.paradigms.notation import NEVER, Weights
from fomacg_py.paradigms.segments import Pattern, Values, fill, fits
from fomacg_py.paradigms.tags import Tags, derivation_target, part_of_speech
from fomacg_py.paradigms.writer import model_text

MAX_DERIVATIONS = 3
MAX_DERIVED = 1000  # words for each listed one, on average

Cell = tuple[str, Tags]  # a form and its tags


class Row(NamedTuple):
    """A form as a table or a word lists it. The mark is VARIANT, NEVER or empty."""

    form: str
    tags: Tags
    mark: str = ""


class Table(NamedTuple):
    lemma: str
    rows: list[Row]
    source: str = "table"  # the file and line, for messages


class Word(NamedTuple):
    lemma: str
    values: Values
    listed: tuple[Row, ...] = ()


@dataclass(frozen=True, eq=False)
class Paradigm:
    name: str
    lemma: Pattern
    slots: tuple[tuple[Pattern, Tags], ...]
    words: tuple[Word, ...] = ()

    @cached_property
    def part_of_speech(self) -> str:
        return next(filter(None, (part_of_speech(tags) for _, tags in self.slots)), "")

    @cached_property
    def endings(self) -> frozenset[str]:
        return frozenset(pattern[-1] for pattern, _ in self.slots)

    @cached_property
    def derives(self) -> bool:
        return any(derivation_target(tags) for _, tags in self.slots)

    @cached_property
    def stems(self) -> tuple[Pattern, ...]:
        """The distinct patterns of the slots, without their endings."""
        return tuple(dict.fromkeys((*pattern[:-1], "") for pattern, _ in self.slots))

    @cached_property
    def _by_stem(self) -> list[tuple[int, str, Tags]]:
        numbers = {stem: number for number, stem in enumerate(self.stems)}
        return [(numbers[(*pattern[:-1], "")], pattern[-1], tags) for pattern, tags in self.slots]

    def cells(self, word: Word) -> list[Cell]:
        """The slots of `word`, derivations included, after blocking, variants and starred forms."""
        stems = [fill(stem, word.values) for stem in self.stems]
        cells = [(stems[stem] + ending, tags) for stem, ending, tags in self._by_stem]
        if not word.listed:
            return cells
        blocked = {row.tags for row in word.listed if not row.mark}
        never = {(row.form, row.tags) for row in word.listed if row.mark == NEVER}
        cells = [cell for cell in cells if cell[1] not in blocked]
        cells += [(row.form, row.tags) for row in word.listed if row.mark != NEVER]
        order = {tags: place for place, (_, tags) in enumerate(self.slots)}
        cells.sort(key=lambda cell: order.get(cell[1], len(order)))
        return [cell for cell in dict.fromkeys(cells) if cell not in never and (cell[0], ()) not in never]

    def table(self, word: Word) -> list[Cell]:
        """The inflected forms of `word`."""
        cells = self.cells(word)
        if self.derives or word.listed:
            return [cell for cell in cells if not derivation_target(cell[1])]
        return cells


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Paradigms with their words. It never changes, so threads may share it."""

    paradigms: tuple[Paradigm, ...]
    weights: Weights | None = None

    def __repr__(self) -> str:
        words = sum(len(paradigm.words) for paradigm in self.paradigms)
        return f"<Model of {len(self.paradigms)} paradigms and {words} words>"

    @cached_property
    def by_name(self) -> dict[str, Paradigm]:
        return {paradigm.name: paradigm for paradigm in self.paradigms}

    def lexemes(self) -> Iterator[tuple[Paradigm, Word]]:
        """Every word with its paradigm: those that the model lists, then those derived from them."""
        level = [(paradigm, word) for paradigm in self.paradigms for word in paradigm.words]
        yield from level
        # A word of the lexicon blocks a derived one with the same lemma and part of speech.
        seen = {(word.lemma, paradigm.part_of_speech) for paradigm, word in level}
        left = MAX_DERIVED * len(level)
        for _ in range(MAX_DERIVATIONS):
            parents, level = level, []
            for parent, base in parents:
                for paradigm, word in self.derived(parent, base):
                    if (left := left - 1) < 0:
                        raise LimitError(
                            f"the derivations of paradigm {parent.name} make over {MAX_DERIVED:,} words "
                            "for each word of the model; look for a cycle among them"
                        )
                    if (word.lemma, paradigm.part_of_speech) not in seen:
                        seen.add((word.lemma, paradigm.part_of_speech))
                        level.append((paradigm, word))
            yield from level

    def derived(self, paradigm: Paradigm, word: Word) -> Iterator[tuple[Paradigm, Word]]:
        """The words one derivation away from `word`. They inherit its starred forms that have no tags."""
        if not paradigm.derives and not word.listed:
            return
        never = tuple(row for row in word.listed if row.mark == NEVER and not row.tags)
        for lemma, tags in paradigm.cells(word):
            if name := derivation_target(tags):
                target = self.by_name[name]
                ways = fits(target.lemma, lemma)
                if not ways:
                    raise InputError(
                        f"{lemma!r}, derived from {word.lemma!r}, does not fit the lemma of paradigm {name}; "
                        "list the right form under the word, or star this one"
                    )
                yield target, Word(lemma, likeliest_values(ways, target.words), never)

    def entries(self) -> Iterator[tuple[str, str, Tags]]:
        """Every (lemma, form, tags) that the model produces."""
        for paradigm, word in self.lexemes():
            lemma = word.lemma
            for form, tags in paradigm.table(word):
                yield lemma, form, tags

    def save(self, path: StrPath) -> None:
        write_atomic(path, model_text(self))


def likeliest_values(ways: Sequence[Values], words: Sequence[Word]) -> Values:
    """Of several ways to fill the variables, the one most like those of a paradigm's words."""
    if len(ways) == 1:
        return ways[0]

    def likeness(values: Values) -> int:
        return sum(
            2 * (value == known) + (len(value) == len(known)) + (value[-1:] == known[-1:])
            for word in words[:200]
            for value, known in zip(values[1:], word.values[1:], strict=True)
        )

    return max(ways, key=likeness)
