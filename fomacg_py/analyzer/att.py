"""Add a transducer in AT&T text, from foma, HFST, pyfoma or lt-print, to a lexicon."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from fomacg_py.analyzer.flags import Flag, Settings, apply_flag, parse_flag
from fomacg_py.analyzer.lexicon import Lexicon
from fomacg_py.analyzer.symbols import INCONDITIONAL, STANDARD, Symbols, spell
from fomacg_py.base.errors import InputError, LimitError

MAX_STATES = 5_000_000  # once the flag diacritics are worked in

_NAMES = {"@0@": "", "@_EPSILON_SYMBOL_@": "", "<eps>": "", "@_SPACE_@": " ", "@_TAB_@": "\t"}
_WILDCARDS = ("@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_DEFAULT_SYMBOL_@")
_MARKED_TAG = re.compile(r"<(.+)>|\[(.+)\]|\+(.+)|(.+)\+")


@dataclass
class _Graph:
    start: int | None = None
    arcs: dict[int, list[tuple[str, str, int]]] = field(default_factory=dict)
    finals: set[int] = field(default_factory=set)

    def symbols(self, side: int) -> set[str]:
        return {arc[1] if side else arc[0] for arcs in self.arcs.values() for arc in arcs}


def add_att(lexicon: Lexicon, text: str, name: str, surface: str | None) -> None:
    graphs = _parse(text, name)
    sides = [set().union(*(graph.symbols(side) for graph in graphs)) for side in (0, 1)]
    if surface is None:
        inverted = _tag_count(sides[0] - sides[1]) > _tag_count(sides[1] - sides[0])
    else:
        inverted = surface == "output"
    forms, analyses = reversed(sides) if inverted else sides
    # lt-print writes the empty string as ε. It is the Greek letter where @0@ does that job.
    empty = "@0@" not in forms | analyses and re.search(r"\tε\t<[^\t]+>|\t<[^\t]+>\tε\s", text)
    names = _NAMES | {"ε": ""} if empty else _NAMES
    builder = _Builder(lexicon, inverted)
    for symbol in sorted(forms | analyses):
        builder.define(symbol, names.get(symbol, symbol), symbol in forms)
    try:
        for graph in graphs:
            builder.add(graph)
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None


def _tag_count(symbols: Iterable[str]) -> tuple[int, int]:
    """How many of these symbols look like tags: for certain, and perhaps."""
    long = [symbol for symbol in symbols if len(symbol) > 1 and symbol[0] != "@" and symbol not in _NAMES]
    return sum(bool(_MARKED_TAG.fullmatch(symbol)) for symbol in long), sum(not s.islower() for s in long)


def _parse(text: str, name: str) -> list[_Graph]:
    graphs = [graph := _Graph()]
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split("\t")
        if len(fields) != 4 or " " in line or not fields[3]:
            fields = _fields(line)
        if not fields:
            continue
        if fields[0].startswith("--"):
            graphs.append(graph := _Graph())
            continue
        try:
            source = int(fields[0])
            if len(fields) in (2, 5):
                float(fields[-1].replace(",", "."))  # weights only order readings, and are dropped
            if len(fields) > 5 or "" in fields or "\0" in line:
                raise ValueError
            if len(fields) > 2:
                arc = fields[2], fields[min(3, len(fields) - 1)], int(fields[1])
        except ValueError:
            raise InputError(
                f"{name}:{number}: a line of AT&T text is `source target input output [weight]` "
                f"or `state [weight]`, with tabs between; this one is {line[:60]!r}"
            ) from None
        # pyfoma numbers its start 0 and lists the states in any order. For the others it comes first.
        if graph.start is None or source == 0:
            graph.start = source
        if len(fields) <= 2:
            graph.finals.add(source)
        elif arc[0] in _WILDCARDS or arc[1] in _WILDCARDS:
            raise InputError(
                f"{name}:{number}: an arc for any symbol is not supported; compose it with a lexicon"
            )
        else:
            graph.arcs.setdefault(source, []).append(arc)
    if not any(graph.finals for graph in graphs):
        raise InputError(f"{name}:{number}: the transducer has no final state; is the file cut off?")
    return graphs


def _fields(line: str) -> list[str]:
    """Split a line, without the blanks at its end. foma writes the space symbol as a bare space."""
    if "\t" not in line.strip():
        return line.split()
    fields = [" " if cell.isspace() and cell[0] == " " else cell.strip(" ") for cell in line.split("\t")]
    while fields and (not fields[-1] or (fields[-1] == " " and len(fields) != 4)):
        fields.pop()
    return fields


class _Builder:
    def __init__(self, lexicon: Lexicon, inverted: bool) -> None:
        self.lexicon, self.inverted = lexicon, inverted
        self.symbols: dict[str, Symbols] = {}
        self.flags: dict[str, Flag] = {}
        self.sections: dict[str, int] = {}  # for the words that start with a symbol

    def define(self, name: str, text: str, in_forms: bool) -> None:
        if flag := parse_flag(text):
            self.flags[name], self.symbols[name] = flag, ()
        elif len(text) > 1 and (marked := _MARKED_TAG.fullmatch(text)):
            self.symbols[name] = self.lexicon.tag(marked[marked.lastindex or 0])
        elif len(text) > 1 and not in_forms and not text.islower():
            self.symbols[name] = self.lexicon.tag(text)
        else:
            self.symbols[name] = spell(text)
            if in_forms and text:
                self.lexicon.add_letters(c for c in text if unicodedata.category(c)[0] in "LMN")
                is_sign = unicodedata.category(text[0])[0] in "PS"
                self.sections[name] = INCONDITIONAL if is_sign else STANDARD

    def add(self, graph: _Graph) -> None:
        """Walk the graph with the section type, which the first character decides, and the flags set."""
        if graph.start is None:
            return
        nfa, symbols, flags = self.lexicon.nfa, self.symbols, self.flags
        start: tuple[int, int, Settings] = (graph.start, 0, ())
        states, agenda = {start: nfa.branch()}, [start]
        while agenda:
            state, section, settings = node = agenda.pop()
            source = states[node]
            if state in graph.finals and section:
                nfa.link(source, self.lexicon.final(section))
            for form, analysis, target in graph.arcs.get(state, ()):
                if self.inverted:
                    form, analysis = analysis, form
                after: Settings | None = settings
                if flag := flags.get(form) or flags.get(analysis):
                    after = apply_flag(flag, settings)
                if after is None:
                    continue
                following = target, section or self.sections.get(form, 0), after
                if following not in states:
                    if len(states) >= MAX_STATES:
                        raise LimitError(f"the transducer expands past the limit of {MAX_STATES:,} states")
                    states[following] = nfa.state()
                    agenda.append(following)
                nfa.path(source, symbols[form], symbols[analysis], states[following])
