"""Write a model as an Apertium dictionary, or as an AT&T transducer.

Both formats join a stem to a list of endings. So a paradigm is split into one list for each shape
that its stem takes (ring, rang, rung), and a word gets one entry for each of its stems.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from html import escape
from itertools import zip_longest
from typing import NamedTuple

from fomacg_py.paradigms.model import Model, Paradigm, Word
from fomacg_py.paradigms.segments import Pattern, fill
from fomacg_py.paradigms.tags import TagMap, Tags, derivation_target, rename_tags


class _Pair(NamedTuple):
    surface: str
    lemma: str
    tags: Tags = ()
    endings: str = ""  # the name of the list that follows


class Exporter:
    """The lists of endings of a model, and the entries that use them."""

    def __init__(self, model: Model, tag_map: TagMap | None = None) -> None:
        self.tag_map = tag_map
        self.endings: dict[str, list[_Pair]] = {}
        self.stems: dict[str, dict[Pattern, str]] = {}
        taken = set(model.by_name)
        for paradigm in model.paradigms:
            stems = self.stems[paradigm.name] = {}
            for pattern, tags in paradigm.slots if len(paradigm.lemma) > 1 else ():
                if derivation_target(tags):
                    continue
                stem = (*pattern[:-1], "")
                if stem not in stems:
                    name = f"{paradigm.name}/{len(stems) + 1}" if stems else paradigm.name
                    while stems and name in taken:
                        name += "'"
                    taken.add(name)
                    stems[stem] = name
                ending = _Pair(pattern[-1], paradigm.lemma[-1], rename_tags(tags, tag_map))
                self.endings.setdefault(stems[stem], []).append(ending)

    def pairs(self, paradigm: Paradigm, word: Word) -> list[_Pair]:
        """A word's stems. What its paradigm's endings cannot give is spelled out."""
        table = paradigm.table(word) if word.listed or not word.values else []
        pairs = []
        regular = set(paradigm.table(word._replace(listed=()))) if word.listed else set()
        if word.values and regular <= set(table):
            lemma = fill((*paradigm.lemma[:-1], ""), word.values)
            stems = self.stems[paradigm.name].items()
            pairs = [_Pair(fill(stem, word.values), lemma, (), name) for stem, name in stems]
            table = [cell for cell in table if cell not in regular]
        return pairs + [_Pair(form, word.lemma, rename_tags(tags, self.tag_map)) for form, tags in table]

    def dix_entries(self, paradigm: Paradigm, word: Word) -> list[str]:
        return [f'<e lm="{escape(word.lemma)}">{_pair_xml(pair)}</e>' for pair in self.pairs(paradigm, word)]


def xml_comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', escape(text, quote=False))} -->"


def _text_xml(text: str) -> str:
    return escape(text, quote=False).replace(" ", "<b/>")


def _pair_xml(pair: _Pair) -> str:
    surface = _text_xml(pair.surface)
    analysis = _text_xml(pair.lemma) + "".join(f'<s n="{escape(tag)}"/>' for tag in pair.tags)
    xml = (
        f"<i>{surface}</i>"
        if surface and surface == analysis
        else f"<p><l>{surface}</l><r>{analysis}</r></p>"
    )
    return xml + (f'<par n="{escape(pair.endings)}"/>' if pair.endings else "")


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def to_dix(model: Model, tag_map: TagMap | None = None) -> str:
    """A monolingual dictionary for `lt-comp`."""
    exporter = Exporter(model, tag_map)
    pairs = [pair for endings in exporter.endings.values() for pair in endings]
    sections: dict[str, list[str]] = {"standard": [], "inconditional": []}
    for paradigm, word in model.lexemes():
        pairs += exporter.pairs(paradigm, word)
        # Punctuation is a token even where a letter follows it.
        forms = "".join(form for form, _ in paradigm.table(word))
        wordlike = any(character.isalnum() or _is_letter(character) for character in forms)
        sections["standard" if wordlike else "inconditional"] += exporter.dix_entries(paradigm, word)
    letters = sorted(filter(_is_letter, set("".join(pair.surface for pair in pairs))))
    cases = {
        case for letter in letters for case in (letter, letter.upper(), letter.lower()) if len(case) == 1
    }

    def lines() -> Iterator[str]:
        yield '<?xml version="1.0" encoding="UTF-8"?>\n<dictionary>'
        yield f"  <alphabet>{''.join(sorted(cases))}</alphabet>\n  <sdefs>"
        for tag in sorted({tag for pair in pairs for tag in pair.tags}):
            yield f'    <sdef n="{escape(tag)}"/>'
        yield "  </sdefs>\n  <pardefs>"
        for name, endings in exporter.endings.items():
            yield f'    <pardef n="{escape(name)}">'
            yield from (f"      <e>{_pair_xml(ending)}</e>" for ending in dict.fromkeys(endings))
            yield "    </pardef>"
        yield "  </pardefs>"
        for name, kind in (("main", "standard"), ("final", "inconditional")):
            if sections[kind] or name == "main":
                yield f'  <section id="{name}" type="{kind}">'
                yield from (f"    {entry}" for entry in sections[kind])
                yield "  </section>"
        yield "</dictionary>\n"

    return "\n".join(lines())


def to_att(model: Model, tag_map: TagMap | None = None) -> str:
    """A transducer from forms to analyses, as AT&T text. `@0@` is the empty string."""
    exporter = Exporter(model, tag_map)
    arcs: dict[tuple[int, str, str], int] = {}
    links: dict[tuple[int, int], None] = {}
    finals: dict[int, None] = {}
    starts: dict[str, int] = {}

    def new_state() -> int:
        return len(arcs) + len(starts) + 1

    def add(state: int, pair: _Pair) -> None:
        analysis = [*pair.lemma, *(f"<{tag}>" for tag in pair.tags)]
        for symbols in zip_longest(pair.surface, analysis, fillvalue="@0@"):
            state = arcs.setdefault((state, *symbols), new_state())
        if not pair.endings:
            finals[state] = None
            return
        if pair.endings not in starts:
            starts[pair.endings] = new_state()
            for ending in exporter.endings[pair.endings]:
                add(starts[pair.endings], ending)
        links[state, starts[pair.endings]] = None

    for paradigm, word in model.lexemes():
        for pair in exporter.pairs(paradigm, word):
            add(0, pair)
    rows = [(source, target, left, right) for (source, left, right), target in arcs.items()]
    rows += [(source, target, "@0@", "@0@") for source, target in links]
    lines = [f"{source}\t{target}\t{left}\t{right}\n" for source, target, left, right in sorted(rows)]
    return "".join(lines) + "".join(f"{state}\n" for state in sorted(finals))
