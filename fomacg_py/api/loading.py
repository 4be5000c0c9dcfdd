"""Gets a grammar ready to run: from source, from CG-3's binary or from an image, whichever a file holds."""

from __future__ import annotations

import os

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import FormatError, InputError
from fomacg_py.base.log import log_warning
from fomacg_py.base.mapping import map_file
from fomacg_py.image.file import is_image, is_outdated
from fomacg_py.runner.compiled import bytes_of, image_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.base.files import StrPath
    from fomacg_py.grammar.model import GrammarModel

    Settings = tuple[str | None, bool, str | None]  # how a source is read: encoding, vislcg_compat and prefix

_AS_WRITTEN: Settings = (None, False, None)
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
    if not is_image(bytes(data[:8])):
        return load_content(data, name, (encoding, vislcg_compat, mapping_prefix), cache, warn)
    grammar = _load_outdated(data, name) if cache and is_outdated(data) else Grammar(data, name)
    if vislcg_compat:
        warn(f"{name}: warning: the grammar is compiled, so --vislcg-compat has no effect")
    if mapping_prefix and mapping_prefix[0] != (compiled_with := image_of(grammar).mapping_prefix()):
        raise InputError(
            f"{name}: compiled with the mapping prefix {compiled_with}, "
            f"which cannot be changed to {mapping_prefix[0]}"
        )
    return grammar


def _load_outdated(image: bytes | memoryview, name: str) -> Grammar:
    """An earlier release's image has to be compiled again, but only once."""
    import time
    from contextlib import suppress

    from fomacg_py.base.cache import Entry

    entry = Entry(name, image, _AS_WRITTEN, _COMPILER)
    if (found := entry.find()) is not None:
        with suppress(FormatError):
            return Grammar(found, name)
    started = time.time_ns()
    grammar = Grammar(image, name)
    entry.store(bytes(bytes_of(grammar)), (), (), started)
    return grammar


def load_content(
    data: bytes | memoryview, name: str, settings: Settings, cache: bool, warn: Callable[[str], None]
) -> Grammar:
    """The grammar whose source or CG-3 binary is `data`."""
    if not cache:
        return grammar_of(read_model(bytes(data), name, settings), name, warn)
    from fomacg_py.base.cache import Entry

    entry = Entry(name, data, settings, _COMPILER)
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

    started = time.time_ns()
    content = bytes(data)  # a mapped file can change while it is compiled
    model = read_model(content, name, settings)
    grammar = grammar_of(model, name, warn)
    if not model.includes_vary:
        entry = Entry(name, content, settings, _COMPILER)
        entry.store(bytes(bytes_of(grammar)), model.warnings, model.files[1:], started)
    return grammar


def precompile(content: bytes, name: str, folder: str) -> str:
    """Put a grammar into a folder of precompiled ones, where `load_grammar` will find it. Gives its file."""
    from fomacg_py.base.cache import Entry

    model = read_model(content, name, _AS_WRITTEN)
    if model.includes_vary:
        raise InputError(f"{name}: an INCLUDE has a variable or a wildcard, so it cannot be precompiled")
    image = bytes(bytes_of(grammar_of(model, name, lambda warning: None)))
    return Entry(name, content, _AS_WRITTEN, _COMPILER).write(folder, image, model.warnings, model.files[1:])


def read_model(content: bytes, name: str, settings: Settings) -> GrammarModel:
    from fomacg_py.grammar import grammar_from_bytes

    encoding, vislcg_compat, mapping_prefix = settings
    return grammar_from_bytes(
        content, name, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix
    )


def grammar_of(model: GrammarModel, name: str, warn: Callable[[str], None]) -> Grammar:
    from fomacg_py.compiler import compile_model

    image = compile_model(model)
    for warning in model.warnings:
        warn(warning)
    return Grammar(image, name)


def compile_grammar(
    text: str, name: str = "<grammar>", *, warn: Callable[[str], None] = log_warning
) -> Grammar:
    """Compile source text. Messages call it `name`, and included files are sought beside that."""
    from fomacg_py.grammar import parse_grammar

    return grammar_of(parse_grammar(text, name), name, warn)
