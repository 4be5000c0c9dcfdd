"""Compile the sources of an analyzer."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from fomacg_py.analyzer.accents import with_respellings
from fomacg_py.analyzer.att import add_att
from fomacg_py.analyzer.forms import add_model
from fomacg_py.analyzer.lexicon import Lexicon
from fomacg_py.analyzer.lttoolbox import Dictionary, is_compiled
from fomacg_py.analyzer.stored import is_analyzer, pack
from fomacg_py.base.errors import InputError, LimitError
from fomacg_py.base.files import StrPath, decode_text, detect_encoding, read_bytes
from fomacg_py.paradigms import Model, is_model, read_tag_map
from fomacg_py.paradigms.reader import parse_model

_ATT_START = re.compile(r"\s*\d+(?:[\t ]+\d+[\t ]|[\t ]*(?:[-+.\deE]+[\t ]*)?(?:[\r\n]|$))")
_COMPILED = {
    b"HFST": "a compiled HFST transducer; give the AT&T text from `hfst-fst2txt`",
    b"\x1f\x8b": "compressed, or a foma binary; unpack it, or give the text from foma's `write att`",
    b"\xfd7zXZ": "compressed; unpack it first",
}


@dataclass(frozen=True)
class Choices:
    """How sources are read. `build_analyzer` describes each."""

    encoding: str | None
    alt: str | None
    variant: str | None
    var_left: str | None
    var_right: str | None
    att_surface: str | None
    att_literal: bool
    optional_marks: str
    warn: Callable[[str], None]


def build(
    sources: StrPath | Model | Iterable[StrPath | Model],
    tag_map: StrPath | Mapping[str, Sequence[str]] | None,
    choices: Choices,
) -> bytes:
    """The bytes of the stored analyzer."""
    if choices.att_surface not in (None, "input", "output"):
        raise InputError(f"att_surface is 'input' or 'output', not {choices.att_surface!r}")
    lexicon = Lexicon(_renaming(tag_map, choices.encoding))
    listed = [sources] if isinstance(sources, str | os.PathLike | Model) else list(sources)
    names = ["<model>" if isinstance(source, Model) else os.fspath(source) for source in listed]
    for source, name in zip(listed, names, strict=True):
        if isinstance(source, Model):
            add_model(lexicon, source)
        elif not is_compiled(data := read_bytes(source)):
            _add_text(lexicon, data, name, choices)
        elif len(listed) == 1 and not lexicon.tag_map and not choices.optional_marks:
            return Dictionary(data, name).stored()
        else:
            Dictionary(data, name).add_to(lexicon)
    return _finish(lexicon, ", ".join(names) or "build", choices)


def _add_text(lexicon: Lexicon, data: bytes, name: str, choices: Choices) -> None:
    head = data[:65536].decode(detect_encoding(data, choices.encoding), "ignore")
    if is_model(data):
        add_model(lexicon, parse_model(decode_text(data, name, choices.encoding), name))
    elif head.lstrip().startswith("<"):
        from fomacg_py.analyzer.dix import add_dix  # lxml is slow to import

        add_dix(lexicon, data, name, choices)
    elif _ATT_START.match(head):
        add_att(lexicon, decode_text(data, name, choices.encoding), name, choices)
    else:
        raise InputError(f"{name}:1: {_what_it_is(data, head)}")


def _finish(lexicon: Lexicon, label: str, choices: Choices) -> bytes:
    try:
        machine = with_respellings(lexicon.nfa.minimal(), lexicon, choices.optional_marks)
    except LimitError as error:
        raise LimitError(f"{label}: {error}") from None
    if machine.is_empty:
        raise InputError(f"{label}: there are no entries to build an analyzer from")
    for tag in (*lexicon.tags, *lexicon.tag_map, *(new for tags in lexicon.tag_map.values() for new in tags)):
        if not tag or re.search(r"[\0\t\n]", tag):
            raise InputError(f"{label}: the tag {tag!r} is empty, or holds a tab or a line break")
    return pack(machine, lexicon.tags, lexicon.alphabet, lexicon.tag_map, lexicon.weights.rows())


def _renaming(
    tag_map: StrPath | Mapping[str, Sequence[str]] | None, encoding: str | None
) -> dict[str, tuple[str, ...]]:
    if tag_map is None:
        return {}
    if isinstance(tag_map, Mapping):
        return {old: (new,) if isinstance(new, str) else tuple(new) for old, new in tag_map.items()}
    return read_tag_map(tag_map, encoding)


def _what_it_is(data: bytes, head: str) -> str:
    if not head.strip():
        return "the file is empty"
    if is_analyzer(data):
        return "this is an analyzer already; give the sources that it was built from"
    for magic, what in _COMPILED.items():
        if data.startswith(magic):
            return f"this is {what}"
    return (
        "not a model, a .dix, a whole .automorf.bin or AT&T text; "
        "if it holds inflection tables, run `fomacg learn` on it first"
    )
