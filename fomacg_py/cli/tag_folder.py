"""`fomacg tag --folder`."""

from __future__ import annotations

import argparse
import gc
import os
import re
from collections.abc import Iterator
from itertools import chain

from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.cli.filtering import run_filter
from fomacg_py.cli.pump import input_name, to_stderr
from fomacg_py.cli.tag_conllu import as_table, output_format
from fomacg_py.streams.conllu_rows import Sentence, sentences_in
from fomacg_py.streams.detection import decoded
from fomacg_py.streams.formats import FORMATS
from fomacg_py.streams.items import Context
from fomacg_py.tools.bootstrap.tagging import BATCH_SIZE, Tagged, Tagger
from fomacg_py.tools.bootstrap.writing import Writer

_SETTLED = (  # by the folder
    *("guess", "deformatted", "wordform_case", "no_word_forms", "decompose_nouns", "case_sensitive"),
    *("show_weights", "analyses", "weight_classes", "ignored_chars", "restore_chars", "no_default_ignore"),
)
_TECHNIQUES = ("rows", "checksums", "batches")  # see Writer.conllu, Tagger and BATCH_SIZE


def _sentences(
    chunks: Iterator[bytes], tagger: Tagger, args: argparse.Namespace, typed: bool
) -> Iterator[Sentence]:
    context = Context(input_name(args.input), to_stderr)
    texts = decoded(chunks, context.name, args.encoding)
    if args.source == "conllu":
        return sentences_in(texts, context)
    head = next(texts, "")
    if args.source is None and re.match(FORMATS["conllu"].opening, head):
        raise InputError(
            f"{context.name}:1: this looks like CoNLL-U; give --from conllu, or else --from text"
        )
    return tagger.tokenizer().sentences(chain([head], texts), context, by_line=typed)


def tag_with_folder(args: argparse.Namespace) -> int:
    for name in _SETTLED:
        if getattr(args, name) not in (None, False):
            raise InputError(f"fomacg tag: --{name.replace('_', '-')} does not go with --folder")
    if args.no_rules and args.format not in (None, "visl"):
        raise InputError("fomacg tag: --no-rules prints the VISL stream, so it takes no other --format")
    gc.disable()  # the lexicon is many objects and no cycles
    tagger = Tagger(args.folder, checksums="checksums" not in args.without)
    gc.freeze()
    gc.enable()
    name = input_name(args.input)
    typed = args.input in (None, "-") and os.isatty(0) and args.source != "conllu"
    if typed:
        to_stderr("Type a sentence on each line. Ctrl-D ends.")
    shown = "visl" if args.no_rules else output_format(args)
    writer = Writer(Context(name, to_stderr), tagger.settings.lemmas, args.first)
    write = {
        "conllu": writer.conllu_in_full if "rows" in args.without else writer.conllu,
        "visl": writer.visl,
    }.get(shown, writer.apertium)

    def work(chunks: Iterator[bytes]) -> Iterator[bytes]:
        sentences = _sentences(chunks, tagger, args, typed)
        tagged: Iterator[Tagged]
        if args.no_rules:
            tagged = ((sentence, tagger.analyses(sentence)) for sentence in sentences)
        else:
            grammar = load_grammar(tagger.grammar_path, cache=not args.no_cache, warn=to_stderr)
            without = [technique for technique in args.without if technique not in _TECHNIQUES]
            session = grammar.session(
                f"{name} (analysed)", to_stderr, stream="visl", trace=args.trace, without=without
            )
            batch_size = 1 if "batches" in args.without else BATCH_SIZE
            tagged = tagger.tag(sentences, session, eager=typed, batch_size=batch_size)
        for sentence, cohorts in tagged:
            yield write(sentence, cohorts).encode()
            if sentence.flush:
                yield b"\0"

    return run_filter(
        (lambda chunks: as_table(work(chunks))) if shown == "table" else work, args.input, args.output
    )
