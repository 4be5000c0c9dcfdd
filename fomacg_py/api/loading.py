"""Gets a grammar ready to run: from source, from CG-3's binary or from an image, whichever a file holds."""

from __future__ import annotations

import os

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import FormatError, InputError
from fomacg_py.base.log import log_warning
from fomacg_py.base.mapping import map_file
from fomacg_py.image.file import is_image

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.base.files import StrPath

_COMPILER = ("grammar", "patterns", "compiler", "image")  # the packages that decide what an image holds


def load_grammar(
    path: StrPath,
    *,
    cache: bool = True,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    warn: Callable[[str], None] = log_warning,
) -> Grammar:
    """Load a grammar. One that has to be compiled is kept in the user's cache, unless `cache` is false."""
    name = os.fspath(path)
    try:
        data = map_file(name)
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None
    if is_image(bytes(data[:8])):
        if vislcg_compat or mapping_prefix:
            raise InputError(f"{name}: the grammar is compiled, so the way to read it cannot be changed")
        return Grammar(data, name)
    entry = None
    if cache:
        from fomacg_py.base.cache import Entry

        entry = Entry(name, data, (encoding, vislcg_compat, mapping_prefix), _COMPILER)
        if (found := entry.find()) is not None:
            try:
                grammar = Grammar(found, name, cached=True)
            except FormatError:
                pass  # the entry is damaged, and is written anew
            else:
                for warning in entry.warnings:
                    warn(warning)
                return grammar

    import time

    from fomacg_py.compiler import compile_model
    from fomacg_py.grammar import grammar_from_bytes

    started, content = time.time_ns(), bytes(data)
    if cache:
        entry = Entry(name, memoryview(content), (encoding, vislcg_compat, mapping_prefix), _COMPILER)
    model = grammar_from_bytes(
        content, name, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix
    )
    image = compile_model(model)
    for warning in model.warnings:
        warn(warning)
    if entry is not None and not model.includes_vary:
        entry.store(image, [str(warning) for warning in model.warnings], model.files[1:], started)
    return Grammar(image, name)


def compile_grammar(
    text: str, name: str = "<grammar>", *, warn: Callable[[str], None] = log_warning
) -> Grammar:
    """Compile source text. Messages call it `name`, and included files are sought beside that."""
    from fomacg_py.compiler import compile_model
    from fomacg_py.grammar import parse_grammar

    model = parse_grammar(text, name)
    image = compile_model(model)
    for warning in model.warnings:
        warn(warning)
    return Grammar(image, name)
