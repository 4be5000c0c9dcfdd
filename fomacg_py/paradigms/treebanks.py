"""Gather the scattered forms of a treebank into partial tables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms.extract import MAX_FORM
from fomacg_py.paradigms.model import Row, Table
from fomacg_py.paradigms.segments import normalize
from fomacg_py.paradigms.sheets import Notify
from fomacg_py.paradigms.tags import Tags
from fomacg_py.streams import conllu_rows
from fomacg_py.streams.conllu_rows import NOTHING
from fomacg_py.streams.conllu_tags import tags_of

Entry = tuple[str, str, Tags]  # lemma, form and tags

_FIRST_WORD = re.compile(r"^1(?:\t[^\t\n]*){5}\t(?:\d+|_)(?:\t[^\t\n]*){3}", re.MULTILINE)


def is_treebank(text: str, name: str) -> bool:
    """Whether the file is named as CoNLL-U, or has a sentence's first word in its ten columns."""
    return name.lower().endswith(".conllu") or _FIRST_WORD.search(text[:100_000]) is not None


def gather(entries: Iterable[Entry], source: str) -> list[Table]:
    """A table for each lemma and first tag."""
    rows: dict[tuple[str, str], dict[Row, None]] = {}
    for lemma, form, tags in entries:
        if lemma and form and tags and max(len(lemma), len(form)) <= MAX_FORM:
            rows.setdefault((normalize(lemma), tags[0]), {})[Row(normalize(form), tags)] = None
    return [Table(lemma, list(own), source) for (lemma, _), own in rows.items()]


def treebank_tables(text: str, name: str, notify: Notify) -> list[Table]:
    left_out: Counter[str] = Counter()

    def entries() -> Iterator[Entry]:
        for sentence in conllu_rows.read_sentences(text, name=name):
            for word in sentence.words:
                if reason := _why_unusable(word):
                    left_out[reason] += 1
                else:
                    yield word.lemma, _in_case_of(word.lemma, word.form), tags_of(word.upos, word.feats)

    tables = gather(entries(), name)
    for reason, count in left_out.items():
        notify(f"{name}: words left out since they {reason}: {count:,}")
    if not tables:
        raise InputError(f"{name}: no word of the treebank has both a LEMMA and a UPOS")
    return tables


def _why_unusable(word: conllu_rows.Row) -> str:
    if word.upos == NOTHING or (word.lemma == NOTHING and word.form != NOTHING):
        return "lack a LEMMA or a UPOS"
    if "Typo=Yes" in word.feats.split("|"):
        return "are marked Typo=Yes"
    if max(len(word.lemma), len(word.form)) > MAX_FORM:
        return f"have over {MAX_FORM} characters"
    return ""


def _in_case_of(lemma: str, form: str) -> str:
    """The form without the capitals that a sentence or a heading gave it."""
    if lemma.islower():
        return form.lower()
    if lemma.istitle() and form.isupper():
        return form.title()
    return form
