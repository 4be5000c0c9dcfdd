"""CoNLL-U, the format of Universal Dependencies, as a stream: a cohort for each word.

conllu_tags.py says how the columns become tags. Comments and empty nodes are text between the cohorts. A
multiword token is a static tag on its first word, and so is the start of a sentence.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fomacg_py.base.errors import FomacgError
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.conllu_rows import NOTHING, Row, Sentence, sentences_in
from fomacg_py.streams.conllu_tags import SENTENCE_START, labelled, tags_of
from fomacg_py.streams.conllu_writer import write
from fomacg_py.streams.items import FLUSH, Command, Context, Item, Token, Word

__all__ = ["items_of", "read", "write"]


def _word(row: Row, static: list[str], parsed: bool) -> Word:
    for label, value in (("xpos", row.xpos), ("deps", row.deps), ("misc", row.misc)):
        if value != NOTHING:
            static.append(labelled(label, value))
    tags = tags_of(row.upos, row.feats)
    if row.deprel != NOTHING:
        tags += (f"@{row.deprel}",)
    if parsed:
        tags += (f"#{row.id}->{row.id if row.head == NOTHING else row.head}",)
    readings = (Reading(row.lemma, tags),) if tags or row.lemma != NOTHING else ()
    return Word(row.form, tuple(static), readings, ())


def items_of(sentence: Sentence) -> Iterator[Token | str]:
    """Its comments, words and empty nodes."""
    parsed = any(row.head != NOTHING for row in sentence.rows)
    static = [SENTENCE_START]
    spacing: dict[str, str] = {}  # a multiword token's MISC, by the id of its last word
    for comment in sentence.comments:
        yield comment + "\n"
    for row in sentence.rows:
        if "." in row.id:
            yield f"\n{row}\n"
        elif "-" in row.id:
            start, end = row.id.split("-")
            columns = "\t".join(row[1:10]).removesuffix("\t_" * 8)
            static.append(labelled("token", f"{int(end) - int(start) + 1}:{columns}"))
            spacing[end] = row.misc
        else:
            joined = "SpaceAfter=No" in spacing.get(row.id, row.misc).split("|")
            yield Token(_word(row, static, parsed), "" if joined else " ", line=row.line)
            static = []


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    waiting: list[Token] = []  # the last word, whose text runs up to the next word
    try:
        for sentence in sentences_in(texts, context):
            for item in (*items_of(sentence), "\n\n" if sentence.rows else ""):
                if isinstance(item, Token):
                    yield from waiting
                    waiting = [item]
                elif waiting:
                    text = "" if (waiting[0].text, item) == (" ", "\n\n") else waiting[0].text
                    waiting = [waiting[0]._replace(text=text + item)]
                elif item:
                    yield item
            if sentence.flush:
                yield from waiting
                waiting = []
                yield Command(FLUSH)
    except FomacgError:
        yield from waiting
        raise
    yield from waiting
