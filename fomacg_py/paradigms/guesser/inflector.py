"""Give the whole table of a lemma, known or not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms._evidence import LONGEST_WORD
from fomacg_py.paradigms.counts import attestation, count_of
from fomacg_py.paradigms.evidence import Evidence
from fomacg_py.paradigms.guesser.ranker import Candidate, Ranker
from fomacg_py.paradigms.model import Cell, Model, Paradigm, Row, Word
from fomacg_py.paradigms.parts import misses
from fomacg_py.paradigms.pooling.filler import Filler
from fomacg_py.paradigms.segments import normalize

METHODS = ("best", "svm", "suffix")
CORPUS_WEIGHT = 0.3  # chosen on held-out tables; more lets the forms of other words decide
CORPUS_CANDIDATES = 20
DECISIVE = 20  # how many times commoner than the best table's forms a rival's must be, to win outright
COMPLETED_CANDIDATES = 5


def can_train() -> bool:
    """Whether the extra named `guess` is installed."""
    try:
        return find_spec("sklearn") is not None
    except ImportError:
        return False


def train(model: Model, step: Callable[[], object] | None = None) -> Model:
    """The model with a classifier trained on its words. `step` is called as each round begins."""
    try:
        from fomacg_py.paradigms.guesser.training import train_weights
    except ImportError as error:
        raise InputError(f"training needs the extra: pip install 'fomacg[guess]' ({error})") from None
    return Model(model.paradigms, train_weights(model, step or (lambda: None)))


class Inflector:
    """Inflects lemmas by the best method that the model allows, or by `method`. Threads may share it.

    `counts` maps lower-case forms to their counts in a corpus, and favours tables that it attests.
    Forms that a table lacks are inferred, unless `keep_gaps` is set.
    """

    def __init__(
        self,
        model: Model,
        method: str | None = None,
        counts: Mapping[str, float] | None = None,
        keep_gaps: bool = False,
    ) -> None:
        self.method = method or ("best" if model.weights else "suffix")
        if self.method not in METHODS:
            raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
        if self.method != "suffix" and not model.weights:
            raise InputError(
                f"the method {method} needs a trained model: install 'fomacg[guess]', "
                "and run `fomacg learn MODEL -o MODEL`"
            )
        self._model = model
        self._counts = counts
        self._keep_gaps = keep_gaps
        self._filler = Filler(model, counts=counts)
        self._ranker = Ranker(Evidence(model.paradigms))
        self._known: dict[str, list[tuple[Paradigm, Word]]] = defaultdict(list)
        for paradigm, word in model.lexemes():
            self._known[word.lemma].append((paradigm, word))

    def __reduce__(self) -> tuple[type[Inflector], tuple[object, ...]]:
        return Inflector, (self._model, self.method, self._counts, self._keep_gaps)

    def inflect(self, lemma: str, part_of_speech: str = "", parts: Sequence[str] = ()) -> list[Cell]:
        """The (form, tags) of a lemma. A known lemma gets its own tables, and a misfit the nearest one.

        `parts` are forms that the table must have. If no paradigm gives them, there is no table.
        """
        lemma, rows = normalize(lemma), [Row(normalize(part), ()) for part in parts]
        own = [
            self._completed(lemma, paradigm.table(word), word.listed)
            for paradigm, word in self._known.get(lemma, ())
            if part_of_speech in ("", paradigm.part_of_speech)
        ]
        if own := [table for table in own if _has_parts(table, rows)]:
            return list(dict.fromkeys(cell for table in own for cell in table))
        if not 0 < len(lemma) <= LONGEST_WORD:
            return []
        ranked = self._rank(lemma, part_of_speech)
        if not ranked:
            table = self._filler.nearest_table(lemma, part_of_speech)
            return table if _has_parts(table, rows) else []
        if not rows:
            return self._new_table(lemma, ranked[0].table(), rows)
        # Principal parts may point at a paradigm that is too unlikely for the shortlist.
        for one in ranked + self._ranker.by_suffix(lemma, part_of_speech):
            if not misses(one.paradigm, one.values, rows):
                return self._new_table(lemma, one.table(), rows)
        # Or they may stand in slots that no one paradigm has together.
        tables = (self._new_table(lemma, one.table(), rows) for one in ranked[:COMPLETED_CANDIDATES])
        return next((table for table in tables if _has_parts(table, rows)), [])

    def fits(self, lemma: str, part_of_speech: str = "") -> bool:
        """Whether the lemma is known, or has the shape of some paradigm's lemmas."""
        lemma = normalize(lemma)
        known = any(part_of_speech in ("", one.part_of_speech) for one, _ in self._known.get(lemma, ()))
        return known or any(self._ranker.fitting(lemma, part_of_speech))

    def _completed(self, lemma: str, table: list[Cell], listed: Sequence[Row] = ()) -> list[Cell]:
        return table if self._keep_gaps else self._filler.completed(lemma, table, listed)

    def _new_table(self, lemma: str, table: list[Cell], parts: Sequence[Row]) -> list[Cell]:
        """From scattered forms, a paradigm gives only the kind of word. Votes know each form better."""
        if self._keep_gaps or not self._filler.gaps.are_scattered:
            return self._completed(lemma, table)
        given = [cell for cell in table if Row(cell[0], ()) in parts]
        return self._filler.whole_table(lemma, given, [tags for _, tags in table])

    def _rank(self, lemma: str, category: str) -> list[Candidate]:
        weights, counts = self._model.weights, self._counts
        if self.method == "suffix" or weights is None:
            ranked = self._ranker.by_suffix(lemma, category)
        elif self.method == "svm":
            ranked = self._ranker.by_svm(lemma, weights, category)
        else:
            ranked = self._ranker.by_ranker(lemma, weights, category)
        return _by_corpus(ranked[:CORPUS_CANDIDATES], counts) if counts and ranked else ranked


def _has_parts(table: Sequence[Cell], parts: Sequence[Row]) -> bool:
    return {row.form for row in parts} <= {form for form, _ in table}


def _by_corpus(ranked: list[Candidate], counts: Mapping[str, float]) -> list[Candidate]:
    """Attested forms add to a table's score. And no lead saves a table that the corpus contradicts."""
    forms = [{form for form, _ in candidate.table()} for candidate in ranked]
    scores = [
        one.score + CORPUS_WEIGHT * attestation(own, counts) for one, own in zip(ranked, forms, strict=True)
    ]
    order = sorted(range(len(ranked)), key=scores.__getitem__, reverse=True)
    leader = order[0]

    def refutes_leader(rival: int) -> bool:
        if ranked[rival].paradigm.part_of_speech != ranked[leader].paradigm.part_of_speech:
            return False
        doubted = [count_of(form, counts) for form in forms[leader] - forms[rival]]
        offered = [count_of(form, counts) for form in forms[rival] - forms[leader]]
        # One common form in the place of several rare ones is likelier to be another word.
        return 0 < len(doubted) <= len(offered) and min(offered) >= DECISIVE * (max(doubted) + 1)

    return [ranked[place] for place in sorted(order, key=refutes_leader, reverse=True)]
