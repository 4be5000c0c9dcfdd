"""`fomacg tag` with an analyzer and grammars, where CoNLL-U comes in or goes out."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from typing import TYPE_CHECKING

from fomacg_py.analyzer.chain import Chain, whole
from fomacg_py.base.errors import InputError
from fomacg_py.cli.filtering import run_filter
from fomacg_py.cli.pump import input_name, to_stderr
from fomacg_py.streams import apertium, conllu
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.conllu_rows import Sentence, read_sentences
from fomacg_py.streams.conversion import convert
from fomacg_py.streams.items import Context, Token, Word
from fomacg_py.tools.bootstrap.reanalysis import reanalysed

if TYPE_CHECKING:
    from fomacg_py.analyzer.chain import Stream


def output_format(args: argparse.Namespace) -> str:
    on_terminal = args.output in (None, "-") and os.isatty(1)
    return str(args.format or ("table" if on_terminal else "stream"))


def as_table(sentences: Iterable[bytes]) -> Iterator[bytes]:
    """Each piece is a whole sentence of an Apertium stream, or a NUL."""
    from fomacg_py.analyzer.table import Table

    table = Table()
    return (sentence if sentence == b"\0" else whole(table, sentence) for sentence in sentences)


def _through(stream: Stream, chunks: Iterable[bytes]) -> Iterator[bytes]:
    yield from map(stream.feed, chunks)
    yield stream.finish()


def _words(stream: bytes, context: Context) -> list[Word]:
    return [item.word for item in apertium.read([stream.decode()], context) if isinstance(item, Token)]


class OwnTokens:
    """Analyses each word of a sentence alone, so that no two are joined and none is cut."""

    def __init__(self, analysis: Stream, grammars: Stream | None, context: Context) -> None:
        self._analysis = analysis
        self._grammars = grammars
        self._context = context
        self._cohort = lru_cache(1 << 16)(self._analysed)

    def _analysed(self, form: str) -> str:
        words = _words(whole(self._analysis, form.encode()), self._context)
        as_one = len(words) == 1 and len(words[0].wordform) >= len(form)
        readings = words[0].readings if as_one else (Reading("*" + form),)
        return f"^{apertium.spell_word(Word(form, (), readings, ()), False)}$"

    def stream(self, sentence: Sentence) -> bytes:
        cohorts = " ".join([self._cohort(word.form) for word in sentence.words])
        line = cohorts.encode() + b"\n" if cohorts else b""
        return whole(self._grammars, line) if self._grammars and line else line

    def conllu(self, sentence: Sentence) -> bytes:
        items = reanalysed(sentence, _words(self.stream(sentence), self._context), self._context)
        return "".join(conllu.write(items, self._context)).encode()


def tag_conllu(analysis: Stream, grammars: Sequence[Stream], args: argparse.Namespace) -> int:
    name = input_name(args.input)
    rules = reduce(Chain, grammars)
    if args.no_word_forms or (args.source == "conllu" and args.deformatted):
        raise InputError(
            f"fomacg tag: {'-n' if args.no_word_forms else '--deformatted'} does not go with CoNLL-U"
        )

    def from_text(chunks: Iterator[bytes]) -> Iterator[bytes]:
        tagged = _through(Chain(analysis, rules), chunks)
        return map(
            str.encode, convert(tagged, "conllu", stream="apertium", name=f"{name} (tagged)", warn=to_stderr)
        )

    def from_conllu(chunks: Iterator[bytes]) -> Iterator[bytes]:
        tokens = OwnTokens(analysis, rules, Context(name, to_stderr))
        for sentence in read_sentences(chunks, name=name, encoding=args.encoding):
            yield tokens.conllu(sentence) if args.format == "conllu" else tokens.stream(sentence)
            if sentence.flush:
                yield b"\0"

    work = from_conllu if args.source == "conllu" else from_text
    if output_format(args) == "table":
        return run_filter(lambda chunks: as_table(work(chunks)), args.input, args.output)
    return run_filter(work, args.input, args.output)
