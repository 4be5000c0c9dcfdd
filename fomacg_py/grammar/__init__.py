"""Read Constraint Grammars, from source or from CG-3's binary form, into one model."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fomacg_py.base.errors import GrammarError
from fomacg_py.base.files import StrPath, decode_text, read_bytes

if TYPE_CHECKING:
    from fomacg_py.grammar.model import GrammarModel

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
) -> GrammarModel:
    """Read a source grammar or a CG-3 binary, whichever the file holds."""
    return grammar_from_bytes(
        read_bytes(path),
        os.fspath(path),
        encoding=encoding,
        vislcg_compat=vislcg_compat,
        mapping_prefix=mapping_prefix,
    )


def grammar_from_bytes(
    data: bytes, name: str, *, encoding: str | None, vislcg_compat: bool, mapping_prefix: str | None
) -> GrammarModel:
    if not is_cg3_binary(data):
        text = decode_text(data, name, encoding)
        return parse_grammar(
            text, name, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix
        )
    from fomacg_py.grammar.binary import read_binary

    with collector_paused():
        model = read_binary(data, name)
    if mapping_prefix and mapping_prefix[0] != model.mapping_prefix:
        raise GrammarError(
            f"{name}: compiled with the mapping prefix {model.mapping_prefix}, "
            f"which cannot be changed to {mapping_prefix[0]}"
        )
    return model


def parse_grammar(
    text: str,
    name: str = "<grammar>",
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
) -> GrammarModel:
    """Parse source text. Included files are sought beside `name`, and read with `encoding`.

    `vislcg_compat` reads a test's leading NOT as NEGATE. `mapping_prefix` overrides MAPPING-PREFIX.
    """
    from fomacg_py.grammar.parser import Parser

    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    with collector_paused():
        model = Parser(encoding, vislcg_compat).parse(text, name)
    if mapping_prefix:
        model.mapping_prefix = mapping_prefix[0]
    return model
