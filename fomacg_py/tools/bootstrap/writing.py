"""Writes tagged sentences: as CoNLL-U into their own rows, or as a stream."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from fomacg_py.streams import apertium, conllu, visl
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.conllu_rows import NOTHING, Sentence
from fomacg_py.streams.conllu_tags import columns_of
from fomacg_py.streams.items import Context, Token, Word
from fomacg_py.tools.bootstrap import marks
from fomacg_py.tools.bootstrap._cohort_lines import filled_rows, unshielded
from fomacg_py.tools.bootstrap.reanalysis import reanalysed

_MARKS = re.compile(f" (?:{'|'.join(marks.MARKS)})(?![^ ])")
_MOST_REMEMBERED = 1 << 14
_LATER_READINGS = re.compile(r'^(\t".*\n(?:\t\t.*\n)*)(?:\t.*\n)+', re.M)
_COHORT = re.compile(r'^"<.*\n(?:;?\t.*\n)*', re.M)


class _ColumnsByTags(dict[str, "tuple[str, str] | None"]):
    """UPOS and FEATS, unless rules have added something else."""

    def __missing__(self, tags: str) -> tuple[str, str] | None:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        unmarked = _MARKS.sub("", tags)
        if unmarked != tags:
            plain = self[unmarked]
        else:
            columns = columns_of(tags.split(" "))
            added = columns.others or columns.deprel != NOTHING or " #" in tags
            plain = None if added else (columns.upos, columns.feats)
        self[tags] = plain
        return plain


class Writer:
    def __init__(self, context: Context, lemmas: bool, first_only: bool) -> None:
        self._context = context
        self._lemmas = lemmas
        self._most = 1 if first_only else None
        self._columns = _ColumnsByTags()
        self._spelling = lru_cache(1 << 16)(self._apertium_cohort)

    def conllu(self, sentence: Sentence, cohorts: str) -> str:
        """A shortcut for `conllu_in_full`, where rules have only chosen among the readings."""
        lines = filled_rows(sentence.rows, cohorts, self._columns, self._lemmas)
        if lines is None:
            return self.conllu_in_full(sentence, cohorts)
        return "\n".join([*sentence.comments, *lines, "\n"])

    def conllu_in_full(self, sentence: Sentence, cohorts: str) -> str:
        """The first readings, through CoNLL-U's writer. The input's heads stay if the rules give none."""
        words = [_without_marks(word, 1, keep_guess=False) for word in self._words(cohorts)]
        if not self._lemmas:
            words = [
                word._replace(readings=tuple([Reading(NOTHING, r.tags) for r in word.readings]))
                for word in words
            ]
        return "".join(conllu.write(reanalysed(sentence, words, self._context), self._context))

    def visl(self, sentence: Sentence, cohorts: str) -> str:
        """With the marks, and a blank line after the sentence."""
        if self._most:
            cohorts = _LATER_READINGS.sub(r"\1", cohorts)
        return cohorts and cohorts.rstrip("\n") + "\n\n"

    def _words(self, cohorts: str) -> Iterator[Word]:
        for item in visl.read([cohorts], self._context):
            if isinstance(item, Token) and not item.removed:
                yield item.word

    def _apertium_cohort(self, cohort: str) -> str:
        word = _without_marks(next(self._words(cohort)), self._most, keep_guess=True)
        return f"^{apertium.spell_word(word, False)}$"

    def apertium(self, sentence: Sentence, cohorts: str) -> str:
        """A sentence a line. Words are parted by a space, unless the text had none."""
        spellings = list(map(self._spelling, _COHORT.findall(cohorts)))
        words = sentence.words
        if len(words) != len(spellings):
            return " ".join(spellings) + "\n" * bool(spellings)
        joined = {row.id.rpartition("-")[2] for row in sentence.rows if "SpaceAfter=No" in row.misc}
        spaced = [each + " " * (word.id not in joined) for each, word in zip(spellings, words, strict=True)]
        return "".join(spaced).removesuffix(" ") + "\n" * bool(spellings)


def _without_marks(word: Word, most: int | None, keep_guess: bool) -> Word:
    def cleaned(reading: Reading) -> Reading:
        tags = [tag for tag in reading.tags if tag not in marks.MARKS]
        guess = ["guess"] * (keep_guess and marks.GUESS in reading.tags)
        return Reading(unshielded(reading.baseform), (*tags, *guess), reading.subreadings)

    readings = tuple(map(cleaned, word.readings[:most]))
    removed = () if most else tuple(map(cleaned, word.removed_readings))
    return Word(unshielded(word.wordform), word.static_tags, readings, removed)
