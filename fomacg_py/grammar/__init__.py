"""Read Constraint Grammars, from source or from CG-3's binary form, into one model."""

from __future__ import annotations

import gc
import os
from contextlib import contextmanager

from fomacg_py.base.errors import GrammarError
from fomacg_py.base.files import StrPath, decode_text, read_bytes, read_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fomacg_py.grammar.model import GrammarModel, Origin

__all__ = ["grammar_from_bytes", "is_cg3_binary", "parse_grammar", "read_grammar"]

# The readers are imported on use: running an image needs neither.


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes many objects and frees few, so looking for cycles meanwhile is wasted."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def is_cg3_binary(head: bytes) -> bool:
    """Whether a file that starts with `head` is a grammar compiled by CG-3."""
    return head[:4] == b"CG3B"


def read_grammar(
    path: StrPath,
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    outline: bool = False,
) -> GrammarModel:
    """Read a source grammar or a CG-3 binary, whichever the file holds."""
    return grammar_from_bytes(
        read_bytes(path),
        os.fspath(path),
        encoding=encoding,
        vislcg_compat=vislcg_compat,
        mapping_prefix=mapping_prefix,
        outline=outline,
    )


def grammar_from_bytes(
    data: bytes,
    name: str,
    *,
    encoding: str | None,
    vislcg_compat: bool,
    mapping_prefix: str | None,
    outline: bool = False,
) -> GrammarModel:
    from fomacg_py.grammar.model import Origin

    content = data if is_cg3_binary(data) else plain_text(decode_text(data, name, encoding))
    origin = Origin(name, content, vislcg_compat, mapping_prefix)
    return read_origin(origin, lambda path: read_text(path, encoding), outline)


def parse_grammar(
    text: str,
    name: str = "<grammar>",
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    outline: bool = False,
) -> GrammarModel:
    """Parse source text. Included files are sought beside `name`, and read with `encoding`.

    `vislcg_compat` reads a test's leading NOT as NEGATE. `mapping_prefix` overrides MAPPING-PREFIX.
    With `outline`, the model records where each of its parts is written.
    """
    from fomacg_py.grammar.model import Origin

    origin = Origin(name, plain_text(text), vislcg_compat, mapping_prefix)
    return read_origin(origin, lambda path: read_text(path, encoding), outline)


def plain_text(text: str) -> str:
    """Without a byte-order mark, and with one kind of line end."""
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_origin(origin: Origin, read: Callable[[str], str] | None, outline: bool) -> GrammarModel:
    """`read` gives the text of an included file. Without it, the origin must have them all."""
    name, prefix = origin.name, origin.mapping_prefix
    if not origin.content:
        raise GrammarError.at(name, 0, "the grammar is empty")
    if isinstance(origin.content, str):
        from fomacg_py.grammar.syntax.statements import Parser

        with collector_paused():
            parser = Parser(origin, read, outline)
            model = parser.parse(origin.content)
        parser.report.raise_errors(model.files)
        return model
    from fomacg_py.grammar.binary.reader import read_binary

    with collector_paused():
        model = read_binary(origin.content, name)
    if prefix and prefix[0] != model.mapping_prefix:
        cause = (
            f"compiled with the mapping prefix {model.mapping_prefix}, which cannot be changed to {prefix[0]}"
        )
        raise GrammarError.at(name, 0, cause)
    model.origin = origin
    return model
