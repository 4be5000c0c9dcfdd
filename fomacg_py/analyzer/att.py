"""Add a transducer in AT&T text, from foma, HFST, pyfoma or lt-print, to a lexicon."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from fomacg_py.analyzer.flags import Flag, Settings, apply_flag, parse_flag
from fomacg_py.analyzer.lexicon import Lexicon, read_weight
from fomacg_py.analyzer.symbols import ANALYSIS, BOTH, GENERATION, INCONDITIONAL, STANDARD, Symbols, spell
from fomacg_py.base.errors import InputError, LimitError

if TYPE_CHECKING:
    from fomacg_py.analyzer.building import Choices

MAX_STATES = 5_000_000  # once the flag diacritics are worked in

_EMPTY = ("@0@", "@_EPSILON_SYMBOL_@", "<eps>")
_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}  # also within a longer symbol
_WILDCARDS = ("@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_DEFAULT_SYMBOL_@")
_MARKED_TAG = re.compile(r"<(.+)>|\[(.+)\]|\+(.+)|(.+)\+")
_APERTIUM_TAG = re.compile(r"<(.+)>")
_EPSILON_WITH_TAG = re.compile(r"\tε\t<[^\t]+>|\t<[^\t]+>\tε\s")
_OTHER_GREEK = re.compile(r"[α-δζ-ω]")


class _Arc(NamedTuple):
    form: str
    analysis: str
    target: int
    weight: float


@dataclass
class _Graph:
    start: int | None = None
    arcs: dict[int, list[_Arc]] = field(default_factory=dict)
    finals: dict[int, float] = field(default_factory=dict)

    def all_arcs(self) -> Iterable[_Arc]:
        return (arc for arcs in self.arcs.values() for arc in arcs)

    def invert(self) -> None:
        for arcs in self.arcs.values():
            arcs[:] = [_Arc(arc.analysis, arc.form, arc.target, arc.weight) for arc in arcs]


def add_att(lexicon: Lexicon, text: str, name: str, choices: Choices) -> None:
    graphs = _parse(text, name, choices)
    forms = {arc.form for graph in graphs for arc in graph.all_arcs()}
    analyses = {arc.analysis for graph in graphs for arc in graph.all_arcs()}
    texts = _decoded(forms | analyses, text)
    if choices.att_surface is None:
        inverted = _tag_count(forms - analyses, texts) > _tag_count(analyses - forms, texts)
    else:
        inverted = choices.att_surface == "output"
    if inverted:
        forms, analyses = analyses, forms
        for graph in graphs:
            graph.invert()
    tags = _marked_tags(texts, choices.att_literal)
    if not tags and not choices.att_literal:
        tags = _bare_tags(analyses - forms, texts, graphs)
        if tags:
            choices.warn(
                f"{name}: warning: no symbol is written as a tag, so these are taken for tags: "
                f"{', '.join(sorted(tags)[:10])}; --att-literal keeps them as letters"
            )
    builder = _Builder(lexicon)
    for symbol in sorted(texts):
        builder.define(symbol, texts[symbol], tags.get(symbol), symbol in forms)
    try:
        for graph in graphs:
            builder.add(graph)
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None


def _decoded(symbols: set[str], source: str) -> dict[str, str]:
    """What each symbol stands for."""
    texts = {}
    for symbol in symbols:
        text = "" if symbol in _EMPTY else symbol
        for escape, character in _ESCAPES.items():
            text = text.replace(escape, character)
        texts[symbol] = text
    # lt-print writes the empty string as ε. It is the Greek letter where something else does that job.
    may_be_empty = "ε" in symbols and symbols.isdisjoint(_EMPTY)
    if may_be_empty and (_EPSILON_WITH_TAG.search(source) or not any(map(_OTHER_GREEK.search, symbols))):
        texts["ε"] = ""
    return texts


def _tag_count(symbols: set[str], texts: dict[str, str]) -> tuple[int, int]:
    """How many of these symbols look like tags: for certain, and perhaps."""
    long = [text for text in map(texts.__getitem__, symbols) if len(text) > 1 and text[0] != "@"]
    return sum(bool(_MARKED_TAG.fullmatch(text)) for text in long), sum(not text.islower() for text in long)


def _marked_tags(texts: dict[str, str], literal: bool) -> dict[str, str]:
    """The name of the tag for each symbol that is written as one."""
    pattern = _APERTIUM_TAG if literal else _MARKED_TAG
    matches = {symbol: pattern.fullmatch(text) for symbol, text in texts.items()}
    return {symbol: match[match.lastindex or 0] for symbol, match in matches.items() if match}


def _bare_tags(symbols: set[str], texts: dict[str, str], graphs: list[_Graph]) -> dict[str, str]:
    """Symbols such as `Pl`, in a transducer that marks no tag. One such as `Sh` is told by its place."""
    in_lemmas = set()
    for graph in graphs:
        for source, arcs in graph.arcs.items():
            for arc in arcs:
                following = [texts[each.analysis] for each in graph.arcs.get(arc.target, ())]
                if source == graph.start or any(len(text) == 1 and text.isalpha() for text in following):
                    in_lemmas.add(arc.analysis)
    found = {symbol: texts[symbol] for symbol in symbols - in_lemmas}
    return {
        symbol: text
        for symbol, text in found.items()
        if len(text) > 1 and any(map(str.isupper, text)) and not parse_flag(text)
    }


def _parse(text: str, name: str, choices: Choices) -> list[_Graph]:
    graphs = [graph := _Graph()]
    wildcard_lines = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = _fields(line)
        if not fields:
            continue
        if fields[0].startswith("--"):
            graphs.append(graph := _Graph())
            continue
        try:
            source = int(fields[0])
            weight = read_weight(fields[-1]) if len(fields) in (2, 5) else 0
            if len(fields) > 5 or "" in fields or "\0" in line:
                raise ValueError
            target = int(fields[1]) if len(fields) > 2 else None
        except (ValueError, InputError):
            raise InputError(
                f"{name}:{number}: a line of AT&T text is `source target input output [weight]` "
                f"or `state [weight]`, with tabs between; this one is {line[:60]!r}"
            ) from None
        # pyfoma numbers its start 0 and lists the states in any order. For the others it comes first.
        if graph.start is None or source == 0:
            graph.start = source
        if target is None:
            graph.finals[source] = weight
            continue
        arc = _Arc(fields[2], fields[min(3, len(fields) - 1)], target, weight)
        if arc.form in _WILDCARDS or arc.analysis in _WILDCARDS:
            wildcard_lines.append(number)
        else:
            graph.arcs.setdefault(source, []).append(arc)
    if not any(graph.finals for graph in graphs):
        raise InputError(f"{name}:{number}: the transducer has no final state; is the file cut off?")
    if wildcard_lines:
        choices.warn(
            f"{name}:{wildcard_lines[0]}: warning: arcs for any symbol are left out "
            f"({len(wildcard_lines):,} in all), so a word that needs one is unknown, as in hfst-proc"
        )
    return graphs


def _fields(line: str) -> list[str]:
    """Split a line, without the blanks at its end. foma writes the space symbol as a bare space."""
    cells = line.split("\t")
    if len(cells) == 4 and " " not in line and cells[3]:
        return cells
    if "\t" not in line.strip():
        return line.split()
    fields = [" " if cell.isspace() and cell[0] == " " else cell.strip(" ") for cell in cells]
    while fields and (not fields[-1] or (fields[-1] == " " and len(fields) != 4)):
        fields.pop()
    return fields


class _Builder:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.symbols: dict[str, Symbols] = {}
        self.flags: dict[str, Flag] = {}
        self.sections: dict[str, int] = {}  # for the words that start with a symbol

    def define(self, name: str, text: str, tag: str | None, in_forms: bool) -> None:
        if flag := parse_flag(text):
            self.flags[name], self.symbols[name] = flag, ()
        elif tag is not None:
            self.symbols[name] = self.lexicon.tag(tag)
        else:
            self.symbols[name] = spell(text)
            if in_forms and text:
                self.lexicon.add_letters(c for c in text if unicodedata.category(c)[0] in "LMN")
                is_sign = unicodedata.category(text[0])[0] in "PS"
                self.sections[name] = INCONDITIONAL if is_sign else STANDARD

    def add(self, graph: _Graph) -> None:
        """A flag counts only on the side that is read. Where the sides differ, each direction has a copy."""
        flags = self.flags
        if all(flags.get(arc.form) == flags.get(arc.analysis) for arc in graph.all_arcs()):
            self.add_direction(graph, BOTH)
        else:
            self.add_direction(graph, ANALYSIS)
            self.add_direction(graph, GENERATION)

    def add_direction(self, graph: _Graph, directions: int) -> None:
        """Walk the graph with the section type, which the first character decides, and the flags set."""
        if graph.start is None:
            return
        lexicon, nfa = self.lexicon, self.lexicon.nfa
        start: tuple[int, int, Settings] = (graph.start, 0, ())
        states, agenda = {start: nfa.state()}, [start]
        nfa.link(nfa.branch(), states[start], directions)
        while agenda:
            state, section, settings = node = agenda.pop()
            source = states[node]
            if state in graph.finals and section:
                nfa.path(source, (), lexicon.weight(graph.finals[state]), lexicon.final(section))
            for form, analysis, target, weight in graph.arcs.get(state, ()):
                flag = self.flags.get(analysis if directions == GENERATION else form)
                after = apply_flag(flag, settings) if flag else settings
                if after is None:
                    continue
                following = target, section or self.sections.get(form, 0), after
                if following not in states:
                    if len(states) >= MAX_STATES:
                        raise LimitError(f"the transducer expands past the limit of {MAX_STATES:,} states")
                    states[following] = nfa.state()
                    agenda.append(following)
                output = self.symbols[analysis] + lexicon.weight(weight)
                nfa.path(source, self.symbols[form], output, states[following])
