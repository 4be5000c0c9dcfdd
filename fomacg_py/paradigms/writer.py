"""Write a model as text. docs/paradigms.md describes the format."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fomacg_py.paradigms.notation import FLAT_WEIGHTS, NAMED_WEIGHTS, NEVER, VARIANT
from fomacg_py.paradigms.segments import Pattern

if TYPE_CHECKING:
    from fomacg_py.paradigms.model import Model, Paradigm, Row

MAGIC = "fomacg paradigms"
VERSION = 2  # adds the weights of votes. A model without them is written as version 1.

_NEEDS_QUOTES = re.compile(r'^$|^#|[\s"]')
_NEEDS_BACKSLASH = re.compile(r"[\\+]|^(?=x\d+$)")
_LEGEND = """\
# paradigm NAME          starts a paradigm; x1, x2... are its variables
#   lemma PATTERN        the shape of its lemmas
#   form PATTERN TAGS    a slot; with >NAME for TAGS, a derived word of paradigm NAME
#   word LEMMA [x1=...]  a member
#     list FORM TAGS     blocks the regular form; !FORM is a variant; *FORM is never produced
# new LEMMA FORM...      a word given by its principal parts"""


def quote(field: str) -> str:
    return '"' + field.replace('"', '""') + '"' if _NEEDS_QUOTES.search(field) else field


def pattern_text(pattern: Pattern) -> str:
    parts = []
    for number, fixed in enumerate(pattern):
        if number:
            parts.append(f"x{number}")
        if fixed:
            parts.append(_NEEDS_BACKSLASH.sub(r"\\\g<0>", fixed))
    return "+".join(parts)


def marked_form(row: Row) -> str:
    """The form behind its mark, with a backslash if its own first character would be taken for one."""
    return row.mark + ("\\" if row.form.startswith((VARIANT, NEVER, "\\")) else "") + row.form


def _paradigm_lines(paradigm: Paradigm) -> Iterator[str]:
    yield f"paradigm {quote(paradigm.name)}"
    yield f"  lemma {quote(pattern_text(paradigm.lemma))}"
    patterns = [quote(pattern_text(pattern)) for pattern, _ in paradigm.slots]
    width = max(map(len, patterns), default=0)
    for pattern, (_, tags) in zip(patterns, paradigm.slots, strict=True):
        yield f"  form  {pattern:{width}}  {quote(';'.join(tags))}"
    for word in paradigm.words:
        values = [quote(f"x{number}={value}") for number, value in enumerate(word.values, 1)]
        yield " ".join(["  word ", quote(word.lemma), *values])
        for row in word.listed:
            yield f"    list {quote(marked_form(row))}" + (
                f" {quote(';'.join(row.tags))}" if row.tags else ""
            )


def model_text(model: Model) -> str:
    version = VERSION if model.weights and model.weights.votes else 1
    lines = [f"{MAGIC} {version}", _LEGEND]
    for paradigm in model.paradigms:
        lines += ["", *_paradigm_lines(paradigm)]
    if model.weights:
        lines += ["", "# The trained classifier. After an edit, `fomacg learn MODEL -o MODEL` renews it."]
        named = {name: getattr(model.weights, name) for name in FLAT_WEIGHTS}
        for kind in NAMED_WEIGHTS:
            named |= {f"{kind} {name}": weights for name, weights in getattr(model.weights, kind).items()}
        lines += [
            f"weights {json.dumps(pair, ensure_ascii=False, separators=(',', ':'))}" for pair in named.items()
        ]
    return "\n".join([*lines, "", "end", ""])
