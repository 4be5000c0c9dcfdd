"""What an edit of a grammar fixed and broke.

A piece of gold is a reading, an attachment or an attachment's label. It is *fixed* where the new version has
it and the old one does not, and *broken* the other way round.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.tools.common.rulebook import Rulebook, marks_of
from fomacg_py.tools.common.texts import Run, kept
from fomacg_py.tools.eval.gold import Gold
from fomacg_py.tools.eval.scoring import attachment_text, culprits, figures, parent_place, summary, tally


class Version(NamedTuple):
    """A grammar, and its trace of the input."""

    book: Rulebook
    text: Run


class _Piece(NamedTuple):
    kind: str  # reading, attachment or label
    gold: str


class Baseline:
    """The old version, scored once. A new one is then scored only on the cohorts where the two differ."""

    def __init__(self, gold: Gold, old: Version) -> None:
        if not gold.serves(old.book):
            raise InputError(
                f"{old.book.grammar.name}: its MAPPING-PREFIX or SUBREADINGS is not the new version's, "
                "so the two read the gold differently; score each alone"
            )
        self._gold = gold
        self._old = old
        self._counts = tally(gold, old.text)
        self._before = figures(gold, tally(gold, gold.before))

    def judge(self, new: Version) -> dict[str, Any]:
        gold, old = self._gold, self._old
        places = sorted((new.text.changed_places(old.text) | gold.parents.keys()) & gold.wanted.keys())
        counts = self._counts - tally(gold, old.text, places) + tally(gold, new.text, places)
        scores = {"before": self._before, "after": figures(gold, counts)}
        verdict: dict[str, Any] = {"fixed": [], "broken": [], "less_ambiguous": 0, "more_ambiguous": 0}
        for place in places:
            had, has = self._pieces(old, place), self._pieces(new, place)
            verdict["fixed"] += [self._describe(new, place, piece, True) for piece in sorted(has - had)]
            verdict["broken"] += [self._describe(new, place, piece, False) for piece in sorted(had - has)]
            if had == has:
                growth = len(self._readings(new, place)) - len(self._readings(old, place))
                verdict["less_ambiguous"] += growth < 0
                verdict["more_ambiguous"] += growth > 0
        against = {"grammar": old.book.grammar.name, "after": figures(gold, self._counts), **verdict}
        return {**summary(gold, new.text, scores), "against": against}

    def _readings(self, version: Version, place: int) -> set[str]:
        at = version.text.positions.get(place)
        return set() if at is None else self._gold.spell_all(kept(version.text.cohort(at)))

    def _pieces(self, version: Version, place: int) -> set[_Piece]:
        """The pieces of a cohort's gold that a version has."""
        gold, text = self._gold, version.text
        pieces = {_Piece("reading", each) for each in self._readings(version, place) & gold.wanted[place]}
        if place in gold.parents and place in text.positions:
            at = text.positions[place]
            if parent_place(text, at) == gold.parents[place]:
                pieces.add(_Piece("attachment", attachment_text(gold, place)))
            if gold.labels_of(text.cohort(at)) == gold.labels.get(place):
                pieces.add(_Piece("label", " ".join(sorted(gold.labels[place]))))
        return pieces

    def _describe(self, new: Version, place: int, piece: _Piece, fixed: bool) -> dict[str, Any]:
        old = self._old
        # A reading is fixed or broken by the rule that takes it away, and the rest by the rule that sets it.
        versions = (old, new) if fixed and piece.kind == "reading" else (new, old)
        blamed = [
            (each, row) for each in versions for row in self._rules(each, place, piece) if row is not None
        ]
        version, row = blamed[0] if blamed else (None, 0)
        text = new.text if place in new.text.positions else old.text
        return {
            "cohort": place,
            "sentence": text.sentence(text.positions[place]),
            **piece._asdict(),
            "rule": version and version.book.describe(row),
            "version": version and ("new" if version is new else "old"),
        }

    def _rules(self, version: Version, place: int, piece: _Piece) -> Iterator[int | None]:
        """The rows of the rules that decided a piece of gold in one version, the likeliest first."""
        book, text = version
        if (at := text.positions.get(place)) is None:
            return
        readings = kept(text.cohort(at))
        made = [reading for reading in readings if self._gold.spell(reading) == piece.gold]
        if piece.kind == "attachment":
            yield book.attacher(text, at)
        elif piece.kind == "label":
            yield from (row for reading in readings for row in reversed(book.rewriters(reading)))
        elif made:
            yield from (
                row for reading in made for row in reversed(book.rewriters(reading) or marks_of(reading))
            )
        else:
            yield from culprits(self._gold, book, text, at, piece.gold)
