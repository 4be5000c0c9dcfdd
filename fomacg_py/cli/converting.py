"""Runs a grammar on any format of stream. One that the engine does not know goes through the VISL stream."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from fomacg_py.base.errors import FomacgError
from fomacg_py.cli.pump import input_name
from fomacg_py.image.layout import READS_DEPENDENCIES, READS_RELATIONS, USES_STRUCTURE
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import STREAMS, WINDOW_MARK
from fomacg_py.runner.session import Session
from fomacg_py.streams import tabular, visl
from fomacg_py.streams.conversion import read_items
from fomacg_py.streams.detection import decoded, detect
from fomacg_py.streams.formats import format_named
from fomacg_py.streams.items import Context, Item, Token
from fomacg_py.streams.structure import without_edge_tags

_FORMAT_SETTINGS = ("left_to_right", "weight_tag", "weight_factor", "compound_marks", "add_tags")
# Without any of these, `#1->2` is a tag like any other.
_STRUCTURE = READS_DEPENDENCIES | READS_RELATIONS | USES_STRUCTURE
_EDGE_OPTIONS = ("print_dep", "print_ids", "dep_delimit")


def context_for(grammar: CompiledGrammar, settings: dict[str, Any], warn: Callable[[str], None]) -> Context:
    given = {key: settings[key] for key in _FORMAT_SETTINGS if key in settings}
    if "left_to_right" not in given and "fst" in (
        settings.get("source_format"),
        settings.get("target_format"),
    ):
        given["left_to_right"] = model_of(grammar).subreadings_left_to_right
    return Context(input_name(settings.get("input")), warn, **given)


def converted(
    grammar: CompiledGrammar,
    options: dict[str, Any],
    chunks: Iterator[bytes],
    source: str | None,
    target: str,
    context: Context,
) -> Iterator[bytes]:
    """The output in the format `target`. With no format for the `source`, its content tells."""
    if source is None:
        source, texts = detect(decoded(chunks, context.name, None), context.name, "--from", "plain")
        chunks = map(str.encode, texts)
    engine = {
        "stream": source if source in STREAMS else "visl",
        "output_stream": target if target in STREAMS else "visl",
        "mark_windows": target not in STREAMS,
        "trace": options["trace"] and target not in ("fst", "plain"),
        # Otherwise a line that starts with ; could be a removed reading, as well as the input's own text.
        "trace_no_removed": options["trace_no_removed"] or target not in (*STREAMS, "jsonl"),
    }
    reads_removed = bool(engine["trace"]) and not engine["trace_no_removed"]
    if source not in STREAMS:
        chunks = map(str.encode, visl.write(read_items(chunks, context, source), context))
    session = Session(image_of(grammar), {**options, **engine}, context.name, context.warn)
    output = _fed(session, chunks)
    if target in STREAMS:
        return output
    has_edges = image_of(grammar).traits() & _STRUCTURE or any(options[name] for name in _EDGE_OPTIONS)
    return _written(output, target, reads_removed, bool(has_edges), context)


def _fed(session: Session, chunks: Iterable[bytes]) -> Iterator[bytes]:
    try:
        yield from filter(None, map(session.feed, chunks))
        yield session.finish()
    except FomacgError as error:
        yield error.output
        with suppress(FomacgError):  # where the source has failed, the session still holds windows
            yield session.finish()
        raise


def _written(
    outputs: Iterable[bytes], target: str, reads_removed: bool, has_edges: bool, context: Context
) -> Iterator[bytes]:
    """A writer is given one window at a time, since some formats show where each ends."""
    reader = visl.Reader(Context(context.name, lambda warning: None), reads_removed)  # the engine warns
    writer = format_named(target)
    for output in outputs:
        for window in output.split(WINDOW_MARK):
            items = reader.items([window.decode()])
            if target == "jsonl":
                items = map(_without_last_break, items)
            elif target == "fst" and has_edges:
                items = (_without_edges(item, context) for item in items)
            yield "".join(writer.write(items, context)).encode()


def _without_last_break(item: Item) -> Item:
    """CG-3's JSON leaves out the line break that ends a cohort's text."""
    return item._replace(text=item.text.removesuffix("\n")) if isinstance(item, Token) else item


def _without_edges(item: Item, context: Context) -> Item:
    """A generator could make nothing of `#1->2`, and CG-3 leaves it out too."""
    if not isinstance(item, Token) or (word := without_edge_tags(item.word)) is item.word:
        return item
    tabular.lose(context, item, "the FST format", "a dependency or a relation")
    return item._replace(word=word)
