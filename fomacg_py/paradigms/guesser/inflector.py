"""Give the whole table of a lemma, known or not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms._evidence import LONGEST_WORD
from fomacg_py.paradigms.guesser.evidence import Evidence
from fomacg_py.paradigms.guesser.ranker import Candidate, Ranker, attestation
from fomacg_py.paradigms.model import Cell, Model, Paradigm, Row, Word
from fomacg_py.paradigms.parts import misses
from fomacg_py.paradigms.segments import normalize

METHODS = ("best", "svm", "suffix")
CORPUS_WEIGHT = 0.3  # chosen on held-out tables; more lets the forms of other words decide
CORPUS_CANDIDATES = 20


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
    return Model(model.paradigms, train_weights(model.paradigms, step or (lambda: None)))


class Inflector:
    """Inflects lemmas by the best method that the model allows, or by `method`. Threads may share it.

    `counts` maps lower-case forms to their counts in a corpus, and favours tables that it attests.
    """

    def __init__(
        self, model: Model, method: str | None = None, counts: Mapping[str, float] | None = None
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
        self._ranker = Ranker(Evidence(model.paradigms))
        self._known: dict[str, list[tuple[Paradigm, Word]]] = defaultdict(list)
        for paradigm, word in model.lexemes():
            self._known[word.lemma].append((paradigm, word))

    def __reduce__(self) -> tuple[type[Inflector], tuple[object, ...]]:
        return Inflector, (self._model, self.method, self._counts)

    def inflect(self, lemma: str, part_of_speech: str = "", parts: Sequence[str] = ()) -> list[Cell]:
        """The (form, tags) of a lemma, or nothing if no paradigm fits it.

        A known lemma gets its own tables. `parts` are forms that the table must have.
        """
        lemma, rows = normalize(lemma), [Row(normalize(part), ()) for part in parts]
        known = self._known.get(lemma, ())
        own = [one.table(word) for one, word in known if part_of_speech in ("", one.part_of_speech)]
        own = [table for table in own if {row.form for row in rows} <= {form for form, _ in table}]
        if own:
            return list(dict.fromkeys(cell for table in own for cell in table))
        if not 0 < len(lemma) <= LONGEST_WORD:
            return []
        ranked = self._rank(lemma, part_of_speech)
        if rows:
            # Principal parts may point at a paradigm that is too unlikely for the shortlist.
            ranked += self._ranker.by_suffix(lemma, part_of_speech)
            ranked = [one for one in ranked if not misses(one.paradigm, one.values, rows)]
        return ranked[0].table() if ranked else []

    def _rank(self, lemma: str, category: str) -> list[Candidate]:
        weights, counts = self._model.weights, self._counts
        if self.method == "suffix" or weights is None:
            ranked = self._ranker.by_suffix(lemma, category)
        elif self.method == "svm":
            ranked = self._ranker.by_svm(lemma, weights, category)
        else:
            ranked = self._ranker.by_ranker(lemma, weights, category)
        if not counts:
            return ranked
        return sorted(
            ranked[:CORPUS_CANDIDATES],
            key=lambda one: -one.score - CORPUS_WEIGHT * attestation(one.table(), counts),
        )
