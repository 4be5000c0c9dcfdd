# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Tags sentences with a folder from `fomacg bootstrap`.

The words go to the grammar as a VISL stream, the same that CG-3 would be given. Their rows wait meanwhile,
and writing.py joins them to what comes back.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from fomacg_py.analyzer import load_analyzer
from fomacg_py.base.errors import FomacgError
from fomacg_py.streams.conllu_rows import Sentence
from fomacg_py.tools.bootstrap._cohort_lines import marked, shielded
from fomacg_py.tools.bootstrap.folder import (
    ANALYZER,
    COUNTS,
    GRAMMAR,
    edited_files,
    load_counts,
    load_settings,
)
from fomacg_py.tools.bootstrap.lexicon import Lexicon
from fomacg_py.tools.bootstrap.tokens import Tokenizer

if TYPE_CHECKING:
    from fomacg_py.analyzer.chain import Stream

SENTENCE_END = "</s>\n"  # a line of text in the stream
BATCH_SIZE = 128  # sentences; guessing and the grammar each run faster while their tables stay in the cache
_MOST_REMEMBERED = 1 << 17  # cohorts

Tagged = tuple[Sentence, str]  # a sentence, and its cohorts in the VISL stream


class Tagger:
    """With `checksums`, an analyzer is not asked what the counts tell, if neither file has been changed.

    A tagger belongs to one thread.
    """

    def __init__(self, folder: str, *, checksums: bool = True) -> None:
        self.settings = load_settings(folder)
        self.grammar_path = os.path.join(folder, GRAMMAR)
        analyzer = load_analyzer(os.path.join(folder, ANALYZER))
        self._look_up = partial(analyzer.lookup, dictionary_case=True)
        in_step = checksums and not edited_files(folder, (ANALYZER, COUNTS))
        self._lexicon = Lexicon(
            load_counts(folder), self.settings.weights, None if in_step else self._look_up
        )
        self._cohorts: dict[str | tuple[str, bool, bool], str] = {}

    def tokenizer(self) -> Tokenizer:
        return Tokenizer(self.settings.habits, lambda form: bool(self._look_up(form)))

    def _cohort(self, form: str, opening: bool = False, last: bool = False) -> str:
        key = (form, opening, last) if opening or last else form
        cohort = self._cohorts.get(key)
        if cohort is None:
            lines = "".join(marked(form, self._lexicon.readings(form, opening), last))
            cohort = self._cohorts[key] = f'"<{shielded(form)}>"\n{lines}'
        return cohort

    def analyses(self, sentence: Sentence) -> str:
        """The sentence as the grammar gets it."""
        if len(self._cohorts) > _MOST_REMEMBERED:
            self._cohorts.clear()
        forms = [row.form for row in sentence.words]
        if len(forms) < 2:
            return self._cohort(forms[0], True, True) if forms else ""
        known = self._cohorts.get
        middle = [known(form) or self._cohort(form) for form in forms[1:-1]]
        return "".join([self._cohort(forms[0], opening=True), *middle, self._cohort(forms[-1], last=True)])

    def tag(
        self, sentences: Iterable[Sentence], session: Stream, *, eager: bool, batch_size: int
    ) -> Iterator[Tagged]:
        """With `eager`, no sentence waits for the next, which the grammar then cannot see."""
        waiting: deque[Sentence] = deque()
        rest = ""

        def decided(output: bytes) -> Iterator[Tagged]:
            nonlocal rest
            *ended, rest = (rest + output.decode()).split("\n" + SENTENCE_END)
            for cohorts in ended:
                yield waiting.popleft(), cohorts.lstrip("\n") + "\n"

        def drained() -> Iterator[Tagged]:
            nonlocal rest
            yield from decided(session.finish())
            while waiting:  # those that have no words, or whose last cohort a rule has removed
                yield waiting.popleft(), rest.replace(SENTENCE_END, "").lstrip("\n")
                rest = ""

        try:
            for batch in _batches(sentences, 1 if eager else batch_size):
                waiting.extend(batch)
                stream = "".join([self.analyses(each) + SENTENCE_END for each in batch if each.rows])
                yield from decided(session.feed(stream.encode()))
                if eager or batch[-1].flush:
                    yield from drained()
        except FomacgError:
            yield from drained()
            raise
        yield from drained()


def _batches(sentences: Iterable[Sentence], size: int) -> Iterator[list[Sentence]]:
    """A flush ends a batch, and so does a fault, which is raised after it."""
    batch: list[Sentence] = []
    try:
        for sentence in sentences:
            batch.append(sentence)
            if len(batch) == size or sentence.flush:
                yield batch
                batch = []
    except FomacgError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
