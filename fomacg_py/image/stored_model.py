"""The grammar model inside an image, compressed with zlib.

Running an image never reads it. The tools do, and so can a later release whose tables have changed.

There are two forms. A model that was read from a grammar is stored as that grammar, and is read again.
It is a list of fields with NULs between them: `source` or `binary`, 1 or 0 for vislcg_compat, the mapping
prefix if one was given, the grammar's name and content, and then the name and content of each included file.

The other form takes longer both ways. It is for a model that a program has put together, and is the only
one in images of version 1: see `model_tables`.
"""

from __future__ import annotations

import zlib

from fomacg_py.base.errors import FomacgError, FormatError
from fomacg_py.grammar import read_origin
from fomacg_py.grammar.model import GrammarModel, Origin

_LARGEST = 1 << 28
_ERRORS = "surrogatepass"  # the name of a file need not be Unicode


def dump_model(model: GrammarModel) -> bytes:
    if model.origin is not None:
        return zlib.compress(_dump_origin(model.origin), 1)
    from fomacg_py.image.model_tables import dump_tables

    return zlib.compress(dump_tables(model), 1)


def load_model(data: bytes | memoryview, name: str, renamed: bool = False) -> GrammarModel:
    """The model, with its outline if it comes from source. With `renamed`, its own file is called `name`."""
    try:
        stored = zlib.decompressobj().decompress(data, _LARGEST)
        if stored.startswith(b"["):
            from fomacg_py.image.model_tables import load_tables

            return load_tables(stored)
        origin = _load_origin(stored)
        if renamed:
            origin.name = name
        return read_origin(origin, None, outline=True)
    except (FomacgError, zlib.error, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise FormatError(f"{name}: the image is damaged: its copy of the grammar cannot be read") from None


def _dump_origin(origin: Origin) -> bytes:
    kind = "source" if isinstance(origin.content, str) else "binary"
    fields = [kind, str(int(origin.vislcg_compat)), origin.mapping_prefix or "", origin.name, origin.content]
    for file in origin.included:
        fields += file
    return b"\0".join(field.encode("utf-8", _ERRORS) if isinstance(field, str) else field for field in fields)


def _load_origin(stored: bytes) -> Origin:
    *head, rest = stored.split(b"\0", 4)
    kind, vislcg_compat, prefix, name = (field.decode("utf-8", _ERRORS) for field in head)
    if kind == "binary":
        return Origin(name, rest, vislcg_compat == "1", prefix or None)
    text, *included = rest.decode("utf-8", _ERRORS).split("\0")
    origin = Origin(name, text, vislcg_compat == "1", prefix or None)
    origin.included = list(zip(included[::2], included[1::2], strict=True))
    return origin
